//! Solves one bay by any method.

use std::time::Duration;

use crate::baselines::{self, Baseline};
use crate::bay::Bay;
use crate::error::Error;
use crate::glah::{self, GlahOptions};
use crate::greedy::{Greedy, GreedyOptions};
use crate::incumbent::Incumbent;
use crate::layout::{Backend, Layout, LayoutJob, Storage};
use crate::plan::Plan;
use crate::schedule::{self, Goal};
use crate::shorten::Shortener;
use crate::watch::{Interrupt, Stopped, Watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    Greedy(GreedyOptions),
    Glah(GlahOptions),
    Exact,
    Beam,
    Baseline(Baseline),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub method: Method,
    pub restricted: bool,
    /// For one bay. Without it a result depends only on the bay and the other settings.
    pub time_limit: Option<Duration>,
    /// Scales the work of the methods that have a budget.
    pub effort: Option<f64>,
    pub threads: usize,
    pub backend: Backend,
}

impl Settings {
    pub fn new(method: Method) -> Self {
        let backend = Backend::default();
        Self { method, restricted: false, time_limit: None, effort: None, threads: 1, backend }
    }

    /// The work allowed to a method that spends `usual` at effort 1. A time limit alone lifts it.
    pub(crate) fn budget(&self, usual: u64) -> u64 {
        match (self.effort, self.time_limit) {
            (Some(effort), _) => ((effort * usual as f64) as u64).min(u64::MAX - 1),
            (None, Some(_)) => u64::MAX,
            (None, None) => usual,
        }
    }
}

pub fn solve(bay: &Bay, settings: &Settings, interrupt: &Interrupt) -> Result<Plan, Error> {
    let mut solver = Solver::default();
    solver.solve(bay, settings, interrupt)?;
    Ok(solver.plan)
}

/// Keeps its buffers from one bay to the next.
#[derive(Default)]
pub(crate) struct Solver {
    plan: Plan,
    shortener: Shortener,
}

impl Solver {
    pub fn solve(
        &mut self,
        bay: &Bay,
        settings: &Settings,
        interrupt: &Interrupt,
    ) -> Result<&Plan, Error> {
        let watch = Watch::new(interrupt, settings.time_limit);
        bay.check_feasible()?;
        let outcome =
            settings.backend.dispatch(bay, Job { bay, settings, interrupt, watch, solver: self });
        match outcome {
            _ if interrupt.was_raised() => Err(Error::Interrupted),
            Ok(()) => Ok(&self.plan),
            Err(error) => Err(error),
        }
    }
}

struct Job<'a> {
    bay: &'a Bay,
    settings: &'a Settings,
    interrupt: &'a Interrupt<'a>,
    watch: Watch<'a>,
    solver: &'a mut Solver,
}

impl LayoutJob for Job<'_> {
    type Output = Result<(), Error>;

    fn run<S: Storage>(self, root: Layout<S>) -> Self::Output {
        let Self { bay, settings, interrupt, mut watch, solver: Solver { plan, shortener } } = self;
        let baseline_budget = settings.budget(baselines::USUAL_WORK);
        let greedy = |options, steps| {
            let unhurried = &mut watch.without_deadline();
            Greedy::new(bay, options, settings.restricted).complete(
                &mut root.clone(),
                steps,
                unhurried,
            )
        };
        plan.steps.clear();
        match settings.method {
            Method::Greedy(options) => greedy(options, &mut plan.steps),
            Method::Glah(options) => greedy(options.greedy, &mut plan.steps),
            Method::Auto | Method::Exact | Method::Beam => {
                greedy(GreedyOptions::default(), &mut plan.steps)
            }
            Method::Baseline(method) => {
                method.first_plan(&root, &mut plan.steps, baseline_budget, &mut watch)
            }
        }
        .map_err(|Stopped| Error::PlanTooLong)?;
        let mut best = Incumbent::new(bay, &root, settings.restricted, plan, shortener);
        if !matches!(settings.method, Method::Baseline(_)) {
            best.shorten();
        }
        // A search that is stopped leaves its best plan behind, so that is no error.
        let goal = match &settings.method {
            Method::Baseline(method) => {
                return method.improve(&mut best, baseline_budget, &mut watch).or(Ok(()));
            }
            _ if best.is_optimal() => return Ok(()),
            Method::Greedy(_) => return Ok(()),
            Method::Glah(options) => {
                return glah::improve(&mut best, options, &mut watch).or(Ok(()));
            }
            Method::Auto => Goal::PlanAndProof,
            Method::Exact => Goal::Proof,
            Method::Beam => Goal::Plan,
        };
        let search = || schedule::run(&mut best, goal, settings, &mut watch);
        interrupt.on_pool(settings.threads, search).map(|(Ok(()) | Err(Stopped))| ())
    }
}

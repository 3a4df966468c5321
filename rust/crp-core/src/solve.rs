//! Solves one bay by any method.

use std::time::Duration;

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
        let outcome = settings.backend.dispatch(bay, Job { bay, settings, interrupt, watch, solver: self });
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
        let first_rules = match settings.method {
            Method::Greedy(options) => options,
            Method::Glah(options) => options.greedy,
            _ => GreedyOptions::default(),
        };
        plan.steps.clear();
        Greedy::new(bay, first_rules, settings.restricted)
            .complete(&mut root.clone(), &mut plan.steps, &mut watch.without_deadline())
            .map_err(|Stopped| Error::PlanTooLong)?;
        let mut best = Incumbent::new(bay, &root, settings.restricted, plan, shortener);
        best.shorten();
        if best.is_optimal() {
            return Ok(());
        }
        let goal = match &settings.method {
            Method::Greedy(_) => return Ok(()),
            // A search that is stopped leaves its best plan behind, so that is no error.
            Method::Glah(options) => return glah::improve(&mut best, options, &mut watch).or(Ok(())),
            Method::Auto => Goal::PlanAndProof,
            Method::Exact => Goal::Proof,
            Method::Beam => Goal::Plan,
        };
        let search = || schedule::run(&mut best, goal, settings, &mut watch);
        interrupt.on_pool(settings.threads, search).map(|(Ok(()) | Err(Stopped))| ())
    }
}

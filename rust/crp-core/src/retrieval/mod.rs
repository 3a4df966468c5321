//! Emptying a bay in a known order, with the fewest relocations.

pub mod action_values;
pub mod baselines;
pub mod bounds;
pub mod estimate;
mod exact;
pub mod glah;
pub mod greedy;
pub mod ilp;
pub mod improve;
mod incumbent;
mod job;
pub mod measures;
mod opening;
mod schedule;
mod shorten;
#[cfg(test)]
mod tests;
mod tuned_rule;

use std::time::Duration;

use baselines::Baseline;
use glah::GlahOptions;
use greedy::GreedyOptions;
use ilp::LpSolver;
use job::Job;
use shorten::Shortener;

use crate::engine::effort::Effort;
use crate::engine::layout::{Backend, Layout, LayoutJob, Storage};
use crate::engine::watch::{Interrupt, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::Plan;

/// A line gives a method's names, its variant, and the function that runs it. A variant's value
/// is made from the place of its name and from the caller's options.
macro_rules! methods {
    ($($names:expr => $variant:ident $(($value:ident: $type:ty = $make:expr))? by $run:path;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Method {
            $($variant $(($type))?,)*
        }

        impl Method {
            pub fn names() -> Vec<&'static str> {
                [$(&$names[..]),*].concat()
            }

            pub fn named(name: &str, options: GlahOptions) -> Option<Self> {
                $(if let Some(_place) = $names.iter().position(|&known| known == name) {
                    return Some(Self::$variant $(({
                        let make: fn(usize, GlahOptions) -> $type = $make;
                        make(_place, options)
                    }))?);
                })*
                None
            }

            fn run<S: Storage>(self, job: Job<S>) -> Result<(), Error> {
                match self {
                    $(Self::$variant $(($value))? => $run(job $(, $value)?),)*
                }
            }
        }
    };
}

methods! {
    ["auto"] => Auto by schedule::auto;
    ["greedy"] => Greedy(options: GreedyOptions = |_, options| options.greedy) by job::greedy;
    ["glah", "glah-prime"] => Glah(options: GlahOptions = |_, options| options) by glah::run;
    ["exact"] => Exact by schedule::exact;
    ["ilp"] => Ilp(solver: Option<LpSolver> = |_, _| None) by ilp::run;
    ["beam"] => Beam by schedule::beam;
    Baseline::NAMES => Baseline(rule: Baseline = |at, _| Baseline::listed(at)) by baselines::run;
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub method: Method,
    pub restricted: bool,
    /// The time for one bay. Without it a result depends only on the bay and the other settings.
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

    pub fn effort(&self) -> Effort {
        Effort { scale: self.effort, time_limit: self.time_limit, threads: self.threads }
    }
}

pub fn solve(bay: &Bay, settings: &Settings, interrupt: &Interrupt) -> Result<Plan, Error> {
    let mut solver = Solver::default();
    solver.solve(bay, settings, interrupt)?;
    Ok(solver.plan)
}

/// Solves one bay after another, and keeps its buffers between them.
#[derive(Default)]
pub struct Solver {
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
            settings.backend.dispatch(bay, Request { bay, settings, watch, solver: self });
        interrupt.unless_raised(outcome).map(|()| &self.plan)
    }
}

/// A job whose storage is not yet chosen.
struct Request<'a> {
    bay: &'a Bay,
    settings: &'a Settings,
    watch: Watch<'a>,
    solver: &'a mut Solver,
}

impl LayoutJob for Request<'_> {
    type Output = Result<(), Error>;

    fn run<S: Storage>(self, root: Layout<S>) -> Self::Output {
        let Self { bay, settings, watch, solver: Solver { plan, shortener } } = self;
        let (Settings { method, restricted, .. }, effort) = (*settings, settings.effort());
        method.run(Job { bay, root: &root, restricted, effort, watch, plan, shortener })
    }
}

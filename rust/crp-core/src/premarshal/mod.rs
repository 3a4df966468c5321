//! Pre-marshalling: relocating ahead of time, with nothing leaving, until the bay is sorted or is
//! a given one, or as far as a budget of moves goes.

pub mod beam;
mod bounds;
mod budget;
mod census;
mod curve;
pub mod estimate;
mod exact;
mod fits;
pub mod greedy;
mod locations;
mod probe;
mod reach;
mod rearrange;
mod recorder;
mod schedule;
#[cfg(test)]
mod tests;

use bounds::{GoalBound, OpeningBound};
pub use budget::share_budget;
use curve::Explorer;
pub use curve::{Curve, Offer};
use exact::Aim;
use reach::Arrangement;
use recorder::Recorder;
use schedule::Incumbent;

use crate::engine::best::Best;
use crate::engine::deepening::Pruning;
use crate::engine::effort::{Effort, usual_work};
use crate::engine::layout::{Backend, Layout, LayoutJob, Storage};
use crate::engine::reroute::Ending;
use crate::engine::schedule::{Budget, Goal, Schedule};
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Plan;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortingMethod {
    Auto,
    Greedy,
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sorting {
    pub method: SortingMethod,
    pub effort: Effort,
    pub backend: Backend,
}

impl Sorting {
    /// The relocations after which no container is badly placed, or after which the bay is `goal`.
    pub fn plan(
        &self,
        bay: &Bay,
        goal: Option<&Bay>,
        interrupt: &Interrupt,
    ) -> Result<Plan, Error> {
        if goal.is_some_and(|goal| !bay.can_hold(goal)) {
            return Err(Error::OtherGoal);
        }
        let ranks = |stack: &[u16]| stack.iter().map(|&rank| rank.into()).collect();
        let goal: Option<Arrangement> = goal.map(|goal| goal.stacks().map(ranks).collect());
        let watch = Watch::new(interrupt, self.effort.time_limit);
        interrupt.unless_raised(
            self.backend.dispatch(bay, Whole { settings: self, goal: goal.as_ref(), watch }),
        )
    }

    /// What each number of moves up to `budget` can do for the bay.
    pub fn curve(&self, bay: &Bay, budget: usize, interrupt: &Interrupt) -> Result<Curve, Error> {
        let (watch, budget) =
            (Watch::new(interrupt, self.effort.time_limit), budget.min(MAX_RELOCATIONS));
        interrupt
            .unless_raised(self.backend.dispatch(bay, Partial { settings: self, budget, watch }))
    }

    fn improve<S: Storage>(
        &self,
        root: &Layout<S>,
        plan: &mut Plan,
        aim: Aim,
        budget: u64,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        if root.stack_count() < 3 {
            // Containers can only be poured between two stacks here, and the greedy pours no more
            // than it must.
            plan.lower_bound = plan.steps.len();
        }
        if self.method == SortingMethod::Greedy || plan.is_optimal() {
            return Ok(());
        }
        let threads = self.effort.threads;
        let goal =
            if self.method == SortingMethod::Exact { Goal::Proof } else { Goal::PlanAndProof };
        let ending = if matches!(aim, Aim::Goal(_)) { Ending::Unchanged } else { Ending::Sorted };
        let (mut best, exact) = (
            Incumbent { root, best: Best::new(plan), ending },
            exact::search(root, aim, Pruning::ALL),
        );
        watch.on_pool(threads, |watch| {
            Schedule::new(&mut best, exact, goal, threads, watch).run(Budget::fixed(budget))
        })
    }
}

/// Whether any moves can sort the bay.
pub fn check_sortable(bay: &Bay) -> Result<(), Error> {
    struct Check;

    impl LayoutJob for Check {
        type Output = Option<Error>;
        const STARTS_AFTER_RETRIEVALS: bool = false;

        fn run<S: Storage>(self, root: Layout<S>) -> Option<Error> {
            reach::tidiest(&root).obstacle
        }
    }

    Backend::default().dispatch(bay, Check).map_or(Ok(()), Err)
}

/// The greedy's plan with a quick bound, and the aim of a search that would improve on them.
fn first_plan<'a, S: Storage>(
    root: &Layout<S>,
    goal: Option<&'a Arrangement>,
    watch: &Watch,
) -> Result<(Plan, Aim<'a>), Error> {
    let (unhurried, too_long) = (&mut watch.without_deadline(), |Stopped| Error::PlanTooLong);
    let Some(goal) = goal else {
        let (steps, mut bound) =
            (greedy::sort(root, unhurried).map_err(too_long)?, OpeningBound::new(root));
        let certain = census::unsorted(root);
        let lower_bound = certain + bound.extra_moves(root, steps.len() - certain);
        return Ok((Plan { steps, lower_bound }, Aim::Sorted(Box::new(bound))));
    };
    let (mut recorder, mut bound) = (Recorder::new(root, unhurried), GoalBound::new(root, goal));
    rearrange::rearrange(&mut recorder, goal).map_err(too_long)?;
    Ok((Plan { steps: recorder.finish(), lower_bound: bound.moves(root) }, Aim::Goal(bound)))
}

struct Whole<'a> {
    settings: &'a Sorting,
    goal: Option<&'a Arrangement>,
    watch: Watch<'a>,
}

impl LayoutJob for Whole<'_> {
    type Output = Result<Plan, Error>;
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(mut self, root: Layout<S>) -> Self::Output {
        match self.goal {
            Some(goal) => reach::check_reachable(&root, goal)?,
            None if root.stack_count() >= 3 && reach::frozen_tiers(&root) == 0 => {}
            None => reach::tidiest(&root).obstacle.map_or(Ok(()), Err)?,
        }
        let (mut plan, aim) = first_plan(&root, self.goal, &self.watch)?;
        let budget = self.settings.effort.budget(usual_work(root.containers()));
        self.settings.improve(&root, &mut plan, aim, budget, &mut self.watch)?;
        Ok(plan)
    }
}

struct Partial<'a> {
    settings: &'a Sorting,
    budget: usize,
    watch: Watch<'a>,
}

impl LayoutJob for Partial<'_> {
    type Output = Result<Curve, Error>;
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(self, root: Layout<S>) -> Self::Output {
        let Self { settings, budget, mut watch } = self;
        let Sorting { method, effort, .. } = *settings;
        let fewest_left = reach::tidiest(&root).badly_placed;
        let mut explorer = Explorer::new(&root, fewest_left, budget);
        explorer.take_easy_gains();
        if fewest_left > 0 {
            let steps = greedy::sort(&root, &mut watch.without_deadline());
            explorer.consider(&steps.map_err(|Stopped| Error::PlanTooLong)?);
        } else {
            let (mut plan, aim) = first_plan(&root, None, &watch)?;
            explorer.consider(&plan.steps);
            if plan.lower_bound <= budget {
                // The rest of the curve gets as much again, and all that a time limit leaves.
                let work = (effort.scale.unwrap_or(1.0) * usual_work(root.containers()) as f64
                    / 2.0) as u64;
                let settings = Sorting { method: method.at_most_auto(), ..*settings };
                settings.improve(
                    &root,
                    &mut plan,
                    aim,
                    work.min(Effort::UNLIMITED - 1),
                    &mut watch,
                )?;
                explorer.consider(&plan.steps);
            }
            explorer.raise_bound(root.badly_placed(), plan.lower_bound);
        }
        let end = match method {
            SortingMethod::Greedy => return Ok(explorer.finish()),
            SortingMethod::Auto => effort.budget(usual_work(root.containers())),
            SortingMethod::Exact => Effort::UNLIMITED,
        };
        watch.on_pool(effort.threads, |watch| explorer.explore(end, effort.threads, watch))?;
        Ok(explorer.finish())
    }
}

impl SortingMethod {
    fn at_most_auto(self) -> Self {
        if self == Self::Exact { Self::Auto } else { self }
    }
}

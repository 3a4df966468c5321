//! Plans that serve a block's departures in few seconds, and housekeeping ahead of them.
//!
//! 1. `first_plan` digs the containers out in order, which gives a legal plan.
//! 2. `annealing` improves it. Each step of `rerouting` takes a few containers out of the plan,
//!    and `route` finds the cheapest way to put each back among the moves of the others.
//! 3. `housekeeping` runs the same search on a plan that starts with a night's moves.

mod annealing;
mod budget;
mod choosing;
mod draft;
mod first_plan;
mod housekeeping;
mod rerouting;
mod route;

pub use housekeeping::{NightBudget, NightPlan};

use super::block::Block;
use super::costs::CostTable;
use super::crane::{BetweenBays, Crane};
use super::event::Event;
use super::types::{Container, STAYS, Turn};
use super::verify::StackMove;
use crate::engine::effort::Effort;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::error::Error;
use annealing::Annealing;
use budget::SearchBudget;
use draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlanOptions {
    pub crane: Crane,
    pub between_bays: BetweenBays,
    pub effort: Effort,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockPlan {
    pub moves: Vec<StackMove>,
    /// The containers that are due, and could not be dug out.
    pub unserved: Vec<Container>,
}

impl Block {
    /// Plans every departure, and returns the moves up to the last retrieval of the turn `until`.
    pub fn retrieve(
        &self,
        options: &PlanOptions,
        until: Option<Turn>,
        interrupt: &Interrupt,
    ) -> Result<BlockPlan, Error> {
        let costs = CostTable::new(self.ground(), &options.crane, options.between_bays);
        let watch = &mut Watch::new(interrupt, options.effort.time_limit);
        let mut draft = self.plan_day(options, &costs, 1.0, watch)?;

        let is_due = |container: &Container| self.turns[*container] <= until.unwrap_or(STAYS - 1);
        let serves_due = |event: &Event| event.is_retrieval() && is_due(&event.container);
        draft.events.truncate(draft.events.iter().rposition(serves_due).map_or(0, |last| last + 1));
        let unserved = draft.unserved(&self.turns).filter(is_due).collect();
        let moves = draft.events.into_iter().map(StackMove::from).collect();
        interrupt.unless_raised(Ok(BlockPlan { moves, unserved }))
    }

    /// Makes a first plan and improves it, with this share of the effort.
    fn plan_day(
        &self,
        options: &PlanOptions,
        costs: &CostTable,
        share: f64,
        watch: &mut Watch,
    ) -> Result<Draft, Error> {
        let budget = SearchBudget::starting_now(self, options.effort, share);
        let events = first_plan::first_plan(self, options, costs, watch)
            .map_err(|Stopped| Error::Interrupted)?;
        let mut draft = Draft::whole(self.stacks.clone(), events);
        let mut annealing = Annealing::new(self, costs, options.effort.threads);
        watch.on_pool(options.effort.threads, |watch| {
            annealing.improve(&mut draft, budget, watch)
        })?;
        Ok(draft)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::*;

    pub(super) fn options(scale: f64, threads: usize) -> PlanOptions {
        let effort = Effort { scale: Some(scale), time_limit: None, threads };
        PlanOptions { crane: Crane::default(), between_bays: BetweenBays::Needed, effort }
    }

    pub(super) fn plan(block: &Block, options: PlanOptions) -> BlockPlan {
        block.retrieve(&options, None, &Interrupt::never()).unwrap()
    }

    #[test]
    fn the_search_improves_on_the_first_plan_and_ignores_the_thread_count() {
        for block in (0..3).map(random_block) {
            let [first, searched] = [1e-9, 0.1].map(|scale| plan(&block, options(scale, 1)));
            let seconds = |plan: &BlockPlan| seconds_of_whole_plan(&block, &plan.moves);
            assert!(seconds(&searched) < seconds(&first));
            assert_eq!(plan(&block, options(0.1, 2)), searched);
        }
    }

    #[test]
    fn it_plans_containers_of_mixed_lengths() {
        let block = long_on_two_short();
        let moves = plan(&block, options(0.1, 1)).moves;
        assert_eq!(moves, [relocate(2, 3), retrieve(0), retrieve(4), retrieve(3)]);
    }

    #[test]
    fn until_ends_the_plan_after_that_turn() {
        let block = block(&[&[&[0, 1], &[]]], 2);
        let plan = block.retrieve(&options(0.1, 1), Some(0), &Interrupt::never()).unwrap();
        assert_eq!(plan, BlockPlan { moves: vec![relocate(0, 1), retrieve(0)], unserved: vec![] });
    }

    #[test]
    fn a_container_with_no_room_to_be_dug_out_is_reported() {
        let plan = plan(&block(&[&[&[0, 1]]], 2), options(0.1, 1));
        assert_eq!(plan, BlockPlan { moves: vec![retrieve(0)], unserved: vec![Container::new(0)] });
    }
}

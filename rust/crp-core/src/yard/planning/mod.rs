//! Plans that serve a block's departures in few seconds, and housekeeping ahead of them.
//!
//! 1. `first_plan` digs the containers out in order, which gives a legal plan.
//! 2. `annealing` improves it. Each step of `rerouting` takes a few containers out of the plan,
//!    and `route` finds the cheapest way to put each back among the moves of the others.
//!    `roaming` does both for a machine that drives in from a lane.
//! 3. `day` runs those two in stages, from the least freedom between bays to the most.
//! 4. `housekeeping` runs the same search on a plan that starts with a night's moves.
//! 5. `shift` shares the plans of all the blocks among a fleet.
//!
//! Where they leave a container unserved, `exhaustive` may tell whether any plan could do better.

mod annealing;
mod budget;
mod choosing;
mod day;
mod draft;
mod exhaustive;
mod first_plan;
mod housekeeping;
mod rerouting;
mod roaming;
mod route;
mod shift;
mod stepping;

pub use exhaustive::Feasibility;
pub use shift::{Assignment, PlannedJob};

use crate::engine::effort::Effort;
use crate::engine::watch::Interrupt;
use crate::model::error::Error;
use crate::yard::model::block::Block;
use crate::yard::model::crane::{BetweenBays, Crane};
use crate::yard::model::types::{Container, STAYS, Turn};
use crate::yard::model::verify::StackMove;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlanOptions {
    pub crane: Crane,
    pub between_bays: BetweenBays,
    /// Whether only the containers on the next to leave may be relocated. It is for a gantry's day.
    pub restricted: bool,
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
        let ((block, numbers), until) = (self.renumbered(), until.unwrap_or(STAYS));
        let draft = day::plan_day(&block, options, until, interrupt)?;
        let is_due = |container: &Container| block.turns[*container] <= until;
        let unserved = draft.unserved(&block.turns).filter(is_due).map(|it| numbers[it]).collect();
        Ok(BlockPlan { moves: draft.events.into_iter().map(StackMove::from).collect(), unserved })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::*;

    pub(super) fn options(scale: f64, threads: usize) -> PlanOptions {
        let effort = Effort { scale: Some(scale), time_limit: None, threads };
        PlanOptions {
            crane: Crane::default(),
            between_bays: BetweenBays::Needed,
            restricted: false,
            effort,
        }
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

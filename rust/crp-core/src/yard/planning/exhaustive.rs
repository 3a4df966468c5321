//! Tries every legal move in a small block. That finds a plan, or proves that there is none.

use std::time::Duration;

use crate::engine::watch::{Interrupt, Watch};
use crate::model::error::Error;
use crate::yard::digging::{Digger, Heuristic, HeuristicScorer};
use crate::yard::model::block::Block;
use crate::yard::model::costs::CostTable;
use crate::yard::model::crane::{BetweenBays, Crane};
use crate::yard::model::verify::StackMove;
use crate::yard::tuning::digging::WIDEST_SEARCH;
use crate::yard::tuning::first_plan::SEARCHED_LAYOUTS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Feasibility {
    /// These moves serve every departure. They need not be few.
    Served(Vec<StackMove>),
    Impossible,
    Unknown,
}

impl Block {
    /// Under the `restricted` rule, each dig keeps to the stack of the container that it retrieves.
    pub fn search_all_moves(
        &self,
        crane: Crane,
        between_bays: BetweenBays,
        restricted: bool,
        time_limit: Option<Duration>,
        interrupt: &Interrupt,
    ) -> Result<Feasibility, Error> {
        let all = Vec::from_iter(self.ground().stacks());
        if all.len() > WIDEST_SEARCH {
            return Ok(Feasibility::Unknown);
        }
        let costs = CostTable::new(self.ground(), &crane, between_bays);
        let mut scorer = HeuristicScorer::new(Heuristic::Nearest, self.turns.clone(), crane, 0);
        let mut stacks = self.stacks.clone();
        let mut digger = Digger::new(&mut stacks, &costs, between_bays, &mut scorer);
        digger.is_restricted = restricted;
        let (mut watch, mut has_given_up) = (Watch::new(interrupt, time_limit), false);
        let may_go_on = |layouts| {
            has_given_up = !may_search_on(layouts, all.len(), &mut watch);
            !has_given_up
        };
        let found = match digger.search(&self.departures(), &all, may_go_on) {
            true => Feasibility::Served(digger.events().map(StackMove::from).collect()),
            false if has_given_up => Feasibility::Unknown,
            false => Feasibility::Impossible,
        };
        interrupt.unless_raised(Ok(found))
    }
}

/// Pays for trying one more layout's moves among so many stacks, once `layouts` have been met.
pub(super) fn may_search_on(layouts: usize, stacks: usize, watch: &mut Watch) -> bool {
    layouts < SEARCHED_LAYOUTS && watch.spend(50 * stacks.pow(2)).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, seconds_of_whole_plan};
    use crate::yard::model::types::STAYS;

    fn search(block: &Block, restricted: bool) -> Feasibility {
        block
            .search_all_moves(
                Crane::default(),
                BetweenBays::Never,
                restricted,
                None,
                &Interrupt::never(),
            )
            .unwrap()
    }

    #[test]
    fn it_tells_a_hopeless_bay_from_one_that_is_too_wide_to_search() {
        assert_eq!(search(&block(&[&[&[1, 3, 4], &[2, 5]]], 3), false), Feasibility::Impossible);
        let wide = block(&[&[&[1, STAYS][..]; WIDEST_SEARCH + 1]], 2);
        assert_eq!(search(&wide, false), Feasibility::Unknown);
    }

    #[test]
    fn a_restricted_plan_retrieves_from_each_stack_that_it_digs_in() {
        let tight = block(&[&[&[1, 5, 4], &[2, 6], &[3]]], 3);
        let Feasibility::Served(moves) = search(&tight, true) else { panic!("it has a plan") };
        seconds_of_whole_plan(&tight, &moves);
        for pair in moves.windows(2) {
            if let [StackMove::Relocate { source: dug, .. }, next] = *pair {
                use StackMove::{Relocate, Retrieve};
                assert!(
                    matches!(next, Relocate { source, .. } | Retrieve { source } if source == dug)
                );
            }
        }
    }
}

//! Proves plans optimal by iterative deepening on a lower bound.
//!
//! Plans are ordered by length, then by their moves as `(source, target)` pairs. Every pruning
//! rule, the table included, cuts a path only when a path earlier in that order does at least as
//! well. So the rules agree with each other, and the first optimal plan always survives: that is
//! the one returned, on any number of threads.

mod branching;
mod dominance;
mod path;
mod round;
mod searcher;
mod table;
#[cfg(test)]
mod tests;

use crate::incumbent::Incumbent;
use crate::layout::Storage;
use crate::watch::{Stopped, Watch};
use round::Round;
use searcher::Searcher;
use table::Table;

/// The rules in force. Tests switch them one by one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pruning {
    pub strong_bound: bool,
    pub move_order: bool,
    pub moved_twice: bool,
    pub moved_then_retrieved: bool,
    pub one_empty_stack: bool,
    pub table: bool,
    /// The search is shared out where the branching factors along a path multiply to this.
    pub ticket_weight: u32,
}

impl Pruning {
    pub const ALL: Self = Self {
        strong_bound: true,
        move_order: true,
        moved_twice: true,
        moved_then_retrieved: true,
        one_empty_stack: true,
        table: true,
        ticket_weight: 2_000,
    };
}

/// A search that can be paused, so that it takes turns with the heuristics.
pub(crate) struct Deepening<S: Storage> {
    pruning: Pruning,
    table: Table,
    round: Round,
    searchers: Vec<Searcher<S>>,
    work: u64,
}

impl<S: Storage> Deepening<S> {
    const SHORTEST_SLICE: u64 = 200_000;
    const LONGEST_SLICE: u64 = 100_000_000;

    pub fn new(pruning: Pruning) -> Self {
        Self {
            pruning,
            table: Table::default(),
            round: Round::new(0),
            searchers: Vec::new(),
            work: 0,
        }
    }

    /// Searches until the plan is proven optimal, or about `budget` work is done.
    /// More than one thread needs a rayon pool around the call.
    pub fn advance(
        &mut self,
        best: &mut Incumbent<S>,
        budget: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let end = self.work.saturating_add(budget);
        while !best.is_optimal() && self.work < end {
            if self.round.limit != best.lower_bound() {
                self.round = Round::new(best.lower_bound());
                self.searchers.iter_mut().for_each(Searcher::restart);
            }
            while self.searchers.len() < threads {
                self.searchers.push(Searcher::new(best, self.pruning));
            }
            let slice = (self.work / 2).clamp(Self::SHORTEST_SLICE, Self::LONGEST_SLICE);
            let before = watch.work();
            let finished = self.run_slice(slice.min(end - self.work), watch)?;
            self.work += watch.work() - before;
            if finished {
                match self.round.take_plan() {
                    Some(steps) => best.settle(steps),
                    None => best.raise_bound(),
                }
            } else if self.pruning.table {
                self.table.grow_for(self.searchers.iter().map(Searcher::nodes).sum());
            }
        }
        Ok(())
    }

    /// True once the round is over.
    fn run_slice(&mut self, work: u64, watch: &mut Watch) -> Result<bool, Stopped> {
        let (round, table) = (&self.round, &self.table);
        round.resume();
        watch.share(&mut self.searchers, |_, searcher, watch| {
            searcher.run(round, table, work, watch)
        })?;
        Ok(self.searchers.iter().all(Searcher::is_finished))
    }
}

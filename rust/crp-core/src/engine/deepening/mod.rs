//! Proves plans optimal by iterative deepening on a lower bound.
//!
//! Plans are ordered by length, then by their moves as `(source, target)` pairs. Every pruning
//! rule, the table included, cuts a path only when a path earlier in that order does at least as
//! well. So the rules agree with each other, and the first optimal plan always survives: that is
//! the one returned, on any number of threads. Only a shortcut can come before it, and those are
//! looked for in a search's first work, which one thread does alone.

mod dominance;
mod path;
mod pruning;
mod round;
mod searcher;
mod table;

pub use path::{Path, Rules};
pub use pruning::Pruning;
use round::Round;
use searcher::Searcher;
pub use searcher::{Branching, Node};
use table::Table;

use crate::engine::best::Best;
use crate::engine::layout::{Layout, Storage};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// What a round has shown about the plans of its length.
pub enum Verdict {
    Found(Vec<Move>),
    None,
    Undecided,
}

/// A search that can be paused, so that it takes turns with the heuristics.
pub struct Deepening<S: Storage, B> {
    pruning: Pruning,
    table: Table,
    round: Round,
    searchers: Vec<Searcher<S, B>>,
    work: u64,
    /// The work done when this round began, and that of the last two rounds.
    round_start: u64,
    last_round: u64,
    round_before: u64,
}

impl<S: Storage, B: Branching<S>> Deepening<S, B> {
    const SHORTEST_SLICE: u64 = 200_000;
    const LONGEST_SLICE: u64 = 100_000_000;

    pub fn new(root: Layout<S>, rules: Rules, branching: B, pruning: Pruning) -> Self {
        Self {
            searchers: vec![Searcher::new(Path::new(root, rules), branching, pruning)],
            pruning,
            table: Table::default(),
            round: Round::new(0),
            work: 0,
            round_start: 0,
            last_round: 0,
            round_before: 0,
        }
    }

    /// Adds the transposition table at once, so that tests of small searches use it too.
    #[cfg(test)]
    pub fn with_table(mut self) -> Self {
        if self.pruning.table {
            self.table.grow_for(0);
        }
        self
    }

    /// Searches until the plan is proven optimal, or about `budget` work is done.
    /// More than one thread needs a rayon pool around the call.
    pub fn advance(
        &mut self,
        best: &mut Best,
        budget: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let end = self.work.saturating_add(budget);
        while !best.is_optimal() && self.work < end {
            match self.look_for(best.lower_bound(), end - self.work, threads, watch)? {
                Verdict::Found(steps) => best.settle(steps),
                Verdict::None => best.raise_bound(),
                Verdict::Undecided => {}
            }
            if let Some(steps) = self.searchers[0].shortcut() {
                best.keep_if_shorter(steps);
            }
        }
        Ok(())
    }

    /// Estimates the work left until `rounds` more are over, from how the rounds have grown.
    pub fn work_to_finish(&self, rounds: usize) -> u64 {
        const TELLING_ROUND: u64 = 20_000;
        let growth = match self.round_before {
            ..TELLING_ROUND => 4,
            before => (self.last_round / before).clamp(3, 12),
        };
        let spent = self.work - self.round_start;
        let this_round = (growth * self.last_round).max(2 * spent).max(TELLING_ROUND / 10);
        this_round.saturating_mul(growth.saturating_pow(rounds.saturating_sub(1) as u32)) - spent
    }

    /// Goes on looking for a plan of `limit` relocations. There must be no shorter one.
    pub fn look_for(
        &mut self,
        limit: usize,
        budget: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Verdict, Stopped> {
        if self.round.limit != limit {
            self.round = Round::new(limit);
            self.round_before =
                std::mem::replace(&mut self.last_round, self.work - self.round_start);
            self.round_start = self.work;
            self.searchers.iter_mut().for_each(Searcher::restart);
        }
        let end = self.work.saturating_add(budget);
        while self.work < end {
            while self.searchers.len() < threads && !self.searchers[0].seeks_shortcuts() {
                self.searchers.push(self.searchers[0].another(self.pruning));
            }
            let slice = (self.work / 2).clamp(Self::SHORTEST_SLICE, Self::LONGEST_SLICE);
            let before = watch.work();
            let finished = self.run_slice(slice.min(end - self.work), watch)?;
            self.work += watch.work() - before;
            if finished {
                let plan = self.round.take_plan();
                self.searchers[0].end_round(plan.is_none());
                return Ok(plan.map_or(Verdict::None, Verdict::Found));
            } else if self.pruning.table {
                self.table.grow_for(self.searchers.iter().map(Searcher::nodes).sum());
            }
        }
        Ok(Verdict::Undecided)
    }

    /// Searches for about `work`, and returns whether the round is over.
    fn run_slice(&mut self, work: u64, watch: &mut Watch) -> Result<bool, Stopped> {
        let (round, table) = (&self.round, &self.table);
        round.resume();
        watch.share(&mut self.searchers, |_, searcher, watch| {
            searcher.run(round, table, work, watch)
        })?;
        Ok(self.searchers.iter().all(Searcher::is_finished))
    }
}

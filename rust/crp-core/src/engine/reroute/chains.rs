//! Several reroutings of one plan, which drift apart. When one gains, the others continue from its
//! plan.
//!
//! They meet at fixed counts of work, so the result is the same on any number of threads.

use super::{Ending, Rerouting};
use crate::engine::layout::{Layout, Storage};
use crate::engine::sort::sort_few_by_key;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// The work of each chain between two meetings.
const SHORTEST_SLICE: u64 = 200_000;
const SLICE_PER_EVENT: u64 = 200;
/// The number of chains doubles at each of these counts of work. Early on gains are frequent, and
/// those of all chains but one would be lost.
const DOUBLINGS: [u64; 4] = [6_000_000, 4_000_000_000, 30_000_000_000, 200_000_000_000];

pub struct Chains<S: Storage> {
    /// Between two slices, all the chains have plans of the same length.
    chains: Vec<Rerouting<S>>,
    work: u64,
}

impl<S: Storage> Chains<S> {
    pub fn new(root: &Layout<S>, steps: &[Move], ending: Ending) -> Self {
        Self { chains: vec![Rerouting::new(root, steps, ending)], work: 0 }
    }

    pub fn relocations(&self) -> usize {
        self.chains[0].relocations()
    }

    pub fn steps(&self, root: &Layout<S>) -> Vec<Move> {
        self.chains[0].steps(root)
    }

    /// Works for one slice, or for `most_work` if that is less, or until the plan meets `bound`.
    pub fn advance(
        &mut self,
        root: &Layout<S>,
        bound: usize,
        most_work: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        while self.chains.len() < 1 << DOUBLINGS.partition_point(|&work| work < self.work) {
            self.chains.push(self.chains[0].branch(self.chains.len() as u64));
        }
        let slice = SHORTEST_SLICE.max(SLICE_PER_EVENT * self.chains[0].draft.events.len() as u64);
        let work = slice.min(most_work.div_ceil(self.chains.len() as u64));
        self.work += work * self.chains.len() as u64;
        watch.share_among(threads, &mut self.chains, &|_, chain, watch| {
            chain.advance(root, bound, work, watch)
        })?;
        sort_few_by_key(&mut self.chains, Rerouting::relocations);
        let (leader, others) = self.chains.split_first_mut().expect("there is a chain");
        for chain in others.iter_mut().filter(|chain| chain.relocations() > leader.relocations()) {
            chain.follow(leader);
        }
        Ok(())
    }
}

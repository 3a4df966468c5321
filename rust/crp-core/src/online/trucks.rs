//! A bay and one order in which its trucks could come.
//!
//! The order is private to this module, and a policy is shown only the bay and the truck that is
//! there. So none can see an order still to come.

use super::blocking::Wanted;
use crate::engine::layout::{Lanes, Layout, Rank, Storage};
use crate::engine::random::Random;
use crate::engine::watch::Stopped;
use crate::model::plan::Move;

pub struct Trucks<S: Storage> {
    windows: Layout<S>,
    /// The same containers, ranked by their trucks' turns.
    turns: Layout<S>,
    staying: Rank,
}

impl<S: Storage> Trucks<S> {
    /// The order depends on the bay and `random` alone, so it is the same for every policy.
    pub fn draw(bay: &Layout<S>, staying: Rank, random: &mut Random) -> Self {
        let before = bay.leaving_before();
        let mut turns: Vec<Rank> = (1..=bay.containers() as Rank).collect();
        let mut next = before.clone();
        let turns = bay.reranked(bay.containers() as Rank + 1, |rank| {
            let (first, end) = (next[rank as usize], before[rank as usize + 1]);
            turns.swap(first, first + random.below(end - first));
            next[rank as usize] += 1;
            if rank == staying { before[rank as usize] as Rank + 1 } else { turns[first] }
        });
        Self { windows: bay.clone(), turns, staying }
    }

    pub fn copy(&self) -> Self {
        Self { windows: self.windows.clone(), turns: self.turns.clone(), staying: self.staying }
    }

    #[inline(always)]
    pub fn restore(&mut self, other: &Self) {
        self.windows.clone_from(&other.windows);
        self.turns.clone_from(&other.turns);
    }

    #[inline(always)]
    pub fn relocate(&mut self, step: Move) {
        self.windows.shift(step);
        self.turns.shift(step);
    }

    /// Serves the truck that is `waiting` and then all the others. `policy` gives the stack for
    /// each blocker.
    #[inline(always)]
    pub fn serve(
        &mut self,
        mut waiting: Option<Wanted>,
        mut policy: impl FnMut(&Layout<S>, Wanted) -> Result<usize, Stopped>,
    ) -> Result<(), Stopped> {
        while let Some(wanted) = waiting.take().or_else(|| self.next_truck()) {
            while self.windows.height(wanted.stack) > wanted.tier {
                let target = policy(&self.windows, wanted)?;
                self.relocate(Move::relocation(wanted.stack, target));
            }
            self.windows.pop(wanted.stack);
            self.turns.pop(wanted.stack);
        }
        Ok(())
    }

    /// The next truck, or `None` once no truck will need a relocation.
    #[inline(always)]
    fn next_truck(&self) -> Option<Wanted> {
        let stack = self.turns.capacities().min_stack(self.turns.stacks())?;
        let has_work = !self.turns.is_solved() && self.windows.capacity(stack) < self.staying;
        has_work
            .then(|| Wanted { stack, tier: self.turns.height(stack) - self.turns.blockers(stack) })
    }
}

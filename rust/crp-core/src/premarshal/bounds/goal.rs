//! The moves that it takes to reach a given arrangement.

use crate::engine::layout::{Layout, Storage};
use crate::premarshal::reach::{Arrangement, settled_height};

#[derive(Clone, Copy)]
struct Home {
    stack: usize,
    tier: usize,
}

#[derive(Clone)]
pub struct GoalBound<'a> {
    goal: &'a Arrangement,
    /// The slot of each rank that only one container has.
    homes: Vec<Option<Home>>,
    /// For each stack of the goal, the lowest slot that a container seen so far is bound for.
    lowest: Vec<usize>,
}

impl<'a> GoalBound<'a> {
    pub fn new<S: Storage>(root: &Layout<S>, goal: &'a Arrangement) -> Self {
        let (mut homes, mut seen) =
            (vec![None; root.ground() as usize], vec![false; root.ground() as usize]);
        for (stack, ranks) in goal.iter().enumerate() {
            for (&rank, tier) in ranks.iter().zip(1..) {
                let is_first = !std::mem::replace(&mut seen[rank as usize], true);
                homes[rank as usize] = is_first.then_some(Home { stack, tier });
            }
        }
        Self { goal, homes, lowest: vec![0; goal.len()] }
    }

    pub fn is_reached<S: Storage>(&self, layout: &Layout<S>) -> bool {
        self.goal
            .iter()
            .enumerate()
            .all(|(s, ranks)| settled_height(layout, s, ranks) == ranks.len())
    }

    /// One for each container out of place, and one more if it is on its own stack, or lies on a
    /// container that must go under it.
    #[inline(always)]
    pub fn moves<S: Storage>(&mut self, layout: &Layout<S>) -> usize {
        let mut moves = 0;
        for (stack, ranks) in self.goal.iter().enumerate() {
            self.lowest.fill(usize::MAX);
            self.lowest[stack] = 0;
            for rank in layout.ranks(stack).skip(settled_height(layout, stack, ranks)) {
                moves += 1;
                if let Some(Home { stack, tier }) = self.homes[rank as usize] {
                    moves += usize::from(self.lowest[stack] < tier);
                    self.lowest[stack] = self.lowest[stack].min(tier);
                }
            }
        }
        moves
    }
}

//! The moves that it takes to leave only so many badly placed containers.
//!
//! A move removes at most one. The bound peels off every badly placed top that some stack takes,
//! without ever using that stack up. When none is left, a top must go at the cost of one more move.

use crate::engine::layout::{Lanes, Layout, StackSet, Storage, accelerated};

/// A search that takes longer is assumed to succeed.
const MOST_STEPS: usize = 40;

#[derive(Clone)]
pub struct BlockerBound {
    pub most_left: usize,
    steps: usize,
}

impl BlockerBound {
    pub fn new(most_left: usize) -> Self {
        Self { most_left, steps: 0 }
    }

    /// False only if it takes more than `moves`. Also returns the work done.
    #[inline(always)]
    pub fn allows<S: Storage>(&mut self, layout: &Layout<S>, moves: usize) -> (bool, usize) {
        self.steps = 0;
        let slack = (moves + self.most_left).checked_sub(layout.badly_placed());
        let allowed = slack.is_some_and(|slack| self.search(&mut layout.clone(), slack));
        (allowed, self.steps * (60 + 2 * layout.containers()))
    }

    fn search<S: Storage>(&mut self, layout: &mut Layout<S>, slack: usize) -> bool {
        accelerated!(layout.isa(), {
            self.steps += 1;
            while layout.badly_placed() > self.most_left {
                let largest = layout.largest_capacity(layout.open_stacks());
                let landing = layout.badly_placed_tops() & layout.tops().at_most(largest);
                if landing.is_empty() {
                    break;
                }
                for stack in landing {
                    layout.pop(stack);
                }
            }
            if layout.badly_placed() <= self.most_left + slack || self.steps > MOST_STEPS {
                return true;
            }
            for stack in layout.occupied_stacks().filter(|_| slack > 0) {
                let mut child = layout.clone();
                child.pop(stack);
                if self.search(&mut child, slack - 1) {
                    return true;
                }
            }
            false
        })
    }
}

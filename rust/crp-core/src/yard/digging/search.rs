//! A search through every legal move, for the digs and the tiny blocks on which the rules fail.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Digger, Judge};
use crate::engine::layout::HashSet;
use crate::engine::random::scramble;
use crate::yard::crane::BetweenBays;

struct Node {
    parent: usize,
    source: usize,
    target: Option<usize>,
}

impl<J: Judge> Digger<J> {
    /// Retrieves each of `turns` in order, by moves among `stacks`, or else changes nothing.
    /// It misses no way to do that unless it meets more than `most_states`.
    pub fn search(&mut self, turns: &[Vec<usize>], stacks: &[usize], most_states: usize) -> bool {
        let start = self.events.len();
        let mut nodes = vec![Node { parent: 0, source: 0, target: None }];
        let (mut open, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), HashSet::default());
        seen.insert(self.hash_of(stacks));
        while let Some(Reverse((_, index))) = open.pop().filter(|_| nodes.len() <= most_states) {
            let depth = self.go_to(&nodes, index, start);
            let Some(due) =
                turns.iter().find(|own| own.iter().any(|&c| self.ground.tier_of(c) > 0))
            else {
                return true;
            };
            for &source in stacks {
                let Ok(container) = self.ground.liftable(source) else { continue };
                let site = self.ground.site.clone();
                let may_leave = self.between_bays != BetweenBays::Never;
                let targets =
                    stacks.iter().filter(|&&t| may_leave || site.bay_of(t) == site.bay_of(source));
                let retrieval = due.contains(&container).then_some(None);
                for target in retrieval.into_iter().chain(targets.map(|&target| Some(target))) {
                    self.effort += 1;
                    if self.try_move(source, target) {
                        self.effort += stacks.len();
                        if seen.insert(self.hash_of(stacks)) {
                            open.push(Reverse((self.distance(turns) + depth, nodes.len())));
                            nodes.push(Node { parent: index, source, target });
                        }
                        self.rewind(start + depth);
                    }
                }
            }
        }
        self.rewind(start);
        false
    }

    /// Returns the node's depth.
    fn go_to(&mut self, nodes: &[Node], index: usize, start: usize) -> usize {
        let ancestors = std::iter::successors(Some(index), |&at| Some(nodes[at].parent));
        let path: Vec<usize> = ancestors.take_while(|&at| at > 0).collect();
        self.rewind(start);
        for &at in path.iter().rev() {
            self.try_move(nodes[at].source, nodes[at].target);
        }
        path.len()
    }

    fn hash_of(&self, stacks: &[usize]) -> u64 {
        let boxes = stacks.iter().flat_map(|&stack| self.ground.downward(stack));
        let code = |container: usize| {
            let (stack, tier) = (self.ground.stack_of(container), self.ground.tier_of(container));
            scramble((container as u64) << 32 | (stack as u64) << 16 | u64::from(tier))
        };
        boxes.map(code).fold(0, u64::wrapping_add)
    }

    /// A guess at the moves that are left, too high on purpose so that the search dives.
    fn distance(&self, turns: &[Vec<usize>]) -> usize {
        let ground = &self.ground;
        let mut left = turns.iter().flatten().filter(|&&container| ground.tier_of(container) > 0);
        let Some(&next) = left.next() else { return 0 };
        let stack = ground.stack_of(next);
        let heights = ground.site.overlapping(stack).map(|other| ground.height(other));
        let above = heights.fold(ground.height(stack), u16::max) - ground.tier_of(next);
        40 * (1 + left.count()) + 3 * usize::from(above)
    }
}

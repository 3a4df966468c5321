//! A search through every legal move, for the digs and tiny blocks on which the heuristics fail.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Digger, Scorer};
use crate::engine::layout::HashSet;
use crate::engine::random::scramble;
use crate::yard::model::crane::BetweenBays;
use crate::yard::model::event::Step;
use crate::yard::model::types::{Container, Slot, Stack};
use crate::yard::tuning::digging::{MOVES_FOR_A_BLOCKER, MOVES_FOR_A_DEPARTURE};

/// A layout, given by the step that leads to it from its parent.
struct Node {
    parent: Option<usize>,
    step: Step,
}

impl<S: Scorer + ?Sized> Digger<'_, S> {
    /// Retrieves each group of `departures` in order, by moves among the stacks `allowed`.
    /// Returns false, and changes nothing, if there is no way or it may not go on. `may_go_on` is
    /// told how many layouts it has met.
    pub fn search(
        &mut self,
        departures: &[Vec<Container>],
        allowed: &[Stack],
        mut may_go_on: impl FnMut(usize) -> bool,
    ) -> bool {
        let (start, restricted) = (self.moves.len(), self.is_restricted);
        let ground = self.stacks.ground.clone();
        let may_leave_bay = self.between_bays != BetweenBays::Never;
        let mut nodes: Vec<Node> = Vec::new();
        // Each entry is an estimate of the whole plan's moves and a node, or `None` for the root.
        let mut open = BinaryHeap::from([Reverse((0, None))]);
        let mut seen = HashSet::default();
        seen.insert(self.hash_of(allowed));
        while let Some(Reverse((_, parent))) = open.pop().filter(|_| may_go_on(nodes.len())) {
            let depth = self.go_to(&nodes, parent, start);
            let is_left =
                |group: &&Vec<Container>| group.iter().any(|&each| self.stacks.holds(each));
            let Some(due) = departures.iter().find(is_left) else { return true };
            let dug_stack =
                |step: Step| (restricted && step.target.is_some()).then_some(step.source);
            let being_dug = parent.and_then(|parent: usize| dug_stack(nodes[parent].step));
            for &source in allowed {
                let holds_due = || self.stacks.downward(source).any(|it| due.contains(&it));
                if restricted && !(holds_due() && being_dug.is_none_or(|stack| stack == source)) {
                    continue;
                }
                let Ok(container) = self.costs.crane.liftable(self.stacks, source) else {
                    continue;
                };
                let is_allowed = |&target: &Stack| {
                    may_leave_bay || ground.bay_of(target) == ground.bay_of(source)
                };
                let relocations = allowed.iter().copied().filter(is_allowed).map(Some);
                let retrieval = due.contains(&container).then_some(None);
                for target in retrieval.into_iter().chain(relocations) {
                    let step = Step { source, target };
                    self.stacks_seen += 1;
                    if self.try_move(step) {
                        self.stacks_seen += allowed.len();
                        let digging =
                            dug_stack(step).map_or(0, |it| scramble(!(it.index() as u64)));
                        if seen.insert(self.hash_of(allowed) ^ digging) {
                            open.push(Reverse((
                                depth + self.moves_left(departures),
                                Some(nodes.len()),
                            )));
                            nodes.push(Node { parent, step });
                        }
                        self.rewind(start + depth);
                    }
                }
            }
        }
        self.rewind(start);
        false
    }

    /// Replays the way to a node from the first `start` moves, and returns the node's depth.
    fn go_to(&mut self, nodes: &[Node], node: Option<usize>, start: usize) -> usize {
        let path: Vec<usize> = std::iter::successors(node, |&index| nodes[index].parent).collect();
        self.rewind(start);
        for &index in path.iter().rev() {
            self.try_move(nodes[index].step);
        }
        path.len()
    }

    fn hash_of(&self, stacks: &[Stack]) -> u64 {
        let containers = stacks.iter().flat_map(|&stack| self.stacks.downward(stack));
        let hash = |container: Container| {
            let Slot { stack, tier } = self.slot_of(container);
            scramble(
                (container.index() as u64) << 32 | (stack.index() as u64) << 16 | u64::from(tier),
            )
        };
        containers.map(hash).fold(0, u64::wrapping_add)
    }

    /// A guess at the moves that are still needed.
    fn moves_left(&self, departures: &[Vec<Container>]) -> usize {
        let stacks = &*self.stacks;
        let mut left = departures.iter().flatten().filter(|&&container| stacks.holds(container));
        let Some(&next) = left.next() else { return 0 };
        let blockers = self.costs.crane.depth(stacks, next);
        MOVES_FOR_A_DEPARTURE * (1 + left.count()) + MOVES_FOR_A_BLOCKER * usize::from(blockers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::digging::tests::with_digger;
    use crate::yard::fixtures::{block, seconds_of_whole_plan};
    use crate::yard::model::verify::StackMove;

    #[test]
    fn it_empties_a_tight_bay_or_changes_nothing() {
        let all: Vec<Stack> = Stack::all(2).collect();
        let tight = block(&[&[&[1, 3, 4], &[2]]], 3);
        with_digger(&tight, BetweenBays::Never, |solved| {
            assert!(solved.search(&tight.departures(), &all, |layouts| layouts < 1_000));
            seconds_of_whole_plan(&tight, &Vec::from_iter(solved.events().map(StackMove::from)));
        });

        let hopeless = block(&[&[&[1, 3, 4], &[2, 5]]], 3);
        with_digger(&hopeless, BetweenBays::Never, |stuck| {
            assert!(!stuck.search(&hopeless.departures(), &all, |_| true));
            assert!(stuck.moves.is_empty());
        });
    }
}

//! What digging takes besides for a roaming machine: a side to dig from, and a way kept free.

use super::{Digger, Scorer};
use crate::yard::model::lines::{Line, Side};
use crate::yard::model::types::{Container, Stack};
use crate::yard::tuning::digging::MOST_COMPARED;

impl<S: Scorer + ?Sized> Digger<'_, S> {
    /// The sides from which the container can be freed, the one with fewer moves first.
    pub(super) fn sides_to_dig_from(&mut self, container: Container) -> [Option<Side>; 2] {
        let crane = &self.costs.crane;
        if !crane.roams() {
            return [Some(Side::First), None];
        }
        let sides = crane.sides(&self.stacks.ground, self.stacks.stack_of(container));
        let with_moves = |side| Some((crane.moves_to_free(self.stacks, container, side)?, side));
        let mut open = Vec::from_iter(sides.filter_map(with_moves));
        open.sort_by_key(|&(moves, _)| moves);
        [0, 1].map(|rank| open.get(rank).map(|&(_, side)| side))
    }

    /// Relocates a container that can be lifted to the best of the nearest stacks that take it.
    pub fn put_on_best_nearby(&mut self, container: Container) -> bool {
        let ground = self.stacks.ground.clone();
        let line = self.costs.crane.line(&ground, self.stacks.stack_of(container));
        self.put_out_of_the_way(container, line.outwards().flat_map(Line::stacks))
    }

    /// As `put_on_best`. The container is lifted first, since it may be in its own way.
    pub(super) fn put_out_of_the_way(
        &mut self,
        container: Container,
        targets: impl Iterator<Item = Stack>,
    ) -> bool {
        let source = self.slot_of(container);
        let cargo = self.stacks.cargo[container];
        let mut best: Option<(f64, Stack)> = None;
        let (mut compared, mut legal, chooses) = (0, Vec::new(), self.scorer.chooses());
        self.stacks.lift(container);
        for target in targets {
            self.stacks_seen += 2;
            if !self.costs.crane.can_land(self.stacks, &cargo, target)
                || self.is_kept_clear(target, source.stack)
            {
                continue;
            }
            let cutoff = best.map_or(f64::INFINITY, |(least, _)| least);
            let score = self.scorer.score_under(self.stacks, container, target, cutoff);
            if chooses || best.is_none_or(|(least, _)| score < least) {
                self.stacks.put_at(container, source);
                if self.leaves_the_way_free(container, target) {
                    best = Some((score, target));
                    legal.extend(chooses.then_some(target));
                }
                self.stacks.lift(container);
            }
            compared += 1;
            if compared >= MOST_COMPARED && best.is_some() {
                break;
            }
        }
        let target = best.map(|(_, target)| match chooses {
            true => self.scorer.choose(self.stacks, container, source, &legal),
            false => target,
        });
        self.stacks.put_at(container, source);
        target.map(|target| self.make(container, Some(target))).is_some()
    }

    /// Whether a container that is on top would be out of the wanted one's way on this stack.
    pub(super) fn leaves_the_way_free(&mut self, container: Container, target: Stack) -> bool {
        let Some((wanted, side)) = self.wanted else { return true };
        let source = self.slot_of(container);
        let crane = &self.costs.crane;
        if self.stacks.top(source.stack) != Some(container) {
            return false;
        }
        self.stacks.lift(container);
        let without = crane.moves_to_free(self.stacks, wanted, side);
        self.stacks.put(container, target);
        let with = crane.moves_to_free(self.stacks, wanted, side);
        self.stacks.lift(container);
        self.stacks.put_at(container, source);
        with.is_some() && with <= without
    }
}

//! The routed container's moves under the restricted rule, where it moves only when it is in the
//! way of the next move.

use super::spots::Spot;
use super::{Gap, Hop, Router};
use crate::engine::random::Random;
use crate::yard::model::costs::Ticks;
use crate::yard::model::event::Event;
use crate::yard::model::timing::{Stop, Timing};
use crate::yard::model::types::Stack;

impl Router<'_> {
    /// Tries every relocation from the spots that the move `next` takes away.
    pub(super) fn try_forced_hops(&mut self, gap: Gap, next: Event, random: &mut Random) {
        let affordable = self.cutoff - gap.costs.handling - self.least_to_finish;
        let ground = self.ground;
        for source in ground.overlapping(next.source).chain([next.source]) {
            if self.spots.on_top[source].cost < affordable && !self.spots.is_pinned() {
                for bay in self.bays.clone() {
                    self.carry_from(gap, source, bay, random);
                }
            }
        }
    }

    fn carry_from(&mut self, gap: Gap, source: Stack, bay: usize, random: &mut Random) {
        let (Gap { index, from, to, costs }, spot) = (gap, self.spots.on_top[source]);
        let (home, start) = (self.ground.bay_of(source), costs.position(Stop::Stack(source)));
        let lifting = costs.hoisting(Some(self.spots.stacks.height(source) + 1));
        let penalty = if bay == home { 0 } else { costs.leaving[home] };
        let noise = random.below(self.trip.noise as usize + 1) as Ticks;
        let fixed =
            spot.cost + costs.handling + lifting + penalty + noise + costs.travel(from, start)
                - costs.travel(from, to);
        let cutoff = self.cutoff - self.to_finish[bay];
        let first = costs.position(Stop::Stack(self.ground.stack_at(bay, 0)));
        self.work += 12;
        if fixed + costs.gantry(start, first) + costs.gantry(first, to) >= cutoff {
            return;
        }
        self.work += 6 * self.carried.len();
        for target in self.ground.stacks_of(bay) {
            let end = costs.position(Stop::Stack(target));
            let landing = costs.hoisting(Some(self.spots.stacks.height(target) + 1));
            let cost = fixed + costs.travel(start, end) + landing + costs.travel(end, to);
            if cost < cutoff.min(self.spots.on_top[target].cost)
                && self.trip.barred != Some(target)
                && self.spots.can_land(target)
            {
                self.spots.uncover(target, Spot { cost, hop: self.hops.len() as u32 });
                let target = Stop::Stack(target);
                self.hops.push(Hop { previous: spot.hop, gap: index as u32, target });
            }
        }
    }
}

//! The moves of the routed container that are tried in one gap.

use super::spots::{PackedSpot, Spot};
use super::{Gap, Hop, Router};
use crate::engine::random::Random;
use crate::yard::model::costs::{IMPOSSIBLE, Ticks};
use crate::yard::model::event::Event;
use crate::yard::model::stacks::Stacks;
use crate::yard::model::timing::{Position, Stop, Timing};
use crate::yard::model::types::Stack;

impl Router<'_> {
    /// Tries to retrieve the container in this gap, from each uncovered spot.
    pub(super) fn try_retrieval(&mut self, gap: Gap, events: &[Event], best: &mut Spot) {
        let Gap { index, from, to, costs } = gap;
        // Under the restricted rule, a retrieval that follows a relocation ends that dig.
        let last = events[..index].last().filter(|last| self.restricted && !last.is_retrieval());
        let (ground, dug) = (self.ground, last.map(|last| last.source));
        let is_elsewhere = |stack| {
            dug.is_some_and(|dug| dug != stack && !ground.overlapping(dug).any(|it| it == stack))
        };
        let fixed = costs.handling + costs.hoisting(None) - costs.travel(from, to);
        for bay in self.bays.clone() {
            if self.spots.cheapest[bay] + self.to_finish[bay] >= self.cutoff.min(best.cost) {
                continue;
            }
            for stack in self.ground.stacks_of(bay) {
                let spot = self.spots.on_top[stack];
                if spot.cost >= best.cost || self.spots.is_pinned() || is_elsewhere(stack) {
                    continue;
                }
                let (source, truck) =
                    (costs.position(Stop::Stack(stack)), costs.position(Stop::Truck(stack)));
                let legs = costs.travel(from, source)
                    + costs.travel(source, truck)
                    + costs.travel(truck, to);
                let hoisting = costs.hoisting(Some(self.spots.stacks.height(stack) + 1));
                let cost = spot.cost + fixed + legs + hoisting;
                if cost < best.cost {
                    *best = Spot { cost, hop: self.hops.len() as u32 };
                    self.hops.push(Hop {
                        previous: spot.hop,
                        gap: index as u32,
                        target: Stop::Truck(stack),
                    });
                }
            }
            self.work += 3 * self.carried.len();
        }
    }

    /// Tries the relocations that are likely to pay, just before the move `next`.
    #[inline(always)]
    pub(super) fn try_hops(&mut self, gap: Gap, next: Event, random: &mut Random) {
        let costs = gap.costs;
        if self.trip.tries_every_hop {
            return self.bays.clone().for_each(|bay| self.carry_anywhere(gap, bay, random));
        }
        if !self.is_plain {
            self.escape_shared_ground(gap, next.source, random);
            if let Some(target) = next.landing() {
                self.escape_shared_ground(gap, target, random);
            }
        }
        let (last_bay, next_bay) = (usize::from(gap.from.bay), usize::from(gap.to.bay));
        let affordable = self.cutoff - costs.handling - self.least_to_finish;
        if self.spots.cheapest[next_bay] < affordable {
            // If it lies on the container that moves next, it must go, even to a distant bay.
            let round_trip = 2 * costs.gantry_start + costs.leaving[next_bay];
            match self.spots.on_top[next.source].cost + round_trip < affordable {
                true => self.carry_anywhere(gap, next_bay, random),
                false => self.carry(gap, next_bay, next_bay, random),
            }
        }
        if last_bay != next_bay && self.spots.cheapest[last_bay] < affordable {
            self.carry(gap, last_bay, next_bay, random);
            self.carry(gap, last_bay, last_bay, random);
        }
    }

    /// Tries to leave the spots that the next move, at `stack`, is about to close.
    #[inline(always)]
    fn escape_shared_ground(&mut self, gap: Gap, stack: Stack, random: &mut Random) {
        let least_hop = gap.costs.handling + gap.costs.gantry_start;
        let affordable = self.cutoff - least_hop - self.least_to_finish;
        for beside in self.ground.overlapping(stack) {
            if self.spots.on_top[beside].cost < affordable {
                self.carry_anywhere(gap, self.ground.bay_of(beside), random);
            }
        }
    }

    /// By night the crane has no reason to pass, so it is sent to the container's first bay.
    pub(super) fn try_hops_by_night(&mut self, gap: Gap, is_last: bool, random: &mut Random) {
        let home = usize::from(gap.costs.position(self.hops[0].target).bay);
        if is_last {
            return self.carry_anywhere(gap, home, random);
        }
        self.carry(gap, home, random.below(self.to_finish.len()), random);
        self.carry(gap, home, gap.to.bay.into(), random);
        self.carry(gap, home, home, random);
    }

    fn carry_anywhere(&mut self, gap: Gap, source_bay: usize, random: &mut Random) {
        if self.spots.cheapest[source_bay] + gap.costs.leaving[source_bay] < self.cutoff {
            self.work += 4 * self.bays.len();
            for bay in self.bays.clone().filter(|&bay| bay != source_bay) {
                self.carry(gap, source_bay, bay, random);
            }
        }
        self.carry(gap, source_bay, source_bay, random);
    }

    /// Tries a hop from each uncovered spot of one bay to each stack of another, or of the same.
    #[inline(always)]
    fn carry(&mut self, gap: Gap, source_bay: usize, target_bay: usize, random: &mut Random) {
        if !self.bays.contains(&target_bay) {
            return;
        }
        let Gap { from, to, costs, .. } = gap;
        let source = costs.position(Stop::Stack(self.ground.stack_at(source_bay, 0)));
        let target = costs.position(Stop::Stack(self.ground.stack_at(target_bay, 0)));
        let gantry =
            costs.gantry(from, source) + costs.gantry(source, target) + costs.gantry(target, to);
        let penalty = if source_bay == target_bay { 0 } else { costs.leaving[source_bay] };
        // This much of the detour is the same for every pair of rows.
        let fixed = costs.handling + penalty + gantry - costs.gantry(from, to);
        let cutoff = self.cutoff - self.to_finish[target_bay];
        if self.spots.cheapest[source_bay] + fixed < cutoff && !self.spots.is_pinned() {
            let noise = random.below(self.trip.noise as usize + 1) as Ticks;
            self.carry_across(&gap, source_bay, target_bay, fixed + noise, cutoff);
        }
    }

    /// Adds the hoist's and the trolley's parts. The trolley's time is the distance between two
    /// rows, so one sweep up the rows and one down find the best source for every target.
    fn carry_across(
        &mut self,
        gap: &Gap,
        source_bay: usize,
        target_bay: usize,
        fixed: Ticks,
        cutoff: Ticks,
    ) {
        let (&Gap { index, from, to, costs }, rows) = (gap, self.carried.len());
        let trolley =
            |end, across| costs.trolley(end, Position { across, is_nowhere: false, ..end });
        let hoists = costs.hoists();
        let hoisting = |stacks: &Stacks, stack| match hoists {
            true => costs.hoisting(Some(stacks.height(stack) + 1)),
            false => 0,
        };
        let spots = self.spots.on_top.as_slice()[source_bay * rows..][..rows].iter();
        let sources = spots.zip(self.ground.stacks_of(source_bay));

        let (mut least, mut best) = (IMPOSSIBLE, PackedSpot::MAX);
        for (((spot, stack), &across), carried) in sources.zip(&costs.rows).zip(&mut self.carried) {
            least = least.min(spot.cost);
            let lifting = trolley(from, across) + hoisting(&self.spots.stacks, stack);
            best = best.min(spot.plus(lifting - across).pack());
            *carried = Spot::unpack(best).plus(2 * across).pack();
        }
        self.spots.cheapest[source_bay] = least;
        self.work += 10 + 2 * rows;
        if least + fixed >= cutoff {
            return;
        }

        self.work += 4 * rows;
        let fixed = fixed - costs.trolley(from, to);
        best = PackedSpot::MAX;
        for (row, &across) in costs.rows.iter().enumerate().rev() {
            best = best.min(self.carried[row]);
            let (spot, stack) = (Spot::unpack(best), self.ground.stack_at(target_bay, row));
            let landing = trolley(to, across) + hoisting(&self.spots.stacks, stack);
            let cost = spot.cost - across + fixed + landing;
            if cost < cutoff.min(self.spots.on_top[stack].cost)
                && self.trip.barred != Some(stack)
                && self.spots.can_land(stack)
            {
                self.spots.uncover(stack, Spot { cost, hop: self.hops.len() as u32 });
                self.hops.push(Hop {
                    previous: spot.hop,
                    gap: index as u32,
                    target: Stop::Stack(stack),
                });
                self.work += 10;
            }
        }
    }
}

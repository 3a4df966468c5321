//! The cheapest route for one box through the moves of the others.
//!
//! The box waits in a *spot*: on some stack's other boxes, for as long as those stay and the stack
//! has room. In a *gap* between two moves it may go from one uncovered spot to another, for the
//! detour that this adds to the crane's path. That is tried where the crane passes anyway, and
//! wherever the box is forced out.

use super::draft::{Draft, Prices, play};
use crate::engine::random::Random;
use crate::yard::block::NEVER;
use crate::yard::ground::Ground;
use crate::yard::rules::Cargo;
use crate::yard::site::Site;
use crate::yard::tariff::{Event, IMPOSSIBLE, Tariff, Ticks, UNSERVED};

/// In a block of so few bays, every move is tried in every gap.
const FEW_BAYS: usize = 3;

/// The box to route.
#[derive(Clone, Copy)]
pub struct Trip {
    pub container: usize,
    /// A route that costs this much is not wanted.
    pub budget: Ticks,
    /// Each relocation costs up to this much more, at random.
    pub noise: Ticks,
    /// It may stay, at a high price, though it is due.
    pub may_be_unserved: bool,
}

#[derive(Clone, Copy)]
struct Spot {
    cost: Ticks,
    /// The hop that led here.
    hop: u32,
}

/// A spot as one number, so that the cheaper of two is found with no branch.
type Packed = i64;

impl Spot {
    #[inline(always)]
    fn packed(self, more: Ticks) -> Packed {
        Packed::from(self.cost + more) << 32 | Packed::from(self.hop)
    }

    #[inline(always)]
    fn unpacked(packed: Packed) -> Self {
        Self { cost: (packed >> 32) as Ticks, hop: packed as u32 }
    }
}

const NO_SPOT: Spot = Spot { cost: IMPOSSIBLE, hop: 0 };

#[derive(Clone, Copy)]
struct Hop {
    earlier: u32,
    gap: u32,
    stop: u32,
}

/// The crane comes from one stop, and goes on to another.
#[derive(Clone, Copy)]
struct Gap<'a> {
    index: usize,
    from: usize,
    to: usize,
    tariff: &'a Tariff,
}

#[derive(Clone)]
pub struct Router<'a> {
    site: &'a Site,
    /// The others, as the scan finds them.
    pub ground: Ground,
    /// Roughly in nanoseconds.
    pub work: usize,
    /// The spot on each stack's top, and the one under each box.
    tops: Vec<Spot>,
    covered: Vec<Spot>,
    /// For each bay: no top there costs less, and no route from there.
    cheapest: Vec<Ticks>,
    to_finish: Vec<Ticks>,
    least_to_finish: Ticks,
    hops: Vec<Hop>,
    /// For each row: the cheapest way to carry the box there from a lower one.
    carried: Vec<Packed>,
    cargo: Cargo,
    trip: Trip,
    /// Its first slot, while boxes of another bay still rest on that.
    roofed: Option<(usize, u16)>,
    is_plain: bool,
}

impl<'a> Router<'a> {
    pub fn new(ground: &'a Ground, is_plain: bool) -> Self {
        let site = &*ground.site;
        Self {
            site,
            work: 0,
            tops: vec![NO_SPOT; site.stack_count()],
            covered: vec![NO_SPOT; ground.cargo.len()],
            cheapest: vec![IMPOSSIBLE; site.bays.len() + 1],
            to_finish: vec![0; site.bays.len()],
            least_to_finish: 0,
            hops: Vec::new(),
            carried: vec![0; site.rows.len()],
            cargo: Cargo::default(),
            trip: Trip { container: 0, budget: 0, noise: 0, may_be_unserved: false },
            roofed: None,
            is_plain,
            ground: ground.clone(),
        }
    }

    /// Puts the box's events among `events`, and returns their cost. [`Self::ground`] must be the
    /// draft's start, with this box and those of the events.
    pub fn route(
        &mut self,
        draft: &Draft,
        events: &mut Vec<Event>,
        trip: Trip,
        turns: &[u32],
        prices: Prices,
        random: &mut Random,
    ) -> Option<Ticks> {
        let turn = turns[trip.container];
        let exits = exits(events, turn, turns, prices);
        let gap = |index: usize, tariff| Gap {
            index,
            from: index.checked_sub(1).map_or(draft.before, |last| events[last].target.into()),
            to: events.get(index).map_or(draft.after, |next| next.source.into()),
            tariff,
        };
        self.begin(trip, exits.clone().map(|index| gap(index, prices.day)));
        let may_stay = turn == NEVER || (trip.may_be_unserved && trip.budget > UNSERVED);
        let last = if may_stay { events.len() } else { exits.end - 1 };
        let (mut tariff, mut is_night, mut best) =
            (prices.first(), prices.night.is_some(), NO_SPOT);
        let mut from = draft.before;
        for (index, &event) in events[..last].iter().enumerate() {
            let gap = Gap { index, from, to: event.source.into(), tariff };
            if exits.contains(&index) {
                self.leave(gap, &mut best);
            }
            if is_night {
                self.hop_by_night(gap, prices.is_dawn(event), random);
            }
            if prices.is_dawn(event) {
                (tariff, is_night) = (prices.day, false);
            } else {
                self.hop(gap, event, random);
                self.pass(event, tariff);
            }
            from = event.target.into();
        }
        self.work += 16 * last;
        if exits.contains(&last) {
            self.leave(gap(last, tariff), &mut best);
        }
        if may_stay {
            let stays = self.ground_spots().min_by_key(|spot| spot.cost).unwrap_or(NO_SPOT);
            let cost = stays.cost + if turn == NEVER { 0 } else { UNSERVED };
            best = if cost < best.cost { Spot { cost, ..stays } } else { best };
        }
        if best.cost >= trip.budget {
            return None;
        }
        let mut hop = self.hops[best.hop as usize];
        while hop.earlier != u32::MAX {
            let earlier = self.hops[hop.earlier as usize];
            events.insert(
                hop.gap as usize,
                Event::new(trip.container, earlier.stop as usize, hop.stop as usize),
            );
            hop = earlier;
        }
        Some(best.cost)
    }

    fn ground_spots(&self) -> impl Iterator<Item = Spot> {
        let staying = (0..self.covered.len()).filter(|&own| self.ground.tier_of(own) > 0);
        self.tops.iter().copied().chain(staying.map(|own| self.covered[own]))
    }

    fn begin<'t>(&mut self, trip: Trip, exits: impl Iterator<Item = Gap<'t>>) {
        let (stack, tier) =
            (self.ground.stack_of(trip.container), self.ground.tier_of(trip.container));
        (self.trip, self.cargo) = (trip, self.ground.cargo[trip.container]);
        self.roofed = self.ground.is_roofed(stack, tier).then_some((stack, tier));
        self.tops.fill(NO_SPOT);
        self.covered.fill(NO_SPOT);
        self.cheapest.fill(IMPOSSIBLE);
        self.hops.clear();
        self.hops.push(Hop { earlier: u32::MAX, gap: 0, stop: stack as u32 });
        let first = Spot { cost: 0, hop: 0 };
        match self.ground.take_out(trip.container) {
            Some(above) => self.covered[above] = first,
            None => self.uncover(stack, first),
        }
        self.work += 100 + (self.tops.len() + self.covered.len()) / 2;
        self.bound_the_finish(exits);
    }

    /// A retrieval takes at least its handling, and the gantry's part of its detour.
    fn bound_the_finish<'t>(&mut self, exits: impl Iterator<Item = Gap<'t>>) {
        let (rows, mut relocation) = (self.carried.len(), 0);
        self.to_finish.fill(IMPOSSIBLE);
        for Gap { from, to, tariff, .. } in exits {
            let direct = tariff.gantry(from, to) - tariff.handling;
            for (bay, least) in self.to_finish.iter_mut().enumerate() {
                let (stack, truck) = (bay * rows, tariff.truck(bay * rows));
                let legs = tariff.gantry(from, stack)
                    + tariff.gantry(stack, truck)
                    + tariff.gantry(truck, to);
                *least = (*least).min(legs - direct);
            }
            relocation = tariff.handling;
            self.work += 4 * self.to_finish.len();
        }
        let least = self.to_finish.iter().copied().min().filter(|&least| least < IMPOSSIBLE);
        self.least_to_finish = least.unwrap_or(0);
        let by_another_bay = self.least_to_finish + relocation;
        self.to_finish.iter_mut().for_each(|own| *own = by_another_bay.min(*own));
    }

    #[inline(always)]
    fn uncover(&mut self, stack: usize, spot: Spot) {
        self.tops[stack] = spot;
        let cheapest = &mut self.cheapest[self.site.bay_of(stack)];
        *cheapest = spot.cost.min(*cheapest);
    }

    /// Follows another box's move.
    #[inline(always)]
    fn pass(&mut self, event: Event, tariff: &Tariff) {
        let (other, target) = (usize::from(event.container), usize::from(event.target));
        self.uncover(event.source.into(), self.covered[other]);
        play(&mut self.ground, tariff, event);
        if tariff.lands(event) {
            self.covered[other] = std::mem::replace(&mut self.tops[target], NO_SPOT);
            let limits = &self.site.limits[target];
            let highest = if self.is_plain {
                limits.height
            } else {
                limits.highest_for(&self.ground.cargo[other])
            };
            if self.ground.height(target) >= highest {
                self.close(target);
            }
        }
        if !self.is_plain {
            self.pass_by_the_rules(event, tariff);
        }
    }

    fn pass_by_the_rules(&mut self, event: Event, tariff: &Tariff) {
        let (site, other) = (self.site, usize::from(event.container));
        let lands = tariff.lands(event);
        if lands && self.ground.cargo[other].may_rest_on(&self.cargo, site.weight_step).is_err() {
            self.covered[other] = NO_SPOT;
        }
        // While the box is on their ground, the stacks of other bays can only be above it.
        for stack in [event.source, event.target].into_iter().take(1 + usize::from(lands)) {
            for beside in site.overlapping(stack.into()) {
                if self.roofed.is_none_or(|(own, _)| own != beside) {
                    self.close(beside);
                }
            }
        }
        self.roofed = self.roofed.filter(|&(stack, tier)| self.ground.is_roofed(stack, tier));
        self.work += 25;
    }

    /// The box cannot be anywhere in this stack now.
    #[inline(always)]
    fn close(&mut self, stack: usize) {
        self.tops[stack] = NO_SPOT;
        self.ground.downward(stack).for_each(|other| self.covered[other] = NO_SPOT);
    }

    fn leave(&mut self, gap: Gap, best: &mut Spot) {
        let Gap { index, from, to, tariff } = gap;
        for bay in 0..self.to_finish.len() {
            if self.cheapest[bay] + self.to_finish[bay] >= self.trip.budget.min(best.cost) {
                continue;
            }
            for stack in self.site.stacks_of(bay) {
                let (spot, truck) = (self.tops[stack], tariff.truck(stack));
                if spot.cost >= best.cost || self.roofed.is_some() {
                    continue;
                }
                let legs =
                    tariff.leg(from, stack) + tariff.leg(stack, truck) + tariff.leg(truck, to);
                let cost = spot.cost + tariff.handling + legs - tariff.leg(from, to);
                if cost < best.cost {
                    *best = Spot { cost, hop: self.hops.len() as u32 };
                    self.hops.push(Hop {
                        earlier: spot.hop,
                        gap: index as u32,
                        stop: truck as u32,
                    });
                }
            }
            self.work += 3 * self.carried.len();
        }
    }

    /// Tries the relocations that are likely to pay, just before `next`.
    #[inline(always)]
    fn hop(&mut self, gap: Gap, next: Event, random: &mut Random) {
        let (tariff, bays) = (gap.tariff, self.to_finish.len());
        let (last_bay, next_bay) = (tariff.stops[gap.from].bay, tariff.stops[gap.to].bay);
        let affordable = self.trip.budget - tariff.handling - self.least_to_finish;
        if bays <= FEW_BAYS && !self.is_plain || tariff.stacks <= 4 * FEW_BAYS {
            return (0..bays).for_each(|bay| self.carry_anywhere(gap, bay, random));
        }
        if !self.is_plain {
            self.escape_shared_ground(gap, next, random);
        }
        if self.cheapest[next_bay] < affordable {
            let is_worth_a_trip =
                self.tops[gap.to].cost + 2 * tariff.gantry_start + tariff.leaving[next_bay]
                    < affordable;
            match is_worth_a_trip {
                true => self.carry_anywhere(gap, next_bay, random),
                false => self.carry(gap, next_bay, next_bay, random),
            }
        }
        if last_bay != next_bay && self.cheapest[last_bay] < affordable {
            self.carry(gap, last_bay, next_bay, random);
            self.carry(gap, last_bay, last_bay, random);
        }
    }

    fn escape_shared_ground(&mut self, gap: Gap, next: Event, random: &mut Random) {
        let site = self.site;
        for stack in
            [next.source, next.target].into_iter().take(1 + usize::from(gap.tariff.lands(next)))
        {
            for beside in site.overlapping(stack.into()) {
                let least = self.tops[beside].cost + gap.tariff.handling + gap.tariff.gantry_start;
                if least + self.least_to_finish < self.trip.budget {
                    self.carry_anywhere(gap, site.bay_of(beside), random);
                }
            }
        }
    }

    /// By night the crane has no reason to pass, so it is sent to the box.
    fn hop_by_night(&mut self, gap: Gap, is_last: bool, random: &mut Random) {
        let own = self.site.bay_of(self.hops[0].stop as usize);
        if is_last {
            return self.carry_anywhere(gap, own, random);
        }
        self.carry(gap, own, random.below(self.to_finish.len()), random);
        self.carry(gap, own, gap.tariff.stops[gap.to].bay, random);
        self.carry(gap, own, own, random);
    }

    fn carry_anywhere(&mut self, gap: Gap, source_bay: usize, random: &mut Random) {
        if self.cheapest[source_bay] + gap.tariff.leaving[source_bay] < self.trip.budget {
            self.work += 4 * self.to_finish.len();
            for bay in (0..self.to_finish.len()).filter(|&bay| bay != source_bay) {
                self.carry(gap, source_bay, bay, random);
            }
        }
        self.carry(gap, source_bay, source_bay, random);
    }

    /// From each uncovered spot of one bay to each stack of another, or of the same.
    #[inline(always)]
    fn carry(&mut self, gap: Gap, source_bay: usize, target_bay: usize, random: &mut Random) {
        let (Gap { from, to, tariff, .. }, rows) = (gap, self.carried.len());
        let (source, target) = (source_bay * rows, target_bay * rows);
        let gantry =
            tariff.gantry(from, source) + tariff.gantry(source, target) + tariff.gantry(target, to);
        let leaving = if source_bay == target_bay { 0 } else { tariff.leaving[source_bay] };
        let fixed = tariff.handling + leaving + gantry - tariff.gantry(from, to);
        let most = self.trip.budget - self.to_finish[target_bay];
        if self.cheapest[source_bay] + fixed < most && self.roofed.is_none() {
            let noise = random.below(self.trip.noise as usize + 1) as Ticks;
            self.carry_across(
                gap,
                source_bay,
                target,
                fixed + noise - tariff.trolley(from, to),
                most,
            );
        }
    }

    fn carry_across(
        &mut self,
        gap: Gap,
        source_bay: usize,
        target: usize,
        fixed: Ticks,
        most: Ticks,
    ) {
        let (Gap { index, from, to, tariff }, rows) = (gap, self.carried.len());
        let (sources, stops) = (source_bay * rows..(source_bay + 1) * rows, &tariff.stops[..rows]);
        let trolley = |stop: usize| {
            let (own, counts) = (tariff.stops[stop].across, Ticks::from(stop != tariff.nowhere()));
            move |across: Ticks| counts * (own - across).abs()
        };
        let (approach, onward) = (trolley(from), trolley(to));
        // The cost at each row is the least over all rows, found in one sweep each way.
        let (mut least, mut best) = (IMPOSSIBLE, Packed::MAX);
        for ((spot, stop), carried) in self.tops[sources].iter().zip(stops).zip(&mut self.carried) {
            least = least.min(spot.cost);
            best = best.min(spot.packed(approach(stop.across) - stop.across));
            *carried = Spot::unpacked(best).packed(2 * stop.across);
        }
        self.cheapest[source_bay] = least;
        self.work += 10 + 2 * rows;
        if least + fixed + tariff.trolley(from, to) >= most {
            return;
        }
        self.work += 4 * rows;
        best = Packed::MAX;
        for (row, stop) in stops.iter().enumerate().rev() {
            best = best.min(self.carried[row]);
            let (spot, stack) = (Spot::unpacked(best), target + row);
            let cost = spot.cost - stop.across + fixed + onward(stop.across);
            if cost < most.min(self.tops[stack].cost) && self.can_land(stack) {
                self.uncover(stack, Spot { cost, hop: self.hops.len() as u32 });
                self.hops.push(Hop { earlier: spot.hop, gap: index as u32, stop: stack as u32 });
                self.work += 10;
            }
        }
    }

    #[inline(always)]
    fn can_land(&self, stack: usize) -> bool {
        match self.is_plain {
            true => self.ground.height(stack) < self.site.limits[stack].height,
            false => self.ground.check_landing(&self.cargo, stack).is_ok(),
        }
    }
}

/// The gaps in which a box of this turn may leave.
fn exits(events: &[Event], turn: u32, turns: &[u32], prices: Prices) -> std::ops::Range<usize> {
    if turn == NEVER {
        return 0..0;
    }
    // Relocations count with the retrieval that follows them.
    let next_turn = |index: usize| {
        let retrieval = events[index..].iter().find(|&&event| !prices.day.lands(event))?;
        Some(turns.get(usize::from(retrieval.container)).map(|&turn| u64::from(turn)))
    };
    let first_not_before = |turn: u64| {
        let (mut low, mut high) = (0, events.len());
        while low < high {
            let middle = low.midpoint(high);
            match next_turn(middle).is_some_and(|found| found < Some(turn)) {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        low
    };
    let (first, later) = (first_not_before(turn.into()), first_not_before(u64::from(turn) + 1));
    first..later + 1 + events[later..].iter().take_while(|&&event| prices.day.lands(event)).count()
}

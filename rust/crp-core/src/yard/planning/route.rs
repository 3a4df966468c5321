//! The cheapest route for one container through the moves of the others.
//!
//! The container waits in a *spot*: on top of some stack's other containers, for as long as those
//! stay and the stack has room. In a *gap* between two moves it may *hop* from one uncovered spot to
//! another, at the cost of the crane's detour. The router scans the plan once, and keeps the
//! cheapest way to be in each spot. It tries hops where the crane passes anyway, and wherever the
//! container is forced out. `docs/yard-search.md` has a worked example.

use std::ops::Range;

use super::draft::{Costs, Draft, play};
use crate::engine::random::Random;
use crate::yard::block::Block;
use crate::yard::costs::{CostTable, IMPOSSIBLE, Ticks, UNSERVED};
use crate::yard::event::Event;
use crate::yard::ground::Ground;
use crate::yard::rules::{self, Cargo};
use crate::yard::stacks::Stacks;
use crate::yard::timing::{Position, Stop, Timing};
use crate::yard::tuning::rerouting::{FEW_BAYS, FEW_STACKS};
use crate::yard::types::{ByContainer, ByStack, Container, STAYS, Slot, Stack, Turn};

/// The container to route.
#[derive(Clone, Copy)]
pub struct Trip {
    pub container: Container,
    /// A route must cost less than this.
    pub budget: Ticks,
    /// Each relocation costs up to this much more, at random, so that the search tries new routes.
    pub noise: Ticks,
    /// Whether it may stay in the block, for the penalty `UNSERVED`, though it is due.
    pub may_be_unserved: bool,
}

/// The cheapest way found to have the container in some spot.
#[derive(Clone, Copy)]
struct Spot {
    cost: Ticks,
    /// The index of the hop that led here.
    hop: u32,
}

/// A `Spot` as one number, so that the cheaper of two is found without a branch.
type PackedSpot = i64;

impl Spot {
    const UNREACHABLE: Self = Self { cost: IMPOSSIBLE, hop: 0 };

    #[inline(always)]
    fn pack_with(self, extra_cost: Ticks) -> PackedSpot {
        PackedSpot::from(self.cost + extra_cost) << 32 | PackedSpot::from(self.hop)
    }

    #[inline(always)]
    fn unpack(packed: PackedSpot) -> Self {
        Self { cost: (packed >> 32) as Ticks, hop: packed as u32 }
    }
}

/// One move of the container. Hop 0 stands for its place at the start.
#[derive(Clone, Copy)]
struct Hop {
    /// The index of the hop before it.
    previous: u32,
    gap: u32,
    target: Stop,
}

/// The moment before the event at `index`, when the crane goes empty from one position to another.
#[derive(Clone, Copy)]
struct Gap<'a> {
    index: usize,
    from: Position<Ticks>,
    to: Position<Ticks>,
    costs: &'a CostTable,
}

pub struct Router<'a> {
    /// The other containers, as they stand at the current point of the scan.
    pub stacks: Stacks,
    /// The work done since the caller last took it.
    pub work: usize,
    ground: &'a Ground,
    turns: &'a ByContainer<Turn>,
    is_plain: bool,
    trip: Trip,
    cargo: Cargo,
    /// The container's first slot, for as long as containers of another bay rest on that.
    pinned_at: Option<Slot>,
    /// The spot on top of each stack.
    on_top: ByStack<Spot>,
    /// The spot directly under each of the other containers.
    under: ByContainer<Spot>,
    /// For each bay, a lower bound on the cost of its spots in `on_top`.
    cheapest: Vec<Ticks>,
    /// For each bay, a lower bound on the rest of a route from there.
    to_finish: Vec<Ticks>,
    least_to_finish: Ticks,
    hops: Vec<Hop>,
    /// For each row, the cheapest way to carry the container there from that row or a lower one.
    carried: Vec<PackedSpot>,
}

impl<'a> Router<'a> {
    pub fn new(block: &'a Block, is_plain: bool) -> Self {
        let ground = block.ground();
        Self {
            stacks: block.stacks.clone(),
            work: 0,
            ground,
            turns: &block.turns,
            is_plain,
            trip: Trip { container: Container::NONE, budget: 0, noise: 0, may_be_unserved: false },
            cargo: Cargo::default(),
            pinned_at: None,
            on_top: vec![Spot::UNREACHABLE; ground.stack_count()].into(),
            under: vec![Spot::UNREACHABLE; block.turns.len()].into(),
            // The extra entry is for the positions that are at no bay.
            cheapest: vec![IMPOSSIBLE; ground.bays.len() + 1],
            to_finish: vec![0; ground.bays.len()],
            least_to_finish: 0,
            hops: Vec::new(),
            carried: vec![0; ground.rows.len()],
        }
    }

    /// Inserts the container's moves among `events`, and returns their cost, or `None` if no route
    /// is within the budget. `self.stacks` must be the draft's start, less any container other
    /// than this one whose moves are missing from `events`.
    pub fn route(
        &mut self,
        draft: &Draft,
        events: &mut Vec<Event>,
        trip: Trip,
        costs: Costs,
        random: &mut Random,
    ) -> Option<Ticks> {
        let turn = self.turns[trip.container];
        let exits = exits(events, turn, self.turns);
        let gap_before = |index: usize| {
            let from = index.checked_sub(1).map_or(draft.before, |last| events[last].target);
            let to = events.get(index).map_or(draft.after, |next| next.start());
            Gap {
                index,
                from: costs.day.position(from),
                to: costs.day.position(to),
                costs: costs.day,
            }
        };
        self.begin(trip);
        self.bound_the_finish(exits.clone().map(gap_before));

        let may_stay = turn == STAYS || (trip.may_be_unserved && trip.budget > UNSERVED);
        let last = if may_stay { events.len() } else { exits.end - 1 };
        let (mut table, mut is_night) = (costs.at_start(), costs.night.is_some());
        let (mut from, mut best) = (table.position(draft.before), Spot::UNREACHABLE);
        for (index, &event) in events[..last].iter().enumerate() {
            let gap = Gap { index, from, to: table.position(event.start()), costs: table };
            if exits.contains(&index) {
                self.try_retrieval(gap, &mut best);
            }
            if is_night {
                self.try_hops_by_night(gap, event.is_dawn(), random);
            }
            if event.is_dawn() {
                (table, is_night) = (costs.day, false);
            } else {
                self.try_hops(gap, event, random);
                self.pass(event);
            }
            from = table.position(event.target);
        }
        self.work += 16 * last;
        if exits.contains(&last) {
            self.try_retrieval(gap_before(last), &mut best);
        }
        if may_stay {
            let staying =
                self.all_spots().min_by_key(|spot| spot.cost).unwrap_or(Spot::UNREACHABLE);
            let cost = staying.cost + if turn == STAYS { 0 } else { UNSERVED };
            if cost < best.cost {
                best = Spot { cost, ..staying };
            }
        }
        if best.cost >= trip.budget {
            return None;
        }
        self.insert_hops(best, events);
        Some(best.cost)
    }

    /// Goes back from the last hop, so that each insertion leaves the earlier gaps where they are.
    fn insert_hops(&self, end: Spot, events: &mut Vec<Event>) {
        let mut hop = self.hops[end.hop as usize];
        while let Some(&previous) = self.hops.get(hop.previous as usize)
            && let Stop::Stack(source) = previous.target
        {
            let event = Event { container: self.trip.container, source, target: hop.target };
            events.insert(hop.gap as usize, event);
            hop = previous;
        }
    }

    fn all_spots(&self) -> impl Iterator<Item = Spot> {
        let present = self.stacks.containers().filter(|&other| self.stacks.holds(other));
        self.on_top.iter().copied().chain(present.map(|other| self.under[other]))
    }

    /// At the start, the only spot is the one that the container is in.
    fn begin(&mut self, trip: Trip) {
        let container = trip.container;
        let (stack, tier) = (self.stacks.stack_of(container), self.stacks.tier_of(container));
        (self.trip, self.cargo) = (trip, self.stacks.cargo[container]);
        self.pinned_at = self.stacks.is_covered(stack, tier).then_some(Slot { stack, tier });
        self.on_top.fill(Spot::UNREACHABLE);
        self.under.fill(Spot::UNREACHABLE);
        self.cheapest.fill(IMPOSSIBLE);
        self.hops.clear();
        self.hops.push(Hop { previous: u32::MAX, gap: 0, target: Stop::Stack(stack) });
        let first = Spot { cost: 0, hop: 0 };
        match self.stacks.take_out(container) {
            Some(above) => self.under[above] = first,
            None => self.uncover(stack, first),
        }
        self.work += 100 + (self.on_top.len() + self.under.len()) / 2;
    }

    /// Fills `to_finish`. A retrieval takes at least its handling and the gantry's part of its detour.
    fn bound_the_finish<'c>(&mut self, exits: impl Iterator<Item = Gap<'c>>) {
        let (mut relocation, mut last_bays) = (0, None);
        self.to_finish.fill(IMPOSSIBLE);
        for Gap { from, to, costs, .. } in exits {
            relocation = costs.handling;
            self.work += 4 * self.to_finish.len();
            // Neighbouring gaps are often in the same bays, and then give the same bounds.
            let bays = Some([from, to].map(|end| (!end.is_nowhere).then_some(end.bay)));
            if std::mem::replace(&mut last_bays, bays) == bays {
                continue;
            }
            let fixed = costs.handling - costs.gantry(from, to);
            for (bay, least) in self.to_finish.iter_mut().enumerate() {
                let first = self.ground.stack_at(bay, 0);
                let (stack, truck) =
                    (costs.position(Stop::Stack(first)), costs.position(Stop::Truck(first)));
                let legs = costs.gantry(from, stack)
                    + costs.gantry(stack, truck)
                    + costs.gantry(truck, to);
                *least = (*least).min(fixed + legs);
            }
        }
        let least = self.to_finish.iter().copied().min().filter(|&least| least < IMPOSSIBLE);
        self.least_to_finish = least.unwrap_or(0);
        let by_another_bay = self.least_to_finish + relocation;
        self.to_finish.iter_mut().for_each(|bound| *bound = by_another_bay.min(*bound));
    }

    #[inline(always)]
    fn uncover(&mut self, stack: Stack, spot: Spot) {
        self.on_top[stack] = spot;
        let cheapest = &mut self.cheapest[self.ground.bay_of(stack)];
        *cheapest = spot.cost.min(*cheapest);
    }

    /// Rules out every spot in a stack.
    #[inline(always)]
    fn close(&mut self, stack: Stack) {
        self.on_top[stack] = Spot::UNREACHABLE;
        self.stacks.downward(stack).for_each(|other| self.under[other] = Spot::UNREACHABLE);
    }

    /// Follows another container's move, which uncovers one spot and may cover another.
    #[inline(always)]
    fn pass(&mut self, event: Event) {
        let other = event.container;
        self.uncover(event.source, self.under[other]);
        play(&mut self.stacks, event);
        if let Some(target) = event.landing() {
            self.under[other] = std::mem::replace(&mut self.on_top[target], Spot::UNREACHABLE);
            let limits = &self.ground.limits[target];
            let highest = match self.is_plain {
                true => limits.height,
                false => rules::highest_tier(&self.stacks.cargo[other], limits),
            };
            // With our container in this stack too, the other would land too high.
            if self.stacks.height(target) >= highest {
                self.close(target);
            }
        }
        if !self.is_plain {
            self.pass_under_rules(event);
        }
    }

    fn pass_under_rules(&mut self, event: Event) {
        self.close_overlapping(event.source);
        if let Some(target) = event.landing() {
            self.close_overlapping(target);
            let other = &self.stacks.cargo[event.container];
            if rules::check_support(other, &self.cargo, &self.ground.settings).is_err() {
                self.under[event.container] = Spot::UNREACHABLE;
            }
        }
        self.pinned_at.take_if(|slot| !self.stacks.is_covered(slot.stack, slot.tier));
        self.work += 25;
    }

    /// Our container would be in the way on any ground that a move at `stack` shares, unless it has
    /// been underneath from the start.
    #[inline(always)]
    fn close_overlapping(&mut self, stack: Stack) {
        let pinned_in = self.pinned_at.map(|slot| slot.stack);
        for beside in self.ground.overlapping(stack).filter(|&beside| pinned_in != Some(beside)) {
            self.close(beside);
        }
    }

    /// Tries to retrieve the container in this gap, from each uncovered spot.
    fn try_retrieval(&mut self, gap: Gap, best: &mut Spot) {
        let Gap { index, from, to, costs } = gap;
        for bay in 0..self.to_finish.len() {
            if self.cheapest[bay] + self.to_finish[bay] >= self.trip.budget.min(best.cost) {
                continue;
            }
            for stack in self.ground.stacks_of(bay) {
                let spot = self.on_top[stack];
                if spot.cost >= best.cost || self.pinned_at.is_some() {
                    continue;
                }
                let (source, truck) =
                    (costs.position(Stop::Stack(stack)), costs.position(Stop::Truck(stack)));
                let legs = costs.travel(from, source)
                    + costs.travel(source, truck)
                    + costs.travel(truck, to);
                let cost = spot.cost + costs.handling + legs - costs.travel(from, to);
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
    fn try_hops(&mut self, gap: Gap, next: Event, random: &mut Random) {
        let (costs, bays) = (gap.costs, self.to_finish.len());
        if bays <= FEW_BAYS && !self.is_plain || self.on_top.len() <= FEW_STACKS {
            return (0..bays).for_each(|bay| self.carry_anywhere(gap, bay, random));
        }
        if !self.is_plain {
            self.escape_shared_ground(gap, next.source, random);
            if let Some(target) = next.landing() {
                self.escape_shared_ground(gap, target, random);
            }
        }
        let (last_bay, next_bay) = (usize::from(gap.from.bay), usize::from(gap.to.bay));
        let affordable = self.trip.budget - costs.handling - self.least_to_finish;
        if self.cheapest[next_bay] < affordable {
            // If it lies on the container that moves next, it must go, even to a distant bay.
            let round_trip = 2 * costs.gantry_start + costs.leaving[next_bay];
            match self.on_top[next.source].cost + round_trip < affordable {
                true => self.carry_anywhere(gap, next_bay, random),
                false => self.carry(gap, next_bay, next_bay, random),
            }
        }
        if last_bay != next_bay && self.cheapest[last_bay] < affordable {
            self.carry(gap, last_bay, next_bay, random);
            self.carry(gap, last_bay, last_bay, random);
        }
    }

    /// Tries to leave the spots that the next move, at `stack`, is about to close.
    #[inline(always)]
    fn escape_shared_ground(&mut self, gap: Gap, stack: Stack, random: &mut Random) {
        let least_hop = gap.costs.handling + gap.costs.gantry_start;
        let affordable = self.trip.budget - least_hop - self.least_to_finish;
        for beside in self.ground.overlapping(stack) {
            if self.on_top[beside].cost < affordable {
                self.carry_anywhere(gap, self.ground.bay_of(beside), random);
            }
        }
    }

    /// By night the crane has no reason to pass, so it is sent to the container's first bay.
    fn try_hops_by_night(&mut self, gap: Gap, is_last: bool, random: &mut Random) {
        let home = usize::from(gap.costs.position(self.hops[0].target).bay);
        if is_last {
            return self.carry_anywhere(gap, home, random);
        }
        self.carry(gap, home, random.below(self.to_finish.len()), random);
        self.carry(gap, home, gap.to.bay.into(), random);
        self.carry(gap, home, home, random);
    }

    fn carry_anywhere(&mut self, gap: Gap, source_bay: usize, random: &mut Random) {
        if self.cheapest[source_bay] + gap.costs.leaving[source_bay] < self.trip.budget {
            self.work += 4 * self.to_finish.len();
            for bay in (0..self.to_finish.len()).filter(|&bay| bay != source_bay) {
                self.carry(gap, source_bay, bay, random);
            }
        }
        self.carry(gap, source_bay, source_bay, random);
    }

    /// Tries a hop from each uncovered spot of one bay to each stack of another, or of the same.
    #[inline(always)]
    fn carry(&mut self, gap: Gap, source_bay: usize, target_bay: usize, random: &mut Random) {
        let Gap { from, to, costs, .. } = gap;
        let source = costs.position(Stop::Stack(self.ground.stack_at(source_bay, 0)));
        let target = costs.position(Stop::Stack(self.ground.stack_at(target_bay, 0)));
        let gantry =
            costs.gantry(from, source) + costs.gantry(source, target) + costs.gantry(target, to);
        let penalty = if source_bay == target_bay { 0 } else { costs.leaving[source_bay] };
        // This much of the detour is the same for every pair of rows.
        let fixed = costs.handling + penalty + gantry - costs.gantry(from, to);
        let cutoff = self.trip.budget - self.to_finish[target_bay];
        if self.cheapest[source_bay] + fixed < cutoff && self.pinned_at.is_none() {
            let noise = random.below(self.trip.noise as usize + 1) as Ticks;
            self.carry_across(&gap, source_bay, target_bay, fixed + noise, cutoff);
        }
    }

    /// Adds the trolley's part of the detour. Its time is the distance between two rows, so one
    /// sweep up the rows and one down find the best source for every target.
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
        let sources = self.on_top.as_slice()[source_bay * rows..][..rows].iter();

        let (mut least, mut best) = (IMPOSSIBLE, PackedSpot::MAX);
        for ((spot, &across), carried) in sources.zip(&costs.rows).zip(&mut self.carried) {
            least = least.min(spot.cost);
            best = best.min(spot.pack_with(trolley(from, across) - across));
            *carried = Spot::unpack(best).pack_with(2 * across);
        }
        self.cheapest[source_bay] = least;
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
            let cost = spot.cost - across + fixed + trolley(to, across);
            if cost < cutoff.min(self.on_top[stack].cost) && self.can_land(stack) {
                self.uncover(stack, Spot { cost, hop: self.hops.len() as u32 });
                self.hops.push(Hop {
                    previous: spot.hop,
                    gap: index as u32,
                    target: Stop::Stack(stack),
                });
                self.work += 10;
            }
        }
    }

    #[inline(always)]
    fn can_land(&self, stack: Stack) -> bool {
        match self.is_plain {
            true => self.stacks.height(stack) < self.ground.limits[stack].height,
            false => self.stacks.can_land(&self.cargo, stack),
        }
    }
}

/// The gaps in which a container of this turn may leave: after the last retrieval of an earlier
/// turn, and before the first of a later one.
fn exits(events: &[Event], turn: Turn, turns: &ByContainer<Turn>) -> Range<usize> {
    if turn == STAYS {
        return 0..0;
    }
    // A relocation belongs to the retrieval that follows it. The night is before every turn.
    let is_before = |index: usize, turn: Turn| {
        let next = events[index..].iter().find(|event| event.landing().is_none());
        next.is_some_and(|event| event.is_dawn() || turns[event.container] < turn)
    };
    let first_not_before = |turn: Turn| {
        let (mut low, mut high) = (0, events.len());
        while low < high {
            let middle = low.midpoint(high);
            match is_before(middle, turn) {
                true => low = middle + 1,
                false => high = middle,
            }
        }
        low
    };
    let (first, later) = (first_not_before(turn), first_not_before(turn + 1));
    let relocations = events[later..].iter().take_while(|event| event.landing().is_some()).count();
    first..later + relocations + 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::crane::{BetweenBays, Crane};
    use crate::yard::fixtures::block;

    /// Container 1 lies on 0. Stack 1 is nearer than stack 2, but its container leaves before 1.
    fn route_the_blocker(budget: Ticks) -> Option<Vec<Event>> {
        let block = block(&[&[&[0, 2], &[1], &[]]], 2);
        let table = CostTable::new(block.ground(), &Crane::default(), BetweenBays::Needed);
        let costs = Costs { day: &table, night: None };
        let retrieval =
            |container, stack| Event::new(Container::new(container), Stack::new(stack), None);
        let mut events = vec![retrieval(0, 0), retrieval(2, 1)];
        let draft = Draft::whole(block.stacks.clone(), events.clone());
        let trip = Trip { container: Container::new(1), budget, noise: 0, may_be_unserved: false };
        let cost = Router::new(&block, true).route(
            &draft,
            &mut events,
            trip,
            costs,
            &mut Random::new(0),
        )?;
        assert_eq!(
            i64::from(cost),
            draft.cost_of(&events, costs) - draft.cost_of(&draft.events, costs)
        );
        Some(events)
    }

    #[test]
    fn a_blocker_goes_where_it_need_not_move_again() {
        let events = route_the_blocker(UNSERVED).unwrap();
        let targets: Vec<_> =
            events.iter().map(|event| event.landing().map(Stack::index)).collect();
        assert_eq!(targets, [Some(2), None, None, None]);
    }

    #[test]
    fn no_route_is_returned_over_the_budget() {
        assert_eq!(route_the_blocker(1), None);
    }
}

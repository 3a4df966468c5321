//! The cheapest route for one container through the moves of the others.
//!
//! The container waits in a *spot*: on top of some stack's other containers, for as long as those
//! stay and the stack has room. In a *gap* between two moves it may *hop* from one uncovered spot to
//! another, at the cost of the crane's detour. The router scans the plan once, and keeps the
//! cheapest way to be in each spot. It tries hops where the crane passes anyway, and wherever the
//! container is forced out.
//!
//! A container raises those above it, which saves hoisting. So a spot gets cheaper while it is
//! covered. `docs/yard-search.md` has a worked example.

mod exits;
mod forced;
mod hops;
mod spots;

use std::ops::Range;

use super::draft::{Costs, Draft};
use crate::engine::random::Random;
use crate::yard::model::block::Block;
use crate::yard::model::costs::{CostTable, IMPOSSIBLE, Ticks, UNSERVED};
use crate::yard::model::event::Event;
use crate::yard::model::ground::Ground;
use crate::yard::model::stacks::Stacks;
use crate::yard::model::timing::{Position, Stop, Timing};
use crate::yard::model::types::{ByContainer, Container, STAYS, Stack, Turn};
use crate::yard::tuning::rerouting::TIERS_TO_REGAIN;
use exits::exits;
use spots::{PackedSpot, Spot, Spots};

/// The container to route.
#[derive(Clone, Copy)]
pub struct Trip {
    pub container: Container,
    /// A route must cost less than this.
    pub budget: Ticks,
    /// Each relocation costs up to this much more, at random, so that the search tries new routes.
    pub noise: Ticks,
    /// It may not land on this stack.
    pub barred: Option<Stack>,
    /// Whether to try every hop in every gap, and not only those that are likely to pay.
    pub tries_every_hop: bool,
    /// Whether it may stay in the block, for the penalty `UNSERVED`, though it is due.
    pub may_be_unserved: bool,
}

impl Trip {
    const NONE: Self = Self {
        container: Container::NONE,
        budget: 0,
        noise: 0,
        barred: None,
        tries_every_hop: false,
        may_be_unserved: false,
    };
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

impl<'a> Gap<'a> {
    /// `events` stand in for the draft's own.
    #[inline(always)]
    fn before(index: usize, draft: &Draft, events: &[Event], costs: &'a CostTable) -> Self {
        let from = index.checked_sub(1).map_or(draft.before, |last| events[last].target);
        let to = events.get(index).map_or(draft.after, |next| next.start());
        Self { index, from: costs.position(from), to: costs.position(to), costs }
    }
}

pub struct Router<'a> {
    /// The work done since the caller last took it.
    pub work: usize,
    spots: Spots<'a>,
    ground: &'a Ground,
    turns: &'a ByContainer<Turn>,
    is_plain: bool,
    restricted: bool,
    trip: Trip,
    /// A route that has come to cost this much is given up.
    cutoff: Ticks,
    /// The bays that the container can afford to go to.
    bays: Range<usize>,
    /// For each bay, a lower bound on the rest of a route from there.
    to_finish: Vec<Ticks>,
    least_to_finish: Ticks,
    hops: Vec<Hop>,
    /// For each row, the cheapest way to carry the container there from that row or a lower one.
    carried: Vec<PackedSpot>,
}

impl<'a> Router<'a> {
    pub fn new(block: &'a Block, is_plain: bool, restricted: bool) -> Self {
        let ground = block.ground();
        Self {
            work: 0,
            spots: Spots::new(block, is_plain),
            ground,
            turns: &block.turns,
            is_plain,
            restricted,
            trip: Trip::NONE,
            cutoff: 0,
            bays: 0..0,
            to_finish: vec![0; ground.bays.len()],
            least_to_finish: 0,
            hops: Vec::new(),
            carried: vec![0; ground.rows.len()],
        }
    }

    /// The stacks that `route` starts from. It leaves them in no particular state.
    pub fn stacks(&mut self) -> &mut Stacks {
        &mut self.spots.stacks
    }

    /// Inserts the container's moves among `events`, and returns their cost, or `None` if no route
    /// is within the budget. `self.stacks()` must be the draft's start, less any container other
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
        self.begin(trip, costs);
        self.bound_the_finish(exits.clone().map(|at| Gap::before(at, draft, events, costs.day)));
        let may_stay = turn == STAYS || (trip.may_be_unserved && trip.budget > UNSERVED);
        let last = if may_stay { events.len() } else { exits.end - 1 };
        let mut best = self.scan(draft, &events[..last], &exits, costs, random);
        if exits.contains(&last) {
            self.try_retrieval(Gap::before(last, draft, events, costs.day), events, &mut best);
        }
        if may_stay {
            let staying = self.spots.cheapest_in(self.watched_stacks().map(Stack::new));
            let staying = staying.plus(if turn == STAYS { 0 } else { UNSERVED });
            if staying.cost < best.cost {
                best = staying;
            }
        }
        if best.cost >= trip.budget {
            return None;
        }
        self.insert_hops(best, events);
        Some(best.cost)
    }

    /// Follows the events, trying hops in the gap before each. Returns the cheapest retrieval.
    fn scan(
        &mut self,
        draft: &Draft,
        events: &[Event],
        exits: &Range<usize>,
        costs: Costs,
        random: &mut Random,
    ) -> Spot {
        let (mut table, mut is_night) = (costs.at_start(), costs.night.is_some());
        let (watched, mut best) = (self.watched_stacks(), Spot::UNREACHABLE);
        let is_watched = |stack: Stack| stack.index().wrapping_sub(watched.start) < watched.len();
        let (mut was_near, mut followed) = (true, 0);
        for (index, &event) in events.iter().enumerate() {
            let landing = event.landing().filter(|&target| is_watched(target));
            let is_near = is_watched(event.source) | landing.is_some();
            let matters = was_near | is_near | is_night | exits.contains(&index);
            was_near = is_near;
            if !matters {
                continue;
            }
            let gap = Gap::before(index, draft, events, table);
            followed += 1;
            if exits.contains(&index) {
                self.try_retrieval(gap, events, &mut best);
            }
            if is_night {
                self.try_hops_by_night(gap, event.is_dawn(), random);
            }
            if event.is_dawn() {
                (table, is_night) = (costs.day, false);
                continue;
            }
            match self.restricted {
                true => self.try_forced_hops(gap, event, random),
                false => self.try_hops(gap, event, random),
            }
            if is_watched(event.source) {
                self.spots.follow_lift(event, table.one_tier());
            }
            if let Some(target) = landing {
                self.spots.follow_landing(event.container, target, table.one_tier());
            }
            self.spots.unpin_if_free();
        }
        self.work += 2 * events.len() + followed * if self.is_plain { 14 } else { 39 };
        best
    }

    fn begin(&mut self, trip: Trip, costs: Costs) {
        let stack = self.spots.stacks.stack_of(trip.container);
        let home = self.ground.bay_of(stack);
        self.trip = trip;
        self.cutoff = trip.budget + TIERS_TO_REGAIN * costs.day.one_tier();
        let leaving = costs.day.leaving[home].min(costs.at_start().leaving[home]);
        self.bays = if leaving < self.cutoff { 0..self.ground.bays.len() } else { home..home + 1 };
        self.spots.begin(trip.container, costs.at_start());
        self.hops.clear();
        self.hops.push(Hop { previous: u32::MAX, gap: 0, target: Stop::Stack(stack) });
        self.work += 100 + (self.ground.stack_count() + self.turns.len()) / 2;
    }

    /// The stacks of `bays`, and those that share their ground. Moves elsewhere cannot matter.
    fn watched_stacks(&self) -> Range<usize> {
        let (first, last, rows) = (self.bays.start, self.bays.end - 1, self.ground.rows.len());
        let beside = |bay: usize| self.ground.bays[bay].overlaps.iter().copied();
        beside(first).fold(first, usize::min) * rows
            ..(beside(last).fold(last, usize::max) + 1) * rows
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

    /// Fills `to_finish`. A retrieval takes at least its handling, the hoisting at the truck, and
    /// the gantry's part of its detour.
    fn bound_the_finish<'c>(&mut self, exits: impl Iterator<Item = Gap<'c>>) {
        let (mut relocation, mut last_bays) = (0, None);
        self.to_finish.fill(IMPOSSIBLE);
        for Gap { from, to, costs, .. } in exits {
            relocation = costs.handling;
            self.work += 4 * self.bays.len();
            // Neighbouring gaps are often in the same bays, and then give the same bounds.
            let bays = Some([from, to].map(|end| (!end.is_nowhere).then_some(end.bay)));
            if std::mem::replace(&mut last_bays, bays) == bays {
                continue;
            }
            let fixed = costs.handling + costs.hoisting(None) - costs.gantry(from, to);
            for bay in self.bays.clone() {
                let first = self.ground.stack_at(bay, 0);
                let (stack, truck) =
                    (costs.position(Stop::Stack(first)), costs.position(Stop::Truck(first)));
                let legs = costs.gantry(from, stack)
                    + costs.gantry(stack, truck)
                    + costs.gantry(truck, to);
                self.to_finish[bay] = self.to_finish[bay].min(fixed + legs);
            }
        }
        let least = self.to_finish.iter().copied().min().filter(|&least| least < IMPOSSIBLE);
        self.least_to_finish = least.unwrap_or(0);
        let by_another_bay = self.least_to_finish + relocation;
        self.to_finish.iter_mut().for_each(|bound| *bound = by_another_bay.min(*bound));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, hoisting_crane, long_on_two_short, random_block};
    use crate::yard::model::crane::{BetweenBays, Crane};
    use crate::yard::planning::draft::{hoisting_cost, is_legal};
    use crate::yard::planning::tests::{options, plan};

    /// Takes the container out of the plan and routes it again. Its cost must be the true one.
    fn rerouted(block: &Block, draft: &Draft, table: &CostTable, trip: Trip) -> Option<Vec<Event>> {
        let (costs, mut without) = (Costs { day: table, night: None }, draft.start.clone());
        let mut events = draft.events.clone();
        events.retain(|event| event.container != trip.container);
        without.take_out(trip.container);
        let before =
            draft.level_cost_of(&events, costs) + hoisting_cost(&mut without, &events, costs);
        let mut router = Router::new(block, block.is_plain(), false);
        let cost = router.route(draft, &mut events, trip, costs, &mut Random::new(0))?;
        let after = Draft { events, ..draft.clone() };
        assert_eq!(i64::from(cost), after.cost(costs) - before);
        assert!(is_legal(&Crane::default(), &mut after.start.clone(), &after.events));
        Some(after.events)
    }

    fn trip(container: usize, budget: Ticks) -> Trip {
        Trip { container: Container::new(container), budget, ..Trip::NONE }
    }

    /// Container 1 lies on 0. Stack 1 is nearer than stack 2, but its container leaves before 1.
    fn targets_of_the_blocker(trip: Trip) -> Option<Vec<Option<usize>>> {
        let block = block(&[&[&[0, 2], &[1], &[], &[]]], 2);
        let table = CostTable::new(block.ground(), &Crane::default(), BetweenBays::Needed);
        let retrieval =
            |container, stack| Event::new(Container::new(container), Stack::new(stack), None);
        let draft = Draft::whole(block.stacks.clone(), vec![retrieval(0, 0), retrieval(2, 1)]);
        let events = rerouted(&block, &draft, &table, trip)?;
        Some(events.iter().map(|event| event.landing().map(Stack::index)).collect())
    }

    #[test]
    fn a_blocker_goes_where_it_need_not_move_again_unless_that_is_barred() {
        let free = trip(1, UNSERVED);
        assert_eq!(targets_of_the_blocker(free), Some(vec![Some(2), None, None, None]));
        let barred = Trip { barred: Some(Stack::new(2)), ..free };
        assert_eq!(targets_of_the_blocker(barred), Some(vec![Some(3), None, None, None]));
    }

    #[test]
    fn no_route_is_returned_over_the_budget() {
        assert_eq!(targets_of_the_blocker(trip(1, 1)), None);
    }

    #[test]
    fn a_routes_cost_counts_the_hoisting_that_it_saves_the_others() {
        for block in (0..3).map(random_block).chain([long_on_two_short()]) {
            let moves = plan(&block, options(1e-9, 1)).moves;
            let draft = Draft::from_moves(block.stacks.clone(), &moves).unwrap();
            for between_bays in [BetweenBays::Never, BetweenBays::Freely] {
                let table = CostTable::new(block.ground(), &hoisting_crane(), between_bays);
                for container in 0..block.turns.len() {
                    assert!(rerouted(&block, &draft, &table, trip(container, UNSERVED)).is_some());
                }
            }
        }
    }
}

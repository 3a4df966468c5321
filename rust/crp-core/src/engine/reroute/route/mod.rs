//! A random shortest route for one container through the moves of the others.
//!
//! The container waits in a *spot*: on top of some stack's other containers, for as long as those
//! stay and the stack has room. While it lies uncovered, one relocation takes it to any open stack.
//! So the spots on top have only two costs at a time, and the set of the cheaper ones says it all.

mod forced;

use std::hint::select_unpredictable as select;

use super::event::Event;
use super::resting::{Place, Resting, SIDINGS};
use crate::engine::layout::StackSet;
use crate::engine::random::Random;

const UNREACHABLE: u16 = u16::MAX - 1;

/// The container to reroute, and the bay just after it was first uncovered.
#[derive(Clone, Copy)]
pub struct Trip<'a> {
    pub container: u16,
    pub stack: u16,
    /// The next event, and each stack's free slots before it.
    pub time: usize,
    pub room: &'a [u16],
    /// A route with more relocations is not wanted.
    pub longest: u16,
}

pub struct Outcome {
    pub events_read: usize,
    /// The relocations on the new route, or `None` if no route was found.
    pub relocations: Option<u16>,
}

/// The spots on top just before an event of another container.
#[derive(Clone, Copy)]
struct Moment<Set> {
    cheapest: Set,
    event: Event,
    cost: u16,
    room_left: u16,
}

#[derive(Clone, Copy)]
struct Stack<Set> {
    /// The set of just this stack. Combining whole sets is faster than changing single bits.
    alone: Set,
    room: u16,
    /// Its most room since it was last full. No spot below that is left.
    most_room: u16,
}

#[derive(Clone)]
pub struct Router<Set> {
    stacks: Vec<Stack<Set>>,
    /// For each container, the cost of the spot that it covered when it landed.
    covered: Vec<u16>,
    moments: Vec<Moment<Set>>,
    chances: Vec<u32>,
    restricted: bool,
    /// Under restricted rules, the cost of the spot on top of each stack.
    tops: Vec<u16>,
}

impl<Set: StackSet> Router<Set> {
    pub fn new(stacks: usize, containers: usize, restricted: bool) -> Self {
        // No set holds a siding, so no route leads there.
        let sets = (0..stacks).map(Set::only).chain([Set::EMPTY; SIDINGS]);
        Self {
            stacks: sets.map(|alone| Stack { alone, room: 0, most_room: 0 }).collect(),
            covered: vec![0; containers],
            moments: Vec::new(),
            chances: Vec::new(),
            restricted,
            tops: vec![UNREACHABLE; stacks + SIDINGS],
        }
    }

    pub fn is_restricted(&self) -> bool {
        self.restricted
    }

    pub fn stack_count(&self) -> usize {
        self.stacks.len() - SIDINGS
    }

    pub fn work(&self, outcome: &Outcome) -> usize {
        50 + 2 * self.stack_count() + (12 + self.stack_count() / 32) * outcome.events_read
    }

    /// Without `resting`, the container's route ends with its retrieval.
    #[inline(always)]
    pub fn reroute(
        &mut self,
        events: &mut Vec<Event>,
        trip: Trip,
        resting: Option<&mut Resting>,
        random: &mut Random,
    ) -> Outcome {
        let ahead = &events[trip.time..];
        if self.moments.len() <= ahead.len() {
            let event = Event::new(0, 0, None);
            self.moments.resize(
                ahead.len() + 1,
                Moment { cheapest: Set::EMPTY, event, cost: 0, room_left: 0 },
            );
            self.chances.resize(ahead.len() + 1, 0);
        }
        let (read, others) = match self.restricted {
            true => self.look_ahead_forced(ahead, trip),
            false => self.look_ahead(ahead, trip),
        };
        let (cost, berth) = match resting {
            Some(resting) => self.settle(resting, trip.container, others, random),
            None => (self.moments[others].cost, None),
        };
        let own_events = usize::from(cost) + usize::from(berth.is_none());
        let (old_end, end) = (trip.time + read, trip.time + others + own_events);
        let is_wanted = cost <= trip.longest.min(UNREACHABLE - 1);
        if is_wanted {
            if end != old_end {
                let length = events.len();
                events.resize(length + end.saturating_sub(old_end), Event::new(0, 0, None));
                events.copy_within(old_end..length, end);
                events.truncate(length + end - old_end);
            }
            self.trace_back(&mut events[trip.time..end], others, trip, cost, berth, random);
        }
        Outcome { events_read: read, relocations: is_wanted.then_some(cost) }
    }

    /// Moves the container to a random one of its cheapest final places, and returns the cost.
    #[inline(always)]
    fn settle(
        &self,
        resting: &mut Resting,
        container: u16,
        others: usize,
        random: &mut Random,
    ) -> (u16, Option<Place>) {
        let (home, last) = (resting.take_out(container), &self.moments[others]);
        let (mut best, mut least, mut ties) = (home, UNREACHABLE, 0);
        let stacks = &self.stacks[..self.stack_count()];
        for (stack, state) in stacks.iter().enumerate().filter(|(_, state)| state.most_room > 0) {
            let deepest = usize::from(state.most_room - state.room);
            let depths = resting.depths(container, home, stack).into_iter().flatten();
            for depth in depths.take_while(|&depth| depth <= deepest) {
                let containers = &resting.stacks[stack];
                let cost = match containers.get(containers.len() - depth) {
                    Some(&above) => self.covered[usize::from(above)],
                    None => last.cost + u16::from(!last.cheapest.has(stack)),
                };
                ties = if cost < least { 1 } else { ties + usize::from(cost == least) };
                if cost <= least && cost < UNREACHABLE && random.below(ties) == 0 {
                    (best, least) = (Place { stack, depth }, cost);
                }
            }
        }
        resting.put_in(container, best);
        (least, Some(best))
    }

    /// Records each moment until the container leaves or the plan ends. Returns how many events it
    /// read, and how many of those belong to other containers.
    #[inline(always)]
    fn look_ahead(&mut self, events: &[Event], trip: Trip) -> (usize, usize) {
        let (stacks, covered) = (&mut self.stacks[..], &mut self.covered[..]);
        let (moments, start) = (&mut self.moments[..=events.len()], usize::from(trip.stack));
        let mut open = stacks[start].alone;
        for (stack, &room) in stacks.iter_mut().zip(trip.room) {
            (stack.room, stack.most_room) = (room, room);
            open = open | select(room > 0, stack.alone, Set::EMPTY);
        }
        stacks[start].room += 1;
        stacks[start].most_room += 1;
        let (mut cheapest, mut cost, mut others) = (stacks[start].alone, 0, 0);
        for (index, &event) in events.iter().enumerate() {
            let moment = &mut moments[others];
            (moment.cheapest, moment.cost, moment.event) = (cheapest, cost, event);
            if event.container == trip.container {
                if event.lands == 0 {
                    return (index + 1, others);
                }
                continue;
            }
            others += 1;
            let covered = &mut covered[usize::from(event.container)];

            let source = &mut stacks[usize::from(event.source)];
            let (from, room) = (source.alone, source.room + 1);
            let uncovered = select(room <= source.most_room, *covered, UNREACHABLE);
            (source.room, source.most_room) = (room, source.most_room.max(room));

            let target = &mut stacks[usize::from(event.target)];
            let (onto, room) = (target.alone, target.room - event.lands);
            *covered = (cost + u16::from((cheapest & onto).is_empty())).min(UNREACHABLE);
            (target.room, target.most_room) = (room, select(room == 0, 0, target.most_room));
            moment.room_left = room;

            let untouched = open - (from | onto);
            open = untouched | from | select(room == 0, Set::EMPTY, onto);
            cheapest = cheapest & untouched;
            let ran_out = cheapest.is_empty();
            cheapest = select(ran_out, untouched, cheapest);
            cost = select(untouched.is_empty(), UNREACHABLE, cost + u16::from(ran_out));
            cheapest = select(uncovered < cost, Set::EMPTY, cheapest)
                | select(uncovered <= cost, from, Set::EMPTY);
            cost = cost.min(uncovered);
        }
        (moments[others].cheapest, moments[others].cost) = (cheapest, cost);
        (events.len(), others)
    }

    /// Fills `events` from the end with the others' events and a route among them.
    #[inline(always)]
    fn trace_back(
        &mut self,
        events: &mut [Event],
        others: usize,
        trip: Trip,
        cost: u16,
        mut berth: Option<Place>,
        random: &mut Random,
    ) {
        let (mut time, mut end, mut target) = (others, events.len(), None);
        for cost in (0..=cost).rev() {
            let (mut source, mut arrival) = (trip.stack, 0);
            if cost > 0 {
                let spot = berth.unwrap_or_else(|| {
                    let mut cheapest = self.moments[time].cheapest;
                    let choice = random.below(cheapest.size());
                    Place {
                        stack: cheapest.nth(choice).expect("the choice is in the set"),
                        depth: 0,
                    }
                });
                source = spot.stack as u16;
                arrival = self.arrival(spot, time, cost - 1, random);
            }
            if berth.take().is_none() {
                end -= 1;
                events[end] = Event::new(trip.container, source, target);
            }
            end -= time - arrival;
            for (event, moment) in events[end..].iter_mut().zip(&self.moments[arrival..time]) {
                *event = moment.event;
            }
            (time, target) = (arrival, Some(source));
        }
    }

    /// A random time to have reached `spot` as it is at `time`, from one of `cost`.
    #[inline(always)]
    fn arrival(&mut self, spot: Place, time: usize, cost: u16, random: &mut Random) -> usize {
        let (moments, chances) = (&self.moments[..=time], &mut self.chances[..]);
        let (stack, mut depth, mut earlier) = (spot.stack as u16, spot.depth as i32, time);
        chances[0] = time as u32;
        let mut count = usize::from(depth == 0 && moments[time].cost == cost);
        while earlier > 0 {
            earlier -= 1;
            let Moment { event, room_left, .. } = moments[earlier];
            let landed = select(event.target == stack, event.lands, 0);
            depth += i32::from(event.source == stack) - i32::from(landed);
            if (depth < 0) | (landed > room_left) {
                break;
            }
            chances[count] = earlier as u32;
            count += usize::from((depth == 0) & (moments[earlier].cost == cost));
        }
        chances[random.below(count)] as usize
    }
}

//! A random shortest route for one container through the moves of the others.
//!
//! The container waits in a *spot*: on top of some stack's other containers, for as long as those
//! stay and the stack has room. While it lies uncovered, one relocation takes it to any open stack.
//! So the spots on top have only two costs at a time, and the set of the cheaper ones says it all.

use std::hint::select_unpredictable as select;

use super::Event;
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
    /// Whole sets combine faster than single bits change.
    alone: Set,
    room: u16,
    /// Its most room since it was last full. No spot below that is left.
    most_room: u16,
}

pub struct Router<Set> {
    stacks: Vec<Stack<Set>>,
    /// For each container, the cost of the spot that it covered when it landed.
    covered: Box<[u16; 1 << 16]>,
    moments: Vec<Moment<Set>>,
    chances: Vec<u32>,
}

impl<Set: StackSet> Router<Set> {
    pub fn new(stacks: usize) -> Self {
        let stack = |index| Stack { alone: Set::only(index), room: 0, most_room: 0 };
        Self {
            stacks: (0..stacks).map(stack).collect(),
            covered: vec![0; 1 << 16].try_into().expect("the lengths agree"),
            moments: Vec::new(),
            chances: Vec::new(),
        }
    }

    /// Returns the number of events read.
    #[inline(always)]
    pub fn reroute(&mut self, events: &mut Vec<Event>, trip: Trip, random: &mut Random) -> usize {
        let ahead = &events[trip.time..];
        if self.moments.len() < ahead.len() {
            let blank = Moment { cheapest: Set::EMPTY, event: ahead[0], cost: 0, room_left: 0 };
            self.moments.resize(ahead.len(), blank);
            self.chances.resize(ahead.len(), 0);
        }
        let (read, others) = self.look_ahead(ahead, trip);
        let cost = self.moments[others].cost;
        let (old_end, end) = (trip.time + read, trip.time + others + usize::from(cost) + 1);
        if cost < UNREACHABLE {
            events.drain(end..old_end);
            self.trace_back(&mut events[trip.time..end], others, trip, random);
        }
        read
    }

    /// Records each moment until the container leaves. Returns the events read, and the others'.
    #[inline(always)]
    fn look_ahead(&mut self, events: &[Event], trip: Trip) -> (usize, usize) {
        let (stacks, covered) = (&mut self.stacks[..], &mut *self.covered);
        let (moments, start) = (&mut self.moments[..events.len()], usize::from(trip.stack));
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
        unreachable!("every container leaves")
    }

    /// Fills `events` from the end with the others' events and a route among them.
    #[inline(always)]
    fn trace_back(&mut self, events: &mut [Event], others: usize, trip: Trip, random: &mut Random) {
        let (mut time, mut end, mut target) = (others, events.len(), None);
        for cost in (0..=self.moments[others].cost).rev() {
            let (mut source, mut arrival) = (trip.stack, 0);
            if cost > 0 {
                let mut cheapest = self.moments[time].cheapest;
                let choice = random.below(cheapest.size());
                source = cheapest.nth(choice).expect("the choice is in the set") as u16;
                arrival = self.arrival(source, time, cost - 1, random);
            }
            events[end - 1] = Event::new(trip.container, source, target);
            end -= 1 + time - arrival;
            for (event, moment) in events[end..].iter_mut().zip(&self.moments[arrival..time]) {
                *event = moment.event;
            }
            (time, target) = (arrival, Some(source));
        }
    }

    /// A random time to have reached the spot on top of `stack` at `time`, from one of `cost`.
    #[inline(always)]
    fn arrival(&mut self, stack: u16, time: usize, cost: u16, random: &mut Random) -> usize {
        let (moments, chances) = (&self.moments[..time], &mut self.chances[..]);
        let (mut count, mut depth, mut earlier) = (0, 0, time);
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

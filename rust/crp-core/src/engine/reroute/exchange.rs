//! Reroutes a few containers together, so that one can take a spot that others stood in the way of.
//!
//! The first is relocated more often than it must be. The others use one stack at about the time
//! of such a move, and wait on sidings until the first has its route. Then they come back one by
//! one. The result is kept unless it is longer.

use super::draft::{Draft, Start};
use super::event::Event;
use super::resting::{Place, SIDINGS};
use super::route::{Router, Trip};
use crate::engine::layout::StackSet;
use crate::engine::random::Random;

/// The most events that are drawn in search of a first container.
const MOST_DRAWS: usize = 50;
/// The other containers must have an event within this distance of the one drawn.
const REACH: usize = 50;

#[derive(Clone)]
pub struct Exchange {
    trial: Draft,
    /// The containers in the order in which they get their routes.
    group: Vec<u16>,
    asides: Vec<Aside>,
    /// For each container, whether `set_aside` must look at its events.
    is_watched: Vec<bool>,
    room: Vec<u16>,
}

/// A container on its way to a siding.
#[derive(Clone)]
struct Aside {
    container: u16,
    siding: u16,
    /// It goes to the siding after this container's first event. If that is itself, the move
    /// replaces that event.
    after: u16,
    has_gone: bool,
}

impl Exchange {
    pub fn new(draft: &Draft, first_room: &[u16]) -> Self {
        let (is_watched, room) = (vec![false; draft.relocations.len()], first_room.to_vec());
        Self { trial: draft.clone(), group: Vec::new(), asides: Vec::new(), is_watched, room }
    }

    /// Tries one exchange, and returns the work done.
    #[inline(always)]
    pub fn attempt<Set: StackSet>(
        &mut self,
        draft: &mut Draft,
        starts: &[Start],
        first_room: &[u16],
        router: &mut Router<Set>,
        random: &mut Random,
    ) -> usize {
        let mut work = 200;
        self.draw_group(draft, starts, router.stack_count(), random);
        if self.group.len() < 2 {
            return work;
        }
        self.set_aside(draft, starts, router.stack_count() as u16);
        work += draft.events.len() + draft.resting.as_ref().map_or(0, |_| 10 * self.room.len());
        let extra = |&container: &u16| {
            draft.relocations[usize::from(container)] - starts[usize::from(container)].certain
        };
        let mut spare = self.group.iter().map(extra).fold(0, u16::saturating_add);
        for turn in 0..self.group.len() {
            let (container, start) = (self.group[turn], starts[usize::from(self.group[turn])]);
            let (time, longest) =
                (self.uncover(container, start, first_room), start.certain.saturating_add(spare));
            let trip = Trip { container, stack: start.stack, time, room: &self.room, longest };
            let outcome = self.trial.reroute(trip, router, random);
            work += 2 * time + router.work(&outcome);
            let Some(relocations) = outcome.relocations else { return work };
            spare = longest - relocations;
        }
        // Under restricted rules, a relocation that only made way for a container bound for a
        // siding belongs to no dig.
        if !router.is_restricted() || self.trial.only_digs() {
            std::mem::swap(draft, &mut self.trial);
        }
        work
    }

    #[inline(always)]
    fn draw_group(&mut self, draft: &Draft, starts: &[Start], stacks: usize, random: &mut Random) {
        let (events, group) = (&draft.events, &mut self.group);
        let is_wasteful = |&time: &usize| {
            let container = usize::from(events[time].container);
            events[time].lands > 0 && draft.relocations[container] > starts[container].certain
        };
        group.clear();
        let Some(time) = (0..MOST_DRAWS).map(|_| random.below(events.len())).find(is_wasteful)
        else {
            return;
        };
        group.push(events[time].container);
        let (stack, size) = (random.below(stacks) as u16, 2 + random.below(SIDINGS));
        let outwards = (1..=REACH).flat_map(|away| [time.wrapping_sub(away), time + away]);
        for event in outwards.filter_map(|time| events.get(time)) {
            let uses_stack =
                (event.lands > 0) & ((event.source == stack) | (event.target == stack));
            if uses_stack && !group.contains(&event.container) {
                group.push(event.container);
                let (last, place) = (group.len() - 1, 1 + random.below(group.len() - 1));
                group.swap(last, place);
                if group.len() == size {
                    return;
                }
            }
        }
    }

    /// Copies the plan, with all of the group but the first moved to sidings and left there.
    #[inline(always)]
    fn set_aside(&mut self, draft: &Draft, starts: &[Start], first_siding: u16) {
        let Self { trial, group, is_watched, asides, .. } = self;
        let leave = |aside: &mut Aside| {
            aside.has_gone = true;
            Event::new(
                aside.container,
                starts[usize::from(aside.container)].stack,
                Some(aside.siding),
            )
        };
        trial.events.clear();
        trial.relocations.clone_from(&draft.relocations);
        trial.resting.clone_from(&draft.resting);
        asides.clear();
        for (siding, &container) in (first_siding..).zip(&group[1..]) {
            // Leaving at once would hurry the one above it, which may be rerouted first.
            let is_top = starts[usize::from(container)].is_top;
            let after = container + u16::from(!is_top && !group.contains(&(container + 1)));
            let mut aside = Aside { container, siding, after, has_gone: false };
            trial.events.extend(is_top.then(|| leave(&mut aside)));
            if let Some(resting) = &mut trial.resting {
                resting.take_out(container);
                resting.put_in(container, Place { stack: siding.into(), depth: 0 });
            }
            is_watched[usize::from(container)..=usize::from(after)].fill(true);
            asides.push(aside);
        }
        let mut copied = 0;
        for (time, event) in draft.events.iter().enumerate() {
            if !is_watched[usize::from(event.container)] {
                continue;
            }
            trial.events.extend_from_slice(&draft.events[copied..time]);
            copied = time + 1;
            match asides.iter().find(|aside| aside.container == event.container) {
                None => trial.events.push(*event),
                Some(aside) if event.lands == 0 => {
                    trial.events.push(Event::new(aside.container, aside.siding, None))
                }
                Some(_) => {}
            }
            let is_due = |aside: &&mut Aside| aside.after == event.container && !aside.has_gone;
            trial.events.extend(asides.iter_mut().find(is_due).map(leave));
        }
        trial.events.extend_from_slice(&draft.events[copied..]);
        is_watched.fill(false);
    }

    /// The time at which the container is first on top. Sets the room to that of the time.
    #[inline(always)]
    fn uncover(&mut self, container: u16, start: Start, first_room: &[u16]) -> usize {
        self.room.copy_from_slice(first_room);
        let (mut time, mut is_top) = (0, start.is_top);
        while !is_top {
            let event = self.trial.events[time];
            event.apply(&mut self.room);
            (time, is_top) = (time + 1, event.container == container + 1);
        }
        time
    }
}

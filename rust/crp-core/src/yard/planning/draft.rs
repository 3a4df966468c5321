//! A plan, or a segment of one, in the form that the search changes.

use crate::yard::model::costs::CostTable;
use crate::yard::model::crane::Crane;
use crate::yard::model::event::Event;
use crate::yard::model::ground::Ground;
use crate::yard::model::stacks::Stacks;
use crate::yard::model::timing::{Clock, Ends, Stop, Timing};
use crate::yard::model::types::{ByContainer, Container, STAYS, Seconds, Turn};
use crate::yard::model::verify::StackMove;

#[derive(Clone)]
pub struct Draft {
    /// The block before the first event.
    pub start: Stacks,
    pub events: Vec<Event>,
    /// Where the crane comes from. It is `Nowhere` at the start of the whole plan.
    pub before: Stop,
    /// Where the crane must go next. It is `Nowhere` at the end of the whole plan.
    pub after: Stop,
}

/// The costs by day, and by night if the plan starts with one. `Event::DAWN` separates the two.
#[derive(Clone, Copy)]
pub struct Costs<'a> {
    pub day: &'a CostTable,
    pub night: Option<&'a CostTable>,
}

impl<'a> Costs<'a> {
    pub fn at_start(self) -> &'a CostTable {
        self.night.unwrap_or(self.day)
    }
}

impl Draft {
    pub fn whole(start: Stacks, events: Vec<Event>) -> Self {
        Self { start, events, before: Stop::Nowhere, after: Stop::Nowhere }
    }

    /// From the moves of a whole plan. `None` if one of them is an arrival, or lifts nothing.
    pub fn from_moves(start: Stacks, moves: &[StackMove]) -> Option<Self> {
        let mut stacks = start.clone();
        let make = |&step: &StackMove| {
            let (source, target) = match step {
                StackMove::Relocate { source, target } => (source, Some(target)),
                StackMove::Retrieve { source } => (source, None),
                StackMove::Store { .. } => return None,
            };
            let event = Event::new(stacks.top(source)?, source, target);
            play(&mut stacks, event);
            Some(event)
        };
        let events = moves.iter().map(make).collect::<Option<_>>()?;
        Some(Self::whole(start, events))
    }

    /// The exact time of a whole plan. If it has a night, this is the time of the day.
    pub fn seconds(&self, clock: &Clock) -> Seconds {
        let (mut stacks, night) = (self.start.clone(), before_dawn(&self.events));
        night.iter().for_each(|&event| _ = play(&mut stacks, event));
        let day = self.events[night.len()..].iter().filter(|event| !event.is_dawn());
        clock.total_time(day.map(|&event| play_with(clock.crane, &mut stacks, event)))
    }

    /// For a gantry.
    pub fn cost(&self, costs: Costs) -> i64 {
        let hoisting = || hoisting_cost(&mut self.start.clone(), &self.events, costs);
        self.level_cost_of(&self.events, costs) + if costs.day.hoists() { hoisting() } else { 0 }
    }

    /// What the draft would cost with these events, apart from the hoisting.
    pub fn level_cost_of(&self, events: &[Event], costs: Costs) -> i64 {
        let (mut at, mut table, mut cost) = (self.before, costs.at_start(), 0);
        for &event in events {
            match event.is_dawn() {
                true => table = costs.day,
                false => cost += i64::from(table.level_cost(at, event)),
            }
            at = event.target;
        }
        cost + i64::from(table.leg(at, self.after))
    }

    /// The containers that are due and are not retrieved.
    pub fn unserved(&self, turns: &ByContainer<Turn>) -> impl Iterator<Item = Container> {
        let mut is_waiting: ByContainer<bool> = turns.iter().map(|&turn| turn != STAYS).collect();
        for event in self.events.iter().filter(|event| event.is_retrieval()) {
            is_waiting[event.container] = false;
        }
        let containers = self.start.containers();
        containers.filter(move |&container| is_waiting[container] && self.start.holds(container))
    }

    /// The plan up to its last retrieval of this turn or an earlier one.
    pub fn until(mut self, turn: Turn, turns: &ByContainer<Turn>) -> Self {
        let serves_due = |event: &Event| event.is_retrieval() && turns[event.container] <= turn;
        self.events.truncate(self.events.iter().rposition(serves_due).map_or(0, |last| last + 1));
        self
    }

    /// Segments that can be changed independently. The events at `cuts` lie between them.
    pub fn split(&self, cuts: &[usize]) -> Vec<Self> {
        let (mut stacks, mut first, mut before) = (self.start.clone(), 0, self.before);
        let mut segments = Vec::new();
        for &cut in cuts {
            let (events, after) = (self.events[first..cut].to_vec(), self.events[cut].start());
            segments.push(Self { start: stacks.clone(), events, before, after });
            self.events[first..=cut].iter().for_each(|&event| _ = play(&mut stacks, event));
            (first, before) = (cut + 1, self.events[cut].target);
        }
        let events = self.events[first..].to_vec();
        segments.push(Self { start: stacks, events, before, after: self.after });
        segments
    }

    /// The reverse of [`Self::split`].
    pub fn join<'a>(&mut self, cuts: &[usize], segments: impl Iterator<Item = &'a Self>) {
        let mut between = cuts.iter().map(|&cut| self.events[cut]);
        let mut events = Vec::with_capacity(self.events.len());
        for segment in segments {
            events.extend(&segment.events);
            events.extend(between.next());
        }
        self.events = events;
    }
}

/// The night's events, if there is a night.
pub fn before_dawn(events: &[Event]) -> &[Event] {
    &events[..events.iter().position(|event| event.is_dawn()).unwrap_or(0)]
}

/// Makes a move without checking it.
#[inline(always)]
pub fn play(stacks: &mut Stacks, event: Event) -> Ends {
    let source = stacks.slot_of(event.container);
    stacks.lift(event.container);
    if let Some(target) = event.landing() {
        stacks.put(event.container, target);
    }
    Ends::new(source, stacks.slot_of(event.container))
}

/// As `play`, with the sides from which this crane works.
pub fn play_with(crane: &Crane, stacks: &mut Stacks, event: Event) -> Ends {
    let is_far = |stacks: &Stacks| crane.takes_far_side(stacks, event.container);
    let is_lifted_from_afar = is_far(stacks);
    let ends = play(stacks, event);
    Ends { is_far: [is_lifted_from_afar, is_far(stacks)], ..ends }
}

/// Plays the events on `stacks`, and returns the cost of their hoisting.
pub fn hoisting_cost(stacks: &mut Stacks, events: &[Event], costs: Costs) -> i64 {
    let (mut table, mut cost) = (costs.at_start(), 0);
    for &event in events {
        match event.is_dawn() {
            true => table = costs.day,
            false => cost += i64::from(table.hoisting_at(play(stacks, event))),
        }
    }
    cost
}

/// Plays the events on `stacks`, and returns whether they keep every rule.
pub fn is_legal(crane: &Crane, stacks: &mut Stacks, events: &[Event]) -> bool {
    events.iter().filter(|event| !event.is_dawn()).all(|&event| {
        let Event { container, source, .. } = event;
        if crane.liftable(stacks, source) != Ok(container) {
            return false;
        }
        stacks.lift(container);
        let Some(target) = event.landing() else { return true };
        let may_land = target != source && crane.can_land(stacks, &stacks.cargo[container], target);
        if may_land {
            stacks.put(container, target);
        }
        may_land
    })
}

/// Whether each relocation takes a container off the next one that is retrieved.
pub fn only_digs(ground: &Ground, events: &[Event]) -> bool {
    events.split_inclusive(|event| event.is_retrieval()).all(|dig| {
        let (last, relocations) = dig.split_last().expect("no run is empty");
        let is_above =
            |stack| stack == last.source || ground.overlapping(last.source).any(|it| it == stack);
        let clears = |event: &Event| {
            event.container != last.container
                && is_above(event.source)
                && !event.landing().is_some_and(is_above)
        };
        last.is_retrieval() && relocations.iter().all(clears)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::block;
    use crate::yard::model::types::Stack;

    #[test]
    fn each_segment_is_legal_from_its_start_and_they_join_again() {
        let event = |container, source, target: Option<usize>| {
            Event::new(Container::new(container), Stack::new(source), target.map(Stack::new))
        };
        let events = vec![event(1, 0, Some(1)), event(0, 0, None), event(1, 1, None)];
        let mut draft = Draft::whole(block(&[&[&[1, 2], &[]]], 2).stacks, events.clone());
        assert!(!is_legal(&Crane::default(), &mut draft.start.clone(), &events[1..]));

        let segments = draft.split(&[1]);
        assert!(segments.iter().all(|part| is_legal(
            &Crane::default(),
            &mut part.start.clone(),
            &part.events
        )));
        assert_eq!(segments[1].before, Stop::Truck(Stack::new(0)));
        draft.join(&[1], segments.iter());
        assert_eq!(draft.events, events);
    }
}

//! A plan, or a stretch of one, in the form that rerouting changes.

use crate::yard::block::NEVER;
use crate::yard::ground::Ground;
use crate::yard::tariff::{Event, Tariff};

#[derive(Clone)]
pub struct Draft {
    /// The block before the first event.
    pub start: Ground,
    pub events: Vec<Event>,
    /// The crane's stops before and after. Those of a whole plan are nowhere.
    pub before: usize,
    pub after: usize,
}

/// The prices of the day, and of the night before it if the plan has one.
#[derive(Clone, Copy)]
pub struct Prices<'a> {
    pub day: &'a Tariff,
    pub night: Option<&'a Tariff>,
}

impl<'a> Prices<'a> {
    pub fn first(self) -> &'a Tariff {
        self.night.unwrap_or(self.day)
    }

    /// The event that ends the night. It moves nothing, and the day starts above its first box.
    pub fn dawn(self) -> Event {
        Event::new(u16::MAX.into(), self.day.nowhere(), self.day.nowhere())
    }

    #[inline(always)]
    pub fn is_dawn(self, event: Event) -> bool {
        event.container == u16::MAX
    }
}

impl Draft {
    pub fn whole(start: Ground, events: Vec<Event>, tariff: &Tariff) -> Self {
        Self { start, events, before: tariff.nowhere(), after: tariff.nowhere() }
    }

    /// Of these events in the place of its own.
    pub fn cost_of(&self, events: &[Event], prices: Prices) -> i64 {
        let (mut at, mut tariff, mut cost) = (self.before, prices.first(), 0);
        for &event in events {
            match prices.is_dawn(event) {
                true => tariff = prices.day,
                false => cost += i64::from(tariff.cost(at, event)),
            }
            at = event.target.into();
        }
        cost + i64::from(tariff.leg(at, self.after))
    }

    /// The boxes that are due and are not retrieved.
    pub fn unserved(&self, tariff: &Tariff, turns: &[u32]) -> impl Iterator<Item = usize> {
        let mut is_waiting: Vec<bool> = turns.iter().map(|&turn| turn != NEVER).collect();
        for event in self.events.iter().filter(|&&event| tariff.retrieves(event)) {
            is_waiting[usize::from(event.container)] = false;
        }
        (0..turns.len()).filter(move |&own| is_waiting[own] && self.start.tier_of(own) > 0)
    }

    /// Stretches that can change apart from each other. The events at `cuts` lie between them.
    pub fn split(&self, cuts: &[usize], tariff: &Tariff) -> Vec<Self> {
        let (mut ground, mut first, mut before) = (self.start.clone(), 0, self.before);
        let mut stretches = Vec::new();
        for &cut in cuts {
            let (events, after) =
                (self.events[first..cut].to_vec(), self.events[cut].source.into());
            stretches.push(Self { start: ground.clone(), events, before, after });
            self.events[first..=cut].iter().for_each(|&event| play(&mut ground, tariff, event));
            (first, before) = (cut + 1, self.events[cut].target.into());
        }
        let events = self.events[first..].to_vec();
        stretches.push(Self { start: ground, events, before, after: self.after });
        stretches
    }

    /// The reverse of [`Self::split`].
    pub fn join<'a>(&mut self, cuts: &[usize], stretches: impl Iterator<Item = &'a Self>) {
        let mut between = cuts.iter().map(|&cut| self.events[cut]);
        let mut events = Vec::with_capacity(self.events.len());
        for stretch in stretches {
            events.extend(&stretch.events);
            events.extend(between.next());
        }
        self.events = events;
    }
}

#[inline(always)]
pub fn play(ground: &mut Ground, tariff: &Tariff, event: Event) {
    ground.lift(event.container.into());
    if tariff.lands(event) {
        ground.put(event.container.into(), event.target.into());
    }
}

/// Whether the events keep every rule, from `ground` on.
pub fn is_legal(ground: &mut Ground, events: &[Event], prices: Prices) -> bool {
    events.iter().filter(|&&event| !prices.is_dawn(event)).all(|&event| {
        let (container, target) = (event.container.into(), event.target.into());
        if ground.liftable(event.source.into()) != Ok(container) || event.source == event.target {
            return false;
        }
        ground.lift(container);
        let lands = prices.day.lands(event);
        if lands && ground.check_landing(&ground.cargo[container], target).is_ok() {
            ground.put(container, target);
            return true;
        }
        !lands
    })
}

//! One step of the search: a few boxes that are in each other's way get new routes.

use super::draft::{Draft, Prices, is_legal};
use super::route::{Router, Trip};
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::yard::block::{Block, NEVER};
use crate::yard::tariff::{Event, IMPOSSIBLE, Ticks, UNSERVED};

const MOST_CHOSEN: usize = 8;
// In percent: how often another box is taken out too, and how it is found.
const SECOND_BOX: usize = 42;
const FURTHER_BOX: usize = 20;
const SECOND_BOX_UNDER_RULES: usize = 80;
const FURTHER_BOX_UNDER_RULES: usize = 45;
const NEXT_TO_LEAVE: usize = 15;
const SAME_STACK: usize = 35;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// It is not in the block, or must end the stretch where it does now.
    Fixed,
    Movable,
    Unserved,
}

pub struct Rerouting<'a> {
    block: &'a Block,
    router: Router<'a>,
    random: Random,
    /// No rule binds but the heights, so each route is sure to be legal.
    is_plain: bool,
    standing: Vec<Standing>,
    movable: Vec<usize>,
    unserved: Vec<usize>,
    chosen: Vec<usize>,
    trial: Vec<Event>,
}

impl<'a> Rerouting<'a> {
    pub fn new(block: &'a Block, seed: u64) -> Self {
        let is_plain = block.is_plain();
        Self {
            block,
            router: Router::new(&block.ground, is_plain),
            random: Random::new(seed),
            is_plain,
            standing: Vec::new(),
            movable: Vec::new(),
            unserved: Vec::new(),
            chosen: Vec::new(),
            trial: Vec::new(),
        }
    }

    /// `heat` is the usual loss that is accepted, as a share of a move's time.
    pub fn run(
        &mut self,
        draft: &mut Draft,
        prices: Prices,
        heat: f64,
        work: u64,
        is_allowed: impl Fn(&[Event]) -> bool,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (end, tariff) = (watch.work() + work, prices.day);
        self.survey(draft, prices);
        let a_move = tariff.handling + tariff.trolley(0, self.block.ground.site.rows.len() - 1) / 2;
        let heat = heat * f64::from(a_move);
        let mut cost = draft.cost_of(&draft.events, prices);
        watch.spend(100 + 10 * (draft.events.len() + self.standing.len()))?;
        while watch.work() < end && !self.movable.is_empty() {
            self.choose(draft, prices);
            let allowed_loss = (heat * self.random.exponential()) as i64;
            if let Some(gained) = self.attempt(draft, prices, allowed_loss, heat as Ticks)
                && self.trial != draft.events
            {
                self.router.work += 5 * self.trial.len();
                let new_cost = draft.cost_of(&self.trial, prices);
                if new_cost - gained <= cost + allowed_loss
                    && is_allowed(&self.trial)
                    && self.is_legal(draft, prices)
                {
                    std::mem::swap(&mut draft.events, &mut self.trial);
                    cost = new_cost;
                    if self.chosen.iter().any(|own| self.unserved.contains(own)) {
                        self.survey(draft, prices);
                    }
                }
            }
            watch.spend(std::mem::take(&mut self.router.work) + 50 + 2 * draft.events.len())?;
        }
        Ok(())
    }

    fn survey(&mut self, draft: &Draft, prices: Prices) {
        let (turns, nowhere) = (&self.block.turns, prices.day.nowhere());
        self.standing.clear();
        self.standing.resize(turns.len(), Standing::Fixed);
        for event in draft.events.iter().filter(|&&event| prices.day.retrieves(event)) {
            self.standing[usize::from(event.container)] = Standing::Movable;
        }
        for own in
            (0..turns.len()).filter(|&own| draft.after == nowhere && draft.start.tier_of(own) > 0)
        {
            if turns[own] == NEVER {
                self.standing[own] = Standing::Movable;
            } else if self.standing[own] == Standing::Fixed && draft.before == nowhere {
                self.standing[own] = Standing::Unserved;
            }
        }
        self.movable =
            (0..turns.len()).filter(|&own| self.standing[own] != Standing::Fixed).collect();
        self.unserved =
            (0..turns.len()).filter(|&own| self.standing[own] == Standing::Unserved).collect();
    }

    fn is_legal(&mut self, draft: &Draft, prices: Prices) -> bool {
        if self.is_plain && !cfg!(debug_assertions) {
            return true;
        }
        self.router.work += 10 * self.trial.len();
        self.router.ground.reset_to(&draft.start);
        let is_legal = is_legal(&mut self.router.ground, &self.trial, prices);
        debug_assert!(is_legal || !self.is_plain);
        is_legal
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.random.below(100) < percent
    }

    fn add(&mut self, container: usize) {
        let is_movable = self.standing.get(container).is_some_and(|&own| own != Standing::Fixed);
        if is_movable && !self.chosen.contains(&container) && self.chosen.len() < MOST_CHOSEN {
            self.chosen.push(container);
        }
    }

    fn choose(&mut self, draft: &Draft, prices: Prices) {
        self.chosen.clear();
        if !self.unserved.is_empty() && self.chance(5) {
            return self.choose_around_unserved(draft, prices);
        }
        if !draft.events.is_empty() && self.chance(40) {
            let event = draft.events[self.random.below(draft.events.len())];
            self.add(event.container.into());
        }
        if self.chosen.is_empty() {
            let index = self.random.below(self.movable.len());
            self.add(self.movable[index]);
        }
        let mut more = if self.is_plain { SECOND_BOX } else { SECOND_BOX_UNDER_RULES };
        while self.chance(more) {
            let index = self.random.below(self.chosen.len());
            if let Some(rival) = self.rival_of(self.chosen[index], draft, prices) {
                self.add(rival);
            }
            more = if self.is_plain { FURTHER_BOX } else { FURTHER_BOX_UNDER_RULES };
        }
        let last = self.random.below(self.chosen.len());
        self.chosen.swap(0, last);
        // One that lies on another can be forced out by it, but not the reverse.
        let start = &draft.start;
        for later in 1..self.chosen.len() {
            for earlier in 0..later {
                let [one, other] = [self.chosen[earlier], self.chosen[later]];
                if start.stack_of(one) == start.stack_of(other)
                    && start.tier_of(one) > start.tier_of(other)
                {
                    self.chosen.swap(earlier, later);
                }
            }
        }
    }

    /// The box, and then those that are on it when its turn comes.
    fn choose_around_unserved(&mut self, draft: &Draft, prices: Prices) {
        let container = self.unserved[self.random.below(self.unserved.len())];
        let (start, turns) = (&draft.start, &self.block.turns);
        let stack = start.stack_of(container);
        let around = || start.site.overlapping(stack).chain([stack]);
        let mut above: Vec<usize> = around().flat_map(|own| start.downward(own)).collect();
        above.retain(|&own| start.tier_of(own) > start.tier_of(container));
        above.sort_by_key(|&own| start.tier_of(own));
        let is_earlier = |event: &&Event| {
            !prices.day.retrieves(**event)
                || turns[usize::from(event.container)] <= turns[container]
        };
        let landing = draft
            .events
            .iter()
            .take_while(is_earlier)
            .filter(|event| around().any(|own| own == usize::from(event.target)));
        above.extend(landing.map(|event| usize::from(event.container)));
        self.add(container);
        above.into_iter().for_each(|own| self.add(own));
        if let Some(rival) = self.rival_of(container, draft, prices) {
            self.add(rival);
        }
    }

    /// A box that moves just before or after it, or on one of its stacks, or on one beside those.
    fn rival_of(&mut self, container: usize, draft: &Draft, prices: Prices) -> Option<usize> {
        let (events, site) = (&draft.events, &draft.start.site);
        let own =
            || (0..events.len()).filter(|&index| usize::from(events[index].container) == container);
        self.router.work += events.len();
        let Some(index) = own().nth(self.random.below(own().count())) else {
            let stacks = site.stacks_of(site.bay_of(draft.start.stack_of(container)));
            return draft.start.top(stacks.start + self.random.below(stacks.len()));
        };
        let (event, is_later) = (events[index], self.chance(50));
        let kind = self.random.below(100);
        let mut stack = usize::from(if prices.day.lands(event) && self.chance(50) {
            event.target
        } else {
            event.source
        });
        if kind < NEXT_TO_LEAVE {
            let is_retrieval = |other: &&Event| prices.day.retrieves(**other);
            let found = match is_later {
                true => events[index + 1..].iter().find(is_retrieval),
                false => events[..index].iter().rfind(is_retrieval),
            };
            return found.map(|other| other.container.into());
        }
        if kind >= NEXT_TO_LEAVE + SAME_STACK {
            let mut bay = site.bay_of(stack);
            if self.chance(25) {
                bay = site.bays[bay].overlaps.get(self.random.below(2)).copied().unwrap_or(bay);
            }
            stack = bay * site.rows.len() + self.random.below(site.rows.len());
        }
        let touches = |other: &&Event| {
            usize::from(other.container) != container
                && [other.source, other.target].contains(&(stack as u16))
        };
        let (later, earlier) =
            (|| events[index + 1..].iter().find(touches), || events[..index].iter().rfind(touches));
        let found = if is_later { later().or_else(earlier) } else { earlier().or_else(later) };
        found.map(|other| other.container.into()).or(draft.start.top(stack))
    }

    /// Fills `trial`, and returns what is gained by serving boxes that were not.
    fn attempt(
        &mut self,
        draft: &Draft,
        prices: Prices,
        allowed_loss: i64,
        noise: Ticks,
    ) -> Option<i64> {
        let turns = &self.block.turns;
        let unserved = self.chosen.iter().filter(|&&own| self.standing[own] == Standing::Unserved);
        let unserved = unserved.count() as i64 * i64::from(UNSERVED);
        let mut budget = self.take_out(draft, prices) + unserved + allowed_loss;
        let mut gained = unserved;
        for (index, &container) in self.chosen.iter().enumerate() {
            let waiting = &self.chosen[index + 1..];
            let leaving = waiting.iter().filter(|&&own| turns[own] != NEVER).count() as i64;
            let own = budget - leaving * i64::from(prices.day.handling) + i64::from(noise);
            self.router.ground.reset_to(&draft.start);
            waiting.iter().for_each(|&other| _ = self.router.ground.take_out(other));
            let trip = Trip {
                container,
                budget: own.clamp(0, i64::from(IMPOSSIBLE / 2)) as Ticks + 1,
                noise,
                may_be_unserved: self.standing[container] == Standing::Unserved,
            };
            let cost =
                self.router.route(draft, &mut self.trial, trip, turns, prices, &mut self.random)?;
            budget -= i64::from(cost);
            let retrieves = |event: &Event| {
                usize::from(event.container) == container && prices.day.retrieves(*event)
            };
            if trip.may_be_unserved && !self.trial.iter().any(retrieves) {
                gained -= i64::from(UNSERVED);
            }
        }
        Some(gained)
    }

    /// Fills `trial` with the events of the others, and returns what that saves.
    fn take_out(&mut self, draft: &Draft, prices: Prices) -> i64 {
        let events = &draft.events;
        let dawn =
            prices.night.and_then(|_| events.iter().position(|&event| prices.is_dawn(event)));
        let is_chosen = |event: &Event| self.chosen.contains(&event.container.into());
        let (mut saved, mut next) = (0, 0);
        self.trial.clear();
        while let Some(kept) = first_of(&events[next..], &self.chosen) {
            self.trial.extend_from_slice(&events[next..next + kept]);
            next += kept;
            let tariff = if Some(next) < dawn { prices.first() } else { prices.day };
            let from = self.trial.last().map_or(draft.before, |event| event.target.into());
            let mut at = from;
            for &event in events[next..].iter().take_while(|event| is_chosen(event)) {
                saved += i64::from(tariff.cost(at, event));
                (at, next) = (event.target.into(), next + 1);
            }
            let to = events.get(next).map_or(draft.after, |event| event.source.into());
            saved += i64::from(tariff.leg(at, to) - tariff.leg(from, to));
        }
        self.trial.extend_from_slice(&events[next..]);
        saved
    }
}

/// The first event of any of these boxes.
#[inline(always)]
fn first_of(events: &[Event], containers: &[usize]) -> Option<usize> {
    let mut wanted = [containers[0] as u16; MOST_CHOSEN];
    wanted.iter_mut().zip(containers).for_each(|(own, &container)| *own = container as u16);
    events
        .iter()
        .position(|event| wanted.iter().fold(false, |any, &own| any | (own == event.container)))
}

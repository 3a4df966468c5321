//! One step of a gantry's search: a few containers are taken out of the plan, and get new routes.

use super::choosing::Chooser;
use super::draft::{Costs, Draft, hoisting_cost, is_legal, only_digs};
use super::route::{Router, Trip};
use super::stepping::Stepping;
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::yard::model::block::Block;
use crate::yard::model::costs::{IMPOSSIBLE, Ticks, UNSERVED};
use crate::yard::model::event::Event;
use crate::yard::model::timing::Timing;
use crate::yard::model::types::{Container, STAYS};
use crate::yard::tuning::rerouting::*;

pub struct Rerouting<'a> {
    block: &'a Block,
    chooser: Chooser<'a>,
    router: Router<'a>,
    random: Random,
    /// In a plain block every route is sure to be legal, so the check can be skipped.
    is_plain: bool,
    is_small: bool,
    restricted: bool,
    /// The plan that is being tried.
    trial: Vec<Event>,
    /// The hoist's part of the draft's cost.
    hoisting: i64,
}

impl<'a> Rerouting<'a> {
    pub fn new(block: &'a Block, restricted: bool, seed: u64) -> Self {
        let (ground, is_plain) = (block.ground(), block.is_plain());
        let is_small =
            ground.bays.len() <= FEW_BAYS && !is_plain || ground.stack_count() <= FEW_STACKS;
        let group = match (is_small, is_plain) {
            (true, _) => IN_A_SMALL_BLOCK,
            (false, true) => IN_A_PLAIN_BLOCK,
            (false, false) => UNDER_RULES,
        };
        Self {
            block,
            chooser: Chooser::new(&block.turns, group),
            router: Router::new(block, is_plain, restricted),
            random: Random::new(seed),
            is_plain,
            is_small,
            restricted,
            trial: Vec::new(),
            hoisting: 0,
        }
    }

    fn unserved_chosen(&self) -> usize {
        self.chooser.chosen.iter().filter(|&&container| self.chooser.is_unserved(container)).count()
    }

    /// Resets the router's stacks to the draft's start, less the last `missing` of the chosen.
    fn reset_without(&mut self, draft: &Draft, missing: usize) {
        let (stacks, chosen) = (self.router.stacks(), &self.chooser.chosen);
        stacks.reset_to(&draft.start);
        chosen[chosen.len() - missing..].iter().for_each(|&other| _ = stacks.take_out(other));
    }

    /// The last `missing` of the chosen containers have no moves in the trial.
    fn hoisting_of_trial(&mut self, draft: &Draft, missing: usize, costs: Costs) -> i64 {
        if !costs.day.hoists() {
            return 0;
        }
        self.router.work += 6 * self.trial.len();
        self.reset_without(draft, missing);
        hoisting_cost(self.router.stacks(), &self.trial, costs)
    }

    fn is_trial_legal(&mut self, draft: &Draft, costs: Costs) -> bool {
        if self.restricted && !only_digs(self.block.ground(), &self.trial) {
            return false;
        }
        if self.is_plain && !cfg!(debug_assertions) {
            return true;
        }
        self.router.work += 10 * self.trial.len();
        self.reset_without(draft, 0);
        let is_legal = is_legal(&costs.day.crane, self.router.stacks(), &self.trial);
        debug_assert!(is_legal || !self.is_plain);
        is_legal
    }

    /// Fills `trial` with a plan in which the chosen containers have new routes. Returns the bonus
    /// for serving containers that were unserved, or `None` if some route would cost too much.
    fn reroute_chosen(
        &mut self,
        draft: &Draft,
        costs: Costs,
        allowed_loss: i64,
        noise: Ticks,
    ) -> Option<i64> {
        let mut bonus = self.unserved_chosen() as i64 * i64::from(UNSERVED);
        let mut budget = self.take_out_chosen(draft, costs) + bonus + allowed_loss;
        let count = self.chooser.chosen.len();
        let tries_every_hop = self.is_small && self.random.below(100) < EVERY_HOP;
        budget += self.hoisting - self.hoisting_of_trial(draft, count, costs);
        // Those still to be routed need at least this much for their retrievals.
        let least_retrieval = i64::from(costs.day.handling + costs.day.hoisting(None));
        for index in 0..count {
            let (container, waiting) =
                (self.chooser.chosen[index], &self.chooser.chosen[index + 1..]);
            let leaving = waiting.iter().filter(|&&other| self.block.turns[other] != STAYS).count();
            let share = budget - leaving as i64 * least_retrieval + i64::from(noise);
            self.reset_without(draft, waiting.len());
            let trip = Trip {
                tries_every_hop,
                barred: self.chooser.barred.filter(|_| index == 0),
                container,
                budget: share.clamp(-i64::from(UNSERVED), i64::from(IMPOSSIBLE / 2)) as Ticks + 1,
                noise,
                may_be_unserved: self.chooser.is_unserved(container),
            };
            budget -= i64::from(self.router.route(
                draft,
                &mut self.trial,
                trip,
                costs,
                &mut self.random,
            )?);
            let retrieves_it = |event: &Event| event.container == container && event.is_retrieval();
            if trip.may_be_unserved && !self.trial.iter().any(retrieves_it) {
                bonus -= i64::from(UNSERVED);
            }
        }
        Some(bonus)
    }

    /// Fills `trial` with the events of the other containers, and returns the cost that this saves,
    /// apart from the hoisting.
    fn take_out_chosen(&mut self, draft: &Draft, costs: Costs) -> i64 {
        let (events, chosen) = (&draft.events, &self.chooser.chosen);
        let dawn = costs.night.and_then(|_| events.iter().position(|event| event.is_dawn()));
        let (mut saved, mut next) = (0, 0);
        self.trial.clear();
        while let Some(kept) = first_event_of(chosen, &events[next..]) {
            self.trial.extend_from_slice(&events[next..next + kept]);
            next += kept;
            let table =
                if dawn.is_some_and(|dawn| next < dawn) { costs.at_start() } else { costs.day };
            let from = self.trial.last().map_or(draft.before, |event| event.target);
            let mut at = from;
            for &event in
                events[next..].iter().take_while(|event| chosen.contains(&event.container))
            {
                saved += i64::from(table.level_cost(at, event));
                (at, next) = (event.target, next + 1);
            }
            let to = events.get(next).map_or(draft.after, |event| event.start());
            saved += i64::from(table.leg(at, to) - table.leg(from, to));
        }
        self.trial.extend_from_slice(&events[next..]);
        saved
    }
}

impl Stepping for Rerouting<'_> {
    fn run(
        &mut self,
        draft: &mut Draft,
        costs: Costs,
        temperature: f64,
        work: u64,
        fits: &dyn Fn(&[Event]) -> bool,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let end = watch.work() + work;
        let mean_loss = temperature * f64::from(costs.day.typical_relocation());
        let mut cost = draft.cost(costs);
        self.hoisting = cost - draft.level_cost_of(&draft.events, costs);
        self.chooser.survey(draft);
        watch.spend(100 + 10 * (draft.events.len() + self.block.turns.len()))?;
        while watch.work() < end && self.chooser.has_any() {
            self.chooser.choose(draft, &mut self.random);
            let allowed_loss = (mean_loss * self.random.exponential()) as i64;
            if let Some(bonus) = self.reroute_chosen(draft, costs, allowed_loss, mean_loss as Ticks)
                && self.trial != draft.events
            {
                self.router.work += 5 * self.trial.len();
                let hoisting = self.hoisting_of_trial(draft, 0, costs);
                let new_cost = draft.level_cost_of(&self.trial, costs) + hoisting;
                if new_cost - bonus <= cost + allowed_loss
                    && fits(&self.trial)
                    && self.is_trial_legal(draft, costs)
                {
                    std::mem::swap(&mut draft.events, &mut self.trial);
                    (cost, self.hoisting) = (new_cost, hoisting);
                    if self.unserved_chosen() > 0 {
                        self.chooser.survey(draft);
                    }
                }
            }
            let work =
                std::mem::take(&mut self.router.work) + std::mem::take(&mut self.chooser.work);
            watch.spend(work + 50 + 2 * draft.events.len())?;
        }
        Ok(())
    }
}

/// The index of the first event that moves any of these containers.
#[inline(always)]
fn first_event_of(containers: &[Container], events: &[Event]) -> Option<usize> {
    // An array of fixed length is compared in one vector instruction.
    let mut wanted = [containers[0]; MOST_CHOSEN];
    wanted[..containers.len()].copy_from_slice(containers);
    let is_wanted = |container| wanted.iter().fold(false, |any, &other| any | (other == container));
    events.iter().position(|event| is_wanted(event.container))
}

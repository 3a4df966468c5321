//! Moves by night that save the most by day.
//!
//! The night's moves are put before the day's plan, and rerouting changes both. A move by night has
//! a price, which starts high and falls, so the moves that save most are made first.

use super::Planning;
use super::draft::{Draft, Prices};
use super::rerouting::Rerouting;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::error::Error;
use crate::yard::block::Block;
use crate::yard::crane::BetweenBays;
use crate::yard::tariff::{Event, Tariff, Ticks};
use crate::yard::verify::Lift;

/// Of the effort, for the day's plan alone. The night gets the rest, less the control's share.
const DAY_SHARE: f64 = 0.4;
const CONTROL_SHARE: f64 = 0.25;
const SLICES: u64 = 200;
const HEAT: f64 = 0.02;
/// As shares of what the same move costs by day.
const FIRST_PRICE: f64 = 2.0;
const LAST_PRICE: f64 = 0.25;
/// Under a limit on moves alone, the night's seconds still count for so much.
const SECONDS_WEIGHT: f64 = 0.05;

/// The most that a night may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    pub moves: Option<usize>,
    pub seconds: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NightPlan {
    pub lifts: Vec<Lift>,
    /// The seconds by which serving every departure is then quicker.
    pub saved: f64,
    /// What it is worth in all, in seconds: also for boxes that need not leave their bay by day,
    /// or that could not be dug out.
    pub worth: f64,
}

impl Planning {
    /// Nights within the allowance, each longer and worth more than the one before.
    pub fn housekeep(
        &self,
        block: &Block,
        allowance: Allowance,
        interrupt: &Interrupt,
    ) -> Result<Vec<NightPlan>, Error> {
        let tariff = Tariff::new(&block.ground.site, &self.crane, self.between_bays);
        let watch = &mut Watch::new(interrupt, self.effort.time_limit);
        let day = self.day_plan(block, &tariff, self.pace(block, DAY_SHARE), watch)?;
        let mut night =
            Night { planning: self, block, tariff: &tariff, allowance, found: Vec::new() };
        let (Ok(()) | Err(Stopped)) = night.explore(day, watch);
        let mut found = night.found;
        found.sort_by(|a, b| a.lifts.len().cmp(&b.lifts.len()).then(b.worth.total_cmp(&a.worth)));
        let mut most = 0.0;
        found.retain(|plan| {
            plan.worth > most && {
                most = plan.worth;
                true
            }
        });
        interrupt.unless_raised(Ok(found))
    }
}

struct Night<'a> {
    planning: &'a Planning,
    block: &'a Block,
    tariff: &'a Tariff,
    allowance: Allowance,
    found: Vec<NightPlan>,
}

impl Night<'_> {
    /// The same search runs on beside it without a night, so that its gains are not taken for ours.
    fn explore(&mut self, mut control: Draft, watch: &mut Watch) -> Result<(), Stopped> {
        let (block, day, by_day) =
            (self.block, self.tariff, Prices { day: self.tariff, night: None });
        let (pace, first_work) = (self.planning.pace(block, 1.0 - DAY_SHARE), watch.work());
        let slice = (pace.expected_work() / SLICES).clamp(10_000, 20_000_000) as f64;
        let (mut search, mut draft, mut price) =
            (Rerouting::new(block, 0), control.clone(), FIRST_PRICE);
        draft.events.insert(0, by_day.dawn());
        let mut last_progress = 0.0;
        loop {
            let night = self.night_tariff(price);
            let prices = Prices { day, night: Some(&night) };
            let fits = |events: &[Event]| self.share_used(by_night(events, prices)) <= 1.0;
            search.run(
                &mut draft,
                prices,
                HEAT,
                (slice * (1.0 - CONTROL_SHARE)) as u64,
                fits,
                watch,
            )?;
            search.run(
                &mut control,
                by_day,
                HEAT,
                (slice * CONTROL_SHARE) as u64,
                |_| true,
                watch,
            )?;
            self.record(&draft, &control, prices);
            let progress = pace.progress(watch.work() - first_work).max(last_progress + 1e-4);
            if progress >= 1.0 {
                return Ok(());
            }
            // A night that is full gets dearer, so that its poorest moves make way for better ones.
            let is_full = self.share_used(by_night(&draft.events, prices)) > 0.98;
            let step = 1.0 + 5.0 * (progress - std::mem::replace(&mut last_progress, progress));
            price = if is_full { price * step } else { (price / step).max(LAST_PRICE) };
        }
    }

    fn night_tariff(&self, price: f64) -> Tariff {
        let (site, Planning { crane, between_bays, .. }) =
            (&self.block.ground.site, *self.planning);
        let price = price.min(FIRST_PRICE);
        let weight = if self.allowance.seconds.is_some() { price / 2.0 } else { SECONDS_WEIGHT };
        let mut night = Tariff::at_rate(site, &crane, between_bays, self.tariff.a_second * weight);
        if self.allowance.seconds.is_none() {
            night.handling += (price * f64::from(self.tariff.handling)) as Ticks;
        }
        for bay in (0..site.bays.len())
            .filter(|&bay| between_bays == BetweenBays::Needed && self.is_cramped(bay))
        {
            night.leaving[bay] = self.tariff.handling / 4;
        }
        night
    }

    /// Whether its other stacks could not take a whole one, so that it cannot be sorted on its own.
    fn is_cramped(&self, bay: usize) -> bool {
        let (ground, site) = (&self.block.ground, &self.block.ground.site);
        let room = |stack: usize| match ground.is_roofed(stack, ground.height(stack)) {
            true => 0,
            false => usize::from(site.limits[stack].height.saturating_sub(ground.height(stack))),
        };
        let free: usize = site.stacks_of(bay).map(room).sum();
        site.stacks_of(bay).any(|stack| usize::from(ground.height(stack)) > free - room(stack))
    }

    fn share_used(&self, events: &[Event]) -> f64 {
        let Allowance { moves, seconds } = self.allowance;
        let of_moves = moves.map_or(0.0, |most| events.len() as f64 / most as f64);
        let of_seconds = seconds.map_or(0.0, |most| self.seconds(events) / most);
        if events.is_empty() { 0.0 } else { of_moves.max(of_seconds) }
    }

    fn seconds(&self, events: &[Event]) -> f64 {
        let (site, crane) = (&self.block.ground.site, &self.planning.crane);
        let point = |stop: u16| match usize::from(stop).checked_sub(self.tariff.stacks) {
            Some(stack) => crane.truck(site, stack),
            None => site.point(stop.into()),
        };
        let mut at = None;
        events
            .iter()
            .map(|event| {
                crane.seconds(
                    at.replace(point(event.target)),
                    point(event.source),
                    point(event.target),
                )
            })
            .sum()
    }

    fn record(&mut self, draft: &Draft, control: &Draft, prices: Prices) {
        let night = by_night(&draft.events, prices);
        let (day, tariff) = (&draft.events[night.len() + 1..], self.tariff);
        let saved = self.seconds(&control.events) - self.seconds(day);
        let leaving = |events: &[Event]| {
            let at = tariff.nowhere();
            events.iter().filter(|&&event| tariff.cost(at, event) > tariff.time(at, event)).count()
                as f64
        };
        let served = |events: &[Event]| {
            events.iter().filter(|&&event| tariff.retrieves(event)).count() as f64
        };
        let a_move = self.planning.crane.handling + self.planning.crane.gantry_start;
        let moves = leaving(&control.events) - leaving(day)
            + 100.0 * (served(day) - served(&control.events));
        let lifts = night.iter().map(|&event| tariff.lift(event)).collect();
        let plan = NightPlan { lifts, saved, worth: saved + a_move * moves };
        // A later plan of the same length was measured against a better control.
        self.found.retain(|other| other.lifts.len() != plan.lifts.len());
        self.found.extend(Some(plan).filter(|_| !night.is_empty()));
    }
}

fn by_night<'a>(events: &'a [Event], prices: Prices) -> &'a [Event] {
    &events[..events.iter().position(|&event| prices.is_dawn(event)).unwrap_or(0)]
}

//! Housekeeping: the moves by night that save the most by day.
//!
//! The night's moves are put before the day's plan, and rerouting changes both. A move by night has
//! a price, which starts high and falls, so the moves that save most are made first.

use super::PlanOptions;
use super::budget::SearchBudget;
use super::draft::{Costs, Draft};
use super::rerouting::Rerouting;
use crate::engine::sort::sort_few_by_key;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::error::Error;
use crate::yard::block::Block;
use crate::yard::costs::{CostTable, Ticks};
use crate::yard::crane::BetweenBays;
use crate::yard::event::Event;
use crate::yard::timing::{Clock, Stop, Timing};
use crate::yard::tuning::housekeeping::*;
use crate::yard::types::Seconds;
use crate::yard::verify::StackMove;

/// Each step counts for at least this much progress, so the search ends even with nothing to move.
const LEAST_PROGRESS: f64 = 1e-4;

/// The most that a night may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NightBudget {
    pub moves: Option<usize>,
    pub seconds: Option<Seconds>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NightPlan {
    pub moves: Vec<StackMove>,
    /// By how much serving every departure is then quicker.
    pub saved: Seconds,
    /// `saved`, plus a bonus for each container that then need not leave its bay by day, and for
    /// each that could not be dug out otherwise.
    pub worth: Seconds,
}

impl Block {
    /// Nights within the budget, each longer and worth more than the one before.
    /// The caller chooses among them, since several blocks may share one budget.
    pub fn housekeep(
        &self,
        options: &PlanOptions,
        budget: NightBudget,
        interrupt: &Interrupt,
    ) -> Result<Vec<NightPlan>, Error> {
        let day = CostTable::new(self.ground(), &options.crane, options.between_bays);
        let watch = &mut Watch::new(interrupt, options.effort.time_limit);
        let day_plan = self.plan_day(options, &day, DAY_SHARE, watch)?;
        let mut search = NightSearch { block: self, options, day: &day, budget, found: Vec::new() };
        let (Ok(()) | Err(Stopped)) = search.run(day_plan, watch);

        sort_few_by_key(&mut search.found, |plan| plan.moves.len());
        let mut rising: Vec<NightPlan> = Vec::new();
        for plan in search.found {
            if plan.worth > rising.last().map_or(Seconds(0.0), |shorter| shorter.worth) {
                rising.push(plan);
            }
        }
        interrupt.unless_raised(Ok(rising))
    }
}

struct NightSearch<'a> {
    block: &'a Block,
    options: &'a PlanOptions,
    day: &'a CostTable,
    budget: NightBudget,
    /// At most one plan of each length.
    found: Vec<NightPlan>,
}

impl NightSearch<'_> {
    /// `control` is the day with no night. The search goes on improving it too, so that gains
    /// which need no night are not credited to the night.
    fn run(&mut self, mut control: Draft, watch: &mut Watch) -> Result<(), Stopped> {
        let budget = SearchBudget::starting_now(self.block, self.options.effort, 1.0 - DAY_SHARE);
        let (work, first_work) = (budget.work_for_a_step(STEPS) as f64, watch.work());
        let (night_work, control_work) =
            ((work * (1.0 - CONTROL_SHARE)) as u64, (work * CONTROL_SHARE) as u64);
        let by_day = Costs { day: self.day, night: None };
        let (mut rerouting, mut draft) = (Rerouting::new(self.block, 0), control.clone());
        draft.events.insert(0, Event::DAWN);
        let (mut price, mut last_progress) = (FIRST_PRICE, 0.0);
        loop {
            let night = self.night_costs(price);
            let costs = Costs { night: Some(&night), ..by_day };
            let fits = |events: &[Event]| self.share_used(before_dawn(events)) <= 1.0;
            rerouting.run(&mut draft, costs, TEMPERATURE, night_work, &fits, watch)?;
            rerouting.run(&mut control, by_day, TEMPERATURE, control_work, &|_| true, watch)?;
            self.record(&draft.events, &control.events);

            let progress =
                budget.progress(watch.work() - first_work).max(last_progress + LEAST_PROGRESS);
            if progress >= 1.0 {
                return Ok(());
            }
            // A night that is full gets dearer, so that its poorest moves make way for better ones.
            let is_full = self.share_used(before_dawn(&draft.events)) > FULL;
            let factor = 1.0 + PRICE_PACE * (progress - last_progress);
            price = if is_full { price * factor } else { (price / factor).max(LAST_PRICE) };
            last_progress = progress;
        }
    }

    /// The price falls on whatever the budget limits: the night's seconds, or else its moves.
    fn night_costs(&self, price: f64) -> CostTable {
        let (ground, PlanOptions { crane, between_bays, .. }) =
            (self.block.ground(), *self.options);
        let price = price.min(FIRST_PRICE);
        let weight =
            if self.budget.seconds.is_some() { price / FIRST_PRICE } else { SECONDS_WEIGHT };
        let mut night =
            CostTable::at_rate(ground, &crane, between_bays, self.day.ticks_in_a_second * weight);
        if self.budget.seconds.is_none() {
            night.handling += (price * f64::from(self.day.handling)) as Ticks;
        }
        if between_bays == BetweenBays::Needed {
            for bay in (0..ground.bays.len()).filter(|&bay| self.is_cramped(bay)) {
                night.leaving[bay] = self.day.handling / LEAVING_DIVISOR;
            }
        }
        night
    }

    /// Whether some stack does not fit on the bay's others, so that the bay cannot be sorted alone.
    fn is_cramped(&self, bay: usize) -> bool {
        let stacks = &self.block.stacks;
        let room = |stack| match stacks.is_covered(stack, stacks.height(stack)) {
            true => 0,
            false => usize::from(stacks.room(stack)),
        };
        let free: usize = stacks.ground.stacks_of(bay).map(room).sum();
        stacks
            .ground
            .stacks_of(bay)
            .any(|stack| usize::from(stacks.height(stack)) > free - room(stack))
    }

    /// The share of the budget that these moves take.
    fn share_used(&self, night: &[Event]) -> f64 {
        let NightBudget { moves, seconds } = self.budget;
        let of_moves = moves.map_or(0.0, |most| night.len() as f64 / most as f64);
        let of_seconds = seconds.map_or(0.0, |most| self.seconds(night).0 / most.0);
        if night.is_empty() { 0.0 } else { of_moves.max(of_seconds) }
    }

    fn seconds(&self, events: &[Event]) -> Seconds {
        let (clock, mut at) = (Clock::new(&self.options.crane, self.block.ground()), Stop::Nowhere);
        let time = |event: &Event| {
            clock.move_time(std::mem::replace(&mut at, event.target), event.start(), event.target)
        };
        events.iter().map(time).sum()
    }

    /// Keeps the night of `events`, with what its day saves against the control.
    fn record(&mut self, events: &[Event], control: &[Event]) {
        let night = before_dawn(events);
        if night.is_empty() {
            return;
        }
        let day = &events[night.len() + 1..];
        let leaving = |events: &[Event]| {
            events.iter().filter(|&&event| self.day.penalty(event) > 0).count() as f64
        };
        let served =
            |events: &[Event]| events.iter().filter(|event| event.is_retrieval()).count() as f64;
        let bonus_moves =
            leaving(control) - leaving(day) + MOVES_FOR_SERVING * (served(day) - served(control));
        let move_between_bays = self.options.crane.handling + self.options.crane.gantry_start;
        let saved = self.seconds(control) - self.seconds(day);
        let moves = night.iter().copied().map(StackMove::from).collect();
        // This replaces any plan of the same length, which was measured against a worse control.
        self.found.retain(|other| other.moves.len() != night.len());
        self.found.push(NightPlan { moves, saved, worth: saved + move_between_bays * bonus_moves });
    }
}

fn before_dawn(events: &[Event]) -> &[Event] {
    &events[..events.iter().position(|event| event.is_dawn()).unwrap_or(0)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, legal, random_block};
    use crate::yard::planning::tests::options;

    #[test]
    fn nights_are_legal_within_the_budget_and_rise_in_worth() {
        let (block, budget) =
            (random_block(0), NightBudget { moves: Some(6), seconds: Some(Seconds(250.0)) });
        let nights = block.housekeep(&options(0.3, 1), budget, &Interrupt::never()).unwrap();
        assert!(!nights.is_empty());
        assert!(nights.is_sorted_by(|a, b| a.moves.len() < b.moves.len() && a.worth < b.worth));
        for night in nights {
            let made = legal(&block, &night.moves);
            assert!(made.len() <= 6 && made.iter().all(|step| step.target.is_some()));
            assert!(made.iter().map(|step| step.seconds).sum::<Seconds>() <= Seconds(250.0));
        }
    }

    #[test]
    fn a_sorted_stack_needs_no_night() {
        let (block, budget) =
            (block(&[&[&[2, 1], &[]]], 2), NightBudget { moves: Some(5), seconds: None });
        assert_eq!(block.housekeep(&options(0.1, 1), budget, &Interrupt::never()), Ok(vec![]));
    }
}

//! Housekeeping: the moves by night that save the most by day.
//!
//! The night's moves are put before the day's plan, and rerouting changes both. A move by night has
//! a price, which starts high and falls, so the moves that save most are made first.

use super::PlanOptions;
use super::budget::SearchBudget;
use super::draft::{Costs, Draft, before_dawn, play_with};
use super::stepping::stepping;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::error::Error;
use crate::yard::model::block::Block;
use crate::yard::model::costs::{CostTable, Ticks};
use crate::yard::model::crane::BetweenBays;
use crate::yard::model::event::Event;
use crate::yard::model::night::{NightBudget, NightPlan};
use crate::yard::model::timing::{Clock, Timing};
use crate::yard::model::verify::StackMove;
use crate::yard::tuning::housekeeping::*;

/// Each step counts for at least this much progress, so the search ends even with nothing to move.
const LEAST_PROGRESS: f64 = 1e-4;

impl Block {
    /// Nights within the budget, each longer than the one before, and estimated to save more against
    /// the plan `day`. The caller chooses among them, since several blocks may share one budget.
    pub fn housekeep(
        &self,
        day: &[StackMove],
        options: &PlanOptions,
        budget: NightBudget,
        interrupt: &Interrupt,
    ) -> Result<Vec<NightPlan>, Error> {
        let (block, _) = self.renumbered();
        let control = Draft::from_moves(block.stacks.clone(), day).ok_or(Error::MalformedBlock)?;
        let block = &block.with_staying(control.unserved(&block.turns));
        let costs = |between_bays| CostTable::new(block.ground(), &options.crane, between_bays);
        let needed = costs(BetweenBays::Needed);
        let leaves_a_bay = control.events.iter().any(|&event| needed.penalty(event) > 0);
        let between_bays = match options.crane.freedom(options.between_bays) {
            BetweenBays::Needed if !leaves_a_bay => BetweenBays::Never,
            given => given,
        };
        let (options, day) = (&PlanOptions { between_bays, ..*options }, &costs(between_bays));
        let clock = Clock::new(&options.crane, block.ground());
        let mut search = NightSearch { block, options, clock, day, budget, found: Vec::new() };
        let watch = &mut Watch::new(interrupt, options.effort.time_limit);
        let (Ok(()) | Err(Stopped)) = search.run(control, watch);
        interrupt.unless_raised(Ok(NightPlan::rising(search.found)))
    }
}

struct NightSearch<'a> {
    block: &'a Block,
    options: &'a PlanOptions,
    clock: Clock<'a>,
    day: &'a CostTable,
    budget: NightBudget,
    /// At most one plan of each length.
    found: Vec<NightPlan>,
}

impl NightSearch<'_> {
    /// `control` is the day with no night. The search goes on improving it too, so that gains
    /// which need no night are not credited to the night.
    fn run(&mut self, mut control: Draft, watch: &mut Watch) -> Result<(), Stopped> {
        let budget = SearchBudget::starting_now(self.block, self.options.effort, NIGHT_SHARE);
        let (work, first_work) = (budget.work_for_a_step(STEPS) as f64, watch.work());
        let (night_work, control_work) =
            ((work * (1.0 - CONTROL_SHARE)) as u64, (work * CONTROL_SHARE) as u64);
        let by_day = Costs { day: self.day, night: None };
        let mut steps = stepping(self.block, &self.options.crane, false, 0);
        let mut draft = control.clone();
        draft.events.insert(0, Event::DAWN);
        let (mut price, mut last_progress) = (FIRST_PRICE, 0.0);
        loop {
            let night = self.night_costs(price);
            let costs = Costs { night: Some(&night), ..by_day };
            let fits = |events: &[Event]| self.share_used(events) <= 1.0;
            steps.run(&mut draft, costs, TEMPERATURE, night_work, &fits, watch)?;
            steps.run(&mut control, by_day, TEMPERATURE, control_work, &|_| true, watch)?;
            self.record(&draft, &control);

            let progress =
                budget.progress(watch.work() - first_work).max(last_progress + LEAST_PROGRESS);
            if progress >= 1.0 {
                return Ok(());
            }
            // A night that is full gets dearer, so that its poorest moves make way for better ones.
            let is_full = self.share_used(&draft.events) > FULL;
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
            night.handling += (price * f64::from(self.day.typical_handling())) as Ticks;
        }
        if between_bays == BetweenBays::Needed {
            for bay in (0..ground.bays.len()).filter(|&bay| self.is_cramped(bay)) {
                night.leaving[bay] = self.day.typical_handling() / LEAVING_DIVISOR;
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

    /// The share of the budget that the night of these events takes.
    fn share_used(&self, events: &[Event]) -> f64 {
        let night = before_dawn(events);
        self.budget.share_used(night.len(), || {
            let mut stacks = self.block.stacks.clone();
            let play = |&event| play_with(&self.options.crane, &mut stacks, event);
            self.clock.total_time(night.iter().map(play))
        })
    }

    /// Keeps the draft's night, with what its day saves against the control.
    fn record(&mut self, draft: &Draft, control: &Draft) {
        let moves = Vec::from_iter(before_dawn(&draft.events).iter().copied().map(StackMove::from));
        let saved = control.seconds(&self.clock) - draft.seconds(&self.clock);
        // This replaces any plan of the same length, which was measured against a worse control.
        self.found.retain(|other| other.moves.len() != moves.len());
        self.found.push(NightPlan { moves, saved });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, legal, random_block};
    use crate::yard::model::types::Seconds;
    use crate::yard::planning::tests::{options, plan};

    fn nights(block: &Block, scale: f64, budget: NightBudget) -> Vec<NightPlan> {
        let day = plan(block, options(scale, 1)).moves;
        block.housekeep(&day, &options(scale, 1), budget, &Interrupt::never()).unwrap()
    }

    #[test]
    fn nights_are_legal_within_the_budget_and_save_more_and_more() {
        let (block, budget) =
            (random_block(0), NightBudget { moves: Some(6), seconds: Some(Seconds(250.0)) });
        let nights = nights(&block, 0.3, budget);
        assert!(!nights.is_empty());
        assert!(nights.is_sorted_by(|a, b| a.moves.len() < b.moves.len() && a.saved < b.saved));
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
        assert_eq!(nights(&block, 0.1, budget), []);
    }
}

//! A day's plan, searched in stages. Each has more freedom, and may only improve on the one before.
//!
//! 1. As many containers as possible are served within their bays.
//! 2. If some are not, containers may leave their bays, as seldom as possible. That plan is taken
//!    only if it serves more. Otherwise `Needed` gets the same plan as `Never`.
//! 3. For `Freely`, the search goes on from there with no penalty, and serves the same containers.
//!
//! Without a time limit, no stage depends on which come after it. So more freedom is never worse.
//!
//! A roaming machine seldom has room within a bay, so it has one stage, with all the freedom allowed.

use std::time::{Duration, Instant};

use super::PlanOptions;
use super::annealing::Annealing;
use super::budget::SearchBudget;
use super::draft::{Costs, Draft};
use super::first_plan::first_plan;
use crate::engine::effort::Effort;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::error::Error;
use crate::yard::model::block::Block;
use crate::yard::model::costs::CostTable;
use crate::yard::model::crane::BetweenBays::{self, Freely, Needed, Never};
use crate::yard::model::timing::Clock;
use crate::yard::model::types::Turn;
use crate::yard::tuning::stages::*;

/// Plans every departure, and returns the moves up to the last retrieval of the turn `until`.
pub fn plan_day(
    block: &Block,
    options: &PlanOptions,
    until: Turn,
    interrupt: &Interrupt,
) -> Result<Draft, Error> {
    let freedom = if block.ground().bays.len() == 1 { Never } else { options.between_bays };
    let stages = Stages { block, options, until, freedom, interrupt, started: Instant::now() };
    if options.crane.roams() {
        let freedom = options.crane.freedom(freedom);
        let draft = stages.quicken(stages.first_plan(freedom)?, freedom, ROAMING_SHARE)?;
        return Ok(draft.until(until, &block.turns));
    }
    let within = stages.serve_within_bays()?;
    let draft = match stages.serve_more_across_bays(&within)? {
        Some(across) => across,
        None => stages.quicken(within, Never, stages.share(WITHIN_SHARE))?,
    };
    let needed = draft.clone().until(until, &block.turns);
    if freedom != Freely {
        return Ok(needed);
    }
    let freely = stages.quicken(draft, Freely, FREELY_SHARE)?.until(until, &block.turns);
    // A plan that is quicker as a whole, in the search's rounded ticks, may yet be slower here.
    let clock = Clock::new(&options.crane, block.ground());
    Ok(if freely.seconds(&clock) < needed.seconds(&clock) { freely } else { needed })
}

struct Stages<'a> {
    block: &'a Block,
    options: &'a PlanOptions,
    until: Turn,
    /// The most that any stage may have.
    freedom: BetweenBays,
    interrupt: &'a Interrupt<'a>,
    started: Instant,
}

impl Stages<'_> {
    fn serve_within_bays(&self) -> Result<Draft, Error> {
        let mut draft = self.first_plan(Never)?;
        if draft.unserved(&self.block.turns).next().is_some() {
            self.anneal(self.block, &mut draft, Never, self.share(SERVING_SHARE), false)?;
        }
        Ok(draft)
    }

    /// A plan that serves more containers than `within`, if one is allowed and is found.
    fn serve_more_across_bays(&self, within: &Draft) -> Result<Option<Draft>, Error> {
        if self.freedom == Never || self.unserved(within) == 0 {
            return Ok(None);
        }
        // Mending the plan mostly takes fewer moves between bays, but digging afresh fails less.
        let (fresh, mut mended) = (self.first_plan(Needed)?, within.clone());
        self.anneal(self.block, &mut mended, Needed, self.share(MENDING_SHARE), false)?;
        let costs = CostTable::new(self.block.ground(), &self.options.crane, Needed);
        let rank = |it: &Draft| (self.unserved(it), it.cost(Costs { day: &costs, night: None }));
        let mut draft = if rank(&mended) < rank(&fresh) { mended } else { fresh };
        let is_last = self.freedom == Needed;
        self.anneal(self.block, &mut draft, Needed, self.share(ACROSS_SHARE), is_last)?;
        Ok((self.unserved(&draft) < self.unserved(within)).then_some(draft))
    }

    /// Improves the plan for the containers that it serves, and serves no others.
    fn quicken(
        &self,
        mut draft: Draft,
        between_bays: BetweenBays,
        share: f64,
    ) -> Result<Draft, Error> {
        let block = self.block.with_staying(draft.unserved(&self.block.turns));
        let is_last = between_bays == Freely || self.freedom != Freely;
        self.anneal(&block, &mut draft, between_bays, share, is_last)?;
        Ok(draft)
    }

    /// A route that keeps to its bay passes over the moves in the others, so it is quick to find
    /// where there are many. A block of few bays needs more than the `least` share of its work.
    fn share(&self, least: f64) -> f64 {
        (BAYS_FOR_A_FULL_SHARE / self.block.bays_in_use().max(1) as f64).clamp(least, 1.0)
    }

    /// Of the containers that are due by `until`.
    fn unserved(&self, draft: &Draft) -> usize {
        let turns = &self.block.turns;
        draft.unserved(turns).filter(|&container| turns[container] <= self.until).count()
    }

    /// The options for one step, which gets all the time that is left only if it `is_last`.
    fn options_for(&self, between_bays: BetweenBays, is_last: bool) -> PlanOptions {
        let time = |limit: Duration| match limit.saturating_sub(self.started.elapsed()) {
            left if is_last => left,
            left => left / EARLY_TIME_DIVISOR,
        };
        let effort = self.options.effort;
        let effort = Effort { time_limit: effort.time_limit.map(time), ..effort };
        PlanOptions { between_bays, effort, ..*self.options }
    }

    /// There must be some plan to return. So the time limit stops this only if a later stage makes
    /// a first plan too. The plan is then empty.
    fn first_plan(&self, between_bays: BetweenBays) -> Result<Draft, Error> {
        let must_finish = between_bays != Never || self.freedom == Never;
        let options = self.options_for(between_bays, true);
        let time = |left: Duration| if must_finish { left } else { left / 2 };
        let watch = &mut Watch::new(self.interrupt, options.effort.time_limit.map(time));
        let events = first_plan(self.block, &options, must_finish, watch);
        self.interrupt.unless_raised(Ok(Draft::whole(self.block.stacks.clone(), events)))
    }

    /// Anneals with this share of the block's work.
    fn anneal(
        &self,
        block: &Block,
        draft: &mut Draft,
        between_bays: BetweenBays,
        share: f64,
        is_last: bool,
    ) -> Result<(), Error> {
        let PlanOptions { crane, restricted, effort, .. } = self.options_for(between_bays, is_last);
        let costs = CostTable::new(block.ground(), &crane, between_bays);
        let budget = SearchBudget::starting_now(block, effort, share);
        let mut annealing = Annealing::new(block, &costs, restricted, effort.threads);
        Watch::new(self.interrupt, effort.time_limit)
            .on_pool(effort.threads, |watch| annealing.improve(draft, budget, watch))?;
        self.interrupt.unless_raised(Ok(()))
    }
}

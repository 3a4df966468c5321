//! The policy `auto` in a live yard: the advice's expected cost, under forecasts that it learns.
//!
//! Its advice depends only on the containers' places and on its [`Memory`]. All else is worked out
//! from those, so a yard that is saved and opened again goes on as if it had never stopped.

use super::memory::Memory;
use super::policy::Policy;
use super::{Arrival, LiveBlock, Resident};
use crate::yard::advice::{ExpectedCost, Piles, ScoredStack};
use crate::yard::digging::Scorer;
use crate::yard::forecast::{Forecaster, Outlook, Setting, VisitInfo};
use crate::yard::ground::Ground;
use crate::yard::stacks::Stacks;
use crate::yard::tuning::live::{CONTAINERS_FOR_AN_EVENT, DRAWINGS_IN_A_STAY, PRICE_OF_WAITING};
use crate::yard::types::{Container, Stack};

pub struct AutoPolicy {
    pub memory: Memory,
    setting: Setting,
    seed: u64,
    forecaster: Forecaster,
    /// Counts the forecasters so far.
    generation: u64,
    /// These are of the event under way. They enter the memory only if it succeeds.
    now: f64,
    drawn_at: f64,
    arriving: Option<Outlook>,
}

/// The expected cost in one block, and how up to date it is.
pub struct AutoScorer {
    cost: ExpectedCost,
    /// The forecaster's generation and the time of the outlooks, unless they must be drawn again.
    drawn: Option<(u64, f64)>,
    surveyed_after: Option<u64>,
}

impl Scorer for AutoScorer {
    fn score(&mut self, stacks: &Stacks, container: Container, target: Stack) -> f64 {
        self.cost.score(stacks, container, target)
    }

    fn landed(&mut self, stacks: &Stacks, container: Container) {
        if self.drawn.is_some() {
            self.cost.landed(stacks, container);
        }
    }
}

impl AutoPolicy {
    pub fn new(setting: Setting, seed: u64, memory: Memory) -> Self {
        let forecaster = Forecaster::learn(&memory.learned_from, memory.stock, &setting);
        let (generation, now, drawn_at, arriving) = (0, 0.0, 0.0, None);
        Self { memory, setting, seed, forecaster, generation, now, drawn_at, arriving }
    }

    fn outlook(&self, info: &VisitInfo) -> Outlook {
        let start = self.memory.start.unwrap_or(self.now);
        let arrival = if info.arrival.is_finite() { info.arrival } else { start };
        self.forecaster.outlook(&VisitInfo { arrival, ..*info }, self.drawn_at)
    }

    fn is_drawn(&self, scorer: &AutoScorer) -> bool {
        scorer.drawn == Some((self.generation, self.drawn_at))
    }

    fn bring_up_to_date(&self, block: &mut LiveBlock<AutoScorer>) {
        let LiveBlock { digger, residents, changes, .. } = block;
        let (scorer, stacks) = (&mut digger.scorer, &digger.stacks);
        if !self.is_drawn(scorer) {
            scorer.cost.follow(&self.forecaster);
            let outlook = |container| self.outlook(&residents[container].arrival.info);
            scorer.cost.piles.set_outlooks(stacks, outlook);
            (scorer.drawn, scorer.surveyed_after) = (Some((self.generation, self.drawn_at)), None);
        }
        if scorer.surveyed_after.replace(*changes) != Some(*changes) {
            scorer.cost.survey(stacks);
        }
    }
}

impl Policy for AutoPolicy {
    type Scorer = AutoScorer;

    fn new_scorer(&mut self, ground: &Ground) -> AutoScorer {
        let piles = Piles::new(self.forecaster.pairs.clone(), self.seed);
        let cost = ExpectedCost::new(ground, piles, self.setting.crane, self.forecaster.weights);
        AutoScorer { cost, drawn: None, surveyed_after: None }
    }

    /// Drawing every container's outlook again is slow, so it is done only now and then.
    fn begin(&mut self, now: f64) {
        let Memory { start, drawn_at, events_until_drawing, .. } = self.memory;
        let is_old = (now - drawn_at).abs() > self.forecaster.median_stay() / DRAWINGS_IN_A_STAY;
        let is_due = start.is_none() || (is_old && events_until_drawing == 0);
        (self.now, self.drawn_at) = (now, if is_due { now } else { drawn_at });
    }

    fn end(&mut self, present: usize, stock: impl FnOnce() -> Vec<VisitInfo>) {
        let (memory, pause) = (&mut self.memory, present / CONTAINERS_FOR_AN_EVENT);
        memory.events_until_drawing = match memory.drawn_at == self.drawn_at {
            true => memory.events_until_drawing.saturating_sub(1),
            false => pause,
        };
        memory.drawn_at = self.drawn_at;
        memory.start.get_or_insert(self.now);
        if let Some(fewer) = memory.events_until_learning.checked_sub(1) {
            memory.events_until_learning = fewer;
            return;
        }
        memory.review(self.now, &stock());
        self.forecaster = Forecaster::learn(&memory.learned_from, memory.stock, &self.setting);
        self.generation += 1;
    }

    fn consider(&mut self, arrival: &Arrival) {
        self.arriving = Some(self.outlook(&arrival.info));
    }

    fn place(
        &mut self,
        block: &mut LiveBlock<AutoScorer>,
        arrival: &Arrival,
        cutoff: f64,
    ) -> Option<ScoredStack> {
        self.bring_up_to_date(block);
        let (cost, stacks) = (&block.digger.scorer.cost, &block.digger.stacks);
        cost.place(stacks, block.crane.at, &arrival.cargo, self.arriving.as_ref()?, cutoff)
    }

    fn price_of_waiting(&self) -> f64 {
        PRICE_OF_WAITING
    }

    fn admit(&mut self, scorer: &mut AutoScorer, resident: &Resident, container: Container) {
        scorer.cost.piles.set_outlook(container, &self.outlook(&resident.arrival.info));
        if !self.is_drawn(scorer) {
            self.forget(scorer);
        }
    }

    fn arrived(&mut self, resident: &Resident) {
        self.memory.arrived(resident);
    }

    fn left(&mut self, resident: &Resident, now: f64) {
        self.memory.left(resident, now);
    }

    fn before_digging(&mut self, block: &mut LiveBlock<AutoScorer>, leaving: &[Container]) {
        self.bring_up_to_date(block);
        block.digger.scorer.cost.piles.hasten(&block.digger.stacks, leaving);
    }

    fn after_digging(&mut self, block: &mut LiveBlock<AutoScorer>) {
        if block.digger.scorer.drawn.is_some() {
            block.digger.scorer.cost.piles.calm(&block.digger.stacks);
        }
    }

    fn forget(&mut self, scorer: &mut AutoScorer) {
        scorer.drawn = None;
    }
}

//! Takes a few boxes out of the plan, and puts each back along its cheapest route. A worse plan
//! is accepted now and then, and less and less often.

use std::time::{Duration, Instant};

use super::draft::{Draft, Prices};
use super::rerouting::Rerouting;
use crate::engine::effort::Effort;
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::yard::block::Block;
use crate::yard::tariff::{Tariff, UNSERVED};

const WORK_A_CONTAINER: u64 = 800_000;
/// The usual loss that is accepted, as a share of a move's time, as a cycle starts and ends.
const HOT: f64 = 0.18;
const COLD: f64 = 0.003;
/// A small block is cooled many times, since once takes only this much for each pair of boxes.
const WORK_A_PAIR: u64 = 200_000;
const STEPS_A_CYCLE: u64 = 200;
/// The events in a stretch, and the percentage of steps that work on the whole plan instead.
const SHORTEST_STRETCH: usize = 150;
const LONGEST_STRETCH: usize = 2_000;
const WHOLE_PERCENT: usize = 55;

pub fn usual_work(containers: usize) -> u64 {
    (containers as u64 * WORK_A_CONTAINER).clamp(7_000_000, 2_000_000_000)
}

/// How far a search has come, by its work or by the clock.
#[derive(Clone, Copy)]
pub struct Pace {
    work: u64,
    time: Option<(Instant, Duration)>,
}

impl Pace {
    pub fn new(work: u64, time_limit: Option<Duration>, share: f64) -> Self {
        let work = if work == Effort::UNLIMITED { work } else { (work as f64 * share) as u64 };
        let shared = |limit: Duration| {
            Duration::try_from_secs_f64(limit.as_secs_f64() * share).unwrap_or(limit)
        };
        Self { work, time: time_limit.map(|limit| (Instant::now(), shared(limit))) }
    }

    /// From 0 to 1.
    pub fn progress(&self, work: u64) -> f64 {
        let by_clock =
            self.time.map_or(0.0, |(start, limit)| start.elapsed().div_duration_f64(limit));
        if by_clock.is_nan() { 1.0 } else { by_clock.max(work as f64 / self.work.max(1) as f64) }
    }

    /// Its work, or what its time should allow.
    pub fn expected_work(&self) -> u64 {
        self.time
            .map_or(self.work, |(_, limit)| self.work.min(limit.as_nanos().min(1 << 62) as u64))
    }
}

pub struct Annealing<'a> {
    block: &'a Block,
    tariff: &'a Tariff,
    threads: usize,
    random: Random,
    workers: Vec<Rerouting<'a>>,
}

impl<'a> Annealing<'a> {
    pub fn new(block: &'a Block, tariff: &'a Tariff, threads: usize) -> Self {
        Self { block, tariff, threads, random: Random::new(0), workers: Vec::new() }
    }

    /// Leaves the best plan that it has met in `best`, even when it is stopped.
    pub fn improve(
        &mut self,
        best: &mut Draft,
        pace: Pace,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (mut draft, first_work) = (best.clone(), watch.work());
        let mut least = self.cost(best);
        if draft.events.is_empty() && least == 0 {
            return Ok(());
        }
        let size = self.block.turns.len() as u64 + 2;
        let cycles = (pace.expected_work() / (size.pow(2) * WORK_A_PAIR)).clamp(1, 1_000) as f64;
        let slice =
            (pace.expected_work() / (cycles as u64 * STEPS_A_CYCLE)).clamp(10_000, 20_000_000);
        // Without a time limit, the plan must not depend on the threads.
        let has_spare_thread = self.threads > 1 && pace.time.is_some();
        loop {
            let progress = pace.progress(watch.work() - first_work);
            if progress >= 1.0 {
                return Ok(());
            }
            let left = 1.0 - (progress * cycles).fract();
            let heat = COLD + (HOT - COLD) * left;
            let outcome = match self.cuts(draft.events.len()) {
                cuts if cuts.is_empty() && has_spare_thread => {
                    self.race(&mut draft, heat, slice, watch)
                }
                cuts => self.work_on(&mut draft, &cuts, heat, slice, watch),
            };
            let cost = self.cost(&draft);
            if cost <= least {
                least = cost;
                best.events.clone_from(&draft.events);
            }
            outcome?;
        }
    }

    fn cost(&self, draft: &Draft) -> i64 {
        let unserved = draft.unserved(self.tariff, &self.block.turns).count() as i64;
        draft.cost_of(&draft.events, Prices { day: self.tariff, night: None })
            + unserved * i64::from(UNSERVED)
    }

    /// On the whole plan, or on stretches of it, whose routes are shorter and quicker to find.
    fn work_on(
        &mut self,
        draft: &mut Draft,
        cuts: &[usize],
        heat: f64,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let stretches = draft.split(cuts, self.tariff);
        self.hire(stretches.len());
        let mut jobs: Vec<_> = self.workers.iter_mut().zip(stretches).collect();
        let (prices, events) =
            (Prices { day: self.tariff, night: None }, draft.events.len() as u64);
        let outcome = watch.share_among(self.threads, &mut jobs, |(worker, stretch), watch| {
            let share = work * (stretch.events.len() as u64 + 1) / (events + 1);
            worker.run(stretch, prices, heat, share, |_| true, watch)
        });
        draft.join(cuts, jobs.iter().map(|(_, stretch)| stretch));
        outcome
    }

    /// Two searches go on from the same plan, and the better is kept.
    fn race(
        &mut self,
        draft: &mut Draft,
        heat: f64,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        self.hire(2);
        let (mut other, prices) = (draft.clone(), Prices { day: self.tariff, night: None });
        let mut jobs: Vec<_> = self.workers.iter_mut().zip([&mut *draft, &mut other]).collect();
        let outcome = watch.share_among(self.threads, &mut jobs, |(worker, own), watch| {
            worker.run(own, prices, heat, work, |_| true, watch)
        });
        if self.cost(&other) < self.cost(draft) {
            *draft = other;
        }
        outcome
    }

    fn hire(&mut self, count: usize) {
        while self.workers.len() < count {
            self.workers.push(Rerouting::new(self.block, self.workers.len() as u64));
        }
    }

    fn cuts(&mut self, events: usize) -> Vec<usize> {
        if events < 2 * SHORTEST_STRETCH || self.random.below(100) < WHOLE_PERCENT {
            return Vec::new();
        }
        let length = SHORTEST_STRETCH
            + self.random.below(LONGEST_STRETCH.min(events / 2 + 1) - SHORTEST_STRETCH);
        (1 + self.random.below(length)..events).step_by(length).collect()
    }
}

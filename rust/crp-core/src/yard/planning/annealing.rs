//! Simulated annealing over rerouting. A worse plan is accepted now and then, less and less often.

use super::budget::SearchBudget;
use super::draft::{Costs, Draft};
use super::stepping::{Stepping, stepping};
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::yard::model::block::Block;
use crate::yard::model::costs::{CostTable, UNSERVED};
use crate::yard::model::event::Event;
use crate::yard::model::timing::Clock;
use crate::yard::tuning::annealing::*;

pub struct Annealing<'a> {
    block: &'a Block,
    costs: Costs<'a>,
    restricted: bool,
    threads: usize,
    random: Random,
    /// Segment `i` always gets worker `i`, so that the plan does not depend on the threads.
    workers: Vec<Box<dyn Stepping + 'a>>,
}

impl<'a> Annealing<'a> {
    pub fn new(block: &'a Block, day: &'a CostTable, restricted: bool, threads: usize) -> Self {
        let costs = Costs { day, night: None };
        Self { block, costs, restricted, threads, random: Random::new(0), workers: Vec::new() }
    }

    /// Leaves the best plan that it has met in `best`, even when it is stopped.
    pub fn improve(
        &mut self,
        best: &mut Draft,
        budget: SearchBudget,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (mut draft, first_work) = (best.clone(), watch.work());
        let mut least = self.cost(best);
        if draft.events.is_empty() && least == 0 {
            return Ok(());
        }
        let pairs = (self.block.turns.len() as u64 + 2).pow(2);
        let cycles = (budget.expected_work() / (pairs * WORK_FOR_A_PAIR)).clamp(1, MOST_CYCLES);
        // A search with work to spare can afford to undo more of the plan.
        let leisure = (budget.expected_work() / pairs) as f64 / WORK_FOR_FULL_HEAT;
        let hot = leisure.sqrt().clamp(LEAST_HOT, MOST_HOT);
        let work = budget.work_for_a_step(cycles * STEPS_IN_A_CYCLE);
        // Without a time limit, the plan must not depend on the threads.
        let has_spare_thread = self.threads > 1 && budget.has_time_limit();
        loop {
            let progress = budget.progress(watch.work() - first_work);
            if progress >= 1.0 {
                return Ok(());
            }
            let rest_of_cycle = 1.0 - (progress * cycles as f64).fract();
            let temperature = COLD + (hot - COLD) * rest_of_cycle * rest_of_cycle;
            let cuts = self.choose_cuts(&draft.events);
            let outcome = match cuts.is_empty() && has_spare_thread {
                true => self.race(&mut draft, temperature, work, watch),
                false => self.improve_segments(&mut draft, &cuts, temperature, work, watch),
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
        let unserved = draft.unserved(&self.block.turns).count() as i64;
        let day = self.costs.day;
        let ticks = match day.crane.roams() {
            true => {
                let seconds = draft.seconds(&Clock::new(&day.crane, self.block.ground()));
                (seconds.0 * day.ticks_in_a_second) as i64 + draft.events.len() as i64
            }
            false => draft.cost(self.costs),
        };
        ticks + unserved * i64::from(UNSERVED)
    }

    /// Routes within a segment are quicker to find. With no cuts, the whole plan is one segment.
    fn improve_segments(
        &mut self,
        draft: &mut Draft,
        cuts: &[usize],
        temperature: f64,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let segments = draft.split(cuts);
        self.spawn_workers(segments.len());
        let mut jobs: Vec<_> = self.workers.iter_mut().zip(segments).collect();
        let (costs, events) = (self.costs, draft.events.len() as u64);
        let outcome = watch.share_among(self.threads, &mut jobs, &|_, (worker, segment), watch| {
            let share = work * (segment.events.len() as u64 + 1) / (events + 1);
            worker.run(segment, costs, temperature, share, &|_| true, watch)
        });
        draft.join(cuts, jobs.iter().map(|(_, segment)| segment));
        outcome
    }

    /// Two searches go on from the same plan, and the better result is kept.
    fn race(
        &mut self,
        draft: &mut Draft,
        temperature: f64,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        self.spawn_workers(2);
        let (mut rival, costs) = (draft.clone(), self.costs);
        let mut jobs: Vec<_> = self.workers.iter_mut().zip([&mut *draft, &mut rival]).collect();
        let outcome = watch.share_among(self.threads, &mut jobs, &|_, (worker, draft), watch| {
            worker.run(draft, costs, temperature, work, &|_| true, watch)
        });
        if self.cost(&rival) < self.cost(draft) {
            *draft = rival;
        }
        outcome
    }

    fn spawn_workers(&mut self, count: usize) {
        while self.workers.len() < count {
            self.workers.push(stepping(
                self.block,
                &self.costs.day.crane,
                self.restricted,
                self.workers.len() as u64,
            ));
        }
    }

    /// The events at which to cut the plan into segments, or none to keep it whole.
    fn choose_cuts(&mut self, events: &[Event]) -> Vec<usize> {
        // A roaming machine's steps take no longer in a long plan.
        let is_kept_whole = self.costs.day.crane.roams() || events.len() < 2 * SHORTEST_SEGMENT;
        if is_kept_whole || self.random.below(100) < WHOLE_PLAN_PERCENT {
            return Vec::new();
        }
        let longest = LONGEST_SEGMENT.min(events.len() / 2 + 1);
        let length = SHORTEST_SEGMENT + self.random.below(longest - SHORTEST_SEGMENT);
        let cuts = (1 + self.random.below(length)..events.len()).step_by(length);
        // A segment cannot see a dig that goes on past it, so it is cut where there is none.
        let is_free = |&cut: &usize| events[cut - 1].is_retrieval() && events[cut].is_retrieval();
        match self.restricted {
            true => cuts
                .filter_map(|cut| (cut..events.len().min(cut + length - 1)).find(is_free))
                .collect(),
            false => cuts.collect(),
        }
    }
}

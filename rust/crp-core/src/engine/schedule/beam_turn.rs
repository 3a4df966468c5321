//! The turn of the beams within a stage.

use super::forecast::{Forecast, costs_of_a_try};
use super::{Problem, Schedule};
use crate::engine::beam::{self, BeamRequest, Guide};
use crate::engine::deepening::Branching;
use crate::engine::layout::{Storage, accelerated};
use crate::engine::watch::Stopped;
use crate::model::plan::Move;

/// The tries in each level of the cheapest beam.
const FEWEST_TRIES: usize = 4;

impl<'a, S: Storage + 'a, P: Problem<'a, S>, B: Branching<S>> Schedule<'_, '_, S, P, B> {
    /// Keeps the best plan's first `kept` moves, or more if a beam from there would cost more than
    /// its `share`, and lets the widest beam that the share pays for find the rest.
    pub(super) fn replan(
        &mut self,
        mut kept: usize,
        share: u64,
        leeway: usize,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        if self.is_over() || share == 0 {
            return Ok(None);
        }
        let (work, costs) = (self.part_of_stage(share), self.costs_of_a_try()?);
        let forecast = self.forecast;
        kept += costs[kept..].partition_point(|&cost| forecast.work(FEWEST_TRIES, cost) > work);
        let Some(&cost) = costs.get(kept) else { return Ok(None) };
        self.watch.spend(kept * 40)?;
        let (opening, mut start) = (&self.problem.steps()[..kept], self.problem.root().clone());
        accelerated!(
            start.isa(),
            opening.iter().for_each(|&step| _ = P::Guide::play(&mut start, step))
        );
        let rest = self.problem.relocations() - kept;
        let tries =
            forecast.tries_within(work, cost).min(beam::tries_for(beam::widest(&start, rest)));
        if start.is_solved() || (kept == 0 && tries <= forecast.last_tries) {
            return Ok(None);
        }
        let before = self.watch.work();
        if before + forecast.work(tries, cost) > self.end {
            self.end = before;
            return Ok(None);
        }
        let order =
            BeamRequest { start: &start, to_beat: rest + leeway, tries, threads: self.threads };
        let tail = self.problem.beam(order, self.watch)?;
        let mut steps = tail.map(|tail| [opening, &tail].concat());
        if let Some(steps) = &mut steps {
            self.problem.offer(steps);
        }
        if kept == 0 {
            // The cost is measured against the new best plan, as the next forecast will be.
            let cost = if self.is_over() { cost } else { self.costs_of_a_try()?[0] };
            self.forecast = Forecast::after_beam(tries, cost, self.watch.work() - before);
        }
        Ok(steps)
    }

    fn costs_of_a_try(&mut self) -> Result<Vec<u64>, Stopped> {
        costs_of_a_try::<S, P::Guide>(self.problem.root(), self.problem.steps(), self.watch)
    }
}

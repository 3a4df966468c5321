//! How `auto`, `beam` and `exact` spend their work: ever wider beams, and the exact search between.
//!
//! The sequence of stages depends on the bay alone. Effort and time only decide where it ends,
//! so more of either never gives a longer plan.

use crate::beam;
use crate::exact::{Deepening, Pruning};
use crate::glah::{self, GlahOptions};
use crate::incumbent::Incumbent;
use crate::layout::Storage;
use crate::reroute::Rerouting;
use crate::solve::Settings;
use crate::watch::{Stopped, Watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Plan,
    Proof,
    PlanAndProof,
}

const WIDENING: usize = 3;
/// The work at effort 1 for each container, and its limits.
const WORK_PER_CONTAINER: u64 = 2_000_000;
const LEAST_WORK: u64 = 200_000_000;
const MOST_WORK: u64 = 4_000_000_000;
/// What `exact` spends before it leaves the beam behind and takes all its threads.
const OPENING_WORK: u64 = 100_000_000;
/// Most everyday bays are proven within this, sooner than a beam could help.
const SHORTEST_TURN: u64 = 1_000_000;
/// Rerouting hands in its plan this often, so that a time limit loses little.
const REROUTING_SLICE: u64 = 100_000_000;
/// With fewer containers and relocations, the work is better spent on the beam.
const FEWEST_TO_REROUTE: usize = 150;
const WIDEST_WITHOUT_GLAH: usize = 10;
/// Past this gap between the plan and the bound, no budget reaches a proof.
const GAP_WITHIN_REACH: usize = 4;

/// More than one thread needs a rayon pool around the call.
pub(crate) fn run<S: Storage>(
    best: &mut Incumbent<S>,
    goal: Goal,
    settings: &Settings,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let usual = (WORK_PER_CONTAINER * best.root.containers() as u64).clamp(LEAST_WORK, MOST_WORK);
    let budget = match goal {
        Goal::Proof => settings.time_limit.map_or(OPENING_WORK, |_| u64::MAX),
        _ => settings.budget(usual),
    };
    let mut schedule = Schedule {
        best,
        goal,
        budget,
        threads: settings.threads,
        watch,
        exact: Deepening::new(Pruning::ALL),
    };
    schedule.widen()?;
    let Schedule { best, watch, mut exact, .. } = schedule;
    match goal {
        Goal::Proof => exact.advance(best, u64::MAX, settings.threads, watch),
        Goal::PlanAndProof if budget == u64::MAX => {
            exact.advance(best, budget, settings.threads, watch)
        }
        _ => Ok(()),
    }
}

struct Schedule<'s, 'a, 'w, S: Storage> {
    best: &'s mut Incumbent<'a, S>,
    goal: Goal,
    budget: u64,
    threads: usize,
    watch: &'s mut Watch<'w>,
    exact: Deepening<S>,
}

impl<S: Storage> Schedule<'_, '_, '_, S> {
    fn work_left(&self) -> u64 {
        self.budget.saturating_sub(self.watch.work())
    }

    /// Ends with a proof, with the budget, or at the widest beam that fits in memory.
    fn widen(&mut self) -> Result<(), Stopped> {
        let (mut width, mut expected_work) = (1, beam::narrowest_work(self.best));
        let mut glah_depth = 1;
        self.reroute()?;
        loop {
            self.try_to_prove(expected_work)?;
            if self.best.is_optimal() || width > beam::widest(self.best) {
                return Ok(());
            }
            // The estimate is least sure on wide bays, where greedy completions are at their best.
            while self.best.root.stack_count() > WIDEST_WITHOUT_GLAH
                && let Some(work) = glah::expected_work(self.best, glah_depth)
                && work <= WIDENING as u64 * expected_work
            {
                if work > self.work_left() {
                    return Ok(());
                }
                self.look_ahead(glah_depth)?;
                glah_depth += 1;
            }
            if self.best.is_optimal() || expected_work > self.work_left() {
                return Ok(());
            }
            let (work_before, relocations_before) = (self.watch.work(), self.best.relocations());
            beam::improve(self.best, width, self.threads, self.watch)?;
            expected_work = WIDENING as u64 * (self.watch.work() - work_before);
            // Width 1 already tries more moves than its share.
            width = WIDENING * width.max(2);
            if self.best.relocations() < relocations_before {
                self.reroute()?;
            }
        }
    }

    /// Gives the exact search its turn before a beam that is expected to cost `beam_work`.
    fn try_to_prove(&mut self, beam_work: u64) -> Result<(), Stopped> {
        let gap = self.best.relocations() - self.best.lower_bound();
        let beam_work = beam_work.max(SHORTEST_TURN);
        let share = match self.goal {
            Goal::Plan => 0,
            Goal::PlanAndProof if gap > GAP_WITHIN_REACH => 0,
            Goal::PlanAndProof if gap > 2 => beam_work / 4,
            Goal::PlanAndProof => beam_work,
            Goal::Proof => 4 * beam_work,
        };
        // Where a shared search stands after so much work differs from run to run.
        let threads =
            if self.budget == u64::MAX && share > OPENING_WORK / 10 { self.threads } else { 1 };
        self.exact.advance(self.best, share.min(self.work_left()), threads, self.watch)
    }

    fn look_ahead(&mut self, depth: usize) -> Result<(), Stopped> {
        let before = self.best.relocations();
        glah::improve(self.best, &GlahOptions { depth, ..GlahOptions::default() }, self.watch)?;
        if self.best.relocations() < before { self.reroute() } else { Ok(()) }
    }

    fn reroute(&mut self) -> Result<(), Stopped> {
        if self.best.restricted
            || self.best.is_optimal()
            || self.best.root.containers().max(self.best.relocations()) < FEWEST_TO_REROUTE
        {
            return Ok(());
        }
        let mut search = Rerouting::new(self.best);
        while !search.is_finished() && self.work_left() > 0 {
            search.advance(self.best, REROUTING_SLICE, self.watch)?;
        }
        Ok(())
    }
}

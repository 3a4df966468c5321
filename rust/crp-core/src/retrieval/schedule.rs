//! How `auto`, `beam` and `exact` spend their work: ever costlier searches for a fresh plan, with
//! rerouting and the exact search between them.
//!
//! The sequence of stages depends on the bay alone. Effort and time only decide where it ends,
//! so more of either never gives a longer plan.

use super::beam;
use super::exact::{self, Exact};
use super::glah::{self, GlahOptions};
use super::greedy::GreedyOptions;
use super::incumbent::Incumbent;
use super::job::Job;
use crate::engine::deepening::Pruning;
use crate::engine::effort::{Effort, usual_work};
use crate::engine::layout::Storage;
use crate::engine::reroute::{self, Ending, Rerouting};
use crate::engine::watch::{Stopped, Watch};
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Plan,
    Proof,
    PlanAndProof,
}

const WIDENING: usize = 3;
/// Width 1 already tries more moves than its share.
const SECOND_WIDTH: usize = 4;
/// What `exact` spends before it leaves the beam behind and takes all its threads.
const OPENING_WORK: u64 = 100_000_000;
/// Most everyday bays are proven within this, sooner than a beam could help.
const SHORTEST_TURN: u64 = 1_000_000;
/// Past this many relocations, rerouting's share of the work grows with the plan.
const SHORT_PLAN: u64 = 100;
const WIDEST_WITHOUT_GLAH: usize = 10;
/// Past this gap between the plan and the bound, no budget reaches a proof.
const GAP_WITHIN_REACH: usize = 4;

pub(super) fn auto<S: Storage>(job: Job<S>) -> Result<(), Error> {
    pursue(job, Goal::PlanAndProof)
}

pub(super) fn exact<S: Storage>(job: Job<S>) -> Result<(), Error> {
    pursue(job, Goal::Proof)
}

pub(super) fn beam<S: Storage>(job: Job<S>) -> Result<(), Error> {
    pursue(job, Goal::Plan)
}

fn pursue<S: Storage>(job: Job<S>, goal: Goal) -> Result<(), Error> {
    let effort = job.effort;
    let (mut best, mut watch) = job.start_greedily(GreedyOptions::default())?;
    match best.is_optimal() {
        true => Ok(()),
        false => watch.on_pool(effort.threads, |watch| run(&mut best, goal, &effort, watch)),
    }
}

fn run<S: Storage>(
    best: &mut Incumbent<S>,
    goal: Goal,
    effort: &Effort,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let budget = match goal {
        Goal::Proof => effort.time_limit.map_or(OPENING_WORK, |_| u64::MAX),
        _ => effort.budget(usual_work(best.root.containers())),
    };
    let mut schedule = Schedule {
        first_plan: best.steps().to_vec(),
        exact: exact::search(best, Pruning::ALL),
        best,
        goal,
        budget,
        threads: effort.threads,
        watch,
        leader: None,
    };
    schedule.run_stages()?;
    let Schedule { best, watch, mut exact, .. } = schedule;
    if goal == Goal::Proof || goal == Goal::PlanAndProof && budget == u64::MAX {
        exact.advance(best, u64::MAX, effort.threads, watch)?;
    }
    Ok(())
}

struct Schedule<'s, 'a, 'w, S: Storage> {
    best: &'s mut Incumbent<'a, S>,
    first_plan: Vec<Move>,
    goal: Goal,
    budget: u64,
    threads: usize,
    watch: &'s mut Watch<'w>,
    exact: Exact<S>,
    /// The rerouting with the shortest plan.
    leader: Option<Rerouting<S>>,
}

impl<S: Storage> Schedule<'_, '_, '_, S> {
    fn work_left(&self) -> u64 {
        self.budget.saturating_sub(self.watch.work())
    }

    /// Ends with a proof, with the budget, or at the widest beam that fits in memory.
    fn run_stages(&mut self) -> Result<(), Stopped> {
        let (mut width, mut beam_work, mut glah_depth) = (1, beam::narrowest_work(self.best), 1);
        // The estimate is least sure on large bays, where greedy completions are at their best.
        // Under restricted rules it holds up better, so there GLAH never goes ahead of its turn.
        let head_start = if self.best.restricted { 1 } else { WIDENING as u64 };
        let with_glah = self.best.root.stack_count() > WIDEST_WITHOUT_GLAH;
        while width <= beam::widest(self.best) {
            let glah_work = glah::expected_work(self.best, glah_depth)
                .filter(|&work| with_glah && work <= head_start * beam_work);
            let work = glah_work.unwrap_or(beam_work);
            let rerouting =
                work.saturating_mul(SHORT_PLAN.max(self.best.relocations() as u64)) / SHORT_PLAN;
            self.try_to_prove(work)?;
            self.reroute(None, rerouting / 4)?;
            if self.best.is_optimal() || work > self.work_left() {
                break;
            }
            let fresh = if glah_work.is_some() {
                glah_depth += 1;
                Some(self.look_ahead(glah_depth - 1)?)
            } else {
                let (before, to_beat) = (self.watch.work(), self.worth_rerouting());
                let fresh = beam::search(self.best, width, to_beat, self.threads, self.watch)?;
                beam_work = beam_work.max(WIDENING as u64 * (self.watch.work() - before));
                width = SECOND_WIDTH.max(WIDENING * width);
                fresh
            };
            if let Some(mut steps) = fresh {
                self.best.offer(&mut steps);
                self.reroute(Some(&steps), rerouting / 2)?;
            }
        }
        Ok(())
    }

    /// Gives the exact search its turn before a stage that is expected to cost `work`.
    fn try_to_prove(&mut self, work: u64) -> Result<(), Stopped> {
        let (gap, work) = (self.best.gap(), work.max(SHORTEST_TURN));
        let share = match self.goal {
            Goal::Plan => 0,
            Goal::PlanAndProof if gap > GAP_WITHIN_REACH => 0,
            Goal::PlanAndProof if gap > 2 => work / 4,
            Goal::PlanAndProof => work,
            Goal::Proof => 4 * work,
        };
        // Where a shared search stands after so much work differs from run to run.
        let threads =
            if self.budget == u64::MAX && share > OPENING_WORK / 10 { self.threads } else { 1 };
        let work = share.min(self.work_left());
        self.exact.advance(self.best, work, threads, self.watch)
    }

    /// GLAH's plan, whether or not it is the best.
    fn look_ahead(&mut self, depth: usize) -> Result<Vec<Move>, Stopped> {
        let mut plan = Plan { steps: self.first_plan.clone(), lower_bound: 0 };
        let mut own = self.best.rival(&mut plan);
        glah::improve(&mut own, &GlahOptions { depth, ..GlahOptions::default() }, self.watch)?;
        Ok(plan.steps)
    }

    /// A fresh plan under this length may yet overtake the best, which has been rerouted already.
    fn worth_rerouting(&self) -> usize {
        self.best.relocations() + if self.best.restricted { 0 } else { self.best.gap() / 4 }
    }

    /// Reroutes a fresh plan, or else the leader, for about `work`.
    fn reroute(&mut self, fresh: Option<&[Move]>, work: u64) -> Result<(), Stopped> {
        // Rerouting may move any top at any time, which restricted rules forbid.
        let serves = !self.best.restricted && self.best.relocations() <= reroute::MOST_RELOCATIONS;
        if self.best.is_optimal() || !serves {
            return Ok(());
        }
        let mut search = match fresh {
            Some(steps) => Rerouting::new(self.best.root, steps, Ending::Emptied),
            None => match self.leader.take() {
                Some(leader) => leader,
                None => Rerouting::new(self.best.root, self.best.steps(), Ending::Emptied),
            },
        };
        let end = self.watch.work().saturating_add(work);
        while self.watch.work() < end && self.work_left() > 0 && !self.best.is_optimal() {
            let (root, bound) = (self.best.root, self.best.lower_bound());
            search.advance(root, bound, end - self.watch.work(), self.watch)?;
            if search.relocations() < self.best.relocations() {
                self.best.offer(&mut search.steps(root));
            }
        }
        if self.leader.as_ref().is_none_or(|leader| search.relocations() <= leader.relocations()) {
            self.leader = Some(search);
        }
        Ok(())
    }
}

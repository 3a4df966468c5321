//! How an anytime search spends its work. Each stage is longer than the last, and has a
//! turn of the exact search, a beam, beams on the ends of the best plan, and rerouting.
//!
//! The stages depend on the bay alone. Effort and time only decide where they end, so more of
//! either never gives a longer plan.

mod beam_turn;
mod forecast;
mod leader;
mod problem;
mod rerouting_turn;

pub use problem::{Problem, Shares, WIDEST_NARROW_BAY};

use super::deepening::{Branching, Deepening};
use super::effort::{Effort, usual_work};
use super::layout::Storage;
use super::watch::{Stopped, Watch};
use forecast::Forecast;
use leader::Leader;

const GROWTH: u64 = 3;
/// Past the usual effort the stages grow less, so that a time limit wastes less of the last.
const LATE_GROWTH: u64 = 2;
/// No proof closes such a gap, and on a bay that has one even a single node is costly.
const HOPELESS_GAP: usize = 60;
/// A proof that takes fewer stages than this gets its full share of one.
const NEAR_PROOF: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Plan,
    Proof,
    PlanAndProof,
}

/// The work after which a search stops.
#[derive(Clone, Copy)]
pub struct Budget {
    pub usual: u64,
    /// It replaces `usual` for as long as a proof seems to fit in it.
    pub for_a_proof: u64,
}

impl Budget {
    pub fn fixed(work: u64) -> Self {
        Self { usual: work, for_a_proof: work }
    }

    /// What is left once `work` is spent.
    pub fn less(self, work: u64) -> Self {
        let left = |all: u64| if all == Effort::UNLIMITED { all } else { all.saturating_sub(work) };
        Self { usual: left(self.usual), for_a_proof: left(self.for_a_proof) }
    }
}

pub struct Schedule<'s, 'w, S: Storage, P, B> {
    problem: &'s mut P,
    exact: Deepening<S, B>,
    goal: Goal,
    threads: usize,
    watch: &'s mut Watch<'w>,
    /// The counts of work at which the stage and the whole search end.
    stage_end: u64,
    end: u64,
    leader: Leader<S>,
    forecast: Forecast,
}

impl<'a, 's, 'w, S: Storage + 'a, P: Problem<'a, S>, B: Branching<S>> Schedule<'s, 'w, S, P, B> {
    /// With more than one thread, the search must run within a rayon pool.
    pub fn new(
        problem: &'s mut P,
        exact: Deepening<S, B>,
        goal: Goal,
        threads: usize,
        watch: &'s mut Watch<'w>,
    ) -> Self {
        Self {
            problem,
            exact,
            goal,
            threads,
            watch,
            stage_end: 0,
            end: 0,
            leader: Leader::NONE,
            forecast: Forecast::FIRST,
        }
    }

    /// Stops when the budget is spent, unless the goal is a proof: that ends only with the time.
    pub fn run(mut self, budget: Budget) -> Result<(), Stopped> {
        let (start, first_turn) = (self.watch.work(), P::FIRST_TURN);
        let budget = match self.goal {
            Goal::Proof if self.watch.has_deadline() => Budget::fixed(Effort::UNLIMITED),
            Goal::Proof => Budget::fixed(P::OPENING_WORK),
            Goal::Plan => Budget::fixed(budget.usual),
            Goal::PlanAndProof => budget,
        };
        self.end = start.saturating_add(budget.usual);
        self.prove(first_turn)?;
        // One stage ends just where the usual effort does.
        let usual = usual_work(self.problem.root().containers());
        let mut length = usual / GROWTH.pow((usual / (2 * first_turn)).ilog(GROWTH));
        while !self.is_over() && length < u64::MAX / GROWTH {
            // The end moves only between whole stages, so a larger budget repeats a smaller one's.
            let left = budget.for_a_proof.saturating_sub(self.watch.work() - start);
            let is_in_reach = self.exact.work_to_finish(self.problem.gap()) < left;
            self.end =
                start.saturating_add(if is_in_reach { budget.for_a_proof } else { budget.usual });
            self.stage_end = start + length;
            self.run_stage()?;
            length *= if length < usual - usual / 100 { GROWTH } else { LATE_GROWTH };
        }
        match self.goal {
            Goal::Proof => {
                self.exact.advance(self.problem, Effort::UNLIMITED, self.threads, self.watch)
            }
            _ => Ok(()),
        }
    }

    fn is_over(&self) -> bool {
        self.problem.is_optimal() || self.watch.work() >= self.end
    }

    fn part_of_stage(&self, percent: u64) -> u64 {
        self.stage_end.saturating_sub(self.watch.work()) / 100 * percent
    }

    fn run_stage(&mut self) -> Result<(), Stopped> {
        let shares = self.problem.shares();
        self.prove(self.part_of_stage(self.proof_share()))?;
        let work = self.part_of_stage(shares.other);
        if work > 0
            && !self.is_over()
            && let Some(mut steps) = self.problem.other_plan(work, self.threads, self.watch)?
        {
            self.problem.offer(&mut steps);
            self.reroute(&steps, self.part_of_stage(shares.other / 3))?;
        }
        // A slightly longer plan may yet overtake the best, which has been rerouted already.
        let leeway = shares.least_leeway.max(self.problem.gap() / 4);
        let leeway = self.problem.ending().map_or(0, |_| leeway);
        let beam =
            shares.first_beam.filter(|_| self.forecast.last_tries == 0).unwrap_or(shares.beam);
        if let Some(steps) = self.replan(0, beam, leeway)? {
            self.reroute(&steps, self.part_of_stage(shares.fresh))?;
        }
        for percent in shares.tail_starts {
            let kept = self.problem.relocations() * percent / 100;
            if let Some(steps) = self.replan(kept, shares.tail, leeway / 4 + 1)? {
                self.reroute(&steps, self.part_of_stage(shares.fresh))?;
            }
        }
        if self.stages_to_proof() < NEAR_PROOF {
            self.prove(self.part_of_stage(shares.proof))?;
        }
        self.reroute_leader(self.part_of_stage(100))?;
        self.prove(self.part_of_stage(100))
    }

    /// How many stages like this one a proof would take, judged from how its rounds have grown.
    fn stages_to_proof(&self) -> u64 {
        self.exact.work_to_finish(self.problem.gap()) / self.stage_end.max(1)
    }

    fn proof_share(&self) -> u64 {
        match (self.goal, self.stages_to_proof()) {
            (_, ..NEAR_PROOF) => self.problem.shares().proof,
            (Goal::Proof, _) => self.problem.shares().proof.min(50),
            (_, ..200) => 15,
            (_, ..1_000_000) => 3,
            _ => 0,
        }
    }

    fn prove(&mut self, work: u64) -> Result<(), Stopped> {
        if self.goal == Goal::Plan || self.goal != Goal::Proof && self.problem.gap() > HOPELESS_GAP
        {
            return Ok(());
        }
        // Where a shared search stands after so much work differs from run to run.
        let is_shared = self.end == Effort::UNLIMITED && work > 10_000_000;
        let work = work.min(self.end.saturating_sub(self.watch.work()));
        self.exact.advance(self.problem, work, if is_shared { self.threads } else { 1 }, self.watch)
    }
}

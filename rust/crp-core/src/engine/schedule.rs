//! How an anytime search spends its work. Each stage is longer than the last, and has a
//! turn of the exact search, a beam, beams on the ends of the best plan, and rerouting.
//!
//! The stages depend on the bay alone. Effort and time only decide where they end, so more of
//! either never gives a longer plan.

use std::ops::DerefMut;

use super::beam::{self, Guide};
use super::best::Best;
use super::deepening::{Branching, Deepening};
use super::effort::{Effort, usual_work};
use super::layout::{Layout, Storage, accelerated};
use super::network::MOST_CONTAINERS;
use super::reroute::{self, Chains, Ending};
use super::watch::{Stopped, Watch};
use crate::model::plan::Move;

const GROWTH: u64 = 3;
/// Past the usual effort the stages grow less, so that a time limit wastes less of the last.
const LATE_GROWTH: u64 = 2;
/// On more stacks, the exact search and the estimate are both weaker.
pub const WIDEST_NARROW_BAY: usize = 10;
/// No proof closes such a gap, and on a bay that has one even a single node is costly.
const HOPELESS_GAP: usize = 60;
/// A proof that takes fewer stages than this gets its full share of one.
const NEAR_PROOF: u64 = 20;
/// In each level of the cheapest beam.
const FEWEST_TRIES: usize = 4;
/// What a beam spends on each move that it tries, beside the estimate.
const WORK_A_TRY: usize = 700;

/// What a schedule needs to know of its problem. It holds the best plan.
pub trait Problem<'a, S: Storage>: DerefMut<Target = Best<'a>> {
    /// The exact search's work before any beam. Most small bays are proven within it.
    const FIRST_TURN: u64;
    /// What a proof spends before it leaves the heuristics behind and takes all its threads.
    const OPENING_WORK: u64;
    type Guide: Guide<S>;

    fn root(&self) -> &'a Layout<S>;
    fn shares(&self) -> Shares;
    /// `None` if the rules allow no rerouting.
    fn ending(&self) -> Option<Ending>;
    /// Takes a complete plan, and keeps it if it is the best.
    fn offer(&mut self, steps: &mut Vec<Move>);
    /// A plan from some other search that costs at most `work`, whether or not it is the best.
    fn other_plan(&mut self, work: u64, watch: &mut Watch) -> Result<Option<Vec<Move>>, Stopped>;
    /// A beam's plan from `start`, if it finds one under `to_beat`.
    fn beam(
        &self,
        start: &Layout<S>,
        tries: usize,
        to_beat: usize,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped>;
}

/// Each is a percentage of what is left of the stage when its turn comes.
#[derive(Clone, Copy)]
pub struct Shares {
    /// For the exact search, when a proof seems near.
    pub proof: u64,
    /// For [`Problem::other_plan`].
    pub other: u64,
    pub beam: u64,
    /// Takes its place until a stage has paid for a beam from the root.
    pub first_beam: Option<u64>,
    /// For rerouting the beam's plan.
    pub fresh: u64,
    /// For each beam on an end of the best plan, and how far into the plan each begins.
    pub tail: u64,
    pub tail_starts: &'static [usize],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Plan,
    Proof,
    PlanAndProof,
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
    /// The rerouting with the shortest plan.
    leader: Option<Chains<S>>,
    /// The tries in each level of the last beam from the root, and what it cost as a percentage of the forecast.
    tries: usize,
    beam_cost: u64,
}

impl<'a, 's, 'w, S: Storage + 'a, P: Problem<'a, S>, B: Branching<S>> Schedule<'s, 'w, S, P, B> {
    /// More than one thread needs a rayon pool around the search.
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
            leader: None,
            tries: 0,
            beam_cost: 90,
        }
    }

    /// Stops after `budget` work, unless the goal is a proof: that ends only with the time.
    pub fn run(mut self, budget: u64) -> Result<(), Stopped> {
        let (start, first_turn) = (self.watch.work(), P::FIRST_TURN);
        self.end = start.saturating_add(match self.goal {
            Goal::Proof if self.watch.has_deadline() => Effort::UNLIMITED,
            Goal::Proof => P::OPENING_WORK,
            _ => budget,
        });
        self.prove(first_turn)?;
        // One stage ends just where the usual effort does.
        let usual = usual_work(self.problem.root().containers());
        let mut length = usual / GROWTH.pow((usual / (2 * first_turn)).ilog(GROWTH));
        while !self.is_over() && length < u64::MAX / GROWTH {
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
            && let Some(mut steps) = self.problem.other_plan(work, self.watch)?
        {
            self.problem.offer(&mut steps);
            self.reroute(&steps, self.part_of_stage(shares.other / 3))?;
        }
        // A slightly longer plan may yet overtake the best, which has been rerouted already.
        let leeway = self.problem.ending().map_or(0, |_| self.problem.gap() / 4);
        let beam = shares.first_beam.filter(|_| self.tries == 0).unwrap_or(shares.beam);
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

    /// Keeps the best plan's first `kept` moves, or more if a beam from there would cost more than
    /// its `share`, and lets the widest beam that the share pays for find the rest.
    fn replan(
        &mut self,
        mut kept: usize,
        share: u64,
        leeway: usize,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        if self.is_over() || share == 0 {
            return Ok(None);
        }
        let (work, costs) = (self.part_of_stage(share), self.costs_of_a_try()?);
        let beam_cost = self.beam_cost;
        let forecast =
            |tries: usize, cost: u64| cost.saturating_mul(tries as u64 * beam_cost) / 100;
        kept += costs[kept..].partition_point(|&cost| forecast(FEWEST_TRIES, cost) > work);
        let Some(&cost) = costs.get(kept) else { return Ok(None) };
        self.watch.spend(kept * 40)?;
        let (opening, mut start) = (&self.problem.steps()[..kept], self.problem.root().clone());
        accelerated!(
            start.isa(),
            opening.iter().for_each(|&step| _ = P::Guide::play(&mut start, step))
        );
        let rest = self.problem.relocations() - kept;
        // An even number, so that two threads have equal shares of a narrow beam.
        let tries = ((100 * work / (cost * self.beam_cost)) as usize & !1)
            .min(beam::tries_for(beam::widest(&start, rest)));
        if start.is_solved() || (kept == 0 && tries <= self.tries) {
            return Ok(None);
        }
        let (before, forecast) = (self.watch.work(), forecast(tries, cost));
        if before + forecast > self.end {
            self.end = before;
            return Ok(None);
        }
        let tail = self.problem.beam(&start, tries, rest + leeway, self.threads, self.watch)?;
        let mut steps = tail.map(|tail| [opening, &tail].concat());
        if let Some(steps) = &mut steps {
            self.problem.offer(steps);
        }
        if kept == 0 {
            // Measured against the new best plan, as the next forecast will be.
            let cost = if self.is_over() { cost } else { self.costs_of_a_try()?[0] };
            let percent = 100 * (self.watch.work() - before) / (cost * tries as u64);
            (self.tries, self.beam_cost) = (tries, percent.clamp(50, 200));
        }
        Ok(steps)
    }

    /// For each move of the best plan, what one try in every level costs a beam from there on.
    fn costs_of_a_try(&mut self) -> Result<Vec<u64>, Stopped> {
        let mut layout = self.problem.root().clone();
        let cost = |&step| {
            let (containers, work) = (layout.containers(), P::Guide::work(&layout) + WORK_A_TRY);
            accelerated!(layout.isa(), P::Guide::play(&mut layout, step));
            self.watch.spend(40 + layout.stack_count() / 4)?;
            Ok(if containers <= MOST_CONTAINERS { work as u64 } else { u64::MAX })
        };
        let mut costs: Vec<u64> =
            self.problem.steps().iter().map(cost).collect::<Result<_, _>>()?;
        for step in (1..costs.len()).rev() {
            costs[step - 1] = costs[step - 1].saturating_add(costs[step]);
        }
        Ok(costs)
    }

    fn rerouting_of(&self, steps: &[Move]) -> Option<Chains<S>> {
        let serves = !self.is_over() && steps.len() <= reroute::MOST_RELOCATIONS;
        let ending = self.problem.ending().filter(|_| serves)?;
        Some(Chains::new(self.problem.root(), steps, ending))
    }

    fn reroute(&mut self, steps: &[Move], work: u64) -> Result<(), Stopped> {
        self.rerouting_of(steps).map_or(Ok(()), |chains| self.advance(chains, work))
    }

    fn reroute_leader(&mut self, work: u64) -> Result<(), Stopped> {
        // Handing a plan in shortens it a little. A leader that is further behind is of no use.
        let longest = self.problem.relocations() + self.problem.relocations() / 100;
        let leader = self.leader.take().filter(|leader| leader.relocations() <= longest);
        let leader = leader.or_else(|| self.rerouting_of(self.problem.steps()));
        leader.map_or(Ok(()), |chains| self.advance(chains, work))
    }

    /// Then the rerouting is the leader, unless that is shorter.
    fn advance(&mut self, mut chains: Chains<S>, work: u64) -> Result<(), Stopped> {
        let (root, end) = (self.problem.root(), self.watch.work().saturating_add(work));
        // Handing in a plan takes time, but a time limit loses the work since the last one.
        let between_offers = 1_000_000 + 5_000 * chains.relocations() as u64;
        while self.watch.work() < end && !self.is_over() {
            let pause = end.min(self.watch.work() + between_offers);
            while self.watch.work() < pause && chains.relocations() > self.problem.lower_bound() {
                let (bound, work) = (self.problem.lower_bound(), end - self.watch.work());
                chains.advance(root, bound, work, self.threads, self.watch)?;
            }
            if chains.relocations() < self.problem.relocations() {
                self.problem.offer(&mut chains.steps(root));
            }
        }
        if self.leader.as_ref().is_none_or(|leader| chains.relocations() <= leader.relocations()) {
            self.leader = Some(chains);
        }
        Ok(())
    }
}

//! `auto`, `beam` and `exact`: the anytime schedule, on a bay to be emptied.

use super::estimate::{LARGE_BAY, RetrievalGuide, built_in, empty_by_beam};
use super::exact::{self, Exact};
use super::glah::{self, GlahOptions};
use super::greedy::{Greedy, GreedyOptions};
use super::incumbent::Incumbent;
use super::job::Job;
use crate::engine::beam::BeamRequest;
use crate::engine::deepening::Pruning;
use crate::engine::effort::{Effort, LEAST_USUAL_WORK, usual_work};
use crate::engine::layout::{Layout, Storage};
use crate::engine::reroute::Ending;
use crate::engine::schedule::{Budget, Goal, Problem, Schedule, Shares, WIDEST_NARROW_BAY};
use crate::engine::watch::{Stopped, Watch};
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

const TIGHT_PROOF_WORK: u64 = 8 * LEAST_USUAL_WORK;

pub(super) fn auto<S: Storage>(job: Job<S>) -> Result<(), Error> {
    pursue(job, Goal::PlanAndProof).map(drop)
}

pub(super) fn exact<S: Storage>(job: Job<S>) -> Result<(), Error> {
    pursue(job, Goal::Proof).map(drop)
}

pub(super) fn beam<S: Storage>(job: Job<S>) -> Result<(), Error> {
    pursue(job, Goal::Plan).map(drop)
}

/// Returns the best plan and the watch, for a method that goes on from there.
pub(super) fn pursue<S: Storage>(job: Job<S>, goal: Goal) -> Result<(Incumbent<S>, Watch), Error> {
    let effort = job.effort;
    let (mut best, mut watch) = job.start_greedily(GreedyOptions::default())?;
    if best.is_optimal() {
        return Ok((best, watch));
    }
    let exact = exact::search(&best, Pruning::ALL);
    search_on(&mut best, exact, goal, effort, &mut watch)?;
    Ok((best, watch))
}

/// Runs the schedule from the plan in hand, and from where the exact search stands.
pub(super) fn search_on<'a, S: Storage>(
    best: &mut Incumbent<'a, S>,
    exact: Exact<'a, S>,
    goal: Goal,
    effort: Effort,
    watch: &mut Watch,
) -> Result<(), Error> {
    let (mut budget, opens_by_rules) = (budget_to_empty(best, effort), best.opens_by_rules());
    watch.on_pool(effort.threads, |watch| {
        if opens_by_rules {
            let start = watch.work();
            best.open_by_rules(budget.usual, effort.threads, watch)?;
            budget = budget.less(watch.work() - start);
        }
        Schedule::new(best, exact, goal, effort.threads, watch).run(budget)
    })?;
    if !opens_by_rules && !best.is_optimal() {
        // On so small a bay they take microseconds. Only an interrupt stops them.
        _ = best.try_simple_rules(&mut watch.without_deadline());
    }
    Ok(())
}

/// The usual work. A tight bay may have more for a proof, since often only the exact search finds
/// its best plan.
fn budget_to_empty<S: Storage>(best: &Incumbent<S>, effort: Effort) -> Budget {
    let usual = usual_work(best.root.containers());
    let least = if best.is_tight() && !best.restricted { TIGHT_PROOF_WORK } else { 0 };
    Budget { usual: effort.budget(usual), for_a_proof: effort.budget(usual.max(least)) }
}

/// The kinds of bay whose stages are shared out differently.
enum Kind {
    LedByRule,
    BeyondRerouting,
    /// Rerouting cannot make up for the part of a long plan that no beam has replanned.
    LargeRestricted,
    Restricted,
    /// In a few very tall stacks each container moves many times, which no estimate has seen.
    Towering,
    /// A round of the exact search seldom ends in time on so many stacks.
    Wide,
    Usual,
}

impl<'a, S: Storage> Incumbent<'a, S> {
    /// Whether the bay has less than a stack's worth of room.
    fn is_tight(&self) -> bool {
        let bay = self.bay;
        (bay.stack_count() - 1).saturating_mul(bay.height_limit()) < bay.container_count()
    }

    fn kind(&self) -> Kind {
        match self.root.containers() {
            _ if self.is_led_by_rule() => Kind::LedByRule,
            _ if self.may_gain_by_waiting() => Kind::BeyondRerouting,
            containers if self.restricted && containers > LARGE_BAY => Kind::LargeRestricted,
            _ if self.restricted => Kind::Restricted,
            containers if self.relocations() > 4 * containers => Kind::Towering,
            _ if self.root.stack_count() > WIDEST_NARROW_BAY => Kind::Wide,
            _ => Kind::Usual,
        }
    }
}

impl<'a, S: Storage> Problem<'a, S> for Incumbent<'a, S> {
    const FIRST_TURN: u64 = 1_000_000;
    const OPENING_WORK: u64 = 50_000_000;
    type Guide = RetrievalGuide<'a>;

    fn root(&self) -> &'a Layout<S> {
        self.root
    }

    fn shares(&self) -> Shares {
        let shares = Shares {
            proof: 65,
            other: 40,
            beam: 55,
            first_beam: None,
            fresh: 60,
            least_leeway: 0,
            tail: 0,
            tail_starts: &[],
        };
        match self.kind() {
            Kind::LedByRule => Shares { other: 75, ..shares },
            Kind::BeyondRerouting => Shares { beam: 92, tail: 90, tail_starts: &[50], ..shares },
            Kind::LargeRestricted => Shares { beam: 45, first_beam: Some(95), ..shares },
            Kind::Restricted => Shares { beam: 45, ..shares },
            Kind::Towering => Shares { beam: 15, ..shares },
            Kind::Wide => Shares { proof: 30, ..shares },
            Kind::Usual => shares,
        }
    }

    fn ending(&self) -> Option<Ending> {
        let ending = if self.restricted { Ending::EmptiedByDigs } else { Ending::Emptied };
        (!self.may_gain_by_waiting()).then_some(ending)
    }

    fn offer(&mut self, steps: &mut Vec<Move>) {
        Incumbent::offer(self, steps);
    }

    fn other_plan(
        &mut self,
        work: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        if self.is_led_by_rule() {
            return self.tune_rule(work, threads, watch);
        }
        // The estimate is least sure on wide bays, where greedy completions are at their best.
        let (stacks, depth) = (self.root.stack_count(), self.glah_depth + 1);
        let is_wide =
            stacks > WIDEST_NARROW_BAY && stacks > self.root.containers() / stacks * 3 / 2;
        if !is_wide || glah::expected_work(self, depth).is_none_or(|needed| needed > work) {
            return Ok(None);
        }
        self.glah_depth = depth;
        let mut plan = Plan::default();
        Greedy::new(self.bay, GreedyOptions::default(), self.restricted).complete(
            &mut self.root.clone(),
            &mut plan.steps,
            watch,
        )?;
        glah::improve(
            &mut self.rival(&mut plan),
            &GlahOptions { depth, ..GlahOptions::default() },
            watch,
        )?;
        Ok(Some(plan.steps))
    }

    fn beam(&self, order: BeamRequest<S>, watch: &mut Watch) -> Result<Option<Vec<Move>>, Stopped> {
        let model = built_in(self.restricted, order.start.containers());
        empty_by_beam(model, self.restricted, order, watch)
    }
}

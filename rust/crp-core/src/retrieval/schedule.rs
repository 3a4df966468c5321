//! `auto`, `beam` and `exact`: the anytime schedule, on a bay to be emptied.

use super::estimate::{RetrievalGuide, built_in};
use super::exact;
use super::greedy::GreedyOptions;
use super::incumbent::Incumbent;
use super::job::Job;
use crate::engine::beam::{Beam, Guide};
use crate::engine::deepening::Pruning;
use crate::engine::effort::{Effort, usual_work};
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::places;
use crate::engine::reroute::Ending;
use crate::engine::schedule::{Goal, Problem, Schedule, Shares};
use crate::engine::watch::{Stopped, Watch};
use crate::knob;
use crate::model::error::Error;
use crate::model::plan::Move;

/// What `exact` spends before it leaves the beam behind and takes all its threads.
const OPENING_WORK: u64 = 50_000_000;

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
    if best.is_optimal() {
        return Ok(());
    }
    let budget = match goal {
        Goal::Proof => effort.time_limit.map_or(OPENING_WORK, |_| Effort::UNLIMITED),
        _ => effort.budget(usual_work(best.root.containers())),
    };
    let exact = exact::search(&best, Pruning::ALL);
    watch.on_pool(effort.threads, |watch| Schedule::new(&mut best, exact, goal, effort.threads, watch).run(budget))
}

impl<'a, S: Storage> Problem<'a, S> for Incumbent<'a, S> {
    fn root(&self) -> &'a Layout<S> {
        self.root
    }

    fn shares(&self) -> Shares {
        let tail_starts: &[&[usize]] = &[&[], &[30], &[50], &[15, 30, 50], &[25, 50], &[10, 20, 30, 45, 60], &[15]];
        let tail_starts = tail_starts[knob!("TS", 0) as usize];
        Shares { first_turn: knob!("FT", 1_000_000), proof: knob!("PROOF", 60), beam: knob!("BEAM", 75), fresh: knob!("FRESH", 60), tail: knob!("TAIL", 45), tail_starts }
    }

    /// Rerouting may move any top at any time, which restricted rules forbid.
    fn ending(&self) -> Option<Ending> {
        (!self.restricted).then_some(Ending::Emptied)
    }

    fn offer(&mut self, steps: &mut Vec<Move>) {
        Incumbent::offer(self, steps);
    }

    #[inline(always)]
    fn play(layout: &mut Layout<S>, step: Move) {
        layout.relocate(step);
    }

    fn estimate_work(layout: &Layout<S>) -> usize {
        RetrievalGuide::work(layout)
    }

    fn beam(&self, start: &Layout<S>, width: usize, to_beat: usize, threads: usize, watch: &mut Watch) -> Result<Option<Vec<Move>>, Stopped> {
        let (model, places) = (built_in(self.restricted, start.containers()), &places(start));
        let guide = || RetrievalGuide::new(model, places, start, self.restricted);
        Beam::new(start, guide, width, threads).search(to_beat, watch)
    }
}

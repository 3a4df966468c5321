//! `ilp`: proves restricted plans by an integer program, on bays too tall for the exact search.
//!
//! Each blocker takes one [route](route) through the bay, and [cuts] keep the routes of different
//! blockers from contradicting each other. There are too many of both to list, so the
//! [relaxation] takes them in as it needs them. `docs/proofs.md` has the whole method.

mod branching;
mod cuts;
mod key;
mod master;
mod pricing;
mod program;
mod relaxation;
mod rounding;
mod route;
#[cfg(test)]
mod tests;
mod timetable;
mod tree;

pub use program::{LinearProgram, LpSolution, LpSolver, Sparse};

use super::job::Job;
use super::schedule;
use crate::engine::layout::Storage;
use crate::engine::schedule::Goal;
use crate::engine::watch::Stopped;
use crate::model::error::Error;
use crate::model::limits::MAX_ILP_CONTAINERS;

/// Why a proof ends early.
enum Halt {
    Stopped,
    Failed(Error),
}

impl From<Stopped> for Halt {
    fn from(Stopped: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) fn run<S: Storage>(mut job: Job<S>, solver: Option<LpSolver>) -> Result<(), Error> {
    if !job.restricted {
        return Err(Error::IlpUnrestricted);
    } else if job.bay.has_ties() {
        return Err(Error::IlpWithTies);
    } else if job.bay.container_count() > MAX_ILP_CONTAINERS {
        return Err(Error::PastIlpLimit);
    }
    let solver = solver.ok_or_else(|| Error::LpSolver("none was given".into()))?;
    // Without a scale, `auto` would take the whole of a time limit.
    let effort = job.effort.scale.get_or_insert(1.0).min(1.0);
    let (mut best, mut watch) = schedule::pursue(job, Goal::PlanAndProof)?;
    if best.is_optimal() || watch.is_over() {
        return Ok(());
    }
    // A solver may keep settings for each thread, and may not expect to be interrupted.
    let interrupt = watch.interrupt();
    match interrupt.on_own_thread(|| tree::search(&mut best, solver()?, effort, &mut watch))? {
        Ok(()) | Err(Halt::Stopped) => Ok(()),
        Err(Halt::Failed(error)) => Err(error),
    }
}

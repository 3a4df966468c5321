//! Beam search: level `k` holds the most promising distinct layouts after `k` relocations.
//!
//! A cheap network proposes moves, the estimate ranks the best of those, and every choice is
//! made in a total order, so the plan is the same on any number of threads.

mod levels;
mod variety;

use crate::estimate::{Estimator, MOST_CONTAINERS, Model, places};
use crate::incumbent::Incumbent;
use crate::layout::{Storage, accelerated};
use crate::plan::Move;
use crate::watch::{Stopped, Watch};
use levels::{Beam, TRIED_EXTRA, TRIED_PER_PLACE};

const MEMORY: usize = 300 << 20;

/// The widest beam that fits in memory.
pub(crate) fn widest<S: Storage>(best: &Incumbent<S>) -> usize {
    let (stacks, containers) =
        (best.root.stack_count(), best.root.containers().min(MOST_CONTAINERS));
    let layout = match best.root.columns() {
        Some(_) => 700,
        None => 5_000 + 100 * stacks + 12 * containers,
    };
    MEMORY / (2 * layout + 150 * stacks + 30 * best.relocations())
}

/// About what a beam of width 1 costs.
pub(crate) fn narrowest_work<S: Storage>(best: &Incumbent<S>) -> u64 {
    let share = (MOST_CONTAINERS as f64 / best.root.containers() as f64).min(1.0);
    let estimates = (TRIED_PER_PLACE + TRIED_EXTRA) * best.relocations();
    (estimates as f64 * Estimator::work(best.root) as f64 * share * share * share / 2.0) as u64
}

/// Searches for a plan shorter than `to_beat`.
/// More than one thread needs a rayon pool around the call.
pub(crate) fn search<S: Storage>(
    best: &Incumbent<S>,
    width: usize,
    to_beat: usize,
    threads: usize,
    watch: &mut Watch,
) -> Result<Option<Vec<Move>>, Stopped> {
    // A bay too large for the estimate keeps its plan's opening.
    let (mut start, mut steps) = (best.root.clone(), Vec::new());
    accelerated!(start.isa(), {
        while start.containers() > MOST_CONTAINERS && !start.is_solved() {
            steps.push(best.steps()[steps.len()]);
            start.relocate(steps[steps.len() - 1]);
        }
    });
    if start.is_solved() {
        return Ok(None);
    }
    let (model, places) = (Model::built_in(best.restricted), &places(&start));
    let mut beam = Beam::new(model, places, &start, best.restricted, width, threads);
    let tail = beam.search(start, to_beat - steps.len(), watch)?;
    Ok(tail.map(|tail| [steps, tail].concat()))
}

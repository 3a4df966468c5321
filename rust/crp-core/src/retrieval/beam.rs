//! Beams that empty a bay.

use crate::engine::beam::{self, Beam, Guide};
use crate::engine::layout::{Storage, accelerated};
use crate::engine::network::{MOST_CONTAINERS, places};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::estimate::{RetrievalGuide, built_in};
use crate::retrieval::incumbent::Incumbent;

pub(crate) fn widest<S: Storage>(best: &Incumbent<S>) -> usize {
    beam::widest(best.root, best.relocations())
}

/// About what a beam of width 1 costs.
pub(crate) fn narrowest_work<S: Storage>(best: &Incumbent<S>) -> u64 {
    let share = (MOST_CONTAINERS as f64 / best.root.containers() as f64).min(1.0);
    let estimates = beam::tried(1) * best.relocations();
    (estimates as f64 * RetrievalGuide::work(best.root) as f64 * share * share * share / 2.0) as u64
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
    let (model, places) = (built_in(best.restricted), &places(&start));
    let guide = || RetrievalGuide::new(model, places, &start, best.restricted);
    let tail = Beam::new(&start, guide, width, threads).search(to_beat - steps.len(), watch)?;
    Ok(tail.map(|tail| [steps, tail].concat()))
}

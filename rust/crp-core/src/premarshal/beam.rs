//! A beam that sorts a bay.

use super::estimate::SortingGuide;
use super::greedy;
use crate::engine::beam::{Beam, BeamRequest};
use crate::engine::layout::Storage;
use crate::engine::network::{Model, places};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// The levels that a beam may go without looking any nearer its end.
const PATIENCE: usize = 25;

/// Runs one beam. If it gets stuck, the plan that it returns may be no shorter than was asked for.
pub fn sort_by_beam<S: Storage>(
    model: &Model,
    order: BeamRequest<S>,
    watch: &mut Watch,
) -> Result<Option<Vec<Move>>, Stopped> {
    let BeamRequest { start, to_beat, tries, threads } = order;
    let places = places(start);
    let guide = || SortingGuide::new(model, &places, start, 0);
    let mut beam = Beam::new(start, guide, tries, threads);
    let (mut lowest, mut opening, mut stalled) = (i32::MAX, Vec::new(), 0);
    for level in 1..to_beat {
        beam.advance(to_beat - level, watch)?;
        match beam.leader() {
            None => return Ok(None),
            Some((layout, _)) if layout.is_solved() => return Ok(Some(beam.steps_to(0))),
            Some((_, score)) if score < lowest => {
                (lowest, opening, stalled) = (score, beam.steps_to(0), 0)
            }
            Some(_) if stalled == PATIENCE => break,
            Some(_) => stalled += 1,
        }
    }
    // Nothing forces a beam onward, as retrievals do. The greedy finishes one that is stuck.
    let mut layout = start.clone();
    opening.iter().for_each(|&step| layout.shift(step));
    opening.extend(greedy::sort(&layout, watch)?);
    Ok(Some(opening))
}

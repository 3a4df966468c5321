//! All the moves of a batch, as flat arrays.

use crp_core::{Bay, Move, crane_moves};
use crp_lines::Slots;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::raise;

/// The priority of a container that stays.
const STAYS: i64 = i64::MAX;

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct FlatMoves {
    counts: Py<PyArray1<i64>>,
    sources: Py<PyArray1<i16>>,
    targets: Py<PyArray1<i16>>,
    lifted: Py<PyArray1<i64>>,
}

#[pyfunction]
pub fn flat_moves(
    py: Python<'_>,
    stack_counts: Vec<usize>,
    heights: PyReadonlyArray1<usize>,
    priorities: PyReadonlyArray1<i64>,
    step_counts: Vec<usize>,
    steps: PyReadonlyArray1<u16>,
    empties: bool,
) -> PyResult<FlatMoves> {
    let (mut heights, mut priorities) = (heights.as_slice()?, priorities.as_slice()?);
    let mut steps = steps.as_slice()?.as_chunks().0;
    let (mut counts, mut sources, mut targets, mut lifted) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut bay, mut slots, mut first) = (Bay::default(), Slots::default(), 0);
    for (stacks, step_count) in stack_counts.into_iter().zip(step_counts) {
        py.check_signals()?;
        let heights = take(&mut heights, stacks);
        let priorities = take(&mut priorities, heights.iter().sum());
        let mut moves: Vec<Move> =
            take(&mut steps, step_count).iter().copied().map(Move::from_pair).collect();
        if empties {
            let containers: Vec<_> = priorities
                .iter()
                .map(|&priority| (priority != STAYS).then_some(priority))
                .collect();
            bay.refill(&containers, heights, None).map_err(raise)?;
            moves = crane_moves(&bay, &moves);
        }
        slots.start(heights);
        counts.push(moves.len() as i64);
        for step in moves {
            sources.push(step.source() as i16);
            targets.push(step.target().map_or(-1, |target| target as i16));
            lifted.push((first + slots.play(step).expect("the moves are for this bay")) as i64);
        }
        first += priorities.len();
    }
    Ok(FlatMoves {
        counts: counts.into_pyarray(py).unbind(),
        sources: sources.into_pyarray(py).unbind(),
        targets: targets.into_pyarray(py).unbind(),
        lifted: lifted.into_pyarray(py).unbind(),
    })
}

fn take<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    items.split_off(..count).expect("the arrays agree")
}

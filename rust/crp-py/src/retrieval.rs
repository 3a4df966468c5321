//! Solving, checking and measuring one bay.

use crp_core::{Method, Planner};
use pyo3::prelude::*;

use crate::convert::{PyBay, Solution, move_of, raise_invalid_plan, steps_from_bytes};
use crate::settings::Settings;
use crate::signals::interruptible;

#[pyfunction]
pub fn methods() -> Vec<&'static str> {
    Method::names()
}

#[pyfunction]
pub fn solve(py: Python<'_>, bay: PyBay, settings: &Settings) -> PyResult<Solution> {
    let plan =
        interruptible(py, |stop| Planner::default().plan(&bay.0, &settings.0, stop).cloned())?;
    Ok(Solution::of(py, &plan))
}

#[pyfunction]
pub fn crane_moves(bay: PyBay, steps: &[u8]) -> Vec<(usize, Option<usize>)> {
    let moves = crp_core::crane_moves(&bay.0, &steps_from_bytes(steps));
    moves.into_iter().map(|step| (step.source(), step.target())).collect()
}

#[pyfunction]
pub fn verify(bay: PyBay, moves: Vec<(usize, Option<usize>)>, restricted: bool) -> PyResult<usize> {
    crp_core::verify(&bay.0, moves, restricted).map_err(raise_invalid_plan)
}

#[pyfunction]
pub fn lower_bound(py: Python<'_>, bay: PyBay, settings: &Settings) -> PyResult<usize> {
    let settings = settings.retrieval()?;
    Ok(py.detach(|| crp_core::lower_bound(&bay.0, settings.restricted, settings.backend)))
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Metrics {
    nbc: i128,
    nob: i128,
    pob: i128,
    hob: i128,
    lwb: usize,
    expected_rehandles: f64,
}

#[pyfunction]
pub fn metrics(py: Python<'_>, bay: PyBay) -> Metrics {
    let crp_core::Metrics { nbc, nob, pob, hob, lwb, expected_rehandles } =
        py.detach(|| crp_core::metrics(&bay.0));
    Metrics { nbc, nob, pob, hob, lwb, expected_rehandles }
}

#[pyfunction]
pub fn improve(
    py: Python<'_>,
    bay: PyBay,
    moves: Vec<(usize, Option<usize>)>,
    settings: &Settings,
) -> PyResult<Solution> {
    let (settings, moves) = (settings.retrieval()?, Vec::from_iter(moves.into_iter().map(move_of)));
    let plan = interruptible(py, |stop| {
        crp_core::improve(&bay.0, &moves, settings.restricted, settings.effort(), stop)
    })?;
    Ok(Solution::of(py, &plan))
}

#[pyfunction]
pub fn estimate(bay: PyBay, settings: &Settings) -> PyResult<Option<i32>> {
    let settings = settings.retrieval()?;
    Ok(crp_core::estimate(&bay.0, settings.restricted, settings.backend))
}

#[pyfunction]
pub fn backend(bay: PyBay, settings: &Settings) -> PyResult<String> {
    Ok(settings.retrieval()?.backend.describe(&bay.0))
}

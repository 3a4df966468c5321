//! Bounds, measures and replays for many bays in one call.

use crp_core::{Backend, Error, Goal, InvalidPlan};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::array::{for_each_bay, with_bays};
use crate::convert::{Failure, Fault};
use crate::signals::interruptible;

#[pyfunction]
pub fn lower_bounds<'py>(
    bays: &Bound<'py, PyAny>,
    restricted: bool,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let py = bays.py();
    with_bays(bays, &mut |bays| {
        let mut bounds = vec![0; bays.count()];
        for_each_bay(py, bays, bounds.iter_mut(), 1, |bay, bound, _| {
            *bound = crp_core::lower_bound(bay, restricted, Backend::default()) as i64;
            Ok(())
        })?;
        Ok(bounds.into_pyarray(py))
    })
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct MetricArrays {
    nbc: Py<PyArray1<i64>>,
    nob: Py<PyArray1<i64>>,
    pob: Py<PyArray1<i64>>,
    hob: Py<PyArray1<i64>>,
    lwb: Py<PyArray1<i64>>,
    expected_rehandles: Py<PyArray1<f64>>,
}

#[pyfunction]
pub fn metric_arrays(bays: &Bound<'_, PyAny>) -> PyResult<MetricArrays> {
    let py = bays.py();
    with_bays(bays, &mut |bays| {
        let mut all = vec![crp_core::Metrics::default(); bays.count()];
        for_each_bay(py, bays, all.iter_mut(), 1, |bay, metrics, _| {
            *metrics = crp_core::metrics(bay);
            Ok(())
        })?;
        let counts = |count: fn(&crp_core::Metrics) -> i128| {
            let counts = all.iter().map(|metrics| count(metrics).try_into().unwrap_or(-1));
            PyArray1::from_iter(py, counts).unbind()
        };
        let rehandles = all.iter().map(|metrics| metrics.expected_rehandles);
        Ok(MetricArrays {
            nbc: counts(|it| it.nbc),
            nob: counts(|it| it.nob),
            pob: counts(|it| it.pob),
            hob: counts(|it| it.hob),
            lwb: counts(|it| it.lwb as i128),
            expected_rehandles: PyArray1::from_iter(py, rehandles).unbind(),
        })
    })
}

#[pyfunction]
pub fn verify_each<'py>(
    bays: &Bound<'py, PyAny>,
    offsets: PyReadonlyArray1<usize>,
    sources: PyReadonlyArray1<i64>,
    targets: PyReadonlyArray1<i64>,
    restricted: bool,
    ends_sorted: Option<bool>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, offsets) = (bays.py(), offsets.as_slice()?);
    let (sources, targets) = (sources.as_slice()?, targets.as_slice()?);
    let replay = |bay: &crp_core::Bay, index: usize| {
        let moves = (offsets[index]..offsets[index + 1])
            .map(|step| (sources[step] as usize, usize::try_from(targets[step]).ok()));
        let Some(ends_sorted) = ends_sorted else {
            return crp_core::verify(bay, moves, restricted);
        };
        let goal = if ends_sorted { Goal::Sorted } else { Goal::Any };
        crp_core::verify_goal(bay, moves.map(|(source, target)| (Some(source), target)), goal)
    };
    let replay_all = |bays: &dyn crp_core::BaySource, stop: &crp_core::Interrupt| {
        let (mut counts, mut scratch) = (Vec::with_capacity(bays.count()), Default::default());
        for index in 0..bays.count() {
            let has_moves = offsets[index] < offsets[index + 1];
            match bays.fetch(index, &mut scratch).map(|bay| (bay, replay(bay, index))) {
                _ if index % 1024 == 0 && stop.check() => return Err(Error::Interrupted),
                Ok((_, Ok(count))) => counts.push(count as i64),
                Ok((bay, _)) if !has_moves && !has_plan(bay, ends_sorted) => counts.push(-1),
                Err(_) if !has_moves => counts.push(-1),
                Ok((_, Err(invalid))) => return Ok(Err((of_plan(invalid), index))),
                Err(error) => return Ok(Err((Fault::from(&error), index))),
            }
        }
        Ok(Ok(counts))
    };
    let counts = with_bays(bays, &mut |bays| interruptible(py, |stop| replay_all(bays, stop)))?;
    Ok(counts.map_err(Failure::new_err)?.into_pyarray(py))
}

fn of_plan(invalid: InvalidPlan) -> Fault {
    Fault::new("plan", invalid)
}

fn has_plan(bay: &crp_core::Bay, ends_sorted: Option<bool>) -> bool {
    match ends_sorted {
        None => bay.check_feasible().is_ok(),
        Some(_) => crp_core::check_sortable(bay).is_ok(),
    }
}

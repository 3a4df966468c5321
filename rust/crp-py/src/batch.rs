//! Many bays in one call.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crp_core::{Batch, Move};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::array::with_bays;
use crate::convert::{Fault, Solution, steps_to_bytes};
use crate::settings::Settings;
use crate::signals::interruptible_with;

#[pyclass(module = "crp._core")]
pub struct Results(Batch);

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct ResultArrays {
    relocations: Py<PyArray1<i64>>,
    lower_bounds: Py<PyArray1<i64>>,
    seconds: Py<PyArray1<f64>>,
    step_ends: Py<PyArray1<usize>>,
    steps: Py<PyArray1<u16>>,
}

#[pymethods]
impl Results {
    fn faults(&self) -> BTreeMap<usize, Fault> {
        self.0.errors.iter().map(|(index, error)| (*index, error.into())).collect()
    }

    fn solutions(&self, py: Python<'_>) -> Vec<Option<Solution>> {
        let Self(batch) = self;
        let mut start = 0;
        let solution = |(index, &end): (usize, &usize)| {
            let steps = &batch.steps[std::mem::replace(&mut start, end)..end];
            Some(Solution {
                // A bay with no plan has -1 here.
                relocations: batch.relocations[index].try_into().ok()?,
                lower_bound: batch.lower_bounds[index].try_into().ok()?,
                steps: steps_to_bytes(py, steps),
            })
        };
        batch.step_ends.iter().enumerate().map(solution).collect()
    }

    fn seconds(&self) -> &[f64] {
        &self.0.seconds
    }

    fn take_arrays(&mut self, py: Python<'_>) -> ResultArrays {
        let batch = std::mem::take(&mut self.0);
        let pairs: Vec<[u16; 2]> = batch.steps.into_iter().map(Move::to_pair).collect();
        ResultArrays {
            relocations: batch.relocations.into_pyarray(py).unbind(),
            lower_bounds: batch.lower_bounds.into_pyarray(py).unbind(),
            seconds: batch.seconds.into_pyarray(py).unbind(),
            step_ends: batch.step_ends.into_pyarray(py).unbind(),
            steps: pairs.into_flattened().into_pyarray(py).unbind(),
        }
    }
}

#[pyfunction]
pub fn solve_bays(
    py: Python<'_>,
    bays: &Bound<'_, PyAny>,
    settings: &Settings,
    progress: Option<Py<PyAny>>,
) -> PyResult<Results> {
    let done = AtomicUsize::new(0);
    let on_poll = |py: Python<'_>| match &progress {
        Some(report) => report.call1(py, (done.load(Relaxed),)).map(drop),
        None => Ok(()),
    };
    with_bays(bays, &mut |bays| {
        interruptible_with(py, on_poll, |stop| crp_core::plan_many(bays, &settings.0, stop, &done))
    })
    .map(Results)
}

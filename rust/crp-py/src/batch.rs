//! Many bays in one call.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crp_core::{Batch, Bay, BaySource, Move};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::array::PaddedBays;
use crate::convert::{FailureArgs, PyBay, failure_args, steps_to_bytes};
use crate::settings::Settings;
use crate::signals::{Cancel, interruptible};

#[pyclass(module = "crp._core")]
pub struct Results(Batch);

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Arrays<'py> =
    (Array<'py, i64>, Array<'py, i64>, Array<'py, f64>, Array<'py, usize>, Array<'py, u16>);

#[pymethods]
impl Results {
    fn failures(&self) -> Vec<(usize, FailureArgs)> {
        self.0.errors.iter().map(|(index, error)| (*index, failure_args(error))).collect()
    }

    fn rows<'py>(&self, py: Python<'py>) -> Vec<(Bound<'py, PyBytes>, i64, i64, f64)> {
        let Self(batch) = self;
        let mut start = 0;
        let row = |(index, &end): (usize, &usize)| {
            let steps = steps_to_bytes(py, &batch.steps[std::mem::replace(&mut start, end)..end]);
            (steps, batch.relocations[index], batch.lower_bounds[index], batch.seconds[index])
        };
        batch.step_ends.iter().enumerate().map(row).collect()
    }

    fn take_arrays<'py>(&mut self, py: Python<'py>) -> Arrays<'py> {
        let batch = std::mem::take(&mut self.0);
        let pairs: Vec<[u16; 2]> = batch.steps.into_iter().map(Move::to_pair).collect();
        (
            batch.relocations.into_pyarray(py),
            batch.lower_bounds.into_pyarray(py),
            batch.seconds.into_pyarray(py),
            batch.step_ends.into_pyarray(py),
            pairs.into_flattened().into_pyarray(py),
        )
    }
}

fn solve_source<B: BaySource + ?Sized>(
    py: Python<'_>,
    bays: &B,
    settings: &Settings,
    progress: Option<&Py<PyAny>>,
    cancel: Option<&Cancel>,
) -> PyResult<Results> {
    let done = AtomicUsize::new(0);
    let on_poll = |py: Python<'_>| match progress {
        Some(report) => report.call1(py, (done.load(Relaxed),)).map(drop),
        None => Ok(()),
    };
    interruptible(py, cancel, on_poll, |stop| crp_core::plan_many(bays, &settings.0, stop, &done))
        .map(Results)
}

#[pyfunction]
pub fn solve_bays(
    py: Python<'_>,
    bays: &Bound<'_, PyAny>,
    settings: &Settings,
    progress: Option<Py<PyAny>>,
    cancel: Option<&Cancel>,
) -> PyResult<Results> {
    let convert = |bay: PyResult<Bound<'_, PyAny>>| {
        py.check_signals()?;
        Ok(bay?.extract::<PyBay>()?.0)
    };
    let bays: Vec<Bay> = bays.try_iter()?.map(convert).collect::<PyResult<_>>()?;
    solve_source(py, bays.as_slice(), settings, progress.as_ref(), cancel)
}

#[pyfunction]
pub fn solve_array(
    array: &Bound<'_, PyAny>,
    empty: i128,
    max_height: Option<usize>,
    settings: &Settings,
    progress: Option<Py<PyAny>>,
    cancel: Option<&Cancel>,
) -> PyResult<Results> {
    macro_rules! try_dtypes {
        ($($dtype:ty),*) => {$(
            if let Ok(typed) = array.extract::<PyReadonlyArray3<'_, $dtype>>() {
                let shape = std::array::from_fn(|axis| typed.shape()[axis]);
                let bays = PaddedBays { cells: typed.as_slice()?, shape, empty: empty.try_into().ok(), max_height };
                return solve_source(array.py(), &bays, settings, progress.as_ref(), cancel);
            }
        )*};
    }
    try_dtypes!(i64, i32, i16, i8, u64, u32, u16, u8);
    Err(PyTypeError::new_err("expected an integer array of three dimensions"))
}

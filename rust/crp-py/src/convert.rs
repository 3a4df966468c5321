//! Bays, steps and errors, to and from Python.

use crp_core::{Bay, Error, InvalidPlan, Move};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

pyo3::create_exception!(crp._core, Failure, PyException);

/// Kind, message, stack, tier and needed height: enough for Python to name the container.
pub type FailureArgs = (&'static str, String, usize, usize, Option<usize>);

pub fn failure_args(error: &Error) -> FailureArgs {
    let message = error.to_string();
    match *error {
        Error::Infeasible { stack, tier, needed_height } => {
            ("infeasible", message, stack, tier, needed_height)
        }
        Error::Blocked { obstacle, place } => {
            let (stack, tier) = place.unwrap_or_default();
            ("blocked", obstacle.to_string(), stack, tier, None)
        }
        Error::Full => ("full", message, 0, 0, None),
        Error::PastExactLimit
        | Error::ExactNeedsPlainBay
        | Error::Threads(_)
        | Error::Interrupted => ("other", message, 0, 0, None),
        _ => ("invalid", message, 0, 0, None),
    }
}

pub fn raise(error: Error) -> PyErr {
    Failure::new_err(failure_args(&error))
}

/// Comes from a pair: the stacks and the height limit.
pub struct PyBay(pub Bay);

impl<'py> FromPyObject<'_, 'py> for PyBay {
    type Error = PyErr;

    fn extract(pair: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (stacks, max_height): (Vec<Vec<Option<i64>>>, Option<usize>) = pair.extract()?;
        Bay::new(&stacks, max_height).map(Self).map_err(raise)
    }
}

/// Little-endian 16-bit pairs, so that a pickled plan opens on any machine.
pub fn steps_to_bytes<'py>(py: Python<'py>, steps: &[Move]) -> Bound<'py, PyBytes> {
    let pairs: Vec<_> = steps.iter().map(|step| step.to_pair().map(u16::to_le_bytes)).collect();
    PyBytes::new(py, pairs.as_flattened().as_flattened())
}

pub fn steps_from_bytes(bytes: &[u8]) -> Vec<Move> {
    let pair = |&[a, b, c, d]: &[u8; 4]| Move::from_pair([[a, b], [c, d]].map(u16::from_le_bytes));
    bytes.as_chunks().0.iter().map(pair).collect()
}

pub fn raise_invalid_plan(error: InvalidPlan) -> PyErr {
    Failure::new_err(("plan", error.to_string(), 0, 0, None::<usize>))
}

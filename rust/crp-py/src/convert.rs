//! Bays, plans and errors, to and from Python.

use crp_core::{Bay, Error, InvalidPlan, Move, Plan};
use pyo3::exceptions::PyException;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

pyo3::create_exception!(crp._core, Failure, PyException, "Its first argument is a `Fault`.");
pyo3::import_exception!(crp, Cancelled);

/// What went wrong, with enough detail for Python to name the container in the user's terms.
#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Fault {
    kind: &'static str,
    message: String,
    stack: usize,
    /// 0 if the fault is not about one container.
    tier: usize,
    needed_height: Option<usize>,
}

impl Fault {
    pub fn new(kind: &'static str, message: impl ToString) -> Self {
        Self { kind, message: message.to_string(), stack: 0, tier: 0, needed_height: None }
    }
}

impl From<&Error> for Fault {
    fn from(error: &Error) -> Self {
        match *error {
            Error::Infeasible { stack, tier, needed_height } => {
                Self { stack, tier, needed_height, ..Self::new("infeasible", error) }
            }
            Error::Blocked { obstacle, place } => {
                let (stack, tier) = place.unwrap_or_default();
                Self { stack, tier, ..Self::new("blocked", obstacle) }
            }
            Error::MalformedBlock => Self::new("internal", error),
            Error::Full => Self::new("full", error),
            Error::PastExactLimit
            | Error::ExactNeedsPlainBay
            | Error::IlpUnrestricted
            | Error::IlpWithTies
            | Error::PastIlpLimit
            | Error::BeamTooWide(_)
            | Error::PastEstimateLimit(_)
            | Error::LpSolver(_)
            | Error::Threads(_)
            | Error::Interrupted => Self::new("other", error),
            _ => Self::new("invalid", error),
        }
    }
}

pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Interrupted => Cancelled::new_err(()),
        _ => Failure::new_err(Fault::from(&error)),
    }
}

pub fn raise_invalid_plan(error: InvalidPlan) -> PyErr {
    Failure::new_err(Fault::new("plan", error))
}

/// Read from an object with the attributes `stacks` and `max_height`.
pub struct PyBay(pub Bay);

impl<'py> FromPyObject<'_, 'py> for PyBay {
    type Error = PyErr;

    fn extract(bay: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let stacks: Vec<Vec<Option<i64>>> = bay.getattr(intern!(bay.py(), "stacks"))?.extract()?;
        let max_height = bay.getattr(intern!(bay.py(), "max_height"))?.extract()?;
        Bay::new(&stacks, max_height).map(Self).map_err(raise)
    }
}

/// A plan for one bay.
#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Solution {
    pub steps: Py<PyBytes>,
    pub relocations: usize,
    pub lower_bound: usize,
}

impl Solution {
    pub fn of(py: Python<'_>, plan: &Plan) -> Self {
        let steps = steps_to_bytes(py, &plan.steps);
        Self { steps, relocations: plan.relocations(), lower_bound: plan.lower_bound }
    }
}

pub fn move_of((source, target): (usize, Option<usize>)) -> Move {
    target.map_or(Move::retrieval(source), |target| Move::relocation(source, target))
}

/// Little-endian 16-bit pairs, so that a pickled plan opens on any machine.
pub fn steps_to_bytes(py: Python<'_>, steps: &[Move]) -> Py<PyBytes> {
    let pairs: Vec<_> = steps.iter().map(|step| step.to_pair().map(u16::to_le_bytes)).collect();
    PyBytes::new(py, pairs.as_flattened().as_flattened()).unbind()
}

pub fn steps_from_bytes(bytes: &[u8]) -> Vec<Move> {
    let pair = |&[a, b, c, d]: &[u8; 4]| Move::from_pair([[a, b], [c, d]].map(u16::from_le_bytes));
    bytes.as_chunks().0.iter().map(pair).collect()
}

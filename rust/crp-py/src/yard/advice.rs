//! Digging for one truck in a block, placing one arrival, and simulating a policy.

use crp_core::yard::{self, Outcome};
use pyo3::prelude::*;

use super::forms::{LiftForm, PyBetweenBays, PyCargo, PyCrane, PyOutlook, lift_forms};
use super::{Block, Stays};
use crate::convert::raise;
use crate::online::policy;
use crate::signals::{Cancel, interruptible};

#[pyclass(frozen, module = "crp._core")]
pub struct Adviser(yard::Adviser);

#[pymethods]
impl Adviser {
    #[new]
    fn new(block: &Block, crane: PyCrane, between_bays: PyBetweenBays) -> Self {
        Self(yard::Adviser::new(block.0.clone(), crane.0, between_bays.0))
    }

    fn with_history(&self, stays: &Stays, now: f64, outlooks: Vec<PyOutlook>) -> PyResult<Self> {
        let outlooks: Vec<_> = outlooks.into_iter().map(|outlook| outlook.0).collect();
        self.0.with_history(stays.0.clone(), now, &outlooks).map(Self).map_err(raise)
    }

    fn place(&self, cargo: PyCargo, outlook: PyOutlook) -> Option<(usize, f64)> {
        self.0.place(&cargo.0, outlook.0).map(|placing| (placing.stack, placing.price))
    }

    fn dig(&self, py: Python<'_>, container: usize, name: &str) -> PyResult<Option<Vec<LiftForm>>> {
        let policy = policy(name)?;
        let lifts =
            interruptible(py, None, |_| Ok(()), |stop| self.0.dig(container, policy, stop))?;
        Ok(lifts.as_deref().map(lift_forms))
    }

    fn simulate(
        &self,
        py: Python<'_>,
        name: &str,
        seeds: Vec<u64>,
        cancel: Option<&Cancel>,
    ) -> PyResult<Vec<(usize, f64, Vec<usize>)>> {
        let policy = policy(name)?;
        let outcomes =
            interruptible(py, cancel, |_| Ok(()), |stop| self.0.simulate(policy, &seeds, stop))?;
        let fields = |Outcome { relocations, seconds, unserved }| (relocations, seconds, unserved);
        Ok(outcomes.into_iter().map(fields).collect())
    }
}

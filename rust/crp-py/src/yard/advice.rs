//! Digging for one truck in a block, placing one arrival, and simulating a policy.

use crp_core::yard::{self, Due, Outcome};
use pyo3::prelude::*;

use super::Block;
use super::forms::{LiftForm, PyBetweenBays, PyCargo, PyCrane, lift_forms};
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

    fn place(&self, cargo: PyCargo, window: Option<(f32, f32)>) -> Option<(usize, f64)> {
        let due = window.map_or(Due::Never, |(start, end)| Due::Within(start, end));
        self.0.place(&cargo.0, due).map(|placing| (placing.stack, placing.price))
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

//! Whole blocks.

mod advice;
mod forms;
mod history;

use std::sync::Arc;

use crp_core::yard::{self, Allowance, Made, Refusal, SiteBay};
use pyo3::prelude::*;

use crate::convert::raise;
use crate::signals::{Cancel, interruptible};
pub use advice::Adviser;
use forms::{LiftForm, PyCrane, PyLift, PyLimits, PyPlanning, PyStacked, lift_forms};
pub use history::{Backtest, Stays};

#[pyclass(frozen, module = "crp._core")]
pub struct Site(Arc<yard::Site>);

#[pymethods]
impl Site {
    #[new]
    fn new(
        bays: Vec<(f64, Vec<usize>)>,
        rows: Vec<f64>,
        limits: Vec<PyLimits>,
        weight_step: Option<u32>,
    ) -> PyResult<Self> {
        let bays = bays.into_iter().map(|(along, overlaps)| SiteBay { along, overlaps }).collect();
        let limits = limits.into_iter().map(|limits| limits.0).collect();
        Ok(Self(Arc::new(yard::Site::new(bays, rows, limits, weight_step).map_err(raise)?)))
    }
}

#[pyclass(frozen, module = "crp._core")]
pub struct Block(yard::Block);

type MadeFields = (usize, u16, u16, f64, f64);

#[pymethods]
impl Block {
    #[new]
    fn new(site: &Site, boxes: Vec<PyStacked>) -> PyResult<Self> {
        let boxes: Vec<_> = boxes.into_iter().map(|placed| placed.0).collect();
        yard::Block::new(site.0.clone(), &boxes).map(Self).map_err(raise)
    }

    fn retrieve(
        &self,
        py: Python<'_>,
        planning: PyPlanning,
        until: Option<u32>,
        cancel: Option<&Cancel>,
    ) -> PyResult<(Vec<LiftForm>, Vec<usize>)> {
        let plan = interruptible(
            py,
            cancel,
            |_| Ok(()),
            |stop| planning.0.retrieve(&self.0, until, stop),
        )?;
        Ok((lift_forms(&plan.lifts), plan.unserved))
    }

    fn housekeep(
        &self,
        py: Python<'_>,
        planning: PyPlanning,
        moves: Option<usize>,
        seconds: Option<f64>,
        cancel: Option<&Cancel>,
    ) -> PyResult<Vec<(Vec<LiftForm>, f64, f64)>> {
        let allowance = Allowance { moves, seconds };
        let plans = interruptible(
            py,
            cancel,
            |_| Ok(()),
            |stop| planning.0.housekeep(&self.0, allowance, stop),
        )?;
        Ok(plans.iter().map(|plan| (lift_forms(&plan.lifts), plan.saved, plan.worth)).collect())
    }

    fn breaches(&self) -> Vec<(usize, String)> {
        let found = self.0.breaches().into_iter();
        found.map(|(container, breach)| (container, breach.to_string())).collect()
    }

    fn replay(&self, crane: PyCrane, lifts: Vec<PyLift>) -> (Vec<MadeFields>, Option<String>) {
        let lifts: Vec<_> = lifts.into_iter().map(|lift| lift.0).collect();
        let (made, breach) = match yard::replay(&self.0, &crane.0, &lifts) {
            Ok(made) => (made, None),
            Err(Refusal { made, breach }) => (made, Some(breach.to_string())),
        };
        let fields = |made: Made| {
            (made.container, made.from_tier, made.to_tier, made.seconds, made.approach)
        };
        (made.into_iter().map(fields).collect(), breach)
    }
}

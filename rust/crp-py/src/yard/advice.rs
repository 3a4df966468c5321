//! Digging for one truck in a block, placing one arrival, and simulating a policy.

use std::sync::Arc;

use crp_core::yard::{self, BetweenBays, Cargo, Container, ObservedVisit};
use pyo3::prelude::*;

use super::arguments::{self, Crane, Forecast, VisitInfo};
use super::block::{Block, StackMove, stack_moves};
use super::rules;
use crate::convert::raise;
use crate::online::policy_named;
use crate::signals::{Cancel, interruptible};

#[pyclass(frozen, module = "crp._core")]
pub struct StayModel(Arc<yard::StayModel>);

#[pymethods]
impl StayModel {
    #[new]
    fn new(visits: Vec<VisitInfo>, departures: Vec<Option<f64>>, now: f64) -> Self {
        let observed =
            |(info, departure): (VisitInfo, _)| ObservedVisit { info: info.into(), departure };
        let visits: Vec<_> = visits.into_iter().zip(departures).map(observed).collect();
        Self(Arc::new(yard::StayModel::learn(&visits, now)))
    }
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct ScoredStack {
    stack: usize,
    score: f64,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct SimulatedRun {
    relocations: usize,
    seconds: f64,
    unserved: Vec<usize>,
}

#[pyclass(frozen, module = "crp._core")]
pub struct Adviser(yard::Adviser);

#[pymethods]
impl Adviser {
    #[new]
    fn new(
        block: &Block,
        crane: Crane,
        #[pyo3(from_py_with = arguments::between_bays)] between_bays: BetweenBays,
    ) -> Self {
        Self(yard::Adviser::new(block.0.clone(), crane.into(), between_bays))
    }

    fn with_history(
        &self,
        stays: &StayModel,
        now: f64,
        forecasts: Vec<Forecast>,
    ) -> PyResult<Self> {
        let forecasts: Vec<_> = forecasts.into_iter().map(Into::into).collect();
        self.0.with_history(stays.0.clone(), now, &forecasts).map(Self).map_err(raise)
    }

    fn place(
        &self,
        #[pyo3(from_py_with = rules::cargo)] cargo: Cargo,
        forecast: Forecast,
    ) -> Option<ScoredStack> {
        let best = self.0.place(&cargo, forecast.into())?;
        Some(ScoredStack { stack: best.stack.index(), score: best.score })
    }

    fn dig(
        &self,
        py: Python<'_>,
        container: usize,
        policy: &str,
    ) -> PyResult<Option<Vec<StackMove>>> {
        let (container, policy) = (Container::new(container), policy_named(policy)?);
        let moves = interruptible(py, None, |stop| self.0.dig(container, policy, stop))?;
        Ok(moves.map(stack_moves))
    }

    fn simulate(
        &self,
        py: Python<'_>,
        policy: &str,
        seeds: Vec<u64>,
        cancel: Option<&Cancel>,
    ) -> PyResult<Vec<SimulatedRun>> {
        let policy = policy_named(policy)?;
        let runs = interruptible(py, cancel, |stop| self.0.simulate(policy, &seeds, stop))?;
        let convert = |run: yard::SimulatedRun| SimulatedRun {
            relocations: run.relocations,
            seconds: run.seconds.0,
            unserved: run.unserved.into_iter().map(usize::from).collect(),
        };
        Ok(runs.into_iter().map(convert).collect())
    }
}

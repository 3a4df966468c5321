//! Digging for one truck in a block, placing one arrival, and simulating a policy.

use std::sync::Arc;

use crp_core::yard::{self, BetweenBays, Cargo, Container};
use pyo3::prelude::*;

use super::arguments::{self, Crane, CraneStop, Forecast, NightBudget, Setting, VisitInfo};
use super::block::{Block, GivenMove, NightPlan, StackMove, given_moves, night_plans, stack_moves};
use super::memory::Memory;
use super::rules;
use crate::convert::raise;
use crate::online::policy_named;
use crate::settings::duration;
use crate::signals::{Cancel, interruptible};

#[pyclass(frozen, module = "crp._core")]
pub struct Forecaster(Arc<yard::Forecaster>);

#[pymethods]
impl Forecaster {
    #[new]
    fn new(memory: &Memory, setting: Setting, announced: f64) -> Self {
        let stock = yard::Stock { announced, ..memory.0.stock };
        Self(Arc::new(yard::Forecaster::learn(&memory.0.learned_from, stock, &setting.into())))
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

fn simulated_runs(runs: Vec<yard::SimulatedRun>) -> Vec<SimulatedRun> {
    let convert = |run: yard::SimulatedRun| SimulatedRun {
        relocations: run.relocations,
        seconds: run.seconds.0,
        unserved: run.unserved.into_iter().map(usize::from).collect(),
    };
    runs.into_iter().map(convert).collect()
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
        crane_at: Option<CraneStop>,
        is_ordered: bool,
    ) -> Self {
        Self(yard::Adviser::new(
            block.0.clone(),
            crane.into(),
            between_bays,
            arguments::stop(crane_at),
            is_ordered,
        ))
    }

    fn with_history(
        &self,
        forecaster: &Forecaster,
        now: f64,
        visits: Vec<VisitInfo>,
    ) -> PyResult<Self> {
        let visits: Vec<_> = visits.into_iter().map(Into::into).collect();
        self.0.with_history(forecaster.0.clone(), now, &visits).map(Self).map_err(raise)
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
        interruptible(py, cancel, |stop| self.0.simulate(policy, &seeds, stop)).map(simulated_runs)
    }

    fn housekeep(
        &self,
        py: Python<'_>,
        budget: NightBudget,
        time_limit: Option<f64>,
        cancel: Option<&Cancel>,
    ) -> PyResult<Vec<NightPlan>> {
        let (budget, time_limit) = (budget.into(), time_limit.map(duration));
        interruptible(py, cancel, |stop| self.0.housekeep(budget, time_limit, stop))
            .map(night_plans)
    }

    fn simulate_after(
        &self,
        py: Python<'_>,
        night: Vec<GivenMove>,
        seeds: Vec<u64>,
        cancel: Option<&Cancel>,
    ) -> PyResult<Vec<SimulatedRun>> {
        let night = given_moves(night)?;
        interruptible(py, cancel, |stop| self.0.simulate_after(&night, &seeds, stop))
            .map(simulated_runs)
    }
}

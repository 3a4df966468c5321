//! A block's ground, and planning and replaying moves on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crp_core::yard::{self, RuleSettings, Stack, Tier, Turn};
use pyo3::prelude::*;

use super::arguments::{Crane, CraneStop, NightBudget, PlanOptions, stop};
use super::rules::{self, Converted, breach_member};
use crate::convert::raise;
use crate::settings::unknown;
use crate::signals::interruptible;

#[derive(FromPyObject)]
struct GroundBay {
    along: f64,
    overlaps: Vec<usize>,
}

#[pyclass(frozen, module = "crp._core")]
pub struct Ground(pub Arc<yard::Ground>);

#[pymethods]
impl Ground {
    #[new]
    fn new(
        bays: Vec<GroundBay>,
        nearby: Vec<Vec<usize>>,
        rows: Vec<f64>,
        limits: Vec<Bound<'_, PyAny>>,
        height_limit: Tier,
        weight_step: Option<u32>,
        faulty: Vec<usize>,
    ) -> PyResult<Self> {
        let bays = bays.into_iter().zip(nearby).map(|(GroundBay { along, overlaps }, nearby)| {
            yard::GroundBay { along, overlaps, nearby }
        });
        let mut converted = Converted::by(rules::limits);
        let limits =
            limits.into_iter().map(|object| converted.get(object)).collect::<PyResult<_>>()?;
        let settings = RuleSettings { weight_step };
        let ground = yard::Ground::new(bays.collect(), rows, limits, height_limit, settings);
        let faulty = Vec::from_iter(faulty.into_iter().map(Stack::new));
        Ok(Self(Arc::new(ground.and_then(|it| it.with_faulty(&faulty)).map_err(raise)?)))
    }
}

/// A move as Python gives it. Only an arrival has a cargo.
#[derive(FromPyObject)]
pub struct GivenMove<'py> {
    source: Option<usize>,
    target: Option<usize>,
    cargo: Option<Bound<'py, PyAny>>,
}

impl GivenMove<'_> {
    pub fn convert(self) -> PyResult<yard::StackMove> {
        use yard::StackMove::{Relocate, Retrieve, Store};
        match (self.source.map(Stack::new), self.target.map(Stack::new), self.cargo) {
            (Some(source), Some(target), _) => Ok(Relocate { source, target }),
            (Some(source), None, _) => Ok(Retrieve { source }),
            (None, Some(target), Some(cargo)) => Ok(Store { cargo: rules::cargo(&cargo)?, target }),
            _ => Err(unknown("move")),
        }
    }
}

pub fn given_moves(moves: Vec<GivenMove>) -> PyResult<Vec<yard::StackMove>> {
    moves.into_iter().map(GivenMove::convert).collect()
}

#[pyclass(frozen, get_all, module = "crp._core")]
#[derive(Clone)]
pub struct StackMove {
    source: Option<usize>,
    target: Option<usize>,
}

pub fn stack_moves(moves: Vec<yard::StackMove>) -> Vec<StackMove> {
    let convert = |step| {
        let (source, target) = match step {
            yard::StackMove::Relocate { source, target } => (Some(source), Some(target)),
            yard::StackMove::Retrieve { source } => (Some(source), None),
            yard::StackMove::Store { target, .. } => (None, Some(target)),
        };
        StackMove { source: source.map(Stack::index), target: target.map(Stack::index) }
    };
    moves.into_iter().map(convert).collect()
}

#[pyclass(frozen, get_all, module = "crp._core")]
#[derive(Clone)]
pub struct TimedMove {
    container: usize,
    from_tier: Option<Tier>,
    to_tier: Option<Tier>,
    seconds: f64,
    approach: f64,
}

impl From<yard::TimedMove> for TimedMove {
    fn from(made: yard::TimedMove) -> Self {
        Self {
            container: made.container.index(),
            from_tier: made.source.map(|slot| slot.tier),
            to_tier: made.target.map(|slot| slot.tier),
            seconds: made.seconds.0,
            approach: made.approach.0,
        }
    }
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Replay {
    moves: Vec<TimedMove>,
    breach: Option<Py<PyAny>>,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct BlockPlan {
    moves: Vec<StackMove>,
    unserved: Vec<usize>,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Feasibility {
    moves: Option<Vec<StackMove>>,
    is_impossible: bool,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct NightPlan {
    moves: Vec<StackMove>,
    saved: f64,
}

pub fn night_plans(plans: Vec<yard::NightPlan>) -> Vec<NightPlan> {
    let convert =
        |yard::NightPlan { moves, saved }| NightPlan { moves: stack_moves(moves), saved: saved.0 };
    plans.into_iter().map(convert).collect()
}

#[pyclass(frozen, module = "crp._core")]
pub struct Block(pub yard::Block);

#[pymethods]
impl Block {
    fn retrieve(
        &self,
        py: Python<'_>,
        options: PlanOptions,
        until: Option<Turn>,
    ) -> PyResult<BlockPlan> {
        let options = options.into();
        let plan = interruptible(py, |stop| self.0.retrieve(&options, until, stop))?;
        let unserved = plan.unserved.into_iter().map(usize::from).collect();
        Ok(BlockPlan { moves: stack_moves(plan.moves), unserved })
    }

    fn search_all_moves(&self, py: Python<'_>, options: PlanOptions) -> PyResult<Feasibility> {
        let yard::PlanOptions { crane, between_bays, restricted, effort } = options.into();
        let found = interruptible(py, |stop| {
            self.0.search_all_moves(crane, between_bays, restricted, effort.time_limit, stop)
        })?;
        let is_impossible = found == yard::Feasibility::Impossible;
        let moves = match found {
            yard::Feasibility::Served(moves) => Some(stack_moves(moves)),
            _ => None,
        };
        Ok(Feasibility { moves, is_impossible })
    }

    fn housekeep(
        &self,
        py: Python<'_>,
        day: Vec<GivenMove>,
        options: PlanOptions,
        budget: NightBudget,
    ) -> PyResult<Vec<NightPlan>> {
        let day = given_moves(day)?;
        let options = options.into();
        let budget = budget.into();
        interruptible(py, |stop| self.0.housekeep(&day, &options, budget, stop)).map(night_plans)
    }

    fn breaches(&self, py: Python<'_>) -> PyResult<BTreeMap<usize, Py<PyAny>>> {
        let found = self.0.breaches().into_iter();
        found
            .map(|(container, breach)| Ok((container.index(), breach_member(py, breach)?)))
            .collect()
    }

    fn replay(
        &self,
        py: Python<'_>,
        stints: Vec<(Crane, Option<CraneStop>)>,
        moves: Vec<GivenMove>,
        stint_of_each: Vec<usize>,
    ) -> PyResult<Replay> {
        let cranes = stints.into_iter().map(|(crane, at)| (crane.into(), stop(at))).collect();
        let made =
            yard::replay(&self.0, cranes, stint_of_each.into_iter().zip(given_moves(moves)?));
        Ok(Replay {
            moves: made.moves.into_iter().map(TimedMove::from).collect(),
            breach: made.breach.map(|breach| breach_member(py, breach)).transpose()?,
        })
    }
}

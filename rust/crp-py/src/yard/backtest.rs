//! Replaying a terminal's log under a policy.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crp_core::yard::{self, BetweenBays, GROUPINGS, Policy, Seconds};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use super::arguments::{self, GivenCategories, VisitInfo, YardSlot};
use super::block::Ground;
use super::fleet::{Crews, fleet_of};
use super::logged_moves::{pack, pack_schedule};
use super::memory::Memory;
use super::rules::{self, Converted};
use super::tuner::Tuner;
use crate::signals::{interruptible, interruptible_with};

#[derive(FromPyObject)]
struct Visit<'py> {
    cargo: Bound<'py, PyAny>,
    info: VisitInfo,
    departure: Option<f64>,
}

#[derive(FromPyObject)]
struct ActualMove {
    time: f64,
    visit: u64,
    source: Option<YardSlot>,
    target: Option<YardSlot>,
}

/// One run to make. By default `auto` tunes its weights, and all the visits are replayed.
#[derive(FromPyObject)]
struct Trial {
    policy: String,
    categories: GivenCategories,
    weights: Option<HashMap<String, f64>>,
    visits: Option<usize>,
    has_hindsight: bool,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct OpeningSlot {
    block: usize,
    stack: usize,
    tier: u16,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct PolicyRun {
    packed: Py<PyBytes>,
    schedule: Py<PyBytes>,
    turned_away: Vec<usize>,
    /// Each has a time, the name of what `auto` then stacked by, and the columns of a rule.
    changes: Vec<(f64, &'static str, Vec<usize>)>,
}

impl PolicyRun {
    fn of(py: Python<'_>, backtest: &yard::Backtest, run: yard::PolicyRun) -> Self {
        let start = backtest.visits.first().map_or(0.0, |first| first.info.arrival);
        let packed = PyBytes::new(py, &pack(&run.moves, start)).unbind();
        let schedule =
            PyBytes::new(py, &pack_schedule(&run.moves, start, &backtest.fleet)).unbind();
        let named = |&(time, policy): &(f64, _)| {
            let (name, categories) = arguments::name_of_choice(policy);
            let columns = (0..GROUPINGS).filter(|column| categories.columns >> column & 1 == 1);
            (time - start, name, columns.collect())
        };
        let changes = run.changes.iter().map(named).collect();
        Self { packed, schedule, turned_away: run.turned_away, changes }
    }
}

fn ask(choose: &Py<PyAny>, question: &yard::Question) -> PyResult<usize> {
    Python::attach(|py| {
        let plain = |yard::YardSlot { block, slot }| (block, slot.stack.index(), slot.tier);
        let slot = |it: &yard::LegalSlot| {
            Ok((plain(it.slot), it.travel.0, PyTuple::new(py, &it.buries)?, it.strands))
        };
        let slots: Vec<_> = question.slots.iter().map(slot).collect::<PyResult<_>>()?;
        let yard::Question { visit, source, now, .. } = *question;
        choose.bind(py).call1((visit, source.map(plain), now, slots))?.extract()
    })
}

#[pyclass(frozen, module = "crp._core")]
pub struct Backtest(yard::Backtest, AtomicUsize);

#[pymethods]
impl Backtest {
    #[new]
    fn new<'py>(
        grounds: Vec<PyRef<'py, Ground>>,
        visits: &Bound<'py, PyAny>,
        own_slots: Vec<Option<YardSlot>>,
        crews: Crews,
        #[pyo3(from_py_with = arguments::between_bays)] between_bays: BetweenBays,
    ) -> PyResult<Self> {
        let mut cargoes = Converted::by(rules::cargo);
        let convert = |visit: PyResult<Bound<'py, PyAny>>| {
            let Visit { cargo, info, departure } = visit?.extract()?;
            Ok(yard::LoggedVisit { cargo: cargoes.get(cargo)?, info: info.into(), departure })
        };
        let backtest = yard::Backtest::new(
            grounds.iter().map(|ground| ground.0.clone()).collect(),
            visits.try_iter()?.map(convert).collect::<PyResult<_>>()?,
            &Vec::from_iter(own_slots.into_iter().map(|own| own.map(Into::into))),
            fleet_of(crews, grounds.len())?,
            between_bays,
        );
        Ok(Self(backtest, AtomicUsize::new(0)))
    }

    /// Where each container of the opening stock starts.
    fn opening(&self) -> Vec<Option<OpeningSlot>> {
        let named = |yard::YardSlot { block, slot }| OpeningSlot {
            block,
            stack: slot.stack.index(),
            tier: slot.tier,
        };
        self.0.opening.iter().map(|place| place.map(named)).collect()
    }

    fn run(&self, py: Python<'_>, trial: Trial, seed: u64, lift: f64) -> PyResult<PolicyRun> {
        let trial = yard::Trial {
            policy: arguments::policy_named(&trial.policy, trial.categories.into())?,
            has_hindsight: trial.has_hindsight,
            weights: trial.weights.map(arguments::weights_named).transpose()?,
            visits: trial.visits.unwrap_or(usize::MAX),
            seed,
            lift: Seconds(lift),
        };
        // The simple rules take next to no time.
        let uncounted = AtomicUsize::new(0);
        let progress = if trial.policy == Policy::Auto { &self.1 } else { &uncounted };
        let run = interruptible(py, |stop| self.0.run(&trial, progress, stop))?;
        Ok(PolicyRun::of(py, &self.0, run))
    }

    fn run_by(&self, py: Python<'_>, choose: Py<PyAny>) -> PyResult<PolicyRun> {
        let raised = Arc::new(OnceLock::new());
        let kept = raised.clone();
        // After an error the replay takes any slot, until it next looks for an interrupt.
        let chooser = move |question: &yard::Question| match kept.get() {
            Some(_) => 0,
            None => ask(&choose, question).map_err(|error| kept.set(error)).unwrap_or(0),
        };
        let check = |py: Python<'_>| raised.get().map_or(Ok(()), |error| Err(error.clone_ref(py)));
        let run = interruptible_with(py, check, |stop| self.0.run_by(Arc::new(chooser), stop))?;
        check(py)?;
        Ok(PolicyRun::of(py, &self.0, run))
    }

    /// The arrivals that all its runs of `auto` have replayed so far.
    fn progress(&self) -> usize {
        self.1.load(Relaxed)
    }

    fn tuned(&self, py: Python<'_>, history: &Memory, seed: u64, lift: f64) -> PyResult<Tuner> {
        let memory = &history.remembered;
        interruptible(py, |stop| self.0.tuned(memory, seed, Seconds(lift), stop)).map(Tuner)
    }

    /// Times the terminal's own moves, without asking whether they were legal.
    fn timed(&self, py: Python<'_>, moves: Vec<ActualMove>) -> PolicyRun {
        let untimed = |ActualMove { time, visit, source, target }| {
            let [source, target] = [source, target].map(|slot| slot.map(yard::YardSlot::from));
            yard::ActualMove { time, visit, source, target }
        };
        PolicyRun::of(py, &self.0, self.0.timed(moves.into_iter().map(untimed)))
    }
}

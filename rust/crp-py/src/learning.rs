//! The environment, the optimal labels, and a beam that asks Python for its scores.

use std::cell::OnceCell;

use crp_core::{ActionValue, Error, Score, ScoredBeam, Shape};
use numpy::{
    PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray3, PyReadwriteArray3,
};
use pyo3::prelude::*;

use crate::array::{for_each_bay, with_bays};
use crate::convert::{Failure, Fault, PyBay, Solution};
use crate::settings::Settings;
use crate::signals::interruptible;

#[pyclass(module = "crp._core")]
pub struct Env(crp_core::Env);

#[pymethods]
impl Env {
    #[new]
    fn new(
        bays: &Bound<'_, PyAny>,
        stacks: usize,
        tiers: usize,
        restricted: bool,
    ) -> PyResult<Self> {
        let (py, mut env) = (bays.py(), crp_core::Env::new(Shape { stacks, tiers }, restricted));
        with_bays(bays, &mut |bays| {
            let mut scratch = Default::default();
            (0..bays.count()).try_for_each(|index| {
                py.check_signals()?;
                let added = bays.fetch(index, &mut scratch).and_then(|bay| env.add(bay));
                added.map_err(|error| Failure::new_err((Fault::from(&error), index)))
            })
        })?;
        env.reset();
        Ok(Self(env))
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn digs(&self) -> Vec<Option<u16>> {
        self.0.digs()
    }

    fn restore(
        &mut self,
        state: PyReadonlyArray3<i32>,
        relocations: Vec<i64>,
        digs: Vec<Option<u16>>,
    ) -> PyResult<()> {
        self.0.restore(state.as_slice()?, &relocations, &digs);
        Ok(())
    }

    fn state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<i32>>> {
        let Shape { stacks, tiers } = self.0.shape();
        PyArray1::from_slice(py, self.0.cells()).reshape([self.0.count(), stacks, tiers])
    }

    fn done<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<bool>> {
        PyArray1::from_iter(py, self.0.done())
    }

    fn relocations<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_iter(py, self.0.relocations())
    }

    fn fill_mask(&self, mut mask: PyReadwriteArray3<bool>) -> PyResult<()> {
        self.0.fill_mask(mask.as_slice_mut()?);
        Ok(())
    }

    fn step(
        &mut self,
        sources: PyReadonlyArray1<i64>,
        targets: PyReadonlyArray1<i64>,
    ) -> PyResult<Option<usize>> {
        Ok(self.0.step(sources.as_slice()?, targets.as_slice()?).err().map(|illegal| illegal.bay))
    }
}

#[pyfunction]
pub fn fill_action_values(
    bays: &Bound<'_, PyAny>,
    settings: &Settings,
    mut values: PyReadwriteArray3<f64>,
    mut proven: PyReadwriteArray3<bool>,
) -> PyResult<()> {
    let (py, settings, stacks) = (bays.py(), settings.retrieval()?, values.dims()[1]);
    let (values, proven) = (values.as_slice_mut()?, proven.as_slice_mut()?);
    with_bays(bays, &mut |bays| {
        let size = (stacks * stacks).max(1);
        let tables = values.chunks_exact_mut(size).zip(proven.chunks_exact_mut(size));
        for_each_bay(py, bays, tables, settings.threads, |bay, (values, proven), stop| {
            let found = crp_core::action_values(bay, settings.restricted, settings.effort(), stop)?;
            for ActionValue { step, relocations, is_proven } in found {
                let cell = step.source() * stacks + step.target().unwrap_or_default();
                (values[cell], proven[cell]) = (relocations as f64, is_proven);
            }
            Ok(())
        })
    })
}

#[pyfunction]
pub fn scored_beam(
    py: Python<'_>,
    bay: PyBay,
    settings: &Settings,
    tiers: usize,
    width: usize,
    score: Option<Py<PyAny>>,
) -> PyResult<Solution> {
    let crp_core::Settings { restricted, time_limit, .. } = *settings.retrieval()?;
    let shape = Shape { stacks: bay.0.stack_count(), tiers };
    let ask = |score: &Py<PyAny>, cells: &[i32], scores: &mut Vec<f64>| {
        Python::attach(|py| {
            let sizes = [cells.len() / shape.cells(), shape.stacks, tiers];
            let states = PyArray1::from_slice(py, cells).reshape(sizes)?;
            let given: PyReadonlyArray1<f64> = score.bind(py).call1((states,))?.extract()?;
            scores.extend(given.as_slice()?);
            PyResult::Ok(())
        })
    };
    let plan = interruptible(py, |interrupt| {
        let raised = OnceCell::new();
        let mut by_caller = score.as_ref().map(|score| {
            |cells: &[i32], scores: &mut Vec<f64>| {
                ask(score, cells, scores).map_err(|error| {
                    raised.get_or_init(|| error);
                    Error::Interrupted
                })
            }
        });
        let score = by_caller.as_mut().map(|score| score as Score);
        let beam =
            ScoredBeam { bay: &bay.0, shape, restricted, width, score, time_limit, interrupt };
        let plan = beam.solve();
        raised.into_inner().map_or(plan.map(Ok), |error| Ok(Err(error)))
    })??;
    Ok(Solution::of(py, &plan))
}

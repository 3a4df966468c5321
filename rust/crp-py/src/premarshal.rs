//! Pre-marshalling one bay, toward a goal or under a budget.

use crp_core::{Goal, Offer};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::convert::{PyBay, raise_invalid_plan, steps_to_bytes};
use crate::settings::Settings;
use crate::signals::{Cancel, interruptible};

#[pyfunction]
pub fn premarshal<'py>(
    py: Python<'py>,
    bay: PyBay,
    goal: Option<PyBay>,
    settings: &Settings,
    cancel: Option<&Cancel>,
) -> PyResult<(Bound<'py, PyBytes>, usize)> {
    let sorting = settings.sorting()?;
    let plan = interruptible(
        py,
        cancel,
        |_| Ok(()),
        |stop| sorting.plan(&bay.0, goal.as_ref().map(|goal| &goal.0), stop),
    )?;
    Ok((steps_to_bytes(py, &plan.steps), plan.lower_bound))
}

/// The plan, its moves, the lower bound, and the bound for removing one more blocker.
type OfferFields = (usize, usize, usize, Option<usize>);

#[pyfunction]
pub fn curve<'py>(
    py: Python<'py>,
    bay: PyBay,
    budget: usize,
    settings: &Settings,
    cancel: Option<&Cancel>,
) -> PyResult<(Vec<Bound<'py, PyBytes>>, Vec<OfferFields>)> {
    let sorting = settings.sorting()?;
    let curve = interruptible(py, cancel, |_| Ok(()), |stop| sorting.curve(&bay.0, budget, stop))?;
    let fields = |offer: &Offer| (offer.plan, offer.moves, offer.lower_bound, offer.bound_for_more);
    let plans = curve.plans.iter().map(|steps| steps_to_bytes(py, steps)).collect();
    Ok((plans, curve.offers.iter().map(fields).collect()))
}

#[pyfunction]
pub fn share_budget(py: Python<'_>, curves: Vec<Vec<usize>>, budget: usize) -> Vec<usize> {
    py.detach(|| crp_core::share_budget(&curves, budget))
}

#[derive(FromPyObject)]
pub enum PyGoal {
    MustBeSorted(bool),
    Bay(PyBay),
}

#[pyfunction]
pub fn verify_goal(
    bay: PyBay,
    moves: Vec<(Option<usize>, Option<usize>)>,
    goal: PyGoal,
) -> PyResult<usize> {
    let goal = match &goal {
        PyGoal::MustBeSorted(true) => Goal::Sorted,
        PyGoal::MustBeSorted(false) => Goal::Any,
        PyGoal::Bay(goal) => Goal::Bay(&goal.0),
    };
    crp_core::verify_goal(&bay.0, moves, goal).map_err(raise_invalid_plan)
}

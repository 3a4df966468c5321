//! Digging for one truck, placing one arrival, and simulating a policy.

use crp_core::{Arrival, Backend, Policy, Wanted};
use pyo3::prelude::*;

use crate::convert::PyBay;
use crate::settings::unknown;
use crate::signals::{Cancel, interruptible};

pub fn policy(word: &str) -> PyResult<Policy> {
    match word {
        "auto" => Ok(Policy::Auto),
        "exact" => Ok(Policy::Exact),
        "em" => Ok(Policy::Em),
        "eri" => Ok(Policy::Eri),
        "leveling" => Ok(Policy::Leveling),
        other => Err(unknown(other)),
    }
}

fn backend((force_portable, force_wide): (bool, bool)) -> Backend {
    Backend { force_portable, force_wide }
}

#[pyfunction]
pub fn dig(
    py: Python<'_>,
    bay: PyBay,
    stack: usize,
    tier: usize,
    name: &str,
    paths: (bool, bool),
) -> PyResult<Vec<usize>> {
    let (policy, wanted) = (policy(name)?, Wanted { stack, tier });
    let steps = interruptible(
        py,
        None,
        |_| Ok(()),
        |stop| policy.dig(&bay.0, wanted, backend(paths), stop),
    )?;
    Ok(steps.iter().filter_map(|step| step.target()).collect())
}

#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    bay: PyBay,
    name: &str,
    runs: usize,
    seed: u64,
    paths: (bool, bool),
    cancel: Option<&Cancel>,
) -> PyResult<(f64, f64, f64)> {
    let policy = policy(name)?;
    let found = interruptible(
        py,
        cancel,
        |_| Ok(()),
        |stop| policy.simulate(&bay.0, runs, seed, backend(paths), stop),
    )?;
    Ok((found.mean, found.error, found.lower_bound))
}

#[pyfunction]
pub fn place(
    py: Python<'_>,
    bay: PyBay,
    priority: Option<i64>,
    to_come: usize,
    mix: Vec<(Option<i64>, f64)>,
    windows: bool,
) -> PyResult<usize> {
    let arrival = Arrival { priority, to_come, mix, windows };
    interruptible(py, None, |_| Ok(()), |stop| arrival.place(&bay.0, stop))
}

//! A terminal's log: the stays that it teaches, and its replay under a policy.

use std::sync::Arc;

use crp_core::yard::{self, Arrival, Due, Logged, Seen, StackingPolicy, Visit};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::Site;
use super::forms::{PyBetweenBays, PyCargo, PyCrane, PyTicket};
use crate::settings::unknown;
use crate::signals::{Cancel, interruptible};

#[pyclass(frozen, module = "crp._core")]
pub struct Stays(pub Arc<yard::Stays>);

#[pymethods]
impl Stays {
    #[new]
    fn new(visits: Vec<(PyTicket, Option<f64>)>, now: f64) -> Self {
        let seen = visits.into_iter().map(|(ticket, left)| Seen { ticket: ticket.0, left });
        Self(Arc::new(yard::Stays::learned(&seen.collect::<Vec<_>>(), now)))
    }
}

#[pyclass(frozen, module = "crp._core")]
pub struct Backtest(yard::Backtest);

type VisitFields = (PyCargo, PyTicket, u32, Option<(f32, f32)>, Option<f64>);

#[pymethods]
impl Backtest {
    #[new]
    fn new(
        sites: Vec<PyRef<'_, Site>>,
        visits: &Bound<'_, PyAny>,
        crane: PyCrane,
        between_bays: PyBetweenBays,
    ) -> PyResult<Self> {
        let visit = |fields: PyResult<Bound<'_, PyAny>>| {
            let (cargo, ticket, category, window, departure): VisitFields = fields?.extract()?;
            let booked = window.map(|(start, end)| Due::Within(start, end));
            Ok(Visit {
                arrival: Arrival { cargo: cargo.0, ticket: ticket.0, category, booked },
                departure,
            })
        };
        Ok(Self(yard::Backtest {
            sites: sites.iter().map(|site| site.0.clone()).collect(),
            visits: visits.try_iter()?.map(visit).collect::<PyResult<_>>()?,
            crane: crane.0,
            between_bays: between_bays.0,
        }))
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        seed: u64,
        cancel: Option<&Cancel>,
    ) -> PyResult<(Bound<'py, PyBytes>, Vec<usize>)> {
        let policy = match name {
            "random" => StackingPolicy::Random,
            "leveling" => StackingPolicy::Leveling,
            "category" => StackingPolicy::Category,
            "auto" => StackingPolicy::Auto,
            "hindsight" => StackingPolicy::Hindsight,
            other => return Err(unknown(other)),
        };
        let replayed =
            interruptible(py, cancel, |_| Ok(()), |stop| self.0.run(policy, seed, stop))?;
        Ok((PyBytes::new(py, &packed(&replayed.moves)), replayed.turned_away))
    }
}

/// A year's moves would be too large as Python's objects.
fn packed(moves: &[Logged]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(32 * moves.len());
    for own in moves {
        bytes.extend([own.time, own.seconds].into_iter().flat_map(f64::to_le_bytes));
        bytes.extend([own.visit as u32, own.block as u32].into_iter().flat_map(u32::to_le_bytes));
        let places = [own.source, own.from_tier, own.target, own.to_tier];
        bytes.extend(places.into_iter().flat_map(u16::to_le_bytes));
    }
    bytes
}

//! What the advice is told of one block's containers.

use std::sync::Arc;

use crp_core::yard::{self, Order, Turn};
use pyo3::prelude::*;

use super::arguments::VisitInfo;
use super::state::{BlockState, Details};

#[derive(FromPyObject)]
pub struct GivenVisit {
    number: u64,
    info: VisitInfo,
    moved_at: f64,
    booked_at: f64,
}

impl From<GivenVisit> for yard::Visit {
    fn from(GivenVisit { number, info, moved_at, booked_at }: GivenVisit) -> Self {
        Self { number, info: info.into(), moved_at, booked_at }
    }
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct KnownVisit {
    number: u64,
    arrival: f64,
    expected: Option<f64>,
    groups: Vec<u32>,
    window: f64,
    moved_at: f64,
    booked_at: f64,
    turn: Option<Turn>,
}

impl KnownVisit {
    pub fn new(visit: &yard::Visit, turn: Option<Turn>) -> Self {
        let &yard::Visit { number, info, moved_at, booked_at } = visit;
        let yard::VisitInfo { arrival, expected, window, groups } = info;
        Self { number, arrival, expected, groups: groups.into(), window, moved_at, booked_at, turn }
    }
}

#[derive(FromPyObject)]
struct GivenOrder {
    turns: Vec<Option<Turn>>,
    median: Option<f64>,
}

#[pyclass(frozen, module = "crp._core")]
pub struct Knowledge {
    pub known: Arc<yard::Knowledge>,
    block: Arc<yard::BlockState>,
}

#[pymethods]
impl Knowledge {
    #[new]
    fn new(block: &BlockState, visits: Option<Vec<GivenVisit>>, order: Option<GivenOrder>) -> Self {
        let order = order.map(|GivenOrder { turns, median }| {
            let mut order = Order::new(&block.0, &turns);
            order.median = median.unwrap_or(order.median);
            order
        });
        let visits = visits.map(|visits| visits.into_iter().map(Into::into).collect());
        Self::of(block, visits, order)
    }

    fn is_of(&self, block: &BlockState) -> bool {
        Arc::ptr_eq(&self.block, &block.0)
    }

    fn updated(&self, block: &BlockState, visit_of: &Bound<'_, PyAny>) -> PyResult<Self> {
        let visit = |container| match self.block.holds_the_same(&block.0, container) {
            true => Ok(*self.known.visit(container)),
            false => {
                let told = visit_of.call1((&Details::of(&block.0, container)?.container,))?;
                Ok(told.extract::<GivenVisit>()?.into())
            }
        };
        let visits = block.0.listed().into_iter().map(visit).collect::<PyResult<_>>()?;
        Ok(Self::of(block, Some(visits), None))
    }
}

impl Knowledge {
    fn of(block: &BlockState, visits: Option<Vec<yard::Visit>>, order: Option<Order>) -> Self {
        let known = Arc::new(yard::Knowledge::new(&block.0, visits, order));
        Self { known, block: block.0.clone() }
    }
}

//! The yard's arguments. Each is read from a Python object by the names of its attributes.

use crp_core::Effort;
use crp_core::yard::{self, BetweenBays, Due, Lane, Seconds};
use pyo3::prelude::*;

use crate::settings::{duration, unknown};

#[derive(FromPyObject)]
pub struct Crane {
    trolley: f64,
    gantry: f64,
    gantry_start: f64,
    handling: f64,
    #[pyo3(from_py_with = lane)]
    lane: Lane,
}

impl From<Crane> for yard::Crane {
    fn from(crane: Crane) -> Self {
        Self {
            trolley: Seconds(crane.trolley),
            gantry: Seconds(crane.gantry),
            gantry_start: Seconds(crane.gantry_start),
            handling: Seconds(crane.handling),
            lane: crane.lane,
        }
    }
}

fn lane(name: &Bound<'_, PyAny>) -> PyResult<Lane> {
    match name.extract()? {
        "first" => Ok(Lane::First),
        "last" => Ok(Lane::Last),
        "end" => Ok(Lane::End),
        other => Err(unknown(other)),
    }
}

pub fn between_bays(name: &Bound<'_, PyAny>) -> PyResult<BetweenBays> {
    match name.extract()? {
        "never" => Ok(BetweenBays::Never),
        "needed" => Ok(BetweenBays::Needed),
        "freely" => Ok(BetweenBays::Freely),
        other => Err(unknown(other)),
    }
}

#[derive(FromPyObject)]
pub struct PlanOptions {
    crane: Crane,
    #[pyo3(from_py_with = between_bays)]
    between_bays: BetweenBays,
    time_limit: Option<f64>,
    effort: Option<f64>,
    threads: usize,
}

impl From<PlanOptions> for yard::PlanOptions {
    fn from(options: PlanOptions) -> Self {
        let PlanOptions { crane, between_bays, time_limit, effort, threads } = options;
        let effort = Effort { scale: effort, time_limit: time_limit.map(duration), threads };
        Self { crane: crane.into(), between_bays, effort }
    }
}

#[derive(FromPyObject)]
pub struct VisitInfo {
    arrival: f64,
    expected: Option<f64>,
    groups: Vec<u32>,
}

impl From<VisitInfo> for yard::VisitInfo {
    fn from(VisitInfo { arrival, expected, groups }: VisitInfo) -> Self {
        let groups = std::array::from_fn(|column| groups.get(column).copied().unwrap_or(0));
        Self { arrival, expected, groups }
    }
}

#[derive(FromPyObject)]
pub struct Span {
    start: f32,
    end: f32,
}

impl From<Span> for Due {
    fn from(Span { start, end }: Span) -> Self {
        Self::Within { start, end }
    }
}

/// With neither field, the container stays.
#[derive(FromPyObject)]
pub struct Forecast {
    span: Option<Span>,
    info: Option<VisitInfo>,
}

impl From<Forecast> for yard::Forecast {
    fn from(forecast: Forecast) -> Self {
        match (forecast.span, forecast.info) {
            (Some(span), _) => Self::Known(span.into()),
            (None, Some(info)) => Self::Learned(info.into()),
            (None, None) => Self::Known(Due::Never),
        }
    }
}

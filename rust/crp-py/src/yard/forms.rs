//! The yard's values, from the tuples that `_core.pyi` describes.

use crp_core::Effort;
use crp_core::yard::{
    BetweenBays, Cargo, Crane, Due, Lane, Lift, Limits, Load, Outlook, Planning, Stacked, Ticket,
};
use pyo3::prelude::*;

use crate::settings::{duration, unknown};

/// Declares a wrapper that is extracted through `$fields`.
macro_rules! from_python {
    ($name:ident($inner:ty), |$pattern:pat_param| : $fields:ty => $make:expr) => {
        pub struct $name(pub $inner);

        impl<'py> FromPyObject<'_, 'py> for $name {
            type Error = PyErr;

            fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
                let $pattern: $fields = object.extract()?;
                Ok(Self($make))
            }
        }
    };
}

from_python!(PyLimits(Limits), |(height, plugs, dangerous, lengths)|: (u16, u16, bool, u64) => {
    Limits { height, plugs, dangerous, lengths }
});

type CargoFields = (u8, bool, bool, bool, Option<bool>, Option<u32>);

from_python!(PyCargo(Cargo), |(feet, reefer, dangerous, out_of_gauge, full, kilograms)|: CargoFields => {
    let load = full.map_or(Load::Unknown, |is_full| if is_full { Load::Full } else { Load::Empty });
    Cargo { feet, reefer, dangerous, out_of_gauge, load, kilograms }
});

from_python!(PyStacked(Stacked), |(stack, tier, cargo, turn)|: (usize, u16, PyCargo, Option<u32>) => {
    Stacked { stack, tier, cargo: cargo.0, turn }
});

from_python!(PyTicket(Ticket), |(arrival, expected, given)|: (f64, Option<f64>, Vec<u32>) => {
    let groups = std::array::from_fn(|column| given.get(column).copied().unwrap_or(0));
    Ticket { arrival, expected, groups }
});

type OutlookFields = (Option<(f32, f32)>, Option<PyTicket>);

from_python!(PyOutlook(Outlook), |fields|: OutlookFields => match fields {
    (Some((start, end)), _) => Outlook::Due(Due::Within(start, end)),
    (None, Some(ticket)) => Outlook::Learned(ticket.0),
    (None, None) => Outlook::Due(Due::Never),
});

type LiftFields = (Option<usize>, Option<usize>, Option<PyCargo>);

from_python!(PyLift(Lift), |fields|: LiftFields => match fields {
    (Some(source), Some(target), _) => Lift::Relocate { source, target },
    (Some(source), None, _) => Lift::Retrieve { source },
    (None, Some(target), Some(cargo)) => Lift::Store { cargo: cargo.0, target },
    _ => return Err(unknown("move")),
});

type CraneFields = (f64, f64, f64, f64, String);

from_python!(PyCrane(Crane), |(trolley, gantry, gantry_start, handling, lane)|: CraneFields => {
    let lane = match lane.as_str() {
        "first" => Lane::First,
        "last" => Lane::Last,
        "end" => Lane::End,
        other => return Err(unknown(other)),
    };
    Crane { trolley, gantry, gantry_start, handling, lane }
});

from_python!(PyBetweenBays(BetweenBays), |word|: String => match word.as_str() {
    "never" => BetweenBays::Never,
    "needed" => BetweenBays::Needed,
    "freely" => BetweenBays::Freely,
    other => return Err(unknown(other)),
});

type PlanningFields = (PyCrane, PyBetweenBays, Option<f64>, Option<f64>, usize);

from_python!(PyPlanning(Planning), |(crane, between_bays, seconds, scale, threads)|: PlanningFields => {
    let effort = Effort { scale, time_limit: seconds.map(duration), threads };
    Planning { crane: crane.0, between_bays: between_bays.0, effort }
});

/// Source, target, and no arrival.
pub type LiftForm = (Option<usize>, Option<usize>, Option<()>);

pub fn lift_forms(lifts: &[Lift]) -> Vec<LiftForm> {
    let form = |lift: &Lift| match *lift {
        Lift::Relocate { source, target } => (Some(source), Some(target), None),
        Lift::Retrieve { source } => (Some(source), None, None),
        Lift::Store { target, .. } => (None, Some(target), None),
    };
    lifts.iter().map(form).collect()
}

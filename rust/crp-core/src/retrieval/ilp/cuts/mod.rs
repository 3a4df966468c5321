//! The constraints that every plan keeps. Each is added once a solution breaks it.

mod anchor;
mod crossing;
mod height;

use super::route::{Flow, Stay, Window};
use super::timetable::Timetable;
use crate::engine::watch::{Stopped, Watch};

/// A cut that is broken by less than this raises the bound too little to pay for its row.
const LEAST_VIOLATION: f64 = 0.01;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub window: Window,
    pub sign: i64,
}

/// The stays that a plan has in the terms' windows, counted with their signs, are at most `limit`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    pub terms: Vec<Term>,
    pub limit: usize,
}

impl Cut {
    fn at_most(limit: usize, windows: impl IntoIterator<Item = Window>) -> Self {
        Self { terms: windows.into_iter().map(|window| Term { window, sign: 1 }).collect(), limit }
    }
}

/// The cuts that a solution breaks. `flows` must be sorted by stay. `likely` has other stays that
/// a solution may take next, the likeliest first, which a cut covers too where it can.
pub fn violated(
    timetable: &Timetable,
    flows: &[Flow],
    likely: &[Stay],
    watch: &mut Watch,
) -> Result<Vec<Cut>, Stopped> {
    let mut cuts = Vec::new();
    for flows in flows.chunk_by(|a, b| a.stay.stack == b.stay.stack) {
        let stack = flows[0].stay.stack;
        let likely: Vec<Stay> = likely.iter().filter(|stay| stay.stack == stack).copied().collect();
        crossing::find(timetable, flows, &likely, &mut cuts);
        anchor::find(timetable, flows, &mut cuts);
        height::find(timetable, flows, &mut cuts);
        watch.look()?;
    }
    cuts.sort_unstable();
    cuts.dedup();
    Ok(cuts)
}

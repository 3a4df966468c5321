//! What the visits so far tell of the departures to come.
//!
//! `stays` learns how long each kind of container stays, `pairs` which ones leave together, and
//! `settling` how many stay for good. All are learned from the visits alone, whatever was done with
//! the containers.

pub mod draws;
mod outcomes;
mod pairs;
mod settling;
mod stays;

use std::sync::Arc;

pub use pairs::{Companions, Company, Kin, PairModel};
pub use settling::long_stay;

use super::tuning::stays::HASTE;
use super::weights::Weights;
use crate::engine::random::scramble;
use draws::{Draws, Horizon};
use settling::settling_share;
use stays::StayModel;

/// The most grouping columns that a log may have.
pub const GROUPINGS: usize = 8;

/// What a terminal knows of a container before it leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VisitInfo {
    pub arrival: f64,
    /// The departure that was announced, such as its vessel's, or the start of its truck's window.
    pub expected: Option<f64>,
    /// The length of that window, or 0 if it is expected at a moment, or not at all.
    pub window: f64,
    /// A number for its value in each grouping column, or 0 for a blank.
    pub groups: [u32; GROUPINGS],
}

/// How much was announced of a departure. Each kind is learned by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Notice {
    #[default]
    None,
    Moment,
    Window,
}

impl VisitInfo {
    pub const UNKNOWN: Self =
        Self { arrival: f64::NEG_INFINITY, expected: None, window: 0.0, groups: [0; GROUPINGS] };

    /// If its arrival is not known, it is taken to have come at the `start`.
    pub fn dated(&self, start: f64) -> Self {
        Self { arrival: if self.arrival.is_finite() { self.arrival } else { start }, ..*self }
    }

    /// The time from which its stay is measured. With an expected departure, the delay is learned.
    fn origin(&self) -> f64 {
        self.expected.unwrap_or(self.arrival)
    }

    fn notice(&self) -> Notice {
        match self.expected {
            None => Notice::None,
            Some(_) if self.window > 0.0 => Notice::Window,
            Some(_) => Notice::Moment,
        }
    }
}

/// The columns in which these containers are neither all alike nor all different, the one with the
/// fewest values first. That order does not depend on the order of the columns, which a live yard
/// may learn of in another one than its log has.
pub fn varying_columns<'a>(infos: impl Iterator<Item = &'a VisitInfo> + Clone) -> Vec<usize> {
    let described = |column: usize| {
        let mut values = Vec::from_iter(infos.clone().map(|info| info.groups[column]));
        let checksum = values.iter().fold(0, |sum, &value| scramble(sum ^ u64::from(value)));
        let count = values.len();
        values.sort_unstable();
        values.dedup();
        (1 < values.len() && values.len() < count).then_some((values.len(), checksum, column))
    };
    let mut found = Vec::from_iter((0..GROUPINGS).filter_map(described));
    found.sort_unstable();
    found.into_iter().map(|(.., column)| column).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObservedVisit {
    pub info: VisitInfo,
    /// When it left, or when it was last known to be there.
    pub until: f64,
    pub has_left: bool,
}

/// A guess at the median stay, for as long as few have left: from how the departures that are
/// announced in the yard are spread. It is 0 if there are none.
pub fn usual_stay<'a>(stock: impl Iterator<Item = &'a VisitInfo>) -> f64 {
    let mut times = Vec::from_iter(stock.filter_map(|info| info.expected));
    let Some(first) = times.iter().copied().reduce(f64::min) else { return 0.0 };
    let middle = times.len() / 2;
    *times.select_nth_unstable_by(middle, f64::total_cmp).1 - first
}

/// What can be foreseen of one container's departure.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    /// The earliest comes first.
    pub draws: Draws,
    pub kin: Kin,
}

#[derive(Clone, Debug)]
pub struct Forecaster {
    pub pairs: Arc<PairModel>,
    /// The share of the arrivals that stay for good, under later ones.
    pub settling: f64,
    stays: StayModel,
}

impl Forecaster {
    /// `visits` must be in the order of arrival. So many `cranes` shared their departures.
    pub fn learn(visits: &[ObservedVisit], usual_stay: f64, cranes: usize) -> Self {
        let stays = StayModel::learn(visits, usual_stay);
        let pairs = Arc::new(PairModel::learn(visits, stays.median, cranes));
        Self { pairs, settling: settling_share(visits), stays }
    }

    pub fn median_stay(&self) -> f64 {
        self.stays.median
    }

    /// For a container that had not left by `now`. Only outlooks of one moment can be compared.
    pub fn outlook(&self, info: &VisitInfo, now: f64, weights: &Weights) -> Outlook {
        let horizon = horizon(now, self.stays.median, weights);
        let draws = self.stays.draws(info, &horizon);
        Outlook { draws, kin: self.pairs.kin(info) }
    }
}

pub fn horizon(now: f64, median_stay: f64, weights: &Weights) -> Horizon {
    Horizon { now, length: median_stay * weights.horizon, haste: HASTE }
}

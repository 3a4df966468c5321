//! What the visits so far tell of the departures to come.
//!
//! `stays` learns how long each kind of container stays, and `pairs` which ones leave together.
//! Both are learned from the visits alone, whatever was done with the containers.

pub mod draws;
mod pairs;
mod stays;

use std::sync::Arc;

pub use pairs::{Company, Kin, PairModel};

use super::crane::Crane;
use super::weights::Weights;
use draws::{Draws, Horizon};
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObservedVisit {
    pub info: VisitInfo,
    /// When it left, or when it was last known to be there.
    pub until: f64,
    pub has_left: bool,
}

/// What learning depends on, besides the visits.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub crane: Crane,
    /// How many cranes share the departures.
    pub cranes: usize,
    /// Weights to try in place of the fitted ones.
    pub weights: Option<Weights>,
}

/// What the containers in the yard tell of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stock {
    /// The share whose departures are announced.
    pub announced: f64,
    /// A guess at the median stay from how those are spread, for as long as few have left.
    pub usual_stay: f64,
}

impl Stock {
    pub fn of(containers: impl Iterator<Item = VisitInfo>) -> Self {
        let expected = Vec::from_iter(containers.map(|info| info.expected));
        let mut times = Vec::from_iter(expected.iter().copied().flatten());
        times.sort_unstable_by(f64::total_cmp);
        Self {
            announced: times.len() as f64 / expected.len().max(1) as f64,
            usual_stay: times.first().map_or(0.0, |first| times[times.len() / 2] - first),
        }
    }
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
    pub weights: Weights,
    stays: StayModel,
}

impl Forecaster {
    /// `visits` must be in the order of arrival.
    pub fn learn(visits: &[ObservedVisit], stock: Stock, setting: &Setting) -> Self {
        let stays = StayModel::learn(visits, stock.usual_stay);
        let weights =
            setting.weights.unwrap_or_else(|| Weights::of(&setting.crane, stock.announced));
        let pairs = Arc::new(PairModel::learn(visits, stays.median, setting.cranes, &weights));
        Self { pairs, weights, stays }
    }

    pub fn median_stay(&self) -> f64 {
        self.stays.median
    }

    /// For a container that had not left by `now`. Only outlooks of one moment can be compared.
    pub fn outlook(&self, info: &VisitInfo, now: f64) -> Outlook {
        let horizon = horizon(now, self.stays.median, &self.weights);
        let draws = self.stays.draws(info, &horizon);
        Outlook { draws, kin: self.pairs.kin(info) }
    }
}

pub fn horizon(now: f64, median_stay: f64, weights: &Weights) -> Horizon {
    Horizon { now, length: median_stay * weights.horizon, haste: weights.haste }
}

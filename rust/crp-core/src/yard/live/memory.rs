//! All that the policy `auto` remembers. It keeps only the latest visits, so it stays small.

use super::Resident;
use crate::yard::forecast::{ObservedVisit, Stock, VisitInfo};
use crate::yard::tuning::live::{
    CONTAINERS_FOR_AN_EVENT, LATEST_VISITS, VISITS_FOR_A_RESIDENT, VISITS_FOR_AN_EVENT,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RememberedVisit {
    /// The visit's number. They rise from each to the next.
    pub visit: u64,
    /// Its `until` is infinite while it is in the yard.
    pub observed: ObservedVisit,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Memory {
    /// In the order of arrival. The opening stock is not here, since its stays began earlier.
    pub visits: Vec<RememberedVisit>,
    /// The visits as they were when the forecasts were last learned.
    pub learned_from: Vec<ObservedVisit>,
    /// The stock as it was then.
    pub stock: Stock,
    /// The time of the first event.
    pub start: Option<f64>,
    /// The moment from which the outlooks look ahead.
    pub drawn_at: f64,
    pub events_until_learning: usize,
    pub events_until_drawing: usize,
}

impl Memory {
    /// From a log that ended at `end`. `stock` are the containers in the yard.
    pub fn of_history(visits: Vec<RememberedVisit>, end: f64, stock: &[VisitInfo]) -> Self {
        let mut memory = Self { visits, ..Self::default() };
        memory.review(end, stock);
        memory
    }

    pub(super) fn arrived(&mut self, &Resident { visit, arrival }: &Resident) {
        let observed = ObservedVisit { info: arrival.info, until: f64::INFINITY, has_left: false };
        self.visits.push(RememberedVisit { visit, observed });
    }

    pub(super) fn left(&mut self, resident: &Resident, now: f64) {
        if let Some(observed) = self.find(resident.visit) {
            (observed.until, observed.has_left) = (now, true);
        }
    }

    pub(super) fn find(&mut self, visit: u64) -> Option<&mut ObservedVisit> {
        let index = self.visits.binary_search_by_key(&visit, |found| found.visit).ok()?;
        Some(&mut self.visits[index].observed)
    }

    /// Takes note of what the forecasts are to be learned from.
    pub(super) fn review(&mut self, now: f64, stock: &[VisitInfo]) {
        let present = stock.len();
        self.stock = Stock::of(stock.iter().copied());
        let kept = LATEST_VISITS.max(VISITS_FOR_A_RESIDENT * present);
        self.visits.drain(..self.visits.len().saturating_sub(kept));
        let so_far = |&RememberedVisit { observed, .. }: &RememberedVisit| ObservedVisit {
            until: observed.until.min(now),
            ..observed
        };
        self.learned_from = self.visits.iter().map(so_far).collect();
        self.events_until_learning =
            (self.visits.len() / VISITS_FOR_AN_EVENT).max(present / CONTAINERS_FOR_AN_EVENT);
    }
}

//! All that the policy `auto` remembers. It keeps only the latest visits, so it stays small.

use std::sync::Arc;

use super::Visit;
use crate::yard::forecast::{Forecaster, ObservedVisit, VisitInfo, usual_stay};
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
    pub learned_from: Arc<[ObservedVisit]>,
    /// What the stock then told of the median stay.
    pub usual_stay: f64,
    /// The time of the first event.
    pub start: Option<f64>,
    /// The moment from which the outlooks look ahead.
    pub drawn_at: f64,
    pub events_until_learning: usize,
    pub events_until_drawing: usize,
}

impl Memory {
    /// From a log that ended at `end`.
    pub fn of_history(visits: Vec<RememberedVisit>, end: f64) -> Self {
        let learned_from = so_far(&visits[visits.len().saturating_sub(LATEST_VISITS)..], end);
        Self { visits, learned_from, ..Self::default() }
    }

    /// This history, for a yard that starts with this stock of so many containers.
    pub fn with_stock<'a>(
        &self,
        stock: impl Iterator<Item = &'a Visit> + Clone,
        present: usize,
    ) -> Self {
        let mut memory = Self {
            visits: self.visits[self.visits.len().saturating_sub(kept(present))..].to_vec(),
            learned_from: self.learned_from.clone(),
            usual_stay: rounded(usual_stay(stock.clone().map(|visit| &visit.info))),
            ..Self::default()
        };
        for visit in stock.take_while(|_| !self.visits.is_empty()) {
            if let Some(observed) = memory.find(visit.number) {
                *observed = staying(visit);
            }
        }
        memory.events_until_learning = memory.pause(present);
        memory
    }

    /// So many `cranes` shared the departures.
    pub(crate) fn forecaster(&self, cranes: usize) -> Arc<Forecaster> {
        Arc::new(Forecaster::learn(&self.learned_from, self.usual_stay, cranes))
    }

    pub(super) fn teaches_the_same(&self, other: &Self) -> bool {
        self.usual_stay == other.usual_stay && Arc::ptr_eq(&self.learned_from, &other.learned_from)
    }

    /// The time at which a yard stands, as far as it and its history tell: the latest event in
    /// either. If that is not known, or most departures would then be past, the earliest one tells.
    /// That is rounded down to a whole `step`, so that it seldom changes from truck to truck.
    pub(super) fn own_time<'a>(
        &self,
        stock: impl Iterator<Item = &'a VisitInfo>,
        step: f64,
    ) -> f64 {
        let history = self.learned_from.iter().map(|visit| visit.until);
        let mut latest = history.fold(f64::NEG_INFINITY, f64::max);
        let mut due = Vec::new();
        for info in stock {
            latest = latest.max(info.arrival);
            due.extend(info.expected);
        }
        let past = due.iter().filter(|&&time| time < latest).count();
        match due.iter().copied().reduce(f64::min) {
            _ if latest.is_finite() && 2 * past <= due.len() => latest,
            Some(earliest) => (earliest / step).floor() * step,
            None => 0.0,
        }
    }

    pub(crate) fn arrived(&mut self, visit: &Visit) {
        self.visits.push(RememberedVisit { visit: visit.number, observed: staying(visit) });
    }

    pub(super) fn left(&mut self, visit: &Visit, now: f64) {
        if let Some(observed) = self.find(visit.number) {
            observed.until = now;
            observed.has_left = true;
        }
    }

    pub(crate) fn booked(&mut self, visit: &Visit) {
        if let Some(observed) = self.find(visit.number) {
            observed.info.expected = visit.info.expected;
            observed.info.window = visit.info.window;
        }
    }

    fn find(&mut self, visit: u64) -> Option<&mut ObservedVisit> {
        let index = self.visits.binary_search_by_key(&visit, |found| found.visit).ok()?;
        Some(&mut self.visits[index].observed)
    }

    /// Takes note of what the forecasts are to be learned from.
    pub(super) fn review(&mut self, now: f64, stock: &[VisitInfo]) {
        self.usual_stay = usual_stay(stock.iter());
        self.visits.drain(..self.visits.len().saturating_sub(kept(stock.len())));
        self.learned_from = so_far(&self.visits, now);
        self.events_until_learning = self.pause(stock.len());
    }

    /// How many events pass before it learns again, in a yard that holds so many containers.
    fn pause(&self, present: usize) -> usize {
        (self.visits.len() / VISITS_FOR_AN_EVENT).max(present / CONTAINERS_FOR_AN_EVENT)
    }
}

/// How many visits are remembered, in a yard that holds so many containers.
fn kept(present: usize) -> usize {
    LATEST_VISITS.max(VISITS_FOR_A_RESIDENT * present)
}

/// Coarse enough to stay the same from one truck to the next, so that advice for each of them in
/// turn need not learn again. It keeps the first three bits after the leading one.
fn rounded(stay: f64) -> f64 {
    f64::from_bits(stay.to_bits() >> 49 << 49)
}

fn staying(visit: &Visit) -> ObservedVisit {
    ObservedVisit { info: visit.info, until: f64::INFINITY, has_left: false }
}

/// The visits as they are known `now`.
fn so_far(visits: &[RememberedVisit], now: f64) -> Arc<[ObservedVisit]> {
    let known = |&RememberedVisit { observed, .. }: &RememberedVisit| ObservedVisit {
        until: observed.until.min(now),
        ..observed
    };
    visits.iter().map(known).collect()
}

//! How long containers stay, learned from the visits so far.
//!
//! The model picks the grouping columns that tell most about a stay. It then keeps the quantiles
//! of the stays for each group that those columns form, and for each wider group.

use std::cmp::Ordering;

use super::draws::{Draws, Horizon};
use super::{GROUPINGS, ObservedVisit, VisitInfo};
use crate::engine::layout::HashMap;
use crate::engine::random::scramble;
use crate::yard::tuning::stays::*;

const QUANTILES: usize = 256;
/// Keeps a stay from being 0, since it is divided by.
const SHORTEST_STAY: f64 = 1e-3;

impl VisitInfo {
    /// Identifies its group under these columns.
    fn key(&self, columns: &[usize]) -> u64 {
        let first = scramble(1 + self.notice() as u64);
        columns.iter().fold(first, |key, &column| scramble(key ^ u64::from(self.groups[column])))
    }
}

#[derive(Clone, Debug)]
pub struct StayModel {
    /// The grouping columns in use, the most telling first.
    columns: Vec<usize>,
    /// By the key of each group.
    quantiles: HashMap<Vec<f64>>,
    /// The median stay of all containers.
    pub median: f64,
}

/// A stay that has ended, or that has lasted this long so far.
#[derive(Clone, Copy)]
struct Stay {
    length: f64,
    has_ended: bool,
}

impl Stay {
    fn of(visit: &ObservedVisit) -> Self {
        Self { length: visit.until - visit.info.origin(), has_ended: visit.has_left }
    }

    /// By length. One that goes on will be longer than an equal one that has ended.
    fn order(&self, other: &Self) -> Ordering {
        self.length.total_cmp(&other.length).then(other.has_ended.cmp(&self.has_ended))
    }
}

impl StayModel {
    /// `usual_stay` is a guess at the median, or 0. It counts only while the visits are few.
    pub fn learn(visits: &[ObservedVisit], usual_stay: f64) -> Self {
        let whole_stay = |&ObservedVisit { info, until, has_left }: &ObservedVisit| {
            let expected = info.expected.filter(|_| !has_left);
            let length = expected.unwrap_or(until) - info.arrival;
            Stay { length, has_ended: has_left || expected.is_some() }
        };
        let longest =
            visits.iter().map(|visit| visit.until - visit.info.arrival).fold(0.0, f64::max);
        let guess = (FIRST_GUESS * longest).max(SHORTEST_STAY);
        let median = quantiles(visits.iter().map(whole_stay).collect(), guess)[QUANTILES / 2];
        let ended = visits.iter().filter(|visit| visit.has_left).count();
        let least = if ended < FEWEST_DEPARTURES { usual_stay } else { 0.0 };
        let median = median.max(least).max(SHORTEST_STAY);

        let columns = telling_columns(visits);
        let mut groups: HashMap<Vec<Stay>> = HashMap::default();
        for visit in visits {
            for depth in 0..=columns.len() {
                let group = groups.entry(visit.info.key(&columns[..depth])).or_default();
                group.push(Stay::of(visit));
            }
        }
        groups.retain(|_, stays| {
            stays.iter().filter(|stay| stay.has_ended).count() >= FEWEST_DEPARTURES
        });
        let quantiles =
            groups.into_iter().map(|(key, stays)| (key, quantiles(stays, median))).collect();
        Self { columns, quantiles, median }
    }

    /// When a container may leave, given that it is still here at the horizon's `now`.
    /// Until its delay is learned, one that is expected leaves when it said.
    pub fn draws(&self, info: &VisitInfo, horizon: &Horizon) -> Draws {
        let mut narrowest_first = (0..=self.columns.len()).rev();
        let known =
            narrowest_first.find_map(|depth| self.quantiles.get(&info.key(&self.columns[..depth])));
        let (origin, now) = (info.origin(), horizon.now);
        let ahead =
            known.map_or(&[][..], |all| &all[all.partition_point(|&stay| origin + stay < now)..]);
        let (count, end) = (ahead.len(), origin + info.window);
        if count >= FEWEST_QUANTILES {
            horizon.draws(|share| origin + ahead[(share * count as f64) as u32 as usize])
        } else if info.expected.is_some() && end >= now {
            horizon.draws(|share| end - (end - origin.max(now)) * (1.0 - share))
        } else {
            // One that is only just overdue is still likely to leave soon. One that has outstayed
            // all others is likely to stay about as long again.
            let overdue = if info.expected.is_some() { now - end } else { f64::INFINITY };
            let wait = overdue.min(self.median.max(now - origin));
            horizon.draws(|share| now + wait * long_tail(share))
        }
    }
}

/// The quantile function of a long-tailed wait, for when the log cannot tell. It runs from 0 to 6.
fn long_tail(share: f64) -> f64 {
    share * 0.6 / (1.1 - share)
}

/// Kaplan and Meier's estimate, which also counts the stays that have not ended. Without those it
/// would be too short. Quantiles beyond the longest stay are guessed from it and `median`.
fn quantiles(mut stays: Vec<Stay>, median: f64) -> Vec<f64> {
    stays.sort_unstable_by(Stay::order);
    let share = |index: usize| (index as f64 + 0.5) / QUANTILES as f64;
    let mut found = Vec::with_capacity(QUANTILES);
    for (stay, gone) in survival(&stays).filter(|(stay, _)| stay.has_ended) {
        while found.len() < QUANTILES && share(found.len()) <= gone {
            found.push(stay.length);
        }
    }
    let (longest, missing) =
        (stays.last().map_or(0.0, |stay| stay.length), QUANTILES - found.len());
    let scale = median.max(longest);
    let beyond = |index| longest + scale * long_tail((index as f64 + 0.5) / missing as f64);
    found.extend((0..missing).map(beyond));
    found
}

/// Each stay, with the share of all that are estimated to be over by then. They must be sorted.
fn survival(stays: &[Stay]) -> impl Iterator<Item = (&Stay, f64)> {
    let mut staying = 1.0;
    stays.iter().enumerate().map(move |(index, stay)| {
        staying *= 1.0 - f64::from(stay.has_ended) / (stays.len() - index) as f64;
        (stay, 1.0 - staying)
    })
}

/// A guess at the rank of each stay, and the squared error of all those guesses.
struct Fit {
    guesses: Vec<f64>,
    error: f64,
}

/// Adds columns one by one, for as long as that predicts the ranks of the stays better.
fn telling_columns(visits: &[ObservedVisit]) -> Vec<usize> {
    let is_off_schedule = |visit: &&ObservedVisit| match visit.info.expected {
        Some(expected) => visit.until > expected || (visit.has_left && visit.until < expected),
        None => true,
    };
    let visits = Vec::from_iter(visits.iter().filter(is_off_schedule));
    let ranks = ranks(&Vec::from_iter(visits.iter().copied().map(Stay::of)));
    let fit_with = |columns: &[usize], wider: &[f64]| {
        let keys: Vec<u64> = visits.iter().map(|visit| visit.info.key(columns)).collect();
        cross_validate(&keys, &ranks, wider)
    };

    let mut columns = Vec::new();
    let mut fit = fit_with(&[], &vec![0.5; ranks.len()]);
    while columns.len() < MOST_COLUMNS {
        let is_filled = |column: usize| visits.iter().any(|visit| visit.info.groups[column] > 0);
        let best = (0..GROUPINGS)
            .filter(|column| !columns.contains(column) && is_filled(*column))
            .map(|column| (column, fit_with(&[&columns[..], &[column]].concat(), &fit.guesses)))
            .min_by(|(_, one), (_, other)| one.error.total_cmp(&other.error));
        let Some((column, better)) =
            best.filter(|(_, next)| next.error < ERROR_TO_BEAT * fit.error)
        else {
            break;
        };
        columns.push(column);
        fit = better;
    }
    columns
}

/// Each stay's rank, from 0 to 1. One that has not ended gets the middle of the ranks still open.
fn ranks(stays: &[Stay]) -> Vec<f64> {
    let mut sorted = stays.to_vec();
    sorted.sort_unstable_by(Stay::order);
    let gone = Vec::from_iter(survival(&sorted).map(|(_, gone)| gone));
    let rank = |stay: &Stay| {
        let gone = gone[sorted.partition_point(|other| other.order(stay).is_lt())];
        if stay.has_ended { gone } else { (1.0 + gone) / 2.0 }
    };
    stays.iter().map(rank).collect()
}

/// Guesses each rank from those with its key in other periods. A small group leans on `wider`.
///
/// Its own period must not count. Otherwise a column of bookings would seem to tell the stay,
/// though a new booking has nothing to go by.
fn cross_validate(keys: &[u64], ranks: &[f64], wider: &[f64]) -> Fit {
    let totals_of = |keys: &[u64], ranks: &[f64]| {
        let mut totals: HashMap<(f64, f64)> = HashMap::default();
        for (&key, rank) in keys.iter().zip(ranks) {
            let (sum, count) = totals.entry(key).or_default();
            (*sum, *count) = (*sum + rank, *count + 1.0);
        }
        totals
    };
    let (all, period) = (totals_of(keys, ranks), keys.len().div_ceil(PERIODS).max(1));
    let (prior_weight, mut guesses) = (FEWEST_DEPARTURES as f64, Vec::with_capacity(keys.len()));
    for (keys, ranks) in keys.chunks(period).zip(ranks.chunks(period)) {
        let own = totals_of(keys, ranks);
        for key in keys {
            let ((sum, count), (own_sum, own_count)) = (all[key], own[key]);
            let prior = prior_weight * wider[guesses.len()];
            guesses.push((sum - own_sum + prior) / (count - own_count + prior_weight));
        }
    }
    let error = guesses.iter().zip(ranks).map(|(guess, rank)| (guess - rank).powi(2)).sum();
    Fit { guesses, error }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::forecast::draws::share_later;

    /// Column 1 tells the stay, which is 10 or 100. Column 0 tells nothing.
    fn visit(index: u32) -> ObservedVisit {
        let mut groups = [0; GROUPINGS];
        (groups[0], groups[1]) = (1 + index % 3, 1 + index % 2);
        let info = VisitInfo { arrival: index.into(), expected: None, window: 0.0, groups };
        let until = info.arrival + [10.0, 100.0][index as usize % 2];
        ObservedVisit { info, until, has_left: true }
    }

    #[test]
    fn it_finds_the_column_that_tells_the_stay() {
        let model = StayModel::learn(&Vec::from_iter((0..200).map(visit)), 0.0);
        assert_eq!(model.columns[0], 1);
        for (index, stay) in [(300, 10.0), (301, 100.0)] {
            let info = visit(index).info;
            let horizon = Horizon { now: info.arrival, length: 50.0, haste: 1.0 };
            assert_eq!(model.draws(&info, &horizon), horizon.draws(|_| info.arrival + stay));
        }
    }

    #[test]
    fn a_column_of_bookings_does_not_hide_the_one_that_tells_of_new_ones() {
        let booked = |index: u32| {
            let ObservedVisit { mut info, until, has_left } = visit(index / 30);
            info.groups[2] = 1 + index / 30;
            let until = until + (scramble(info.groups[2].into()) % 300) as f64;
            ObservedVisit { info, until, has_left }
        };
        let model = StayModel::learn(&Vec::from_iter((0..6_000).map(booked)), 0.0);
        assert_eq!(model.columns[0], 1);
    }

    #[test]
    fn one_that_has_outstayed_all_others_is_not_taken_to_leave_before_a_new_one() {
        let model = StayModel::learn(&Vec::from_iter((0..200).map(visit)), 0.0);
        let horizon = Horizon { now: 10_000.0, length: 50.0, haste: 1.0 };
        let [old, new] = [1, 9_999].map(|index| model.draws(&visit(index).info, &horizon));
        assert!(share_later(&new, &old) < 0.1);
    }

    #[test]
    fn stays_that_have_not_ended_lengthen_the_estimate() {
        let ended = Stay { length: 1.0, has_ended: true };
        let open = Stay { length: 50.0, has_ended: false };
        let found = quantiles(vec![ended, open, open, open], 10.0);
        assert_eq!(found[QUANTILES / 4 - 1], 1.0);
        assert!(found[QUANTILES / 4] > 50.0);
    }
}

//! How long containers stay, learned from the visits so far.
//!
//! The model picks the grouping columns that tell most about a stay. It then keeps the quantiles
//! of the stays for each group that those columns form, and for each wider group.

use super::draws::{Draws, stratified};
use crate::engine::layout::HashMap;
use crate::engine::random::{Random, scramble};
use crate::yard::tuning::stays::*;

/// The most grouping columns that a log may have.
pub const GROUPINGS: usize = 8;
const QUANTILES: usize = 256;
/// Keeps a stay from being 0, since it is divided by.
const SHORTEST_STAY: f64 = 1e-3;

/// What a terminal knows of a container when it arrives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VisitInfo {
    pub arrival: f64,
    /// The departure that was announced, such as its vessel's.
    pub expected: Option<f64>,
    /// A number for its value in each grouping column, or 0 for a blank.
    pub groups: [u32; GROUPINGS],
}

impl VisitInfo {
    /// The time from which its stay is measured. With an expected departure, the delay is learned.
    fn origin(&self) -> f64 {
        self.expected.unwrap_or(self.arrival)
    }

    /// Identifies its group under these columns.
    fn key(&self, columns: &[usize]) -> u64 {
        let first = scramble(1 + u64::from(self.expected.is_some()));
        columns.iter().fold(first, |key, &column| scramble(key ^ u64::from(self.groups[column])))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ObservedVisit {
    pub info: VisitInfo,
    /// `None` while it is in the yard.
    pub departure: Option<f64>,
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

impl StayModel {
    /// `visits` must be in the order of arrival.
    pub fn learn(visits: &[ObservedVisit], now: f64) -> Self {
        let visits = &visits[visits.len().saturating_sub(LATEST_VISITS)..];
        let stay = |start: f64, end: Option<f64>| Stay {
            length: end.unwrap_or(now) - start,
            has_ended: end.is_some(),
        };
        let whole_stay = |visit: &ObservedVisit| {
            stay(visit.info.arrival, visit.departure.or(visit.info.expected))
        };
        let longest = visits.first().map_or(0.0, |first| now - first.info.arrival);
        let guess = (FIRST_GUESS * longest).max(SHORTEST_STAY);
        let median = quantiles(visits.iter().map(whole_stay).collect(), guess)[QUANTILES / 2];
        let median = median.max(SHORTEST_STAY);

        let columns = telling_columns(visits);
        let mut groups: HashMap<Vec<Stay>> = HashMap::default();
        for ObservedVisit { info, departure } in visits {
            for depth in 0..=columns.len() {
                let group = groups.entry(info.key(&columns[..depth])).or_default();
                group.push(stay(info.origin(), *departure));
            }
        }
        groups.retain(|_, stays| {
            stays.iter().filter(|stay| stay.has_ended).count() >= FEWEST_DEPARTURES
        });
        let quantiles =
            groups.into_iter().map(|(key, stays)| (key, quantiles(stays, median))).collect();
        Self { columns, quantiles, median }
    }

    /// When a container may leave, given that it is still here `now`. The draws count from `epoch`.
    pub fn draws(&self, info: &VisitInfo, now: f64, epoch: f64, seed: u64) -> Draws {
        // Containers that are expected together share a seed, since they are late together.
        let random = &mut Random::new(info.expected.map_or(seed, f64::to_bits));
        let mut narrowest_first = (0..=self.columns.len()).rev();
        let known =
            narrowest_first.find_map(|depth| self.quantiles.get(&info.key(&self.columns[..depth])));
        let origin = info.origin();
        let ahead =
            known.map_or(&[][..], |all| &all[all.partition_point(|&stay| origin + stay < now)..]);
        let is_on_schedule = info.expected.is_some_and(|expected| expected >= now);
        stratified(random, |share| {
            let departure = match ahead.len() {
                0..FEWEST_QUANTILES if is_on_schedule => origin,
                0..FEWEST_QUANTILES => now + self.median * long_tail(share.into()),
                count => origin + ahead[((share * count as f32) as usize).min(count - 1)],
            };
            (departure - epoch) as f32
        })
    }
}

/// The quantile function of a long-tailed wait, for when the log cannot tell. It runs from 0 to 6.
fn long_tail(share: f64) -> f64 {
    share * 0.6 / (1.1 - share)
}

/// Kaplan and Meier's estimate, which also counts the stays that have not ended. Without those it
/// would be too short. Quantiles beyond the longest stay are guessed from `median`.
fn quantiles(mut stays: Vec<Stay>, median: f64) -> Vec<f64> {
    stays.sort_by(|a, b| a.length.total_cmp(&b.length).then(b.has_ended.cmp(&a.has_ended)));
    let share = |index: usize| (index as f64 + 0.5) / QUANTILES as f64;
    let (mut found, mut staying) = (Vec::with_capacity(QUANTILES), 1.0);
    for (index, stay) in stays.iter().enumerate().filter(|(_, stay)| stay.has_ended) {
        staying *= 1.0 - 1.0 / (stays.len() - index) as f64;
        while found.len() < QUANTILES && share(found.len()) <= 1.0 - staying {
            found.push(stay.length);
        }
    }
    let (longest, missing) =
        (stays.last().map_or(0.0, |stay| stay.length), QUANTILES - found.len());
    let beyond = |index| longest + median * long_tail((index as f64 + 0.5) / missing as f64);
    found.extend((0..missing).map(beyond));
    found
}

/// A guess at the rank of each ended stay, and the squared error of all those guesses.
struct Fit {
    guesses: Vec<f64>,
    error: f64,
}

/// Adds columns one by one, for as long as that predicts the ranks of the stays better.
fn telling_columns(visits: &[ObservedVisit]) -> Vec<usize> {
    let mut ended: Vec<(f64, &VisitInfo)> = visits
        .iter()
        .filter(|visit| visit.departure != visit.info.expected)
        .filter_map(|visit| Some((visit.departure? - visit.info.origin(), &visit.info)))
        .collect();
    ended.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    let rank_of = |stay: f64| ended.partition_point(|&(other, _)| other < stay) as f64;
    let ranks: Vec<f64> = ended.iter().map(|&(stay, _)| rank_of(stay)).collect();
    let fit_with = |columns: &[usize], wider: &[f64]| {
        let keys: Vec<u64> = ended.iter().map(|(_, info)| info.key(columns)).collect();
        leave_one_out(&keys, &ranks, wider)
    };

    let mut columns = Vec::new();
    let mut fit = fit_with(&[], &vec![ranks.len() as f64 / 2.0; ranks.len()]);
    while columns.len() < MOST_COLUMNS {
        let is_filled = |column: usize| ended.iter().any(|(_, info)| info.groups[column] > 0);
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

/// Guesses each rank from the others with its key. A small group leans on the `wider` guess.
fn leave_one_out(keys: &[u64], ranks: &[f64], wider: &[f64]) -> Fit {
    let mut totals: HashMap<(f64, f64)> = HashMap::default();
    for (&key, rank) in keys.iter().zip(ranks) {
        let (sum, count) = totals.entry(key).or_default();
        (*sum, *count) = (*sum + rank, *count + 1.0);
    }
    let prior_weight = FEWEST_DEPARTURES as f64;
    let guess = |index: usize| {
        let (sum, count) = totals[&keys[index]];
        (sum - ranks[index] + prior_weight * wider[index]) / (count - 1.0 + prior_weight)
    };
    let guesses: Vec<f64> = (0..keys.len()).map(guess).collect();
    let error = guesses.iter().zip(ranks).map(|(guess, rank)| (guess - rank).powi(2)).sum();
    Fit { guesses, error }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Column 1 tells the stay, which is 10 or 100. Column 0 tells nothing.
    fn visit(index: u32) -> ObservedVisit {
        let mut groups = [0; GROUPINGS];
        (groups[0], groups[1]) = (1 + index % 3, 1 + index % 2);
        let info = VisitInfo { arrival: index.into(), expected: None, groups };
        ObservedVisit { info, departure: Some(info.arrival + [10.0, 100.0][index as usize % 2]) }
    }

    #[test]
    fn it_finds_the_column_that_tells_the_stay() {
        let model = StayModel::learn(&Vec::from_iter((0..200).map(visit)), 300.0);
        assert_eq!(model.columns[0], 1);
        for (index, stay) in [(300, 10.0), (301, 100.0)] {
            let info = visit(index).info;
            assert!(
                model.draws(&info, info.arrival, info.arrival, 0).iter().all(|&draw| draw == stay)
            );
        }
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

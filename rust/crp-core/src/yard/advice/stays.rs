//! How long boxes stay, learned from the visits so far.

use super::futures::{Draws, evenly};
use crate::engine::layout::HashMap;
use crate::engine::random::{Random, scramble};

pub const GROUPINGS: usize = 8;
const QUANTILES: usize = 256;
/// A group with fewer departures goes by the wider group that it is in.
const FEWEST: usize = 12;
const MOST_GROUPINGS_USED: usize = 3;
const LATEST_VISITS: usize = 30_000;
/// Before any box has left, as a share of the time that they have stayed.
const FIRST_GUESS: f64 = 2.0;

/// What a terminal knows of a box when it arrives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ticket {
    pub arrival: f64,
    pub expected: Option<f64>,
    /// Its value in each grouping column, or 0.
    pub groups: [u32; GROUPINGS],
}

impl Ticket {
    /// For a box with an expected departure, what is learned is the delay.
    fn origin(&self) -> f64 {
        self.expected.unwrap_or(self.arrival)
    }

    fn key(&self, columns: &[usize]) -> u64 {
        let first = scramble(1 + u64::from(self.expected.is_some()));
        columns.iter().fold(first, |key, &own| scramble(key ^ u64::from(self.groups[own])))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub ticket: Ticket,
    /// `None` while it is in the yard.
    pub left: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Stays {
    /// The grouping columns that tell most, the best first.
    columns: Vec<usize>,
    quantiles: HashMap<Vec<f64>>,
    /// Half of all boxes leave within so long.
    pub usual: f64,
}

/// A stay that has ended, or has lasted this long so far.
#[derive(Clone, Copy)]
struct Stay {
    length: f64,
    has_ended: bool,
}

impl Stays {
    /// `visits` are in the order of arrival.
    pub fn learned(visits: &[Seen], now: f64) -> Self {
        let visits = &visits[visits.len().saturating_sub(LATEST_VISITS)..];
        let stay = |seen: &Seen, from: f64| Stay {
            length: seen.left.unwrap_or(now) - from,
            has_ended: seen.left.is_some(),
        };
        let whole = |seen: &Seen| seen.left.or(seen.ticket.expected);
        let all = visits.iter().map(|s| stay(&Seen { left: whole(s), ..*s }, s.ticket.arrival));
        let longest = visits.first().map_or(0.0, |first| now - first.ticket.arrival);
        let guess = (FIRST_GUESS * longest).max(1e-3);
        let usual = quantiles(all.collect(), guess)[QUANTILES / 2].max(1e-3);
        let columns = telling_columns(visits);
        let mut groups: HashMap<Vec<Stay>> = HashMap::default();
        for seen in visits {
            for depth in 0..=columns.len() {
                let group = groups.entry(seen.ticket.key(&columns[..depth])).or_default();
                group.push(stay(seen, seen.ticket.origin()));
            }
        }
        groups.retain(|_, stays| stays.iter().filter(|stay| stay.has_ended).count() >= FEWEST);
        let quantiles = groups.into_iter().map(|(key, own)| (key, quantiles(own, usual))).collect();
        Self { columns, quantiles, usual }
    }

    /// When the box may leave, given that it is still here. Times count from `epoch`.
    pub fn draws(&self, ticket: &Ticket, now: f64, epoch: f64, seed: u64) -> Draws {
        // Boxes that are expected together are late together.
        let random = &mut Random::new(ticket.expected.map_or(seed, f64::to_bits));
        let (origin, depths) = (ticket.origin(), (0..=self.columns.len()).rev());
        let mut known =
            depths.filter_map(|depth| self.quantiles.get(&ticket.key(&self.columns[..depth])));
        let stays = known
            .next()
            .map_or(&[][..], |all| &all[all.partition_point(|&stay| origin + stay < now)..]);
        let is_trusted = ticket.expected.is_some_and(|expected| expected >= now);
        evenly(random, |share| {
            let departure = match stays.len() {
                0..4 if is_trusted => origin,
                0..4 => now + self.usual * long_tail(share.into()),
                count => origin + stays[((share * count as f32) as usize).min(count - 1)],
            };
            (departure - epoch) as f32
        })
    }
}

/// The quantiles of a wait whose median is 1.
fn long_tail(share: f64) -> f64 {
    share * 0.6 / (1.1 - share)
}

/// By Kaplan and Meier's estimate, since the boxes that have left are those that stay least.
fn quantiles(mut stays: Vec<Stay>, usual: f64) -> Vec<f64> {
    stays.sort_by(|a, b| a.length.total_cmp(&b.length).then(b.has_ended.cmp(&a.has_ended)));
    let share = |index: usize| (index as f64 + 0.5) / QUANTILES as f64;
    let (mut found, mut staying) = (Vec::with_capacity(QUANTILES), 1.0);
    for (index, stay) in stays.iter().enumerate().filter(|(_, stay)| stay.has_ended) {
        staying *= 1.0 - 1.0 / (stays.len() - index) as f64;
        while found.len() < QUANTILES && share(found.len()) <= 1.0 - staying {
            found.push(stay.length);
        }
    }
    let (longest, rest) = (stays.last().map_or(0.0, |stay| stay.length), QUANTILES - found.len());
    let beyond = |index| longest + usual * long_tail((index as f64 + 0.5) / rest as f64);
    found.extend((0..rest).map(beyond));
    found
}

/// Adds columns while they foretell the stays better, each stay from the others of its group.
fn telling_columns(visits: &[Seen]) -> Vec<usize> {
    let mut ended: Vec<(f64, &Ticket)> = visits
        .iter()
        .filter(|seen| seen.left != seen.ticket.expected)
        .filter_map(|seen| Some((seen.left? - seen.ticket.origin(), &seen.ticket)))
        .collect();
    ended.sort_by(|one, other| one.0.total_cmp(&other.0));
    let ranks: Vec<f64> = ended
        .iter()
        .map(|(stay, _)| ended.partition_point(|other| other.0 < *stay) as f64)
        .collect();
    let refined = |guesses: &[f64], columns: &[usize]| {
        let keys: Vec<u64> = ended.iter().map(|(_, ticket)| ticket.key(columns)).collect();
        let mut totals: HashMap<(f64, f64)> = HashMap::default();
        for (&key, rank) in keys.iter().zip(&ranks) {
            let (sum, count) = totals.entry(key).or_default();
            (*sum, *count) = (*sum + rank, *count + 1.0);
        }
        let guess = |((key, rank), wider): ((&u64, &f64), &f64)| {
            let (sum, count) = totals[key];
            (sum - rank + FEWEST as f64 * wider) / (count - 1.0 + FEWEST as f64)
        };
        let guesses: Vec<f64> = keys.iter().zip(&ranks).zip(guesses).map(guess).collect();
        let error: f64 = guesses.iter().zip(&ranks).map(|(own, rank)| (own - rank).powi(2)).sum();
        (error, guesses)
    };
    let mut columns = Vec::new();
    let (mut least, mut guesses) = refined(&vec![ranks.len() as f64 / 2.0; ranks.len()], &[]);
    while columns.len() < MOST_GROUPINGS_USED {
        let is_new =
            |own: &usize| !columns.contains(own) && ended.iter().any(|(_, t)| t.groups[*own] > 0);
        let with = |own| (own, refined(&guesses, &[&columns[..], &[own]].concat()));
        let best = (0..GROUPINGS).filter(is_new).map(with).min_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let Some((column, better)) = best.filter(|(_, (error, _))| *error < 0.99 * least) else {
            break;
        };
        columns.push(column);
        (least, guesses) = better;
    }
    columns
}

//! Which containers leave together, or newest first, learned from pairs of visits that overlapped.
//!
//! Pairs are classed by how far apart their arrivals or their expected departures are, and by the
//! grouping columns in which they agree. So a column of bookings is of use, though no single
//! booking is ever seen twice.

use super::outcomes::{Outcome, Tally};
use super::{GROUPINGS, Notice, ObservedVisit, VisitInfo, varying_columns};
use crate::yard::tuning::pairs::*;
use crate::yard::tuning::stays::FEWEST_DEPARTURES;

/// The most grouping columns that are compared.
const COLUMNS: usize = 3;
/// The first class of gaps is for equal times. Each further one spans a factor of 4.
const GAPS: usize = 8;
/// The gaps for each kind of `Notice`, and one class for the pairs that differ in that.
const TIMINGS: usize = 3 * GAPS + 1;
/// The gaps from this class on are over a sixteenth of the median stay.
const FAR_GAP: usize = 5;
/// The shortest gaps are under this share of the median stay.
const SHORTEST_GAP: f64 = 1.0 / 1024.0;
/// Chances are added up in whole parts of this, so that their order cannot matter.
const PARTS: f64 = 65_536.0;

/// The facts by which a container is compared with another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kin {
    /// Its expected departure, or else its arrival.
    time: f64,
    notice: Notice,
    /// Its values in the columns that are compared.
    groups: [u32; COLUMNS],
}

/// The containers of one bay, by their `Notice`. They are side by side so that they are read quickly.
#[derive(Clone, Default)]
pub struct Company([Vec<Kin>; 3]);

impl Company {
    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(Vec::clear);
    }

    pub fn push(&mut self, kin: Kin) {
        self.0[kin.notice as usize].push(kin);
    }
}

/// The chances that a container is served in turn with some others, in `PARTS`.
#[derive(Clone, Copy, Default)]
pub struct Companions {
    sum: u32,
    likeliest: u32,
}

impl Companions {
    /// How many of them to expect.
    pub fn count(&self) -> f64 {
        f64::from(self.sum) / PARTS
    }

    /// The highest chance of any one.
    pub fn likeliest(&self) -> f64 {
        f64::from(self.likeliest) / PARTS
    }
}

/// What to expect of a container that is put on another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bond {
    /// The chance that they leave at about the same time.
    pub together: f64,
    /// The chance that they do, and that the upper one still leaves last.
    pub blocks: f64,
    /// The chance that they do not, and that nothing but their stays tells which leaves first.
    pub apart: f64,
}

/// A value for each timing, and for each set of columns that agree, as a bit mask.
type ByClass<Value> = Vec<[Value; TIMINGS]>;

#[derive(Clone, Debug)]
pub struct PairModel {
    /// The grouping columns that are compared, the most telling first.
    columns: Vec<usize>,
    outcomes: ByClass<Outcome>,
    /// `Outcome::in_turn` again, in `PARTS`.
    in_turn: [[u32; TIMINGS]; 1 << COLUMNS],
    /// `Bond::apart` for a later container on an earlier one.
    apart: [[f64; TIMINGS]; 1 << COLUMNS],
    shortest_gap: f64,
    /// From 0 to 1: how far the containers leave in large batches that can be foreseen.
    pub batching: f64,
}

impl PairModel {
    /// What is assumed before any pair is seen.
    pub fn unlearned(median_stay: f64) -> Self {
        let mut outcomes = [Outcome::default(); TIMINGS];
        outcomes[GAPS * Notice::Moment as usize] =
            Outcome { together: 1.0, in_turn: 1.0, ..Outcome::default() };
        outcomes[GAPS * Notice::Window as usize].in_turn = IN_TURN_IN_A_WINDOW;
        let shortest_gap = median_stay * SHORTEST_GAP;
        let model = Self {
            columns: Vec::new(),
            outcomes: vec![outcomes],
            in_turn: [[0; TIMINGS]; 1 << COLUMNS],
            apart: [[0.0; TIMINGS]; 1 << COLUMNS],
            shortest_gap,
            batching: 0.0,
        };
        model.tabulated()
    }

    /// Works out the tables that follow from the outcomes.
    fn tabulated(mut self) -> Self {
        for (mask, outcomes) in self.outcomes.iter().cycle().take(1 << COLUMNS).enumerate() {
            self.in_turn[mask] = outcomes.map(|it| (PARTS * it.in_turn) as u32);
            self.apart[mask] = outcomes.map(|it| (1.0 - it.together) * (1.0 - it.newest_first()));
        }
        self
    }

    /// Adds columns one by one, for as long as that tells better who leaves together.
    pub fn learn(visits: &[ObservedVisit], median_stay: f64, cranes: usize) -> Self {
        let mut model = Self::unlearned(median_stay);
        if visits.iter().filter(|visit| visit.has_left).count() < FEWEST_DEPARTURES {
            return model.guessed(visits);
        }
        let about = TOGETHER_WITHIN * median_stay;
        let tallies = model.tallies(visits, about, IN_TURN_WITHIN * cranes as f64);
        let mut explained = model.refine(&merged(&tallies, &[]));
        while model.columns.len() < COLUMNS {
            let with = |column| {
                let mut next = model.clone();
                next.columns.push(column);
                (next.refine(&merged(&tallies, &next.columns)), next)
            };
            let unused = (0..GROUPINGS).filter(|column| !model.columns.contains(column));
            match unused.map(with).max_by(|(one, _), (other, _)| one.total_cmp(other)) {
                Some(best) if best.0 > GAIN_TO_BEAT * explained => (explained, model) = best,
                _ => break,
            }
        }
        let present = visits.iter().filter(|visit| !visit.has_left).count();
        let batch = present as f64 * model.foreseen_share(&merged(&tallies, &model.columns));
        Self { batching: batch / (batch + USUAL_BATCH), ..model }.tabulated()
    }

    /// The share of the pairs that leave together as foreseen. Those that came one after the other
    /// are left out, since they need no stack kept for them.
    fn foreseen_share(&self, tallies: &ByClass<Tally>) -> f64 {
        let mut foreseen = 0.0;
        let mut count = f64::MIN_POSITIVE;
        for (tallies, outcomes) in tallies.iter().zip(&self.outcomes) {
            for timing in FAR_GAP..TIMINGS {
                count += tallies[timing].count;
                if timing <= GAPS * Notice::Moment as usize {
                    foreseen += tallies[timing].sums.together * outcomes[timing].together;
                }
            }
        }
        foreseen / count
    }

    /// Before containers leave, those that agree in their columns are taken to leave together.
    /// That costs little if it is wrong, while mixed stacks take long to mend.
    fn guessed(mut self, visits: &[ObservedVisit]) -> Self {
        self.columns = varying_columns(visits.iter().map(|visit| &visit.info));
        self.columns.truncate(COLUMNS);
        let guess = |mask: usize| {
            let share = f64::from(mask.count_ones()) / self.columns.len().max(1) as f64;
            let together = TOGETHER_IF_ALIKE * share;
            let mut outcomes = self.outcomes[0];
            outcomes[..GAPS].fill(Outcome { together, in_turn: together, ..Outcome::default() });
            outcomes
        };
        self.outcomes = (0..1 << self.columns.len()).map(guess).collect();
        let batching = if self.columns.is_empty() { 0.0 } else { TOGETHER_IF_ALIKE };
        Self { batching, ..self }.tabulated()
    }

    pub fn kin(&self, info: &VisitInfo) -> Kin {
        let group =
            |index| self.columns.get(index).map_or(0, |&column: &usize| info.groups[column]);
        let groups = std::array::from_fn(group);
        Kin { time: info.origin(), notice: info.notice(), groups }
    }

    #[inline(always)]
    pub fn bond(&self, upper: &Kin, lower: &Kin) -> Bond {
        let mask = agreeing(&upper.groups, &lower.groups);
        let timing = self.timing(upper, lower);
        let Outcome { together, later_last, earlier_last, .. } = self.outcomes[mask][timing];
        match upper.time >= lower.time {
            true => Bond { together, blocks: later_last, apart: self.apart[mask][timing] },
            false => Bond { together, blocks: earlier_last, apart: 1.0 - together },
        }
    }

    /// How likely a crane is to serve `one` just before or after each of `others`.
    pub fn companions(&self, one: &Kin, others: &Company) -> Companions {
        let (alike, mut found) = (&others.0[one.notice as usize], Companions::default());
        let first = GAPS * one.notice as usize;
        for other in alike {
            let mask = agreeing(&one.groups, &other.groups) % self.in_turn.len();
            let parts = self.in_turn[mask][first + self.gap_class(one.time - other.time)];
            (found.sum, found.likeliest) = (found.sum + parts, found.likeliest.max(parts));
        }
        let unlike = others.0.iter().map(Vec::len).sum::<usize>() - alike.len();
        found.sum += unlike as u32 * self.in_turn[0][TIMINGS - 1];
        found
    }

    #[inline(always)]
    fn timing(&self, one: &Kin, other: &Kin) -> usize {
        let alike = GAPS * one.notice as usize + self.gap_class(one.time - other.time);
        if one.notice == other.notice { alike } else { TIMINGS - 1 }
    }

    #[inline(always)]
    fn gap_class(&self, gap: f64) -> usize {
        // A float's bits grow with its logarithm, by 2 to the 53rd for each factor of 4.
        let bits = gap.abs().to_bits() as i64;
        let fourfolds = (bits - self.shortest_gap.to_bits() as i64) >> 53;
        (fourfolds + 1).clamp(0, GAPS as i64 - 2) as usize + usize::from(bits != 0)
    }

    /// Compares each visit with some earlier ones. The masks are of all the grouping columns.
    /// Two leave together within the time `about`, and in turn within `turns` departures.
    fn tallies(&self, visits: &[ObservedVisit], about: f64, turns: f64) -> ByClass<Tally> {
        let kins = Vec::from_iter(visits.iter().map(|visit| self.kin(&visit.info)));
        let ranks = ranks(visits);
        let mut tallies = vec![[Tally::default(); TIMINGS]; 1 << GROUPINGS];
        let present = visits.iter().filter(|visit| !visit.has_left).count();
        let recent = (RECENT_TURNOVERS * present).max(RECENT_VISITS) as f64;
        for new in 0..visits.len() {
            // Older pairs count for less, so that a change of season is soon learned.
            let age = (visits.len() - new) as f64 / recent;
            let recency = 1.0 / (1.0 + age * age);
            for old in EARLIER_BY.iter().map_while(|&offset| new.checked_sub(offset)) {
                let (newer, older) = (&visits[new], &visits[old]);
                if older.until <= newer.info.arrival || !(older.has_left || newer.has_left) {
                    continue;
                }
                let mut sums = Outcome::default();
                if older.has_left && newer.has_left {
                    let sign = if kins[new].time >= kins[old].time { 1.0 } else { -1.0 };
                    let lag = sign * (newer.until - older.until);
                    let apart = (ranks[new] - ranks[old]) / turns;
                    sums.together = f64::from(lag.abs() <= about);
                    sums.later_last = sums.together * f64::from(lag > 0.0);
                    sums.earlier_last = sums.together * f64::from(lag < 0.0);
                    sums.in_turn = f64::from((PARTS / (1.0 + apart * apart)) as u32) / PARTS;
                }
                // An announced departure tells more of the order than the arrival does.
                let is_blind = [new, old].iter().all(|&it| kins[it].notice == Notice::None);
                let is_first = newer.has_left && (newer.until < older.until || !older.has_left);
                sums.later_first = (1.0 - sums.together) * f64::from(is_blind && is_first);
                let mask = agreeing(&newer.info.groups, &older.info.groups);
                tallies[mask][self.timing(&kins[new], &kins[old])] += Tally::of(sums, recency);
            }
        }
        tallies
    }

    /// Takes these tallies, with the outcomes so far as priors. Returns how much they explain.
    fn refine(&mut self, tallies: &ByClass<Tally>) -> f64 {
        let (priors, mut explained) = (std::mem::take(&mut self.outcomes), 0.0);
        for (mask, row) in tallies.iter().enumerate() {
            self.outcomes.push(std::array::from_fn(|timing| {
                let mean = row[timing].mean(priors[mask % priors.len()][timing]);
                explained += row[timing].explained_by(&mean);
                mean
            }));
        }
        explained
    }
}

/// A bit for each column in which both have the same value. Blanks never agree.
#[inline(always)]
fn agreeing<const COUNT: usize>(one: &[u32; COUNT], other: &[u32; COUNT]) -> usize {
    let bit = |column: usize| usize::from((one[column] == other[column]) & (one[column] > 0));
    (0..COUNT).map(|column| bit(column) << column).sum()
}

/// The tallies by the agreement in these columns alone.
fn merged(tallies: &ByClass<Tally>, columns: &[usize]) -> ByClass<Tally> {
    let mut merged = vec![[Tally::default(); TIMINGS]; 1 << columns.len()];
    for (mask, row) in tallies.iter().enumerate() {
        let bits = columns.iter().enumerate().map(|(bit, column)| (mask >> column & 1) << bit);
        for (total, &tally) in merged[bits.sum::<usize>()].iter_mut().zip(row) {
            *total += tally;
        }
    }
    merged
}

/// For each visit, how many containers left before it.
fn ranks(visits: &[ObservedVisit]) -> Vec<f64> {
    let mut times = Vec::from_iter(visits.iter().filter(|v| v.has_left).map(|visit| visit.until));
    times.sort_unstable_by(f64::total_cmp);
    visits.iter().map(|visit| times.partition_point(|&time| time < visit.until) as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::random::{Random, scramble};

    /// Column 2 is a booking of two containers, of which the second leaves just before the first.
    fn visit(index: u32) -> ObservedVisit {
        let booking = 1 + index / 4 * 2 + index % 2;
        let mut groups = [0; GROUPINGS];
        (groups[0], groups[2]) = (1 + scramble(index.into()) as u32 % 3, booking);
        let leaves = f64::from(2 * booking) + 10.0 + 400.0 * Random::new(booking.into()).fraction();
        let info = VisitInfo { arrival: index.into(), expected: None, window: 0.0, groups };
        ObservedVisit { info, until: leaves - 0.001 * f64::from(index % 4), has_left: true }
    }

    #[test]
    fn it_finds_the_bookings_and_the_order_within_them() {
        let model = PairModel::learn(&Vec::from_iter((0..2_000).map(visit)), 200.0, 2);
        assert_eq!(model.columns[0], 2);
        let [first, stranger, second] = [0, 1, 2].map(|n| model.kin(&visit(4_000 + n).info));
        let (upright, upside_down) = (model.bond(&second, &first), model.bond(&first, &second));
        assert!(upright.together > 0.9 && upright.blocks < 0.1 && upside_down.blocks > 0.9);
        let in_turn = |other| {
            let mut company = Company::default();
            company.push(other);
            model.companions(&first, &company).count()
        };
        assert!(in_turn(second) > 0.9 && in_turn(stranger) < 0.2);
    }
}

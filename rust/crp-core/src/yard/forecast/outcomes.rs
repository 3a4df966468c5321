//! How the two containers of a pair leave, and the tally of many such pairs.

use std::ops::AddAssign;

use crate::yard::tuning::pairs::{PRIOR_PAIRS, SURE_ORDER};

/// What to expect of a pair. All are chances.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// That they leave at about the same time.
    pub together: f64,
    /// That they do, and that the one with the later `Kin::time` leaves strictly last.
    pub later_last: f64,
    /// The same for the other one.
    pub earlier_last: f64,
    /// That a crane serves them nearly one after the other.
    pub in_turn: f64,
    /// That they leave apart, and the one with the later `Kin::time` does so first.
    pub later_first: f64,
}

impl Outcome {
    /// Applies `combine` to each chance of the two.
    fn combined(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            together: combine(self.together, other.together),
            later_last: combine(self.later_last, other.later_last),
            earlier_last: combine(self.earlier_last, other.earlier_last),
            in_turn: combine(self.in_turn, other.in_turn),
            later_first: combine(self.later_first, other.later_first),
        }
    }

    /// How sure it is, from 0 to 1, that the later one leaves first if they leave apart.
    pub fn newest_first(&self) -> f64 {
        let share = self.later_first / (1.0 - self.together).max(f64::MIN_POSITIVE);
        ((share - SURE_ORDER) / (1.0 - SURE_ORDER)).clamp(0.0, 1.0)
    }
}

/// The sums of the outcomes of some pairs.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub count: f64,
    pub sums: Outcome,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sums = self.sums.combined(other.sums, |one, other| one + other);
    }
}

impl Tally {
    /// One pair, which counts for so many.
    pub fn of(outcome: Outcome, count: f64) -> Self {
        Self { count, sums: outcome.combined(outcome, |chance, _| count * chance) }
    }

    /// How many of the pairs left together, or newest first, as this outcome foretells.
    pub fn explained_by(&self, outcome: &Outcome) -> f64 {
        self.sums.together * outcome.together + self.sums.later_first * outcome.newest_first()
    }

    /// The mean outcome. With few pairs it leans on `prior`.
    pub fn mean(&self, prior: Outcome) -> Outcome {
        let mean = |sum, prior| (sum + PRIOR_PAIRS * prior) / (self.count + PRIOR_PAIRS);
        self.sums.combined(prior, mean)
    }
}

//! The evidence that a challenger is better than the present choice.

use super::window::Costs;
use crate::yard::tuning::self_tuning::{CLEAR_EVIDENCE, FADING, PERIODS};

/// The share of the cost that a challenger has saved, summed over the rounds. Old ones fade.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lead {
    pub saved: f64,
    /// The variance of that sum, from how the saving differs between the periods.
    pub variance: f64,
}

impl Lead {
    pub(super) fn after(self, present: &Costs, challenger: &Costs) -> Self {
        let whole = present.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let savings: Costs = std::array::from_fn(|at| (present[at] - challenger[at]) / whole);
        let saved: f64 = savings.iter().sum();
        let count = PERIODS as f64;
        let squares: f64 =
            savings.iter().map(|it| (it - saved / count) * (it - saved / count)).sum();
        // What it lost earlier is not held against it, since it or the yard may have changed.
        let earlier = if self.saved > 0.0 { self } else { Self::default() };
        Self {
            saved: FADING * earlier.saved + saved,
            variance: FADING * FADING * earlier.variance + squares * count / (count - 1.0),
        }
    }

    /// What is left of it once another challenger has become the choice.
    pub(super) fn over(self, winner: Self) -> Self {
        Self { saved: self.saved - winner.saved, ..self }
    }

    pub(super) fn is_clear(self) -> bool {
        self.saved > CLEAR_EVIDENCE * self.variance.sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saving_is_clear_if_it_is_steady_or_is_seen_again_and_again() {
        let present = [100.0; PERIODS];
        let lead = |costs: [f64; 2], rounds| {
            let challenger = std::array::from_fn(|period| costs[period % 2]);
            (0..rounds).fold(Lead::default(), |lead, _| lead.after(&present, &challenger))
        };
        assert!(lead([98.5, 99.5], 1).is_clear());
        assert!(!lead([97.0, 101.0], 1).is_clear());
        assert!(lead([97.0, 101.0], 5).is_clear());
        assert!(!lead([89.0, 109.0], 50).is_clear());
        assert!(!lead([100.0, 100.0], 50).is_clear());
    }
}

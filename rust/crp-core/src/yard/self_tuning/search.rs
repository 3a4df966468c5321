//! One step of an evolution strategy on the weights' logarithms.
//!
//! Each replay raises half of the weights, and lowers the others. The patterns are the rows of a
//! Hadamard matrix, so each weight's effect is measured by all the replays, and apart from the
//! effects of the others. The columns that no weight has measure the noise.

use crate::engine::random::Random;
use crate::yard::tuning::self_tuning::*;
use crate::yard::weights::Weights;

/// The replays in one step. The first column is all alike, and at least one must be spare.
const RUNS: usize = (Weights::COUNT + 2).next_power_of_two();

pub struct Step {
    centre: Weights,
    /// The matrix's columns in a drawn order, each with a drawn sign. The weights have the first.
    columns: Vec<(usize, f64)>,
}

impl Step {
    pub fn around(centre: Weights, random: &mut Random) -> Self {
        let mut columns = Vec::from_iter((1..RUNS).map(|it| (it, [-1.0, 1.0][random.below(2)])));
        random.shuffle(&mut columns);
        Self { centre, columns }
    }

    pub fn trials(&self) -> impl Iterator<Item = Weights> {
        (0..RUNS).map(|run| self.moved(|index| SPREAD * self.sign(run, index)))
    }

    /// The next centre, from the cost of each of the `trials`. So many `steps` came before.
    pub fn next(&self, costs: &[f64], steps: u64) -> Weights {
        let stride =
            (FIRST_STRIDE / (1.0 + steps as f64 / STEPS_TO_HALVE_THE_STRIDE)).max(LAST_STRIDE);
        let effect = |index| (0..RUNS).map(|run| self.sign(run, index) * costs[run]).sum::<f64>();
        let effects = Vec::from_iter((0..self.columns.len()).map(effect));
        let spare = &effects[Weights::COUNT..];
        let noise = spare.iter().map(|effect| effect * effect).sum::<f64>() / spare.len() as f64;
        let moved = self.moved(|index| {
            // A weight takes a whole stride only if its effect stands out from the noise.
            let scale = (effects[index] * effects[index] + CAUTION * noise).sqrt();
            if scale > 0.0 { -stride * effects[index] / scale } else { 0.0 }
        });
        // A weight that does not matter here would otherwise wander off.
        let back =
            |usual: f64, weight: f64| (0..PULL_ROOTS).fold(usual / weight, |it, _| it.sqrt());
        moved.combined(Weights::default(), |weight, usual| weight * back(usual, weight))
    }

    fn sign(&self, run: usize, index: usize) -> f64 {
        let (column, sign) = self.columns[index];
        if (run & column).count_ones().is_multiple_of(2) { sign } else { -sign }
    }

    fn moved(&self, change: impl Fn(usize) -> f64) -> Weights {
        let centre = self.centre.to_array();
        Weights::from_array(std::array::from_fn(|index| centre[index] * factor(change(index))))
    }
}

/// Nearly `e` to this power, which might differ from one platform to the next.
fn factor(power: f64) -> f64 {
    let root = power / 2.0 + (1.0 + power * power / 4.0).sqrt();
    root * root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_best_weights_through_noise_and_leaves_the_idle_ones_near_their_start() {
        let usual = Weights::default();
        let mut random = Random::new(0);
        let mut centre = usual;
        for steps in 0..30 {
            let step = Step::around(centre, &mut random);
            let cost = |it: Weights| {
                let misses = [it.room / usual.room / 8.0, it.blocking / usual.blocking * 5.0];
                misses.map(|miss| miss.ln().powi(2)).iter().sum::<f64>() + random.fraction()
            };
            centre = step.next(&Vec::from_iter(step.trials().map(cost)), steps);
        }
        let factors = centre.combined(usual, |weight, usual| weight / usual);
        assert!((5.0..13.0).contains(&factors.room), "{factors:?}");
        assert!((0.12..0.32).contains(&factors.blocking), "{factors:?}");
        assert!((0.1..10.0).contains(&factors.trolley), "{factors:?}");
    }
}

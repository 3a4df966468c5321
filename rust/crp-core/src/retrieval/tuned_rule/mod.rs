//! A rule whose weights are tuned to the bay in hand, for bays too large or too tall for a beam.

mod rule;

use rule::Weights;

use crate::engine::layout::{Layout, Storage};
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;

/// Fitted on generated bays: the first on wide and low ones, and the second on tall ones.
const FIRST_WEIGHTS: [Weights; TRIALS_AT_ONCE] = [
    Weights { good: [10.0, 0.0], blocker: [0.31, 0.6, 2.81], stack: [2.99, -3.2, 0.18, 2.33] },
    Weights { good: [10.0, -0.42], blocker: [0.04, 1.31, 0.06], stack: [0.04, -0.11, 0.17, 0.01] },
];
/// This does not depend on the threads, so that the result does not.
const TRIALS_AT_ONCE: usize = 2;
/// A trial changes some weights by about one of these shares of their size.
const STEP_SIZES: [f32; 3] = [0.1, 0.3, 0.8];
/// A weight near zero changes as if it had this size.
const LEAST_SIZE: f32 = 0.05;

/// A search that climbs from the best weights so far. It can be paused.
pub(crate) struct Tuning {
    best: Option<Weights>,
    relocations: usize,
    random: Random,
}

impl Tuning {
    pub fn new() -> Self {
        Self { best: None, relocations: MAX_RELOCATIONS, random: Random::new(0) }
    }

    /// The length of the best weights' plan.
    pub fn relocations(&self) -> usize {
        self.relocations
    }

    /// Tries a few more weights, and returns their best plan unless an earlier one was shorter.
    pub fn try_more<S: Storage>(
        &mut self,
        root: &Layout<S>,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        let weights = match self.best {
            Some(best) => [(); TRIALS_AT_ONCE].map(|()| self.near(best)),
            None => FIRST_WEIGHTS,
        };
        let (mut plans, to_beat) = ([const { None }; TRIALS_AT_ONCE], self.relocations + 1);
        watch.share_among(threads, &mut plans, &|trial, plan, watch| {
            rule::plan(root, &weights[trial], to_beat, watch).map(|found| *plan = found)
        })?;
        let found = plans.into_iter().zip(weights).filter_map(|(plan, it)| Some((plan?, it)));
        let Some((steps, weights)) = found.min_by_key(|(steps, _)| steps.len()) else {
            return Ok(None);
        };
        (self.best, self.relocations) = (Some(weights), steps.len());
        Ok(Some(steps))
    }

    fn near(&mut self, mut weights: Weights) -> Weights {
        let step = STEP_SIZES[self.random.below(STEP_SIZES.len())];
        for weight in weights.each_mut() {
            let change = (2.0 * self.random.fraction() - 1.0) as f32;
            if self.random.below(3) == 0 {
                *weight += step * change * (LEAST_SIZE + weight.abs());
            }
        }
        weights
    }
}

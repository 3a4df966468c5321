//! A rule whose weights are tuned to the bay in hand, for bays too large or too tall for a beam.

mod rule;
mod stacks;
mod weights;

use weights::Weights;

use crate::engine::layout::{Layout, Storage};
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;

/// This does not depend on the threads, so that the result does not.
const TRIALS_AT_ONCE: usize = 2;
/// A trial changes some weights by about one of these shares of their size.
const STEP_SIZES: [f32; 3] = [0.1, 0.3, 0.8];
/// A weight near zero changes as if it had this size.
const LEAST_SIZE: f32 = 0.05;

/// A search that climbs from the best weights so far. It can be paused.
pub(crate) struct Tuning {
    /// The weights that are tried before any others.
    untried: &'static [[Weights; TRIALS_AT_ONCE]],
    best: Option<Weights>,
    relocations: usize,
    random: Random,
}

impl Tuning {
    pub fn new(restricted: bool) -> Self {
        let first = &[Weights::UNRESTRICTED, Weights::RESTRICTED];
        let untried = &first[usize::from(restricted)..];
        Self { untried, best: None, relocations: MAX_RELOCATIONS, random: Random::new(0) }
    }

    pub fn has_tried_first_weights(&self) -> bool {
        self.untried.is_empty()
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
        let weights = self.untried.split_off_first().copied().unwrap_or_else(|| {
            let [_, for_tall_bays] = Weights::RESTRICTED;
            [(); TRIALS_AT_ONCE].map(|()| self.near(self.best.unwrap_or(for_tall_bays)))
        });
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

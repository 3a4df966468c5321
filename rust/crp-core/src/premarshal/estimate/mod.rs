//! What guides a beam that sorts a bay.

mod containers;
mod moves;
mod profile;
mod rivals;

use std::sync::LazyLock;

use moves::Proposer;
use rivals::Survey;

use super::bounds::OpeningBound;
use super::census::unsorted;
use crate::engine::beam::Guide;
use crate::engine::layout::{IsaOf, Layout, Storage};
use crate::engine::network::{Estimator, Hint, Model, Observer, Proposals};
use crate::model::plan::Move;

/// With this many moves to spare, each bound seldom rules a layout out.
const SLACK_FOR_DEMAND: usize = 12;
const SLACK_FOR_OPENINGS: usize = 3;

/// The most stacks and tiers of a *compact* bay. It also has few ties.
pub const COMPACT_STACKS: usize = 12;
pub const COMPACT_HEIGHT: usize = 9;

/// The networks are too small to be at their best on every bay, so compact bays have weights of
/// their own.
pub fn model_for<S: Storage>(layout: &Layout<S>) -> &'static Model {
    built_in(is_compact(layout))
}

pub fn is_compact<S: Storage>(layout: &Layout<S>) -> bool {
    let has_few_ties = 2 * (layout.ground() as usize - 1) > layout.containers();
    has_few_ties && layout.stack_count() <= COMPACT_STACKS && layout.max_height() <= COMPACT_HEIGHT
}

pub fn built_in(is_compact: bool) -> &'static Model {
    static SORTING: LazyLock<Model> =
        LazyLock::new(|| Model::from_bytes(include_bytes!("../../../weights/sorting.bin")));
    static COMPACT: LazyLock<Model> =
        LazyLock::new(|| Model::from_bytes(include_bytes!("../../../weights/compact-sorting.bin")));
    if is_compact { &COMPACT } else { &SORTING }
}

pub struct SortingGuide<'a> {
    estimator: Estimator<'a, Survey>,
    proposer: Proposer<'a>,
    bound: OpeningBound,
    /// What each badly placed container adds to a score. Under a budget, those count at once.
    blocker_weight: i32,
}

impl<'a> SortingGuide<'a> {
    /// A guide for `start` and the layouts that follow from it.
    pub fn new<S: Storage>(
        model: &'a Model,
        places: &'a [i16],
        start: &Layout<S>,
        blocker_weight: i32,
    ) -> Self {
        let survey = Survey::new(start.stack_count(), start.containers());
        Self {
            estimator: Estimator::new(model, places, survey),
            proposer: Proposer::new(model, places),
            bound: OpeningBound::new(start),
            blocker_weight,
        }
    }
}

impl<S: Storage> Guide<S> for SortingGuide<'_> {
    fn work(layout: &Layout<S>) -> usize {
        containers::work(layout)
    }

    fn certain_moves(layout: &Layout<S>) -> usize {
        unsorted(layout)
    }

    #[inline(always)]
    fn play(layout: &mut Layout<S>, step: Move) -> bool {
        layout.shift(step);
        false
    }

    #[inline(always)]
    fn hash(&self, layout: &Layout<S>) -> u64 {
        layout.short_hash(false)
    }

    #[inline(always)]
    fn rules_out(&mut self, layout: &Layout<S>, moves: usize) -> (usize, bool) {
        if moves >= unsorted(layout) + SLACK_FOR_DEMAND {
            return (0, false);
        }
        let is_out = self.bound.slack(layout, moves).is_none_or(|slack| {
            slack.moves - slack.lifts < SLACK_FOR_OPENINGS && !self.bound.allows(layout, slack)
        });
        (self.bound.take_work() + 2 * layout.containers(), is_out)
    }

    fn score(
        &mut self,
        layout: &Layout<S>,
        hints: &mut Vec<Hint>,
        observe: impl Observer<IsaOf<S>>,
    ) -> i32 {
        self.estimator.score(layout, hints, observe)
            + self.blocker_weight * layout.badly_placed() as i32
    }

    fn propose(
        &mut self,
        layout: &Layout<S>,
        hints: &[Hint],
        last: Option<Move>,
        spare: usize,
    ) -> &Proposals {
        self.proposer.propose(layout, hints, last, spare);
        if self.blocker_weight > 0 {
            self.proposer.proposals.add_regrets(|step| {
                let rank = layout.top(step.source());
                let blocks = |stack| i32::from(rank > layout.capacity(stack));
                self.blocker_weight * (blocks(step.destination()) - blocks(step.source()))
            });
        }
        &self.proposer.proposals
    }
}

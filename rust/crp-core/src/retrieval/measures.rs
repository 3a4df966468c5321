//! Measures of how untidy a layout is.

use crate::engine::layout::{Backend, Layout, LayoutJob, Storage};
use crate::model::bay::Bay;
use crate::retrieval::bounds;

/// Each looks at the pairs in one stack where the lower container is the more urgent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The containers that are the upper one of some pair.
    Nbc,
    /// The number of such pairs.
    Nob,
    /// The sum of their priority differences.
    Pob,
    /// The sum of their tier differences.
    Hob,
}

impl Measure {
    pub(crate) fn of_stack<S: Storage>(self, bay: &Bay, layout: &Layout<S>, stack: usize) -> i128 {
        let mut total = 0;
        for tier in 2..=layout.height(stack) {
            let upper = layout.slot(stack, tier);
            if !upper.is_badly_placed() {
                continue;
            }
            let below = (1..tier).map(|lower| (lower, layout.slot(stack, lower).rank));
            let pairs = below.filter(|&(_, rank)| rank < upper.rank);
            total += match self {
                Self::Nbc => 1,
                Self::Nob => pairs.count() as i128,
                Self::Pob => {
                    pairs.map(|(_, rank)| bay.priority(upper.rank) - bay.priority(rank)).sum()
                }
                Self::Hob => pairs.map(|(lower, _)| tier - lower).sum::<usize>() as i128,
            };
        }
        total
    }

    pub(crate) fn of_layout<S: Storage>(self, bay: &Bay, layout: &Layout<S>) -> i128 {
        (0..layout.stack_count()).map(|stack| self.of_stack(bay, layout, stack)).sum()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Metrics {
    pub nbc: i128,
    pub nob: i128,
    pub pob: i128,
    pub hob: i128,
    pub lwb: usize,
    /// The mean number of containers above a container.
    pub expected_rehandles: f64,
}

pub fn metrics(bay: &Bay) -> Metrics {
    Backend::default().dispatch(bay, Survey(bay))
}

struct Survey<'a>(&'a Bay);

impl LayoutJob for Survey<'_> {
    type Output = Metrics;

    /// Retrievals take only containers that are in no pair, so they change no measure.
    fn run<S: Storage>(self, layout: Layout<S>) -> Metrics {
        let Self(bay) = self;
        let [nbc, nob, pob, hob] = [Measure::Nbc, Measure::Nob, Measure::Pob, Measure::Hob]
            .map(|measure| measure.of_layout(bay, &layout));
        let above: usize = bay.stacks().map(|s| s.len() * s.len().saturating_sub(1) / 2).sum();
        let expected_rehandles = above as f64 / bay.container_count().max(1) as f64;
        Metrics { nbc, nob, pob, hob, lwb: bounds::lwb(&layout), expected_rehandles }
    }
}

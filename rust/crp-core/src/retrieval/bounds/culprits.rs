//! The search's second bound for unrestricted rules: [`super::layers`] without the stripping.
//!
//! One extra relocation does not really remove a whole layer, only its first container to leave.
//! So this tries each top as that culprit, and goes on peeling with the rest still in place. It is
//! a small search, but it never asks where a blocker goes, which is what makes the real one large.

use super::layers::peel_until_stuck;
use super::siblings::siblings_within;
use crate::engine::layout::{Lanes, Layout, StackSet, Storage, accelerated};
use crate::engine::simd::LANES;
use crate::model::plan::Move;

/// A search that takes longer is assumed to succeed.
const MOST_STEPS: usize = 400;

#[derive(Clone, Default)]
pub struct CulpritBound {
    steps: usize,
    /// The culprits of each layer on the way down. One without a target lands badly and vanishes.
    culprits: Vec<Move>,
}

impl CulpritBound {
    /// False only if more than `spare` relocations beyond NBC are certain. Also returns the
    /// number of layers looked at. It is of no use on a wide layout, or with nothing to spare.
    pub fn allows<S: Storage>(&mut self, layout: &Layout<S>, spare: usize) -> (bool, usize) {
        self.steps = 0;
        self.culprits.clear();
        (spare == 0 || self.search(&mut layout.clone(), spare), self.steps)
    }

    fn search<S: Storage>(&mut self, layout: &mut Layout<S>, spare: usize) -> bool {
        accelerated!(layout.isa(), {
            self.steps += 1;
            if self.steps > MOST_STEPS || !peel_until_stuck(layout) {
                return true;
            }
            let Some(columns) = layout.columns() else { return true };
            let first = self.culprits.len();
            self.list_culprits(layout, spare);
            for start in (first..self.culprits.len()).step_by(LANES) {
                let siblings = &self.culprits[start..self.culprits.len().min(start + LANES)];
                let mut within =
                    siblings_within(layout, columns, siblings, layout.badly_placed() + spare - 1);
                while within != 0 {
                    let culprit = self.culprits[start + within.trailing_zeros() as usize];
                    within &= within - 1;
                    let mut child = layout.clone();
                    let rank = child.pop(culprit.source());
                    let cost = match culprit.target() {
                        Some(target) => {
                            child.push(target, rank);
                            1
                        }
                        None => 1 + usize::from(rank == layout.capacity(culprit.source())),
                    };
                    if cost == spare || self.search(&mut child, spare - cost) {
                        return true;
                    }
                }
            }
            self.culprits.truncate(first);
            false
        })
    }

    /// A badly placed top costs one by landing badly. A well placed one costs one by landing
    /// well, and stays in the picture, or two by landing badly. The likeliest come first.
    #[inline(always)]
    fn list_culprits<S: Storage>(&mut self, layout: &Layout<S>, spare: usize) {
        let urgent = layout.capacities().at_most(layout.capacities().min());
        let bad = layout.badly_placed_tops();
        self.culprits.extend((bad & urgent).map(Move::retrieval));
        let well_placed = layout.occupied_stacks() - bad;
        for source in well_placed {
            let good = layout.capacities().at_least(layout.top(source)) & layout.destinations();
            self.culprits
                .extend(good.without(source).map(|target| Move::relocation(source, target)));
        }
        let vanishing = if spare >= 2 { bad | well_placed } else { bad };
        self.culprits.extend((vanishing - urgent).map(Move::retrieval));
    }
}

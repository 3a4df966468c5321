//! The switches of GLAH, and how they rank a leaf.

use crate::retrieval::greedy::{GapFilling, GreedyOptions};
use crate::retrieval::measures::Measure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeafMeasure {
    None,
    Lwb,
    Pairs(Measure),
}

/// The paper does not say how its leaf measure meets the greedy's cost. These are the readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeafUse {
    Replace,
    Add,
    Tiebreak,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlahOptions {
    pub depth: usize,
    /// How many children of each kind: bad to good that frees a target and that does not,
    /// bad to bad likewise, good to good, good to bad.
    pub branch_limits: [usize; 6],
    pub leaf_measure: LeafMeasure,
    pub leaf_use: LeafUse,
    pub greedy: GreedyOptions,
}

/// A leaf's rank: smaller is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    value: i128,
    tiebreak: i128,
}

impl Default for GlahOptions {
    fn default() -> Self {
        Self {
            depth: 3,
            branch_limits: [5, 5, 3, 3, 1, 1],
            leaf_measure: LeafMeasure::None,
            leaf_use: LeafUse::Tiebreak,
            greedy: GreedyOptions::default(),
        }
    }
}

impl GlahOptions {
    /// GLAH' of Lee and Kwon (2017).
    pub fn prime() -> Self {
        let mut options =
            Self { leaf_measure: LeafMeasure::Pairs(Measure::Hob), ..Self::default() };
        options.greedy.target_tiebreak = Some(Measure::Nbc);
        options.greedy.gap_filling = GapFilling::Off;
        options
    }

    fn effective_use(&self) -> LeafUse {
        if self.leaf_measure == LeafMeasure::None { LeafUse::Tiebreak } else { self.leaf_use }
    }

    /// `cost` is `depth` plus the length of the leaf's completion.
    pub(super) fn score(&self, depth: usize, cost: usize, measure: i128) -> Score {
        let (value, tiebreak) = match self.effective_use() {
            LeafUse::Replace => (depth as i128 + measure, 0),
            LeafUse::Add => (cost as i128 + measure, 0),
            LeafUse::Tiebreak => (cost as i128, measure),
        };
        Score { value, tiebreak }
    }

    /// From this cost up, the exact cost cannot change whether a leaf takes the lead.
    pub(super) fn cost_to_beat(&self, leading: Option<Score>, measure: i128) -> usize {
        let limit = match (self.effective_use(), leading) {
            (LeafUse::Replace, _) => 0,
            (_, None) => i128::MAX,
            (LeafUse::Add, Some(leader)) => leader.value - measure,
            (LeafUse::Tiebreak, Some(leader)) => {
                leader.value + i128::from(measure < leader.tiebreak)
            }
        };
        limit.clamp(0, u32::MAX.into()) as usize
    }
}

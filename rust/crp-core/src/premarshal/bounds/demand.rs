//! The sorted containers that must move to make room for larger ones (Bortfeldt and Forster).
//!
//! For each rank, the unsorted containers of that rank or more need slots above bases that take
//! them. Where there are too few, other bases must be lowered, and the cheapest way is a knapsack.

use crate::engine::layout::{Layout, Rank, Storage};

/// The bound stops counting here, which keeps its cost small on the largest bays.
const MOST_LIFTS: usize = 63;

#[derive(Clone)]
pub struct Demand {
    /// The tiers of each stack that are taken to stay.
    pub bases: Vec<usize>,
    /// For each rank: the containers that are above the bases.
    wanting: Vec<u16>,
    /// For each rank: the slots above the bases whose top has it.
    offered: Vec<u32>,
    pub work: usize,
}

impl Demand {
    pub fn new<S: Storage>(root: &Layout<S>) -> Self {
        let ranks = root.ground() as usize + 1;
        Self {
            bases: vec![0; root.stack_count()],
            wanting: vec![0; ranks],
            offered: vec![0; ranks],
            work: 0,
        }
    }

    #[inline(always)]
    pub fn survey<S: Storage>(&mut self, layout: &Layout<S>) {
        self.wanting.fill(0);
        self.offered.fill(0);
        for stack in 0..layout.stack_count() {
            let base = layout.sorted_height(stack);
            self.bases[stack] = base;
            self.offered[layout.slot(stack, base).rank as usize] +=
                (layout.max_height() - base) as u32;
            for tier in base + 1..=layout.height(stack) {
                self.wanting[layout.slot(stack, tier).rank as usize] += 1;
            }
        }
    }

    /// Counts the top of a stack's base as unsorted from now on. That container must still be in
    /// `layout`.
    #[inline(always)]
    pub fn lower<S: Storage>(&mut self, layout: &Layout<S>, stack: usize) {
        let base = self.bases[stack];
        let (rank, room) =
            (layout.slot(stack, base).rank as usize, (layout.max_height() - base) as u32);
        self.wanting[rank] += 1;
        self.offered[rank] -= room;
        self.offered[layout.slot(stack, base - 1).rank as usize] += room + 1;
        self.bases[stack] -= 1;
    }

    /// The reverse of [`Self::lower`].
    #[inline(always)]
    pub fn raise<S: Storage>(&mut self, layout: &Layout<S>, stack: usize) {
        let base = self.bases[stack] + 1;
        let (rank, room) =
            (layout.slot(stack, base).rank as usize, (layout.max_height() - base) as u32);
        self.wanting[rank] -= 1;
        self.offered[rank] += room;
        self.offered[layout.slot(stack, base - 1).rank as usize] -= room + 1;
        self.bases[stack] += 1;
    }

    /// The containers that must leave the bases. It need not count past `most + 1`.
    #[inline(always)]
    pub fn lifts<S: Storage>(&mut self, layout: &Layout<S>, most: usize) -> usize {
        let most = most.min(MOST_LIFTS);
        // The lifts so far provide `covered` slots for the last rank looked at, and for all below.
        let (mut lifts, mut demand, mut supply, mut covered) = (0, 0, 0, 0);
        self.work += 20 + self.wanting.len();
        for (rank, (&wanting, &offered)) in self.wanting.iter().zip(&self.offered).enumerate().rev()
        {
            demand += u32::from(wanting);
            supply += offered;
            if demand > supply.max(covered) {
                self.work += 10 * layout.stack_count();
                let gains = self.gains(layout, rank as Rank, most);
                while lifts <= most && supply + gains[lifts] < demand {
                    lifts += 1;
                }
                if lifts > most {
                    break;
                }
                covered = supply + gains[lifts];
            }
        }
        lifts
    }

    /// For each number of lifts, the most slots that they open for `rank`.
    #[inline(always)]
    fn gains<S: Storage>(
        &self,
        layout: &Layout<S>,
        rank: Rank,
        most: usize,
    ) -> [u32; MOST_LIFTS + 1] {
        let mut gains = [0; MOST_LIFTS + 1];
        for (stack, &base) in self.bases.iter().enumerate() {
            let mut cost = 0;
            while cost <= most && layout.slot(stack, base - cost).rank < rank {
                cost += 1;
            }
            if cost > 0 {
                let gain = (layout.max_height() + cost - base) as u32;
                for lifts in (cost..=most).rev() {
                    gains[lifts] = gains[lifts].max(gains[lifts - cost] + gain);
                }
            }
        }
        gains
    }
}

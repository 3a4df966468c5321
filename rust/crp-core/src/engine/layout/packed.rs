//! The storage for bays of the usual sizes: a byte for each rank, and one vector for a whole stack
//! or for all the tops.

use super::Rank;
use super::stack_set::Bits;
use super::storage::{Columns, Lanes, Slot, Storage};
use crate::engine::simd::{Block, Isa, LANES, Mask};
use crate::model::bay::Bay;

/// A stack's vector holds the ground too.
const MAX_HEIGHT: usize = LANES - 1;

pub fn fits(bay: &Bay) -> bool {
    bay.stack_count() <= LANES
        && bay.max_height() <= MAX_HEIGHT
        && bay.rank_count() < usize::from(u8::MAX)
}

pub struct Packed<I> {
    /// Zero above each stack's top.
    ranks: [Block<u8>; LANES],
    capacities: [Block<u8>; LANES],
    heights: Block<u8>,
    isa: std::marker::PhantomData<I>,
}

/// A derived `Clone` would copy the arrays a block at a time.
impl<I> Clone for Packed<I> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<I> Copy for Packed<I> {}

impl<I: Isa> Storage for Packed<I> {
    type Lanes = ByteLanes<I>;

    #[inline(always)]
    fn new(_stacks: usize, ground: Rank) -> Self {
        let mut empty = Block([0; LANES]);
        empty.0[0] = ground as u8;
        let (columns, heights) = ([empty; LANES], Block([0; LANES]));
        Self { ranks: columns, capacities: columns, heights, isa: std::marker::PhantomData }
    }

    #[inline(always)]
    fn height(&self, stack: usize) -> usize {
        self.heights.0[stack % LANES].into()
    }

    #[inline(always)]
    fn slot(&self, stack: usize, tier: usize) -> Slot {
        let (stack, tier) = (stack % LANES, tier % LANES);
        Slot {
            rank: self.ranks[stack].0[tier].into(),
            capacity: self.capacities[stack].0[tier].into(),
        }
    }

    #[inline(always)]
    fn push(&mut self, stack: usize, slot: Slot) {
        let (stack, tier) = (stack % LANES, self.height(stack) + 1);
        self.heights.0[stack] = tier as u8;
        self.ranks[stack].0[tier % LANES] = slot.rank as u8;
        self.capacities[stack].0[tier % LANES] = slot.capacity as u8;
    }

    #[inline(always)]
    fn pop(&mut self, stack: usize) {
        let (stack, tier) = (stack % LANES, self.height(stack));
        self.heights.0[stack] = tier as u8 - 1;
        self.ranks[stack].0[tier % LANES] = 0;
    }

    #[inline(always)]
    fn fingerprint(&self, stack: usize) -> [u64; 2] {
        let bytes = u128::from_le_bytes(self.ranks[stack % LANES].0);
        [bytes as u64, (bytes >> 64) as u64]
    }

    #[inline(always)]
    fn columns(&self) -> Option<Columns<'_>> {
        Some(Columns { ranks: &self.ranks, capacities: &self.capacities, heights: &self.heights })
    }
}

#[derive(Clone, Copy)]
pub struct ByteLanes<I> {
    block: Block<u8>,
    isa: I,
}

impl<I: Isa> Lanes for ByteLanes<I> {
    type Isa = I;
    type Set = Bits<1>;

    #[inline(always)]
    fn filled(isa: I, _stacks: usize, value: Rank) -> Self {
        Self { block: Block([value as u8; LANES]), isa }
    }

    #[inline(always)]
    fn isa(&self) -> I {
        self.isa
    }

    #[inline(always)]
    fn get(&self, stack: usize) -> Rank {
        self.block.0[stack % LANES].into()
    }

    #[inline(always)]
    fn set(&mut self, stack: usize, value: Rank) {
        self.isa.set(&mut self.block, stack, value as u8);
    }

    #[inline(always)]
    fn at_most(&self, value: Rank) -> Bits<1> {
        Bits([self.isa.at_most(&self.block, value as u8).into()])
    }

    #[inline(always)]
    fn at_least(&self, value: Rank) -> Bits<1> {
        Bits([self.isa.at_least(&self.block, value as u8).into()])
    }

    #[inline(always)]
    fn above(&self, other: &Self) -> Bits<1> {
        Bits([self.isa.above(&self.block, &other.block).into()])
    }

    #[inline(always)]
    fn min(&self) -> Rank {
        self.isa.min(&self.block).into()
    }

    #[inline(always)]
    fn min_stack(&self, Bits([stacks]): Bits<1>) -> Option<usize> {
        if stacks == 0 { None } else { Some(self.isa.min_lane(&self.block, stacks as Mask)) }
    }

    #[inline(always)]
    fn max_stack(&self, Bits([stacks]): Bits<1>) -> Option<usize> {
        if stacks == 0 { None } else { Some(self.isa.max_lane(&self.block, stacks as Mask)) }
    }
}

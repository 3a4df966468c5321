//! What a layout needs from the memory under it.

use super::Rank;
use super::stack_set::StackSet;
use crate::engine::simd::{Block, Isa, LANES};

/// One value for each stack. The sets it returns may hold lanes past the last stack.
pub trait Lanes: Copy + Send + Sync {
    type Isa: Isa;
    type Set: StackSet;

    fn filled(isa: Self::Isa, stacks: usize, value: Rank) -> Self;
    fn isa(&self) -> Self::Isa;
    fn get(&self, stack: usize) -> Rank;
    fn set(&mut self, stack: usize, value: Rank);
    fn at_most(&self, value: Rank) -> Self::Set;
    fn at_least(&self, value: Rank) -> Self::Set;
    fn above(&self, other: &Self) -> Self::Set;
    fn min(&self) -> Rank;
    /// The first of `stacks` with the smallest value.
    fn min_stack(&self, stacks: Self::Set) -> Option<usize>;
    /// The first of `stacks` with the largest value.
    fn max_stack(&self, stacks: Self::Set) -> Option<usize>;
}

/// A container's rank, and the smallest rank at or below it.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub rank: Rank,
    pub capacity: Rank,
}

impl Slot {
    #[inline(always)]
    pub fn is_badly_placed(self) -> bool {
        self.rank > self.capacity
    }
}

/// A packed layout's bytes, with a vector for each stack. The first byte of each is the ground.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    /// Zero above each stack's top.
    pub ranks: &'a [Block<u8>; LANES],
    pub capacities: &'a [Block<u8>; LANES],
    /// A byte for each stack.
    pub heights: &'a Block<u8>,
}

/// The stacks' contents. Tiers count from 1; tier 0 is the ground, which any container fits.
pub trait Storage: Clone + Send + Sync {
    type Lanes: Lanes;

    fn new(stacks: usize, ground: Rank) -> Self;
    fn height(&self, stack: usize) -> usize;
    fn slot(&self, stack: usize, tier: usize) -> Slot;
    fn push(&mut self, stack: usize, slot: Slot);
    fn pop(&mut self, stack: usize);
    /// Two words that depend on the stack's ranks, and on nothing else.
    fn fingerprint(&self, stack: usize) -> [u64; 2];

    /// `None` unless the storage is packed.
    #[inline(always)]
    fn columns(&self) -> Option<Columns<'_>> {
        None
    }
}

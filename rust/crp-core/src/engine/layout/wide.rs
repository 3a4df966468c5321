//! Any bay up to the limits: 16-bit ranks, and up to `64 * WORDS` stacks of any height.

use super::Rank;
use super::stack_set::Bits;
use super::storage::{Lanes, Slot, Storage};
use crate::engine::random::scramble;
use crate::engine::simd::{Block, Isa, LANES, Mask};

const BLOCKS_PER_WORD: usize = 64 / LANES;

pub struct Wide<I, const WORDS: usize> {
    /// Rank and capacity, from the ground up. They grow on demand, since a height limit
    /// of thousands would make a full grid huge.
    stacks: Vec<Vec<[u16; 2]>>,
    fingerprints: Vec<u64>,
    isa: std::marker::PhantomData<I>,
}

impl<I, const WORDS: usize> Clone for Wide<I, WORDS> {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self { stacks: self.stacks.clone(), fingerprints: self.fingerprints.clone(), isa: self.isa }
    }

    #[inline(never)]
    fn clone_from(&mut self, other: &Self) {
        self.stacks.clone_from(&other.stacks);
        self.fingerprints.clone_from(&other.fingerprints);
    }
}

#[inline(always)]
fn slot_code(tier: usize, rank: u16) -> u64 {
    scramble((tier as u64) << 16 | u64::from(rank))
}

impl<I: Isa, const WORDS: usize> Storage for Wide<I, WORDS> {
    type Lanes = WordLanes<I, WORDS>;

    #[inline(never)]
    fn new(stacks: usize, ground: Rank) -> Self {
        let (fingerprints, isa) = (vec![0; stacks], std::marker::PhantomData);
        Self { stacks: vec![vec![[ground as u16; 2]]; stacks], fingerprints, isa }
    }

    #[inline(always)]
    fn height(&self, stack: usize) -> usize {
        self.stacks[stack].len() - 1
    }

    #[inline(always)]
    fn slot(&self, stack: usize, tier: usize) -> Slot {
        let [rank, capacity] = self.stacks[stack][tier];
        Slot { rank: rank.into(), capacity: capacity.into() }
    }

    #[inline(always)]
    fn push(&mut self, stack: usize, slot: Slot) {
        self.fingerprints[stack] ^= slot_code(self.stacks[stack].len(), slot.rank as u16);
        self.stacks[stack].push([slot.rank as u16, slot.capacity as u16]);
    }

    #[inline(always)]
    fn pop(&mut self, stack: usize) {
        if let Some([rank, _]) = self.stacks[stack].pop() {
            self.fingerprints[stack] ^= slot_code(self.stacks[stack].len(), rank);
        }
    }

    #[inline(always)]
    fn fingerprint(&self, stack: usize) -> [u64; 2] {
        [self.fingerprints[stack], 0]
    }
}

#[derive(Clone, Copy)]
pub struct WordLanes<I, const WORDS: usize> {
    blocks: [[Block<u16>; BLOCKS_PER_WORD]; WORDS],
    used: usize,
    isa: I,
}

impl<I: Isa, const WORDS: usize> WordLanes<I, WORDS> {
    #[inline(always)]
    fn blocks(&self) -> &[Block<u16>] {
        &self.blocks.as_flattened()[..self.used]
    }

    /// Runs a loop over all the blocks. On the widest bays such a loop costs far more than a call,
    /// so there it is compiled once, and not into each of its many callers.
    #[inline(always)]
    fn scan<R>(&self, scan: impl FnOnce() -> R) -> R {
        if WORDS > 2 { self.isa.run(scan) } else { scan() }
    }

    #[inline(always)]
    fn select(&self, test: impl Fn(usize, &Block<u16>) -> Mask) -> Bits<WORDS> {
        self.scan(
            #[inline(always)]
            || {
                let mut set = [0; WORDS];
                for (index, block) in self.blocks().iter().enumerate() {
                    set[index / BLOCKS_PER_WORD] |=
                        u64::from(test(index, block)) << (index * LANES % 64);
                }
                Bits(set)
            },
        )
    }

    #[inline(always)]
    fn extreme<const LARGEST: bool>(&self, stacks: Bits<WORDS>) -> Option<usize> {
        self.scan(
            #[inline(always)]
            || {
                let mut best = u32::MAX;
                for (index, block) in self.blocks().iter().enumerate() {
                    let mask = (stacks.0[index / BLOCKS_PER_WORD] >> (index * LANES % 64)) as Mask
                        & 0xFFFF;
                    if mask != 0 {
                        let lane = match LARGEST {
                            true => self.isa.max_lane(block, mask),
                            false => self.isa.min_lane(block, mask),
                        };
                        let value = block.0[lane % LANES];
                        let key = u32::from(if LARGEST { !value } else { value });
                        best = best.min(key << 16 | (index * LANES + lane) as u32);
                    }
                }
                (best != u32::MAX).then_some(best as usize & 0xFFFF)
            },
        )
    }
}

impl<I: Isa, const WORDS: usize> Lanes for WordLanes<I, WORDS> {
    type Isa = I;
    type Set = Bits<WORDS>;

    #[inline(always)]
    fn filled(isa: I, stacks: usize, value: Rank) -> Self {
        let blocks = [[Block([value as u16; LANES]); BLOCKS_PER_WORD]; WORDS];
        Self { blocks, used: stacks.div_ceil(LANES), isa }
    }

    #[inline(always)]
    fn isa(&self) -> I {
        self.isa
    }

    #[inline(always)]
    fn get(&self, stack: usize) -> Rank {
        self.blocks.as_flattened()[stack / LANES].0[stack % LANES].into()
    }

    #[inline(always)]
    fn set(&mut self, stack: usize, value: Rank) {
        self.isa.set(
            &mut self.blocks.as_flattened_mut()[stack / LANES],
            stack % LANES,
            value as u16,
        );
    }

    #[inline(always)]
    fn at_most(&self, value: Rank) -> Bits<WORDS> {
        self.select(
            #[inline(always)]
            |_, block| self.isa.at_most(block, value as u16),
        )
    }

    #[inline(always)]
    fn at_least(&self, value: Rank) -> Bits<WORDS> {
        self.select(
            #[inline(always)]
            |_, block| self.isa.at_least(block, value as u16),
        )
    }

    #[inline(always)]
    fn above(&self, other: &Self) -> Bits<WORDS> {
        self.select(
            #[inline(always)]
            |index, block| self.isa.above(block, &other.blocks()[index]),
        )
    }

    #[inline(always)]
    fn min(&self) -> Rank {
        self.scan(
            #[inline(always)]
            || {
                let mut lowest = Block([u16::MAX; LANES]);
                for block in self.blocks() {
                    for lane in 0..LANES {
                        lowest.0[lane] = lowest.0[lane].min(block.0[lane]);
                    }
                }
                self.isa.min(&lowest).into()
            },
        )
    }

    #[inline(always)]
    fn min_stack(&self, stacks: Bits<WORDS>) -> Option<usize> {
        self.extreme::<false>(stacks)
    }

    #[inline(always)]
    fn max_stack(&self, stacks: Bits<WORDS>) -> Option<usize> {
        self.extreme::<true>(stacks)
    }
}

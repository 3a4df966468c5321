//! Plain Rust for every processor, and the truth that the vector code is tested against.

use super::{Block, BlockOps, Isa, LANES, Mask};

#[derive(Clone, Copy, Debug)]
pub struct Portable;

#[inline(always)]
fn mask_of(test: impl Fn(usize) -> bool) -> Mask {
    (0..LANES).fold(0, |mask, lane| mask | Mask::from(test(lane)) << lane)
}

#[inline(always)]
fn first_smallest(mask: Mask, key: impl Fn(usize) -> u32) -> usize {
    let keyed = |lane| if mask >> lane & 1 == 1 { key(lane) << 4 | lane as u32 } else { u32::MAX };
    (0..LANES).map(keyed).fold(u32::MAX, u32::min) as usize % LANES
}

impl<T: Copy + Ord + Into<u32>> BlockOps<T> for Portable {
    #[inline(always)]
    fn set(self, block: &mut Block<T>, lane: usize, value: T) {
        block.0[lane % LANES] = value;
    }

    #[inline(always)]
    fn at_most(self, block: &Block<T>, value: T) -> Mask {
        mask_of(|lane| block.0[lane] <= value)
    }

    #[inline(always)]
    fn at_least(self, block: &Block<T>, value: T) -> Mask {
        mask_of(|lane| block.0[lane] >= value)
    }

    #[inline(always)]
    fn above(self, block: &Block<T>, other: &Block<T>) -> Mask {
        mask_of(|lane| block.0[lane] > other.0[lane])
    }

    #[inline(always)]
    fn min(self, block: &Block<T>) -> T {
        block.0.into_iter().fold(block.0[0], T::min)
    }

    #[inline(always)]
    fn min_lane(self, block: &Block<T>, mask: Mask) -> usize {
        first_smallest(mask, |lane| block.0[lane].into())
    }

    #[inline(always)]
    fn max_lane(self, block: &Block<T>, mask: Mask) -> usize {
        first_smallest(mask, |lane| 0xFFFF - block.0[lane].into())
    }
}

impl Isa for Portable {
    #[inline(never)]
    fn run<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
}

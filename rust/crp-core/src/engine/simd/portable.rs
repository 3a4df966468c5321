//! Plain Rust for every processor, and the truth that the vector code is tested against.
//!
//! Nothing here is `inline(always)`. That would copy each loop into every caller before it is
//! optimised, and a release build would take far longer.

use std::sync::atomic::{Ordering, compiler_fence};

use super::{Block, BlockOps, Bytes, Isa, LANES, Mask, Twice, Words};

const VECTOR_BYTES: usize = 2 * LANES;

#[derive(Clone, Copy, Debug)]
pub struct Portable;

#[inline]
fn mask_of(test: impl Fn(usize) -> bool) -> Mask {
    high_bits_of(&std::array::from_fn::<_, LANES, _>(|lane| if test(lane) { 0xFF } else { 0 }))
}

/// Gathers the high bit of each byte. One multiplication does eight, where a compiler would shift
/// each into place.
#[inline]
fn high_bits_of(bytes: &[u8]) -> Mask {
    bytes.as_chunks().0.iter().rev().fold(0, |mask, &eight| {
        let high = u64::from_le_bytes(eight) & 0x8080_8080_8080_8080;
        mask << 8 | (high.wrapping_mul(0x0002_0408_1020_4081) >> 56) as Mask
    })
}

#[inline]
fn first_smallest(mask: Mask, key: impl Fn(usize) -> u32) -> usize {
    let (mut left, mut least) = (mask & 0xFFFF, u32::MAX);
    while left != 0 {
        let lane = left.trailing_zeros();
        least = least.min(key(lane as usize % LANES) << 4 | lane);
        left &= left - 1;
    }
    least as usize % LANES
}

impl<T: Copy + Ord + Into<u32>> BlockOps<T> for Portable {
    #[inline]
    fn set(self, block: &mut Block<T>, lane: usize, value: T) {
        block.0[lane % LANES] = value;
    }

    #[inline]
    fn at_most(self, block: &Block<T>, value: T) -> Mask {
        mask_of(|lane| block.0[lane] <= value)
    }

    #[inline]
    fn at_least(self, block: &Block<T>, value: T) -> Mask {
        mask_of(|lane| block.0[lane] >= value)
    }

    #[inline]
    fn above(self, block: &Block<T>, other: &Block<T>) -> Mask {
        mask_of(|lane| block.0[lane] > other.0[lane])
    }

    #[inline]
    fn min(self, block: &Block<T>) -> T {
        block.0.into_iter().fold(block.0[0], T::min)
    }

    #[inline]
    fn min_lane(self, block: &Block<T>, mask: Mask) -> usize {
        first_smallest(mask, |lane| block.0[lane].into())
    }

    #[inline]
    fn max_lane(self, block: &Block<T>, mask: Mask) -> usize {
        first_smallest(mask, |lane| 0xFFFF - block.0[lane].into())
    }
}

macro_rules! lane_by_lane {
    ($($name:ident: $operation:expr;)*) => {$(
        #[inline]
        fn $name(self, other: Self) -> Self {
            std::array::from_fn(|lane| $operation(self[lane], other[lane]))
        }
    )*};
}

impl Bytes for [u8; VECTOR_BYTES] {
    lane_by_lane! {
        max: <u8 as Ord>::max;
        and: |left: u8, right: u8| left & right;
        or: |left: u8, right: u8| left | right;
        but_not: |left: u8, right: u8| left & !right;
        wrapping_add: u8::wrapping_add;
        wrapping_sub: u8::wrapping_sub;
        equals: |left: u8, right: u8| if left == right { 0xFF } else { 0 };
        exceeds: |left: u8, right: u8| if left as i8 > right as i8 { 0xFF } else { 0 };
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        // The fence emits no instruction. Without it, LLVM compares every two byte accesses in
        // the caller's loop, which adds ten seconds to a release build and gains nothing.
        compiler_fence(Ordering::SeqCst);
        std::array::from_fn(|lane| self[lane].min(other[lane]))
    }

    #[inline]
    fn index_into(self, tables: Self, needed: Mask) -> Self {
        // Each lookup is a load and a store of its own, so groups that nobody needs are skipped.
        const GROUP: usize = 4;
        let mut found = [0; VECTOR_BYTES];
        for first in (0..LANES).step_by(GROUP) {
            if needed >> first & ((1 << GROUP) - 1) != 0 {
                for lane in first..first + GROUP {
                    for half in [0, LANES] {
                        found[half + lane] = tables[half + usize::from(self[half + lane]) % LANES];
                    }
                }
            }
        }
        found
    }

    #[inline]
    fn swap_halves(self) -> Self {
        std::array::from_fn(|lane| self[lane ^ LANES])
    }

    #[inline]
    fn high_bits(self) -> Mask {
        high_bits_of(&self)
    }
}

impl Words for [i16; LANES] {
    lane_by_lane! {
        min: <i16 as Ord>::min;
        max: <i16 as Ord>::max;
        and: |left: i16, right: i16| left & right;
        or: |left: i16, right: i16| left | right;
        but_not: |left: i16, right: i16| left & !right;
        plus: i16::wrapping_add;
        minus: i16::wrapping_sub;
        weigh: |bytes: i16, weights: i16| (bytes & 0x7F) * (weights << 8 >> 8) + (bytes >> 8 & 0x7F) * (weights >> 8);
        times: i16::wrapping_mul;
        times_fraction: |left: i16, right: i16| ((left as u16 as u32 * right as u16 as u32) >> 16) as i16;
        equals: |left: i16, right: i16| -i16::from(left == right);
        exceeds: |left: i16, right: i16| -i16::from(left > right);
    }

    #[inline]
    fn to_array(self) -> Self {
        self
    }

    #[inline]
    fn shift_left<const BITS: i32>(self) -> Self {
        self.map(|word| word << BITS)
    }

    #[inline]
    fn shift_right<const BITS: i32>(self) -> Self {
        self.map(|word| (word as u16 >> BITS) as i16)
    }
}

impl Isa for Portable {
    type Bytes = [u8; VECTOR_BYTES];
    type Words = [i16; LANES];

    #[inline]
    fn splat_word(self, value: i16) -> Self::Words {
        [value; LANES]
    }

    #[inline]
    fn spread(self, word: &Twice) -> Self::Words {
        [word.0 as i16; LANES]
    }

    #[inline]
    fn load_words(self, words: &[i16; LANES]) -> Self::Words {
        *words
    }

    #[inline]
    fn splat(self, value: u8) -> Self::Bytes {
        [value; VECTOR_BYTES]
    }

    #[inline]
    fn load(self, halves: &[Block<u8>; 2]) -> Self::Bytes {
        std::array::from_fn(|lane| halves[lane / LANES].0[lane % LANES])
    }

    #[inline(never)]
    fn run<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
}

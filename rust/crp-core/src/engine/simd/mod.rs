//! Vector instructions behind a safe interface. All `unsafe` code of the crate lives here.
//!
//! A value of an [`Isa`] type is proof that the processor has its instructions.
//! Every implementation returns exactly what [`Portable`] returns.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(test)]
mod tests;

// `Vector` is this processor's instruction set, which its `detect` finds.
#[cfg(target_arch = "x86_64")]
pub use avx2::Avx2 as Vector;
#[cfg(target_arch = "aarch64")]
pub use neon::Neon as Vector;
pub use portable::Portable;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
const WORD_LANES: Block<u16> = Block([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
const LANE_BITS: Block<u16> =
    Block([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]);

pub const LANES: usize = 16;

/// One value for each of sixteen stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(16))]
pub struct Block<T>(pub [T; LANES]);

/// Bit `i` stands for lane `i`.
pub type Mask = u32;

pub trait BlockOps<T>: Copy {
    /// Writes the whole block, so that the next vector load is served from the store buffer.
    fn set(self, block: &mut Block<T>, lane: usize, value: T);
    fn at_most(self, block: &Block<T>, value: T) -> Mask;
    fn at_least(self, block: &Block<T>, value: T) -> Mask;
    fn above(self, block: &Block<T>, other: &Block<T>) -> Mask;
    fn min(self, block: &Block<T>) -> T;
    /// The first lane of a non-empty `mask` that holds the smallest value among them.
    fn min_lane(self, block: &Block<T>, mask: Mask) -> usize;
    /// The first lane of a non-empty `mask` that holds the largest value among them.
    fn max_lane(self, block: &Block<T>, mask: Mask) -> usize;
}

/// Two blocks of unsigned bytes, worked on lane by lane. A comparison gives 0xFF where it holds, else 0.
pub trait Bytes: Copy {
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// The bits of `self` that are not in `other`.
    fn but_not(self, other: Self) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn equals(self, other: Self) -> Self;
    /// Compares as signed bytes.
    fn exceeds(self, other: Self) -> Self;
    /// Looks each lane up in its own half of `tables`. The `needed` lanes of both halves must hold
    /// less than 16. The others may give any value.
    fn index_into(self, tables: Self, needed: Mask) -> Self;
    fn swap_halves(self) -> Self;
    fn high_bits(self) -> Mask;
}

/// Signed 16-bit words, worked on lane by lane. A comparison gives -1 where it holds, else 0.
pub trait Words: Copy {
    fn to_array(self) -> [i16; LANES];
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// The bits of `self` that are not in `other`.
    fn but_not(self, other: Self) -> Self;
    /// Wraps, as `minus` and `times` do.
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// The high half of the unsigned product.
    fn times_fraction(self, other: Self) -> Self;
    fn equals(self, other: Self) -> Self;
    fn exceeds(self, other: Self) -> Self;
    fn shift_left<const BITS: i32>(self) -> Self;
    /// Shifts zeros in.
    fn shift_right<const BITS: i32>(self) -> Self;
    /// Takes each word as two bytes of at most 127, and sums their products with two signed ones.
    fn weigh(self, weights: Self) -> Self;
}

#[inline(always)]
pub fn two_smallest<W: Words>([first, second]: [W; 2], next: W) -> [W; 2] {
    [first.min(next), second.min(first.max(next))]
}

/// A word, twice: 32 bits are the least that a plain load can spread over a vector.
#[derive(Clone, Copy, Debug, Default)]
pub struct Twice(u32);

impl Twice {
    #[inline(always)]
    pub fn new(word: i16) -> Self {
        Self(u32::from(word as u16) * 0x1_0001)
    }
}

pub trait Isa: BlockOps<u8> + BlockOps<u16> + Send + Sync + 'static {
    type Bytes: Bytes;
    type Words: Words;

    fn splat_word(self, value: i16) -> Self::Words;
    fn spread(self, word: &Twice) -> Self::Words;
    fn load_words(self, words: &[i16; LANES]) -> Self::Words;
    fn splat(self, value: u8) -> Self::Bytes;
    fn load(self, halves: &[Block<u8>; 2]) -> Self::Bytes;
    /// Compiles `job`, and all that is inlined into it, for this instruction set.
    fn run<R>(self, job: impl FnOnce() -> R) -> R;
}

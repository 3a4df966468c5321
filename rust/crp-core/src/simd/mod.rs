//! Vector instructions behind a safe interface. All `unsafe` code of the crate lives here.
//!
//! A value of an [`Isa`] type is proof that the processor has its instructions.
//! Every implementation returns exactly what [`Portable`] returns.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
#[cfg(test)]
mod tests;

#[cfg(target_arch = "x86_64")]
pub use avx2::Avx2;
pub use portable::Portable;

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

pub trait Isa: BlockOps<u8> + BlockOps<u16> + Send + Sync + 'static {
    /// Compiles `job`, and all that is inlined into it, for this instruction set.
    fn run<R>(self, job: impl FnOnce() -> R) -> R;
}

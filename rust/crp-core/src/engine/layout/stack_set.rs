//! Sets of stacks, as bits.

use std::ops::{BitAnd, BitOr, Sub};

/// Iterating yields the stacks in ascending order.
pub trait StackSet:
    Copy
    + Send
    + Sync
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Sub<Output = Self>
    + Iterator<Item = usize>
{
    const EMPTY: Self;

    /// The stacks before `stack`.
    fn before(stack: usize) -> Self;
    fn put(&mut self, stack: usize, member: bool);
    fn has(&self, stack: usize) -> bool;
    fn size(&self) -> usize;
    fn first(&self) -> Option<usize>;
    fn is_empty(&self) -> bool;

    #[inline(always)]
    fn only(stack: usize) -> Self {
        let mut set = Self::EMPTY;
        set.put(stack, true);
        set
    }

    #[inline(always)]
    fn without(mut self, stack: usize) -> Self {
        self.put(stack, false);
        self
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Bits<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> StackSet for Bits<WORDS> {
    const EMPTY: Self = Self([0; WORDS]);

    #[inline(always)]
    fn before(stack: usize) -> Self {
        let word = |index: usize| ((1u128 << stack.saturating_sub(64 * index).min(64)) - 1) as u64;
        Self(std::array::from_fn(word))
    }

    #[inline(always)]
    fn put(&mut self, stack: usize, member: bool) {
        let word = &mut self.0[stack / 64 % WORDS];
        *word = *word & !(1 << (stack % 64)) | u64::from(member) << (stack % 64);
    }

    #[inline(always)]
    fn has(&self, stack: usize) -> bool {
        self.0[stack / 64 % WORDS] >> (stack % 64) & 1 == 1
    }

    #[inline(always)]
    fn size(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(word * 64 + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

impl<const WORDS: usize> Iterator for Bits<WORDS> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let stack = self.first()?;
        let word = &mut self.0[stack / 64 % WORDS];
        *word &= *word - 1;
        Some(stack)
    }
}

macro_rules! set_operator {
    ($operator:ident, $method:ident, $word:expr) => {
        impl<const WORDS: usize> $operator for Bits<WORDS> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for index in 0..WORDS {
                    self.0[index] = $word(self.0[index], other.0[index]);
                }
                self
            }
        }
    };
}

set_operator!(BitAnd, bitand, u64::bitand);
set_operator!(BitOr, bitor, u64::bitor);
set_operator!(Sub, sub, |left: u64, right: u64| left & !right);

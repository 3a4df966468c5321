//! Hashes of a layout, and a set of them.

use std::hash::BuildHasherDefault;

use super::{Layout, Storage};
use crate::engine::random::scramble;

const KEYS: [u64; 4] =
    [0x2D35_8DCC_AA6C_78A5, 0x8BB8_4B93_962E_ACC9, 0x4B33_A62E_D433_D4A3, 0x4D5A_2DA5_1DE1_AA47];

#[inline(always)]
fn product(left: u64, right: u64) -> u128 {
    u128::from(left) * u128::from(right)
}

#[inline(always)]
fn fold(bits: u128) -> u64 {
    bits as u64 ^ (bits >> 64) as u64
}

impl<S: Storage> Layout<S> {
    /// 128 bits that ignore the order of the stacks. Under restricted rules they also tell
    /// which stack is being dug, where ties leave a choice.
    #[inline(always)]
    pub fn hash(&self, restricted: bool) -> u128 {
        let mut sum = 0u128;
        for stack in 0..self.stack_count() {
            sum = sum.wrapping_add(self.stack_hash(stack));
        }
        match self.dig() {
            Some(stack) if restricted && super::StackSet::size(&self.urgent_stacks()) > 1 => {
                sum.wrapping_add(self.stack_hash(stack).rotate_left(37))
            }
            _ => sum,
        }
    }

    #[inline(always)]
    pub fn short_hash(&self, restricted: bool) -> u64 {
        fold(self.hash(restricted))
    }

    /// Equal for two stacks only if they hold the same ranks.
    #[inline(always)]
    pub fn fingerprint(&self, stack: usize) -> [u64; 2] {
        self.storage.fingerprint(stack)
    }

    #[inline(always)]
    pub fn stack_key(&self, stack: usize) -> u64 {
        let [low, high] = self.fingerprint(stack);
        fold(product(low ^ KEYS[0], high ^ KEYS[1]))
    }

    /// It mixes twice, because a sum of single products would not notice two stacks swapping tops.
    #[inline(always)]
    fn stack_hash(&self, stack: usize) -> u128 {
        let mixed = self.stack_key(stack);
        product(mixed ^ KEYS[2], mixed.rotate_left(29) ^ KEYS[3])
    }

    /// 128 bits that tell which stack holds what.
    #[inline(always)]
    pub fn hash_in_place(&self) -> u128 {
        let turned = |sum: u128, stack| {
            sum.rotate_left(11).wrapping_mul(KEYS[0].into()).wrapping_add(self.stack_hash(stack))
        };
        (0..self.stack_count()).fold(0, turned)
    }

    /// A hash that depends on the order of the stacks, as the greedy's choice between equal stacks
    /// does.
    #[inline(always)]
    pub fn ordered_hash(&self) -> u64 {
        let mut sum = self.dig().map_or(0, |stack| stack as u64 + 1);
        for stack in 0..self.stack_count() {
            sum = sum.rotate_left(11).wrapping_add(self.stack_key(stack));
        }
        scramble(sum)
    }
}

/// A set of well-mixed hashes.
pub type HashSet = std::collections::HashSet<u64, BuildHasherDefault<Unchanged>>;
pub type HashMap<V> = std::collections::HashMap<u64, V, BuildHasherDefault<Unchanged>>;

#[derive(Default)]
pub struct Unchanged(u64);

impl std::hash::Hasher for Unchanged {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| scramble(hash ^ u64::from(byte)));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }
}

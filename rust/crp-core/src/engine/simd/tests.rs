#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]

use std::fmt::Debug;

use super::*;
use crate::engine::random::Random;

fn blocks_agree<T: Copy + Ord + Into<u32> + Debug>(values: [T; 6])
where
    Vector: BlockOps<T>,
{
    let Some(vector) = Vector::detect() else { return };
    let mut random = Random::new(1);
    for _ in 0..5_000 {
        let mut draw = || Block(std::array::from_fn(|_| values[random.below(values.len())]));
        let (mut block, other) = (draw(), draw());
        let (value, lane) = (other.0[0], random.below(LANES));
        let mask = (random.next_u64() & random.next_u64() & 0xFFFF) as Mask | 1 << lane;
        assert_eq!(vector.at_most(&block, value), Portable.at_most(&block, value));
        assert_eq!(vector.at_least(&block, value), Portable.at_least(&block, value));
        assert_eq!(vector.above(&block, &other), Portable.above(&block, &other));
        assert_eq!(vector.min(&block), Portable.min(&block));
        assert_eq!(vector.min_lane(&block, mask), Portable.min_lane(&block, mask));
        assert_eq!(vector.max_lane(&block, mask), Portable.max_lane(&block, mask));
        let mut expected = block;
        vector.set(&mut block, lane, value);
        Portable.set(&mut expected, lane, value);
        assert_eq!(block, expected);
    }
}

#[test]
fn byte_blocks_agree() {
    blocks_agree([0u8, 1, 127, 128, 254, 255]);
}

#[test]
fn word_blocks_agree() {
    blocks_agree([0u16, 255, 32_767, 32_768, 50_001, 65_535]);
}

fn on_bytes<I: Isa>(isa: I, blocks: &[[Block<u8>; 2]; 2]) -> Vec<Vec<Mask>> {
    let (left, right) = (isa.load(&blocks[0]), isa.load(&blocks[1]));
    let results = [
        left.min(right),
        left.max(right),
        left.and(right),
        left.or(right),
        left.but_not(right),
        left.wrapping_add(right),
        left.wrapping_sub(right),
        left.equals(right),
        left.exceeds(right),
        left.and(isa.splat(15)).index_into(right, 0xFFFF),
        left.swap_halves(),
    ];
    // Doubling brings each bit in turn to the top.
    let doubled = |first| {
        std::iter::successors(Some(first), |bytes: &I::Bytes| Some(bytes.wrapping_add(*bytes)))
    };
    results.map(|result| doubled(result).take(8).map(Bytes::high_bits).collect()).to_vec()
}

fn on_words<I: Isa>(isa: I, words: &[[i16; LANES]; 2]) -> Vec<[i16; LANES]> {
    let (left, right) = (isa.load_words(&words[0]), isa.load_words(&words[1]));
    let results = [
        left.min(right),
        left.max(right),
        left.and(right),
        left.or(right),
        left.but_not(right),
        left.plus(right),
        left.minus(right),
        left.times(right),
        left.times_fraction(right),
        left.equals(right),
        left.exceeds(right),
        left.shift_left::<3>(),
        left.shift_right::<5>(),
        left.and(isa.splat_word(0x7F7F)).weigh(right),
        isa.spread(&Twice::new(words[0][0])),
    ];
    results.map(Words::to_array).to_vec()
}

#[test]
fn whole_vectors_agree() {
    let Some(vector) = Vector::detect() else { return };
    let mut random = Random::new(2);
    for round in 0..2_000 {
        // Few different values, in every other round, so that lanes are often equal.
        let mut draw = || random.next_u64() & if round % 2 == 0 { u64::MAX } else { 0x8081 };
        let mut block = || Block(std::array::from_fn(|_| draw() as u8));
        let blocks = [[block(), block()], [block(), block()]];
        assert_eq!(on_bytes(vector, &blocks), on_bytes(Portable, &blocks));
        let words = std::array::from_fn(|_| std::array::from_fn(|_| draw() as i16));
        assert_eq!(on_words(vector, &words), on_words(Portable, &words));
    }
}

#![cfg(target_arch = "x86_64")]

use std::fmt::Debug;

use super::*;
use crate::engine::random::Random;

fn blocks_agree<T: Copy + Ord + Into<u32> + Debug>(values: [T; 6])
where
    Avx2: BlockOps<T>,
{
    let Some(avx2) = Avx2::detect() else { return };
    let mut random = Random::new(1);
    for _ in 0..5_000 {
        let mut draw = || Block(std::array::from_fn(|_| values[random.below(values.len())]));
        let (mut block, other) = (draw(), draw());
        let (value, lane) = (other.0[0], random.below(LANES));
        let mask = (random.next_u64() & random.next_u64() & 0xFFFF) as Mask | 1 << lane;
        assert_eq!(avx2.at_most(&block, value), Portable.at_most(&block, value));
        assert_eq!(avx2.at_least(&block, value), Portable.at_least(&block, value));
        assert_eq!(avx2.above(&block, &other), Portable.above(&block, &other));
        assert_eq!(avx2.min(&block), Portable.min(&block));
        assert_eq!(avx2.min_lane(&block, mask), Portable.min_lane(&block, mask));
        assert_eq!(avx2.max_lane(&block, mask), Portable.max_lane(&block, mask));
        let mut expected = block;
        avx2.set(&mut block, lane, value);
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

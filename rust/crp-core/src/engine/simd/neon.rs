//! NEON, on 64-bit ARM. Two of its vectors stand for one of AVX2's.
//!
//! Safety, for every `unsafe` block here: a `Neon` exists only after the feature was detected,
//! and each transmute is between plain arrays of the same size, on a little-endian processor.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{Block, BlockOps, Bytes, Isa, LANE_BITS, LANES, Mask, Twice, WORD_LANES, Words};

#[derive(Clone, Copy, Debug)]
pub struct Neon(());

type Halves = [uint16x8_t; 2];

const BYTE_LANES: Block<u8> = Block([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
const BYTE_BITS: Block<u8> = Block([1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);

/// The same work on both halves.
macro_rules! both {
    (|$half:ident| $work:expr) => {{
        let of = |$half: usize| unsafe { $work };
        [of(0), of(1)]
    }};
}

impl Neon {
    pub fn detect() -> Option<Self> {
        let present = std::arch::is_aarch64_feature_detected!("neon");
        (present && cfg!(target_endian = "little")).then_some(Self(()))
    }
}

#[inline(always)]
fn bytes(block: &Block<u8>) -> uint8x16_t {
    unsafe { transmute(block.0) }
}

#[inline(always)]
fn words(block: &Block<u16>) -> Halves {
    unsafe { transmute(block.0) }
}

/// NEON cannot gather a bit from each lane, so each keeps a bit of its own and they are added up.
#[inline(always)]
fn mask_of([low, high]: [uint8x16_t; 2]) -> Mask {
    unsafe {
        let pairs = vpaddq_u8(vandq_u8(low, bytes(&BYTE_BITS)), vandq_u8(high, bytes(&BYTE_BITS)));
        let fours = vpaddq_u8(pairs, pairs);
        vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
    }
}

#[inline(always)]
fn mask_of_bytes(flags: uint8x16_t) -> Mask {
    mask_of([flags, flags]) & 0xFFFF
}

#[inline(always)]
fn mask_of_words(flags: Halves) -> Mask {
    let [low, high] = both!(|half| vandq_u16(flags[half], words(&LANE_BITS)[half]));
    unsafe { vaddvq_u16(vorrq_u16(low, high)).into() }
}

#[inline(always)]
fn smallest_among(values: Halves, mask: Mask) -> u16 {
    let chosen = both!(|half| vtstq_u16(vdupq_n_u16(mask as u16), words(&LANE_BITS)[half]));
    let [low, high] = both!(|half| vornq_u16(values[half], chosen[half]));
    unsafe { vminvq_u16(vminq_u16(low, high)) }
}

/// Joins each byte with its lane number, so that one minimum yields both.
#[inline(always)]
fn first_smallest_byte(values: uint8x16_t, mask: Mask) -> usize {
    let lanes = bytes(&BYTE_LANES);
    let keys = unsafe { [vzip1q_u8(lanes, values), vzip2q_u8(lanes, values)] };
    usize::from(smallest_among(both!(|half| vreinterpretq_u16_u8(keys[half])), mask)) % LANES
}

#[inline(always)]
fn first_smallest_word(values: Halves, mask: Mask) -> usize {
    let smallest = smallest_among(values, mask);
    let alike = mask_of_words(both!(|half| vceqq_u16(values[half], vdupq_n_u16(smallest))));
    (alike & mask).trailing_zeros() as usize
}

impl BlockOps<u8> for Neon {
    #[inline(always)]
    fn set(self, block: &mut Block<u8>, lane: usize, value: u8) {
        unsafe {
            let chosen = vceqq_u8(bytes(&BYTE_LANES), vdupq_n_u8((lane % LANES) as u8));
            block.0 = transmute::<uint8x16_t, [u8; LANES]>(vbslq_u8(
                chosen,
                vdupq_n_u8(value),
                bytes(block),
            ));
        }
    }

    #[inline(always)]
    fn at_most(self, block: &Block<u8>, value: u8) -> Mask {
        mask_of_bytes(unsafe { vcleq_u8(bytes(block), vdupq_n_u8(value)) })
    }

    #[inline(always)]
    fn at_least(self, block: &Block<u8>, value: u8) -> Mask {
        mask_of_bytes(unsafe { vcgeq_u8(bytes(block), vdupq_n_u8(value)) })
    }

    #[inline(always)]
    fn above(self, block: &Block<u8>, other: &Block<u8>) -> Mask {
        mask_of_bytes(unsafe { vcgtq_u8(bytes(block), bytes(other)) })
    }

    #[inline(always)]
    fn min(self, block: &Block<u8>) -> u8 {
        unsafe { vminvq_u8(bytes(block)) }
    }

    #[inline(always)]
    fn min_lane(self, block: &Block<u8>, mask: Mask) -> usize {
        first_smallest_byte(bytes(block), mask)
    }

    #[inline(always)]
    fn max_lane(self, block: &Block<u8>, mask: Mask) -> usize {
        first_smallest_byte(unsafe { vmvnq_u8(bytes(block)) }, mask)
    }
}

impl BlockOps<u16> for Neon {
    #[inline(always)]
    fn set(self, block: &mut Block<u16>, lane: usize, value: u16) {
        let chosen = both!(|half| vceqq_u16(words(&WORD_LANES)[half], vdupq_n_u16(lane as u16)));
        let changed = both!(|half| vbslq_u16(chosen[half], vdupq_n_u16(value), words(block)[half]));
        block.0 = unsafe { transmute::<Halves, [u16; LANES]>(changed) };
    }

    #[inline(always)]
    fn at_most(self, block: &Block<u16>, value: u16) -> Mask {
        mask_of_words(both!(|half| vcleq_u16(words(block)[half], vdupq_n_u16(value))))
    }

    #[inline(always)]
    fn at_least(self, block: &Block<u16>, value: u16) -> Mask {
        mask_of_words(both!(|half| vcgeq_u16(words(block)[half], vdupq_n_u16(value))))
    }

    #[inline(always)]
    fn above(self, block: &Block<u16>, other: &Block<u16>) -> Mask {
        mask_of_words(both!(|half| vcgtq_u16(words(block)[half], words(other)[half])))
    }

    #[inline(always)]
    fn min(self, block: &Block<u16>) -> u16 {
        let [low, high] = words(block);
        unsafe { vminvq_u16(vminq_u16(low, high)) }
    }

    #[inline(always)]
    fn min_lane(self, block: &Block<u16>, mask: Mask) -> usize {
        first_smallest_word(words(block), mask)
    }

    #[inline(always)]
    fn max_lane(self, block: &Block<u16>, mask: Mask) -> usize {
        first_smallest_word(both!(|half| vmvnq_u16(words(block)[half])), mask)
    }
}

macro_rules! half_by_half {
    ($($name:ident: $operation:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(both!(|half| $operation(self.0[half], other.0[half])))
        }
    )*};
}

/// Only a [`Neon`] makes one, so it too proves that the processor has NEON.
#[derive(Clone, Copy)]
pub struct NeonBytes([uint8x16_t; 2]);

impl Bytes for NeonBytes {
    half_by_half! {
        min: vminq_u8;
        max: vmaxq_u8;
        and: vandq_u8;
        or: vorrq_u8;
        but_not: vbicq_u8;
        wrapping_add: vaddq_u8;
        wrapping_sub: vsubq_u8;
        equals: vceqq_u8;
        exceeds: |left, right| vcgtq_s8(vreinterpretq_s8_u8(left), vreinterpretq_s8_u8(right));
    }

    #[inline(always)]
    fn index_into(self, tables: Self, _needed: Mask) -> Self {
        Self(both!(|half| vqtbl1q_u8(tables.0[half], self.0[half])))
    }

    #[inline(always)]
    fn swap_halves(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    #[inline(always)]
    fn high_bits(self) -> Mask {
        mask_of(both!(|half| vcltzq_s8(vreinterpretq_s8_u8(self.0[half]))))
    }
}

/// Only a [`Neon`] makes one, so it too proves that the processor has NEON.
#[derive(Clone, Copy)]
pub struct NeonWords([int16x8_t; 2]);

impl Words for NeonWords {
    half_by_half! {
        min: vminq_s16;
        max: vmaxq_s16;
        and: vandq_s16;
        or: vorrq_s16;
        but_not: vbicq_s16;
        plus: vaddq_s16;
        minus: vsubq_s16;
        times: vmulq_s16;
        equals: |left, right| vreinterpretq_s16_u16(vceqq_s16(left, right));
        exceeds: |left, right| vreinterpretq_s16_u16(vcgtq_s16(left, right));
        times_fraction: |left, right| {
            let (left, right) = (vreinterpretq_u16_s16(left), vreinterpretq_u16_s16(right));
            let low = vmull_u16(vget_low_u16(left), vget_low_u16(right));
            vuzp2q_s16(vreinterpretq_s16_u32(low), vreinterpretq_s16_u32(vmull_high_u16(left, right)))
        };
        weigh: |bytes, weights| {
            let (bytes, weights) = (vreinterpretq_s8_s16(bytes), vreinterpretq_s8_s16(weights));
            vpaddq_s16(vmull_s8(vget_low_s8(bytes), vget_low_s8(weights)), vmull_high_s8(bytes, weights))
        };
    }

    #[inline(always)]
    fn to_array(self) -> [i16; LANES] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        Self(both!(|half| vshlq_s16(self.0[half], vdupq_n_s16(BITS as i16))))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        let unsigned = both!(|half| vreinterpretq_u16_s16(self.0[half]));
        Self(both!(|half| vreinterpretq_s16_u16(vshlq_u16(
            unsigned[half],
            vdupq_n_s16(-BITS as i16)
        ))))
    }
}

impl Isa for Neon {
    type Bytes = NeonBytes;
    type Words = NeonWords;

    #[inline(always)]
    fn splat_word(self, value: i16) -> NeonWords {
        NeonWords([unsafe { vdupq_n_s16(value) }; 2])
    }

    #[inline(always)]
    fn spread(self, word: &Twice) -> NeonWords {
        self.splat_word(word.0 as i16)
    }

    #[inline(always)]
    fn load_words(self, words: &[i16; LANES]) -> NeonWords {
        NeonWords(unsafe { transmute::<[i16; LANES], [int16x8_t; 2]>(*words) })
    }

    #[inline(always)]
    fn splat(self, value: u8) -> NeonBytes {
        NeonBytes([unsafe { vdupq_n_u8(value) }; 2])
    }

    #[inline(always)]
    fn load(self, [low, high]: &[Block<u8>; 2]) -> NeonBytes {
        NeonBytes([bytes(low), bytes(high)])
    }

    #[inline(never)]
    fn run<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }
}

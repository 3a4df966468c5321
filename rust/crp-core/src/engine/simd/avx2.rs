//! AVX2, with the bit instructions that came with it.
//!
//! Safety, for every `unsafe` block here: an `Avx2` exists only after the features were
//! detected, and each load or store covers exactly the value it is given a reference to.

use std::arch::x86_64::*;

use super::{Block, BlockOps, Bytes, Isa, LANE_BITS, LANES, Mask, Twice, WORD_LANES, Words};

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    #[inline(always)]
    fn bytes(self, block: &Block<u8>) -> __m128i {
        unsafe { _mm_load_si128(std::ptr::from_ref(block).cast()) }
    }

    #[inline(always)]
    fn words(self, block: &Block<u16>) -> __m256i {
        unsafe { _mm256_loadu_si256(std::ptr::from_ref(block).cast()) }
    }

    #[inline(always)]
    fn bytes_at_most(self, left: __m128i, right: __m128i) -> Mask {
        unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(left, right), left)) as Mask }
    }

    #[inline(always)]
    fn words_at_most(self, left: __m256i, right: __m256i) -> Mask {
        unsafe {
            let flags = _mm256_cmpeq_epi16(_mm256_min_epu16(left, right), left);
            let (low, high) = self.halves(flags);
            _mm_movemask_epi8(_mm_packs_epi16(low, high)) as Mask
        }
    }

    #[inline(always)]
    fn halves(self, words: __m256i) -> (__m128i, __m128i) {
        unsafe { (_mm256_castsi256_si128(words), _mm256_extracti128_si256::<1>(words)) }
    }

    #[inline(always)]
    fn smallest_word(self, words: __m256i) -> u16 {
        let (low, high) = self.halves(words);
        unsafe { _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(low, high))) as u16 }
    }

    /// Sets the words outside `mask` to the largest value.
    #[inline(always)]
    fn keep(self, words: __m256i, mask: Mask) -> __m256i {
        unsafe {
            let bits = _mm256_and_si256(_mm256_set1_epi16(mask as i16), self.words(&LANE_BITS));
            _mm256_or_si256(words, _mm256_cmpeq_epi16(bits, _mm256_setzero_si256()))
        }
    }

    /// Joins each byte with its lane number, so that one minimum yields both.
    #[inline(always)]
    fn first_smallest_byte(self, bytes: __m128i, mask: Mask) -> usize {
        unsafe {
            let values = _mm256_slli_epi16::<8>(_mm256_cvtepu8_epi16(bytes));
            let keys = _mm256_or_si256(values, self.words(&WORD_LANES));
            usize::from(self.smallest_word(self.keep(keys, mask))) % LANES
        }
    }

    #[inline(always)]
    fn first_smallest_word(self, words: __m256i, mask: Mask) -> usize {
        let smallest =
            unsafe { _mm256_set1_epi16(self.smallest_word(self.keep(words, mask)) as i16) };
        (self.words_at_most(words, smallest) & mask).trailing_zeros() as usize
    }
}

static ONE_BYTE_LANE: [Block<u8>; LANES] = {
    let mut table = [Block([0; LANES]); LANES];
    let mut lane = 0;
    while lane < LANES {
        table[lane].0[lane] = 0xFF;
        lane += 1;
    }
    table
};

impl BlockOps<u8> for Avx2 {
    #[inline(always)]
    fn set(self, block: &mut Block<u8>, lane: usize, value: u8) {
        unsafe {
            let chosen = self.bytes(&ONE_BYTE_LANE[lane % LANES]);
            let bytes = _mm_blendv_epi8(self.bytes(block), _mm_set1_epi8(value as i8), chosen);
            _mm_store_si128(std::ptr::from_mut(block).cast(), bytes);
        }
    }

    #[inline(always)]
    fn at_most(self, block: &Block<u8>, value: u8) -> Mask {
        self.bytes_at_most(self.bytes(block), unsafe { _mm_set1_epi8(value as i8) })
    }

    #[inline(always)]
    fn at_least(self, block: &Block<u8>, value: u8) -> Mask {
        self.bytes_at_most(unsafe { _mm_set1_epi8(value as i8) }, self.bytes(block))
    }

    #[inline(always)]
    fn above(self, block: &Block<u8>, other: &Block<u8>) -> Mask {
        self.bytes_at_most(self.bytes(block), self.bytes(other)) ^ 0xFFFF
    }

    #[inline(always)]
    fn min(self, block: &Block<u8>) -> u8 {
        let bytes = self.bytes(block);
        unsafe {
            let pairs = _mm_min_epu8(bytes, _mm_srli_epi16::<8>(bytes));
            _mm_cvtsi128_si32(_mm_minpos_epu16(pairs)) as u8
        }
    }

    #[inline(always)]
    fn min_lane(self, block: &Block<u8>, mask: Mask) -> usize {
        self.first_smallest_byte(self.bytes(block), mask)
    }

    #[inline(always)]
    fn max_lane(self, block: &Block<u8>, mask: Mask) -> usize {
        self.first_smallest_byte(
            unsafe { _mm_xor_si128(self.bytes(block), _mm_set1_epi8(-1)) },
            mask,
        )
    }
}

impl BlockOps<u16> for Avx2 {
    #[inline(always)]
    fn set(self, block: &mut Block<u16>, lane: usize, value: u16) {
        unsafe {
            let chosen =
                _mm256_cmpeq_epi16(self.words(&WORD_LANES), _mm256_set1_epi16(lane as i16));
            let words =
                _mm256_blendv_epi8(self.words(block), _mm256_set1_epi16(value as i16), chosen);
            _mm256_storeu_si256(std::ptr::from_mut(block).cast(), words);
        }
    }

    #[inline(always)]
    fn at_most(self, block: &Block<u16>, value: u16) -> Mask {
        self.words_at_most(self.words(block), unsafe { _mm256_set1_epi16(value as i16) })
    }

    #[inline(always)]
    fn at_least(self, block: &Block<u16>, value: u16) -> Mask {
        self.words_at_most(unsafe { _mm256_set1_epi16(value as i16) }, self.words(block))
    }

    #[inline(always)]
    fn above(self, block: &Block<u16>, other: &Block<u16>) -> Mask {
        self.words_at_most(self.words(block), self.words(other)) ^ 0xFFFF
    }

    #[inline(always)]
    fn min(self, block: &Block<u16>) -> u16 {
        self.smallest_word(self.words(block))
    }

    #[inline(always)]
    fn min_lane(self, block: &Block<u16>, mask: Mask) -> usize {
        self.first_smallest_word(self.words(block), mask)
    }

    #[inline(always)]
    fn max_lane(self, block: &Block<u16>, mask: Mask) -> usize {
        let inverted = unsafe { _mm256_xor_si256(self.words(block), _mm256_set1_epi8(-1)) };
        self.first_smallest_word(inverted, mask)
    }
}

/// Only an [`Avx2`] makes one, so it too proves that the processor has AVX2.
#[derive(Clone, Copy)]
pub struct Avx2Bytes(__m256i);

macro_rules! one_instruction {
    ($($name:ident: $instruction:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(unsafe { $instruction(self.0, other.0) })
        }
    )*};
}

impl Bytes for Avx2Bytes {
    one_instruction! {
        min: _mm256_min_epu8;
        max: _mm256_max_epu8;
        and: _mm256_and_si256;
        or: _mm256_or_si256;
        wrapping_add: _mm256_add_epi8;
        wrapping_sub: _mm256_sub_epi8;
        equals: _mm256_cmpeq_epi8;
        exceeds: _mm256_cmpgt_epi8;
    }

    #[inline(always)]
    fn but_not(self, other: Self) -> Self {
        Self(unsafe { _mm256_andnot_si256(other.0, self.0) })
    }

    #[inline(always)]
    fn index_into(self, tables: Self, _needed: Mask) -> Self {
        Self(unsafe { _mm256_shuffle_epi8(tables.0, self.0) })
    }

    #[inline(always)]
    fn swap_halves(self) -> Self {
        Self(unsafe { _mm256_permute2x128_si256::<1>(self.0, self.0) })
    }

    #[inline(always)]
    fn high_bits(self) -> Mask {
        unsafe { _mm256_movemask_epi8(self.0) as Mask }
    }
}

/// Only an [`Avx2`] makes one, so it too proves that the processor has AVX2.
#[derive(Clone, Copy)]
pub struct Avx2Words(__m256i);

impl Words for Avx2Words {
    one_instruction! {
        min: _mm256_min_epi16;
        max: _mm256_max_epi16;
        and: _mm256_and_si256;
        or: _mm256_or_si256;
        plus: _mm256_add_epi16;
        minus: _mm256_sub_epi16;
        weigh: _mm256_maddubs_epi16;
        times: _mm256_mullo_epi16;
        times_fraction: _mm256_mulhi_epu16;
        equals: _mm256_cmpeq_epi16;
        exceeds: _mm256_cmpgt_epi16;
    }

    #[inline(always)]
    fn to_array(self) -> [i16; LANES] {
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn but_not(self, other: Self) -> Self {
        Self(unsafe { _mm256_andnot_si256(other.0, self.0) })
    }

    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        Self(unsafe { _mm256_slli_epi16::<BITS>(self.0) })
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(unsafe { _mm256_srli_epi16::<BITS>(self.0) })
    }
}

impl Isa for Avx2 {
    type Bytes = Avx2Bytes;
    type Words = Avx2Words;

    #[inline(always)]
    fn splat_word(self, value: i16) -> Avx2Words {
        Avx2Words(unsafe { _mm256_set1_epi16(value) })
    }

    #[inline(always)]
    fn spread(self, word: &Twice) -> Avx2Words {
        Avx2Words(unsafe { _mm256_set1_epi32(word.0 as i32) })
    }

    #[inline(always)]
    fn load_words(self, words: &[i16; LANES]) -> Avx2Words {
        Avx2Words(unsafe { _mm256_loadu_si256(words.as_ptr().cast()) })
    }

    #[inline(always)]
    fn splat(self, value: u8) -> Avx2Bytes {
        Avx2Bytes(unsafe { _mm256_set1_epi8(value as i8) })
    }

    #[inline(always)]
    fn load(self, halves: &[Block<u8>; 2]) -> Avx2Bytes {
        Avx2Bytes(unsafe { _mm256_loadu_si256(halves.as_ptr().cast()) })
    }

    #[inline(always)]
    fn run<R>(self, job: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn with_features<R>(job: impl FnOnce() -> R) -> R {
            job()
        }
        unsafe { with_features(job) }
    }
}

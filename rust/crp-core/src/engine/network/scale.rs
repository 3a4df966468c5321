//! Turns counts into network inputs.

use crate::engine::simd::{Isa, Words};

/// Maps `0..=full` onto `0..=127`, and clips what lies outside.
#[derive(Clone, Copy)]
pub struct Scale {
    full: i16,
    /// It has 16 bits of fraction, so that the map does not jump as `full` shrinks by one.
    factor: u32,
}

impl Scale {
    #[inline(always)]
    pub fn up_to(full: usize) -> Self {
        let full = full.max(1) as u32;
        Self { full: full as i16, factor: 0xFFFF_0000 / full }
    }

    #[inline(always)]
    pub fn of(self, count: i16) -> i16 {
        ((count.max(0).min(self.full) as u32 * self.factor) >> 25) as i16
    }

    #[inline(always)]
    pub fn of_each<I: Isa>(self, isa: I, counts: I::Words) -> I::Words {
        let counts = counts.max(isa.splat_word(0)).min(isa.splat_word(self.full));
        let whole = counts.times(isa.splat_word((self.factor >> 16) as i16));
        whole.plus(counts.times_fraction(isa.splat_word(self.factor as i16))).shift_right::<9>()
    }
}

/// A scale for small counts, in whole steps.
#[derive(Clone, Copy)]
pub struct Steps(i16);

impl Steps {
    #[inline(always)]
    pub fn of(self, count: i16) -> i16 {
        count.clamp(0, self.0) * (127 / self.0)
    }

    /// The counts must not be negative.
    #[inline(always)]
    pub fn of_each<I: Isa>(self, isa: I, counts: I::Words) -> I::Words {
        counts.min(isa.splat_word(self.0)).times(isa.splat_word(127 / self.0))
    }
}

pub const FLAG: Steps = Steps(1);
pub const FEW: Steps = Steps(4);
pub const SEVERAL: Steps = Steps(8);
pub const MANY: Steps = Steps(21);

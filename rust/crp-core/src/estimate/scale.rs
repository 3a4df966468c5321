//! Turns counts into network inputs, in ways that mean the same on bays of every size.

use crate::layout::{Layout, Rank, Storage};
use crate::simd::{Isa, Words};

/// Maps `0..=full` onto `0..=127`, and clips what lies outside.
#[derive(Clone, Copy)]
pub struct Scale {
    full: i16,
    /// With 16 bits of fraction, so that the map does not jump as `full` shrinks by one.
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

/// The sizes of one layout.
pub struct Yardstick<'a> {
    pub places: &'a [i16],
    /// The place of an empty stack's capacity, and that many containers before it.
    pub ground: i16,
    pub first_place: i16,
    /// A limit far above the tallest stack is as good as none.
    pub max_height: i16,
    /// For gaps between priorities: all the containers, or four stacks' worth.
    pub coarse: Scale,
    pub fine: Scale,
    /// Three containers a stack.
    pub per_stack: Scale,
    pub height: Scale,
    /// Narrowness, free slots a stack, free stacks' worth, mean height, and the badly placed share.
    /// These have four bits of fraction.
    pub overall: [i16; 5],
}

impl<'a> Yardstick<'a> {
    #[inline(always)]
    pub fn new<S: Storage>(layout: &Layout<S>, places: &'a [i16]) -> Self {
        let (stacks, containers) = (layout.stack_count() as u32, layout.containers() as u32);
        let tallest =
            (0..layout.stack_count()).map(|stack| layout.height(stack)).max().unwrap_or(0);
        let max_height = layout.max_height().min(tallest + 8) as u32;
        let free = stacks * max_height - containers;
        let ratio = |part: u32, whole: u32| ((part << 4) / whole).min(127 << 4) as i16;
        Self {
            places,
            ground: places[layout.ground() as usize],
            first_place: places[layout.ground() as usize] - containers as i16,
            max_height: max_height as i16,
            coarse: Scale::up_to(containers as usize),
            fine: Scale::up_to((4 * containers / stacks + 2) as usize),
            per_stack: Scale::up_to(3 * stacks as usize),
            height: Scale::up_to(max_height as usize),
            overall: [
                ratio(320, stacks),
                ratio(12 * free, stacks),
                ratio(20 * free, max_height),
                ratio(5 * containers, stacks),
                ratio(127 * layout.badly_placed() as u32, containers),
            ],
        }
    }

    /// How many of the layout's containers leave before this rank.
    #[inline(always)]
    pub fn place(&self, rank: Rank) -> i16 {
        (self.places[rank as usize] - self.first_place).max(0)
    }
}

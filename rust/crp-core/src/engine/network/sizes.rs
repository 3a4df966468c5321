//! The sizes of a layout, so that inputs mean the same on bays of every size.

use super::scale::Scale;
use crate::engine::layout::{Layout, Rank, Storage};

/// The sizes of one layout.
pub struct Sizes<'a> {
    pub places: &'a [i16],
    /// The place of an empty stack's capacity, and that many containers before it.
    pub ground: i16,
    pub first_place: i16,
    /// A limit far above the tallest stack is as good as none.
    pub max_height: i16,
    /// For gaps between priorities: all the containers, or four stacks' worth.
    pub coarse: Scale,
    pub fine: Scale,
    /// A scale that reaches three containers for each stack.
    pub per_stack: Scale,
    pub height: Scale,
    /// This field and the four after it have four bits of fraction.
    pub narrowness: i16,
    pub free_slots_a_stack: i16,
    pub free_stacks: i16,
    pub mean_height: i16,
    pub badly_placed_share: i16,
}

impl<'a> Sizes<'a> {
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
            narrowness: ratio(320, stacks),
            free_slots_a_stack: ratio(12 * free, stacks),
            free_stacks: ratio(20 * free, max_height),
            mean_height: ratio(5 * containers, stacks),
            badly_placed_share: ratio(127 * layout.badly_placed() as u32, containers),
        }
    }

    /// How many of the layout's containers leave before this rank.
    #[inline(always)]
    pub fn place(&self, rank: Rank) -> i16 {
        (self.places[rank as usize] - self.first_place).max(0)
    }
}

/// For each rank up to the ground, its place in the order of departure, from 1. Unlike ranks,
/// places measure a gap between priorities in containers, however many of them tie.
pub fn places<S: Storage>(layout: &Layout<S>) -> Vec<i16> {
    layout.leaving_before().into_iter().map(|before| before as i16 + 1).collect()
}

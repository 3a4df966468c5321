//! How much of each stack is sorted.
//!
//! A stack's *base* is its part under the lowest badly placed container. All above the base is
//! *unsorted*, and must move. A *clean* stack is all base, and a move *lands well* only on a clean
//! stack whose top takes the container.

use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage};

#[inline(always)]
pub fn unsorted<S: Storage>(layout: &Layout<S>) -> usize {
    let mut sorted = 0;
    for stack in 0..layout.stack_count() {
        sorted += layout.sorted_height(stack);
    }
    layout.containers() - sorted
}

#[inline(always)]
pub fn clean_stacks<S: Storage>(layout: &Layout<S>) -> SetOf<S> {
    let mut clean = layout.stacks() - layout.badly_placed_tops();
    for stack in clean {
        clean.put(stack, layout.sorted_height(stack) == layout.height(stack));
    }
    clean
}

/// The stacks on which `rank` lands well.
#[inline(always)]
pub fn taking_well<S: Storage>(layout: &Layout<S>, clean: SetOf<S>, rank: Rank) -> SetOf<S> {
    layout.tops().at_least(rank) & clean & layout.open_stacks()
}

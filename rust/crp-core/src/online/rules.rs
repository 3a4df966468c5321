//! The published rules for where a blocker goes. Each needs a stack with room.

use std::cmp::Reverse;

use super::blocking::earliest;
use crate::engine::layout::{Lanes, Layout, SetOf, StackSet, Storage};

const NO_ROOM: &str = "a dig is checked for room first";

/// The lowest stack.
#[inline(always)]
pub fn leveling<S: Storage>(layout: &Layout<S>, source: usize) -> usize {
    layout.open_stacks().without(source).min_by_key(|&stack| layout.height(stack)).expect(NO_ROOM)
}

/// The stack with the fewest containers expected to leave before the blocker, then the tallest.
#[inline(always)]
pub fn eri<S: Storage>(layout: &Layout<S>, source: usize) -> usize {
    let rank = layout.top(source);
    let halves = |stack| {
        layout
            .ranks(stack)
            .map(|other| usize::from(other < rank) + usize::from(other <= rank))
            .sum::<usize>()
    };
    let others = layout.open_stacks().without(source);
    others.min_by_key(|&stack| (halves(stack), Reverse(layout.height(stack)))).expect(NO_ROOM)
}

/// The smallest capacity above the blocker's rank. Else the largest, held by the fewest containers.
/// Then the tallest.
#[inline(always)]
pub fn em<S: Storage>(layout: &Layout<S>, source: usize) -> usize {
    let (capacities, others) = (layout.capacities(), layout.open_stacks().without(source));
    let fit = capacities.min_stack(capacities.at_least(layout.top(source) + 1) & others);
    let first = fit.or_else(|| capacities.max_stack(others)).expect(NO_ROOM);
    let capacity = layout.capacity(first);
    let tied: SetOf<S> = capacities.at_least(capacity) & capacities.at_most(capacity) & others;
    if tied.size() == 1 {
        return first;
    }
    let crowd = |stack| if fit.is_some() { 0 } else { earliest(layout, stack) };
    tied.min_by_key(|&stack| (crowd(stack), Reverse(layout.height(stack)))).unwrap_or(first)
}

/// The stacks with room for the top of `source`, without those that are like an earlier one.
#[inline(always)]
pub fn distinct_targets<S: Storage>(layout: &Layout<S>, source: usize) -> SetOf<S> {
    let mut targets = layout.destinations().without(source);
    for stack in targets {
        let alike =
            layout.tops().at_least(layout.top(stack)) & layout.tops().at_most(layout.top(stack));
        let mut earlier = alike & targets & StackSet::before(stack);
        if earlier.any(|other| layout.fingerprint(other) == layout.fingerprint(stack)) {
            targets.put(stack, false);
        }
    }
    targets
}

//! Blocking layers: relocations that are certain beyond one for each badly placed container.
//!
//! Peel off, optimistically, every top that is most urgent or that is badly placed and has a good
//! destination. If tops remain and none can go, whichever really leaves first was well placed or
//! lands badly, which costs one more relocation. Strip that layer and go on: layers share no
//! container, so their costs add up.
//!
//! A peeled container that only the largest capacity could take *pins* that stack. Until it
//! leaves, a larger container that must move after it has no good destination there, unless one
//! of the containers peeled since the last layer costs a relocation more, which counts the same.

use crate::engine::layout::{Lanes, Layout, Rank, StackSet, Storage, accelerated};

/// Counts layers, up to `enough`, by taking the layout apart.
pub fn blocking_layers<S: Storage>(layout: &mut Layout<S>, enough: usize) -> usize {
    accelerated!(layout.isa(), {
        let mut layers = 0;
        while layers < enough && peel_until_stuck(layout) {
            layers += 1;
            for stack in layout.occupied_stacks() {
                layout.pop(stack);
            }
        }
        layers
    })
}

/// True if the tops that remain are a blocking layer.
#[inline(always)]
pub(super) fn peel_until_stuck<S: Storage>(layout: &mut Layout<S>) -> bool {
    let none = layout.ground();
    // The smallest pin that has moved before each stack's top can, before any later retrieval,
    // and before the retrievals of the most urgent rank, which may come in any order.
    let mut pins = S::Lanes::filled(layout.isa(), layout.stack_count(), none);
    let (mut before_later, mut before_urgent, mut last_urgent) = (none, none, 0);
    while !layout.is_solved() {
        let (urgent, open) = (layout.capacities().min(), layout.open_stacks());
        let (largest, second) = match layout.capacities().max_stack(open) {
            Some(stack) => (layout.capacity(stack), layout.largest_capacity(open.without(stack))),
            None => (0, 0),
        };
        // Up to here, a container has a choice of stacks or has left.
        let free = second.max(urgent);
        if free == none {
            break;
        }
        let binding = |pin: Rank| if pin > free { pin } else { none };
        before_later = binding(before_later);
        before_urgent = if urgent == last_urgent { binding(before_urgent) } else { before_later };
        last_urgent = urgent;

        let leaving = layout.tops().at_most(urgent);
        let mut landing = layout.badly_placed_tops() & layout.tops().at_most(largest);
        for stack in landing - layout.tops().at_most(free) {
            match layout.top(stack) {
                top if top <= binding(pins.get(stack)) => pins.set(stack, top),
                _ => landing.put(stack, false),
            }
        }
        for stack in leaving {
            pins.set(stack, binding(pins.get(stack)).min(before_urgent));
            before_later = before_later.min(pins.get(stack));
        }
        if (leaving | landing).is_empty() {
            return true;
        }
        for stack in leaving | landing {
            layout.pop(stack);
        }
    }
    false
}

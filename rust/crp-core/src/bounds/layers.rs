//! Blocking layers: relocations that are certain beyond one for each badly placed container.
//!
//! Take one container from every stack such that, with all above them gone, none is most urgent
//! and none is badly placed with a good destination. Whichever of them moves first either was
//! well placed or lands badly, so it costs one more relocation. Layers that share no container
//! add up.

use crate::layout::{Lanes, Layout, StackSet, Storage};

/// Counts layers, up to `enough`, by taking the layout apart.
#[inline(always)]
pub fn blocking_layers<S: Storage>(layout: &mut Layout<S>, enough: usize) -> usize {
    let mut layers = 0;
    while layers < enough && !layout.is_solved() {
        let largest = layout.largest_capacity(layout.open_stacks());
        if largest == layout.ground() {
            break;
        }
        let leaving = layout.tops().at_most(layout.capacities().min());
        let mut peeled = leaving | (layout.badly_placed_tops() & layout.tops().at_most(largest));
        if peeled.is_empty() {
            layers += 1;
            peeled = layout.stacks();
        }
        for stack in peeled {
            layout.pop(stack);
        }
    }
    layers
}

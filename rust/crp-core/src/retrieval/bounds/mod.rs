//! Lower bounds on the relocations that a layout still needs.

pub(crate) mod crossings;
mod culprits;
mod layers;
mod siblings;

pub(crate) use culprits::CulpritBound;
pub(crate) use layers::blocking_layers;
pub(crate) use siblings::siblings_within;

use crate::engine::layout::{Backend, DigBound, Lanes, Layout, LayoutJob, StackSet, Storage};
use crate::model::bay::Bay;

/// The paper's LWB: NBC, plus one if no top has a stack whose capacity takes it.
#[inline(always)]
pub(crate) fn lwb<S: Storage>(layout: &Layout<S>) -> usize {
    let largest = layout.largest_capacity(layout.stacks());
    let stuck =
        !layout.is_solved() && (layout.tops().at_most(largest) & layout.stacks()).is_empty();
    layout.badly_placed() + usize::from(stuck)
}

/// The best bound that needs no search. It need not count past `enough`, the length of a known plan.
pub(crate) fn quick<S: Storage>(layout: &Layout<S>, restricted: bool, enough: usize) -> usize {
    let (mut scratch, enough) = (layout.clone(), enough - layout.badly_placed());
    let mut extra = blocking_layers(&mut scratch, enough);
    if restricted && extra < enough {
        scratch.clone_from(layout);
        extra = extra.max(DigBound::default().second_moves(&mut scratch, enough));
    }
    layout.badly_placed() + extra
}

/// No plan for the bay has fewer relocations.
pub fn lower_bound(bay: &Bay, restricted: bool, backend: Backend) -> usize {
    struct Bound(bool);

    impl LayoutJob for Bound {
        type Output = usize;

        fn run<S: Storage>(self, layout: Layout<S>) -> usize {
            quick(&layout, self.0, usize::MAX)
        }
    }

    backend.dispatch(bay, Bound(restricted))
}

//! The estimate of a layout: its certain moves, plus the container network's output for each member.

use super::{CONTAINER_PAIRS, Hint, Model, Sizes, paired};
use crate::engine::layout::{IsaOf, Layout, Storage, accelerated};
use crate::engine::simd::{Isa, LANES, Words};

/// The network's inputs for sixteen members.
pub type Inputs<I> = [<I as Isa>::Words; CONTAINER_PAIRS];

/// A callback that gets each block of an estimate's inputs, and how many of its lanes are in use.
pub trait Observer<I: Isa>: FnMut(&Inputs<I>, usize) {}
impl<I: Isa, F: FnMut(&Inputs<I>, usize)> Observer<I> for F {}

/// What one problem tells the network about a layout, and makes of its answers.
pub trait Features {
    /// Takes in a layout, and counts its members.
    fn examine<S: Storage>(&mut self, layout: &Layout<S>, sizes: &Sizes) -> usize;
    fn inputs<I: Isa>(&self, isa: I, block: usize, sizes: &Sizes) -> Inputs<I>;
    /// The estimate, from each member's output. Appends a hint for each stack.
    fn total<S: Storage>(&self, layout: &Layout<S>, outputs: &[i16], hints: &mut Vec<Hint>) -> i32;
}

pub struct Estimator<'a, F> {
    model: &'a Model,
    places: &'a [i16],
    features: F,
    outputs: Vec<[i16; LANES]>,
}

impl<'a, F: Features> Estimator<'a, F> {
    pub fn new(model: &'a Model, places: &'a [i16], features: F) -> Self {
        Self { model, places, features, outputs: Vec::new() }
    }

    /// The relocations still needed, times [`super::ONE`]. Appends a hint for each stack.
    pub fn score<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        hints: &mut Vec<Hint>,
        mut observe: impl Observer<IsaOf<S>>,
    ) -> i32 {
        accelerated!(layout.isa(), {
            let sizes = Sizes::new(layout, self.places);
            let members = self.features.examine(layout, &sizes);
            self.outputs.clear();
            for block in 0..members.div_ceil(LANES) {
                let inputs = self.features.inputs(layout.isa(), block, &sizes);
                observe(&inputs, LANES.min(members - block * LANES));
                self.outputs.push(self.model.container.run(layout.isa(), &inputs).to_array());
            }
            self.features.total(layout, &self.outputs.as_flattened()[..members], hints)
        })
    }
}

/// The inputs that are in pairs already, then the `single` ones two by two.
#[inline(always)]
pub fn gathered<I: Isa>(pairs: &[I::Words], single: &[I::Words]) -> Inputs<I> {
    let mut inputs = [pairs[0]; CONTAINER_PAIRS];
    inputs[..pairs.len()].copy_from_slice(pairs);
    for (pair, two) in inputs[pairs.len()..].iter_mut().zip(single.chunks_exact(2)) {
        *pair = paired(two[0], two[1]);
    }
    inputs
}

/// Rounds a figure of the whole layout, given in sixteenths. Members round up in turn: all at
/// once, their sum would jump, and the beam would stall before it.
#[inline(always)]
pub fn rounded_in_turn<I: Isa>(isa: I, place: I::Words, sixteenths: i16) -> I::Words {
    let turn = place.times(isa.splat_word(7)).and(isa.splat_word(15));
    turn.plus(isa.splat_word(sixteenths)).shift_right::<4>()
}

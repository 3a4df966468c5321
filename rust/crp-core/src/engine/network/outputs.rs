//! The container network's output for each member of a layout.

use super::{CONTAINER_PAIRS, Model};
use crate::engine::simd::{Isa, LANES, Words};

/// Is shown each block of an estimate's inputs, and how many of its lanes are in use.
pub trait Observer<I: Isa>: FnMut(&[I::Words; CONTAINER_PAIRS], usize) {}
impl<I: Isa, F: FnMut(&[I::Words; CONTAINER_PAIRS], usize)> Observer<I> for F {}

pub struct Outputs<'a> {
    model: &'a Model,
    blocks: Vec<[i16; LANES]>,
}

impl<'a> Outputs<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, blocks: Vec::new() }
    }

    /// `inputs` gives those of one block of members.
    #[inline(always)]
    pub fn of<I: Isa>(
        &mut self,
        isa: I,
        members: usize,
        inputs: impl Fn(usize) -> [I::Words; CONTAINER_PAIRS],
        mut observe: impl Observer<I>,
    ) -> &[i16] {
        self.blocks.clear();
        for block in 0..members.div_ceil(LANES) {
            let inputs = inputs(block);
            observe(&inputs, LANES.min(members - block * LANES));
            self.blocks.push(self.model.container.run(isa, &inputs).to_array());
        }
        &self.blocks.as_flattened()[..members]
    }
}

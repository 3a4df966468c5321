//! Random bays.

use crp_core::Random;
use numpy::{PyArrayMethods, PyReadwriteArray3};
use pyo3::prelude::*;

use crate::convert::raise;

#[derive(FromPyObject)]
pub struct Recipe {
    stacks: usize,
    max_height: usize,
    containers: usize,
    duplicates: bool,
    level: bool,
    seed: u64,
}

impl Recipe {
    fn bay(&self, index: u64) -> PyResult<Vec<Vec<i64>>> {
        let Self { stacks, max_height, containers, duplicates, level, seed } = *self;
        let mut random = Random::new(Random::new(seed).next_u64() ^ index);
        let generate = if level { crp_core::generate_level } else { crp_core::generate };
        generate(stacks, max_height, containers, duplicates, &mut random).map_err(raise)
    }
}

#[pyfunction]
pub fn generate(recipe: Recipe, index: u64) -> PyResult<Vec<Vec<i64>>> {
    recipe.bay(index)
}

#[pyfunction]
pub fn generate_into(recipe: Recipe, mut array: PyReadwriteArray3<i32>) -> PyResult<()> {
    let (py, tiers) = (array.py(), array.dims()[2]);
    for (index, cells) in (0..).zip(array.as_slice_mut()?.chunks_exact_mut(recipe.stacks * tiers)) {
        py.check_signals()?;
        for (column, stack) in cells.chunks_exact_mut(tiers).zip(recipe.bay(index)?) {
            column.iter_mut().zip(stack).for_each(|(cell, priority)| *cell = priority as i32);
        }
    }
    Ok(())
}

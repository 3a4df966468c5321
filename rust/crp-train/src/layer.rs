//! One layer in floating point, its Adam optimiser, and its rounding to the core's integers.

use crp_core::Random;

use crate::matrix::{Strip, TILE, WIDTH, add_transposed_product, multiply};

/// The core keeps inputs, activations and weights in 64ths, up to 127.
pub const UNIT: f32 = 64.0;
pub const LARGEST: f32 = 127.0 / UNIT;
const AVERAGING: f32 = 0.01;

/// The inputs, a constant one for the biases, and zeros up to a whole tile.
fn padded(inputs: usize) -> usize {
    (inputs + 1).next_multiple_of(TILE)
}

pub struct Layer {
    pub inputs: usize,
    pub units: usize,
    /// Subtracted from the inputs, which are never negative and would all pull the same way.
    centres: Vec<f32>,
    /// The inputs' running means, at which rounding the weights must leave the sums unchanged.
    means: Vec<f32>,
    /// A row for each input, then the biases and rows that pad to a tile. A column for each unit.
    weights: Vec<Strip>,
    /// A running mean of `weights`: steadier, so it is the one that plays and is saved.
    averaged: Vec<Strip>,
    transposed: Vec<Strip>,
    gradient: Vec<Strip>,
    moments: Vec<[f32; 2]>,
    seen: Vec<f32>,
    /// The units' sums on the way forward, and their gradients on the way back.
    pub sums: Vec<Strip>,
}

impl Layer {
    pub fn new(centres: Vec<f32>, units: usize, random: &mut Random) -> Self {
        let (inputs, strips) = (centres.len(), units.div_ceil(WIDTH));
        let reach = (3.0 / inputs as f32).sqrt() * if units == 1 { 0.5 } else { 1.0 };
        let blank = vec![[0.0; WIDTH]; padded(inputs) * strips];
        let mut weights = blank.clone();
        for (input, row) in weights.as_flattened_mut().chunks_exact_mut(strips * WIDTH).enumerate()
        {
            if input < inputs {
                row[..units].fill_with(|| (random.below(2001) as f32 / 1000.0 - 1.0) * reach);
            } else if input == inputs {
                row[..units].fill(0.2);
            }
        }
        let mut layer = Self {
            inputs,
            units,
            means: centres.clone(),
            centres,
            averaged: weights.clone(),
            moments: vec![[0.0; 2]; weights.len() * WIDTH],
            weights,
            transposed: vec![[0.0; WIDTH]; inputs.div_ceil(WIDTH) * strips * WIDTH],
            gradient: blank,
            seen: Vec::new(),
            sums: Vec::new(),
        };
        layer.transpose();
        layer
    }

    /// The cells in a row of `sums` or of `weights`.
    pub fn columns(&self) -> usize {
        self.units.next_multiple_of(WIDTH)
    }

    /// Pads the rows to a whole tile with stale ones, whose gradients the caller must zero.
    #[inline(always)]
    pub fn forward<T: Copy>(&mut self, cells: &[T], input: impl Fn(T) -> f32) {
        let width = padded(self.inputs);
        self.seen.resize((cells.len() / self.inputs).next_multiple_of(TILE) * width, 0.0);
        for (seen, row) in self.seen.chunks_exact_mut(width).zip(cells.chunks_exact(self.inputs)) {
            for ((seen, &cell), centre) in seen.iter_mut().zip(row).zip(&self.centres) {
                *seen = input(cell) - centre;
            }
            seen[self.inputs] = 1.0;
        }
        for row in self.seen.chunks_exact(width).step_by(7) {
            for ((mean, seen), centre) in self.means.iter_mut().zip(row).zip(&self.centres) {
                *mean += 5e-5 * (seen + centre - *mean);
            }
        }
        multiply(&self.seen, width, &self.weights, &mut self.sums);
    }

    /// Adds to the gradient of the weights, from the gradient now in `sums`.
    #[inline(always)]
    pub fn accumulate(&mut self) {
        add_transposed_product(&self.seen, padded(self.inputs), &self.sums, &mut self.gradient);
    }

    #[inline(always)]
    pub fn input_gradient(&self, gradient: &mut Vec<Strip>) {
        multiply(self.sums.as_flattened(), self.columns(), &self.transposed, gradient);
    }

    #[inline(always)]
    pub fn descend(&mut self, rate: f32) {
        let weights =
            self.weights.as_flattened_mut().iter_mut().zip(self.averaged.as_flattened_mut());
        let slopes = self.gradient.as_flattened_mut().iter_mut().zip(&mut self.moments);
        for ((weight, averaged), (gradient, [mean, square])) in weights.zip(slopes) {
            let gradient = std::mem::take(gradient);
            *mean += 0.1 * (gradient - *mean);
            // An idle unit's moments would otherwise decay into slow denormals.
            *mean = if mean.abs() < 1e-15 { 0.0 } else { *mean };
            *square += 0.002 * (gradient * gradient - *square) + 1e-20;
            *weight = (*weight - rate * *mean / (square.sqrt() + 1e-6)).clamp(-LARGEST, LARGEST);
            *averaged += AVERAGING * (*weight - *averaged);
        }
        self.transpose();
    }

    fn transpose(&mut self) {
        let (columns, stride) = (self.columns(), self.inputs.next_multiple_of(WIDTH));
        for (input, row) in
            self.weights.as_flattened().chunks_exact(columns).take(self.inputs).enumerate()
        {
            for (unit, &weight) in row.iter().enumerate() {
                self.transposed.as_flattened_mut()[unit * stride + input] = weight;
            }
        }
    }

    /// The reverse of [`Self::write`].
    pub fn read(&mut self, bytes: &mut &[u8]) {
        let (columns, half_step) = (self.columns(), self.half_step());
        let cells = self.weights.as_flattened_mut();
        for unit in 0..self.units {
            let unit_bytes;
            (unit_bytes, *bytes) = bytes.split_at(self.inputs + 2);
            let bias = i16::from_le_bytes([unit_bytes[self.inputs], unit_bytes[self.inputs + 1]]);
            let mut bias = (f32::from(bias) - half_step) / (UNIT * UNIT);
            for (input, centre) in self.centres.iter().enumerate() {
                cells[input * columns + unit] = f32::from(unit_bytes[input].cast_signed()) / UNIT;
                bias += cells[input * columns + unit] * centre;
            }
            cells[self.inputs * columns + unit] = bias;
        }
        self.averaged.clone_from(&self.weights);
        self.transpose();
    }

    /// The core rounds activations down, which half a step turns into rounding to nearest.
    fn half_step(&self) -> f32 {
        if self.units == 1 { 0.0 } else { UNIT / 2.0 }
    }

    /// Appends the averaged layer in the form that the core reads. `dither` shifts each rounding.
    pub fn write(&self, bytes: &mut Vec<u8>, dither: &mut impl FnMut() -> f32) {
        let weight =
            |input: usize, unit: usize| self.averaged.as_flattened()[input * self.columns() + unit];
        for unit in 0..self.units {
            let mut bias = weight(self.inputs, unit);
            for input in 0..self.inputs {
                let exact = weight(input, unit);
                let rounded = (exact * UNIT + dither()).round().clamp(-127.0, 127.0);
                bytes.push((rounded as i8).cast_unsigned());
                bias += (exact - rounded / UNIT) * self.means[input] - exact * self.centres[input];
            }
            bytes.extend(((bias * UNIT * UNIT + self.half_step()).round() as i16).to_le_bytes());
        }
    }
}

//! A network in floating point, whose outputs for an example's rows learn to sum to its target.

use crp_core::Random;
use crp_core::training::Group;

use crate::layer::{LARGEST, Layer, UNIT};
use crate::matrix::{Strip, vectorised};

/// The core's sums wrap at 8, so those past this are pushed back.
const SAFE_SUM: f32 = 5.0;
const HIDDEN_CENTRE: f32 = 0.25;
/// Few enough rows for a pass to stay in the first-level cache.
const ROWS_AT_ONCE: usize = 32;

/// A loss's derivative, given an example's error, its group's mean error, and its rows.
pub trait Slope: Fn(f32, f32, usize) -> f32 + Copy {}
impl<F: Fn(f32, f32, usize) -> f32 + Copy> Slope for F {}

pub struct Learner {
    widths: [usize; 4],
    /// They are made at the first batch, which shows where the inputs are centred.
    layers: Vec<Layer>,
    start: Option<Vec<u8>>,
    cells: Vec<u8>,
    errors: Vec<f32>,
    upstream: Vec<Strip>,
}

impl Learner {
    pub fn new(widths: [usize; 4]) -> Self {
        let (layers, cells, errors, upstream) = Default::default();
        Self { widths, start: None, layers, cells, errors, upstream }
    }

    /// Goes on from a network as the core reads it, and consumes its bytes.
    pub fn start_from(&mut self, bytes: &mut &[u8]) {
        let size = self.size();
        (self.start, *bytes) = (Some(bytes[..size].to_vec()), &bytes[size..]);
    }

    fn size(&self) -> usize {
        self.widths.windows(2).map(|pair| (pair[0] + 2) * pair[1]).sum()
    }

    /// One step on a batch.
    pub fn learn(&mut self, batch: &[&Group], rate: f32, slope: impl Slope, random: &mut Random) {
        if self.layers.is_empty() {
            self.build(batch, random);
        }
        vectorised(
            #[inline(always)]
            |_| {
                let mut first = 0;
                for (index, group) in batch.iter().enumerate() {
                    self.cells.extend(&group.inputs);
                    if self.cells.len() >= ROWS_AT_ONCE * self.widths[0] || index + 1 == batch.len()
                    {
                        self.pass(&batch[first..=index], slope);
                        self.cells.clear();
                        first = index + 1;
                    }
                }
                for layer in &mut self.layers {
                    layer.descend(rate);
                }
            },
        );
    }

    fn build(&mut self, batch: &[&Group], random: &mut Random) {
        let rows = || batch.iter().flat_map(|group| group.inputs.chunks_exact(self.widths[0]));
        let mean = |input: usize| {
            rows().map(|row| f32::from(row[input])).sum::<f32>() / rows().count() as f32
        };
        let mut centres: Vec<f32> = (0..self.widths[0]).map(|input| mean(input) / UNIT).collect();
        for &units in &self.widths[1..] {
            self.layers.push(Layer::new(centres, units, random));
            centres = vec![HIDDEN_CENTRE; units];
        }
        if let Some(mut bytes) = self.start.as_deref() {
            self.layers.iter_mut().for_each(|layer| layer.read(&mut bytes));
        }
    }

    #[inline(always)]
    fn pass(&mut self, groups: &[&Group], slope: impl Slope) {
        let [first, second, output] = &mut self.layers[..] else { return };
        let activation = |sum: f32| sum.clamp(0.0, LARGEST);
        first.forward(&self.cells, |input| f32::from(input) / UNIT);
        second.forward(first.sums.as_flattened(), activation);
        output.forward(second.sums.as_flattened(), activation);

        let mut rows = &mut output.sums[..];
        for Group { examples, .. } in groups {
            let mut outputs = rows.iter().map(|row| row[0]);
            self.errors.clear();
            self.errors.extend(
                examples.iter().map(|example| {
                    outputs.by_ref().take(example.rows).sum::<f32>() - example.target
                }),
            );
            let mean = self.errors.iter().sum::<f32>() / examples.len() as f32;
            for (example, &error) in examples.iter().zip(&self.errors) {
                let example_rows;
                (example_rows, rows) = rows.split_at_mut(example.rows);
                let slope = slope(error, mean, example.rows);
                example_rows.iter_mut().for_each(|row| row[0] = slope);
            }
        }
        rows.fill(Strip::default());

        pass_back(output, second, &mut self.upstream);
        pass_back(second, first, &mut self.upstream);
        first.accumulate();
    }

    /// Appends the network in the form that the core reads.
    pub fn write(&self, bytes: &mut Vec<u8>, dither: &mut impl FnMut() -> f32) {
        if self.layers.is_empty() {
            bytes.extend(self.start.clone().unwrap_or_else(|| vec![0; self.size()]));
        }
        self.layers.iter().for_each(|layer| layer.write(bytes, dither));
    }
}

#[inline(always)]
fn pass_back(layer: &mut Layer, below: &mut Layer, upstream: &mut Vec<Strip>) {
    layer.accumulate();
    layer.input_gradient(upstream);
    for (sum, &gradient) in below.sums.as_flattened_mut().iter_mut().zip(upstream.as_flattened()) {
        let passed = if (*sum > 0.0) & (*sum < LARGEST) { gradient } else { 0.0 };
        *sum = passed + 0.01 * (*sum - sum.clamp(-SAFE_SUM, SAFE_SUM));
    }
}

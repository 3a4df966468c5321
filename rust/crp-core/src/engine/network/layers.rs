//! A network of two hidden layers, run on sixteen inputs at once in 8 and 16-bit integers.
//!
//! Inputs, activations and weights are in 64ths, so sums are in 4096ths. Activations are clipped
//! to 0..=127. Two of them share a word, which is how the multiply-add instruction takes them.

use crate::engine::layout::accelerated;
use crate::engine::simd::{Isa, Twice, Words};

const FIRST_PAIRS: usize = 16;
const SECOND_PAIRS: usize = 8;
/// This many sums fit in the processor's registers.
const UNITS_AT_ONCE: usize = 8;

pub struct Network<const PAIRS: usize> {
    first: Layer<PAIRS>,
    second: Layer<FIRST_PAIRS>,
    output: Unit<SECOND_PAIRS>,
}

impl<const PAIRS: usize> Network<PAIRS> {
    /// The widths of the layers, from the inputs to the output.
    pub const WIDTHS: [usize; 4] = [2 * PAIRS, 2 * FIRST_PAIRS, 2 * SECOND_PAIRS, 1];

    /// Consumes the units layer by layer: each has its weights, then a little-endian 16-bit bias.
    pub fn read(bytes: &mut &[u8]) -> Self {
        let (first, second) =
            (Layer::read(bytes, Self::WIDTHS[1]), Layer::read(bytes, Self::WIDTHS[2]));
        Self { first, second, output: Unit::read(bytes) }
    }

    pub fn run<I: Isa>(&self, isa: I, inputs: &[I::Words; PAIRS]) -> I::Words {
        accelerated!(isa, {
            let first: [_; FIRST_PAIRS] = self.first.run(isa, inputs);
            let second: [_; SECOND_PAIRS] = self.second.run(isa, &first);
            let mut sum = isa.spread(&self.output.bias);
            for (pair, weights) in second.iter().zip(&self.output.weights) {
                sum = sum.plus(pair.weigh(isa.spread(weights)));
            }
            sum
        })
    }
}

#[inline(always)]
pub fn pair(low: i16, high: i16) -> i16 {
    low | high << 8
}

#[inline(always)]
pub fn paired<W: Words>(low: W, high: W) -> W {
    low.or(high.shift_left::<8>())
}

struct Unit<const PAIRS: usize> {
    weights: [Twice; PAIRS],
    bias: Twice,
}

impl<const PAIRS: usize> Unit<PAIRS> {
    fn read(bytes: &mut &[u8]) -> Self {
        let mut pair = || {
            let (&pair, rest) = bytes.split_first_chunk().expect("the weights are cut short");
            *bytes = rest;
            Twice::new(i16::from_le_bytes(pair))
        };
        let weights = [(); PAIRS].map(|()| pair());
        Self { weights, bias: pair() }
    }
}

struct Layer<const PAIRS: usize> {
    groups: Vec<Group<PAIRS>>,
}

struct Group<const PAIRS: usize> {
    weights: [[Twice; UNITS_AT_ONCE]; PAIRS],
    biases: [Twice; UNITS_AT_ONCE],
}

impl<const PAIRS: usize> Layer<PAIRS> {
    fn read(bytes: &mut &[u8], units: usize) -> Self {
        let group = |_| {
            let units = [(); UNITS_AT_ONCE].map(|()| Unit::<PAIRS>::read(bytes));
            let weights =
                std::array::from_fn(|pair| units.each_ref().map(|unit| unit.weights[pair]));
            Group { weights, biases: units.map(|unit| unit.bias) }
        };
        Self { groups: (0..units / UNITS_AT_ONCE).map(group).collect() }
    }

    #[inline(always)]
    fn run<I: Isa, const OUT: usize>(&self, isa: I, inputs: &[I::Words; PAIRS]) -> [I::Words; OUT] {
        let (zero, largest) = (isa.splat_word(0), isa.splat_word(127));
        let mut outputs = [zero; OUT];
        for (group, outputs) in self.groups.iter().zip(outputs.chunks_exact_mut(UNITS_AT_ONCE / 2))
        {
            let mut sums = [zero; UNITS_AT_ONCE];
            for (sum, bias) in sums.iter_mut().zip(&group.biases) {
                *sum = isa.spread(bias);
            }
            // Hiding the length keeps this loop rolled: unrolled, it spills its sums.
            for (input, weights) in std::hint::black_box(&inputs[..]).iter().zip(&group.weights) {
                for (sum, weights) in sums.iter_mut().zip(weights) {
                    *sum = sum.plus(input.weigh(isa.spread(weights)));
                }
            }
            for sum in &mut sums {
                *sum = sum.max(zero).shift_right::<6>().min(largest);
            }
            for (output, pair) in outputs.iter_mut().zip(sums.chunks_exact(2)) {
                *output = paired(pair[0], pair[1]);
            }
        }
        outputs
    }
}

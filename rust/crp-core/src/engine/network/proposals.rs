//! A layout's moves, each with a cheap guess at its regret: how much worse it leaves the estimate
//! than the best move does. Only the promising ones then get an estimate of their own.

use super::layers::Network;
use crate::engine::simd::{Isa, LANES, Words};
use crate::model::plan::Move;

pub const MOVE_PAIRS: usize = 16;

#[derive(Default)]
pub struct Proposals {
    pub moves: Vec<Move>,
    /// The network's inputs, with a block for each sixteen moves.
    pub inputs: Vec<[[i16; LANES]; MOVE_PAIRS]>,
    regrets: Vec<[i16; LANES]>,
}

impl Proposals {
    /// Adds a move, whose inputs are `parts` end to end.
    #[inline(always)]
    pub fn add(&mut self, step: Move, parts: [&[i16]; 3]) {
        let (block, lane) = (self.moves.len() / LANES, self.moves.len() % LANES);
        if block == self.inputs.len() {
            self.inputs.push(Default::default());
        }
        let (rows, mut first) = (&mut self.inputs[block], 0);
        for part in parts {
            for (row, &input) in rows[first..].iter_mut().zip(part) {
                row[lane] = input;
            }
            first += part.len();
        }
        self.moves.push(step);
    }

    #[inline(always)]
    pub fn guess_regrets<I: Isa>(&mut self, isa: I, network: &Network<MOVE_PAIRS>) {
        self.regrets.clear();
        for block in &self.inputs[..self.moves.len().div_ceil(LANES)] {
            let mut inputs = [isa.splat_word(0); MOVE_PAIRS];
            for (input, words) in inputs.iter_mut().zip(block) {
                *input = isa.load_words(words);
            }
            self.regrets.push(network.run(isa, &inputs).to_array());
        }
    }

    pub fn add_regrets(&mut self, extra: impl Fn(Move) -> i32) {
        for (&step, regret) in self.moves.iter().zip(self.regrets.as_flattened_mut()) {
            *regret =
                (i32::from(*regret) + extra(step)).clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        }
    }

    /// Gives the best move of some kind the same regret as the best move of all, so that it is
    /// tried.
    pub fn favour_one(&mut self, is_of_kind: impl Fn(Move) -> bool) {
        let regrets = &mut self.regrets.as_flattened_mut()[..self.moves.len()];
        let best = (0..regrets.len())
            .filter(|&at| is_of_kind(self.moves[at]))
            .min_by_key(|&at| regrets[at]);
        if let (Some(best), Some(&least)) = (best, regrets.iter().min()) {
            regrets[best] = least;
        }
    }

    /// Each move, with its regret in units of [`super::ONE`].
    pub fn with_regrets(&self) -> impl Iterator<Item = (Move, i32)> {
        let regrets = self.regrets.as_flattened().iter().map(|&regret| regret.into());
        self.moves.iter().copied().zip(regrets)
    }
}

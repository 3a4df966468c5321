//! The integer networks that guide a beam. `docs/estimate.md` explains their inputs and training.
//!
//! All arithmetic is on integers, so every processor ranks layouts the same way.

mod estimator;
mod layers;
mod members;
mod proposals;
pub mod scale;
mod sizes;

pub use estimator::{Estimator, Features, Inputs, Observer, gathered, rounded_in_turn};
pub use layers::{Network, pair, paired};
pub use members::{MemberRows, Members, StackCache};
pub use proposals::{MOVE_PAIRS, Proposals};
pub use sizes::{Sizes, places};

/// One relocation, in the networks' output.
pub const ONE: i32 = 4096;
/// An estimate's work grows with the square of this, and places must fit in 11 bits.
pub const MOST_CONTAINERS: usize = 2_000;
/// A value for "no place", which is larger than any real one.
pub const NONE: i16 = 0x3FFF;
pub const CONTAINER_PAIRS: usize = 25;

/// The outputs for a stack's highest members, as inputs for choosing moves.
pub type Hint = [u8; 2];

#[inline(always)]
pub fn hint(output: i16) -> u8 {
    ((output >> 7) + 32).clamp(0, 127) as u8
}

pub struct Model {
    /// Its outputs, summed over a layout's members, are the relocations needed beyond the certain
    /// ones.
    pub container: Network<CONTAINER_PAIRS>,
    /// How much worse a move leaves the layout than the best move does.
    pub step: Network<MOVE_PAIRS>,
}

impl Model {
    /// The two networks, one after the other.
    ///
    /// # Panics
    /// If `bytes` has another length.
    pub fn from_bytes(mut bytes: &[u8]) -> Self {
        let model = Self { container: Network::read(&mut bytes), step: Network::read(&mut bytes) };
        assert!(bytes.is_empty(), "the weights are for networks of another shape");
        model
    }
}

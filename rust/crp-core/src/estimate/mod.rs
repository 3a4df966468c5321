//! The learned guides of the beam search. `docs/estimate.md` explains their inputs and training.
//!
//! All arithmetic is on integers, so every processor ranks layouts the same way.

mod containers;
mod moves;
mod network;
mod profile;
mod scale;
mod sweep;

use std::sync::LazyLock;

pub(crate) use containers::{Estimator, Hint};
pub(crate) use moves::Proposer;
pub use network::Network;

use crate::bay::Bay;
use crate::layout::{Backend, Layout, LayoutJob, Storage};

/// One relocation, in the networks' output.
pub const ONE: i32 = 4096;
/// The estimate's work grows with the square of this, and places must fit in 11 bits.
pub(crate) const MOST_CONTAINERS: usize = 2_000;

pub const CONTAINER_PAIRS: usize = 25;
pub const MOVE_PAIRS: usize = 16;

pub struct Model {
    /// Summed over a layout's members: the relocations it needs beyond NBC.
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

    pub(crate) fn built_in(restricted: bool) -> &'static Self {
        static UNRESTRICTED: LazyLock<Model> =
            LazyLock::new(|| Model::from_bytes(include_bytes!("../../weights/unrestricted.bin")));
        static RESTRICTED: LazyLock<Model> =
            LazyLock::new(|| Model::from_bytes(include_bytes!("../../weights/restricted.bin")));
        if restricted { &RESTRICTED } else { &UNRESTRICTED }
    }
}

/// The relocations that a bay is estimated to need, times [`ONE`]. For differential tests.
pub fn estimate(bay: &Bay, restricted: bool, backend: Backend) -> Option<i32> {
    struct Job(&'static Model);

    impl LayoutJob for Job {
        type Output = Option<i32>;

        fn run<S: Storage>(self, layout: Layout<S>) -> Option<i32> {
            let score = || {
                Estimator::new(self.0, &places(&layout), &layout).score(&layout, &mut Vec::new())
            };
            (layout.containers() <= MOST_CONTAINERS).then(score)
        }
    }

    backend.dispatch(bay, Job(Model::built_in(restricted)))
}

/// For each rank up to the ground, its place in the order of departure, from 1. Unlike ranks,
/// places measure a gap between priorities in containers, however many of them tie.
pub(crate) fn places<S: Storage>(layout: &Layout<S>) -> Vec<i16> {
    layout.leaving_before().into_iter().map(|before| before as i16 + 1).collect()
}

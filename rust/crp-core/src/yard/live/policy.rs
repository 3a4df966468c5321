//! What a live yard asks of a way of stacking.

use super::{Arrival, LiveBlock, Resident};
use crate::yard::advice::ScoredStack;
use crate::yard::digging::Scorer;
use crate::yard::forecast::VisitInfo;
use crate::yard::ground::Ground;
use crate::yard::types::Container;

/// An event calls `begin`, then asks for advice, and calls `end` only if it succeeds.
pub trait Policy {
    /// Chooses where the blockers go in one block.
    type Scorer: Scorer;

    fn new_scorer(&mut self, ground: &Ground) -> Self::Scorer;

    fn begin(&mut self, _now: f64) {}

    /// `present` is how many containers the yard now holds, and `stock` lists them.
    fn end(&mut self, _present: usize, _stock: impl FnOnce() -> Vec<VisitInfo>) {}

    /// Called once for each arrival, before `place` is called for each block.
    fn consider(&mut self, _arrival: &Arrival) {}

    /// The block's best legal stack for the arrival, if its score is under `cutoff`.
    fn place(
        &mut self,
        block: &mut LiveBlock<Self::Scorer>,
        arrival: &Arrival,
        cutoff: f64,
    ) -> Option<ScoredStack>;

    /// The seconds that it would spend to spare an arrival one second of waiting for a crane.
    fn price_of_waiting(&self) -> f64 {
        0.0
    }

    /// Tells a block's scorer of a container that is about to be put down there.
    fn admit(&mut self, scorer: &mut Self::Scorer, resident: &Resident, container: Container);

    /// Called for each arrival that was stored.
    fn arrived(&mut self, _resident: &Resident) {}

    fn left(&mut self, _resident: &Resident, _now: f64) {}

    fn before_digging(&mut self, _block: &mut LiveBlock<Self::Scorer>, _leaving: &[Container]) {}

    fn after_digging(&mut self, _block: &mut LiveBlock<Self::Scorer>) {}

    /// Called when a block has changed in a way that its scorer was not told of.
    fn forget(&mut self, _scorer: &mut Self::Scorer) {}
}

//! The rerouting with the shortest plan, which goes on from stage to stage.

use crate::engine::layout::Storage;
use crate::engine::reroute::Chains;

pub struct Leader<S: Storage>(Option<Chains<S>>);

impl<S: Storage> Leader<S> {
    pub const NONE: Self = Self(None);

    /// Takes the leader, unless it is too far behind the best plan to be of use. It may be slightly
    /// behind, since offering a plan shortens it a little.
    pub fn take_if_near(&mut self, best: usize) -> Option<Chains<S>> {
        self.0.take().filter(|leader| leader.relocations() <= best + best / 100)
    }

    pub fn challenge(&mut self, chains: Chains<S>) {
        if self.0.as_ref().is_none_or(|leader| chains.relocations() <= leader.relocations()) {
            self.0 = Some(chains);
        }
    }
}

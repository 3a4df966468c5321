//! Moves that an earlier plan makes pointless. See the order of plans in [`super`].

use super::path::{Path, Rules};
use super::pruning::Pruning;
use crate::engine::layout::{SetOf, StackSet, Storage};

/// What the moves so far rule out at one node.
pub struct Dominance<S: Storage> {
    pruning: Pruning,
    /// The earliest link that matters. Every stack has changed since any link before it.
    horizon: usize,
    /// The sources whose move could have been made earlier, unless it goes to one of the stacks
    /// that `changed_since` lists for that source.
    out_of_order: SetOf<S>,
    changed_since: Vec<SetOf<S>>,
}

impl<S: Storage> Dominance<S> {
    pub fn new(pruning: Pruning, stacks: usize) -> Self {
        let none = SetOf::<S>::EMPTY;
        Self { pruning, horizon: 0, out_of_order: none, changed_since: vec![none; stacks] }
    }

    /// Walks back along the path. The other methods answer for the node last seen here.
    #[inline(always)]
    pub fn look_back(&mut self, path: &mut Path<S>) {
        let (mut touched, mut undecided) = (SetOf::<S>::EMPTY, path.layout.stacks());
        let in_order = self.pruning.move_order && !path.rules.are_restricted();
        self.out_of_order = touched;
        self.horizon = path.links.len();
        while self.horizon > 0
            && path.rules != Rules::RestrictedWithTies
            && !(path.layout.stacks() - touched).is_empty()
        {
            self.horizon -= 1;
            let link = &mut path.links[self.horizon];
            link.touched_after = touched | link.retrieved;
            touched = link.touched_after
                | StackSet::only(link.step.source())
                | StackSet::only(link.step.destination());
            // A move that shares no stack with this link, or any since, could have come before it.
            // From an earlier source, it should have.
            if in_order {
                undecided = undecided - touched;
                let overtaken = undecided & StackSet::before(link.step.source());
                for source in overtaken {
                    self.changed_since[source] = touched;
                }
                self.out_of_order = self.out_of_order | overtaken;
                undecided = undecided - overtaken;
            }
        }
    }

    /// For the container that a link brought to `stack`: the stacks unchanged since, and whether
    /// it could as well have waited on one of them in an earlier plan. That is where it came
    /// from, which saves the move, or any stack with room before `stack`.
    #[inline(always)]
    fn other_places(&self, path: &Path<S>, stack: usize, arrival: Option<u32>) -> (SetOf<S>, bool) {
        match arrival.map(|link| link as usize) {
            Some(link) if link >= self.horizon => {
                let link = &path.links[link];
                let unchanged = path.layout.stacks() - link.touched_after;
                let earlier = unchanged & path.layout.open_stacks() & StackSet::before(stack);
                (unchanged, unchanged.has(link.step.source()) || !earlier.is_empty())
            }
            _ => (StackSet::EMPTY, false),
        }
    }

    /// Whether a container just retrieved could have been retrieved from another place.
    #[inline(always)]
    pub fn rejects_last_retrievals(&self, path: &Path<S>) -> bool {
        // Under restricted rules the first retrieval is exempt, since it is what allowed the
        // relocations above it.
        let first = usize::from(path.rules == Rules::Restricted);
        let mut rejected = false;
        for retrieval in path.last_retrievals().iter().skip(first) {
            rejected |= self.other_places(path, retrieval.stack, retrieval.arrival).1;
        }
        rejected && self.pruning.moved_then_retrieved
    }

    /// Narrows the destinations for the top of `source`.
    #[inline(always)]
    pub fn destinations(&self, path: &Path<S>, source: usize, mut stacks: SetOf<S>) -> SetOf<S> {
        if self.out_of_order.has(source) {
            stacks = stacks & self.changed_since[source];
        }
        if self.pruning.moved_twice {
            let (unchanged, could_wait) = self.other_places(path, source, path.top_arrival(source));
            // Restricted rules would not let it move on from another stack now.
            if could_wait && !path.rules.are_restricted() {
                return StackSet::EMPTY;
            }
            // It could have gone to an unchanged stack directly.
            stacks = stacks - unchanged;
        }
        stacks
    }
}

//! Greedy completions from the first nodes of the exact search.
//!
//! A round that fails visits the layouts with the best bounds. The greedy often finishes one of
//! those in a move more, which saves the next round: the largest, and the last.

use crate::engine::deepening::Path;
use crate::engine::layout::{Layout, Storage};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::greedy::Greedy;

/// Past this many nodes a beam has had its turn, and finds better plans for the work.
const NODES_VISITED: usize = 2_000;
/// Deeper nodes are many and alike, so none is tried. Neighbouring nodes are alike too, so only
/// every other one is.
const DEEPEST_TRIED: usize = 5;
const NODES_A_TRY: usize = 2;

#[derive(Clone)]
pub struct Shortcuts<'a, S: Storage> {
    greedy: Greedy<'a>,
    scratch: Layout<S>,
    tail: Vec<Move>,
    to_beat: usize,
    nodes: usize,
    pub best: Option<Vec<Move>>,
}

impl<'a, S: Storage> Shortcuts<'a, S> {
    pub fn new(greedy: Greedy<'a>, root: &Layout<S>, to_beat: usize) -> Self {
        Self { greedy, scratch: root.clone(), tail: Vec::new(), to_beat, nodes: 0, best: None }
    }

    pub fn has_nodes_left(&self) -> bool {
        self.nodes < NODES_VISITED
    }

    #[inline(always)]
    pub fn visit(
        &mut self,
        path: &Path<S>,
        has_children: bool,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        self.nodes += 1;
        let is_due = self.has_nodes_left() && self.nodes.is_multiple_of(NODES_A_TRY);
        if !(is_due && has_children && (1..=DEEPEST_TRIED).contains(&path.relocations)) {
            return Ok(());
        }
        self.scratch.clone_from(&path.layout);
        self.tail.clear();
        if let Some(most) = self.to_beat.checked_sub(path.relocations + 1)
            && self.greedy.complete_within(most, &mut self.scratch, &mut self.tail, watch)?
        {
            let steps = [&path.steps()[..], &self.tail].concat();
            (self.to_beat, self.best) = (steps.len(), Some(steps));
        }
        Ok(())
    }
}

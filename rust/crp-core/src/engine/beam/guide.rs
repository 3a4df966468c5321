//! What a beam needs to know of its problem.

use crate::engine::layout::{IsaOf, Layout, Storage};
use crate::engine::network::{Hint, Observer, Proposals};
use crate::model::plan::Move;

/// One thread's tools. A search ends at a layout with no badly placed container.
pub trait Guide<S: Storage>: Send {
    /// What one estimate costs.
    fn work(layout: &Layout<S>) -> usize;
    /// The relocations that the layout needs at the least, which its estimate builds on.
    fn certain_moves(layout: &Layout<S>) -> usize;
    /// True if the move let containers leave the bay.
    fn play(layout: &mut Layout<S>, step: Move) -> bool;
    /// Equal for layouts that are as good as each other.
    fn hash(&self, layout: &Layout<S>) -> u64;
    /// What is held against a move with this guessed `regret`, that lowers the estimate by `gain`.
    fn toll(&self, _layout: &Layout<S>, _step: Move, _regret: i32, _gain: i32) -> i32 {
        0
    }
    /// The work of a closer look, and whether it shows that `moves` cannot finish the layout.
    #[inline(always)]
    fn rules_out(&mut self, _layout: &Layout<S>, _moves: usize) -> (usize, bool) {
        (0, false)
    }
    /// As `score`, for any layout. One closure for all callers keeps that from being compiled for each.
    fn estimate(&mut self, layout: &Layout<S>, hints: &mut Vec<Hint>) -> i32 {
        if layout.is_solved() {
            hints.resize(hints.len() + layout.stack_count(), Hint::default());
            return 0;
        }
        self.score(layout, hints, |_, _| {})
    }
    /// The relocations that an unsolved layout needs, in 4096ths. Appends a hint for each stack.
    fn score(
        &mut self,
        layout: &Layout<S>,
        hints: &mut Vec<Hint>,
        observe: impl Observer<IsaOf<S>>,
    ) -> i32;
    /// The moves that waste at most `spare` relocations. `last` led here, and let nothing leave.
    fn propose(
        &mut self,
        layout: &Layout<S>,
        hints: &[Hint],
        last: Option<Move>,
        spare: usize,
    ) -> &Proposals;
}

//! What a beam needs to know of its problem.

use crate::engine::layout::{IsaOf, Layout, Storage};
use crate::engine::network::{Hint, Observer, Proposals};
use crate::model::plan::Move;

/// Scores layouts and proposes moves for one thread of a beam. A search ends at a layout with no
/// badly placed container.
pub trait Guide<S: Storage>: Send {
    /// The work that one estimate of this layout takes.
    fn work(layout: &Layout<S>) -> usize;
    /// The relocations that the layout needs at the least, which its estimate builds on.
    fn certain_moves(layout: &Layout<S>) -> usize;
    /// Makes the move, and returns whether it let containers leave the bay.
    fn play(layout: &mut Layout<S>, step: Move) -> bool;
    /// A hash that is equal for layouts that are as good as each other.
    fn hash(&self, layout: &Layout<S>) -> u64;
    /// An extra score against a move whose guessed regret is `regret`, and that lowers the estimate
    /// by `gain`.
    fn penalty(&self, _layout: &Layout<S>, _step: Move, _regret: i32, _gain: i32) -> i32 {
        0
    }
    /// Tries to prove that the layout cannot be finished in `moves`. Returns the work done, and
    /// whether it succeeded.
    #[inline(always)]
    fn rules_out(&mut self, _layout: &Layout<S>, _moves: usize) -> (usize, bool) {
        (0, false)
    }
    /// As `score`, but it accepts a solved layout too. All callers share its closure, so that
    /// `score` is compiled only once.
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
    /// Proposes the moves that waste at most `spare` relocations. `last` is the move that led to
    /// this layout, if it let nothing leave.
    fn propose(
        &mut self,
        layout: &Layout<S>,
        hints: &[Hint],
        last: Option<Move>,
        spare: usize,
    ) -> &Proposals;
}

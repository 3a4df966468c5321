//! A layout, and the moves made on it so far.

use crate::engine::layout::{Layout, Storage};
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;

pub struct Recorder<'a, 'w, S: Storage> {
    pub layout: Layout<S>,
    pub steps: Vec<Move>,
    pub watch: &'a mut Watch<'w>,
}

impl<'a, 'w, S: Storage> Recorder<'a, 'w, S> {
    pub fn new(start: &Layout<S>, watch: &'a mut Watch<'w>) -> Self {
        Self { layout: start.clone(), steps: Vec::new(), watch }
    }

    #[inline(always)]
    pub fn shift(&mut self, source: usize, target: usize) -> Result<(), Stopped> {
        self.steps.push(Move::relocation(source, target));
        self.layout.shift(Move::relocation(source, target));
        if self.steps.len() > MAX_RELOCATIONS {
            return Err(Stopped);
        }
        self.watch.spend(40 + 10 * self.layout.stack_count())
    }

    /// Takes back all but the first `count` moves.
    pub fn rewind(&mut self, count: usize) {
        for step in self.steps.drain(count..).rev() {
            self.layout.shift(Move::relocation(step.destination(), step.source()));
        }
    }

    /// The moves made, with consecutive moves of one container merged into one.
    pub fn finish(self) -> Vec<Move> {
        let mut merged: Vec<Move> = Vec::with_capacity(self.steps.len());
        for step in self.steps {
            let earlier = merged.pop_if(|last| last.destination() == step.source());
            let source = earlier.unwrap_or(step).source();
            if source != step.destination() {
                merged.push(Move::relocation(source, step.destination()));
            }
        }
        merged
    }
}

//! Greedy completions of leaves, cut off when they cannot win and cached where they merge.

use crate::engine::layout::{Layout, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::greedy::Greedy;

/// Packs a layout's hash with what the greedy needs from there: at least `cost`, or exactly that.
#[derive(Clone, Copy, Default)]
struct Entry(u64);

impl Entry {
    const COST_BITS: u32 = 25;

    fn new(hash: u64, cost: usize, exact: bool) -> Self {
        Self(hash >> Self::COST_BITS << Self::COST_BITS | (cost as u64) << 1 | u64::from(exact))
    }

    fn read(self, hash: u64) -> Option<(usize, bool)> {
        let cost = (self.0 % (1 << Self::COST_BITS)) as usize >> 1;
        ((self.0 ^ hash) >> Self::COST_BITS == 0).then_some((cost, self.0 & 1 == 1))
    }
}

pub struct Completions<'a, S: Storage> {
    greedy: Greedy<'a>,
    layout: Layout<S>,
    steps: Vec<Move>,
    cache: Vec<Entry>,
    /// The hash and the cost so far at each dig of the completion in hand.
    trail: Vec<(u64, usize)>,
}

impl<'a, S: Storage> Completions<'a, S> {
    pub fn new(greedy: Greedy<'a>, root: &Layout<S>) -> Self {
        let entries = (8 * root.badly_placed().pow(2)).next_power_of_two().min(1 << 16);
        let cache = vec![Entry::default(); entries];
        Self { greedy, layout: root.clone(), steps: Vec::new(), cache, trail: Vec::new() }
    }

    pub fn first_move(&mut self, from: &Layout<S>, watch: &mut Watch) -> Result<Move, Stopped> {
        self.layout.clone_from(from);
        self.steps.clear();
        self.greedy.dig(&mut self.layout, &mut self.steps, watch)?;
        Ok(self.steps[0])
    }

    /// `path`, then the greedy's moves from the layout it leads to.
    pub fn plan(
        &mut self,
        path: &[Move],
        from: &Layout<S>,
        watch: &mut Watch,
    ) -> Result<&mut Vec<Move>, Stopped> {
        self.layout.clone_from(from);
        path.clone_into(&mut self.steps);
        self.greedy.complete(&mut self.layout, &mut self.steps, watch)?;
        Ok(&mut self.steps)
    }

    /// The greedy's relocations from a layout if under `limit`, else some number from `limit` up.
    pub fn cost(
        &mut self,
        from: &Layout<S>,
        limit: usize,
        watch: &mut Watch,
    ) -> Result<usize, Stopped> {
        accelerated!(from.isa(), {
            self.layout.clone_from(from);
            self.steps.clear();
            self.trail.clear();
            let index_mask = self.cache.len() - 1;
            let (total, exact) = loop {
                let spent = self.steps.len();
                if self.layout.is_solved() || spent + self.layout.badly_placed() >= limit {
                    break (spent + self.layout.badly_placed(), self.layout.is_solved());
                }
                let hash = self.layout.ordered_hash();
                if let Some((rest, exact)) = self.cache[hash as usize & index_mask].read(hash)
                    && (exact || spent + rest >= limit)
                {
                    break (spent + rest, exact);
                }
                self.trail.push((hash, spent));
                self.greedy.dig(&mut self.layout, &mut self.steps, watch)?;
            };
            for &(hash, spent) in &self.trail {
                self.cache[hash as usize & index_mask] = Entry::new(hash, total - spent, exact);
            }
            Ok(total)
        })
    }
}

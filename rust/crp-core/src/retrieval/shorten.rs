//! Merges two relocations of one container when its final stack is untouched in between.

use crate::engine::layout::{Layout, Rank, Storage, accelerated};
use crate::model::plan::Move;
use crate::retrieval::greedy::Log;

const STACKS_WATCHED: usize = 16;
const RANKS_WATCHED: usize = 64;

/// Buffers that outlive one plan, so that a batch allocates nothing per bay.
#[derive(Default)]
pub(crate) struct Shortener {
    stacks: Vec<StackHistory>,
    relocations: Vec<Relocation>,
}

/// Relocation `i` happens at time `2i + 1`, and the retrievals it allows at `2i + 2`.
#[derive(Clone, Copy, Default)]
struct StackHistory {
    touched: u32,
    /// The relocation that brought the highest container that was brought here.
    last_arrival: Option<u32>,
}

#[derive(Clone, Copy)]
struct Relocation {
    step: Option<Move>,
    rank: Rank,
    tier: u32,
    arrival_below: Option<u32>,
}

impl Shortener {
    /// `steps` must solve `root`. Under restricted rules the bay must have no ties: an earlier
    /// retrieval could leave later relocations without a dig to belong to.
    pub fn shorten<S: Storage>(&mut self, root: &Layout<S>, steps: &mut Vec<Move>) {
        accelerated!(root.isa(), {
            let mut layout = root.clone();
            if !self.merge(&mut layout, steps) {
                return;
            }
            layout.clone_from(root);
            steps.clear();
            let planned = self.relocations.iter().filter_map(|kept| Some((kept.step?, kept.rank)));
            layout.play_needed(planned, steps);
        });
    }

    #[inline(always)]
    fn merge<S: Storage>(&mut self, layout: &mut Layout<S>, steps: &[Move]) -> bool {
        let Self { stacks, relocations } = self;
        stacks.clear();
        stacks.resize(layout.stack_count(), StackHistory::default());
        relocations.clear();
        let mut merged = false;
        for (index, &step) in (0u32..).zip(steps) {
            let (source, target) = (step.source(), step.destination());
            let earlier = stacks[source].lift(relocations, layout.height(source));
            let (rank, tier) = (layout.top(source), layout.height(target) as u32 + 1);
            let arrival_below = stacks[target].arrival_within(relocations, layout.height(target));
            relocations.push(Relocation { step: Some(step), rank, tier, arrival_below });
            stacks[target].last_arrival = Some(index);
            if let Some(earlier) = earlier
                && stacks[target].touched <= 2 * earlier + 1
                && let Some(first) = relocations[earlier as usize].step
            {
                merged = true;
                let direct =
                    (first.source() != target).then(|| Move::relocation(first.source(), target));
                relocations[earlier as usize] =
                    Relocation { step: direct, rank, tier, arrival_below };
                relocations[index as usize].step = None;
                stacks[target].last_arrival = Some(earlier);
            }
            stacks[source].touched = 2 * index + 1;
            stacks[target].touched = 2 * index + 1;
            layout.relocate_reporting(step, |stack, _| stacks[stack].touched = 2 * index + 2);
        }
        merged
    }
}

impl StackHistory {
    /// The last arrival that has not been retrieved from a stack now `height` high.
    #[inline(always)]
    fn arrival_within(&mut self, relocations: &[Relocation], height: usize) -> Option<u32> {
        while relocations[self.last_arrival? as usize].tier as usize > height {
            self.last_arrival = relocations[self.last_arrival? as usize].arrival_below;
        }
        self.last_arrival
    }

    /// The relocation that brought the container now lifted from `tier`, if one did.
    #[inline(always)]
    fn lift(&mut self, relocations: &[Relocation], tier: usize) -> Option<u32> {
        let arrival = self.arrival_within(relocations, tier)?;
        let relocation = relocations[arrival as usize];
        (relocation.tier as usize == tier).then(|| {
            self.last_arrival = relocation.arrival_below;
            arrival
        })
    }
}

/// Notes, as a plan is made, whether shortening could gain. That is rare, and a replay is costly.
pub(crate) struct MergeDetector<'a> {
    steps: &'a mut Vec<Move>,
    /// For each stack and each rank, the last time that it was touched or relocated. Ranks
    /// that share an entry can only raise a false alarm.
    touched: [u32; STACKS_WATCHED],
    relocated: [u32; RANKS_WATCHED],
    may_gain: bool,
}

impl<'a> MergeDetector<'a> {
    pub fn new(steps: &'a mut Vec<Move>, stacks: usize) -> Self {
        let (touched, relocated) = ([1; STACKS_WATCHED], [0; RANKS_WATCHED]);
        Self { steps, touched, relocated, may_gain: stacks > STACKS_WATCHED }
    }

    pub fn may_gain(&self) -> bool {
        self.may_gain
    }
}

impl Log for MergeDetector<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    fn play<S: Storage>(&mut self, layout: &mut Layout<S>, step: Move) -> bool {
        let (source, target) =
            (step.source() % STACKS_WATCHED, step.destination() % STACKS_WATCHED);
        let (rank, time) = (layout.top(step.source()) as usize, 2 * self.steps.len() as u32 + 1);
        let earlier = std::mem::replace(&mut self.relocated[rank % RANKS_WATCHED], time);
        self.may_gain |= self.touched[target] <= earlier;
        (self.touched[source], self.touched[target]) = (time, time);
        self.steps.push(step);
        layout.relocate_reporting(step, |stack, _| self.touched[stack % STACKS_WATCHED] = time + 1)
    }
}

//! Containers that share a rank leave in a random order. These are the chances that follow.

use crate::engine::layout::{
    DigBound, LONGEST_RUN, Layout, Rank, StackSet, Storage, accelerated, fewest_bad_landings,
};

/// A container that a truck has come for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wanted {
    pub stack: usize,
    /// It counts from 1.
    pub tier: usize,
}

/// How many containers of a stack have the rank of its capacity, and so leave it first.
#[inline(always)]
pub fn earliest<S: Storage>(layout: &Layout<S>, stack: usize) -> usize {
    let capacity = layout.capacity(stack);
    let slots = (1..=layout.height(stack)).rev().map(|tier| layout.slot(stack, tier));
    slots.take_while(|slot| slot.capacity == capacity).filter(|slot| slot.rank == capacity).count()
}

/// The chance that a container put on `stack` must move again. The rank `staying` never leaves.
#[inline(always)]
pub fn chance_to_block<S: Storage>(
    layout: &Layout<S>,
    stack: usize,
    rank: Rank,
    staying: Rank,
) -> f64 {
    match layout.capacity(stack) {
        capacity if capacity < rank => 1.0,
        capacity if capacity > rank || rank == staying => 0.0,
        _ => 1.0 - 1.0 / (1 + earliest(layout, stack)) as f64,
    }
}

/// The containers that must move at least once: how many are expected to, and how many may.
pub struct Blockers {
    pub expected: f64,
    pub possible: usize,
}

#[inline(always)]
pub fn blockers<S: Storage>(layout: &Layout<S>, staying: Rank) -> Blockers {
    let mut found =
        Blockers { expected: layout.badly_placed() as f64, possible: layout.badly_placed() };
    for stack in layout.occupied_stacks() {
        if !layout.may_have_tie_with_capacity(stack) {
            continue;
        }
        let (mut capacity, mut sharing) = (layout.ground(), 0);
        for rank in layout.ranks(stack) {
            if rank < capacity {
                (capacity, sharing) = (rank, 1);
            } else if rank == capacity && rank != staying {
                sharing += 1;
                found.expected += 1.0 - 1.0 / f64::from(sharing);
                found.possible += 1;
            }
        }
    }
    found
}

/// No policy can expect fewer relocations: the first moves, and the second ones that are certain.
pub fn lower_bound<S: Storage>(layout: &Layout<S>, staying: Rank) -> f64 {
    let second_moves = DigBound::default().second_moves(&mut layout.clone(), usize::MAX);
    blockers(layout, staying).expected + second_moves as f64
}

/// A quicker [`lower_bound`] for a search, when a truck is waiting.
pub struct Bound<S: Storage> {
    pub staying: Rank,
    scratch: Layout<S>,
    digs: DigBound,
    /// Trucks in another order often leave the same layout.
    recent: Vec<Recent>,
}

#[derive(Clone, Copy, Default)]
struct Recent {
    hash: u64,
    bound: f64,
}

impl<S: Storage> Bound<S> {
    const REMEMBERED: usize = 4096;

    pub fn new(root: &Layout<S>, staying: Rank) -> Self {
        let recent = vec![Recent::default(); Self::REMEMBERED];
        Self { staying, scratch: root.clone(), digs: DigBound::default(), recent }
    }

    pub fn of_dig(&mut self, layout: &Layout<S>, wanted: Wanted) -> f64 {
        accelerated!(layout.isa(), {
            let Wanted { stack, tier } = wanted;
            let (above, others) =
                (layout.height(stack) - tier, layout.open_stacks().without(stack));
            let rank_at = |depth| layout.slot(stack, layout.height(stack) - depth).rank;
            let landings = match above.min(LONGEST_RUN) {
                0 => 0,
                run => fewest_bad_landings::<S>(layout.capacities(), others, run, rank_at),
            };
            self.scratch.clone_from(layout);
            for _ in tier..=layout.height(stack) {
                self.scratch.pop(stack);
            }
            let hash = self.scratch.short_hash(false);
            let recent = &mut self.recent[hash as usize % Self::REMEMBERED];
            if recent.hash != hash {
                let first_moves = blockers(&self.scratch, self.staying).expected;
                let second_moves = self.digs.early_second_moves(&mut self.scratch);
                *recent = Recent { hash, bound: first_moves + second_moves as f64 };
            }
            (above + landings) as f64 + recent.bound
        })
    }
}

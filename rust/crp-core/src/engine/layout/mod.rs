//! The state every search works on: ranked stacks, with tops and capacities kept up to date.
//!
//! Everything here is inlined, so that it is compiled with the vector instructions of the
//! [`accelerated!`] block that calls it.

mod digs;
mod dispatch;
mod hash;
mod landings;
mod packed;
mod stack_set;
mod storage;
mod wide;

pub use digs::{DigBound, clear_urgent};
pub use dispatch::{Backend, LayoutJob};
pub use hash::{HashMap, HashSet};
pub use landings::{LONGEST_RUN, fewest_bad_landings};
pub use stack_set::{Bits, StackSet};
pub use storage::{Columns, Lanes, Slot, Storage};

use crate::engine::simd::{Block, BlockOps, LANES};
use crate::model::bay::Bay;
use crate::model::plan::Move;

/// A priority's place in the order of departure, from 1.
pub type Rank = u32;
pub type SetOf<S> = <<S as Storage>::Lanes as Lanes>::Set;
pub type IsaOf<S> = <<S as Storage>::Lanes as Lanes>::Isa;

/// Compiles the body for the instruction set `$isa`, as a function of its own.
///
/// What the body calls must be `inline(always)`, or have such a block itself. Inline a helper only
/// if it is small or has one caller: each copy is compiled for five kinds of layout.
macro_rules! accelerated {
    ($isa:expr, $body:expr) => {
        $crate::engine::simd::Isa::run(
            $isa,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use accelerated;

pub struct Layout<S: Storage> {
    storage: S,
    summary: Summary<S::Lanes>,
}

#[derive(Clone, Copy)]
struct Summary<L: Lanes> {
    tops: L,
    capacities: L,
    stacks: L::Set,
    /// The stacks with a free slot.
    open: L::Set,
    stack_count: u32,
    max_height: u32,
    containers: u32,
    badly_placed: u32,
    urgent: Rank,
    /// One past the last rank: the top and the capacity of an empty stack.
    ground: Rank,
    /// The source of the last relocation, if nothing was retrieved since.
    dig: Option<u16>,
}

impl<S: Storage> Clone for Layout<S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { storage: self.storage.clone(), summary: self.summary }
    }

    #[inline(always)]
    fn clone_from(&mut self, other: &Self) {
        self.storage.clone_from(&other.storage);
        self.summary = other.summary;
    }
}

impl<S: Storage> Layout<S> {
    /// The bay after all possible retrievals.
    pub fn new(isa: IsaOf<S>, bay: &Bay) -> Self {
        accelerated!(isa, {
            let mut layout = Self::of_bay(isa, bay);
            layout.retrieve_ready(|_, _| {});
            layout
        })
    }

    /// The bay as it stands.
    pub fn untouched(isa: IsaOf<S>, bay: &Bay) -> Self {
        accelerated!(isa, Self::of_bay(isa, bay))
    }

    #[inline(always)]
    fn of_bay(isa: IsaOf<S>, bay: &Bay) -> Self {
        let stacks = bay.stacks().map(|ranks| ranks.iter().map(|&rank| rank.into()));
        Self::of_stacks(
            isa,
            stacks,
            bay.stack_count(),
            bay.max_height(),
            bay.rank_count() as Rank + 1,
        )
    }

    /// The same stacks with other ranks, all under `ground`.
    pub fn reranked(&self, ground: Rank, mut new_rank: impl FnMut(Rank) -> Rank) -> Self {
        let nothing = std::iter::repeat_n(std::iter::empty(), self.stack_count());
        accelerated!(self.isa(), {
            let mut layout =
                Self::of_stacks(self.isa(), nothing, self.stack_count(), self.max_height(), ground);
            for stack in 0..self.stack_count() {
                for rank in self.ranks(stack) {
                    layout.push(stack, new_rank(rank));
                }
            }
            layout
        })
    }

    #[inline(always)]
    fn of_stacks(
        isa: IsaOf<S>,
        stacks: impl Iterator<Item = impl Iterator<Item = Rank>>,
        stack_count: usize,
        max_height: usize,
        ground: Rank,
    ) -> Self {
        let lanes = S::Lanes::filled(isa, stack_count, ground);
        let mut storage = S::new(stack_count, ground);
        let mut summary = Summary {
            tops: lanes,
            capacities: lanes,
            stacks: StackSet::EMPTY,
            open: StackSet::EMPTY,
            stack_count: stack_count as u32,
            max_height: max_height as u32,
            containers: 0,
            badly_placed: 0,
            urgent: 1,
            ground,
            dig: None,
        };
        for (stack, ranks) in stacks.enumerate() {
            let mut slot = Slot { rank: ground, capacity: ground };
            for rank in ranks {
                slot = Slot { rank, capacity: slot.capacity.min(rank) };
                summary.badly_placed += u32::from(slot.is_badly_placed());
                storage.push(stack, slot);
            }
            summary.tops.set(stack, slot.rank);
            summary.capacities.set(stack, slot.capacity);
            summary.stacks.put(stack, true);
            summary.open.put(stack, storage.height(stack) < max_height);
            summary.containers += storage.height(stack) as u32;
        }
        Self { storage, summary }
    }

    #[inline(always)]
    pub fn isa(&self) -> IsaOf<S> {
        self.summary.tops.isa()
    }

    #[inline(always)]
    pub fn stack_count(&self) -> usize {
        self.summary.stack_count as usize
    }

    #[inline(always)]
    pub fn max_height(&self) -> usize {
        self.summary.max_height as usize
    }

    #[inline(always)]
    pub fn containers(&self) -> usize {
        self.summary.containers as usize
    }

    /// NBC: the containers that lie above a more urgent one.
    #[inline(always)]
    pub fn badly_placed(&self) -> usize {
        self.summary.badly_placed as usize
    }

    /// Whether only retrievals are left.
    #[inline(always)]
    pub fn is_solved(&self) -> bool {
        self.summary.badly_placed == 0
    }

    /// The smallest rank in the bay.
    #[inline(always)]
    pub fn urgent(&self) -> Rank {
        self.summary.urgent
    }

    #[inline(always)]
    pub fn ground(&self) -> Rank {
        self.summary.ground
    }

    /// The stack that restricted rules tie the crane to.
    #[inline(always)]
    pub fn dig(&self) -> Option<usize> {
        self.summary.dig.map(usize::from)
    }

    #[inline(always)]
    pub fn height(&self, stack: usize) -> usize {
        self.storage.height(stack)
    }

    #[inline(always)]
    pub fn free_slots(&self, stack: usize) -> usize {
        self.max_height() - self.height(stack)
    }

    #[inline(always)]
    pub fn slot(&self, stack: usize, tier: usize) -> Slot {
        self.storage.slot(stack, tier)
    }

    #[inline(always)]
    pub fn columns(&self) -> Option<Columns<'_>> {
        self.storage.columns()
    }

    #[inline(always)]
    pub fn top(&self, stack: usize) -> Rank {
        self.summary.tops.get(stack)
    }

    #[inline(always)]
    pub fn capacity(&self, stack: usize) -> Rank {
        self.summary.capacities.get(stack)
    }

    /// The capacity of a non-empty stack once its top is gone.
    #[inline(always)]
    pub fn capacity_under_top(&self, stack: usize) -> Rank {
        self.slot(stack, self.height(stack) - 1).capacity
    }

    #[inline(always)]
    pub fn tops(&self) -> &S::Lanes {
        &self.summary.tops
    }

    #[inline(always)]
    pub fn capacities(&self) -> &S::Lanes {
        &self.summary.capacities
    }

    #[inline(always)]
    pub fn stacks(&self) -> SetOf<S> {
        self.summary.stacks
    }

    #[inline(always)]
    pub fn open_stacks(&self) -> SetOf<S> {
        self.summary.open
    }

    #[inline(always)]
    pub fn empty_stacks(&self) -> SetOf<S> {
        self.tops().at_least(self.ground()) & self.stacks()
    }

    #[inline(always)]
    pub fn occupied_stacks(&self) -> SetOf<S> {
        self.tops().at_most(self.ground() - 1)
    }

    /// The stacks with room, of which only one is empty: the others would give the same bay.
    #[inline(always)]
    pub fn destinations(&self) -> SetOf<S> {
        let mut spare = self.empty_stacks();
        spare.next();
        self.open_stacks() - spare
    }

    #[inline(always)]
    pub fn badly_placed_tops(&self) -> SetOf<S> {
        self.tops().above(self.capacities())
    }

    /// The stacks that hold a most urgent container.
    #[inline(always)]
    pub fn urgent_stacks(&self) -> SetOf<S> {
        self.capacities().at_most(self.urgent())
    }

    /// How many containers lie above the highest most urgent one of a non-empty stack.
    #[inline(always)]
    pub fn blockers(&self, stack: usize) -> usize {
        let mut tier = self.height(stack);
        while self.slot(stack, tier).is_badly_placed() {
            tier -= 1;
        }
        self.height(stack) - tier
    }

    /// The tiers under the lowest badly placed container, or all of them.
    #[inline(always)]
    pub fn sorted_height(&self, stack: usize) -> usize {
        let height = self.height(stack);
        match self.columns() {
            Some(Columns { ranks, capacities, .. }) => {
                let bad = self.isa().above(&ranks[stack % LANES], &capacities[stack % LANES]);
                (bad >> 1 | 1 << height).trailing_zeros() as usize
            }
            None => (1..=height).take_while(|&t| !self.slot(stack, t).is_badly_placed()).count(),
        }
    }

    /// False only if no container has the rank of the most urgent one under it.
    #[inline(always)]
    pub fn may_have_tie_with_capacity(&self, stack: usize) -> bool {
        self.columns().is_none_or(|Columns { ranks, capacities, .. }| {
            let bytes = |column: &[Block<u8>; LANES]| u128::from_le_bytes(column[stack % LANES].0);
            let differences = Block((bytes(ranks) >> 8 ^ bytes(capacities)).to_le_bytes());
            self.isa().at_most(&differences, 0) & ((1 << self.height(stack)) - 1) != 0
        })
    }

    /// A stack's ranks, from the bottom.
    #[inline(always)]
    pub fn ranks(&self, stack: usize) -> impl DoubleEndedIterator<Item = Rank> {
        (1..=self.height(stack)).map(move |tier| self.slot(stack, tier).rank)
    }

    /// Whether the other stacks have room for this stack's blockers.
    #[inline(always)]
    pub fn can_dig(&self, stack: usize) -> bool {
        let tier = self.height(stack) - self.blockers(stack);
        self.containers() - tier <= (self.stack_count() - 1) * self.max_height()
    }

    /// The stacks that the rules allow a relocation from.
    #[inline(always)]
    pub fn sources(&self, restricted: bool) -> SetOf<S> {
        match self.dig() {
            _ if !restricted => self.occupied_stacks(),
            Some(stack) => StackSet::only(stack),
            None => self.diggable_stacks(),
        }
    }

    /// The stacks whose most urgent container can be dug out now. A feasible bay has one.
    #[inline(always)]
    pub fn diggable_stacks(&self) -> SetOf<S> {
        let mut stacks = self.urgent_stacks();
        if self.containers() > (self.stack_count() - 1) * self.max_height() {
            for stack in stacks {
                stacks.put(stack, self.can_dig(stack));
            }
        }
        stacks
    }

    /// Of `stacks`, the one with the smallest capacity that takes `rank` well.
    #[inline(always)]
    pub fn best_fit(&self, rank: Rank, stacks: SetOf<S>) -> Option<usize> {
        self.capacities().min_stack(self.capacities().at_least(rank) & stacks)
    }

    /// For each rank up to the ground, how many containers leave before it.
    pub fn leaving_before(&self) -> Vec<usize> {
        let mut counts = vec![0; self.ground() as usize + 1];
        for stack in 0..self.stack_count() {
            (1..=self.height(stack))
                .for_each(|tier| counts[self.slot(stack, tier).rank as usize + 1] += 1);
        }
        for rank in 1..counts.len() {
            counts[rank] += counts[rank - 1];
        }
        counts
    }

    /// The largest capacity among `stacks`, or 0.
    #[inline(always)]
    pub fn largest_capacity(&self, stacks: SetOf<S>) -> Rank {
        let Some(stack) = self.capacities().max_stack(stacks) else { return 0 };
        self.capacity(stack)
    }

    #[inline(always)]
    pub fn push(&mut self, stack: usize, rank: Rank) {
        debug_assert!(self.free_slots(stack) > 0);
        let capacity = self.slot(stack, self.height(stack)).capacity;
        let slot = Slot { rank, capacity: capacity.min(rank) };
        self.storage.push(stack, slot);
        self.show_top(stack, slot);
        self.summary.open.put(stack, self.free_slots(stack) > 0);
        self.summary.containers += 1;
        self.summary.badly_placed += u32::from(slot.is_badly_placed());
    }

    #[inline(always)]
    pub fn pop(&mut self, stack: usize) -> Rank {
        let height = self.height(stack);
        let (slot, under) = (self.slot(stack, height), self.slot(stack, height - 1));
        self.storage.pop(stack);
        self.show_top(stack, under);
        self.summary.open.put(stack, true);
        self.summary.containers -= 1;
        self.summary.badly_placed -= u32::from(slot.is_badly_placed());
        slot.rank
    }

    #[inline(always)]
    fn show_top(&mut self, stack: usize, slot: Slot) {
        self.summary.tops.set(stack, slot.rank);
        self.summary.capacities.set(stack, slot.capacity);
    }

    /// Finds the most urgent rank again after [`Self::push`] or [`Self::pop`].
    #[inline(always)]
    pub fn refresh_urgent(&mut self) {
        self.summary.urgent = self.capacities().min();
    }

    #[inline(always)]
    pub fn set_dig(&mut self, stack: Option<usize>) {
        self.summary.dig = stack.map(|stack| stack as u16);
    }

    /// Relocates a container, and retrieves nothing.
    #[inline(always)]
    pub fn shift(&mut self, step: Move) {
        let rank = self.pop(step.source());
        self.push(step.destination(), rank);
    }

    /// Relocates a container, then retrieves all that can leave. True if something could.
    #[inline(always)]
    pub fn relocate(&mut self, step: Move) -> bool {
        self.relocate_reporting(step, |_, _| {})
    }

    /// As [`Self::relocate`], reporting each retrieval's stack and rank.
    #[inline(always)]
    pub fn relocate_reporting(&mut self, step: Move, retrieved: impl FnMut(usize, Rank)) -> bool {
        self.shift(step);
        let uncovered = self.slot(step.source(), self.height(step.source())).rank == self.urgent();
        self.summary.dig = (!uncovered).then_some(step.source() as u16);
        if uncovered {
            self.retrieve_ready(retrieved);
        }
        uncovered
    }

    /// Plays and appends planned relocations, each given with its container's rank. After a change
    /// to a plan, a container may leave before its relocation; that one is skipped.
    #[inline(always)]
    pub fn play_needed(
        &mut self,
        planned: impl Iterator<Item = (Move, Rank)>,
        steps: &mut Vec<Move>,
    ) {
        for (step, rank) in planned {
            if rank > self.urgent() && !self.is_solved() {
                self.relocate(step);
                steps.push(step);
            }
        }
    }

    /// Retrieves all that can leave. It stops once the layout is solved, since no search looks past
    /// that.
    #[inline(always)]
    fn retrieve_ready(&mut self, mut retrieved: impl FnMut(usize, Rank)) {
        if self.is_solved() {
            return;
        }
        while let Some(stack) = self.tops().at_most(self.urgent()).first() {
            retrieved(stack, self.pop(stack));
            self.refresh_urgent();
        }
    }
}

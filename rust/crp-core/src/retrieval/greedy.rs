//! The greedy of GLAH: dig out one urgent target after another (the paper's Figs. 9 to 12).

use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;
use crate::retrieval::measures::Measure;

/// Which badly placed tops go onto a destination ahead of the container bound for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GapFilling {
    Off,
    /// The largest first, before good moves (Jin, Zhu and Lim, 2015).
    Largest,
    /// The smallest first, also before bad moves, as Lee and Kwon (2017) print it.
    Printed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GreedyOptions {
    /// Decides between targets with equally many blockers. `None` compares their largest blockers.
    pub target_tiebreak: Option<Measure>,
    pub assistant_move: bool,
    pub gap_filling: GapFilling,
    pub fill_before_assistant: bool,
}

impl Default for GreedyOptions {
    fn default() -> Self {
        Self {
            target_tiebreak: None,
            assistant_move: true,
            gap_filling: GapFilling::Largest,
            fill_before_assistant: false,
        }
    }
}

/// Keeps the relocations that the greedy makes.
pub(crate) trait Log {
    fn count(&self) -> usize;
    /// Makes and records the move, and returns whether it let containers leave.
    fn play<S: Storage>(&mut self, layout: &mut Layout<S>, step: Move) -> bool;
}

impl Log for Vec<Move> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn play<S: Storage>(&mut self, layout: &mut Layout<S>, step: Move) -> bool {
        self.push(step);
        layout.relocate(step)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Greedy<'a> {
    bay: &'a Bay,
    options: GreedyOptions,
    restricted: bool,
}

impl<'a> Greedy<'a> {
    pub fn new(bay: &'a Bay, mut options: GreedyOptions, restricted: bool) -> Self {
        if restricted {
            options.assistant_move = false;
            options.gap_filling = GapFilling::Off;
        }
        Self { bay, options, restricted }
    }

    /// Solves a feasible layout, appending the relocations to `steps`.
    pub fn complete<S: Storage>(
        &self,
        layout: &mut Layout<S>,
        steps: &mut impl Log,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        while !layout.is_solved() {
            self.dig(layout, steps, watch)?;
        }
        Ok(())
    }

    /// As `complete`, but it gives up, and returns false, once `steps` would pass `most`.
    pub fn complete_within<S: Storage>(
        &self,
        most: usize,
        layout: &mut Layout<S>,
        steps: &mut Vec<Move>,
        watch: &mut Watch,
    ) -> Result<bool, Stopped> {
        while steps.len() + layout.badly_placed() <= most {
            if layout.is_solved() {
                return Ok(true);
            }
            self.dig(layout, steps, watch)?;
        }
        Ok(false)
    }

    /// Digs out the urgent target of an unsolved layout.
    pub fn dig<S: Storage>(
        &self,
        layout: &mut Layout<S>,
        steps: &mut impl Log,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        accelerated!(layout.isa(), {
            let before = steps.count();
            let source = self.urgent_target(layout);
            while !self.clear_top(layout, source, steps) {}
            if steps.count() > MAX_RELOCATIONS {
                return Err(Stopped);
            }
            watch.spend((steps.count() - before) * (40 + layout.stack_count()))
        })
    }

    #[inline(always)]
    fn urgent_target<S: Storage>(&self, layout: &Layout<S>) -> usize {
        let stacks = if self.restricted { layout.sources(true) } else { layout.diggable_stacks() };
        match stacks.first() {
            Some(stack) if stacks.size() == 1 => stack,
            _ => self.easiest_target(layout, stacks),
        }
    }

    fn easiest_target<S: Storage>(&self, layout: &Layout<S>, stacks: SetOf<S>) -> usize {
        let fewest = stacks.map(|stack| layout.blockers(stack)).min();
        let easiest = stacks.filter(|&stack| Some(layout.blockers(stack)) == fewest);
        let tiebreak = |&stack: &usize| match self.options.target_tiebreak {
            Some(measure) => measure.of_stack(self.bay, layout, stack),
            None => blocker_ranks(layout, stack).max().unwrap_or(0).into(),
        };
        easiest.min_by_key(tiebreak).expect("a feasible bay has a target that can be dug out")
    }

    /// Moves the top of `source` away, after any moves that help. True once the target is free.
    #[inline(always)]
    fn clear_top<S: Storage>(
        &self,
        layout: &mut Layout<S>,
        source: usize,
        steps: &mut impl Log,
    ) -> bool {
        let rank = layout.top(source);
        let others = layout.open_stacks().without(source);
        // `floor` is the smallest rank that may fill the gap on the destination, if any may.
        let (destination, floor) = if let Some(stack) = layout.best_fit(rank, others) {
            (stack, Some(rank))
        } else if let Some(assist) = self.assistant_move(layout, source) {
            if self.options.fill_before_assistant {
                let assistant = layout.top(assist.source());
                self.fill_gap(layout, source, assistant, assist.destination(), steps);
            }
            steps.play(layout, assist);
            (assist.source(), Some(rank))
        } else {
            let fills = self.options.gap_filling == GapFilling::Printed;
            (least_harmful_stack(layout, source), fills.then_some(0))
        };
        if let Some(floor) = floor {
            self.fill_gap(layout, source, floor, destination, steps);
        }
        steps.play(layout, Move::relocation(source, destination))
    }

    /// A good move of a well placed top that makes a good place for the top of `source`.
    #[inline(always)]
    fn assistant_move<S: Storage>(&self, layout: &Layout<S>, source: usize) -> Option<Move> {
        if !self.options.assistant_move {
            return None;
        }
        let others = layout.open_stacks().without(source);
        let movable = layout.tops().at_most(layout.largest_capacity(others)) & layout.stacks();
        let (mut best, mut largest_top) = (None, 0);
        for stack in movable - layout.badly_placed_tops() {
            let top = layout.top(stack);
            if layout.capacity_under_top(stack) >= layout.top(source)
                && top > largest_top
                && let Some(third) = layout.best_fit(top, others.without(stack))
            {
                (best, largest_top) = (Some(Move::relocation(stack, third)), top);
            }
        }
        best
    }

    /// Moves badly placed tops of rank `floor` or more well onto `destination`, keeping one slot.
    #[inline(always)]
    fn fill_gap<S: Storage>(
        &self,
        layout: &mut Layout<S>,
        dug: usize,
        floor: Rank,
        destination: usize,
        steps: &mut impl Log,
    ) {
        while self.options.gap_filling != GapFilling::Off && layout.free_slots(destination) >= 2 {
            let tops = layout.tops();
            let fitting = tops.at_least(floor) & tops.at_most(layout.capacity(destination));
            let fillers = (fitting & layout.badly_placed_tops()).without(dug);
            let filler = match self.options.gap_filling {
                GapFilling::Printed => tops.min_stack(fillers),
                _ => tops.max_stack(fillers),
            };
            let Some(filler) = filler else { return };
            steps.play(layout, Move::relocation(filler, destination));
        }
    }
}

/// The ranks above the highest most urgent container of a stack, top first.
#[inline(always)]
fn blocker_ranks<S: Storage>(layout: &Layout<S>, stack: usize) -> impl Iterator<Item = Rank> {
    let slots = (1..=layout.height(stack)).rev().map(move |tier| layout.slot(stack, tier));
    slots.take_while(|slot| slot.is_badly_placed()).map(|slot| slot.rank)
}

/// Where the top of `source` goes when it must land badly: the largest capacity puts its next
/// move off longest, but that stack's last slot is kept for a smaller blocker still to come.
#[inline(always)]
pub(crate) fn least_harmful_stack<S: Storage>(layout: &Layout<S>, source: usize) -> usize {
    let others = layout.open_stacks().without(source);
    let best = layout.capacities().max_stack(others).expect("the target can be dug out");
    let rank = layout.top(source);
    if layout.free_slots(best) == 1 && blocker_ranks(layout, source).any(|other| other < rank) {
        return layout.capacities().max_stack(others.without(best)).unwrap_or(best);
    }
    best
}

//! Reaches any reachable arrangement, by fixing one container at a time in its final slot.
//!
//! The free slots can hold all that is not fixed in any one stack. So a container can always be
//! dug out, parked on a third stack, and brought to its own once that is cleared. A stack's top
//! slot is fixed only when nothing but top slots is left, so that there is always a third stack.

use super::locations::Locations;
use super::reach::{Arrangement, free_slots, pour};
use super::recorder::Recorder;
use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage, accelerated};
use crate::engine::watch::Stopped;

/// A container, and the stack whose next slot it is for.
#[derive(Clone, Copy)]
struct Transfer {
    source: usize,
    tier: usize,
    target: usize,
}

pub fn rearrange<S: Storage>(
    recorder: &mut Recorder<S>,
    goal: &Arrangement,
) -> Result<(), Stopped> {
    if goal.len() < 3 {
        let steps = pour(&recorder.layout, |layout| layout.height(0).abs_diff(goal[0].len()));
        return steps
            .into_iter()
            .try_for_each(|step| recorder.shift(step.source(), step.destination()));
    }
    accelerated!(recorder.layout.isa(), {
        let mut fixing = Fixing::new(recorder, goal);
        while let Some(transfer) = fixing.next_transfer()? {
            fixing.run(transfer)?;
        }
        Ok(())
    })
}

struct Fixing<'c, 'a, 'w, S: Storage> {
    recorder: &'c mut Recorder<'a, 'w, S>,
    goal: &'c Arrangement,
    /// The tiers of each stack that will not be touched again, and the most that may be so yet.
    fixed: Vec<usize>,
    highest: usize,
    /// The stacks that have a slot left to fix, and those changed since the last transfer.
    unfinished: SetOf<S>,
    touched: SetOf<S>,
    heights: S::Lanes,
    /// For each stack, how many containers lie above the fixed ones.
    loose: S::Lanes,
    /// The stacks that have no loose container and a slot to fill, and the rank that each such slot
    /// waits for.
    ready: SetOf<S>,
    awaited: S::Lanes,
    locations: Locations,
}

impl<'c, 'a, 'w, S: Storage> Fixing<'c, 'a, 'w, S> {
    #[inline(always)]
    fn new(recorder: &'c mut Recorder<'a, 'w, S>, goal: &'c Arrangement) -> Self {
        let layout = &recorder.layout;
        let lanes = S::Lanes::filled(layout.isa(), goal.len(), 0);
        Self {
            fixed: vec![0; goal.len()],
            highest: layout.max_height() - 1,
            unfinished: layout.stacks(),
            touched: layout.stacks(),
            heights: lanes,
            loose: lanes,
            ready: StackSet::EMPTY,
            awaited: lanes,
            locations: Locations::new(layout),
            recorder,
            goal,
        }
    }

    fn layout(&self) -> &Layout<S> {
        &self.recorder.layout
    }

    #[inline(always)]
    fn loose(&self, stack: usize) -> usize {
        self.loose.get(stack) as usize
    }

    #[inline(always)]
    fn refresh(&mut self, stack: usize) {
        let (height, fixed) = (self.layout().height(stack), self.fixed[stack]);
        self.heights.set(stack, height as Rank);
        self.loose.set(stack, (height - fixed) as Rank);
        self.ready.put(stack, height == fixed && fixed < self.goal[stack].len());
        self.awaited.set(stack, self.goal[stack].get(fixed).copied().unwrap_or(0));
    }

    fn shift(&mut self, source: usize, target: usize) -> Result<(), Stopped> {
        accelerated!(self.layout().isa(), {
            self.recorder.shift(source, target)?;
            self.locations.shift(source, target);
            for stack in [source, target] {
                self.touched.put(stack, true);
                self.refresh(stack);
            }
            Ok(())
        })
    }

    fn fix_what_is_in_place(&mut self) {
        accelerated!(self.layout().isa(), {
            for stack in std::mem::replace(&mut self.touched, StackSet::EMPTY) {
                let goal = &self.goal[stack][..self.goal[stack].len().min(self.highest)];
                for tier in self.fixed[stack] + 1..=self.layout().height(stack).min(goal.len()) {
                    if self.layout().slot(stack, tier).rank != goal[tier - 1] {
                        break;
                    }
                    self.fixed[stack] = tier;
                    self.locations.fix(stack, tier, goal[tier - 1]);
                }
                self.unfinished.put(stack, self.fixed[stack] < goal.len());
                self.refresh(stack);
            }
        })
    }

    /// Picks the slot that takes the fewest moves to fill.
    #[inline(always)]
    fn next_transfer(&mut self) -> Result<Option<Transfer>, Stopped> {
        self.fix_what_is_in_place();
        if self.unfinished.is_empty() && self.highest < self.layout().max_height() {
            (self.highest, self.touched) = (self.highest + 1, self.layout().stacks());
            self.fix_what_is_in_place();
        }
        let Some(emptiest) = self.loose.min_stack(self.unfinished) else { return Ok(None) };
        let (mut fewest, mut easiest) = self.transfer_for(emptiest);
        let rivals = self.loose.at_most(fewest.min(self.layout().max_height()) as Rank);
        for target in rivals & self.unfinished {
            if (self.loose(target), target) < (fewest, easiest.target) {
                let (moves, transfer) = self.transfer_for(target);
                if (moves, target) < (fewest, easiest.target) {
                    (fewest, easiest) = (moves, transfer);
                }
            }
        }
        self.recorder.watch.spend(20 * self.goal.len())?;
        Ok(Some(easiest))
    }

    /// The easiest way to fill the next slot of `target`, and its number of moves.
    fn transfer_for(&mut self, target: usize) -> (usize, Transfer) {
        accelerated!(self.layout().isa(), {
            let (layout, rank) = (&self.recorder.layout, self.awaited.get(target));
            let (depth, source) = self.locations.nearest(layout, &self.fixed, rank);
            let moves = self.loose(target) + if source == target { 1 } else { depth };
            (moves, Transfer { source, tier: layout.height(source) - depth, target })
        })
    }

    #[inline(always)]
    fn run(&mut self, Transfer { mut source, tier, target }: Transfer) -> Result<(), Stopped> {
        while self.layout().height(source) > tier {
            let others = self.layout().open_stacks().without(source);
            let aside = others.without(target);
            self.put_aside(source, if aside.is_empty() { others } else { aside })?;
        }
        while source == target || self.loose(target) > self.room_beside(source, target) {
            source = self.park(source, target)?;
        }
        while self.loose(target) > 0 {
            self.put_aside(target, self.layout().open_stacks().without(source).without(target))?;
        }
        self.shift(source, target)
    }

    fn room_beside(&self, source: usize, target: usize) -> usize {
        let layout = self.layout();
        free_slots(layout) - layout.free_slots(source) - layout.free_slots(target)
    }

    /// Moves the top of `source` as high on a third stack as it can, where it wastes no room.
    #[inline(always)]
    fn park(&mut self, source: usize, target: usize) -> Result<usize, Stopped> {
        let layout = self.layout();
        let thirds = layout.stacks().without(source).without(target);
        let third = thirds
            .filter(|&stack| self.fixed[stack] < layout.max_height())
            .min_by_key(|&stack| layout.free_slots(stack).abs_diff(1))
            .expect("a third stack has a slot that is not fixed");
        if layout.free_slots(third) == 0 {
            self.put_aside(third, layout.open_stacks().without(source))?;
        }
        while source != target && self.layout().free_slots(third) > 1 && self.loose(target) > 0 {
            self.shift(target, third)?;
        }
        self.shift(source, third)?;
        Ok(third)
    }

    /// Moves the top of `source` to its final slot if that is ready, or else to where it covers no
    /// ready slot.
    fn put_aside(&mut self, source: usize, stacks: SetOf<S>) -> Result<(), Stopped> {
        accelerated!(self.layout().isa(), {
            let (rank, ready) = (self.layout().top(source), self.ready & stacks);
            let final_slots = match ready.is_empty() {
                true => ready,
                false => self.awaited.at_least(rank) & self.awaited.at_most(rank) & ready,
            };
            let choice = [final_slots, stacks - ready].into_iter().find(|set| !set.is_empty());
            let target = self
                .heights
                .min_stack(choice.unwrap_or(stacks))
                .expect("the free slots hold a stack");
            self.shift(source, target)
        })
    }
}

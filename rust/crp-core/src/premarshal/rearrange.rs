//! Reaches any reachable arrangement, by fixing one container at a time in its final slot.
//!
//! The free slots can hold all that is not fixed in any one stack. So a container can always be
//! dug out, parked on a third stack, and brought to its own once that is cleared. A stack's top
//! slot is fixed only when nothing but top slots is left, so that there is always a third stack.

use super::crane::Crane;
use super::reach::{Arrangement, pour, settled_height};
use crate::engine::layout::{Layout, SetOf, StackSet, Storage};
use crate::engine::watch::Stopped;

/// A container, and the stack whose next slot it is for.
#[derive(Clone, Copy)]
struct Errand {
    source: usize,
    tier: usize,
    target: usize,
}

pub fn rearrange<S: Storage>(crane: &mut Crane<S>, goal: &Arrangement) -> Result<(), Stopped> {
    if goal.len() < 3 {
        let steps = pour(&crane.layout, |layout| layout.height(0).abs_diff(goal[0].len()));
        return steps
            .into_iter()
            .try_for_each(|step| crane.shift(step.source(), step.destination()));
    }
    let mut fixing = Fixing { fixed: vec![0; goal.len()], crane, goal };
    while let Some(errand) = fixing.next_errand()? {
        fixing.run(errand)?;
    }
    Ok(())
}

struct Fixing<'c, 'a, 'w, S: Storage> {
    crane: &'c mut Crane<'a, 'w, S>,
    goal: &'c Arrangement,
    /// The tiers of each stack that will not be touched again.
    fixed: Vec<usize>,
}

impl<S: Storage> Fixing<'_, '_, '_, S> {
    fn layout(&self) -> &Layout<S> {
        &self.crane.layout
    }

    fn loose(&self, stack: usize) -> usize {
        self.layout().height(stack) - self.fixed[stack]
    }

    /// Fixes what is in place, and picks the slot that takes the fewest moves to fill.
    fn next_errand(&mut self) -> Result<Option<Errand>, Stopped> {
        let (layout, all) = (&self.crane.layout, 0..self.goal.len());
        let settled: Vec<usize> =
            all.clone().map(|s| settled_height(layout, s, &self.goal[s])).collect();
        let under_top = layout.max_height() - 1;
        let only_tops = all.clone().all(|s| settled[s] >= self.goal[s].len().min(under_top));
        let highest = under_top + usize::from(only_tops);
        self.fixed = settled.iter().map(|&height| height.min(highest)).collect();

        // For each rank, the depth and stack of the loose container that is nearest a top.
        let mut nearest = vec![(usize::MAX, 0); layout.ground() as usize];
        for stack in all.clone() {
            for (depth, rank) in layout.ranks(stack).rev().take(self.loose(stack)).enumerate() {
                nearest[rank as usize] = nearest[rank as usize].min((depth, stack));
            }
        }
        let errands =
            all.filter(|&s| self.fixed[s] < self.goal[s].len().min(highest)).map(|target| {
                let (depth, source) = nearest[self.goal[target][self.fixed[target]] as usize];
                let moves = self.loose(target) + if source == target { 1 } else { depth };
                (moves, Errand { source, tier: layout.height(source) - depth, target })
            });
        let easiest = errands.min_by_key(|&(moves, _)| moves).map(|(_, errand)| errand);
        self.crane.watch.spend(5 * self.crane.layout.containers())?;
        Ok(easiest)
    }

    fn run(&mut self, Errand { mut source, tier, target }: Errand) -> Result<(), Stopped> {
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
        self.crane.shift(source, target)
    }

    fn room_beside(&self, source: usize, target: usize) -> usize {
        let others = self.layout().open_stacks().without(source).without(target);
        others.map(|stack| self.layout().free_slots(stack)).sum()
    }

    /// Moves the top of `source` as high on a third stack as it can, where it wastes no room.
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
            self.crane.shift(target, third)?;
        }
        self.crane.shift(source, third)?;
        Ok(third)
    }

    /// Onto its own slot if that is ready, or else where it covers no slot that is.
    fn put_aside(&mut self, source: usize, stacks: SetOf<S>) -> Result<(), Stopped> {
        let (layout, rank) = (self.layout(), self.layout().top(source));
        let harm = |&stack: &usize| {
            let ready = self.goal[stack].get(self.fixed[stack]).filter(|_| self.loose(stack) == 0);
            (ready != Some(&rank), ready.is_some(), layout.height(stack))
        };
        let target = stacks.min_by_key(harm).expect("the free slots hold a stack");
        self.crane.shift(source, target)
    }
}

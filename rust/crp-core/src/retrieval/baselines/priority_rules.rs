//! PR1 to PR4 and their like: one pass under restricted rules, with a simple choice of destination.

use crate::engine::layout::{Lanes, Layout, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;
use crate::retrieval::greedy::least_harmful_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PriorityRule {
    /// The lowest stack.
    Pr1,
    /// The largest capacity.
    Pr2,
    /// The best fit, or else the largest capacity.
    Pr3,
    /// As PR3, but a stack's last slot is kept for a smaller blocker still to come.
    Pr4,
    /// The best fit, or else the latest top that leaves earlier, or else the earliest top. The
    /// blockers of a stack then rise, so that later they can all land well on one other.
    Rising,
}

impl PriorityRule {
    /// The strongest on wide bays come first.
    pub(crate) const ALL: [Self; 5] = [Self::Rising, Self::Pr4, Self::Pr3, Self::Pr2, Self::Pr1];

    pub(super) fn complete<S: Storage>(
        self,
        layout: &mut Layout<S>,
        steps: &mut Vec<Move>,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        self.complete_within(MAX_RELOCATIONS, layout, steps, watch)?.then_some(()).ok_or(Stopped)
    }

    /// Gives up, and returns false, if the plan would have more than `most` steps.
    pub(crate) fn complete_within<S: Storage>(
        self,
        most: usize,
        layout: &mut Layout<S>,
        steps: &mut Vec<Move>,
        watch: &mut Watch,
    ) -> Result<bool, Stopped> {
        accelerated!(layout.isa(), {
            while !layout.is_solved() && steps.len() + layout.badly_placed() <= most {
                let source = dig_stack(layout);
                steps.push(Move::relocation(source, self.destination(layout, source)));
                layout.relocate(steps[steps.len() - 1]);
                watch.spend(40 + layout.stack_count())?;
            }
            Ok(layout.is_solved())
        })
    }

    #[inline(always)]
    fn destination<S: Storage>(self, layout: &Layout<S>, source: usize) -> usize {
        let others = layout.open_stacks().without(source);
        let choice = match (self, layout.best_fit(layout.top(source), others)) {
            (Self::Pr1, _) => others.min_by_key(|&stack| layout.height(stack)),
            (Self::Pr3 | Self::Pr4 | Self::Rising, Some(stack)) => Some(stack),
            (Self::Pr2 | Self::Pr3, _) => layout.capacities().max_stack(others),
            (Self::Pr4, None) => Some(least_harmful_stack(layout, source)),
            (Self::Rising, None) => {
                let earlier = layout.tops().at_most(layout.top(source) - 1) & others;
                layout.tops().max_stack(earlier).or_else(|| layout.tops().min_stack(others))
            }
        };
        choice.expect("the target can be dug out")
    }
}

/// The stack being dug, or else the first with the fewest blockers on a most urgent container.
#[inline(always)]
pub(crate) fn dig_stack<S: Storage>(layout: &Layout<S>) -> usize {
    let dug = layout.dig().filter(|&stack| layout.capacity(stack) == layout.urgent());
    match dug {
        Some(stack)
            if layout.containers() <= (layout.stack_count() - 1) * layout.max_height()
                || layout.can_dig(stack) =>
        {
            stack
        }
        _ => layout
            .diggable_stacks()
            .min_by_key(|&stack| layout.blockers(stack))
            .expect("the bay is feasible"),
    }
}

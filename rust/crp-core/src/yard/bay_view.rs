//! One bay of a block, as the solvers of single bays see it.

use super::block::NEVER;
use super::ground::Ground;
use crate::model::bay::Bay;
use crate::model::plan::Move;

/// It knows only heights, so its plans must still be tried on the ground.
pub struct BayView {
    pub bay: Bay,
    /// The block's stack for each of its own.
    pub stacks: Vec<usize>,
    /// For each, the boxes that stay and stand for the slots that it lacks.
    pub padding: Vec<usize>,
}

impl BayView {
    /// Of the stacks that hold a box or could take one of the bay's.
    pub fn new(ground: &Ground, turns: &[u32], bay: usize) -> Option<Self> {
        let site = &ground.site;
        let sample = site.stacks_of(bay).find_map(|stack| ground.top(stack))?;
        let is_open = |stack| ground.check_landing(&ground.cargo[sample], stack).is_ok();
        let stacks: Vec<usize> =
            site.stacks_of(bay).filter(|&s| ground.top(s).is_some() || is_open(s)).collect();
        let counts: Vec<usize> = stacks.iter().map(|&s| ground.downward(s).count()).collect();
        let total = counts.iter().sum();
        let slots = |(&stack, &count): (&usize, &usize)| {
            let free = site.limits[stack].height.saturating_sub(ground.height(stack));
            (count + usize::from(free)).min(total)
        };
        let slots: Vec<usize> = stacks.iter().zip(&counts).map(slots).collect();
        let height = *slots.iter().max()?;
        let padding: Vec<usize> = slots.iter().map(|slots| height - slots).collect();
        let priorities = |(&stack, &padding): (&usize, &usize)| {
            let turn = |container: usize| {
                Some(i64::from(turns[container])).filter(|_| turns[container] != NEVER)
            };
            let mut priorities: Vec<Option<i64>> = ground.downward(stack).map(turn).collect();
            priorities.extend(std::iter::repeat_n(None, padding));
            priorities.reverse();
            priorities
        };
        let priorities: Vec<_> = stacks.iter().zip(&padding).map(priorities).collect();
        Some(Self { bay: Bay::new(&priorities, Some(height)).ok()?, stacks, padding })
    }

    /// The source and the target in the block.
    pub fn on_ground(&self, step: Move) -> (usize, Option<usize>) {
        (self.stacks[step.source()], step.target().map(|target| self.stacks[target]))
    }
}

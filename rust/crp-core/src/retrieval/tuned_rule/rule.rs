//! One pass over a bay, in which each blocker goes to the stack with the least cost.
//!
//! Unlike the greedy, it lets a blocker land badly where a good landing would waste a stack that
//! later containers need. Under unrestricted rules it may first *clear* a stack for such a blocker,
//! by moving that stack's most urgent container and all above it.

use super::stacks::Stacks;
use super::weights::Weights;
use crate::engine::layout::{Layout, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::baselines::dig_stack;

/// The plan of these weights, or `None` if it does not have fewer relocations than `to_beat`.
pub fn plan<S: Storage>(
    root: &Layout<S>,
    weights: &Weights,
    to_beat: usize,
    watch: &mut Watch,
) -> Result<Option<Vec<Move>>, Stopped> {
    let (stacks, steps) = (Stacks::new(root), Vec::new());
    let mut pass =
        Pass { layout: root.clone(), weights, stacks, steps, changed: Vec::new(), watch };
    pass.watch.spend(20 * root.containers())?;
    while !pass.layout.is_solved() && pass.steps.len() + pass.layout.badly_placed() < to_beat {
        pass.move_blocker()?;
    }
    Ok((pass.layout.is_solved() && pass.steps.len() < to_beat).then_some(pass.steps))
}

struct Pass<'a, 'w, S: Storage> {
    layout: Layout<S>,
    weights: &'a Weights,
    stacks: Stacks,
    steps: Vec<Move>,
    changed: Vec<usize>,
    watch: &'a mut Watch<'w>,
}

impl<S: Storage> Pass<'_, '_, S> {
    fn move_blocker(&mut self) -> Result<(), Stopped> {
        let source = accelerated!(self.layout.isa(), dig_stack(&self.layout));
        let mut target = self.cheapest(source, source)?;
        if self.weights.clears() && self.layout.capacity(target) < self.layout.top(source) {
            self.watch.spend(self.layout.stack_count())?;
            if let Some(stack) = self.stacks.worth_clearing(&self.layout, source, self.weights) {
                for _ in 0..=self.layout.blockers(stack) {
                    let other = self.cheapest(stack, source)?;
                    self.play(Move::relocation(stack, other))?;
                }
                target = self.cheapest(source, source)?;
            }
        }
        self.play(Move::relocation(source, target))
    }

    fn cheapest(&mut self, source: usize, avoided: usize) -> Result<usize, Stopped> {
        self.watch.spend(40 + self.stacks.open_count())?;
        Ok(self.stacks.cheapest(&self.layout, source, avoided, self.weights))
    }

    fn play(&mut self, step: Move) -> Result<(), Stopped> {
        let Self { layout, stacks, changed, .. } = self;
        self.steps.push(step);
        changed.clear();
        changed.extend([step.source(), step.destination()]);
        accelerated!(layout.isa(), layout.relocate_reporting(step, |stack, _| changed.push(stack)));
        changed.iter().for_each(|&stack| stacks.update(layout, stack));
        self.watch.spend(changed.len() * (40 + layout.stack_count() / 10))
    }
}

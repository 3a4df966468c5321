//! One pass under restricted rules, in which each blocker goes to the stack with the least cost.
//!
//! Unlike the greedy, it lets a blocker land badly where a good landing would waste a stack that
//! later containers need. Only exact operations on floats are used, so every processor agrees.

use crate::engine::layout::{Layout, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::baselines::dig_stack;

/// A *turn* is the share of the bay's containers that leave before a rank. A stack's *tightness* is
/// one over its free slots.
#[derive(Clone, Copy)]
pub struct Weights {
    /// For a good landing: the turns between the blocker and the capacity, and the tightness.
    pub good: [f32; 2],
    /// For a bad landing: 1, the blocker's turn, and its root.
    pub blocker: [f32; 3],
    /// Also for a bad landing: the capacity's turn, its root, the tightness, and turn times tightness.
    pub stack: [f32; 4],
}

impl Weights {
    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.good.iter_mut().chain(&mut self.blocker).chain(&mut self.stack)
    }
}

/// The plan of these weights, or `None` if it does not have fewer relocations than `to_beat`.
pub fn plan<S: Storage>(
    root: &Layout<S>,
    weights: &Weights,
    to_beat: usize,
    watch: &mut Watch,
) -> Result<Option<Vec<Move>>, Stopped> {
    let (mut layout, mut steps, mut changed) = (root.clone(), Vec::new(), Vec::new());
    let mut open = OpenStacks::new(root);
    watch.spend(20 * root.containers())?;
    accelerated!(root.isa(), {
        (0..root.stack_count()).for_each(|stack| open.update(root, stack));
        while !layout.is_solved() {
            if steps.len() + layout.badly_placed() >= to_beat {
                return Ok(None);
            }
            let source = dig_stack(&layout);
            let step = Move::relocation(source, open.cheapest(&layout, source, weights));
            changed.extend([source, step.destination()]);
            layout.relocate_reporting(step, |stack, _| changed.push(stack));
            let upkeep = changed.len() * (20 + layout.stack_count() / 16);
            watch.spend(upkeep + open.stacks.len() / 2)?;
            changed.drain(..).for_each(|stack| open.update(&layout, stack));
            steps.push(step);
        }
        Ok((steps.len() < to_beat).then_some(steps))
    })
}

/// The stacks with room, in arrays without gaps, so that their costs are computed in vector lanes.
struct OpenStacks {
    stacks: Vec<usize>,
    /// How many containers leave before each one's capacity, counted from the start of the plan.
    capacities: Vec<f32>,
    tightness: Vec<f32>,
    costs: Vec<i32>,
    /// Each stack's place in those arrays.
    places: Vec<Option<usize>>,
    leaving_before: Vec<f32>,
}

impl OpenStacks {
    fn new<S: Storage>(root: &Layout<S>) -> Self {
        Self {
            stacks: Vec::new(),
            capacities: Vec::new(),
            tightness: Vec::new(),
            costs: Vec::new(),
            places: vec![None; root.stack_count()],
            leaving_before: root.leaving_before().iter().map(|&count| count as f32).collect(),
        }
    }

    #[inline(always)]
    fn update<S: Storage>(&mut self, layout: &Layout<S>, stack: usize) {
        if let Some(place) = self.places[stack].take() {
            self.stacks.swap_remove(place);
            self.capacities.swap_remove(place);
            self.tightness.swap_remove(place);
            if let Some(&moved) = self.stacks.get(place) {
                self.places[moved] = Some(place);
            }
        }
        if layout.free_slots(stack) > 0 {
            self.places[stack] = Some(self.stacks.len());
            self.stacks.push(stack);
            self.capacities.push(self.leaving_before[layout.capacity(stack) as usize]);
            self.tightness.push(1.0 / layout.free_slots(stack) as f32);
        }
    }

    #[inline(always)]
    fn cheapest<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        source: usize,
        weights: &Weights,
    ) -> usize {
        let Weights { good, blocker, stack } = *weights;
        let now = self.leaving_before[layout.urgent() as usize];
        let scale = 1.0 / (self.leaving_before[layout.ground() as usize] - now);
        let own = (self.leaving_before[layout.top(source) as usize] - now) * scale;
        let of_blocker = blocker[0] + blocker[1] * own + blocker[2] * own.sqrt();
        self.costs.resize(self.stacks.len(), 0);
        let lanes = self.costs.iter_mut().zip(&self.capacities).zip(&self.tightness);
        for ((cost, &capacity), &tightness) in lanes {
            let turn = (capacity - now) * scale;
            let well = good[0] * (turn - own) + good[1] * tightness;
            let of_stack = stack[0] * turn + stack[1] * turn.sqrt();
            let badly = of_blocker + of_stack + (stack[2] + stack[3] * turn) * tightness;
            *cost = in_order(if turn >= own { well } else { badly });
        }
        if let Some(place) = self.places[source] {
            self.costs[place] = i32::MAX;
        }
        let least = self.costs.iter().copied().fold(i32::MAX, i32::min);
        let place = self.costs.iter().position(|&cost| cost == least);
        self.stacks[place.expect("the target can be dug out")]
    }
}

/// An integer that sorts as the number does. The least of many integers is found in vector lanes.
#[inline(always)]
fn in_order(number: f32) -> i32 {
    let bits = number.to_bits() as i32;
    bits ^ (bits >> 31 & i32::MAX)
}

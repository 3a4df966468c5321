//! What the rule knows of each stack, in arrays, so that the costs are computed in vector lanes.

use super::weights::Weights;
use crate::engine::layout::{Layout, Rank, Storage, accelerated};
use crate::engine::simd::LANES;

/// Ranks are held as the number of containers that leave before them, counted from the plan's start.
pub struct Stacks {
    leaving_before: Vec<f32>,
    open: Open,
    /// For every stack: its capacity, and the one under its most urgent container.
    capacities: Vec<[f32; 2]>,
    /// That container's tier, the blockers on it, and the tightness without them all.
    anchors: Vec<usize>,
    clearings: Vec<[f32; 2]>,
    costs: Vec<i32>,
}

/// The stacks with room, in no order. In a nearly full bay they are few.
#[derive(Default)]
struct Open {
    stacks: Vec<usize>,
    capacities: Vec<f32>,
    tightness: Vec<f32>,
    /// Each stack's place in those three.
    places: Vec<Option<usize>>,
}

impl Open {
    fn remove(&mut self, stack: usize) {
        let Some(place) = self.places[stack].take() else { return };
        self.stacks.swap_remove(place);
        self.capacities.swap_remove(place);
        self.tightness.swap_remove(place);
        if let Some(&moved) = self.stacks.get(place) {
            self.places[moved] = Some(place);
        }
    }

    fn add(&mut self, stack: usize, capacity: f32, free_slots: usize) {
        self.places[stack] = Some(self.stacks.len());
        self.stacks.push(stack);
        self.capacities.push(capacity);
        self.tightness.push(1.0 / free_slots as f32);
    }
}

impl Stacks {
    pub fn new<S: Storage>(root: &Layout<S>) -> Self {
        let count = root.stack_count();
        let mut stacks = Self {
            leaving_before: root.leaving_before().iter().map(|&count| count as f32).collect(),
            open: Open { places: vec![None; count], ..Open::default() },
            capacities: vec![[0.0; 2]; count],
            anchors: vec![0; count],
            clearings: vec![[0.0; 2]; count],
            costs: Vec::new(),
        };
        (0..count).for_each(|stack| stacks.update(root, stack));
        stacks
    }

    pub fn open_count(&self) -> usize {
        self.open.stacks.len()
    }

    /// Must be called for each stack that a relocation, or its retrievals, have changed.
    pub fn update<S: Storage>(&mut self, layout: &Layout<S>, stack: usize) {
        let (height, anchor) = (layout.height(stack), &mut self.anchors[stack]);
        // Counting the blockers each time would be slow in a very tall stack.
        let is_same = (1..height).contains(anchor)
            && layout.slot(stack, height).is_badly_placed()
            && layout.slot(stack, *anchor).rank == layout.capacity(stack);
        if !is_same {
            *anchor = height - layout.blockers(stack);
        }
        let under = anchor.saturating_sub(1);
        let ranks = [layout.capacity(stack), layout.slot(stack, under).capacity];
        self.capacities[stack] = ranks.map(|rank| self.leaving_before[rank as usize]);
        let room = layout.max_height() - under;
        self.clearings[stack] = [(height - *anchor) as f32, 1.0 / room as f32];
        self.open.remove(stack);
        if layout.free_slots(stack) > 0 {
            self.open.add(stack, self.capacities[stack][0], layout.free_slots(stack));
        }
    }

    /// The turn of `rank`, and the function that gives a held capacity's.
    #[inline(always)]
    fn turns<S: Storage>(
        &self,
        layout: &Layout<S>,
        rank: Rank,
    ) -> (f32, impl Fn(f32) -> f32 + Copy + use<S>) {
        let now = self.leaving_before[layout.urgent() as usize];
        let scale = 1.0 / (self.leaving_before[layout.ground() as usize] - now);
        let turn_of = move |before: f32| (before - now) * scale;
        (turn_of(self.leaving_before[rank as usize]), turn_of)
    }

    /// Where the top of `source` goes. Some stack other than `avoided` must have room.
    pub fn cheapest<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        source: usize,
        avoided: usize,
        weights: &Weights,
    ) -> usize {
        let turns = self.turns(layout, layout.top(source));
        let Self { open, costs, .. } = self;
        costs.resize(open.stacks.len(), 0);
        accelerated!(layout.isa(), {
            // These copies stay in registers, without which the loop is not vectorised.
            let ((turn, turn_of), weights) = (turns, *weights);
            let stacks = open.capacities.iter().zip(&open.tightness);
            for (cost, (&capacity, &tightness)) in costs.iter_mut().zip(stacks) {
                *cost = in_order(weights.landing(turn, turn_of(capacity), tightness));
            }
            for place in [open.places[source], open.places[avoided]].into_iter().flatten() {
                costs[place] = i32::MAX;
            }
            open.stacks[place_of_least(costs)]
        })
    }

    /// The best stack to clear so that it takes the top of `source` well, if one is worth it.
    pub fn worth_clearing<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        source: usize,
        weights: &Weights,
    ) -> Option<usize> {
        let turns = self.turns(layout, layout.top(source));
        let Self { capacities, clearings, costs, .. } = self;
        costs.resize(capacities.len(), 0);
        let stack = accelerated!(layout.isa(), {
            let ((turn, turn_of), weights) = (turns, *weights);
            let stacks = capacities.iter().zip(clearings.iter());
            for (cost, (&[now, then], &[blockers, tightness])) in costs.iter_mut().zip(stacks) {
                let (now, then) = (turn_of(now), turn_of(then));
                let of_stack = weights.clearing(now, then - turn, blockers, tightness);
                // A stack whose turn has come is being dug, or will be.
                let helps = (0.0 < now) & (now < turn) & (turn <= then);
                *cost = in_order(if helps { of_stack } else { 1.0 });
            }
            place_of_least(costs)
        });
        let free = layout.stack_count() * layout.max_height() - layout.containers();
        let has_room =
            || free - layout.free_slots(source) - layout.free_slots(stack) > layout.blockers(stack);
        (costs[stack] < 0 && has_room()).then_some(stack)
    }
}

/// An integer that sorts as the number does. The least of many integers is found in vector lanes.
#[inline(always)]
fn in_order(number: f32) -> i32 {
    let bits = number.to_bits() as i32;
    bits ^ (bits >> 31 & i32::MAX)
}

#[inline(always)]
fn place_of_least(costs: &[i32]) -> usize {
    let least = costs.iter().copied().fold(i32::MAX, i32::min);
    let lacks_it = |run: &&[i32]| run.iter().fold(true, |lacks, &cost| lacks & (cost != least));
    let passed = LANES * costs.chunks_exact(LANES).take_while(lacks_it).count();
    passed + costs[passed..].iter().take_while(|&&cost| cost != least).count()
}

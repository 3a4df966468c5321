//! A plan in the form that rerouting changes.

use super::Ending;
use super::event::Event;
use super::resting::{Resting, SIDINGS};
use super::route::{Outcome, Router, Trip};
use crate::engine::layout::{Layout, Rank, StackSet, Storage, accelerated};
use crate::engine::random::Random;
use crate::model::plan::Move;

/// Where a container starts. They are numbered stack by stack, from the bottom.
#[derive(Clone, Copy)]
pub struct Start {
    pub stack: u16,
    pub rank: Rank,
    pub is_bottom: bool,
    pub is_top: bool,
    /// The relocations that any plan has for it.
    pub certain: u16,
}

pub fn starts<S: Storage>(root: &Layout<S>, ending: Ending) -> Vec<Start> {
    let start = |stack, tier| {
        let slot = root.slot(stack, tier);
        let must_move = match ending {
            Ending::Emptied | Ending::EmptiedByDigs => slot.is_badly_placed(),
            Ending::Sorted => tier > root.sorted_height(stack),
            Ending::Unchanged => false,
        };
        let (is_bottom, is_top) = (tier == 1, tier == root.height(stack));
        Start { stack: stack as u16, rank: slot.rank, is_bottom, is_top, certain: must_move.into() }
    };
    (0..root.stack_count())
        .flat_map(|stack| (1..=root.height(stack)).map(move |tier| start(stack, tier)))
        .collect()
}

/// Each stack's free slots before the first event, and the sidings'.
pub fn first_room<S: Storage>(root: &Layout<S>) -> Vec<u16> {
    (0..root.stack_count()).map(|stack| root.free_slots(stack) as u16).chain([1; SIDINGS]).collect()
}

pub struct Draft {
    /// The plan's moves, and the retrievals that end it.
    pub events: Vec<Event>,
    pub resting: Option<Resting>,
    /// How many times each container is relocated.
    pub relocations: Vec<u16>,
}

impl Clone for Draft {
    fn clone(&self) -> Self {
        let Self { events, resting, relocations } = self;
        Self { events: events.clone(), resting: resting.clone(), relocations: relocations.clone() }
    }

    fn clone_from(&mut self, other: &Self) {
        self.events.clone_from(&other.events);
        self.resting.clone_from(&other.resting);
        self.relocations.clone_from(&other.relocations);
    }
}

impl Draft {
    /// `steps` must take `root` to the given ending.
    pub fn new<S: Storage>(
        root: &Layout<S>,
        starts: &[Start],
        steps: &[Move],
        ending: Ending,
    ) -> Self {
        let mut stacks: Vec<Vec<u16>> = vec![Vec::new(); root.stack_count()];
        for (container, start) in (0..).zip(starts) {
            stacks[usize::from(start.stack)].push(container);
        }
        let (mut events, mut relocations) = (Vec::new(), vec![0u16; starts.len()]);
        let mut play = |step: Move| {
            let container = stacks[step.source()].pop().expect("the plan is legal");
            if let Some(target) = step.target() {
                stacks[target].push(container);
                let count = &mut relocations[usize::from(container)];
                *count = count.saturating_add(1);
            }
            let target = step.target().map(|target| target as u16);
            events.push(Event::new(container, step.source() as u16, target));
        };
        match ending.empties() {
            true => with_retrievals(root, steps, &mut play),
            false => steps.iter().copied().for_each(play),
        }
        let ranks = || starts.iter().map(|start| start.rank).collect();
        let resting = (!ending.empties())
            .then(|| Resting::new(stacks, (ending == Ending::Sorted).then(ranks)));
        Self { events, resting, relocations }
    }

    /// The relocations of the whole plan.
    pub fn length(&self) -> usize {
        self.events.len() - if self.resting.is_some() { 0 } else { self.relocations.len() }
    }

    /// Whether each relocation is part of the dig for the next retrieval.
    #[inline(always)]
    pub fn only_digs(&self) -> bool {
        let strays = |pair: &[Event]| (pair[0].lands > 0) & (pair[0].source != pair[1].source);
        self.events.windows(2).filter(|pair| strays(pair)).count() == 0
    }

    #[inline(always)]
    pub fn reroute<Set: StackSet>(
        &mut self,
        trip: Trip,
        router: &mut Router<Set>,
        random: &mut Random,
    ) -> Outcome {
        let outcome = router.reroute(&mut self.events, trip, self.resting.as_mut(), random);
        let count = &mut self.relocations[usize::from(trip.container)];
        *count = outcome.relocations.unwrap_or(*count);
        outcome
    }

    pub fn steps<S: Storage>(&self, root: &Layout<S>, starts: &[Start]) -> Vec<Move> {
        let planned = self.events.iter().filter(|event| event.lands > 0).map(|event| {
            let step = Move::relocation(event.source.into(), event.target.into());
            (step, starts[usize::from(event.container)].rank)
        });
        if self.resting.is_some() {
            return planned.map(|(step, _)| step).collect();
        }
        let mut steps = Vec::new();
        accelerated!(root.isa(), root.clone().play_needed(planned, &mut steps));
        steps
    }
}

/// Shows `play` every move that empties `root`.
fn with_retrievals<S: Storage>(root: &Layout<S>, steps: &[Move], play: &mut impl FnMut(Move)) {
    let (mut layout, mut leaving) = (root.clone(), Vec::new());
    accelerated!(root.isa(), {
        for &step in steps {
            play(step);
            layout.relocate_reporting(step, |stack, _| play(Move::retrieval(stack)));
        }
    });
    for stack in 0..layout.stack_count() {
        leaving.extend(layout.ranks(stack).map(|rank| (rank, stack)));
    }
    leaving.sort_unstable();
    leaving.into_iter().for_each(|(_, stack)| play(Move::retrieval(stack)));
}

//! Local search on a plan: takes one container out, and puts it back along a route with the fewest
//! relocations among the unchanged moves of the others (the idea of Feillet, Parragh and Tricoire).
//!
//! The route is drawn at random from the shortest ones, even where it gains nothing. So the plan
//! keeps drifting, and most of the gain comes from the openings that this makes for others.

mod chains;
mod event;
mod piles;
mod resting;
mod route;
#[cfg(test)]
mod tests;

use crate::engine::layout::{Layout, SetOf, Storage, accelerated};
use crate::engine::random::Random;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
pub use chains::Chains;
use event::Event;
use resting::Resting;
use route::{Router, Trip};

const TRADES_A_RELOCATION: u16 = 2;
/// A longer plan takes too much memory, and no budget would sweep it once.
pub const MOST_RELOCATIONS: usize = 500_000;

/// How a plan must end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Emptied,
    /// With nothing retrieved: in any sorted bay, or in the one that it ends in now.
    Sorted,
    Unchanged,
}

/// A local search that can be paused. It sweeps through the plan, and reroutes each container as
/// it is first uncovered, which changes only events that are still to come.
struct Rerouting<S: Storage> {
    /// The plan's moves, and the retrievals that end it.
    events: Vec<Event>,
    resting: Option<Resting>,
    /// Containers are numbered stack by stack, from the bottom: each one's stack and tier.
    starts: Vec<(usize, usize)>,
    /// The next event of the sweep, and each stack's free slots before it.
    time: usize,
    room: Vec<u16>,
    /// The containers uncovered by then, and not yet rerouted.
    uncovered: Vec<u16>,
    /// Those that have left their first slot by then.
    moved: Vec<bool>,
    /// The containers with a relocation: the others have no other route as short.
    relocated: Vec<bool>,
    /// The events read for trades, and not yet counted as work.
    traded: usize,
    router: Router<SetOf<S>>,
    random: Random,
}

impl<S: Storage> Rerouting<S> {
    /// `steps` must take `root` to such an ending.
    pub fn new(root: &Layout<S>, steps: &[Move], ending: Ending) -> Self {
        let mut starts = Vec::new();
        let mut stacks: Vec<Vec<u16>> = vec![Vec::new(); root.stack_count()];
        for (stack, containers) in stacks.iter_mut().enumerate() {
            containers.extend((0..root.height(stack)).map(|below| (starts.len() + below) as u16));
            starts.extend((1..=root.height(stack)).map(|tier| (stack, tier)));
        }
        let mut events = Vec::new();
        let mut play = |step: Move| {
            let container = stacks[step.source()].pop().expect("the plan is legal");
            if let Some(target) = step.target() {
                stacks[target].push(container);
            }
            let target = step.target().map(|target| target as u16);
            events.push(Event::new(container, step.source() as u16, target));
        };
        match ending {
            Ending::Emptied => with_retrievals(root, steps, &mut play),
            _ => steps.iter().copied().for_each(play),
        }
        let ranks = || starts.iter().map(|&(stack, tier)| root.slot(stack, tier).rank).collect();
        let resting = (ending != Ending::Emptied)
            .then(|| Resting::new(stacks, (ending == Ending::Sorted).then(ranks)));
        Self {
            time: events.len(),
            room: Vec::new(),
            uncovered: Vec::new(),
            moved: vec![false; starts.len()],
            relocated: vec![false; starts.len()],
            traded: 0,
            router: Router::new(root.stack_count()),
            random: Random::new(steps.len() as u64),
            events,
            resting,
            starts,
        }
    }

    pub fn relocations(&self) -> usize {
        self.events.len() - if self.resting.is_some() { 0 } else { self.starts.len() }
    }

    /// A copy that will draw other routes.
    fn branch(&self, seed: u64) -> Self {
        Self {
            events: self.events.clone(),
            resting: self.resting.clone(),
            starts: self.starts.clone(),
            time: self.time,
            room: self.room.clone(),
            uncovered: self.uncovered.clone(),
            moved: self.moved.clone(),
            relocated: self.relocated.clone(),
            traded: 0,
            router: Router::new(self.router.stack_count()),
            random: Random::new(seed),
        }
    }

    /// Takes over another's plan, and its place in the sweep.
    fn follow(&mut self, leader: &Self) {
        self.events.clone_from(&leader.events);
        self.resting.clone_from(&leader.resting);
        self.time = leader.time;
        self.room.clone_from(&leader.room);
        self.uncovered.clone_from(&leader.uncovered);
        self.moved.clone_from(&leader.moved);
        self.relocated.clone_from(&leader.relocated);
    }

    /// Goes on for `work`, or until the plan meets `bound`.
    fn advance(
        &mut self,
        root: &Layout<S>,
        bound: usize,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let stacks = root.stack_count();
        let (end, work_per_event) = (watch.work() + work, 12 + stacks / 32);
        accelerated!(root.isa(), {
            while watch.work() < end && self.relocations() > bound {
                let container = self.next_container(root);
                watch.spend(10 + 2 * std::mem::take(&mut self.traded))?;
                if self.relocated[usize::from(container)] {
                    let stack = self.starts[usize::from(container)].0 as u16;
                    let trip = Trip { container, stack, time: self.time, room: &self.room };
                    let read = self.router.reroute(
                        &mut self.events,
                        trip,
                        self.resting.as_mut(),
                        &mut self.random,
                    );
                    watch.spend(50 + 2 * stacks + work_per_event * read)?;
                }
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn next_container(&mut self, root: &Layout<S>) -> u16 {
        loop {
            if let Some(container) = self.uncovered.pop() {
                return container;
            }
            if self.time == self.events.len() {
                self.start_sweep(root);
                continue;
            }
            for _ in 0..TRADES_A_RELOCATION * self.events[self.time].lands {
                let other = self.random.below(self.room.len()) as u16;
                self.traded += 4 + piles::trade(&mut self.events[self.time..], other, &self.room);
            }
            let event = self.events[self.time];
            self.time += 1;
            self.room[usize::from(event.source)] += 1;
            self.room[usize::from(event.target)] -= event.lands;
            let container = usize::from(event.container);
            if !std::mem::replace(&mut self.moved[container], true) && self.starts[container].1 > 1
            {
                return event.container - 1;
            }
        }
    }

    fn start_sweep(&mut self, root: &Layout<S>) {
        self.time = 0;
        self.room.clear();
        self.room.extend((0..root.stack_count()).map(|stack| root.free_slots(stack) as u16));
        self.moved.fill(false);
        self.relocated.fill(false);
        for event in &self.events {
            self.relocated[usize::from(event.container)] |= event.lands > 0;
        }
        let is_top = |&(_, &(stack, tier)): &(u16, &(usize, usize))| tier == root.height(stack);
        self.uncovered
            .extend((0..).zip(&self.starts).filter(is_top).map(|(container, _)| container));
    }

    pub fn steps(&self, root: &Layout<S>) -> Vec<Move> {
        let planned = self.events.iter().filter(|event| event.lands > 0).map(|event| {
            let (stack, tier) = self.starts[usize::from(event.container)];
            let step = Move::relocation(event.source.into(), event.target.into());
            (step, root.slot(stack, tier).rank)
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

//! Local search on a plan: takes one container out, and finds the fewest relocations that fit it
//! back in among the unchanged moves of the others (the idea of Feillet, Parragh and Tricoire).
//!
//! Each container costs one pass over the plan, so this also serves bays far too large to search.
//! It may move any top at any time, so it is for unrestricted rules only.

mod route;

use crate::incumbent::Incumbent;
use crate::layout::{Layout, Storage, accelerated};
use crate::plan::Move;
use crate::watch::{Stopped, Watch};
use route::{Route, Spot};

/// A relocation or a retrieval, and the container that it moves.
#[derive(Clone, Copy)]
struct Event {
    container: u16,
    step: Move,
}

/// A local search that can be paused.
pub(crate) struct Rerouting {
    /// The plan's moves, and the retrievals that end it.
    events: Vec<Event>,
    /// Each container's stack and the number under it, and its relocations in `events`.
    starts: Vec<(usize, usize)>,
    relocations: Vec<usize>,
    start_heights: Vec<usize>,
    max_height: usize,
    next_container: usize,
    tried_without_gain: usize,
    route: Route,
}

impl Rerouting {
    pub fn new<S: Storage>(best: &Incumbent<S>) -> Self {
        let (root, mut starts, mut leaving) = (best.root, Vec::new(), Vec::new());
        let mut stacks: Vec<Vec<u16>> = vec![Vec::new(); root.stack_count()];
        for (stack, containers) in stacks.iter_mut().enumerate() {
            containers.extend((0..root.height(stack)).map(|below| (starts.len() + below) as u16));
            starts.extend((0..root.height(stack)).map(|below| (stack, below)));
        }
        let (mut events, mut relocations, mut layout) =
            (Vec::new(), vec![0; starts.len()], root.clone());
        let mut play = |step: Move| {
            let container = stacks[step.source()].pop().expect("the plan is legal");
            if let Some(target) = step.target() {
                stacks[target].push(container);
                relocations[usize::from(container)] += 1;
            }
            events.push(Event { container, step });
        };
        accelerated!(root.isa(), {
            for &step in best.steps() {
                play(step);
                layout.relocate_reporting(step, |stack, _| play(Move::retrieval(stack)));
            }
        });
        for stack in 0..layout.stack_count() {
            leaving.extend(
                (1..=layout.height(stack)).map(|tier| (layout.slot(stack, tier).rank, stack)),
            );
        }
        leaving.sort_unstable();
        leaving.into_iter().for_each(|(_, stack)| play(Move::retrieval(stack)));
        let start_heights = (0..root.stack_count()).map(|stack| root.height(stack)).collect();
        let (max_height, route) = (root.max_height(), Route::default());
        Self {
            events,
            starts,
            relocations,
            start_heights,
            max_height,
            next_container: 0,
            tried_without_gain: 0,
            route,
        }
    }

    /// No single container can do better.
    pub fn is_finished(&self) -> bool {
        self.tried_without_gain >= self.starts.len()
    }

    /// Works for about `budget`, then offers the plan if it has gained.
    pub fn advance<S: Storage>(
        &mut self,
        best: &mut Incumbent<S>,
        budget: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (end, length) = (watch.work().saturating_add(budget), self.events.len());
        while !self.is_finished() && watch.work() < end {
            let container = self.next_container;
            self.next_container = (container + 1) % self.starts.len();
            self.tried_without_gain += 1;
            let (stack, below) = self.starts[container];
            let unavoidable = usize::from(best.root.slot(stack, below + 1).is_badly_placed());
            if self.relocations[container] > unavoidable && self.reroute(container, watch)? {
                self.tried_without_gain = 0;
            }
        }
        if self.events.len() < length {
            best.offer(&mut self.steps(best.root));
        }
        Ok(())
    }

    fn reroute(&mut self, container: usize, watch: &mut Watch) -> Result<bool, Stopped> {
        let (stack, height) = self.starts[container];
        let start = Spot { stack, height, relocations: 0, since: 0, from: 0 };
        self.route.begin(
            start,
            &self.start_heights,
            self.max_height,
            self.relocations[container] - 1,
        );
        let (arrival, events_read) = self.route.follow(&self.events, container as u16);
        watch.spend(45 * events_read + 4 * self.start_heights.len())?;
        let Some(mut spot) = arrival.map(|spot| self.route.spots[spot]) else { return Ok(false) };
        self.relocations[container] = spot.relocations;
        let own = |step| Event { container: container as u16, step };
        let mut inserted = vec![(events_read - 1, own(Move::retrieval(spot.stack)))];
        while spot.relocations > 0 {
            let from = self.route.spots[spot.from];
            inserted.push((spot.since, own(Move::relocation(from.stack, spot.stack))));
            spot = from;
        }
        let mut head = Vec::with_capacity(events_read);
        for (time, &event) in self.events[..events_read].iter().enumerate() {
            while let Some((_, new)) = inserted.pop_if(|(before, _)| *before == time) {
                head.push(new);
            }
            head.extend((usize::from(event.container) != container).then_some(event));
        }
        self.events.splice(..events_read, head);
        watch.spend(3 * events_read + self.events.len() / 4).map(|()| true)
    }

    /// The relocations, without those of containers that can now leave before them.
    fn steps<S: Storage>(&self, root: &Layout<S>) -> Vec<Move> {
        let (mut layout, mut steps) = (root.clone(), Vec::new());
        accelerated!(root.isa(), {
            for event in self.events.iter().filter(|event| event.step.target().is_some()) {
                let (stack, below) = self.starts[usize::from(event.container)];
                if !layout.is_solved() && root.slot(stack, below + 1).rank > layout.urgent() {
                    layout.relocate(event.step);
                    steps.push(event.step);
                }
            }
        });
        steps
    }
}

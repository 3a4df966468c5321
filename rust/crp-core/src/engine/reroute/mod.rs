//! Local search on a plan: takes one container out, and puts it back along a route with the fewest
//! relocations among the unchanged moves of the others (the idea of Feillet, Parragh and Tricoire).
//!
//! The route is drawn at random from the shortest ones, even where it gains nothing. So the plan
//! keeps drifting, and most of the gain comes from the openings that this makes for others.
//! [`exchange`] takes out several containers at once.

mod chains;
mod draft;
mod event;
mod exchange;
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
use draft::{Draft, Start};
use exchange::Exchange;
use route::{Router, Trip};

/// A longer plan takes too much memory, and no budget would sweep it once.
pub const MOST_RELOCATIONS: usize = 500_000;

/// How a plan must end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Emptied,
    /// As `Emptied`, under restricted rules. The bay must have no ties.
    EmptiedByDigs,
    /// Nothing is retrieved. The plan may end in any sorted bay or, for `Unchanged`, must end where
    /// it does now.
    Sorted,
    Unchanged,
}

impl Ending {
    fn empties(self) -> bool {
        matches!(self, Self::Emptied | Self::EmptiedByDigs)
    }

    fn pace(self) -> Pace {
        match self {
            // A trade may part a dig from its target.
            Self::EmptiedByDigs => Pace { exchanges_a_container: 8, trades_a_relocation: 0 },
            _ => Pace { exchanges_a_container: 3, trades_a_relocation: 2 },
        }
    }
}

/// What is tried in each sweep, beside single routes.
#[derive(Clone, Copy)]
struct Pace {
    exchanges_a_container: usize,
    trades_a_relocation: u16,
}

/// A local search that can be paused. It sweeps through the plan, and reroutes each container as
/// it is first uncovered, which changes only events that are still to come. Between two sweeps,
/// it tries exchanges.
#[derive(Clone)]
struct Rerouting<S: Storage> {
    draft: Draft,
    sweep: Sweep,
    pace: Pace,
    starts: Vec<Start>,
    first_room: Vec<u16>,
    /// `None` where each container must keep its last slot.
    exchange: Option<Exchange>,
    router: Router<SetOf<S>>,
    random: Random,
}

#[derive(Clone, Default)]
struct Sweep {
    /// The next event, and each stack's free slots before it.
    time: usize,
    room: Vec<u16>,
    /// The containers uncovered by then, and not yet rerouted.
    uncovered: Vec<u16>,
    /// For each container, whether it has left its first slot by then.
    moved: Vec<bool>,
    exchanges_left: usize,
}

impl<S: Storage> Rerouting<S> {
    /// `steps` must take `root` to the given ending.
    pub fn new(root: &Layout<S>, steps: &[Move], ending: Ending) -> Self {
        let (starts, first_room) = (draft::starts(root, ending), draft::first_room(root));
        let draft = Draft::new(root, &starts, steps, ending);
        Self {
            sweep: Sweep { time: draft.events.len(), ..Sweep::default() },
            pace: ending.pace(),
            exchange: (ending != Ending::Unchanged).then(|| Exchange::new(&draft, &first_room)),
            router: Router::new(root.stack_count(), starts.len(), ending == Ending::EmptiedByDigs),
            random: Random::new(steps.len() as u64),
            draft,
            starts,
            first_room,
        }
    }

    pub fn relocations(&self) -> usize {
        self.draft.length()
    }

    pub fn steps(&self, root: &Layout<S>) -> Vec<Move> {
        self.draft.steps(root, &self.starts)
    }

    /// A copy that will draw other routes.
    fn branch(&self, seed: u64) -> Self {
        Self { random: Random::new(seed), ..self.clone() }
    }

    /// Takes over another's plan, and its place in the sweep.
    fn follow(&mut self, leader: &Self) {
        self.draft.clone_from(&leader.draft);
        self.sweep.clone_from(&leader.sweep);
    }

    /// Goes on for `work`, or until the plan meets `bound`.
    fn advance(
        &mut self,
        root: &Layout<S>,
        bound: usize,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let end = watch.work() + work;
        accelerated!(root.isa(), {
            while watch.work() < end && self.relocations() > bound {
                watch.spend(self.step())?;
            }
            Ok(())
        })
    }

    /// Takes the next step of the sweep, and returns the work done.
    #[inline(always)]
    fn step(&mut self) -> usize {
        if let Some(container) = self.sweep.uncovered.pop() {
            self.reroute(container)
        } else if self.sweep.time < self.draft.events.len() {
            self.pass_event()
        } else if let Some(exchange) = &mut self.exchange
            && self.sweep.exchanges_left > 0
        {
            self.sweep.exchanges_left -= 1;
            let Self { draft, starts, first_room, router, random, .. } = self;
            exchange.attempt(draft, starts, first_room, router, random)
        } else {
            self.start_sweep();
            self.starts.len()
        }
    }

    #[inline(always)]
    fn reroute(&mut self, container: u16) -> usize {
        let (time, room, index) = (self.sweep.time, &self.sweep.room, usize::from(container));
        // A container that is never relocated has no other route as short.
        let longest = self.draft.relocations[index];
        if longest == 0 {
            return 0;
        }
        let trip = Trip { container, stack: self.starts[index].stack, time, room, longest };
        let outcome = self.draft.reroute(trip, &mut self.router, &mut self.random);
        self.router.work(&outcome)
    }

    #[inline(always)]
    fn pass_event(&mut self) -> usize {
        let (sweep, mut work) = (&mut self.sweep, 5);
        let ahead = &mut self.draft.events[sweep.time..];
        for _ in 0..self.pace.trades_a_relocation * ahead[0].lands {
            let other = self.random.below(self.router.stack_count()) as u16;
            work += 8 + 2 * piles::trade(ahead, other, &sweep.room);
        }
        let container = ahead[0].container;
        ahead[0].apply(&mut sweep.room);
        sweep.time += 1;
        let has_moved = std::mem::replace(&mut sweep.moved[usize::from(container)], true);
        if !has_moved && !self.starts[usize::from(container)].is_bottom {
            sweep.uncovered.push(container - 1);
        }
        work
    }

    fn start_sweep(&mut self) {
        let (sweep, starts) = (&mut self.sweep, &self.starts);
        sweep.exchanges_left = self.pace.exchanges_a_container * starts.len();
        sweep.time = 0;
        sweep.room.clone_from(&self.first_room);
        sweep.moved.clear();
        sweep.moved.resize(starts.len(), false);
        let tops = (0..).zip(starts).filter(|(_, start)| start.is_top);
        sweep.uncovered.extend(tops.map(|(container, _)| container));
    }
}

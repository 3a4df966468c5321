//! The policy `auto`: the seconds that a stack is expected to cost, now and later.
//!
//! The cost is the crane's travel, plus the relocations to expect. Those come from blocking a
//! container below, from spoiling room that later arrivals could have used, and from wasting
//! slots that special cargo needs.

use super::ScoredStack;
use super::draws::{DRAWS, Draws, NEVER, earliest};
use crate::yard::crane::Crane;
use crate::yard::digging::Scorer;
use crate::yard::ground::Ground;
use crate::yard::rules::Cargo;
use crate::yard::stacks::Stacks;
use crate::yard::timing::{Clock, Stop, Timing};
use crate::yard::tuning::expected_cost::*;
use crate::yard::types::{ByContainer, Container, Stack};

const LANES: usize = 8;

#[derive(Clone)]
pub struct ExpectedCost {
    crane: Crane,
    /// `Nowhere` if the crane's place is not known.
    pub crane_at: Stop,
    pub now: f32,
    /// Half of the future arrivals will leave within this time.
    pub median_stay: f32,
    departures: ByContainer<Draws>,
    /// For each container, the earliest departure among itself and all that it rests on.
    earliest_in_pile: ByContainer<Draws>,
    /// Whether some stacks have no plugs, so that plugs should be kept for reefers.
    are_plugs_scarce: bool,
    is_dangerous_ground_scarce: bool,
}

/// The container that needs a stack.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    cargo: &'a Cargo,
    departure: &'a Draws,
    /// `None` for an arrival.
    source: Option<Stack>,
}

/// The share of future arrivals that could land on a stack and block nothing.
struct Usefulness {
    /// As the stack is now.
    before: f64,
    /// With the candidate on it.
    after: f64,
}

impl ExpectedCost {
    pub fn new(ground: &Ground, crane: Crane, median_stay: f32) -> Self {
        let open = || ground.limits.iter().filter(|limits| limits.height > 0);
        Self {
            crane,
            crane_at: Stop::Nowhere,
            now: 0.0,
            median_stay,
            departures: ByContainer::default(),
            earliest_in_pile: ByContainer::default(),
            are_plugs_scarce: open().any(|limits| limits.plugs == 0),
            is_dangerous_ground_scarce: open().any(|limits| !limits.dangerous),
        }
    }

    /// This takes effect for the stack once `landed` is called for the container.
    pub fn set_departure(&mut self, container: Container, draws: Draws) {
        let count = self.departures.len().max(container.index() + 1);
        self.departures.resize(count, NEVER);
        self.earliest_in_pile.resize(count, NEVER);
        self.departures[container] = draws;
    }

    /// Sets the departure of every container in the block.
    pub fn set_departures(&mut self, stacks: &Stacks, mut draws: impl FnMut(Container) -> Draws) {
        let mut upward: Vec<Container> =
            stacks.containers().filter(|&container| stacks.holds(container)).collect();
        upward.sort_by_key(|&container| stacks.tier_of(container));
        for container in upward {
            self.set_departure(container, draws(container));
            self.landed(stacks, container);
        }
    }

    /// The cheapest legal stack for an arrival, if it costs less than `cutoff`.
    pub fn place(
        &self,
        stacks: &Stacks,
        cargo: &Cargo,
        departure: &Draws,
        mut cutoff: f64,
    ) -> Option<ScoredStack> {
        let (ground, candidate) = (&*stacks.ground, Candidate { cargo, departure, source: None });
        let (clock, mut best) = (Clock::new(&self.crane, ground), None);
        let crane = clock.position(self.crane_at);
        // Starting at the crane finds a cheap stack early, which rules out the distant bays.
        let nearest = ground.bays.partition_point(|bay| bay.along < crane.along);
        for bay in (nearest..ground.bays.len()).chain((0..nearest).rev()) {
            let truck = clock.position(Stop::Truck(ground.stack_at(bay, 0)));
            if !crane.is_nowhere && clock.gantry(crane, truck).0 >= cutoff {
                continue;
            }
            for stack in ground.stacks_of(bay).filter(|&stack| stacks.can_land(cargo, stack)) {
                let score = self.cost(stacks, candidate, stack, cutoff);
                if score < cutoff {
                    (best, cutoff) = (Some(ScoredStack { stack, score }), score);
                }
            }
        }
        best
    }

    /// The expected seconds of putting the candidate on `target`. It may return infinity instead,
    /// once they are sure to reach `cutoff`.
    fn cost(&self, stacks: &Stacks, candidate: Candidate, target: Stack, cutoff: f64) -> f64 {
        let clock = Clock::new(&self.crane, &stacks.ground);
        let (slot, truck) = (Stop::Stack(target), Stop::Truck(target));
        let getting_there = match candidate.source {
            // The crane must come back for the container underneath.
            Some(source) => clock.leg(Stop::Stack(source), slot) * 2.0,
            None => clock.leg(self.crane_at, truck) + clock.leg(truck, slot),
        };
        let travel = getting_there + clock.leg(slot, truck);
        let seconds_with =
            |relocations| (travel + clock.typical_relocation() * FULL_COST * relocations).0;

        let below = stacks.top(target).map_or(&NEVER, |top| &self.earliest_in_pile[top]);
        let pairs = candidate.departure.iter().zip(below);
        let later: u32 = pairs.map(|(leaves, below)| u32::from(leaves > below)).sum();
        let blocks = f64::from(later) / DRAWS as f64;
        let most_room = f64::from(MOST_ROOM);
        let fewest = blocks * (1.0 - most_room * LEVELLING_A_BLOCKER) - most_room * LEVELLING;
        if seconds_with(fewest) >= cutoff {
            return f64::INFINITY;
        }

        let Usefulness { before, after } = self.usefulness(candidate.departure, below);
        let room = f64::from(stacks.room(target).saturating_sub(1).min(MOST_ROOM));
        let lost =
            SLOT * before + (EACH_SLOT * room + NEXT_SLOT * room.min(1.0)) * (before - after);
        let lost =
            MOST_LOST * lost / (MOST_LOST * MOST_LOST + lost * lost).sqrt() - LEVELLING * room;
        let blocking = 1.0 + BLOCKING_SOON * (1.0 - before) + DOUBT * (1.0 - blocks)
            - LEVELLING_A_BLOCKER * room;
        seconds_with(blocks * blocking + lost + self.waste(stacks, candidate.cargo, target, room))
    }

    fn usefulness(&self, departure: &Draws, below: &Draws) -> Usefulness {
        let rate = 1.0 / (self.median_stay * HORIZON);
        let share_leaving_before = |time: f32| {
            let horizons = (time - self.now).max(0.0) * rate;
            1.0 - 1.0 / (1.0 + horizons * horizons)
        };
        // A separate sum for each lane lets the compiler use vector instructions.
        let [mut before, mut after] = [[0.0f32; LANES]; 2];
        for (leaves, below) in departure.chunks_exact(LANES).zip(below.chunks_exact(LANES)) {
            for lane in 0..LANES {
                let first = if leaves[lane] > below[lane] { below[lane] } else { leaves[lane] };
                before[lane] += share_leaving_before(below[lane]);
                after[lane] += share_leaving_before(first);
            }
        }
        let mean = |sums: [f32; LANES]| f64::from(sums.iter().sum::<f32>()) / DRAWS as f64;
        Usefulness { before: mean(before), after: mean(after) }
    }

    /// The room that the stacking rules would then deny to other containers, in relocations.
    fn waste(&self, stacks: &Stacks, cargo: &Cargo, target: Stack, room: f64) -> f64 {
        let limits = &stacks.ground.limits[target];
        let below = stacks.top(target).map(|top| &stacks.cargo[top]);
        let takes_plug =
            self.are_plugs_scarce && !cargo.reefer && stacks.height(target) < limits.plugs;
        let takes_ground = self.is_dangerous_ground_scarce && !cargo.dangerous && limits.dangerous;
        let is_empty = |cargo: &Cargo| cargo.full == Some(false);
        let closes_stack = cargo.oog || (is_empty(cargo) && !below.is_some_and(is_empty));
        let is_free = |stack| stacks.height(stack) == 0 && !stacks.is_covered(stack, 0);
        let takes_shared_ground = below.is_none() && stacks.ground.overlapping(target).any(is_free);
        SPECIAL_SLOT * (f64::from(takes_plug) + f64::from(takes_ground))
            + CLOSED_SLOT * room * f64::from(closes_stack)
            + SHARED_GROUND * f64::from(takes_shared_ground)
    }
}

impl Scorer for ExpectedCost {
    fn score(&mut self, stacks: &Stacks, container: Container, target: Stack) -> f64 {
        let candidate = Candidate {
            cargo: &stacks.cargo[container],
            departure: &self.departures[container],
            source: Some(stacks.stack_of(container)),
        };
        self.cost(stacks, candidate, target, f64::INFINITY)
    }

    fn landed(&mut self, stacks: &Stacks, container: Container) {
        let tier = stacks.tier_of(container);
        let support_in = |stack| stacks.downward(stack).find(|&other| stacks.tier_of(other) < tier);
        let in_other_bays =
            stacks.ground.overlapping(stacks.stack_of(container)).filter_map(support_in);
        let supports = stacks.below(container).into_iter().chain(in_other_bays);
        self.earliest_in_pile[container] = supports
            .fold(self.departures[container], |draws, support| {
                earliest(&draws, &self.earliest_in_pile[support])
            });
    }
}

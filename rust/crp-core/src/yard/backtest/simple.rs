//! The simple rules that terminals use today. Each is one of the digging heuristics.

use super::Arrival;
use super::simulator::{Policy, SimulatedBlock};
use crate::engine::random::Random;
use crate::yard::advice::ScoredStack;
use crate::yard::crane::Crane;
use crate::yard::digging::{Digger, Heuristic, HeuristicScorer};
use crate::yard::ground::Ground;
use crate::yard::timing::{Clock, Stop, Timing};
use crate::yard::types::{ByContainer, Container};

pub struct SimplePolicy {
    heuristic: Heuristic,
    crane: Crane,
    /// Gives each block a seed of its own.
    seeds: Random,
}

impl SimplePolicy {
    pub fn new(heuristic: Heuristic, crane: Crane, seed: u64) -> Self {
        Self { heuristic, crane, seeds: Random::new(seed) }
    }
}

impl Policy for SimplePolicy {
    type Scorer = HeuristicScorer;

    fn new_scorer(&mut self, _: &Ground) -> HeuristicScorer {
        HeuristicScorer::new(
            self.heuristic,
            ByContainer::default(),
            self.crane,
            self.seeds.next_u64(),
        )
    }

    fn place(
        &mut self,
        block: &mut SimulatedBlock<HeuristicScorer>,
        arrival: &Arrival,
        cutoff: f64,
    ) -> Option<ScoredStack> {
        let Digger { stacks, scorer, .. } = &mut block.digger;
        let clock = Clock::new(&self.crane, &stacks.ground);
        let scored = |stack| {
            let truck = Stop::Truck(stack);
            let travel = clock.leg(block.crane_at, truck) + clock.leg(truck, Stop::Stack(stack));
            ScoredStack { stack, score: scorer.score_for(stacks, arrival.category, stack, travel) }
        };
        let legal = stacks.ground.stacks().filter(|&stack| stacks.can_land(&arrival.cargo, stack));
        legal
            .map(scored)
            .min_by(|a, b| a.score.total_cmp(&b.score))
            .filter(|best| best.score < cutoff)
    }

    fn admit(&mut self, scorer: &mut HeuristicScorer, arrival: &Arrival, container: Container) {
        let count = scorer.labels.len().max(container.index() + 1);
        scorer.labels.resize(count, 0);
        scorer.labels[container] = arrival.category;
    }
}

//! Advice for one truck or one arrival at a time, and what it can be expected to cost.

mod bay_cost;
mod expected_cost;
mod housekeeping;
mod piles;
mod serving;
mod survey;

use std::sync::Arc;

pub use expected_cost::ExpectedCost;
pub use piles::Piles;

use super::block::Block;
use super::crane::{BetweenBays, Crane};
use super::forecast::draws::{Horizon, NEVER};
use super::forecast::{Forecaster, GROUPINGS, Kin, Outlook, PairModel, VisitInfo, horizon};
use super::rules::Cargo;
use super::timing::Stop;
use super::types::{Container, STAYS, Seconds, Stack, Turn};
use super::verify::StackMove;
use super::weights::Weights;
use crate::engine::random::Random;
use crate::engine::watch::Interrupt;
use crate::model::error::Error;
use crate::online::Policy;
use serving::{PolicyScorer, Serving};

/// Advises on one block. Containers with equal turns form a window, whose trucks come in any order.
#[derive(Clone)]
pub struct Adviser {
    block: Block,
    crane: Crane,
    between_bays: BetweenBays,
    expected_cost: ExpectedCost,
    crane_at: Stop,
    knowledge: Knowledge,
}

/// What departures are foreseen from.
#[derive(Clone)]
enum Knowledge {
    /// Their order alone. Times are turns, and a turn is a window of length 1.
    Turns(Horizon),
    History {
        forecaster: Arc<Forecaster>,
        now: f64,
    },
}

/// The turns within which a container leaves. For one that leaves between two, they are equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TurnSpan {
    pub start: f64,
    pub end: f64,
}

/// What is known of a container's departure.
#[derive(Clone, Copy, Debug)]
pub enum Forecast {
    Stays,
    Within(TurnSpan),
    /// The history is to guess it from these facts.
    Learned(VisitInfo),
}

impl Knowledge {
    fn outlook(&self, forecast: Forecast, pairs: &PairModel) -> Outlook {
        match (self, forecast) {
            (Self::History { forecaster, now }, Forecast::Learned(info)) => {
                forecaster.outlook(&info, *now)
            }
            (Self::Turns(horizon), Forecast::Within(TurnSpan { start, end })) => {
                let (expected, window) = (Some(start), end - start);
                let info = VisitInfo { arrival: 0.0, expected, window, groups: [0; GROUPINGS] };
                let draws = horizon.draws(|share| start + (end - start) * share);
                Outlook { draws, kin: pairs.kin(&info) }
            }
            _ => Outlook { draws: NEVER, kin: Kin::default() },
        }
    }
}

/// A stack for an arrival. Of the stacks that several blocks offer, the lowest score wins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScoredStack {
    pub stack: Stack,
    pub score: f64,
}

/// The result of serving the trucks in one random order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SimulatedRun {
    pub relocations: usize,
    pub seconds: Seconds,
    /// The containers that could not be dug out.
    pub unserved: Vec<Container>,
}

impl Adviser {
    /// `crane_at` is `Nowhere` if the crane's place is not known.
    /// Unless the yard `is_ordered`, every container has the same turn.
    pub fn new(
        block: Block,
        crane: Crane,
        between_bays: BetweenBays,
        crane_at: Stop,
        is_ordered: bool,
    ) -> Self {
        let mut turns: Vec<Turn> =
            block.turns.iter().copied().filter(|&turn| turn != STAYS).collect();
        turns.sort_unstable();
        let median_stay = turns.get(turns.len() / 2).map_or(1.0, |&turn| f64::from(turn) + 1.0);
        let weights = Weights::of(&crane, f64::from(is_ordered));
        let pairs = PairModel::unlearned(median_stay);
        // An arrival may leave before the first turn, so the horizon starts earlier still.
        let knowledge = Knowledge::Turns(horizon(-0.5, median_stay, &weights));
        let forecast = |turn| match turn {
            STAYS => Forecast::Stays,
            _ => Forecast::Within(TurnSpan { start: turn.into(), end: f64::from(turn) + 1.0 }),
        };
        let forecasts = Vec::from_iter(block.turns.iter().copied().map(forecast));
        let piles = Piles::new(Arc::new(pairs), 0);
        let expected_cost = ExpectedCost::new(block.ground(), piles, crane, weights);
        Self { block, crane, between_bays, expected_cost, crane_at, knowledge }.told(&forecasts)
    }

    /// An adviser for the same block that goes by what is known of each visit, and not by turns.
    pub fn with_history(
        &self,
        forecaster: Arc<Forecaster>,
        now: f64,
        visits: &[VisitInfo],
    ) -> Result<Self, Error> {
        if visits.len() != self.block.turns.len() {
            return Err(Error::MalformedBlock);
        }
        let mut adviser = self.clone();
        adviser.expected_cost.follow(&forecaster);
        adviser.knowledge = Knowledge::History { forecaster, now };
        Ok(adviser.told(&Vec::from_iter(visits.iter().copied().map(Forecast::Learned))))
    }

    fn told(mut self, forecasts: &[Forecast]) -> Self {
        let (stacks, pairs) = (&self.block.stacks, self.expected_cost.piles.pairs.clone());
        let outlook = |it: Container| self.knowledge.outlook(forecasts[it.index()], &pairs);
        self.expected_cost.piles.set_outlooks(stacks, outlook);
        self.expected_cost.survey(stacks);
        self
    }

    /// The best legal stack for a container that arrives.
    pub fn place(&self, cargo: &Cargo, forecast: Forecast) -> Option<ScoredStack> {
        let outlook = self.knowledge.outlook(forecast, &self.expected_cost.piles.pairs);
        self.expected_cost.place(&self.block.stacks, self.crane_at, cargo, &outlook, f64::INFINITY)
    }

    /// The moves that uncover a container and retrieve it, or `None` if there is no room for them.
    pub fn dig(
        &self,
        container: Container,
        policy: Policy,
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<StackMove>>, Error> {
        let mut serving = Serving::new(self, policy, interrupt);
        if let PolicyScorer::Expected(cost) = &mut serving.digger.scorer {
            cost.piles.hasten(&self.block.stacks, &[container]);
        }
        let is_served = serving.dig(container)?;
        Ok(is_served.then(|| serving.digger.events().map(StackMove::from).collect()))
    }

    /// Serves every truck once for each seed. The order depends on the block and the seed alone,
    /// so that policies are compared on the same orders.
    pub fn simulate(
        &self,
        policy: Policy,
        seeds: &[u64],
        interrupt: &Interrupt,
    ) -> Result<Vec<SimulatedRun>, Error> {
        let mut serving = Serving::new(self, policy, interrupt);
        let windows = self.block.departures();
        let run = |&seed: &u64| {
            let (mut random, mut windows) = (Random::new(seed), windows.clone());
            windows.iter_mut().for_each(|window| random.shuffle(window));
            serving.try_order(windows.into_iter().flatten())
        };
        seeds.iter().map(run).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, relocate, retrieve};

    fn adviser(block: Block) -> Adviser {
        Adviser::new(block, Crane::default(), BetweenBays::Needed, Stop::Nowhere, true)
    }

    #[test]
    fn an_arrival_goes_where_it_blocks_nothing_and_leaves_the_later_stack_free() {
        let adviser = adviser(block(&[&[&[0], &[9], &[4]]], 3));
        let place = |start| {
            let due = Forecast::Within(TurnSpan { start, end: start + 1.0 });
            adviser.place(&Cargo::default(), due).map(|best| best.stack.index())
        };
        assert_eq!([3.0, 7.0].map(place), [Some(2), Some(1)]);
    }

    #[test]
    fn a_full_block_has_no_stack_to_offer() {
        let full = adviser(block(&[&[&[1], &[2]]], 1));
        assert_eq!(full.place(&Cargo::default(), Forecast::Stays), None);
    }

    #[test]
    fn a_blocker_goes_on_a_container_that_leaves_after_it() {
        let adviser = adviser(block(&[&[&[0, 2], &[1], &[3]]], 3));
        for policy in [Policy::Auto, Policy::Em, Policy::Eri] {
            let moves = adviser.dig(Container::new(0), policy, &Interrupt::never());
            assert_eq!(moves, Ok(Some(vec![relocate(0, 2), retrieve(0)])));
        }
    }

    #[test]
    fn two_containers_of_one_window_block_each_other_half_the_time() {
        let (adviser, seeds) = (adviser(block(&[&[&[0, 0], &[]]], 2)), Vec::from_iter(0..1_000));
        let runs = adviser.simulate(Policy::Auto, &seeds, &Interrupt::never()).unwrap();
        let relocations: usize = runs.iter().map(|run| run.relocations).sum();
        assert!((450..550).contains(&relocations), "{relocations}");
    }
}

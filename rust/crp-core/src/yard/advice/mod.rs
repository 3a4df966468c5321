//! Advice for one truck or one arrival at a time, and what it can be expected to cost.

mod draws;
mod expected_cost;
mod serving;
mod stays;

use std::sync::Arc;

pub use draws::{DRAWS, Draws, Due};
pub use expected_cost::ExpectedCost;
pub use stays::{GROUPINGS, ObservedVisit, StayModel, VisitInfo};

use super::block::Block;
use super::crane::{BetweenBays, Crane};
use super::rules::Cargo;
use super::timing::Stop;
use super::types::{Container, STAYS, Seconds, Stack, Turn};
use super::verify::StackMove;
use crate::engine::random::Random;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::error::Error;
use crate::online::Policy;
use serving::Serving;

/// The work that a dig counts for, so that Ctrl-C is looked for often enough.
const WORK_FOR_A_DIG: usize = 2_000;

/// Advises on one block. Containers with equal turns form a window, whose trucks come in any order.
#[derive(Clone)]
pub struct Adviser {
    block: Block,
    crane: Crane,
    between_bays: BetweenBays,
    expected_cost: ExpectedCost,
    /// With a history, departures are times that count from the present, and not turns.
    history: Option<History>,
}

#[derive(Clone)]
struct History {
    stays: Arc<StayModel>,
    now: f64,
}

/// What is known of a container's departure.
#[derive(Clone, Copy, Debug)]
pub enum Forecast {
    Known(Due),
    /// The history is to guess it from these facts.
    Learned(VisitInfo),
}

impl Forecast {
    fn draws(self, history: Option<&History>, seed: u64) -> Draws {
        match (self, history) {
            (Self::Known(due), _) => due.draws(&mut Random::new(seed)),
            (Self::Learned(info), Some(History { stays, now })) => {
                stays.draws(&info, *now, *now, seed)
            }
            (Self::Learned(_), None) => draws::NEVER,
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
    pub fn new(block: Block, crane: Crane, between_bays: BetweenBays) -> Self {
        let mut turns: Vec<Turn> =
            block.turns.iter().copied().filter(|&turn| turn != STAYS).collect();
        turns.sort_unstable();
        let median_stay = turns.get(turns.len() / 2).map_or(1.0, |&turn| turn as f32 + 1.0);
        let mut expected_cost = ExpectedCost::new(block.ground(), crane, median_stay);
        let due = |container| match block.turns[container] {
            STAYS => Due::Never,
            turn => Due::Within { start: turn as f32, end: turn as f32 + 1.0 },
        };
        let random = &mut Random::new(0);
        expected_cost.set_departures(&block.stacks, |container| due(container).draws(random));
        Self { block, crane, between_bays, expected_cost, history: None }
    }

    /// An adviser for the same block that goes by a forecast for each container, and not by turns.
    pub fn with_history(
        &self,
        stays: Arc<StayModel>,
        now: f64,
        forecasts: &[Forecast],
    ) -> Result<Self, Error> {
        if forecasts.len() != self.block.turns.len() {
            return Err(Error::MalformedBlock);
        }
        let mut adviser = self.clone();
        adviser.expected_cost.median_stay = stays.median as f32;
        let history = History { stays, now };
        adviser.expected_cost.set_departures(&self.block.stacks, |container| {
            forecasts[container.index()].draws(Some(&history), container.index() as u64)
        });
        Ok(Self { history: Some(history), ..adviser })
    }

    /// The best legal stack for a container that arrives.
    pub fn place(&self, cargo: &Cargo, forecast: Forecast) -> Option<ScoredStack> {
        let departure = forecast.draws(self.history.as_ref(), u64::MAX);
        self.expected_cost.place(&self.block.stacks, cargo, &departure, f64::INFINITY)
    }

    /// The moves that uncover a container and retrieve it, or `None` if there is no room for them.
    pub fn dig(
        &self,
        container: Container,
        policy: Policy,
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<StackMove>>, Error> {
        let mut serving = Serving::new(self, policy, interrupt);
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
        let (windows, mut watch) = (self.block.departures(), Watch::new(interrupt, None));
        let mut runs = Vec::new();
        for &seed in seeds {
            let (mut random, mut run) = (Random::new(seed), SimulatedRun::default());
            for mut window in windows.iter().cloned() {
                random.shuffle(&mut window);
                for container in window {
                    if !serving.dig(container)? {
                        run.unserved.push(container);
                    }
                    watch.spend(WORK_FOR_A_DIG).map_err(|_| Error::Interrupted)?;
                }
            }
            let digger = &mut serving.digger;
            let (mut at, mut ticks) = (Stop::Nowhere, 0.0);
            for event in digger.events() {
                ticks += f64::from(digger.costs.time(at, event));
                run.relocations += usize::from(!event.is_retrieval());
                at = event.target;
            }
            run.seconds = Seconds(ticks / digger.costs.ticks_in_a_second);
            runs.push(run);
            digger.rewind(0);
        }
        Ok(runs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, relocate, retrieve};

    fn adviser(block: Block) -> Adviser {
        Adviser::new(block, Crane::default(), BetweenBays::Needed)
    }

    #[test]
    fn an_arrival_goes_where_it_blocks_nothing_and_leaves_the_later_stack_free() {
        let adviser = adviser(block(&[&[&[0], &[9], &[4]]], 3));
        let place = |start| {
            let due = Due::Within { start, end: start + 1.0 };
            adviser.place(&Cargo::default(), Forecast::Known(due)).map(|best| best.stack.index())
        };
        assert_eq!([3.0, 7.0].map(place), [Some(2), Some(1)]);
    }

    #[test]
    fn a_full_block_has_no_stack_to_offer() {
        let full = adviser(block(&[&[&[1], &[2]]], 1));
        assert_eq!(full.place(&Cargo::default(), Forecast::Known(Due::Never)), None);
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

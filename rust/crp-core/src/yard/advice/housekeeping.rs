//! Housekeeping where the order of departure is only forecast.
//!
//! No day can be planned then. So the night takes, step by step, the moves that most lower the
//! number of containers that are expected to be in the way. It keeps to the bays.

use std::time::Duration;

use super::serving::Serving;
use super::{Adviser, Piles, SimulatedRun};
use crate::engine::random::Random;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::error::Error;
use crate::online::Policy;
use crate::yard::costs::CostTable;
use crate::yard::crane::BetweenBays;
use crate::yard::digging::{Digger, DugMove, Scorer, Step};
use crate::yard::forecast::draws::DRAWS;
use crate::yard::night::{NightBudget, NightPlan};
use crate::yard::stacks::Stacks;
use crate::yard::timing::{Clock, Timing};
use crate::yard::tuning::forecast_night::*;
use crate::yard::types::{Container, Stack};
use crate::yard::verify::StackMove;

/// Scores a stack by the chance of blocking there, and by the room that this spoils.
struct LeastBlocking(Piles);

impl Scorer for LeastBlocking {
    fn score(&mut self, stacks: &Stacks, container: Container, target: Stack) -> f64 {
        let landing = self.0.landing(&self.0.outlook(container), stacks.top(target));
        landing.blocks + SPOILED_ROOM * landing.spoiled
    }

    fn landed(&mut self, stacks: &Stacks, container: Container) {
        self.0.landed(stacks, container);
    }
}

/// Moving the top containers of one stack, each to its best place in the bay.
#[derive(Clone, Copy)]
struct Clearing {
    stack: Stack,
    moves: usize,
    /// By how many the expected blockers become fewer.
    gain: f64,
}

impl Clearing {
    fn gain_for_a_move(&self) -> f64 {
        self.gain / self.moves as f64
    }
}

impl Digger<LeastBlocking> {
    /// Relocates the stack's top container within its bay, and returns the gain.
    fn clear_top(&mut self, stack: Stack) -> Option<f64> {
        let (container, bay) =
            (self.stacks.liftable(stack).ok()?, self.stacks.ground.bay_of(stack));
        let before = self.scorer.0.chance_of_blocking(&self.stacks, container);
        let is_moved = self.put_on_best(container, self.stacks.ground.stacks_of(bay));
        is_moved.then(|| before - self.scorer.0.chance_of_blocking(&self.stacks, container))
    }

    /// The bay's clearing that gains most for each move, if that is enough. It changes nothing.
    fn best_clearing(&mut self, bay: usize) -> Option<Clearing> {
        let (start, mut best) = (self.moves.len(), None::<Clearing>);
        for stack in self.stacks.ground.stacks_of(bay) {
            let mut clearing = Clearing { stack, moves: 0, gain: 0.0 };
            while clearing.moves < DEEPEST_CLEARING
                && let Some(gain) = self.clear_top(stack)
            {
                clearing =
                    Clearing { stack, moves: clearing.moves + 1, gain: clearing.gain + gain };
                if clearing.gain_for_a_move() > best.map_or(LEAST_GAIN, |it| it.gain_for_a_move()) {
                    best = Some(clearing);
                }
            }
            self.rewind(start);
        }
        best
    }
}

impl Adviser {
    /// As `Block::housekeep`, for the departures that this adviser foresees.
    pub fn housekeep(
        &self,
        budget: NightBudget,
        time_limit: Option<Duration>,
        interrupt: &Interrupt,
    ) -> Result<Vec<NightPlan>, Error> {
        let mut nights = Vec::new();
        let (Ok(()) | Err(Stopped)) =
            self.find_nights(budget, &mut nights, &mut Watch::new(interrupt, time_limit));
        interrupt.unless_raised(Ok(NightPlan::rising(nights)))
    }

    fn find_nights(
        &self,
        budget: NightBudget,
        nights: &mut Vec<NightPlan>,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let ground = self.block.ground();
        let (clock, areas) = (Clock::new(&self.crane, ground), ground.areas());
        let costs = CostTable::new(ground, &self.crane, BetweenBays::Never);
        let scorer = LeastBlocking(self.expected_cost.piles.clone());
        let mut digger = Digger::new(self.block.stacks.clone(), costs, BetweenBays::Never, scorer);
        let (mut clearings, mut stale) = (vec![None; areas.len()], Vec::from_iter(0..areas.len()));
        // Where the night's time is limited, the drive to a new bay counts as so many moves.
        let drive = (self.crane.gantry_start + self.crane.gantry).0 / clock.typical_relocation().0;
        let mut drives = vec![budget.seconds.map_or(0.0, |_| drive); areas.len()];
        let mut gain = 0.0;
        loop {
            for bay in stale {
                clearings[bay] = digger.best_clearing(bay);
                watch.spend(100 * DEEPEST_CLEARING * ground.rows.len().pow(2))?;
            }
            let worth = |(bay, it): &(usize, Clearing)| it.gain / (it.moves as f64 + drives[*bay]);
            let offered = clearings.iter().enumerate().filter_map(|(bay, it)| Some((bay, (*it)?)));
            let Some((bay, clearing)) = offered.max_by(|a, b| worth(a).total_cmp(&worth(b))) else {
                return Ok(());
            };
            let start = digger.moves.len();
            (0..clearing.moves).for_each(|_| _ = digger.clear_top(clearing.stack));
            // Moves in different areas do not affect each other, so the crane takes each area once.
            let mut night = digger.moves.clone();
            night.sort_by_key(|made| areas[ground.bay_of(made.source.stack)]);
            watch.spend(20 * night.len())?;
            let seconds = || clock.total_time(night.iter().map(DugMove::ends));
            if budget.share_used(night.len(), seconds) > 1.0 {
                digger.rewind(start);
                (clearings[bay], stale) = (None, Vec::new());
                continue;
            }
            (gain, drives[bay]) = (gain + clearing.gain, 0.0);
            stale = ground.bays[bay].overlaps.iter().copied().chain([bay]).collect();
            // The latest night is always offered, and of the earlier ones a few at growing lengths.
            if let [.., shorter, last] = &nights[..]
                && last.moves.len() < shorter.moves.len() + shorter.moves.len() / GROWTH_DIVISOR
            {
                nights.pop();
            }
            let moves = night.iter().map(|made| made.event.into()).collect();
            nights.push(NightPlan { moves, saved: clock.typical_relocation() * gain });
        }
    }

    /// Makes a night's moves, and then serves the trucks under `auto`, once for each seed. The
    /// departures are drawn from the forecast. A seed gives the same ones after any night.
    pub fn simulate_after(
        &self,
        night: &[StackMove],
        seeds: &[u64],
        interrupt: &Interrupt,
    ) -> Result<Vec<SimulatedRun>, Error> {
        let mut serving = Serving::new(self, Policy::Auto, interrupt);
        for &step in night {
            let StackMove::Relocate { source, target } = step else {
                return Err(Error::MalformedBlock);
            };
            if !serving.digger.try_move(Step { source, target: Some(target) }) {
                return Err(Error::MalformedBlock);
            }
        }
        let (piles, by_slot) = (&self.expected_cost.piles, self.block.by_slot());
        let run = |&seed: &u64| {
            let (mut random, mut containers) = (Random::new(seed), by_slot.clone());
            random.shuffle(&mut containers);
            let draw = |it: Container| (piles.outlook(it).draws[random.below(DRAWS)], it);
            let mut drawn = Vec::from_iter(containers.into_iter().map(draw));
            drawn.retain(|&(urgency, _)| urgency > 0.0);
            drawn.sort_by(|(one, _), (other, _)| other.total_cmp(one));
            serving.try_order(drawn.into_iter().map(|(_, container)| container))
        };
        seeds.iter().map(run).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::crane::Crane;
    use crate::yard::fixtures::{block, relocate};
    use crate::yard::timing::Stop;

    #[test]
    fn a_sure_blocker_is_moved_before_a_likely_one_and_the_day_is_quicker() {
        let block = block(&[&[&[0, 0], &[]], &[&[0, 1], &[]]], 2);
        let adviser =
            Adviser::new(block, Crane::default(), BetweenBays::Needed, Stop::Nowhere, true);
        let (budget, never) = (NightBudget { moves: None, seconds: None }, &Interrupt::never());
        let nights = adviser.housekeep(budget, None, never).unwrap();
        let moves = Vec::from_iter(nights.into_iter().map(|night| night.moves));
        assert_eq!(moves, [vec![relocate(2, 3)], vec![relocate(0, 1), relocate(2, 3)]]);

        let relocations = |night: &[StackMove]| {
            let runs = adviser.simulate_after(night, &Vec::from_iter(0..1_000), never).unwrap();
            runs.iter().map(|run| run.relocations).sum::<usize>()
        };
        assert!((1_450..1_550).contains(&relocations(&[])));
        assert_eq!(relocations(&moves[1]), 0);
    }
}

//! Quick rules for where a box goes, when the order of departure is known.

use std::sync::Arc;

use super::Judge;
use crate::engine::random::Random;
use crate::yard::block::NEVER;
use crate::yard::crane::Crane;
use crate::yard::ground::Ground;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thumb {
    /// Where it blocks nothing and fits closest, or else blocks latest, unless that is far.
    ClosestFit,
    /// Where the fewest boxes leave before it.
    FewestEarlier,
    Nearest,
    /// The lowest stack, the nearest first.
    Lowest,
    Anywhere,
}

#[derive(Clone)]
pub struct RuleOfThumb {
    pub thumb: Thumb,
    pub turns: Arc<[u32]>,
    crane: Crane,
    turn_count: f64,
    random: Random,
}

impl RuleOfThumb {
    pub fn new(thumb: Thumb, turns: Arc<[u32]>, crane: Crane, seed: u64) -> Self {
        let last = turns.iter().filter(|&&turn| turn != NEVER).max();
        let turn_count = f64::from(*last.unwrap_or(&0)) + 2.0;
        Self { thumb, turns, crane, turn_count, random: Random::new(seed) }
    }
}

impl Judge for RuleOfThumb {
    fn price(
        &mut self,
        ground: &Ground,
        container: usize,
        source: Option<usize>,
        target: usize,
    ) -> f64 {
        let site = &ground.site;
        let travel =
            source.map_or(0.0, |source| self.crane.leg(site.point(source), site.point(target)));
        let nearness = travel / (1.0 + travel);
        let under =
            site.overlapping(target).chain([target]).flat_map(|stack| ground.downward(stack));
        let (own, under) = (self.turns[container], under.map(|other| self.turns[other]));
        match self.thumb {
            Thumb::ClosestFit => {
                let share =
                    |turn: u32| (f64::from(turn) + 1.0).min(self.turn_count) / self.turn_count;
                let (own, earliest) = (share(own), under.min().map_or(1.1, share));
                let misfit =
                    if own <= earliest { 0.7 * (earliest - own) } else { 1.5 - 0.5 * earliest };
                (self.crane.handling + 1.0) * misfit + 1.5 * travel
            }
            Thumb::FewestEarlier => {
                under
                    .map(|turn| f64::from(u8::from(turn < own) + u8::from(turn <= own)))
                    .sum::<f64>()
                    + nearness
            }
            Thumb::Nearest => travel,
            Thumb::Lowest => f64::from(ground.height(target)) + nearness,
            Thumb::Anywhere => self.random.below(1 << 30) as f64,
        }
    }
}

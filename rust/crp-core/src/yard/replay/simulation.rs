//! Empties one block many times, with its trucks in a drawn order.

use super::{Stream, Totals};
use crate::engine::random::Random;
use crate::engine::watch::Interrupt;
use crate::model::error::Error;
use crate::yard::forecast::draws::DRAWS;
use crate::yard::live::{BaySolver, LiveYard};
use crate::yard::model::block::departures;
use crate::yard::model::types::{Container, Seconds};
use crate::yard::model::verify::StackMove;
use crate::yard::state::Resident;

/// The result of serving the trucks in one random order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SimulatedRun {
    pub relocations: usize,
    pub seconds: Seconds,
    /// The containers that could not be dug out when their trucks came.
    pub unserved: Vec<Container>,
}

impl LiveYard {
    /// Makes a night's relocations on a fork, and then serves a block's trucks once for each seed.
    ///
    /// Where the yard goes by an order, each turn's trucks are shuffled. The draws then depend on
    /// the block and the seed alone, so that policies are compared on the same ones. Otherwise
    /// each departure is drawn from `auto`'s forecast.
    /// A seed gives the same trucks after any night.
    pub fn simulate(
        &self,
        block: usize,
        night: &[StackMove],
        seeds: &[u64],
        interrupt: &Interrupt,
    ) -> Result<Vec<SimulatedRun>, Error> {
        let draw = self.order_of_trucks(block)?;
        let start = self.at_dawn(block, night)?;
        let mut solver = BaySolver::new(interrupt);
        let run = |&seed: &u64| {
            let mut stream = Stream::new(start.clone(), &mut solver);
            let mut unserved = Vec::new();
            for container in draw(&mut Random::new(seed)) {
                let stuck = stream.depart(&[Resident { block, container }], 0.0)?;
                unserved.extend(stuck.iter().map(|resident| resident.container));
            }
            let Totals { relocations, seconds, .. } = Totals::of(stream.moves, 0.0);
            Ok(SimulatedRun { relocations, seconds, unserved })
        };
        seeds.iter().map(run).collect()
    }

    fn order_of_trucks(&self, block: usize) -> Result<Box<DrawOrder>, Error> {
        let stacks = &self.yard().blocks()[block].stacks;
        if let Some(order) = self.knowledge(block).order.as_ref().filter(|_| self.goes_by_order()) {
            let turns = departures(stacks, &order.turns);
            return Ok(Box::new(move |random| {
                let mut turns = turns.clone();
                turns.iter_mut().for_each(|turn| random.shuffle(turn));
                turns.concat()
            }));
        }
        let piles = self.clone().piles(block)?;
        let by_slot = stacks.by_slot();
        Ok(Box::new(move |random| {
            let mut containers = by_slot.clone();
            random.shuffle(&mut containers);
            let draw = |it: Container| (piles.outlook(it).draws[random.below(DRAWS)], it);
            let mut drawn = Vec::from_iter(containers.into_iter().map(draw));
            drawn.retain(|&(urgency, _)| urgency > 0.0);
            drawn.sort_by(|(one, _), (other, _)| other.total_cmp(one));
            drawn.into_iter().map(|(_, container)| container).collect()
        }))
    }
}

type DrawOrder = dyn Fn(&mut Random) -> Vec<Container>;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::advice::Policy;
    use crate::yard::fixtures::{block, by_order, relocate};

    #[test]
    fn two_containers_of_one_turn_block_each_other_half_the_time_unless_one_is_moved_ahead() {
        let live = by_order(&block(&[&[&[0, 0], &[]]], 2), Policy::Auto);
        let relocations = |night: &[StackMove]| {
            let runs = live.simulate(0, night, &Vec::from_iter(0..1_000), &Interrupt::never());
            runs.unwrap().iter().map(|run| run.relocations).sum::<usize>()
        };
        assert!((450..550).contains(&relocations(&[])));
        assert_eq!(relocations(&[relocate(0, 1)]), 0);
    }
}

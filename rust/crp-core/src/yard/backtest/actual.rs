//! Times the moves that the terminal really made.

use super::{Backtest, PolicyRun};
use crate::yard::live::{CraneState, LoggedMove, YardSlot};
use crate::yard::timing::{Clock, Ends};

/// A slot of `None` is the truck. If a move has two, they are in one block.
#[derive(Clone, Copy, Debug)]
pub struct ActualMove {
    pub time: f64,
    pub visit: u64,
    pub source: Option<YardSlot>,
    pub target: Option<YardSlot>,
}

impl Backtest {
    pub fn timed(&self, moves: impl Iterator<Item = ActualMove>) -> PolicyRun {
        let mut cranes = vec![CraneState::IDLE; self.grounds.len()];
        let timed = |ActualMove { time, visit, source, target }| {
            let block = source.or(target)?.block;
            let [source, target] = [source, target].map(|place| place.map(|place| place.slot));
            let clock = Clock::new(&self.crane, &self.grounds[block]);
            let (seconds, approach) = cranes[block].make(&clock, time, Ends { source, target });
            Some(LoggedMove { time, seconds, approach, visit, block: block as u32, source, target })
        };
        PolicyRun { moves: moves.filter_map(timed).collect(), turned_away: Vec::new() }
    }
}

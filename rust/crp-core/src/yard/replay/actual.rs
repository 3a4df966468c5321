//! Times the moves that the terminal really made.

use super::{Backtest, PolicyRun};
use crate::yard::live::LoggedMove;
use crate::yard::model::timing::{Clock, Ends};
use crate::yard::model::types::Container;
use crate::yard::model::verify::TimedMove;
use crate::yard::state::{Fleet, Resident, YardSlot};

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
        let mut fleet = Fleet::idle(self.grounds.len());
        let timed = |ActualMove { time, visit, source, target }| {
            let block = source.or(target)?.block;
            let [source, target] = [source, target].map(|place| place.map(|place| place.slot));
            let clock = Clock::new(&self.crane, &self.grounds[block]);
            let crane = fleet.crane_of(block);
            let container = Container::NONE;
            let at = &mut fleet.cranes[crane].at;
            let TimedMove { seconds, approach, .. } =
                TimedMove::of(container, Ends { source, target }, &clock, at);
            let resident = Resident { block, container };
            Some(LoggedMove { time, seconds, approach, visit, resident, crane, source, target })
        };
        PolicyRun { moves: moves.filter_map(timed).collect(), ..PolicyRun::default() }
    }
}

//! One block of a live yard, and its crane.

use std::sync::Arc;

use super::{LoggedMove, Resident};
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_CONTAINERS;
use crate::yard::costs::CostTable;
use crate::yard::crane::{BetweenBays, Crane};
use crate::yard::digging::{Digger, Scorer};
use crate::yard::ground::Ground;
use crate::yard::stacks::Stacks;
use crate::yard::timing::{Clock, Ends, Stop, Timing};
use crate::yard::tuning::live::LONGEST_QUEUE;
use crate::yard::tuning::next::IN_A_LIVE_YARD;
use crate::yard::types::{ByContainer, Container, Seconds, Slot};

/// Where a crane is, and when it will have made the moves that it was given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CraneState {
    pub at: Stop,
    pub free_at: f64,
}

impl CraneState {
    pub const IDLE: Self = Self { at: Stop::Nowhere, free_at: f64::NEG_INFINITY };

    /// The seconds of work ahead of it. They have a limit, so that one wrong date does no harm.
    pub fn queue(&self, now: f64) -> f64 {
        (self.free_at - now).clamp(0.0, LONGEST_QUEUE)
    }

    /// Makes a move that is asked for `now`. Returns its seconds, and those of its empty leg.
    pub fn make(&mut self, clock: &Clock, now: f64, ends: Ends) -> (Seconds, Seconds) {
        let (seconds, approach) =
            (clock.move_time(self.at, ends), clock.leg(self.at, ends.start()));
        *self = Self { at: ends.end(), free_at: now + self.queue(now) + seconds.0 };
        (seconds, approach)
    }
}

pub struct LiveBlock<S> {
    pub digger: Digger<S>,
    pub crane: CraneState,
    pub residents: ByContainer<Resident>,
    /// Counts the moves so far, so that a policy can tell whether the block has changed.
    pub changes: u64,
    index: usize,
    speeds: Crane,
    /// The numbers of containers that have left, which arrivals then get.
    free_numbers: Vec<Container>,
}

impl<S: Scorer> LiveBlock<S> {
    pub(super) fn new(
        index: usize,
        ground: &Arc<Ground>,
        speeds: Crane,
        between_bays: BetweenBays,
        scorer: S,
    ) -> Self {
        let costs = CostTable::new(ground, &speeds, between_bays);
        Self {
            digger: Digger::new(Stacks::new(ground.clone()), costs, between_bays, scorer),
            crane: CraneState::IDLE,
            residents: ByContainer::default(),
            changes: 0,
            index,
            speeds,
            free_numbers: Vec::new(),
        }
    }

    pub(super) fn is_at_limit(&self) -> bool {
        self.residents.len() - self.free_numbers.len() >= MAX_CONTAINERS
    }

    /// Gives a number to a container that is not yet put down.
    pub(super) fn admit(&mut self, resident: Resident) -> Container {
        let (stacks, cargo) = (&mut self.digger.stacks, resident.arrival.cargo);
        let container = self.free_numbers.pop().unwrap_or_else(|| stacks.add(cargo));
        self.residents.resize(stacks.cargo.len(), resident);
        (stacks.cargo[container], self.residents[container]) = (cargo, resident);
        container
    }

    /// Frees the number of a container that was taken out.
    pub(super) fn release(&mut self, container: Container) {
        self.free_numbers.push(container);
    }

    /// Digs out what it can, in whatever order suits the crane. The digger keeps the moves.
    pub(super) fn dig_out(
        &mut self,
        mut leaving: Vec<Container>,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        loop {
            let Digger { stacks, moves, .. } = &self.digger;
            let at = moves.last().map_or(self.crane.at, |made| made.event.target);
            let clock = Clock::new(&self.speeds, &stacks.ground);
            let Some(next) = IN_A_LIVE_YARD.choose(stacks, &clock, at, &leaving) else {
                return Ok(());
            };
            self.digger.dig(leaving.swap_remove(next));
            watch.spend(2_000 + 20 * std::mem::take(&mut self.digger.stacks_seen))?;
        }
    }

    /// Times a move that was made.
    pub(super) fn record(
        &mut self,
        time: f64,
        container: Container,
        [source, target]: [Option<Slot>; 2],
    ) -> LoggedMove {
        let clock = Clock::new(&self.speeds, &self.digger.stacks.ground);
        let (seconds, approach) = self.crane.make(&clock, time, Ends { source, target });
        self.changes += 1;
        let (visit, block) = (self.residents[container].visit, self.index as u32);
        LoggedMove { time, seconds, approach, visit, block, source, target }
    }
}

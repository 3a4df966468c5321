//! A yard that fills and empties, one event at a time, under a stacking policy.
//!
//! A terminal's live advice and the backtest are both this, so they make the same moves. Every
//! policy gets the same rules, digging and order of work. An event that fails changes nothing.

mod auto;
mod block;
mod corrections;
mod memory;
mod policy;

use std::sync::Arc;

pub use auto::AutoPolicy;
pub use block::{CraneState, LiveBlock};
pub use corrections::{Correction, Impossible};
pub use memory::{Memory, RememberedVisit};
pub use policy::Policy;

use super::advice::ScoredStack;
use super::crane::{BetweenBays, Crane};
use super::digging::{Digger, Scorer};
use super::forecast::VisitInfo;
use super::ground::Ground;
use super::rules::{Breach, Cargo};
use super::types::{Container, Seconds, Slot, Stack};
use crate::engine::layout::HashMap;
use crate::engine::random::scramble;
use crate::engine::watch::{Interrupt, Stopped, Watch};

/// All that a policy is told of a container.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub cargo: Cargo,
    /// An infinite `arrival` stands for the time of the first event.
    pub info: VisitInfo,
}

/// A container in the yard.
#[derive(Clone, Copy, Debug)]
pub struct Resident {
    /// The number of its visit. Each arrival must have a higher one than the last.
    pub visit: u64,
    pub arrival: Arrival,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct YardSlot {
    pub block: usize,
    pub slot: Slot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoggedMove {
    /// The time of the arrival or departure that caused it.
    pub time: f64,
    pub seconds: Seconds,
    /// The part of `seconds` that the empty leg takes.
    pub approach: Seconds,
    pub visit: u64,
    pub block: u32,
    /// `None` for an arrival.
    pub source: Option<Slot>,
    /// `None` for a retrieval.
    pub target: Option<Slot>,
}

/// Where a visit's container is.
#[derive(Clone, Copy)]
struct Stored {
    block: usize,
    container: Container,
}

pub struct LiveYard<P: Policy> {
    pub policy: P,
    blocks: Vec<LiveBlock<P::Scorer>>,
    /// By the scrambled number of the visit.
    stored: HashMap<Stored>,
}

impl<P: Policy> LiveYard<P> {
    /// Each container of `stock` must rest on others, or on the ground.
    pub fn new(
        grounds: &[Arc<Ground>],
        mut stock: Vec<(Resident, YardSlot)>,
        crane: Crane,
        between_bays: BetweenBays,
        mut policy: P,
    ) -> Self {
        let empty_block = |(index, ground)| {
            LiveBlock::new(index, ground, crane, between_bays, policy.new_scorer(ground))
        };
        let blocks = grounds.iter().enumerate().map(empty_block).collect();
        let mut yard = Self { policy, blocks, stored: HashMap::default() };
        stock.sort_by_key(|(_, place)| place.slot.tier);
        for (resident, place) in stock {
            yard.put(resident, place);
        }
        yard
    }

    pub fn slot_of(&self, visit: u64) -> Option<YardSlot> {
        let Stored { block, container } = self.find(visit)?;
        Some(YardSlot { block, slot: self.blocks[block].digger.stacks.slot_of(container)? })
    }

    /// For each of a block's stacks that has room and bars this cargo, the first rule that does.
    pub fn refusals(&self, block: usize, cargo: &Cargo) -> Vec<Breach> {
        self.blocks[block].digger.stacks.refusals(cargo)
    }

    pub fn cranes(&mut self) -> impl Iterator<Item = &mut CraneState> {
        self.blocks.iter_mut().map(|block| &mut block.crane)
    }

    /// Stores an arrival, unless no slot is legal. `cargo` tells how each block's rules see it, or
    /// gives `None` for a block that it must keep out of.
    pub fn store(
        &mut self,
        visit: u64,
        info: VisitInfo,
        cargo: impl Fn(usize) -> Option<Cargo>,
    ) -> Option<LoggedMove> {
        let (mut best, mut cutoff, count) = (None, f64::INFINITY, self.blocks.len());
        self.policy.begin(info.arrival);
        self.policy.consider(&Arrival { cargo: (0..count).find_map(&cargo)?, info });
        // The blocks take turns to be first, so that ties do not fill one of them.
        for index in (0..count).map(|offset| (self.stored.len() + offset) % count) {
            let Some(cargo) = cargo(index) else { continue };
            let (block, arrival) = (&mut self.blocks[index], Arrival { cargo, info });
            let waiting = self.policy.price_of_waiting() * block.crane.queue(info.arrival);
            if !block.is_at_limit()
                && let Some(ScoredStack { stack, score }) =
                    self.policy.place(block, &arrival, cutoff - waiting)
            {
                (best, cutoff) = (Some((arrival, index, stack)), score + waiting);
            }
        }
        let (arrival, block, stack) = best?;
        self.blocks[block].digger.stacks.check_landing(&arrival.cargo, stack).ok()?;
        self.store_on(Resident { visit, arrival }, block, stack)
    }

    /// Stores an arrival on a stack that was chosen before, whatever the rules say of that now.
    /// Returns `None` if a container of another bay stands on that ground.
    pub fn store_on(
        &mut self,
        resident: Resident,
        block: usize,
        stack: Stack,
    ) -> Option<LoggedMove> {
        let (stacks, now) = (&self.blocks[block].digger.stacks, resident.arrival.info.arrival);
        if stacks.is_covered(stack, stacks.height(stack)) || self.blocks[block].is_at_limit() {
            return None;
        }
        let slot = Slot { stack, tier: stacks.height(stack) + 1 };
        self.policy.begin(now);
        let container = self.put(resident, YardSlot { block, slot });
        self.policy.arrived(&resident);
        self.end_event();
        Some(self.blocks[block].record(now, container, [None, Some(slot)]))
    }

    /// Serves trucks that have come at one moment, in whatever order suits each crane.
    /// If some containers cannot be dug out, it returns their visits and serves none.
    pub fn retrieve(&mut self, visits: &[u64], now: f64) -> Result<Vec<LoggedMove>, Vec<u64>> {
        let never = Interrupt::never();
        let is_whole = self.dig_out(visits, now, &mut Watch::new(&never, None)).is_ok();
        let stuck = Vec::from_iter(visits.iter().copied().filter(|&it| self.slot_of(it).is_some()));
        if is_whole && stuck.is_empty() {
            return Ok(self.commit(visits, now));
        }
        self.take_back(visits);
        Err(stuck)
    }

    /// As `retrieve`, but it serves those that it can. The others stay in the yard.
    pub(super) fn retrieve_some(
        &mut self,
        visits: &[u64],
        now: f64,
        watch: &mut Watch,
    ) -> Result<Vec<LoggedMove>, Stopped> {
        self.dig_out(visits, now, watch)?;
        Ok(self.commit(visits, now))
    }

    /// Retrieves by moves that were chosen before: each a visit, and its new stack unless it leaves.
    /// No rule is checked. Returns `None` if one of them is physically impossible.
    pub fn retrieve_by(
        &mut self,
        moves: &[(u64, Option<Stack>)],
        now: f64,
    ) -> Option<Vec<LoggedMove>> {
        self.policy.begin(now);
        let visits = Vec::from_iter(moves.iter().map(|&(visit, _)| visit));
        let is_possible = moves.iter().all(|&(visit, target)| {
            self.find(visit).is_some_and(|Stored { block, container }| {
                let digger = &mut self.blocks[block].digger;
                target.is_none_or(|stack| stack.index() < digger.stacks.ground.stack_count())
                    && digger.repeat(container, target)
                    && target.is_none_or(|stack| {
                        !digger.stacks.is_covered(stack, digger.stacks.height(stack) - 1)
                    })
            })
        });
        if !is_possible {
            self.take_back(&visits);
        }
        is_possible.then(|| self.commit(&[], now))
    }

    fn end_event(&mut self) {
        let info = |it: &Stored| self.blocks[it.block].residents[it.container].arrival.info;
        self.policy.end(self.stored.len(), || self.stored.values().map(info).collect());
    }

    fn find(&self, visit: u64) -> Option<Stored> {
        self.stored.get(&scramble(visit)).copied()
    }

    fn put(&mut self, resident: Resident, YardSlot { block, slot }: YardSlot) -> Container {
        let container = self.blocks[block].admit(resident);
        let Digger { stacks, scorer, .. } = &mut self.blocks[block].digger;
        self.policy.admit(scorer, &resident, container);
        stacks.put_at(container, slot);
        scorer.landed(stacks, container);
        self.stored.insert(scramble(resident.visit), Stored { block, container });
        container
    }

    /// Makes the moves on the blocks' diggers. `commit` or `take_back` must follow.
    fn dig_out(&mut self, visits: &[u64], now: f64, watch: &mut Watch) -> Result<(), Stopped> {
        self.policy.begin(now);
        // The order in which the trucks are listed must not matter.
        let mut due = Vec::from_iter(visits.iter().filter_map(|&it| Some((it, self.find(it)?))));
        due.sort_by_key(|&(visit, stored)| (stored.block, visit));
        for in_block in due.chunk_by(|(_, one), (_, other)| one.block == other.block) {
            let leaving = Vec::from_iter(in_block.iter().map(|(_, stored)| stored.container));
            let block = &mut self.blocks[in_block[0].1.block];
            self.policy.before_digging(block, &leaving);
            block.dig_out(leaving, watch)?;
            self.policy.after_digging(block);
        }
        Ok(())
    }

    /// Takes the diggers' moves as made. `wanted` are the visits that they were to retrieve.
    fn commit(&mut self, wanted: &[u64], now: f64) -> Vec<LoggedMove> {
        let mut log = Vec::new();
        for block in &mut self.blocks {
            for made in std::mem::take(&mut block.digger.moves) {
                let container = made.event.container;
                log.push(block.record(now, container, [Some(made.source), made.target]));
                if made.target.is_none() {
                    self.policy.left(&block.residents[container], now);
                    self.stored.remove(&scramble(block.residents[container].visit));
                    block.release(container);
                }
            }
        }
        self.take_back(wanted);
        self.end_event();
        log
    }

    /// Undoes the diggers' moves in the blocks that hold these visits.
    fn take_back(&mut self, visits: &[u64]) {
        for &visit in visits {
            if let Some(Stored { block, .. }) = self.find(visit) {
                let digger = &mut self.blocks[block].digger;
                digger.rewind(0);
                self.policy.forget(&mut digger.scorer);
            }
        }
    }
}

//! The blocks as they fill and empty. Every policy gets the same rules, digging and order of work.

use std::sync::Arc;

use super::Arrival;
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_CONTAINERS;
use crate::yard::advice::Placing;
use crate::yard::crane::{BetweenBays, Crane, Point};
use crate::yard::digging::{Digger, Judge};
use crate::yard::ground::Ground;
use crate::yard::site::Site;
use crate::yard::tariff::Tariff;

/// Of the boxes that leave together, the next is chosen among so many.
const CHOICE: usize = 500;
/// Of those that could not be dug out, so many are tried again when a block has more room.
const RETRIES: usize = 4;

/// Visits are numbered as they arrive.
pub trait Stacking {
    type Judge: Judge;

    fn judge(&mut self, site: &Site) -> Self::Judge;
    fn arrives(&mut self, arrival: Arrival);
    /// For the latest arrival: the best legal stack, if it costs less than `most`.
    fn place(&mut self, block: &mut Worked<Self::Judge>, most: f64) -> Option<Placing>;
    /// The latest arrival gets this number in the block.
    fn admit(&mut self, block: &mut Worked<Self::Judge>, container: usize);
    /// Its truck has come, whether or not it was stored.
    fn leaves(&mut self, _visit: usize, _now: f64) {}
    /// Before these boxes are dug out.
    fn prepare(&mut self, _block: &mut Worked<Self::Judge>, _leaving: &[usize]) {}
}

pub struct Worked<J> {
    pub digger: Digger<J>,
    pub crane_at: Option<Point>,
    /// The visit of each box. The number of one that has left is used again.
    pub visits: Vec<usize>,
    unused: Vec<usize>,
    /// Those that were due, and could not be dug out.
    overdue: Vec<usize>,
    /// Moves since the policy last thought again about this block's boxes.
    pub age: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Logged {
    pub time: f64,
    pub seconds: f64,
    pub visit: usize,
    pub block: usize,
    /// Stacks, and their tiers, which are 0 on a truck.
    pub source: u16,
    pub from_tier: u16,
    pub target: u16,
    pub to_tier: u16,
}

#[derive(Clone, Copy)]
struct Stored {
    block: usize,
    container: usize,
}

pub struct Workplace<P: Stacking> {
    pub log: Vec<Logged>,
    policy: P,
    crane: Crane,
    blocks: Vec<Worked<P::Judge>>,
    /// By visit.
    stored: Vec<Option<Stored>>,
}

impl<P: Stacking> Workplace<P> {
    pub fn new(
        sites: &[Arc<Site>],
        crane: Crane,
        between_bays: BetweenBays,
        mut policy: P,
    ) -> Self {
        let worked = |site: &Arc<Site>| {
            let (ground, tariff) =
                (Ground::new(site.clone()), Tariff::new(site, &crane, between_bays));
            let digger = Digger::new(ground, tariff, between_bays, policy.judge(site));
            let (visits, unused, overdue) = Default::default();
            Worked { digger, crane_at: None, visits, unused, overdue, age: 0 }
        };
        let blocks = sites.iter().map(worked).collect();
        Self { log: Vec::new(), policy, crane, blocks, stored: Vec::new() }
    }

    /// Whether there is a legal slot.
    pub fn store(&mut self, arrival: Arrival) -> bool {
        let (visit, count) = (self.stored.len(), self.blocks.len());
        self.policy.arrives(arrival);
        self.stored.push(None);
        let mut best: Option<(usize, Placing)> = None;
        // The blocks take turns to be first, so that ties do not fill one of them.
        for index in (0..count).map(|turn| (visit + turn) % count) {
            let (block, most) =
                (&mut self.blocks[index], best.map_or(f64::INFINITY, |(_, own)| own.price));
            if block.visits.len() - block.unused.len() < MAX_CONTAINERS {
                best = self.policy.place(block, most).map(|placing| (index, placing)).or(best);
            }
        }
        let Some((index, Placing { stack, .. })) = best else { return false };
        let block = &mut self.blocks[index];
        let container =
            block.unused.pop().unwrap_or_else(|| block.digger.ground.admit(arrival.cargo));
        block.digger.ground.cargo[container] = arrival.cargo;
        block.visits.resize(block.digger.ground.cargo.len(), 0);
        block.visits[container] = visit;
        self.policy.admit(block, container);
        block.digger.store(container, stack);
        self.stored[visit] = Some(Stored { block: index, container });
        self.record(index, arrival.ticket.arrival);
        true
    }

    pub fn retrieve(
        &mut self,
        visits: impl Iterator<Item = usize>,
        now: f64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let mut due = Vec::new();
        for visit in visits {
            self.policy.leaves(visit, now);
            due.extend(self.stored[visit]);
        }
        due.sort_by_key(|stored| stored.block);
        for alike in due.chunk_by(|one, other| one.block == other.block) {
            let (index, mut leaving) =
                (alike[0].block, Vec::from_iter(alike.iter().map(|own| own.container)));
            self.policy.prepare(&mut self.blocks[index], &leaving);
            while let Some(next) = self.handiest(index, &leaving) {
                self.dig(index, leaving.swap_remove(next), now, watch)?;
            }
            for _ in 0..self.blocks[index].overdue.len().min(RETRIES) {
                let container = self.blocks[index].overdue.remove(0);
                self.dig(index, container, now, watch)?;
            }
        }
        Ok(())
    }

    /// The nearest of those that are least buried.
    fn handiest(&self, index: usize, leaving: &[usize]) -> Option<usize> {
        let Worked { digger: Digger { ground, .. }, crane_at, .. } = &self.blocks[index];
        let trouble = |container: usize| {
            let stack = ground.stack_of(container);
            let mut above = ground.downward(stack).take_while(|&other| other != container);
            let must_wait = above.any(|other| leaving.contains(&other));
            let travel = crane_at.map_or(0.0, |at| self.crane.leg(at, ground.site.point(stack)));
            let depth = f64::from(ground.height(stack) - ground.tier_of(container));
            (must_wait, travel + depth * self.crane.handling / 2.0, depth)
        };
        let troubles = leaving.iter().map(|&container| trouble(container)).enumerate();
        let mut least: Option<(usize, (bool, f64, f64))> = None;
        for (place, own) in troubles {
            least = least.filter(|(_, other)| *other <= own).or(Some((place, own)));
            if place >= CHOICE && least.is_some_and(|(_, (must_wait, ..))| !must_wait) {
                break;
            }
        }
        least.map(|(place, _)| place)
    }

    fn dig(
        &mut self,
        index: usize,
        container: usize,
        now: f64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let block = &mut self.blocks[index];
        match block.digger.dig(container) {
            true => block.unused.push(container),
            false => block.overdue.push(container),
        }
        let effort = std::mem::take(&mut block.digger.effort);
        self.record(index, now);
        watch.spend(2_000 + 20 * effort)
    }

    fn record(&mut self, index: usize, time: f64) {
        let block = &mut self.blocks[index];
        let site = block.digger.ground.site.clone();
        let point = |stop: u16| match usize::from(stop).checked_sub(site.stack_count()) {
            Some(stack) => self.crane.truck(&site, stack),
            None => site.point(stop.into()),
        };
        for (event, tiers) in block.digger.take_moves() {
            let (from, to) = (point(event.source), point(event.target));
            self.log.push(Logged {
                time,
                seconds: self.crane.seconds(block.crane_at.replace(to), from, to),
                visit: block.visits[usize::from(event.container)],
                block: index,
                source: event.source,
                from_tier: tiers.from,
                target: event.target,
                to_tier: tiers.to,
            });
            block.age += 1;
        }
    }
}

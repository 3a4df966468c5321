//! Digs boxes out one at a time, under every rule, and makes room where there is none.

mod rules_of_thumb;
mod search;

pub use rules_of_thumb::{RuleOfThumb, Thumb};

use super::crane::BetweenBays;
use super::ground::Ground;
use super::tariff::{Event, Tariff};

/// A dig that has looked at so many stacks in making room is given up.
const MOST_EFFORT: usize = 400_000;
/// The boxes taken off one stack to make room there.
const DEEPEST_CLEARING: usize = 10;
const DIG_STATES: usize = 2_000;
const WIDEST_SEARCH: usize = 40;

/// Tells which stack is best for a box.
pub trait Judge {
    /// The lower the better. The box is still on `source`, or on a truck.
    fn price(
        &mut self,
        ground: &Ground,
        container: usize,
        source: Option<usize>,
        target: usize,
    ) -> f64;

    /// Told of every box that is put down, also when a move is taken back.
    fn landed(&mut self, _ground: &Ground, _container: usize) {}
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    OwnBay,
    Block,
}

/// Of an event's box, and 0 on a truck.
#[derive(Clone, Copy)]
pub struct Tiers {
    pub from: u16,
    pub to: u16,
}

#[derive(Clone)]
pub struct Digger<J> {
    pub ground: Ground,
    pub tariff: Tariff,
    pub judge: J,
    pub events: Vec<Event>,
    /// Stacks looked at.
    pub effort: usize,
    between_bays: BetweenBays,
    tiers: Vec<Tiers>,
    /// Nothing may land on these stacks, or on their ground.
    kept_clear: Vec<usize>,
    give_up_at: usize,
}

impl<J: Judge> Digger<J> {
    pub fn new(ground: Ground, tariff: Tariff, between_bays: BetweenBays, judge: J) -> Self {
        let (events, tiers, kept_clear) = Default::default();
        Self {
            ground,
            tariff,
            judge,
            events,
            effort: 0,
            between_bays,
            tiers,
            kept_clear,
            give_up_at: 0,
        }
    }

    /// Makes a move if it is legal.
    pub fn try_move(&mut self, source: usize, target: Option<usize>) -> bool {
        let Ok(container) = self.ground.liftable(source) else { return false };
        if target.is_some_and(|target| !self.can_move(container, target)) {
            return false;
        }
        self.make(container, target);
        true
    }

    fn can_move(&mut self, container: usize, target: usize) -> bool {
        let (source, tier) = (self.ground.stack_of(container), self.ground.tier_of(container));
        let cargo = self.ground.cargo[container];
        if !self.ground.site.overlapping(source).any(|other| other == target) {
            return source != target && self.ground.check_landing(&cargo, target).is_ok();
        }
        // It may free the ground that it is to take.
        self.ground.lift(container);
        let is_legal = self.ground.check_landing(&cargo, target).is_ok();
        self.ground.put_at(container, source, tier);
        is_legal
    }

    fn make(&mut self, container: usize, target: Option<usize>) {
        let (source, from) = (self.ground.stack_of(container), self.ground.tier_of(container));
        self.events.push(Event::new(
            container,
            source,
            target.unwrap_or(self.tariff.truck(source)),
        ));
        self.ground.lift(container);
        if let Some(target) = target {
            self.ground.put(container, target);
            self.judge.landed(&self.ground, container);
        }
        self.tiers.push(Tiers { from, to: self.ground.tier_of(container) });
    }

    /// Puts down a box that has been admitted. This checks nothing, and cannot be taken back.
    pub fn store(&mut self, container: usize, target: usize) {
        self.ground.put(container, target);
        self.judge.landed(&self.ground, container);
        self.events.push(Event::new(container, self.tariff.truck(target), target));
        self.tiers.push(Tiers { from: 0, to: self.ground.tier_of(container) });
    }

    pub fn take_moves(&mut self) -> impl Iterator<Item = (Event, Tiers)> {
        self.events.drain(..).zip(self.tiers.drain(..))
    }

    /// Takes back all but the first `count` moves.
    pub fn rewind(&mut self, count: usize) {
        for (event, tiers) in self.events.drain(count..).zip(self.tiers.drain(count..)).rev() {
            let container = event.container.into();
            if self.tariff.lands(event) {
                self.ground.lift(container);
            }
            self.ground.put_at(container, event.source.into(), tiers.from);
            self.judge.landed(&self.ground, container);
        }
    }

    /// The moves so far, which can then no longer be taken back.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.tiers.clear();
        std::mem::take(&mut self.events)
    }

    /// Uncovers a box and retrieves it, or else changes nothing.
    pub fn dig(&mut self, container: usize) -> bool {
        let (start, stack) = (self.events.len(), self.ground.stack_of(container));
        self.give_up_at = self.effort + MOST_EFFORT;
        self.kept_clear.push(stack);
        let is_clear = loop {
            match self.ground.uppermost(stack) {
                Some(top) if top != container && self.relocate(top) => {}
                top => break top == Some(container),
            }
        };
        self.kept_clear.pop();
        if is_clear {
            self.make(container, None);
            return true;
        }
        self.rewind(start);
        let stacks = self.stacks_near(stack);
        stacks.len() <= WIDEST_SEARCH && self.search(&[vec![container]], &stacks, DIG_STATES)
    }

    /// All of a small block's, or else those of the stack's bay and of the bays on its ground.
    fn stacks_near(&self, stack: usize) -> Vec<usize> {
        let site = &self.ground.site;
        if site.stack_count() <= WIDEST_SEARCH && self.between_bays != BetweenBays::Never {
            return (0..site.stack_count()).collect();
        }
        let own = site.bay_of(stack);
        let bays = [own].into_iter().chain(site.bays[own].overlaps.iter().copied());
        bays.flat_map(|bay| site.stacks_of(bay)).collect()
    }

    fn relocate(&mut self, container: usize) -> bool {
        use Reach::{Block, OwnBay};
        let tries: &[(Reach, usize)] = match self.between_bays {
            BetweenBays::Never => &[(OwnBay, 0), (OwnBay, 1), (OwnBay, 2)],
            BetweenBays::Needed => &[(OwnBay, 0), (OwnBay, 1), (Block, 0), (Block, 1), (Block, 2)],
            BetweenBays::Freely => &[(Block, 0), (Block, 1), (Block, 2)],
        };
        tries.iter().any(|&(reach, depth)| self.put_aside(container, reach, depth))
    }

    /// At a `depth` above 0 it first moves other boxes, which in turn may need room.
    fn put_aside(&mut self, container: usize, reach: Reach, depth: usize) -> bool {
        let (site, source) = (self.ground.site.clone(), self.ground.stack_of(container));
        let stacks = match reach {
            Reach::OwnBay => site.stacks_of(site.bay_of(source)),
            Reach::Block => 0..site.stack_count(),
        };
        self.effort += stacks.len();
        if depth == 0 {
            let mut best = None;
            for target in stacks {
                if self.can_move(container, target) && !self.is_kept_clear(target, source) {
                    let price = self.judge.price(&self.ground, container, Some(source), target);
                    best = best.filter(|&(least, _)| least <= price).or(Some((price, target)));
                }
            }
            return best.map(|(_, target)| self.make(container, Some(target))).is_some();
        }
        let cargo = self.ground.cargo[container];
        let could_take = |&stack: &usize| {
            stack != source
                && site.limits[stack].highest_for(&cargo) > 0
                && !self.is_kept_clear(stack, source)
        };
        let mut targets: Vec<usize> = stacks.filter(could_take).collect();
        targets.sort_by_key(|&target| self.tariff.leg(source, target));
        self.kept_clear.push(source);
        let is_placed = [1, 2, 4, DEEPEST_CLEARING].into_iter().any(|most| {
            targets.iter().any(|&target| self.clear_for(container, target, most, reach, depth))
        });
        self.kept_clear.pop();
        is_placed
    }

    fn clear_for(
        &mut self,
        container: usize,
        target: usize,
        most: usize,
        reach: Reach,
        depth: usize,
    ) -> bool {
        let start = self.events.len();
        self.kept_clear.push(target);
        let mut is_placed = false;
        for _ in 0..most {
            let Some(top) = self.ground.uppermost(target).filter(|&top| top != container) else {
                break;
            };
            let is_in_use =
                self.kept_clear[..self.kept_clear.len() - 1].contains(&self.ground.stack_of(top));
            if is_in_use || self.effort > self.give_up_at {
                break;
            }
            let reaches = [Reach::OwnBay, reach];
            let tries = (0..depth).flat_map(|depth| reaches.map(|reach| (reach, depth)));
            if !tries.into_iter().any(|(reach, depth)| self.put_aside(top, reach, depth)) {
                break;
            }
            is_placed = self.try_move(self.ground.stack_of(container), Some(target));
            if is_placed {
                break;
            }
        }
        self.kept_clear.pop();
        if !is_placed {
            self.rewind(start);
        }
        is_placed
    }

    fn is_kept_clear(&self, target: usize, source: usize) -> bool {
        let site = &self.ground.site;
        let is_kept =
            |&stack: &usize| stack == target || site.overlapping(stack).any(|o| o == target);
        target == source || self.kept_clear.iter().any(is_kept)
    }
}

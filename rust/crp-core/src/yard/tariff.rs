//! The crane's time in whole ticks, which a search can add and compare exactly.

use super::crane::{BetweenBays, Crane, Point};
use super::site::Site;
use super::verify::Lift;

pub type Ticks = i32;

/// No move takes longer. Each of the costs below outweighs many of the one before.
const LONGEST_MOVE: f64 = (1 << 17) as f64;
const LEAVING_A_BAY: Ticks = 1 << 22;
pub const UNSERVED: Ticks = 1 << 26;
pub const IMPOSSIBLE: Ticks = 1 << 28;

/// A move between two of a tariff's stops: the stacks, then each one's truck, then nowhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub struct Event {
    pub container: u16,
    pub source: u16,
    pub target: u16,
}

impl Event {
    #[inline(always)]
    pub fn new(container: usize, source: usize, target: usize) -> Self {
        Self { container: container as u16, source: source as u16, target: target as u16 }
    }
}

#[derive(Clone, Copy)]
pub struct Stop {
    pub along: Ticks,
    pub across: Ticks,
    /// Past the block's last for a truck at its end, and for nowhere.
    pub bay: usize,
}

#[derive(Clone)]
pub struct Tariff {
    pub stops: Vec<Stop>,
    pub stacks: usize,
    pub gantry_start: Ticks,
    pub handling: Ticks,
    /// What it costs, beside the time, to relocate a box out of each bay.
    pub leaving: Vec<Ticks>,
    pub a_second: f64,
}

impl Tariff {
    pub fn new(site: &Site, crane: &Crane, between_bays: BetweenBays) -> Self {
        let last = site.stack_count() - 1;
        let across =
            crane.leg(site.point(0), site.point(last)) + crane.gantry + 2.0 * crane.trolley;
        let longest = 2.0 * (across + crane.gantry_start) + crane.handling;
        let mut a_second = 1e6;
        while longest * a_second > LONGEST_MOVE {
            a_second /= 10.0;
        }
        Self::at_rate(site, crane, between_bays, a_second)
    }

    pub fn at_rate(site: &Site, crane: &Crane, between_bays: BetweenBays, a_second: f64) -> Self {
        let ticks = |seconds: f64| (seconds * a_second).round() as Ticks;
        let (stacks, bays, first) = (site.stack_count(), site.bays.len(), site.point(0));
        let stop = |stack: usize, point: Point| Stop {
            along: ticks(crane.gantry * (point.along - first.along)),
            across: ticks(crane.trolley * (point.across - first.across)),
            bay: if point.along == site.point(stack).along { site.bay_of(stack) } else { bays },
        };
        let stops = (0..stacks)
            .map(|stack| stop(stack, site.point(stack)))
            .chain((0..stacks).map(|stack| stop(stack, crane.truck(site, stack))))
            .chain([Stop { along: 0, across: 0, bay: bays }]);
        let leaving = match between_bays {
            BetweenBays::Never => IMPOSSIBLE,
            BetweenBays::Needed => LEAVING_A_BAY,
            BetweenBays::Freely => 0,
        };
        Self {
            stops: stops.collect(),
            stacks,
            gantry_start: ticks(crane.gantry_start),
            handling: ticks(crane.handling).max(1),
            leaving: vec![leaving; bays],
            a_second,
        }
    }

    #[inline(always)]
    pub fn truck(&self, stack: usize) -> usize {
        self.stacks + stack
    }

    /// Where the crane is before its first move and after its last. No leg there costs anything.
    #[inline(always)]
    pub fn nowhere(&self) -> usize {
        2 * self.stacks
    }

    #[inline(always)]
    pub fn lands(&self, event: Event) -> bool {
        usize::from(event.target) < self.stacks
    }

    #[inline(always)]
    pub fn retrieves(&self, event: Event) -> bool {
        !self.lands(event) && usize::from(event.target) != self.nowhere()
    }

    #[inline(always)]
    pub fn gantry(&self, from: usize, to: usize) -> Ticks {
        let (start, end) = (self.stops[from], self.stops[to]);
        let stays = start.bay == end.bay || from.max(to) == self.nowhere();
        if stays { 0 } else { self.gantry_start + (start.along - end.along).abs() }
    }

    #[inline(always)]
    pub fn trolley(&self, from: usize, to: usize) -> Ticks {
        let across = (self.stops[from].across - self.stops[to].across).abs();
        if from.max(to) == self.nowhere() { 0 } else { across }
    }

    #[inline(always)]
    pub fn leg(&self, from: usize, to: usize) -> Ticks {
        self.gantry(from, to) + self.trolley(from, to)
    }

    /// Of a move, from where the crane is.
    #[inline(always)]
    pub fn time(&self, at: usize, event: Event) -> Ticks {
        let (source, target) = (event.source.into(), event.target.into());
        self.leg(at, source) + self.leg(source, target) + self.handling
    }

    #[inline(always)]
    pub fn cost(&self, at: usize, event: Event) -> Ticks {
        let bay_of = |stop: u16| self.stops[usize::from(stop)].bay;
        let (from, to) = (bay_of(event.source), bay_of(event.target));
        let leaves = self.lands(event) && from != to;
        self.time(at, event) + if leaves { self.leaving[from] } else { 0 }
    }

    pub fn lift(&self, event: Event) -> Lift {
        let (source, target) = (event.source.into(), event.target.into());
        if self.lands(event) {
            Lift::Relocate { source, target }
        } else {
            Lift::Retrieve { source }
        }
    }
}

//! The seconds that a stack is expected to cost, now and later.

use super::Placing;
use super::futures::{DRAWS, Draws, NEVER, earliest};
use crate::yard::crane::{Crane, Point};
use crate::yard::digging::Judge;
use crate::yard::ground::Ground;
use crate::yard::rules::{Cargo, Load};
use crate::yard::site::Site;

// All but the first two are in relocations. They were fitted on generated flows.
/// What a relocation costs in all, as a multiple of its own seconds: the box is in the way again.
const FULL_COST: f64 = 3.5;
/// The boxes to come that matter leave within about so many usual stays.
const HORIZON: f32 = 2.5;
/// For taking a slot that any box could have had, and for each slot above that then suits none.
const SLOT: f64 = 0.06;
const NEXT_SLOT: f64 = 0.147;
const EACH_SLOT: f64 = 0.215;
/// That loss levels off here, since it is never worth blocking a box for.
const MOST_LOST: f64 = 0.91;
/// For blocking a box that leaves soon, and for not being sure whether it blocks.
const BLOCKING_SOON: f64 = 0.12;
const DOUBT: f64 = 0.08;
/// Off for each free slot above, and again if it blocks, so that the stacks stay level.
const LEVELLING: f64 = 0.004;
const LEVELLING_A_BLOCKER: f64 = 0.01;
/// For a plug or ground that the box does not need, for each slot that it closes to full boxes,
/// and for free ground that the other length could have had.
const SPECIAL_SLOT: f64 = 0.25;
const CLOSED_SLOT: f64 = 0.17;
const SHARED_GROUND: f64 = 0.17;
const LANES: usize = 8;

#[derive(Clone)]
pub struct Expectation {
    crane: Crane,
    /// Where the crane is, if that is known.
    pub at: Option<Point>,
    pub now: f32,
    /// Half the boxes to come will leave within so long.
    pub usual_stay: f32,
    own: Vec<Draws>,
    /// The earliest of each box and those under it.
    lowest: Vec<Draws>,
    /// Whether some stack has none, so that they should be kept for the boxes that need them.
    are_plugs_scarce: bool,
    is_dangerous_ground_scarce: bool,
}

/// Means over the draws, for a box on a stack.
struct Fit {
    /// The share of the boxes to come that could land there and block nothing, without it and with.
    offered: f64,
    left: f64,
}

impl Expectation {
    pub fn new(site: &Site, crane: Crane, usual_stay: f32) -> Self {
        let open = || site.limits.iter().filter(|limits| limits.height > 0);
        Self {
            crane,
            at: None,
            now: 0.0,
            usual_stay,
            own: Vec::new(),
            lowest: Vec::new(),
            are_plugs_scarce: open().any(|limits| limits.plugs == 0),
            is_dangerous_ground_scarce: open().any(|limits| !limits.dangerous),
        }
    }

    pub fn expect(&mut self, container: usize, draws: Draws) {
        let count = self.own.len().max(container + 1);
        self.own.resize(count, NEVER);
        self.lowest.resize(count, NEVER);
        self.own[container] = draws;
    }

    /// For every box on the ground.
    pub fn expect_all(&mut self, ground: &Ground, mut draws: impl FnMut(usize) -> Draws) {
        let mut upward: Vec<usize> = (0..ground.cargo.len()).collect();
        upward.retain(|&container| ground.tier_of(container) > 0);
        upward.sort_by_key(|&container| ground.tier_of(container));
        for container in upward {
            self.expect(container, draws(container));
            self.landed(ground, container);
        }
    }

    /// The best legal stack for an arrival, if it costs less than `most`.
    pub fn place(&self, ground: &Ground, cargo: &Cargo, own: &Draws, most: f64) -> Option<Placing> {
        let (site, mut best) = (&*ground.site, None);
        let near = self.at.map_or(0, |at| site.bays.partition_point(|bay| bay.along < at.along));
        for bay in (near..site.bays.len()).chain((0..near).rev()) {
            let least = |best: Option<Placing>| best.map_or(most, |placing| placing.price);
            let truck = self.crane.truck(site, site.stacks_of(bay).start);
            if self.at.is_some_and(|at| {
                self.crane.leg(at, Point { across: at.across, ..truck }) >= least(best)
            }) {
                continue;
            }
            for stack in site.stacks_of(bay).filter(|&own| ground.check_landing(cargo, own).is_ok())
            {
                let price = self.price_of(ground, cargo, own, None, stack, least(best));
                best = if price < least(best) { Some(Placing { stack, price }) } else { best };
            }
        }
        best
    }

    /// Or infinity, if it is plainly over `most`.
    fn price_of(
        &self,
        ground: &Ground,
        cargo: &Cargo,
        own: &Draws,
        source: Option<usize>,
        target: usize,
        most: f64,
    ) -> f64 {
        let (site, crane) = (&ground.site, &self.crane);
        let (point, truck) = (site.point(target), crane.truck(site, target));
        let travel = match source {
            Some(source) => 2.0 * crane.leg(site.point(source), point),
            None => self.at.map_or(0.0, |at| crane.leg(at, truck)) + crane.leg(truck, point),
        };
        let under = ground.top(target).map_or(&NEVER, |top| &self.lowest[top]);
        let later: u32 = own.iter().zip(under).map(|(own, under)| u32::from(own > under)).sum();
        let (travel, blocks) = (travel + crane.leg(point, truck), f64::from(later) / DRAWS as f64);
        let relocation = crane.handling.max(1e-3) + crane.trolley * site.rows.len() as f64 / 2.0;
        let fewest = blocks * (1.0 - 4.0 * LEVELLING_A_BLOCKER) - 4.0 * LEVELLING;
        if travel + FULL_COST * relocation * fewest >= most {
            return f64::INFINITY;
        }
        let Fit { offered, left } = self.fit(own, under);
        let room = site.limits[target].height.saturating_sub(ground.height(target) + 1);
        let room = f64::from(room.min(4));
        let lost =
            SLOT * offered + (EACH_SLOT * room + NEXT_SLOT * room.min(1.0)) * (offered - left);
        let lost =
            MOST_LOST * lost / (MOST_LOST * MOST_LOST + lost * lost).sqrt() - LEVELLING * room;
        let blocking = 1.0 + BLOCKING_SOON * (1.0 - offered) + DOUBT * (1.0 - blocks)
            - LEVELLING_A_BLOCKER * room;
        let relocations = blocks * blocking + lost + self.waste(ground, cargo, target, room);
        travel + FULL_COST * relocation * relocations
    }

    fn fit(&self, own: &Draws, under: &Draws) -> Fit {
        let pace = 1.0 / (self.usual_stay * HORIZON);
        let share = |time: f32| {
            let stays = (time - self.now).max(0.0) * pace;
            1.0 - 1.0 / (1.0 + stays * stays)
        };
        // A sum for each lane, so that the compiler may use vectors.
        let [mut offered, mut left] = [[0.0f32; LANES]; 2];
        for (own, under) in own.chunks_exact(LANES).zip(under.chunks_exact(LANES)) {
            for lane in 0..LANES {
                let is_later = own[lane] > under[lane];
                offered[lane] += share(under[lane]);
                left[lane] += share(if is_later { under[lane] } else { own[lane] });
            }
        }
        let mean = |sums: [f32; LANES]| f64::from(sums.iter().sum::<f32>()) / DRAWS as f64;
        Fit { offered: mean(offered), left: mean(left) }
    }

    /// In relocations: the room that the rules then deny to other boxes.
    fn waste(&self, ground: &Ground, cargo: &Cargo, target: usize, room: f64) -> f64 {
        let (site, under) = (&ground.site, ground.top(target).map(|top| &ground.cargo[top]));
        let limits = &site.limits[target];
        let takes_plug =
            self.are_plugs_scarce && !cargo.reefer && ground.height(target) < limits.plugs;
        let takes_ground = self.is_dangerous_ground_scarce && !cargo.dangerous && limits.dangerous;
        let is_first_empty =
            cargo.load == Load::Empty && under.is_none_or(|own| own.load != Load::Empty);
        let takes_pair = under.is_none()
            && site
                .overlapping(target)
                .any(|other| ground.height(other) == 0 && !ground.is_roofed(other, 0));
        SPECIAL_SLOT * (f64::from(takes_plug) + f64::from(takes_ground))
            + CLOSED_SLOT * room * f64::from(cargo.out_of_gauge || is_first_empty)
            + SHARED_GROUND * f64::from(takes_pair)
    }
}

impl Judge for Expectation {
    fn price(
        &mut self,
        ground: &Ground,
        container: usize,
        source: Option<usize>,
        target: usize,
    ) -> f64 {
        self.price_of(
            ground,
            &ground.cargo[container],
            &self.own[container],
            source,
            target,
            f64::INFINITY,
        )
    }

    fn landed(&mut self, ground: &Ground, container: usize) {
        let resting = ground.site.overlapping(ground.stack_of(container));
        let tier = ground.tier_of(container);
        let beside = resting
            .filter_map(|stack| ground.downward(stack).find(|&own| ground.tier_of(own) < tier));
        let under = ground.under(container).into_iter().chain(beside);
        self.lowest[container] =
            under.fold(self.own[container], |draws, other| earliest(&draws, &self.lowest[other]));
    }
}

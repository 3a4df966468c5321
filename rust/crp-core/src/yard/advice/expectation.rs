//! The seconds that a stack is expected to cost, now and later.

use super::futures::{DRAWS, Draws, NEVER, earliest};
use crate::yard::crane::{Crane, Point};
use crate::yard::digging::Judge;
use crate::yard::ground::Ground;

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
}

impl Expectation {
    pub fn new(crane: Crane, now: f32, usual_stay: f32) -> Self {
        Self { crane, at: None, now, usual_stay, own: Vec::new(), lowest: Vec::new() }
    }

    pub fn expect(&mut self, container: usize, draws: Draws) {
        let count = self.own.len().max(container + 1);
        self.own.resize(count, NEVER);
        self.lowest.resize(count, NEVER);
        self.own[container] = draws;
    }

    pub fn price_of(
        &self,
        ground: &Ground,
        own: &Draws,
        source: Option<usize>,
        target: usize,
    ) -> f64 {
        let (site, crane) = (&ground.site, &self.crane);
        let (point, truck) = (site.point(target), crane.truck(site, target));
        let travel = match source {
            Some(source) => 2.0 * crane.leg(site.point(source), point),
            None => self.at.map_or(0.0, |at| crane.leg(at, truck)) + crane.leg(truck, point),
        };
        let under = ground.top(target).map_or(&NEVER, |top| &self.lowest[top]);
        let (mut blocks, mut offered, mut left) = (0.0, 0.0, 0.0);
        let share =
            |time: f32| 1.0 - self.usual_stay / ((time - self.now).max(0.0) + self.usual_stay);
        for (&own, &under) in own.iter().zip(under) {
            blocks += f32::from(own > under);
            offered += share(under);
            left += share(own.min(under));
        }
        let [blocks, offered, left] =
            [blocks, offered, left].map(|sum| f64::from(sum) / DRAWS as f64);
        let free =
            f64::from(site.limits[target].height.saturating_sub(ground.height(target) + 1).min(4));
        let relocation = crane.handling + crane.trolley * site.rows.len() as f64 / 2.0;
        let relocations = 1.3 * blocks + 0.15 * (offered + free * (offered - left));
        travel + crane.leg(point, truck) + relocation * relocations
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
        self.price_of(ground, &self.own[container], source, target)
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

//! The policies that terminals have now.

use super::Arrival;
use super::workplace::{Stacking, Worked};
use crate::engine::random::Random;
use crate::yard::advice::Placing;
use crate::yard::crane::Crane;
use crate::yard::digging::Judge;
use crate::yard::ground::Ground;
use crate::yard::site::Site;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habit {
    Random,
    Leveling,
    Category,
}

pub struct Habits {
    habit: Habit,
    crane: Crane,
    random: Random,
    latest: Option<Arrival>,
}

pub struct ByHabit {
    habit: Habit,
    crane: Crane,
    random: Random,
    categories: Vec<u32>,
}

impl Habits {
    pub fn new(habit: Habit, crane: Crane, seed: u64) -> Self {
        Self { habit, crane, random: Random::new(seed), latest: None }
    }
}

impl ByHabit {
    fn price_of(&mut self, ground: &Ground, category: u32, target: usize, travel: f64) -> f64 {
        let (height, nearness) = (f64::from(ground.height(target)), travel / (1.0 + travel));
        let is_alike = || ground.top(target).is_some_and(|top| self.categories[top] == category);
        match self.habit {
            Habit::Category if is_alike() => nearness - 1.0,
            Habit::Category | Habit::Leveling => height + nearness,
            Habit::Random => self.random.fraction(),
        }
    }
}

impl Judge for ByHabit {
    fn price(
        &mut self,
        ground: &Ground,
        container: usize,
        source: Option<usize>,
        target: usize,
    ) -> f64 {
        let site = &ground.site;
        let travel = source.map_or(0.0, |own| self.crane.leg(site.point(own), site.point(target)));
        self.price_of(ground, self.categories[container], target, travel)
    }
}

impl Stacking for Habits {
    type Judge = ByHabit;

    fn judge(&mut self, _: &Site) -> ByHabit {
        let random = Random::new(self.random.next_u64());
        ByHabit { habit: self.habit, crane: self.crane, random, categories: Vec::new() }
    }

    fn arrives(&mut self, arrival: Arrival) {
        self.latest = Some(arrival);
    }

    fn place(&mut self, block: &mut Worked<ByHabit>, most: f64) -> Option<Placing> {
        let (Arrival { cargo, category, .. }, digger) = (self.latest?, &mut block.digger);
        let (ground, site) = (&digger.ground, &digger.ground.site);
        let placing = |stack| {
            let truck = self.crane.truck(site, stack);
            let approach = block.crane_at.map_or(0.0, |at| self.crane.leg(at, truck));
            let travel = approach + self.crane.leg(truck, site.point(stack));
            Placing { stack, price: digger.judge.price_of(ground, category, stack, travel) }
        };
        let legal =
            (0..site.stack_count()).filter(|&own| ground.check_landing(&cargo, own).is_ok());
        legal.map(placing).min_by(|a, b| a.price.total_cmp(&b.price)).filter(|own| own.price < most)
    }

    fn admit(&mut self, block: &mut Worked<ByHabit>, container: usize) {
        let categories = &mut block.digger.judge.categories;
        categories.resize(block.visits.len(), 0);
        categories[container] = self.latest.map_or(0, |arrival| arrival.category);
    }
}

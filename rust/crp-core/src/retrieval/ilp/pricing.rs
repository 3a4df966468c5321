//! The cheapest routes of one blocker, when the stays in some windows pay tolls.
//!
//! Its routes form a tree far too large to walk. But two landings in one period have the same
//! future unless some window tells them apart, so a dynamic program over those classes is exact.

use super::key::Key;
use super::route::{Route, Stay, Window};
use super::timetable::Timetable;

/// Prices are whole numbers, so that a bound has no rounding error.
pub type Price = i64;
pub const RELOCATION: Price = 1 << 20;
/// The price of what is not allowed. Sums of thousands of these still fit.
pub const BANNED: Price = 1 << 48;

#[derive(Clone, Copy)]
pub struct Toll {
    pub window: Window,
    pub price: Price,
}

pub fn price_of(route: &[Stay], tolls: &[Toll]) -> Price {
    let paid = tolls.iter().filter(|toll| toll.window.is_used_by(route));
    route.len() as Price * RELOCATION + paid.map(|toll| toll.price).sum::<Price>()
}

/// A way to go on from a move, and the price of the rest of the route.
#[derive(Clone, Copy)]
struct Choice {
    price: Price,
    stack: usize,
    /// The period in which the stay ends.
    until: usize,
}

impl Choice {
    const NONE: Self = Self { price: BANNED, stack: usize::MAX, until: 0 };
}

pub struct Pricer<'a> {
    timetable: &'a Timetable,
    blocker: usize,
    /// For each stack.
    tolls: Vec<Vec<Toll>>,
    /// The least that one more relocation and all that follows it can cost.
    least_ahead: Price,
    /// The keys at which the classes of landings begin, apart from the starts of the periods.
    thresholds: Vec<Key>,
    /// For each class, the best choices on two different stacks, since a move cannot go back to
    /// the stack that it comes from.
    known: Vec<Option<[Choice; 2]>>,
    pub work: usize,
}

impl<'a> Pricer<'a> {
    /// Only a blocker's last stay may have a toll below zero.
    pub fn new(timetable: &'a Timetable, blocker: usize, tolls: &[Toll]) -> Self {
        let (clock, mut thresholds) = (timetable.clock, Vec::new());
        let mut by_stack = vec![Vec::new(); timetable.stack_count];
        let mut rebates = vec![0; timetable.stack_count];
        let first_period = clock.period(timetable.blockers[blocker].first_move);
        let periods = first_period..=timetable.blockers[blocker].rank;
        for &toll in tolls {
            let Window { stack, landing, leaving, .. } = toll.window;
            by_stack[stack].push(toll);
            rebates[stack] -= toll.price.min(0);
            for mut key in [landing.start, landing.end, leaving.start, leaving.end] {
                while periods.contains(&clock.period(key)) {
                    thresholds.push(key);
                    key = clock.threshold_before(key);
                }
            }
        }
        thresholds.sort_unstable();
        thresholds.dedup();
        let least_ahead = RELOCATION - rebates.iter().max().unwrap_or(&0);
        let known = vec![None; thresholds.len() + timetable.end];
        let work = 200 + 200 * tolls.len();
        Self { timetable, blocker, tolls: by_stack, least_ahead, thresholds, known, work }
    }

    /// The cheapest route through each stack that the first move can go to, with its price, if that
    /// is under `bar`. The cheapest comes first.
    pub fn routes_under(&mut self, bar: Price) -> Vec<(Price, Route)> {
        let blocker = &self.timetable.blockers[self.blocker];
        let mut routes = Vec::new();
        for stack in (0..self.timetable.stack_count).filter(|&it| it != blocker.first_stack) {
            let choice = self.best_on(stack, blocker.first_move, bar);
            if choice.price < bar {
                routes.push((choice.price, self.route(blocker.first_move, choice)));
            }
        }
        routes.sort_by_key(|(price, _)| *price);
        routes
    }

    fn route(&mut self, mut landing: Key, mut choice: Choice) -> Route {
        let (blocker, mut route) = (self.blocker, Route::new());
        loop {
            let leaving = self.timetable.leaving(blocker, landing, choice.until);
            route.push(Stay { stack: choice.stack, blocker, landing, leaving });
            if choice.until == self.timetable.blockers[blocker].rank {
                return route;
            }
            (landing, choice) = (leaving, self.best_from(choice.stack, leaving));
        }
    }

    /// The best way on for a blocker that is lifted off `source` at `time`.
    fn best_from(&mut self, source: usize, time: Key) -> Choice {
        let class = self.thresholds.partition_point(|&threshold| threshold <= time)
            + self.timetable.clock.period(time);
        let [best, second] = self.known[class].unwrap_or_else(|| {
            let [mut best, mut second] = [Choice::NONE; 2];
            for stack in 0..self.timetable.stack_count {
                let choice = self.best_on(stack, time, second.price);
                if choice.price < best.price {
                    (best, second) = (choice, best);
                } else if choice.price < second.price {
                    second = choice;
                }
            }
            *self.known[class].insert([best, second])
        });
        if best.stack == source { second } else { best }
    }

    /// The best choice that lands on `stack`. It need not be found unless it is under `bar`.
    fn best_on(&mut self, stack: usize, landing: Key, bar: Price) -> Choice {
        let timetable = self.timetable;
        let period = timetable.clock.period(landing);
        let capacity = timetable.remains(stack, period).capacity;
        let (room, mut best) = (timetable.room(stack, period), Choice::NONE);
        self.work += 10;
        if capacity == period || room == 0 {
            return best;
        }
        let latest = capacity.min(timetable.blockers[self.blocker].rank);
        self.consider(stack, landing, latest, bar, &mut best);
        if room > 1 && RELOCATION + self.least_ahead < best.price.min(bar) {
            let anchors = timetable.blocker_from(period + 1)..timetable.blocker_from(latest);
            for anchor in timetable.blockers[anchors].iter().rev() {
                if anchor.first_move <= landing {
                    self.consider(stack, landing, anchor.rank, bar, &mut best);
                }
            }
        }
        best
    }

    /// Makes the stay that ends in period `until` the best choice, if it is better.
    fn consider(
        &mut self,
        stack: usize,
        landing: Key,
        until: usize,
        bar: Price,
        best: &mut Choice,
    ) {
        let leaving = self.timetable.leaving(self.blocker, landing, until);
        let mut price = RELOCATION;
        for Toll { window, price: toll } in &self.tolls[stack] {
            if window.landing.has(landing) && window.leaving.has(leaving) {
                price += toll;
            }
        }
        self.work += 20 + 4 * self.tolls[stack].len();
        if until < self.timetable.blockers[self.blocker].rank {
            if price + self.least_ahead >= best.price.min(bar) {
                return;
            }
            price += self.best_from(stack, leaving).price;
        }
        if price < best.price {
            *best = Choice { price, stack, until };
        }
    }
}

//! The bound of the linear program over all routes and all cuts, which it takes in as it needs
//! them.

use super::Halt;
use super::cuts;
use super::master::Master;
use super::pricing::{BANNED, Price, Pricer, RELOCATION, Toll, price_of};
use super::program::LinearProgram;
use super::route::{Flow, Route, Stay, Window};
use super::timetable::Timetable;
use crate::engine::watch::Watch;
use crate::model::error::Error;

/// A new route must be cheaper than the program's own by more than rounding explains.
const LEAST_SAVING: Price = RELOCATION / 10_000;
const NEW_ROUTES_A_BLOCKER: usize = 8;
/// A blocker with no route under this price has, in effect, none.
const HIGHEST_PRICE: Price = 1_000 * RELOCATION;
/// A route that is dearer than the cheapest by less than this is likely to be used.
const LIKELY: Price = RELOCATION / 2;
/// The bound has stalled once it has risen by less than this in so many rounds.
const LEAST_RISE: Price = RELOCATION / 50;
const PATIENCE: usize = 6;
const PATIENCE_AT_ROOT: usize = 30;
/// More routes cannot help a bound that is this near the program's cost.
const NEAR_COST: f64 = 0.05;
const ROUNDS_BETWEEN_CLEARINGS: usize = 3;

pub struct Relaxation<'a> {
    timetable: &'a Timetable,
    master: Master,
    rounds: usize,
}

/// What the last duals show.
struct Priced {
    bound: Price,
    better_routes: Vec<Route>,
    /// For each of the program's routes, how much dearer it is than the cheapest of its blocker.
    reduced_costs: Vec<Price>,
}

impl<'a> Relaxation<'a> {
    pub fn new(timetable: &'a Timetable, program: Box<dyn LinearProgram>) -> Result<Self, Error> {
        Ok(Self { timetable, master: Master::new(program, timetable.blockers.len())?, rounds: 0 })
    }

    /// Raises `bound` for the plans that use none of the `banned` windows, until it passes
    /// `cutoff` or a split would do more for it.
    pub fn raise(
        &mut self,
        bound: &mut Price,
        banned: &[Window],
        cutoff: Price,
        watch: &mut Watch,
    ) -> Result<(), Halt> {
        self.master.ban(banned)?;
        let patience = if banned.is_empty() { PATIENCE_AT_ROOT } else { PATIENCE };
        let mut bounds = Vec::new();
        loop {
            self.master.solve(watch)?;
            let priced = self.price(banned, watch)?;
            *bound = priced.bound.max(*bound);
            bounds.push(*bound);
            let earlier = bounds.iter().nth_back(patience);
            let has_stalled = earlier.is_some_and(|earlier| *bound - earlier < LEAST_RISE);
            if *bound > cutoff || has_stalled && self.is_ready_to_split(*bound, cutoff) {
                return Ok(());
            }
            let likely = self.likely_stays(&priced);
            let cuts = cuts::violated(self.timetable, &self.flows(), &likely, watch)?;
            if cuts.is_empty() && priced.better_routes.is_empty() {
                return Ok(());
            }
            self.rounds += 1;
            // While the bound stalls, the same cuts might be dropped and found again for ever.
            if !has_stalled && self.rounds.is_multiple_of(ROUNDS_BETWEEN_CLEARINGS) {
                self.master.drop_idle(&priced.reduced_costs)?;
            }
            self.master.add_routes(priced.better_routes)?;
            self.master.add_cuts(cuts)?;
        }
    }

    fn is_ready_to_split(&self, bound: Price, cutoff: Price) -> bool {
        let in_relocations = |price: Price| price as f64 / RELOCATION as f64;
        self.master.cost()
            < (in_relocations(bound) + NEAR_COST).min(in_relocations(cutoff + LEAST_SAVING))
            && self.master.solution().any(|(_, value)| (0.01..0.99).contains(&value))
    }

    /// The stays of the last solution, in order.
    pub fn flows(&self) -> Vec<Flow> {
        let mut flows = Vec::new();
        for (route, amount) in self.master.solution() {
            flows.extend(route.iter().map(|&stay| Flow { stay, amount }));
        }
        flows.sort_by_key(|flow| flow.stay);
        let total =
            |same: &[Flow]| Flow { amount: same.iter().map(|it| it.amount).sum(), ..same[0] };
        flows.chunk_by(|a, b| a.stay == b.stay).map(total).collect()
    }

    /// For each blocker, the tolls that the last duals put on its routes.
    pub fn tolls(&self) -> Vec<Vec<Toll>> {
        self.master.tolls()
    }

    fn likely_stays(&self, priced: &Priced) -> Vec<Stay> {
        let known = priced.reduced_costs.iter().zip(self.master.routes());
        let mut known: Vec<_> = known.filter(|(cost, _)| **cost < LIKELY).collect();
        known.sort_by_key(|(cost, _)| **cost);
        let known = known.into_iter().map(|(_, route)| route);
        priced.better_routes.iter().chain(known).flatten().copied().collect()
    }

    /// No plan pays more in tolls than the cuts allow, and none of its routes is cheaper than the
    /// cheapest. That gives a bound, whatever the duals are.
    fn price(&self, banned: &[Window], watch: &mut Watch) -> Result<Priced, Halt> {
        let mut tolls = self.tolls();
        for &window in banned {
            tolls[window.blocker].push(Toll { window, price: BANNED });
        }
        let (mut prices, mut cheapest_known) = (Vec::new(), vec![HIGHEST_PRICE; tolls.len()]);
        for route in self.master.routes() {
            let blocker = route[0].blocker;
            let price = price_of(route, &tolls[blocker]);
            cheapest_known[blocker] = cheapest_known[blocker].min(price);
            prices.push((blocker, price));
        }
        let (mut bound, mut better_routes) = (-self.master.most_paid(), Vec::new());
        for (blocker, &known) in cheapest_known.iter().enumerate() {
            let mut pricer = Pricer::new(self.timetable, blocker, &tolls[blocker]);
            let routes = pricer.routes_under(known);
            bound += routes.first().map_or(known, |(price, _)| *price);
            let better = routes.into_iter().filter(|(price, _)| *price < known - LEAST_SAVING);
            better_routes.extend(better.map(|(_, route)| route).take(NEW_ROUTES_A_BLOCKER));
            watch.spend(pricer.work)?;
        }
        let reduced = prices.into_iter().map(|(blocker, price)| price - cheapest_known[blocker]);
        Ok(Priced { bound, better_routes, reduced_costs: reduced.collect() })
    }
}

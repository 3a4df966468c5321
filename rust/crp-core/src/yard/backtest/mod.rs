//! Replays a terminal's log under a stacking policy.
//!
//! Only this file sees future departures. A policy is handed each container as it arrives, and is
//! told of each departure as it happens.

mod actual;
mod opening;
mod simple;
mod totals;

use std::collections::VecDeque;
use std::sync::Arc;

pub use actual::ActualMove;
pub use simple::Categories;
pub use totals::Totals;

use super::crane::{BetweenBays, Crane};
use super::digging::Heuristic;
use super::forecast::Setting;
use super::ground::Ground;
use super::live::{Arrival, AutoPolicy, LiveYard, LoggedMove, Memory, Policy, Resident, YardSlot};
use super::tuning::backtest::RETRIES;
use super::weights::Weights;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::error::Error;
use opening::{OpeningContainer, opening_slots};
use simple::SimplePolicy;

/// The work that an arrival counts for, so that Ctrl-C is looked for often enough.
const WORK_FOR_AN_ARRIVAL: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub enum StackingPolicy<'a> {
    Random,
    Leveling,
    Category(Categories),
    Later(Categories),
    /// With weights to try in place of the fitted ones, if any.
    Auto(Option<&'a Weights>),
    /// `Auto`, told every departure in advance.
    Hindsight,
}

#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub arrival: Arrival,
    /// `None` if it is still there when the log ends.
    pub departure: Option<f64>,
}

/// What one policy did with the log.
#[derive(Clone, Debug, Default)]
pub struct PolicyRun {
    pub moves: Vec<LoggedMove>,
    /// The visits for which there was no legal slot.
    pub turned_away: Vec<usize>,
}

pub struct Backtest {
    /// One for each block.
    pub grounds: Vec<Arc<Ground>>,
    /// In the order of arrival.
    pub visits: Vec<Visit>,
    /// The slots of the first visits, which were there at the start. `None` where there is no room.
    pub opening: Vec<Option<YardSlot>>,
    pub crane: Crane,
    pub between_bays: BetweenBays,
}

/// Happenings at the same moment are served in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Departure,
    Arrival,
    /// The departure of a container that arrived at that same moment.
    PassingThrough,
}

struct Happening {
    time: f64,
    kind: Kind,
    visit: usize,
}

impl Backtest {
    /// `own_slots` has an item for each of the first visits that was there at the start.
    pub fn new(
        grounds: Vec<Arc<Ground>>,
        visits: Vec<Visit>,
        own_slots: &[Option<YardSlot>],
        crane: Crane,
        between_bays: BetweenBays,
    ) -> Self {
        let stock = visits.iter().zip(own_slots);
        let stock = stock.map(|(visit, &own)| OpeningContainer { cargo: visit.arrival.cargo, own });
        let opening = opening_slots(&grounds, &Vec::from_iter(stock));
        Self { grounds, visits, opening, crane, between_bays }
    }

    /// Replays the first `count` visits.
    pub fn run(
        &self,
        policy: StackingPolicy,
        count: usize,
        seed: u64,
        interrupt: &Interrupt,
    ) -> Result<PolicyRun, Error> {
        let (watch, events) = (&mut Watch::new(interrupt, None), self.happenings(count));
        let [start, end] = [events.first(), events.last()].map(|it| it.map_or(0.0, |it| it.time));
        let as_known = |visit: &Visit| visit.arrival;
        let with_departure = |&Visit { mut arrival, departure }: &Visit| {
            // One that outstays the log is expected long after it.
            arrival.info.expected = departure.or(Some(end + 10.0 * (end - start)));
            arrival.info.window = 0.0;
            arrival
        };
        let mut simple = |heuristic, categories| {
            let policy = SimplePolicy::new(heuristic, categories, self.crane, start, seed);
            self.replay(policy, &events, as_known, watch)
        };
        let auto = |weights: Option<&Weights>, told: &dyn Fn(&Visit) -> Arrival| {
            let stock = Vec::from_iter(self.stock(told).iter().map(|(it, _)| it.arrival.info));
            let (crane, cranes, weights) = (self.crane, self.grounds.len(), weights.copied());
            let memory = Memory::of_history(Vec::new(), start, &stock);
            AutoPolicy::new(Setting { crane, cranes, weights }, seed, memory)
        };
        let run = match policy {
            StackingPolicy::Random => simple(Heuristic::Anywhere, Categories::default()),
            StackingPolicy::Leveling => simple(Heuristic::Lowest, Categories::default()),
            StackingPolicy::Category(categories) => simple(Heuristic::SameCategory, categories),
            StackingPolicy::Later(categories) => simple(Heuristic::NearestLater, categories),
            StackingPolicy::Auto(weights) => {
                self.replay(auto(weights, &as_known), &events, as_known, watch)
            }
            StackingPolicy::Hindsight => {
                self.replay(auto(None, &with_departure), &events, with_departure, watch)
            }
        };
        run.map_err(|Stopped| Error::Interrupted)
    }

    fn stock(&self, told: impl Fn(&Visit) -> Arrival) -> Vec<(Resident, YardSlot)> {
        let numbered = (0..).zip(&self.visits).zip(&self.opening);
        let placed = |((visit, it), &place): ((u64, &Visit), &Option<YardSlot>)| {
            Some((Resident { visit, arrival: told(it) }, place?))
        };
        numbered.filter_map(placed).collect()
    }

    /// `told` gives what the policy may know of a visit when it begins.
    fn replay(
        &self,
        policy: impl Policy,
        events: &[Happening],
        told: impl Fn(&Visit) -> Arrival,
        watch: &mut Watch,
    ) -> Result<PolicyRun, Stopped> {
        let (stock, mut run) = (self.stock(&told), PolicyRun::default());
        let mut yard = LiveYard::new(&self.grounds, stock, self.crane, self.between_bays, policy);
        // For each block, the containers that were due and could not be dug out.
        let mut overdue = vec![VecDeque::new(); self.grounds.len()];
        for moment in events.chunk_by(|a, b| (a.time, a.kind) == (b.time, b.kind)) {
            let visits = moment.iter().map(|happening| happening.visit);
            if moment[0].kind != Kind::Arrival {
                let due = visits.map(|visit| visit as u64).collect();
                run.moves.extend(serve(&mut yard, due, moment[0].time, &mut overdue, watch)?);
                continue;
            }
            for visit in visits {
                let Arrival { cargo, info } = told(&self.visits[visit]);
                match yard.store(visit as u64, info, |_| Some(cargo)) {
                    Some(made) => run.moves.push(made),
                    None => run.turned_away.push(visit),
                }
                watch.spend(WORK_FOR_AN_ARRIVAL)?;
            }
        }
        Ok(run)
    }

    fn happenings(&self, count: usize) -> Vec<Happening> {
        let mut found = Vec::new();
        for (visit, Visit { arrival, departure }) in self.visits.iter().enumerate().take(count) {
            let (arrived, is_opening) = (arrival.info.arrival, visit < self.opening.len());
            if !is_opening {
                found.push(Happening { time: arrived, kind: Kind::Arrival, visit });
            }
            if let &Some(time) = departure {
                let kind = if time > arrived || is_opening {
                    Kind::Departure
                } else {
                    Kind::PassingThrough
                };
                found.push(Happening { time: time.max(arrived), kind, visit });
            }
        }
        found.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.kind.cmp(&b.kind)));
        found
    }
}

/// Serves the trucks of one moment. A block that gets more room then tries some overdue ones again.
fn serve(
    yard: &mut LiveYard<impl Policy>,
    mut due: Vec<u64>,
    now: f64,
    overdue: &mut [VecDeque<u64>],
    watch: &mut Watch,
) -> Result<Vec<LoggedMove>, Stopped> {
    let mut moves = Vec::new();
    due.retain(|&visit| yard.slot_of(visit).is_some());
    for is_retry in [false, true] {
        if due.is_empty() {
            break;
        }
        moves.extend(yard.retrieve_some(&due, now, watch)?);
        for visit in due.drain(..) {
            if let Some(YardSlot { block, .. }) = yard.slot_of(visit) {
                overdue[block].push_back(visit);
            }
        }
        for made in moves.chunk_by(|one, other| one.block == other.block).filter(|_| !is_retry) {
            let waiting = &mut overdue[made[0].block as usize];
            due.extend(waiting.drain(..waiting.len().min(RETRIES)));
        }
    }
    Ok(moves)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::random::Random;
    use crate::yard::block::Block;
    use crate::yard::fixtures::{ground, legal};
    use crate::yard::forecast::{GROUPINGS, VisitInfo};
    use crate::yard::rules::Cargo;
    use crate::yard::types::{Slot, Stack};
    use crate::yard::verify::StackMove;
    use StackingPolicy::{Auto, Category, Hindsight, Later, Leveling};

    fn every_run(backtest: &Backtest) -> [PolicyRun; 6] {
        let all = Categories::default();
        [StackingPolicy::Random, Leveling, Category(all), Later(all), Auto(None), Hindsight]
            .map(|policy| backtest.run(policy, usize::MAX, 0, &Interrupt::never()).unwrap())
    }

    fn backtest(ground: Arc<Ground>, stays: impl Iterator<Item = (f64, f64)>) -> Backtest {
        let visit = |(arrival, departure)| {
            let info = VisitInfo { arrival, expected: None, window: 0.0, groups: [0; GROUPINGS] };
            let arrival = Arrival { cargo: Cargo::default(), info };
            Visit { arrival, departure: Some(departure) }
        };
        let (crane, between_bays) = (Crane::default(), BetweenBays::Needed);
        Backtest::new(vec![ground], stays.map(visit).collect(), &[], crane, between_bays)
    }

    fn as_stack_move(logged: &LoggedMove) -> StackMove {
        match (logged.source.map(|slot| slot.stack), logged.target.map(|slot| slot.stack)) {
            (Some(source), Some(target)) => StackMove::Relocate { source, target },
            (Some(source), None) => StackMove::Retrieve { source },
            (None, target) => StackMove::Store { cargo: Cargo::default(), target: target.unwrap() },
        }
    }

    #[test]
    fn the_verifier_agrees_with_every_move_of_every_policy() {
        let mut random = Random::new(1);
        let stays = (0..300).map(f64::from).map(|time| (time, time + 40.0 * random.fraction()));
        let backtest = backtest(ground(2, 4, 5), stays);
        let empty = Block::new(backtest.grounds[0].clone(), &[]).unwrap();
        for run in every_run(&backtest) {
            assert_eq!(run.moves.iter().filter(|logged| logged.target.is_none()).count(), 300);
            let replayed = legal(&empty, &Vec::from_iter(run.moves.iter().map(as_stack_move)));
            for (logged, made) in run.moves.iter().zip(replayed) {
                assert_eq!(
                    (logged.visit as usize, logged.seconds),
                    (made.container.index(), made.seconds)
                );
            }
        }
    }

    #[test]
    fn opening_stock_costs_nothing_until_it_is_dug_out() {
        let Backtest { grounds, visits, crane, between_bays, .. } =
            backtest(ground(1, 2, 2), [(0.0, 0.0), (0.0, 9.0)].into_iter());
        let at = |tier| Some(YardSlot { block: 0, slot: Slot { stack: Stack::new(1), tier } });
        let backtest = Backtest::new(grounds, visits, &[at(1), at(2)], crane, between_bays);
        for run in every_run(&backtest) {
            let made = run.moves.iter().map(|logged| (logged.visit, logged.target.is_some()));
            assert_eq!(Vec::from_iter(made), [(1, true), (0, false), (1, false)]);
        }
    }

    #[test]
    fn a_departure_frees_its_slot_for_an_arrival_at_the_same_moment() {
        let one_slot = backtest(ground(1, 1, 1), [(0.0, 5.0), (1.0, 9.0), (5.0, 9.0)].into_iter());
        assert!(every_run(&one_slot).iter().all(|run| run.turned_away == [1]));
    }
}

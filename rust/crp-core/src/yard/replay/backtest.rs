//! Replays a terminal's log under a stacking policy.
//!
//! Only this file sees future departures. A policy is handed each container as it arrives, and is
//! told of each departure as it happens.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Stream;
use super::opening::{OpeningContainer, opening_slots};
use crate::engine::watch::Interrupt;
use crate::model::error::Error;
use crate::yard::advice::{
    Adviser, Auto, Choice, Chooser, Knowledge, Memory, Policy, Settings, Visit,
};
use crate::yard::forecast::{Forecaster, VisitInfo};
use crate::yard::live::{BaySolver, LiveYard, LoggedMove};
use crate::yard::model::crane::BetweenBays;
use crate::yard::model::ground::Ground;
use crate::yard::model::rules::Cargo;
use crate::yard::model::types::{Container, Seconds};
use crate::yard::self_tuning::{Tuner, TunerState, tuned_on_history};
use crate::yard::state::{BlockState, Fleet, Resident, Yard, YardSlot};
use crate::yard::weights::Weights;

/// One replay to make.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub policy: Policy,
    /// Whether the policy is told every departure in advance.
    pub has_hindsight: bool,
    /// With these, `auto` does not tune itself.
    pub weights: Option<Weights>,
    /// How many of the first visits to replay.
    pub visits: usize,
    pub seed: u64,
    /// See `Settings::lift`.
    pub lift: Seconds,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoggedVisit {
    pub cargo: Cargo,
    pub info: VisitInfo,
    /// `None` if it is still there when the log ends.
    pub departure: Option<f64>,
}

/// What one policy did with the log.
#[derive(Clone, Debug, Default)]
pub struct PolicyRun {
    pub moves: Vec<LoggedMove>,
    /// The visits for which there was no legal slot.
    pub turned_away: Vec<usize>,
    /// Each time that `auto` changed its choice, and what it then stacked by.
    pub changes: Vec<(f64, Policy)>,
}

pub struct Backtest {
    /// One for each block.
    pub grounds: Vec<Arc<Ground>>,
    /// In the order of arrival.
    pub visits: Vec<LoggedVisit>,
    /// The slots of the first visits, which were there at the start. `None` where there is no room.
    pub opening: Vec<Option<YardSlot>>,
    pub fleet: Fleet,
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

/// The yard with its opening stock.
struct Opened {
    yard: Yard,
    knowledge: Vec<Arc<Knowledge>>,
    /// For each visit, once it is in the yard.
    residents: Vec<Option<Resident>>,
}

impl Backtest {
    /// `own_slots` has an item for each of the first visits that was there at the start.
    pub fn new(
        grounds: Vec<Arc<Ground>>,
        visits: Vec<LoggedVisit>,
        own_slots: &[Option<YardSlot>],
        fleet: Fleet,
        between_bays: BetweenBays,
    ) -> Self {
        let stock = visits.iter().zip(own_slots);
        let stock = stock.map(|(visit, &own)| OpeningContainer { cargo: visit.cargo, own });
        let opening = opening_slots(&grounds, &fleet, &Vec::from_iter(stock));
        Self { grounds, visits, opening, fleet, between_bays }
    }

    /// `progress` counts the arrivals as they are replayed.
    pub fn run(
        &self,
        trial: &Trial,
        progress: &AtomicUsize,
        interrupt: &Interrupt,
    ) -> Result<PolicyRun, Error> {
        let happenings = self.happenings(trial.visits);
        let [start, end] =
            [happenings.first(), happenings.last()].map(|it| it.map_or(0.0, |it| it.time));
        let told = |number: usize| {
            let LoggedVisit { mut info, departure, .. } = self.visits[number];
            if trial.has_hindsight {
                // One that outstays the log is expected long after it.
                info.expected = departure.or(Some(end + 10.0 * (end - start)));
                info.window = 0.0;
            }
            Visit::new(number as u64, info)
        };
        let Opened { yard, knowledge, residents } = self.opened(told)?;
        let memory = LiveYard::first_memory(&yard, &knowledge, &Memory::default());
        let memory = Memory { drawn_at: start, ..memory };
        let settings = self.settings(trial.policy, trial.seed, trial.lift);
        let live = LiveYard::new(yard, knowledge, memory, settings, None);
        let live = match trial.weights {
            Some(weights) => live.keeping_to(Choice { policy: Policy::Auto, weights }),
            None => live.tuned_by(Tuner::default()),
        };
        self.replay(live, residents, &happenings, told, progress, interrupt)
    }

    /// Replays all of it as under a simple rule, but the caller chooses each slot.
    pub fn run_by(&self, chooser: Chooser, interrupt: &Interrupt) -> Result<PolicyRun, Error> {
        let told = |number: usize| Visit::new(number as u64, self.visits[number].info);
        let Opened { yard, knowledge, residents } = self.opened(told)?;
        let settings = self.settings(Policy::Leveling, 0, Seconds(0.0));
        let live = LiveYard::chosen_by(chooser, yard, knowledge, settings);
        let (happenings, progress) = (self.happenings(usize::MAX), AtomicUsize::new(0));
        self.replay(live, residents, &happenings, told, &progress, interrupt)
    }

    /// Replays all of it under one of `auto`'s choices, with the forecasts that it has now.
    ///
    /// A rule starts with no knowledge. The stays of its small groups would tell it the future.
    pub(crate) fn run_as(
        &self,
        choice: Choice,
        settings: Settings,
        forecaster: &Arc<Forecaster>,
        interrupt: &Interrupt,
    ) -> Result<PolicyRun, Error> {
        let happenings = self.happenings(usize::MAX);
        let start = happenings.first().map_or(0.0, |first| first.time);
        let told = |number: usize| Visit::new(number as u64, self.visits[number].info);
        let Opened { yard, knowledge, residents } = self.opened(told)?;
        let settings = Settings { policy: choice.policy, ..settings };
        let live = if choice.policy == Policy::Auto {
            let auto = Auto::on_trial(&settings, knowledge.len(), forecaster.clone(), start);
            LiveYard::advised_by(Adviser::Auto(auto.into()), yard, knowledge, settings)
        } else {
            let memory = Memory { drawn_at: start, ..Memory::default() };
            LiveYard::new(yard, knowledge, memory, settings, None)
        };
        let progress = AtomicUsize::new(0);
        self.replay(live.keeping_to(choice), residents, &happenings, told, &progress, interrupt)
    }

    /// What a live yard on this ground starts from, if this log is its history.
    pub fn tuned(
        &self,
        history: &Memory,
        seed: u64,
        lift: Seconds,
        interrupt: &Interrupt,
    ) -> Result<TunerState, Error> {
        let settings = self.settings(Policy::Auto, seed, lift);
        let forecaster = history.forecaster(settings.cranes);
        tuned_on_history(&self.visits, &self.grounds, &self.fleet, settings, &forecaster, interrupt)
    }

    fn settings(&self, policy: Policy, seed: u64, lift: Seconds) -> Settings {
        let cranes = self.fleet.cranes.len().min(self.grounds.len());
        Settings { policy, between_bays: self.between_bays, cranes, seed, lift }
    }

    fn replay(
        &self,
        live: LiveYard,
        mut residents: Vec<Option<Resident>>,
        happenings: &[Happening],
        told: impl Fn(usize) -> Visit,
        progress: &AtomicUsize,
        interrupt: &Interrupt,
    ) -> Result<PolicyRun, Error> {
        let mut solver = BaySolver::new(interrupt);
        let mut choice = live.choice();
        let mut stream = Stream::new(live, &mut solver);
        let mut run = PolicyRun::default();
        for moment in happenings.chunk_by(|a, b| (a.time, a.kind) == (b.time, b.kind)) {
            let Happening { time, kind, .. } = moment[0];
            let numbers = moment.iter().map(|happening| happening.visit);
            if kind != Kind::Arrival {
                let due = Vec::from_iter(numbers.filter_map(|number| residents[number]));
                stream.depart(&due, time)?;
                continue;
            }
            for number in numbers {
                residents[number] = stream.arrive(told(number), self.visits[number].cargo)?;
                if residents[number].is_none() {
                    run.turned_away.push(number);
                }
                if stream.live.choice() != choice {
                    choice = stream.live.choice();
                    run.changes.extend(choice.map(|it| (time, it.policy)));
                }
            }
            progress.fetch_add(moment.len(), Relaxed);
        }
        Ok(PolicyRun { moves: stream.moves, ..run })
    }

    fn opened(&self, told: impl Fn(usize) -> Visit) -> Result<Opened, Error> {
        let mut residents = vec![None; self.visits.len()];
        let mut stocks = vec![Vec::new(); self.grounds.len()];
        for (number, place) in self.opening.iter().enumerate() {
            if let &Some(YardSlot { block, slot }) = place {
                let container = Container::new(stocks[block].len());
                residents[number] = Some(Resident { block, container });
                stocks[block].push((number, slot));
            }
        }
        let mut blocks = Vec::new();
        let mut knowledge = Vec::new();
        for (ground, stock) in self.grounds.iter().zip(stocks) {
            let placed = stock.iter().map(|&(it, slot)| (slot, self.visits[it].cargo, None));
            let block = BlockState::new(ground.clone(), placed.collect())?;
            let visits = stock.iter().map(|&(number, _)| told(number)).collect();
            knowledge.push(Arc::new(Knowledge::new(&block, Some(visits), None)));
            blocks.push(Arc::new(block));
        }
        let yard = Yard::new(blocks, self.fleet.clone());
        Ok(Opened { yard, knowledge, residents })
    }

    fn happenings(&self, count: usize) -> Vec<Happening> {
        let mut found = Vec::new();
        for (visit, LoggedVisit { info, departure, .. }) in
            self.visits.iter().enumerate().take(count)
        {
            let arrived = info.arrival;
            let is_opening = visit < self.opening.len();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::random::Random;
    use crate::yard::advice::Categories;
    use crate::yard::fixtures::{ground, legal};
    use crate::yard::model::block::Block;
    use crate::yard::model::crane::Crane;
    use crate::yard::model::types::{Slot, Stack};
    use crate::yard::model::verify::StackMove;
    use Policy::{Auto, Category, Later, Leveling};

    fn every_run(backtest: &Backtest) -> Vec<PolicyRun> {
        let all = Categories::default();
        let blind =
            [Policy::Random, Leveling, Category(all), Later(all), Auto].map(|it| (it, false));
        let run = |(policy, has_hindsight)| {
            let trial = Trial {
                policy,
                has_hindsight,
                weights: None,
                visits: usize::MAX,
                seed: 0,
                lift: Seconds(0.0),
            };
            backtest.run(&trial, &AtomicUsize::new(0), &Interrupt::never()).unwrap()
        };
        blind.into_iter().chain([(Auto, true)]).map(run).collect()
    }

    fn backtest(ground: Arc<Ground>, stays: impl Iterator<Item = (f64, f64)>) -> Backtest {
        let visit = |(arrival, departure)| {
            let info = VisitInfo { arrival, ..VisitInfo::UNKNOWN };
            LoggedVisit { cargo: Cargo::default(), info, departure: Some(departure) }
        };
        let crane = Crane::default();
        let between_bays = BetweenBays::Needed;
        Backtest::new(
            vec![ground],
            stays.map(visit).collect(),
            &[],
            Fleet::one_for_each(crane, 1),
            between_bays,
        )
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
        let Backtest { grounds, visits, fleet, between_bays, .. } =
            backtest(ground(1, 2, 2), [(0.0, 0.0), (0.0, 9.0)].into_iter());
        let at = |tier| Some(YardSlot { block: 0, slot: Slot { stack: Stack::new(1), tier } });
        let backtest = Backtest::new(grounds, visits, &[at(1), at(2)], fleet, between_bays);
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

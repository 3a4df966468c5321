//! Replays a terminal's log under a stacking policy.
//!
//! Only this file sees the departures to come. A policy is handed each box as it arrives, and is
//! told of each departure as it happens.

mod foresight;
mod habits;
mod workplace;

use std::sync::Arc;

use super::advice::{Due, Ticket};
use super::crane::{BetweenBays, Crane};
use super::rules::Cargo;
use super::site::Site;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::error::Error;
use foresight::Foresight;
use habits::{Habit, Habits};
pub use workplace::Logged;
use workplace::{Stacking, Workplace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackingPolicy {
    Random,
    Leveling,
    Category,
    Auto,
    Hindsight,
}

/// All that a policy is told of a box.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub cargo: Cargo,
    pub ticket: Ticket,
    /// Boxes of one category are kept together by `Category`.
    pub category: u32,
    /// A truck's appointment.
    pub booked: Option<Due>,
}

#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub arrival: Arrival,
    pub departure: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Replayed {
    pub moves: Vec<Logged>,
    pub turned_away: Vec<usize>,
}

pub struct Backtest {
    pub sites: Vec<Arc<Site>>,
    /// In the order of arrival. Times count from the first.
    pub visits: Vec<Visit>,
    pub crane: Crane,
    pub between_bays: BetweenBays,
}

impl Backtest {
    pub fn run(
        &self,
        policy: StackingPolicy,
        seed: u64,
        interrupt: &Interrupt,
    ) -> Result<Replayed, Error> {
        let (habits, told) =
            (|habit| Habits::new(habit, self.crane, seed), |visit: &Visit| visit.arrival);
        let revealed = |visit: &Visit| Arrival {
            booked: Some(visit.departure.map_or(Due::Never, |time| Due::At(time as f32))),
            ..visit.arrival
        };
        match policy {
            StackingPolicy::Random => self.replay(habits(Habit::Random), told, interrupt),
            StackingPolicy::Leveling => self.replay(habits(Habit::Leveling), told, interrupt),
            StackingPolicy::Category => self.replay(habits(Habit::Category), told, interrupt),
            StackingPolicy::Auto => self.replay(Foresight::new(self.crane, seed), told, interrupt),
            StackingPolicy::Hindsight => {
                self.replay(Foresight::new(self.crane, seed), revealed, interrupt)
            }
        }
    }

    fn replay<P: Stacking>(
        &self,
        policy: P,
        told: impl Fn(&Visit) -> Arrival,
        interrupt: &Interrupt,
    ) -> Result<Replayed, Error> {
        let mut yard = Workplace::new(&self.sites, self.crane, self.between_bays, policy);
        let (mut watch, mut turned_away) = (Watch::new(interrupt, None), Vec::new());
        for moment in self.happenings().chunk_by(|a, b| (a.time, a.stage) == (b.time, b.stage)) {
            let visits = moment.iter().map(|happening| happening.visit);
            if moment[0].stage == Stage::Arrival {
                for visit in visits {
                    if !yard.store(told(&self.visits[visit])) {
                        turned_away.push(visit);
                    }
                    watch.spend(20_000).map_err(|_| Error::Interrupted)?;
                }
            } else {
                yard.retrieve(visits, moment[0].time, &mut watch)
                    .map_err(|_| Error::Interrupted)?;
            }
        }
        Ok(Replayed { moves: yard.log, turned_away })
    }

    fn happenings(&self) -> Vec<Happening> {
        let mut found = Vec::new();
        for (visit, Visit { arrival, departure }) in self.visits.iter().enumerate() {
            let came = arrival.ticket.arrival;
            found.push(Happening { time: came, stage: Stage::Arrival, visit });
            if let &Some(time) = departure {
                let stage = if time > came { Stage::Departure } else { Stage::PassingThrough };
                found.push(Happening { time: time.max(came), stage, visit });
            }
        }
        found.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.stage.cmp(&b.stage)));
        found
    }
}

/// In their order at one moment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Departure,
    Arrival,
    PassingThrough,
}

struct Happening {
    time: f64,
    stage: Stage,
    visit: usize,
}

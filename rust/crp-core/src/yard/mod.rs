//! A yard: blocks of many bays, with containers of several lengths on shared ground.
//!
//! Read it from the bottom up:
//!
//! - `model` says what is legal, and what it costs.
//! - `state` is the yard as it stands. It can be forked, and moves can be applied and undone.
//! - `digging` uncovers one container at a time. The next ones are built on it.
//! - `planning` serves a known order of departure.
//! - `advice` has the policies, which choose a stack by the `forecast` of each departure.
//! - `live` is the one engine for advice: it answers each event under a policy.
//! - `replay` feeds that engine a stream of events: a terminal's log, or a drawn one.
//! - `self_tuning` replays a live yard's recent past, and chooses what `auto` stacks by.
//! - `tuning` and `weights` hold every constant that was chosen by measurement.

mod advice;
mod digging;
#[cfg(test)]
mod fixtures;
mod forecast;
mod live;
mod model;
mod planning;
mod replay;
mod self_tuning;
mod state;
mod tuning;
mod weights;

pub use advice::{
    Categories, Choice, Chooser, Knowledge, LegalSlot, Memory, Order, Policy, Question,
    RememberedVisit, Settings, TurnSpan, Visit,
};
pub use forecast::{GROUPINGS, ObservedVisit, VisitInfo};
pub use live::{Arrival, LiveYard, LoggedMove, Served};
pub use model::block::{Block, Placement};
pub use model::crane::{BetweenBays, Crane, Lane};
pub use model::ground::{Ground, GroundBay};
pub use model::night::{NightBudget, NightPlan};
pub use model::reach::{LoadChart, Reach};
pub use model::rules::{Breach, Cargo, Limits, RuleSettings};
pub use model::timing::Stop;
pub use model::types::{Container, Seconds, Slot, Stack, Tier, Turn};
pub use model::verify::{Replay, Scrutiny, StackMove, TimedMove, replay};
pub use planning::{Assignment, BlockPlan, Feasibility, PlanOptions, PlannedJob};
pub use replay::{ActualMove, Backtest, LoggedVisit, PolicyRun, SimulatedRun, Totals, Trial};
pub use self_tuning::{Findings, Lead, Tuner, TunerState};
pub use state::{
    Applied, BlockState, Correction, CraneState, Fleet, Identity, Impossible, Machine, Queue,
    Resident, Yard, YardSlot, Zone,
};
pub use weights::Weights;

//! A whole block: one crane over many bays, with containers of several lengths on shared ground.
//!
//! Read it from the bottom up:
//!
//! - `ground` is the block's fixed shape, `stacks` is the containers on it, and `rules` says what
//!   may be put down where. A `block` is all three, with the order of departure.
//! - `timing` prices every move of the crane, and `verify` replays anyone's moves.
//! - `digging` uncovers one container at a time. The next ones are built on it.
//! - `planning` serves a known order, and `advice` answers one truck or arrival at a time, by the
//!   `forecast` of each departure. `live` follows a yard from event to event, and learns as it goes.
//! - `night` is what `planning` and `advice` share in housekeeping.
//! - `backtest` feeds a terminal's log to a live yard.
//! - `tuning` and `weights` hold every constant that was chosen by measurement.

mod advice;
mod backtest;
mod bay_view;
mod block;
mod costs;
mod crane;
mod digging;
mod event;
#[cfg(test)]
mod fixtures;
mod forecast;
mod ground;
mod live;
mod night;
mod planning;
mod rules;
mod stacks;
mod timing;
mod tuning;
mod types;
mod verify;
mod weights;

pub use advice::{Adviser, Forecast, ScoredStack, SimulatedRun, TurnSpan};
pub use backtest::{ActualMove, Backtest, Categories, PolicyRun, StackingPolicy, Totals, Visit};
pub use block::{Block, Placement};
pub use crane::{BetweenBays, Crane, Lane};
pub use forecast::{Forecaster, GROUPINGS, ObservedVisit, Setting, Stock, VisitInfo};
pub use ground::{Ground, GroundBay};
pub use live::{
    Arrival, AutoPolicy, Correction, CraneState, Impossible, LiveYard, LoggedMove, Memory,
    RememberedVisit, Resident, YardSlot,
};
pub use night::{NightBudget, NightPlan};
pub use planning::{BlockPlan, Feasibility, PlanOptions};
pub use rules::{Breach, Cargo, Limits, RuleSettings};
pub use timing::Stop;
pub use types::{Container, Seconds, Slot, Stack, Tier, Turn};
pub use verify::{Replay, StackMove, TimedMove, replay};
pub use weights::Weights;

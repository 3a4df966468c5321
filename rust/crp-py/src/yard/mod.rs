//! Whole blocks.

mod advice;
mod arguments;
mod backtest;
mod block;
mod live;
mod logged_moves;
mod memory;
mod rules;

pub use advice::{Adviser, Forecaster, ScoredStack, SimulatedRun};
pub use backtest::{Backtest, OpeningSlot, PolicyRun};
pub use block::{Block, BlockPlan, Feasibility, Ground, NightPlan, Replay, StackMove, TimedMove};
pub use live::{Correction, LiveCrane, LiveMove, LiveYard, Served};
pub use logged_moves::Totals;
pub use memory::Memory;
pub use rules::breach_enum;

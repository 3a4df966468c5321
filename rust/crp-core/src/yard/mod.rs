//! A whole block: one crane over many bays, with boxes of several lengths on shared ground.

mod advice;
mod bay_view;
mod block;
mod crane;
mod digging;
mod ground;
mod history;
mod planning;
mod rules;
mod site;
mod tariff;
mod verify;

pub use advice::{Adviser, Due, GROUPINGS, Outcome, Outlook, Placing, Seen, Stays, Ticket};
pub use block::{Block, Stacked};
pub use crane::{BetweenBays, Crane, Lane};
pub use history::{Arrival, Backtest, Logged, Replayed, StackingPolicy, Visit};
pub use planning::{Allowance, BlockPlan, NightPlan, Planning};
pub use rules::{Breach, Cargo, Limits, Load};
pub use site::{Site, SiteBay};
pub use verify::{Lift, Made, Refusal, replay};

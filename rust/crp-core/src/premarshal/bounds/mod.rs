//! Lower bounds on the moves that a layout needs, for each thing that may be asked of it.

mod blockers;
mod demand;
mod goal;
mod openings;
mod slack;
mod stepping;

pub use blockers::BlockerBound;
pub use goal::GoalBound;
pub use openings::OpeningBound;
pub use slack::Slack;

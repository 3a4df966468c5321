//! What any search needs, whatever its problem.

pub mod beam;
pub mod best;
pub mod deepening;
pub mod effort;
pub mod layout;
pub mod network;
pub mod random;
pub mod reroute;
pub mod schedule;
pub mod simd;
pub mod sort;
mod team;
pub mod watch;

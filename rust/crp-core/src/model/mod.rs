//! Bays, plans, and the rules that a plan must keep. Nothing here searches.

pub mod bay;
pub mod error;
pub mod limits;
pub mod plan;
pub mod verify;

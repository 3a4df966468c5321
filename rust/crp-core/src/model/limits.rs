//! The largest bays and plans.

pub const MAX_STACKS: usize = 1_000;
pub const MAX_CONTAINERS: usize = 50_000;
/// Only bays of a few stacks, each thousands of tiers high, come near this.
pub const MAX_RELOCATIONS: usize = 10_000_000;

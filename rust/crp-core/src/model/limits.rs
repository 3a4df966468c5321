//! The largest bays and plans.

pub const MAX_STACKS: usize = 1_000;
pub const MAX_CONTAINERS: usize = 50_000;
/// Only bays of a few stacks, each thousands of tiers high, come near this.
pub const MAX_RELOCATIONS: usize = 10_000_000;
/// For the exact policy when trucks come in an unknown order.
pub const MAX_EXACT_CONTAINERS: usize = 48;
/// The width of a beam that tries every move, times a layout's moves and containers.
pub const MAX_BEAM_LOAD: usize = 10_000_000;
/// Bays times rows. A block holds as many containers as a bay does.
pub const MAX_BLOCK_STACKS: usize = 30_000;
/// On a larger bay, a single step of the linear program outlasts a time limit.
pub const MAX_ILP_CONTAINERS: usize = 400;

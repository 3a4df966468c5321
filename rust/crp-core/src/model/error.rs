//! Why a bay gets no plan.

use crate::model::limits::{
    MAX_BLOCK_STACKS, MAX_CONTAINERS, MAX_EXACT_CONTAINERS, MAX_ILP_CONTAINERS, MAX_RELOCATIONS,
    MAX_STACKS,
};

/// Stacks count from 0 and tiers from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("a bay needs at least one stack")]
    NoStacks,
    #[error("the bay has {0} stacks; the limit is {MAX_STACKS}")]
    TooManyStacks(usize),
    #[error("the bay has {0} containers; the limit is {MAX_CONTAINERS}")]
    TooManyContainers(usize),
    #[error("stack {stack} holds {height} containers, over the height limit of {max_height}")]
    OverHeight { stack: usize, height: usize, max_height: usize },
    #[error("the container in stack {stack}, tier {tier} floats above an empty slot")]
    Floating { stack: usize, tier: usize },
    /// `needed_height` is `None` for a bay of one stack, which no height helps.
    #[error("the container in stack {stack}, tier {tier} cannot be dug out")]
    Infeasible { stack: usize, tier: usize, needed_height: Option<usize> },
    /// `place` is the stack and tier of the container that `obstacle` speaks of.
    #[error("{}{obstacle}", place.map_or(String::new(), |(s, t)| format!("the container in stack {s}, tier {t} ")))]
    Blocked { obstacle: Obstacle, place: Option<(usize, usize)> },
    #[error("the goal has other stacks or other containers than the bay")]
    OtherGoal,
    #[error("the plan for this bay passes the limit of {MAX_RELOCATIONS} relocations")]
    PlanTooLong,
    #[error("{containers} containers do not fit in {stacks} stacks of height {max_height}")]
    Overfull { stacks: usize, max_height: usize, containers: usize },
    #[error("the bay is full")]
    Full,
    #[error(
        "the bay is past the limit of the policy exact, which is {MAX_EXACT_CONTAINERS} containers and about ten seconds of search; use auto"
    )]
    PastExactLimit,
    #[error(
        "the policy exact knows only a bay's heights and a gantry, and this dig needs more; use auto"
    )]
    ExactNeedsPlainBay,
    #[error("a block may have {MAX_BLOCK_STACKS} stacks and {MAX_CONTAINERS} containers")]
    BlockTooLarge,
    #[error("the block's containers do not stand on its ground")]
    MalformedBlock,
    #[error("the method ilp applies only under the restricted rule; use exact")]
    IlpUnrestricted,
    #[error("the method ilp does not apply to a bay in which priorities tie; use exact")]
    IlpWithTies,
    #[error("the method ilp takes at most {MAX_ILP_CONTAINERS} containers; use auto")]
    PastIlpLimit,
    #[error("a beam on this bay may have a width of at most {0}")]
    BeamTooWide(usize),
    #[error("the learned estimate takes at most {0} containers; give a score, or use auto")]
    PastEstimateLimit(usize),
    #[error("the solver for linear programs failed: {0}")]
    LpSolver(String),
    #[error("could not start {0} threads")]
    Threads(usize),
    #[error("interrupted")]
    Interrupted,
}

/// Why no moves can do what was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("is badly placed and can never move: {0} free slot(s) are too few to dig it out")]
    FrozenBadlyPlaced(usize),
    #[error(
        "has nowhere to lie well: with {0} free slot(s), the containers that can never move leave too few places for it"
    )]
    NoPlace(usize),
    #[error(
        "is not there in the goal, and can never move: {0} free slot(s) are too few to dig it out"
    )]
    FrozenOffGoal(usize),
    #[error(
        "cannot be dug out: {above} container(s) lie on it, and the other stacks have room for {room}"
    )]
    NoRoom { above: usize, room: usize },
    #[error("cannot be dug out if its truck is the first of its time window")]
    NoRoomIfFirst,
    #[error("a bay of one stack allows no move")]
    OneStack,
    #[error("two stacks can only be poured into each other, and no such move gets there")]
    TwoStacks,
}

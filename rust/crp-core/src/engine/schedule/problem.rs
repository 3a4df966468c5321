//! What a problem tells the schedule.

use std::ops::DerefMut;

use crate::engine::beam::{BeamRequest, Guide};
use crate::engine::best::Best;
use crate::engine::layout::{Layout, Storage};
use crate::engine::reroute::Ending;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// On more stacks, the exact search and the estimate are both weaker.
pub const WIDEST_NARROW_BAY: usize = 10;

/// What a schedule needs to know of its problem. It holds the best plan.
pub trait Problem<'a, S: Storage>: DerefMut<Target = Best<'a>> {
    /// The exact search's work before any beam. Most small bays are proven within it.
    const FIRST_TURN: u64;
    /// What a proof spends before it leaves the heuristics behind and takes all its threads.
    const OPENING_WORK: u64;
    type Guide: Guide<S>;

    fn root(&self) -> &'a Layout<S>;
    fn shares(&self) -> Shares;
    /// `None` if the rules allow no rerouting.
    fn ending(&self) -> Option<Ending>;
    /// Takes a complete plan, and keeps it if it is the best.
    fn offer(&mut self, steps: &mut Vec<Move>);
    /// A plan from some other search that costs at most `work`, whether or not it is the best.
    fn other_plan(
        &mut self,
        work: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped>;
    fn beam(&self, order: BeamRequest<S>, watch: &mut Watch) -> Result<Option<Vec<Move>>, Stopped>;
}

/// How a stage's work is divided. Each share is a percentage of what is left when its turn comes.
#[derive(Clone, Copy)]
pub struct Shares {
    /// For the exact search, when a proof seems near.
    pub proof: u64,
    /// For [`Problem::other_plan`].
    pub other: u64,
    pub beam: u64,
    /// Replaces the beam's share until some stage has paid for a beam from the root.
    pub first_beam: Option<u64>,
    /// For rerouting the beam's plan.
    pub fresh: u64,
    /// A beam must beat the best plan's length plus this, or plus more if the bound is far off.
    pub least_leeway: usize,
    /// For each beam on an end of the best plan, and how far into the plan each begins.
    pub tail: u64,
    pub tail_starts: &'static [usize],
}

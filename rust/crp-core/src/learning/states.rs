//! A bay as an array of (stack, tier), in which 0 is an empty slot.

use crate::model::bay::Bay;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub stacks: usize,
    pub tiers: usize,
}

impl Shape {
    pub fn cells(self) -> usize {
        self.stacks * self.tiers
    }
}

/// The cell of each rank, from rank 0. That is its priority, if all of those fit a cell and none
/// would look empty, and else the rank.
pub fn cells_by_rank(bay: &Bay) -> Vec<i32> {
    let ranks = 1..=bay.rank_count() as u32;
    let cell = |rank| i32::try_from(bay.priority(rank)).ok().filter(|&priority| priority > 0);
    let priorities: Option<Vec<i32>> = ranks.clone().map(cell).collect();
    let cells = priorities.unwrap_or_else(|| ranks.map(|rank| rank as i32).collect());
    [0].into_iter().chain(cells).collect()
}

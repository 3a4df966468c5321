//! The moves that a search may still waste.

#[derive(Clone, Copy)]
pub struct Slack {
    /// The moves allowed beyond one for each unsorted container.
    pub moves: usize,
    /// How many of those moves are already owed to lifts from the bases.
    pub lifts: usize,
}

impl Slack {
    #[inline(always)]
    pub fn is_enough(self) -> bool {
        self.lifts <= self.moves
    }

    /// What is left for a move to land badly. A lift may be one of those that are owed.
    #[inline(always)]
    pub fn spare(self, is_lift: bool) -> Option<usize> {
        self.moves.checked_sub(self.lifts.max(is_lift.into()))
    }
}

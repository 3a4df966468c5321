//! The closest fit between the tops that want to move and the stacks that would take them.

use crate::engine::layout::Rank;
use crate::model::plan::Move;

/// What a stack has to offer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its top has this rank.
    Gives(Rank),
    /// It takes any rank up to this one.
    Takes(Rank),
}

/// All the roles in one order, in which the closest fit is between two neighbours.
#[derive(Default)]
pub struct Fits(Vec<Entry>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    rank: Rank,
    takes: bool,
    /// Breaks ties of rank, so that the first stack is the neighbour of the other role.
    tie: i16,
}

impl Entry {
    fn new(stack: usize, role: Role) -> Self {
        match role {
            Role::Gives(rank) => Self { rank, takes: false, tie: -(stack as i16) },
            Role::Takes(rank) => Self { rank, takes: true, tie: stack as i16 },
        }
    }

    fn stack(self) -> usize {
        self.tie.unsigned_abs().into()
    }
}

impl Fits {
    pub fn add(&mut self, stack: usize, role: Role) {
        let entry = Entry::new(stack, role);
        self.0.insert(self.0.partition_point(|&other| other < entry), entry);
    }

    pub fn remove(&mut self, stack: usize, role: Role) {
        self.0.remove(self.0.binary_search(&Entry::new(stack, role)).expect("it was added"));
    }

    /// The move with the closest fit. Of equally close ones, it takes that from the first stack.
    pub fn closest(&self) -> Option<Move> {
        let fitting = self.0.windows(2).filter(|pair| !pair[0].takes && pair[1].takes);
        let closest = fitting.min_by_key(|pair| (pair[1].rank - pair[0].rank, pair[0].stack()));
        closest.map(|pair| Move::relocation(pair[0].stack(), pair[1].stack()))
    }
}

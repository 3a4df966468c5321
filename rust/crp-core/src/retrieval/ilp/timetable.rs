//! What every restricted plan for a bay has in common.
//!
//! A well placed container never moves, and a blocker first moves in the period of the smallest
//! rank under it. So what is left of the first layout is known in every period.

use super::key::{Clock, Key};
use crate::model::bay::Bay;

pub struct Blocker {
    pub rank: usize,
    pub first_stack: usize,
    pub first_tier: usize,
    pub first_move: Key,
}

/// The containers of one stack that are still in their first places.
#[derive(Clone, Copy)]
pub struct Remains {
    pub height: usize,
    /// Their smallest rank, which is the period in which the stack is next dug at the latest.
    pub capacity: usize,
}

pub struct Timetable {
    pub clock: Clock,
    /// In order of rank.
    pub blockers: Vec<Blocker>,
    pub stack_count: usize,
    pub max_height: usize,
    /// The period after the last retrieval, which is also the rank of the containers that stay.
    pub end: usize,
    /// For each period in turn, each stack at its start.
    remains: Vec<Remains>,
}

impl Timetable {
    /// The bay must have no ties.
    pub fn new(bay: &Bay) -> Self {
        Self::with_clock(bay, Clock::new(bay.container_count() + 1))
    }

    pub fn with_clock(bay: &Bay, clock: Clock) -> Self {
        let (stack_count, end) = (bay.stack_count(), bay.leaving_rank_count() + 1);
        let mut remains = vec![Remains { height: 0, capacity: end }; (end + 1) * stack_count];
        let mut blockers = Vec::new();
        for (stack, ranks) in bay.stacks().enumerate() {
            let mut capacity = end;
            for (&rank, tier) in ranks.iter().zip(1..) {
                let rank = usize::from(rank);
                if rank > capacity {
                    let first_move = clock.next_move(capacity, clock.first_landing(tier));
                    blockers.push(Blocker {
                        rank,
                        first_stack: stack,
                        first_tier: tier,
                        first_move,
                    });
                }
                capacity = capacity.min(rank);
                for period in 0..=capacity {
                    remains[period * stack_count + stack] = Remains { height: tier, capacity };
                }
            }
        }
        blockers.sort_by_key(|blocker| blocker.rank);
        Self { clock, blockers, stack_count, max_height: bay.max_height(), end, remains }
    }

    pub fn remains(&self, stack: usize, period: usize) -> Remains {
        self.remains[period * self.stack_count + stack]
    }

    /// The slots for blockers that have moved, on a stack that is not being dug.
    pub fn room(&self, stack: usize, period: usize) -> usize {
        self.max_height - self.remains(stack, period).height
    }

    /// The first blocker whose rank is at least `rank`.
    pub fn blocker_from(&self, rank: usize) -> usize {
        self.blockers.partition_point(|blocker| blocker.rank < rank)
    }

    /// The blocker that is retrieved in `period`, if that container is one.
    pub fn blocker_leaving_in(&self, period: usize) -> Option<usize> {
        let blocker = self.blocker_from(period);
        (period < self.end && self.blockers.get(blocker)?.rank == period).then_some(blocker)
    }

    /// When a blocker that landed at `landing` is lifted, if that is in `period`. Containers that
    /// stay are taken to be lifted after the end, so that their stays nest.
    pub fn leaving(&self, blocker: usize, landing: Key, period: usize) -> Key {
        match period == self.blockers[blocker].rank && period < self.end {
            true => self.clock.retrieval(period),
            false => self.clock.next_move(period, landing),
        }
    }
}

//! A checked bay with its priorities ranked, and the feasibility test.

use std::cmp::Reverse;

use crate::model::error::Error;
use crate::model::limits::{MAX_CONTAINERS, MAX_STACKS};

/// Stacks of containers. Rank 1 leaves first; containers that stay share the last rank.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bay {
    ranks: Vec<u16>,
    /// Where each stack ends in `ranks`.
    ends: Vec<u32>,
    /// The distinct priorities, ascending: rank `r` stands for `priorities[r - 1]`.
    priorities: Vec<i64>,
    staying: usize,
    height_limit: usize,
}

impl Bay {
    /// Stacks run bottom to top. A smaller priority leaves first, and `None` stays in the bay.
    pub fn new<P: Copy + Into<Option<i64>>>(
        stacks: &[impl AsRef<[P]>],
        max_height: Option<usize>,
    ) -> Result<Self, Error> {
        let heights: Vec<usize> = stacks.iter().map(|stack| stack.as_ref().len()).collect();
        let containers: Vec<P> = stacks.iter().flat_map(AsRef::as_ref).copied().collect();
        let mut bay = Self::default();
        bay.refill(&containers, &heights, max_height)?;
        Ok(bay)
    }

    /// Becomes the bay whose stacks lie end to end in `containers`, keeping the allocations.
    ///
    /// # Panics
    /// If `heights` does not sum to the number of containers.
    pub fn refill<P: Copy + Into<Option<i64>>>(
        &mut self,
        containers: &[P],
        heights: &[usize],
        max_height: Option<usize>,
    ) -> Result<(), Error> {
        check_size(heights.len(), containers.len())?;
        let max_height = max_height.unwrap_or(usize::MAX);
        if let Some(stack) = heights.iter().position(|&height| height > max_height) {
            return Err(Error::OverHeight { stack, height: heights[stack], max_height });
        }
        let mut end = 0;
        self.ends.clear();
        self.ends.extend(heights.iter().map(|&height| {
            end += height as u32;
            end
        }));
        assert_eq!(end as usize, containers.len(), "heights must sum to the container count");
        self.height_limit = max_height;
        self.rank(containers);
        Ok(())
    }

    fn rank<P: Copy + Into<Option<i64>>>(&mut self, containers: &[P]) {
        let leaving = || containers.iter().filter_map(|&priority| priority.into());
        let (mut low, mut high, mut residues) = (i64::MAX, i64::MIN, 0u128);
        for priority in leaving() {
            (low, high) = (low.min(priority), high.max(priority));
            residues |= 1 << (priority as u32 % u128::BITS);
        }
        self.staying = containers.len() - leaving().count();
        self.priorities.clear();
        let span = high.abs_diff(low);
        // Most bays number their containers without gaps or nearly so, and need no sort.
        if span < u128::BITS.into() && u64::from(residues.count_ones()) == span + 1 {
            self.priorities.extend((0..span as i64 + 1).map(|step| low + step));
            self.fill_ranks(containers, |_, priority| (priority - low) as u16 + 1);
        } else if span < u128::BITS.into() {
            let (mut table, mut offsets) =
                ([0u8; u128::BITS as usize], residues.rotate_right(low as u32));
            while offsets != 0 {
                let offset = offsets.trailing_zeros();
                self.priorities.push(low + i64::from(offset));
                table[offset as usize] = self.priorities.len() as u8;
                offsets &= offsets - 1;
            }
            self.fill_ranks(containers, |_, priority| table[(priority - low) as usize].into());
        } else {
            self.priorities.extend(leaving());
            self.priorities.sort_unstable();
            self.priorities.dedup();
            self.fill_ranks(containers, |known, priority| {
                known.partition_point(|&other| other <= priority) as u16
            });
        }
    }

    fn fill_ranks<P: Copy + Into<Option<i64>>>(
        &mut self,
        containers: &[P],
        rank_of: impl Fn(&[i64], i64) -> u16,
    ) {
        let staying = self.priorities.len() as u16 + 1;
        self.ranks.resize(containers.len(), 0);
        for (rank, &priority) in self.ranks.iter_mut().zip(containers) {
            *rank = priority.into().map_or(staying, |p| rank_of(&self.priorities, p));
        }
    }

    pub fn stack_count(&self) -> usize {
        self.ends.len()
    }

    pub fn container_count(&self) -> usize {
        self.ranks.len()
    }

    /// The height limit, or the number of containers if that is lower.
    pub fn max_height(&self) -> usize {
        self.height_limit.min(self.container_count().max(1))
    }

    /// The height limit as it was given, which matters once containers arrive.
    pub(crate) fn height_limit(&self) -> usize {
        self.height_limit
    }

    /// Each stack's ranks, bottom first.
    pub fn stacks(&self) -> impl Iterator<Item = &[u16]> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.ranks[std::mem::replace(&mut start, end as usize)..end as usize])
    }

    /// The containers that lie above one that leaves earlier.
    pub fn badly_placed(&self) -> usize {
        let in_stack = |ranks: &[u16]| {
            let mut earliest = u16::MAX;
            ranks
                .iter()
                .filter(|&&rank| {
                    earliest = earliest.min(rank);
                    rank > earliest
                })
                .count()
        };
        self.stacks().map(in_stack).sum()
    }

    /// Whether `other` is this bay's containers on as many stacks, within this height limit.
    pub(crate) fn can_hold(&self, other: &Self) -> bool {
        let sorted = |bay: &Self| {
            let mut ranks = bay.ranks.clone();
            ranks.sort_unstable();
            ranks
        };
        (self.stack_count(), &self.priorities) == (other.stack_count(), &other.priorities)
            && other.stacks().all(|stack| stack.len() <= self.height_limit)
            && sorted(self) == sorted(other)
    }

    pub(crate) fn rank_count(&self) -> usize {
        self.priorities.len() + usize::from(self.staying > 0)
    }

    pub(crate) fn leaving_rank_count(&self) -> usize {
        self.priorities.len()
    }

    /// Whether two containers that leave share a priority.
    pub(crate) fn has_ties(&self) -> bool {
        self.priorities.len() + self.staying < self.container_count()
    }

    pub(crate) fn stays(&self, rank: u16) -> bool {
        usize::from(rank) > self.priorities.len()
    }

    /// The user's priority for a rank. A container that stays comes just after the last to leave.
    pub(crate) fn priority(&self, rank: u32) -> i128 {
        match self.priorities.get(rank as usize - 1) {
            Some(&priority) => priority.into(),
            None => self.priorities.last().map_or(0, |&last| i128::from(last) + 1),
        }
    }

    /// Passes exactly when a plan exists, under either rules.
    ///
    /// When its turn comes, all that is not below a container must fit on the other stacks.
    pub fn check_feasible(&self) -> Result<(), Error> {
        let other_stacks = self.stack_count() - 1;
        let room = other_stacks * self.max_height();
        if self.container_count() <= room + 1 {
            return Ok(());
        }
        let mut order = Vec::with_capacity(self.container_count());
        for (stack, ranks) in self.stacks().enumerate() {
            order.extend(
                ranks.iter().zip(1usize..).map(|(&rank, tier)| (rank, Reverse(tier), stack)),
            );
        }
        order.sort_unstable();
        let crowd = |turn: usize| (order.len() - turn).saturating_sub(order[turn].1.0);
        let Some(stuck) = (0..order.len()).find(|&turn| crowd(turn) > room) else {
            return Ok(());
        };
        let (_, Reverse(tier), stack) = order[stuck];
        let worst = (0..order.len()).map(crowd).max().unwrap_or(0);
        let needed_height = (other_stacks > 0).then(|| worst.div_ceil(other_stacks));
        Err(Error::Infeasible { stack, tier, needed_height })
    }
}

pub(crate) fn check_size(stacks: usize, containers: usize) -> Result<(), Error> {
    match (stacks, containers) {
        (0, _) => Err(Error::NoStacks),
        _ if stacks > MAX_STACKS => Err(Error::TooManyStacks(stacks)),
        _ if containers > MAX_CONTAINERS => Err(Error::TooManyContainers(containers)),
        _ => Ok(()),
    }
}

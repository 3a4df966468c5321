//! Where the containers lie at the end of a plan that retrieves none.

use std::ops::RangeInclusive;

use crate::engine::layout::Rank;

/// Sidings are extra stacks of one slot, after the bay's stacks. Containers wait there while they
/// are out of the plan.
pub const SIDINGS: usize = 5;

pub struct Resting {
    /// The containers of each stack, from the bottom.
    pub stacks: Vec<Vec<u16>>,
    stack_of: Vec<usize>,
    /// Each container's rank, if it may end in any sorted place. Otherwise it keeps its slot.
    ranks: Option<Vec<Rank>>,
}

impl Clone for Resting {
    fn clone(&self) -> Self {
        Self {
            stacks: self.stacks.clone(),
            stack_of: self.stack_of.clone(),
            ranks: self.ranks.clone(),
        }
    }

    /// Both must belong to the same bay.
    fn clone_from(&mut self, other: &Self) {
        self.stacks.clone_from(&other.stacks);
        self.stack_of.clone_from(&other.stack_of);
    }
}

/// A place in a stack, with `depth` containers above it.
#[derive(Clone, Copy)]
pub struct Place {
    pub stack: usize,
    pub depth: usize,
}

impl Resting {
    pub fn new(mut stacks: Vec<Vec<u16>>, ranks: Option<Vec<Rank>>) -> Self {
        let mut stack_of = vec![0; stacks.iter().map(Vec::len).sum()];
        for (stack, containers) in stacks.iter().enumerate() {
            containers.iter().for_each(|&container| stack_of[usize::from(container)] = stack);
        }
        stacks.resize(stacks.len() + SIDINGS, Vec::new());
        Self { stacks, stack_of, ranks }
    }

    pub fn take_out(&mut self, container: u16) -> Place {
        let stack = self.stack_of[usize::from(container)];
        let containers = &mut self.stacks[stack];
        let depth = containers.iter().rev().take_while(|&&other| other != container).count();
        containers.remove(containers.len() - 1 - depth);
        Place { stack, depth }
    }

    pub fn put_in(&mut self, container: u16, Place { stack, depth }: Place) {
        let containers = &mut self.stacks[stack];
        containers.insert(containers.len() - depth, container);
        self.stack_of[usize::from(container)] = stack;
    }

    /// The depths at which a container that was taken out of `home` may end in `stack`.
    #[inline(always)]
    pub fn depths(
        &self,
        container: u16,
        home: Place,
        stack: usize,
    ) -> Option<RangeInclusive<usize>> {
        let Some(ranks) = &self.ranks else {
            return (stack == home.stack).then_some(home.depth..=home.depth);
        };
        let (rank, containers) = (ranks[usize::from(container)], &self.stacks[stack]);
        let larger = containers.partition_point(|&other| ranks[usize::from(other)] > rank);
        let tied =
            containers[larger..].iter().take_while(|&&other| ranks[usize::from(other)] == rank);
        Some(containers.len() - larger - tied.count()..=containers.len() - larger)
    }
}

//! How many of a run of containers, moved in order, cannot land well.

use super::{Lanes, Rank, SetOf, StackSet, Storage};

/// Longer runs are split, which only weakens a bound and keeps its cost linear.
pub const LONGEST_RUN: usize = 8;

/// A container placed well, and what is needed to take that back.
#[derive(Clone, Copy, Default)]
struct Landing {
    index: usize,
    stack: usize,
    capacity: Rank,
    bad_before: usize,
}

/// The fewest containers of the run that must land badly. Each takes its best fit, or lands badly
/// to save that stack for a later one.
#[inline(always)]
pub fn fewest_bad_landings<S: Storage>(
    capacities: &S::Lanes,
    stacks: SetOf<S>,
    count: usize,
    rank_at: impl Fn(usize) -> Rank,
) -> usize {
    if count == 1 {
        return usize::from((capacities.at_least(rank_at(0)) & stacks).is_empty());
    }
    let mut capacities = *capacities;
    let mut placed = [Landing::default(); LONGEST_RUN];
    let (mut depth, mut next, mut bad, mut fewest) = (0, 0, 0, count);
    loop {
        while next < count && bad < fewest {
            let rank = rank_at(next);
            match capacities.min_stack(capacities.at_least(rank) & stacks) {
                Some(stack) => {
                    placed[depth] = Landing {
                        index: next,
                        stack,
                        capacity: capacities.get(stack),
                        bad_before: bad,
                    };
                    depth += 1;
                    capacities.set(stack, rank);
                }
                None => bad += 1,
            }
            next += 1;
        }
        fewest = fewest.min(bad);
        if fewest <= 1 || depth == 0 {
            return fewest;
        }
        depth -= 1;
        let Landing { index, stack, capacity, bad_before } = placed[depth];
        capacities.set(stack, capacity);
        (next, bad) = (index + 1, bad_before + 1);
    }
}

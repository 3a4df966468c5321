//! A bound for restricted rules: the blockers whose first relocation must land badly.
//!
//! A container first moves when the most urgent one below it is due. The other stacks then still
//! hold all that no earlier dig has touched, so their capacities are at most those of a sweep
//! that throws every blocker away. Within one dig, a blocker placed well also lowers the capacity
//! that the next one finds.

use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage};

/// Longer digs are split, which only weakens the bound and keeps its cost linear.
const LONGEST_RUN: usize = 8;

#[derive(Clone, Default)]
pub struct DigBound {
    blockers: Vec<(usize, Rank)>,
}

impl DigBound {
    /// Counts such blockers, stopping at or past `enough`, by taking the layout apart.
    #[inline(always)]
    pub fn second_moves<S: Storage>(&mut self, layout: &mut Layout<S>, enough: usize) -> usize {
        let mut total = 0;
        while total < enough && !layout.is_solved() {
            clear_urgent(layout, &mut self.blockers);
            for dig in self.blockers.chunk_by(|left, right| left.0 == right.0) {
                let others = layout.open_stacks().without(dig[0].0);
                for run in dig.chunks(LONGEST_RUN) {
                    total += fewest_bad_landings::<S>(layout.capacities(), others, run);
                }
            }
        }
        total
    }
}

/// Removes the most urgent containers, lists their blockers by stack and top first, and returns
/// their rank. Tied containers leave in any order, so all their stacks are cleared together.
#[inline(always)]
pub(super) fn clear_urgent<S: Storage>(
    layout: &mut Layout<S>,
    blockers: &mut Vec<(usize, Rank)>,
) -> Rank {
    let urgent = layout.capacities().min();
    blockers.clear();
    for stack in layout.capacities().at_most(urgent) {
        while layout.capacity(stack) == urgent {
            let rank = layout.pop(stack);
            if rank != urgent {
                blockers.push((stack, rank));
            }
        }
    }
    urgent
}

/// Each blocker takes its best fit, or lands badly to save that stack for a later one.
#[inline(always)]
fn fewest_bad_landings<S: Storage>(
    capacities: &S::Lanes,
    stacks: SetOf<S>,
    run: &[(usize, Rank)],
) -> usize {
    if let [(_, rank)] = run {
        return usize::from((capacities.at_least(*rank) & stacks).is_empty());
    }
    let mut capacities = *capacities;
    // For each blocker placed well: its place in the run, the stack and its capacity before,
    // and the bad landings up to there.
    let mut placed = [(0, 0, 0, 0); LONGEST_RUN];
    let (mut depth, mut next, mut bad, mut fewest) = (0, 0, 0, run.len());
    loop {
        while next < run.len() && bad < fewest {
            let rank = run[next].1;
            match capacities.min_stack(capacities.at_least(rank) & stacks) {
                Some(stack) => {
                    placed[depth] = (next, stack, capacities.get(stack), bad);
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
        let (index, stack, capacity, bad_before) = placed[depth];
        capacities.set(stack, capacity);
        (next, bad) = (index + 1, bad_before + 1);
    }
}

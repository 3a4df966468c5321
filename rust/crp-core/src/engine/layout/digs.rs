//! A bound for restricted rules: the blockers whose first relocation must land badly.
//!
//! A container first moves when the most urgent one below it is due. The other stacks then still
//! hold all that no earlier dig has touched, so their capacities are at most those of a sweep
//! that throws every blocker away. Within one dig, a blocker placed well also lowers the capacity
//! that the next one finds.

use super::{
    LONGEST_RUN, Lanes, Layout, Rank, StackSet, Storage, accelerated, fewest_bad_landings,
};

#[derive(Clone, Default)]
pub struct DigBound {
    blockers: Vec<(usize, Rank)>,
}

impl DigBound {
    /// Counts such blockers, stopping at or past `enough`, by taking the layout apart.
    pub fn second_moves<S: Storage>(&mut self, layout: &mut Layout<S>, enough: usize) -> usize {
        accelerated!(layout.isa(), {
            let mut total = 0;
            while total < enough && !layout.is_solved() {
                total += self.next_digs(layout);
            }
            total
        })
    }

    /// As `second_moves`, but only until some stack is empty. Later ones are few, and as costly to
    /// count.
    #[inline(always)]
    pub fn early_second_moves<S: Storage>(&mut self, layout: &mut Layout<S>) -> usize {
        let mut total = 0;
        while layout.empty_stacks().is_empty() && !layout.is_solved() {
            total += self.next_digs(layout);
        }
        total
    }

    #[inline(always)]
    fn next_digs<S: Storage>(&mut self, layout: &mut Layout<S>) -> usize {
        let mut total = 0;
        clear_urgent(layout, &mut self.blockers);
        for dig in self.blockers.chunk_by(|left, right| left.0 == right.0) {
            let others = layout.open_stacks().without(dig[0].0);
            for run in dig.chunks(LONGEST_RUN) {
                total += fewest_bad_landings::<S>(layout.capacities(), others, run.len(), |at| {
                    run[at].1
                });
            }
        }
        total
    }
}

/// Removes the most urgent containers, lists their blockers by stack and top first, and returns
/// their rank. Tied containers leave in any order, so all their stacks are cleared together.
#[inline(always)]
pub fn clear_urgent<S: Storage>(layout: &mut Layout<S>, blockers: &mut Vec<(usize, Rank)>) -> Rank {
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

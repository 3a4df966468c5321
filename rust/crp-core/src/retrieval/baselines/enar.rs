//! ENAR: each blocker goes where it adds the fewest expected further relocations.

use super::priority_rules::{PriorityRule, dig_stack};
use crate::engine::layout::{Layout, Rank, StackSet, Storage};
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;

/// A stack is not expected to receive more containers than this before it is dug itself.
const MOST_ARRIVALS: usize = 2;

/// The arrivals that will need another relocation, if `arrivals` random containers land on a
/// stack that takes the share `fitting` of them well. For one arrival this is equation 4.
///
/// The `n`th is well placed if it is the smallest of the first `n`, and that smallest one fits.
fn expected_relocations(fitting: f64, arrivals: usize) -> f64 {
    let (mut none_fits, mut expected) = (1.0, 0.0);
    for n in 1..=arrivals {
        none_fits *= 1.0 - fitting;
        expected += 1.0 - (1.0 - none_fits) / n as f64;
    }
    expected
}

/// For each rank, the containers of a layout that leave after it.
fn later_counts<S: Storage>(layout: &Layout<S>) -> Vec<usize> {
    let before = layout.leaving_before();
    before[1..].iter().map(|count| layout.containers() - count).chain([0]).collect()
}

/// Of the containers outside a stack `height` high, the share that its capacity takes well.
fn fitting_share(later: &[usize], containers: usize, capacity: Rank, height: usize) -> f64 {
    let not_later = containers - later[capacity as usize];
    (not_later - height.min(1)) as f64 / (containers - height).max(1) as f64
}

/// A blocker that lands badly moves again when that stack is dug. It is then one more random
/// arrival, and may meet a container that leaves before it, and so on.
fn blocker_relocations(later: &[usize], rank: Rank, capacity: Rank) -> f64 {
    if rank <= capacity {
        return 0.0;
    }
    let (left_then, after_it) = (later[capacity as usize] + 1, later[rank as usize] + 1);
    let meets_earlier = 1.0 - after_it as f64 / left_then as f64;
    1.0 + meets_earlier + meets_earlier * meets_earlier
}

/// When time runs out, PR4 finishes the plan.
pub fn complete<S: Storage>(
    layout: &mut Layout<S>,
    steps: &mut Vec<Move>,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    // Retrievals take only most urgent containers, so these counts stay true.
    let later = later_counts(layout);
    while !layout.is_solved()
        && steps.len() <= MAX_RELOCATIONS
        && watch.spend(60 * layout.stack_count()).is_ok()
    {
        let source = dig_stack(layout);
        let added = |stack: usize| {
            let (rank, capacity, height) =
                (layout.top(source), layout.capacity(stack), layout.height(stack));
            let arrivals = layout.free_slots(stack).min(MOST_ARRIVALS);
            let before = fitting_share(&later, layout.containers(), capacity, height);
            let after = fitting_share(&later, layout.containers(), capacity.min(rank), height + 1);
            // An arrival that no longer finds a slot is expected to land badly elsewhere.
            let staying = arrivals.min(layout.free_slots(stack) - 1);
            let after = expected_relocations(after, staying) + (arrivals - staying) as f64;
            blocker_relocations(&later, rank, capacity) + after
                - expected_relocations(before, arrivals)
        };
        let choices = layout.open_stacks().without(source).map(|stack| (added(stack), stack));
        let (_, target) =
            choices.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the target can be dug out");
        steps.push(Move::relocation(source, target));
        layout.relocate(steps[steps.len() - 1]);
    }
    PriorityRule::Pr4.complete(layout, steps, &mut watch.without_deadline())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Containers 1 to 20, and a stack of 12, 8, 6: 5/17 * 0 + 12/17 * 1.
    #[test]
    fn figure_5() {
        let later: Vec<usize> = (0..=20).rev().collect();
        let expected = expected_relocations(fitting_share(&later, 20, 6, 3), 1);
        assert!((expected - 12.0 / 17.0).abs() < 1e-12);
    }
}

//! B&B: a shallow restricted search on equation 3, of which only the first move is played.

use super::priority_rules::{PriorityRule, dig_stack};
use super::spend_within;
use crate::engine::layout::{Layout, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::limits::MAX_RELOCATIONS;
use crate::model::plan::Move;

const DEPTH: u32 = 4;

/// Equation 3 without the depth: the containers above each stack's most urgent one.
#[inline(always)]
fn blockers<S: Storage>(layout: &Layout<S>) -> usize {
    layout.badly_placed_tops().map(|stack| layout.blockers(stack)).sum()
}

fn node_work<S: Storage>(layout: &Layout<S>) -> usize {
    40 + layout.containers()
}

/// The search is as deep as the budget allows. If that runs out, PR4 finishes the plan.
pub fn complete<S: Storage>(
    layout: &mut Layout<S>,
    steps: &mut Vec<Move>,
    budget: u64,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let nodes_a_move = budget / (layout.containers() * node_work(layout)).max(1) as u64;
    let affordable = |&depth: &u32| (layout.stack_count() as u64 - 1).pow(depth) <= nodes_a_move;
    let depth = (1..=DEPTH).rev().find(affordable).unwrap_or(1);
    let mut levels = vec![layout.clone(); depth as usize];
    while !layout.is_solved()
        && steps.len() <= MAX_RELOCATIONS
        && let Ok((_, step)) = best_move(layout, &mut levels, budget, watch)
    {
        steps.push(step);
        layout.relocate(step);
    }
    PriorityRule::Pr4.complete(layout, steps, &mut watch.without_deadline())
}

/// The smallest bound at a leaf, and the first move toward it. `levels` must not be empty.
fn best_move<S: Storage>(
    parent: &Layout<S>,
    levels: &mut [Layout<S>],
    budget: u64,
    watch: &mut Watch,
) -> Result<(usize, Move), Stopped> {
    let (child, deeper) = levels.split_first_mut().ok_or(Stopped)?;
    accelerated!(parent.isa(), {
        let (source, mut best) = (dig_stack(parent), (usize::MAX, Move::default()));
        for target in parent.destinations().without(source) {
            let step = Move::relocation(source, target);
            child.clone_from(parent);
            child.relocate(step);
            spend_within(budget, node_work(child), watch)?;
            let is_leaf = deeper.is_empty() || child.is_solved();
            best = best.min((
                1 + if is_leaf {
                    blockers(child)
                } else {
                    best_move(child, deeper, budget, watch)?.0
                },
                step,
            ));
        }
        Ok(best)
    })
}

//! Tries each stack for a blocker, and empties the bay by a rule under the same sampled orders.

use super::blocking::{Wanted, chance_to_block};
use super::rules::{distinct_targets, em};
use super::trucks::Trucks;
use crate::engine::layout::{Layout, Rank, StackSet, Storage, accelerated};
use crate::engine::random::Random;
use crate::engine::sort::{sort_few_by, sort_few_by_key};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// The samples come in rounds, after each of which the worse half of the stacks drops out.
const SAMPLES_A_ROUND: usize = 24;
/// The most work for one round, so a large bay gets fewer samples.
const WORK_A_ROUND: usize = 4_000_000;
const MOST_TRIED: usize = 12;
/// Where even one sample a round would cost a dig more than this, the rule decides.
const MOST_WORK_A_DIG: usize = 1_000_000_000;

struct Trial {
    target: usize,
    cost: f64,
}

pub fn look_ahead<S: Storage>(
    layout: &Layout<S>,
    wanted: Wanted,
    staying: Rank,
    watch: &mut Watch,
) -> Result<usize, Stopped> {
    let (source, rank, by_rule) =
        (wanted.stack, layout.top(wanted.stack), em(layout, wanted.stack));
    let mut trials: Vec<Trial> =
        distinct_targets(layout, source).map(|target| Trial { target, cost: 0.0 }).collect();
    let closeness = |target| {
        (target != by_rule, layout.capacity(target) < rank, layout.capacity(target).abs_diff(rank))
    };
    sort_few_by_key(&mut trials, |trial| closeness(trial.target));
    trials.truncate(MOST_TRIED);
    let work = layout.containers()
        * (30 + layout.stack_count() / 2 + layout.containers() / layout.stacks().size());
    if 2 * trials.len() * layout.height(source) > MOST_WORK_A_DIG / work {
        return Ok(by_rule);
    }
    // The seed is the bay itself, so the same bay always gets the same advice.
    let mut random = Random::new(layout.ordered_hash());
    while trials.len() > 1 {
        for _ in 0..(WORK_A_ROUND / (work * trials.len())).clamp(1, SAMPLES_A_ROUND) {
            let drawn = Trucks::draw(layout, staying, &mut random);
            let mut trucks = drawn.copy();
            for Trial { target, cost } in &mut trials {
                // Each move costs its chance of a second move. That is less noisy than counting the
                // second moves that happen.
                accelerated!(layout.isa(), {
                    trucks.restore(&drawn);
                    *cost += chance_to_block(layout, *target, rank, staying);
                    trucks.relocate(Move::relocation(source, *target));
                    trucks.serve(
                        Some(wanted),
                        #[inline(always)]
                        |layout, Wanted { stack, .. }| {
                            let target = em(layout, stack);
                            *cost += chance_to_block(layout, target, layout.top(stack), staying);
                            watch.spend(60).map(|()| target)
                        },
                    )
                })?;
            }
        }
        sort_few_by(&mut trials, |a, b| a.cost.total_cmp(&b.cost));
        trials.truncate(trials.len().div_ceil(2));
    }
    Ok(trials[0].target)
}

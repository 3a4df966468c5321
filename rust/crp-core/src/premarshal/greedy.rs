//! Sorts a bay by turns: make the good moves that fit closest, then clear a stack for more.
//!
//! That can go in circles on a tight bay. Then [`rearrange`] finishes from the tidiest layout seen.

use super::census::{clean_stacks, taking_well, unsorted};
use super::crane::Crane;
use super::reach::tidiest;
use super::rearrange::rearrange;
use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// It gives up after clearing each stack about this often without a gain.
const PATIENCE: usize = 3;

/// The moves to a layout with the fewest badly placed containers that can be reached.
pub fn sort<S: Storage>(start: &Layout<S>, watch: &mut Watch) -> Result<Vec<Move>, Stopped> {
    let mut crane = Crane::new(start, watch);
    if start.stack_count() >= 3 {
        accelerated!(start.isa(), fill_and_clear(&mut crane))?;
    }
    if !crane.layout.is_solved() {
        let goal = tidiest(&crane.layout).stacks;
        rearrange(&mut crane, &goal)?;
    }
    Ok(crane.finish())
}

#[inline(always)]
fn fill_and_clear<S: Storage>(crane: &mut Crane<S>) -> Result<(), Stopped> {
    let stacks = crane.layout.stack_count();
    let (mut times_cleared, mut clean) = (vec![0usize; stacks], clean_stacks(&crane.layout));
    let (mut fewest, mut moves_to_fewest, mut fruitless) = (usize::MAX, 0, 0);
    loop {
        while let Some(step) = closest_good_move(&crane.layout, clean) {
            shift(crane, &mut clean, step.source(), step.destination())?;
        }
        let left = unsorted(&crane.layout);
        fruitless += 1;
        if left < fewest {
            (fewest, moves_to_fewest, fruitless) = (left, crane.steps.len(), 0);
        }
        if left == 0 || fruitless > PATIENCE * stacks {
            crane.rewind(moves_to_fewest);
            return Ok(());
        }
        let (layout, largest) = (&crane.layout, largest_unsorted(&crane.layout));
        // A stack is cleared until it is clean and takes every unsorted container.
        let to_clear = |stack: usize| {
            let base = layout.ranks(stack).take(layout.sorted_height(stack));
            layout.height(stack) - base.take_while(|&rank| rank >= largest).count()
        };
        let candidates = (0..stacks).filter(|&stack| to_clear(stack) > 0);
        let source = candidates
            .min_by_key(|&stack| (times_cleared[stack], to_clear(stack)))
            .expect("some stack is not sorted");
        times_cleared[source] += 1;
        for _ in 0..to_clear(source) {
            let Some(target) = least_harm(&crane.layout, clean, source) else { break };
            shift(crane, &mut clean, source, target)?;
        }
        crane.watch.spend(3 * crane.layout.containers())?;
    }
}

#[inline(always)]
fn shift<S: Storage>(
    crane: &mut Crane<S>,
    clean: &mut SetOf<S>,
    source: usize,
    target: usize,
) -> Result<(), Stopped> {
    crane.shift(source, target)?;
    for stack in [source, target] {
        clean.put(stack, crane.layout.sorted_height(stack) == crane.layout.height(stack));
    }
    Ok(())
}

#[inline(always)]
fn closest_good_move<S: Storage>(layout: &Layout<S>, clean: SetOf<S>) -> Option<Move> {
    let (mut closest, mut smallest_gap) = (None, Rank::MAX);
    let fitting = layout.tops().at_most(layout.largest_capacity(clean & layout.open_stacks()));
    for source in (layout.stacks() - clean) & fitting {
        let rank = layout.top(source);
        if let Some(target) = layout.tops().min_stack(taking_well(layout, clean, rank))
            && layout.top(target) - rank < smallest_gap
        {
            (closest, smallest_gap) =
                (Some(Move::relocation(source, target)), layout.top(target) - rank);
        }
    }
    closest
}

#[inline(always)]
fn largest_unsorted<S: Storage>(layout: &Layout<S>) -> Rank {
    let above_base = |stack| layout.ranks(stack).skip(layout.sorted_height(stack));
    (0..layout.stack_count()).flat_map(above_base).max().unwrap_or(0)
}

/// Its best fit. Else an unsorted stack, on a top just under it so that the two come off again in
/// the order that a clean stack takes them. Else the clean stack that is worth least.
#[inline(always)]
fn least_harm<S: Storage>(layout: &Layout<S>, clean: SetOf<S>, source: usize) -> Option<usize> {
    let (rank, tops, others) =
        (layout.top(source), layout.tops(), layout.open_stacks().without(source));
    tops.min_stack(taking_well(layout, clean, rank) & others)
        .or(tops.max_stack((others - clean) & tops.at_most(rank)))
        .or(tops.min_stack(others - clean))
        .or(tops.min_stack(others))
}

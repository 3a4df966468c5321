//! Which layouts a bay can reach when nothing leaves.
//!
//! With `E` free slots, the lowest `H - E` tiers are *frozen*: too much lies on them to be put
//! aside. With three stacks or more, the rest can be arranged in any way (see [`super::rearrange`]).

use std::cmp::Reverse;

use crate::engine::layout::{Layout, Rank, Storage};
use crate::model::error::{Error, Obstacle};
use crate::model::plan::Move;

/// Each stack's ranks, from the bottom.
pub type Arrangement = Vec<Vec<Rank>>;

pub fn free_slots<S: Storage>(layout: &Layout<S>) -> usize {
    layout.stack_count() * layout.max_height() - layout.containers()
}

pub fn frozen_tiers<S: Storage>(layout: &Layout<S>) -> usize {
    layout.max_height().saturating_sub(free_slots(layout))
}

pub fn arrangement<S: Storage>(layout: &Layout<S>) -> Arrangement {
    (0..layout.stack_count()).map(|stack| layout.ranks(stack).collect()).collect()
}

pub struct Tidiest {
    pub stacks: Arrangement,
    pub badly_placed: usize,
    /// Why it is not sorted, if it is not.
    pub obstacle: Option<Error>,
}

/// A reachable arrangement with the fewest badly placed containers, which keeps what it can.
pub fn tidiest<S: Storage>(layout: &Layout<S>) -> Tidiest {
    if layout.stack_count() < 3 {
        let mut poured = layout.clone();
        let steps = pour(layout, |layout| layout.badly_placed());
        steps.into_iter().for_each(|step| poured.shift(step));
        let obstacle = (!poured.is_solved()).then(|| too_narrow(layout));
        return Tidiest {
            stacks: arrangement(&poured),
            badly_placed: poured.badly_placed(),
            obstacle,
        };
    }
    let (frozen, free, all) = (frozen_tiers(layout), free_slots(layout), 0..layout.stack_count());
    let (mut stacks, mut movable, mut obstacles) = (arrangement(layout), Vec::new(), Vec::new());
    for (stack, ranks) in stacks.iter_mut().enumerate() {
        movable.extend(
            ranks
                .drain(frozen..)
                .zip(frozen + 1..)
                .map(|(rank, tier)| (Reverse(rank), tier, stack)),
        );
        let stuck = (1..=frozen).filter(|&tier| layout.slot(stack, tier).is_badly_placed());
        obstacles.extend(stuck.map(|tier| (Obstacle::FrozenBadlyPlaced(free), stack, tier)));
    }
    // Largest first: a slot that takes one container well takes all the later ones too.
    movable.sort_unstable();
    let mut kept: Vec<usize> = all.clone().map(|stack| layout.sorted_height(stack)).collect();
    let mut homeless = Vec::new();
    for (Reverse(rank), tier, home) in movable {
        let takes = |&stack: &usize| {
            stacks[stack].len() < layout.max_height() && layout.slot(stack, frozen).capacity >= rank
        };
        let displaced =
            |&stack: &usize| (kept[stack].saturating_sub(stacks[stack].len()), stacks[stack].len());
        if tier <= kept[home] {
            stacks[home].push(rank);
        } else if let Some(stack) = all.clone().filter(takes).min_by_key(displaced) {
            kept[stack] = 0;
            stacks[stack].push(rank);
        } else {
            homeless.push(rank);
            obstacles.push((Obstacle::NoPlace(free), home, tier));
        }
    }
    for rank in homeless {
        stacks.iter_mut().min_by_key(|ranks| ranks.len()).expect("there are stacks").push(rank);
    }
    let blocked =
        |&(obstacle, stack, tier)| Error::Blocked { obstacle, place: Some((stack, tier)) };
    Tidiest { stacks, badly_placed: obstacles.len(), obstacle: obstacles.first().map(blocked) }
}

/// Fails if no moves lead to `goal`. That must have the layout's ranks, on as many stacks and
/// within its height limit.
pub fn check_reachable<S: Storage>(layout: &Layout<S>, goal: &Arrangement) -> Result<(), Error> {
    if layout.stack_count() < 3 {
        let in_line = |stacks: &Arrangement| {
            let second = stacks.get(1).into_iter().flatten().rev();
            stacks[0].iter().chain(second).copied().collect::<Vec<_>>()
        };
        let is_same = in_line(&arrangement(layout)) == in_line(goal);
        return if is_same { Ok(()) } else { Err(too_narrow(layout)) };
    }
    for (stack, ranks) in goal.iter().enumerate() {
        let settled = settled_height(layout, stack, ranks);
        if settled < frozen_tiers(layout) {
            let obstacle = Obstacle::FrozenOffGoal(free_slots(layout));
            return Err(Error::Blocked { obstacle, place: Some((stack, settled + 1)) });
        }
    }
    Ok(())
}

/// The tiers of a stack that are as the goal has them.
#[inline(always)]
pub fn settled_height<S: Storage>(layout: &Layout<S>, stack: usize, goal: &[Rank]) -> usize {
    layout.ranks(stack).zip(goal).take_while(|(rank, wanted)| rank == *wanted).count()
}

fn too_narrow<S: Storage>(layout: &Layout<S>) -> Error {
    let obstacle = if layout.stack_count() == 1 { Obstacle::OneStack } else { Obstacle::TwoStacks };
    Error::Blocked { obstacle, place: None }
}

/// On one or two stacks, the fewest moves to a layout with the least `flaws`.
pub fn pour<S: Storage>(start: &Layout<S>, flaws: impl Fn(&Layout<S>) -> usize) -> Vec<Move> {
    let (mut best, mut direction) = ((flaws(start), 0), Move::default());
    for (source, target) in [(0, 1), (1, 0)].into_iter().filter(|_| start.stack_count() == 2) {
        let (mut layout, step) = (start.clone(), Move::relocation(source, target));
        for moves in 1..=start.height(source).min(start.free_slots(target)) {
            layout.shift(step);
            if (flaws(&layout), moves) < best {
                (best, direction) = ((flaws(&layout), moves), step);
            }
        }
    }
    let (_, moves) = best;
    vec![direction; moves]
}

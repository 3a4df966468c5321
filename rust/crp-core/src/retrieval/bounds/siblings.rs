//! The blocking layers of up to 16 children of one packed layout at once, a child in each lane.
//!
//! Siblings differ from their parent by one container, so all lanes look their tops up in the
//! parent's stacks, and peeling only lowers heights. A vector has one stack in each half. The twin of [`super::layers`].

use crate::engine::layout::{Columns, Layout, Storage, accelerated};
use crate::engine::simd::{Block, Bytes, Isa, LANES, Mask};
use crate::model::plan::Move;

/// What the peeling needs of the parent's layout.
struct Parent<'a> {
    columns: Columns<'a>,
    stack_count: usize,
    max_height: u8,
    ground: u8,
    /// The relocations allowed beyond the parent's badly placed containers, as a signed byte.
    spare: u8,
}

/// The state of two stacks, one in each half of a vector.
#[derive(Clone, Copy)]
struct Pair<V> {
    height: V,
    top: V,
    capacity: V,
    pin: V,
    parent_height: V,
    /// It is 0 for the dummy stack that pads an odd number of stacks.
    max_height: V,
    ranks: V,
    capacities_below: V,
}

impl<V: Bytes> Pair<V> {
    #[inline(always)]
    fn blank<I: Isa<Bytes = V>>(isa: I) -> Self {
        let zero = isa.splat(0);
        Self {
            height: zero,
            top: zero,
            capacity: zero,
            pin: isa.splat(u8::MAX),
            parent_height: zero,
            max_height: zero,
            ranks: zero,
            capacities_below: zero,
        }
    }
}

const ALL_TIERS: Mask = 0xFFFF;
const TIER_BELOW: Block<u8> = Block([0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]);

/// Bit `i` is set if the child after `moves[i]` has a bound of at most `allowed`.
/// A move without a target counts as landing badly, and takes its container out of the picture.
#[inline(always)]
pub fn siblings_within<S: Storage>(
    parent: &Layout<S>,
    columns: Columns,
    moves: &[Move],
    allowed: usize,
) -> Mask {
    let spare = (allowed as isize - parent.badly_placed() as isize).min(LANES as isize);
    let facts = Parent {
        columns,
        stack_count: parent.stack_count(),
        max_height: parent.max_height() as u8,
        ground: parent.ground() as u8,
        spare: spare as u8,
    };
    compiled_once(parent.isa(), &facts, moves)
}

/// This does not depend on the storage, so each instruction set has just one copy of the peeling.
fn compiled_once<I: Isa>(isa: I, parent: &Parent, moves: &[Move]) -> Mask {
    // With a constant number of pairs, the loops are unrolled and their state stays in registers.
    match parent.stack_count.min(LANES).div_ceil(2) {
        ..=3 => accelerated!(isa, peel(isa, parent, moves, &mut [Pair::blank(isa); 3])),
        4 => accelerated!(isa, peel(isa, parent, moves, &mut [Pair::blank(isa); 4])),
        5 => accelerated!(isa, peel(isa, parent, moves, &mut [Pair::blank(isa); 5])),
        count => {
            accelerated!(isa, peel(isa, parent, moves, &mut [Pair::blank(isa); LANES / 2][..count]))
        }
    }
}

#[inline(always)]
fn peel<I: Isa>(isa: I, parent: &Parent, moves: &[Move], pairs: &mut [Pair<I::Bytes>]) -> Mask {
    let Columns { ranks, capacities, heights } = parent.columns;
    let (mut sources, mut targets) = (Block([0; LANES]), Block([0; LANES]));
    for ((source, target), step) in sources.0.iter_mut().zip(&mut targets.0).zip(moves) {
        (*source, *target) = (step.source() as u8, step.to_pair()[1] as u8);
    }
    let (sources, targets, zero) = (isa.load(&[sources; 2]), isa.load(&[targets; 2]), isa.splat(0));
    let halves = |low: u8, high: u8| isa.load(&[Block([low; LANES]), Block([high; LANES])]);

    // The children that are still undecided. What the other lanes hold does not matter.
    let mut open_lanes: Mask = (1 << moves.len()) - 1;
    let (count, none) = (parent.stack_count.min(LANES), isa.splat(u8::MAX));
    let (mut moved, mut left_capacity, mut met_capacity) = (zero, zero, zero);
    let mut numbers = halves(0, 1);
    for (index, pair) in pairs.iter_mut().enumerate() {
        let (is_source, is_target) = (sources.equals(numbers), targets.equals(numbers));
        let height = halves(heights.0[2 * index], heights.0[2 * index + 1]);
        let capacities = isa.load(&capacities.as_chunks().0[index]);
        pair.ranks = isa.load(&ranks.as_chunks().0[index]);
        pair.capacities_below = isa.load(&[TIER_BELOW; 2]).index_into(capacities, ALL_TIERS);
        pair.max_height = isa.splat(parent.max_height).and(isa.splat(count as u8).exceeds(numbers));
        (pair.parent_height, pair.height) =
            (height, height.wrapping_add(is_source).wrapping_sub(is_target));
        let capacity = height.index_into(capacities, open_lanes);
        moved = moved.or(height.index_into(pair.ranks, open_lanes).and(is_source));
        left_capacity = left_capacity.or(capacity.and(is_source));
        met_capacity = met_capacity.or(capacity.and(is_target));
        numbers = numbers.wrapping_add(isa.splat(2));
    }
    let (moved, left_capacity, met_capacity) =
        (either(moved), either(left_capacity), either(met_capacity));

    // A comparison that holds is -1, so adding one counts down.
    let was_well_placed = moved.equals(left_capacity);
    let lands_well = at_most(moved, met_capacity);
    let mut slack = isa.splat(parent.spare).wrapping_add(was_well_placed).wrapping_sub(lands_well);

    let ground = isa.splat(parent.ground);
    let (mut within, mut stuck) = (0, zero);
    let (mut before_later, mut before_urgent, mut last_urgent) = (none, none, zero);
    loop {
        let (mut urgent, mut largest, mut second) = (ground, zero, zero);
        for pair in pairs.iter_mut() {
            let height = pair.height.wrapping_add(stuck.and(pair.height.exceeds(zero)));
            // Only a lane that is already decided can be peeled past the ground.
            debug_assert_eq!(either(height).high_bits() & open_lanes, 0);
            let top = height
                .index_into(pair.ranks, open_lanes)
                .or(moved.and(height.exceeds(pair.parent_height)));
            let capacity = height.index_into(pair.capacities_below, open_lanes).min(top);
            let offered = capacity.and(pair.max_height.exceeds(height));
            (urgent, largest, second) =
                (urgent.min(capacity), largest.max(offered), second.max(largest.min(offered)));
            (pair.height, pair.top, pair.capacity) = (height, top, capacity);
        }
        let (urgent, across) = (urgent.min(urgent.swap_halves()), largest.swap_halves());
        let free = second.max(second.swap_halves()).max(largest.min(across)).max(urgent);
        let largest = largest.max(across);
        open_lanes &= !slack.high_bits();
        within |= open_lanes & free.equals(ground).high_bits();
        open_lanes &= !within;
        if open_lanes == 0 {
            return within;
        }
        // After a layer every pin lapses, as if all ranks were free.
        let lapsed = free.or(stuck);
        before_later = before_later.min(before_later.swap_halves());
        before_later = before_later.or(at_most(before_later, lapsed));
        let earlier = before_urgent.or(at_most(before_urgent, lapsed));
        let same_rank = urgent.equals(std::mem::replace(&mut last_urgent, urgent));
        before_urgent = earlier.and(same_rank).or(before_later.but_not(same_rank));

        let mut peeled_any = zero;
        for Pair { height, top, capacity, pin, .. } in pairs.iter_mut() {
            let binding = pin.or(at_most(*pin, lapsed));
            let landing = at_most(*top, largest.min(binding)).but_not(top.equals(*capacity));
            let leaving = top.equals(urgent);
            let pinning = landing.but_not(at_most(*top, free));
            *pin = binding
                .min(top.or(none.but_not(pinning)))
                .min(before_urgent.or(none.but_not(leaving)));
            before_later = before_later.min(pin.or(none.but_not(leaving)));
            let peeled = landing.or(leaving);
            peeled_any = peeled_any.or(peeled);
            *height = height.wrapping_add(peeled);
        }
        stuck = either(peeled_any).equals(zero);
        slack = slack.wrapping_add(stuck);
    }
}

#[inline(always)]
fn either<V: Bytes>(halves: V) -> V {
    halves.or(halves.swap_halves())
}

#[inline(always)]
fn at_most<V: Bytes>(left: V, right: V) -> V {
    left.min(right).equals(left)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::layout::{Backend, LayoutJob, StackSet};
    use crate::retrieval::bounds::blocking_layers;
    use crate::{Bay, Random, generate};

    struct Compare;

    impl LayoutJob for Compare {
        type Output = ();

        fn run<S: Storage>(self, parent: Layout<S>) {
            let targets = |source| {
                parent
                    .open_stacks()
                    .without(source)
                    .map(move |target| Move::relocation(source, target))
            };
            let moves: Vec<Move> = parent.occupied_stacks().flat_map(targets).collect();
            let bound = |step: &Move| {
                let mut child = parent.clone();
                let rank = child.pop(step.source());
                child.push(step.destination(), rank);
                child.badly_placed() + blocking_layers(&mut child, usize::MAX)
            };
            for siblings in moves.chunks(LANES) {
                let bounds: Vec<usize> = siblings.iter().map(bound).collect();
                for allowed in parent.badly_placed().saturating_sub(1)..parent.badly_placed() + 12 {
                    let expected = bounds
                        .iter()
                        .rev()
                        .fold(0, |mask, &bound| mask << 1 | Mask::from(bound <= allowed));
                    assert_eq!(
                        siblings_within(&parent, parent.columns().unwrap(), siblings, allowed),
                        expected
                    );
                }
            }
        }
    }

    #[test]
    fn lanes_agree_with_one_child_at_a_time() {
        let mut random = Random::new(3);
        for round in 0..400 {
            let (stacks, height) = (2 + random.below(15), 3 + random.below(13));
            let containers = stacks * height - 1 - random.below(stacks * height / 2);
            let bay = Bay::new(
                &generate(stacks, height, containers, round % 3 == 0, &mut random).unwrap(),
                Some(height),
            )
            .unwrap();
            Backend { force_portable: round % 4 == 0, force_wide: false }.dispatch(&bay, Compare);
        }
    }
}

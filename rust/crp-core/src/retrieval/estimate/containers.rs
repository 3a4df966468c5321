//! The estimate of a layout: NBC, plus one network's output for each member (see
//! [`super::profile`]).

use super::profile::Field;
use super::sweep::Sweep;
use crate::engine::layout::{IsaOf, Layout, Storage, accelerated};
use crate::engine::network::scale::{FEW, FLAG, MANY, SEVERAL};
use crate::engine::network::{
    CONTAINER_PAIRS, Hint, Model, ONE, Observer, Outputs, Yardstick, hint, paired,
};
use crate::engine::simd::{Isa, LANES, Words};

const NEAR_TOP: i16 = 4;

pub struct Estimator<'a> {
    places: &'a [i16],
    sweep: Sweep,
    outputs: Outputs<'a>,
}

impl<'a> Estimator<'a> {
    /// Serves `start` and the layouts that follow from it.
    pub fn new<S: Storage>(model: &'a Model, places: &'a [i16], start: &Layout<S>) -> Self {
        Self {
            places,
            sweep: Sweep::new(start.stack_count(), start.containers()),
            outputs: Outputs::new(model),
        }
    }

    /// What one estimate costs.
    pub fn work<S: Storage>(layout: &Layout<S>) -> usize {
        let members = layout.badly_placed() + layout.stack_count();
        600 + (members + LANES / 2) * (42 + (layout.containers() + 2 * layout.stack_count()) / 8)
    }

    /// The relocations still needed, times [`ONE`]. Appends a hint for each stack.
    pub fn score<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        hints: &mut Vec<Hint>,
        observe: impl Observer<IsaOf<S>>,
    ) -> i32 {
        accelerated!(layout.isa(), {
            let sizes = Yardstick::new(layout, self.places);
            let members = self.sweep.run(layout, &sizes);
            let outputs = self.outputs.of(
                layout.isa(),
                members,
                #[inline(always)]
                |block| inputs(layout.isa(), &self.sweep, block, &sizes),
                observe,
            );
            let mut first = 0;
            hints.extend(self.sweep.stacks.iter().map(|stack| {
                let own = &outputs[std::mem::replace(&mut first, stack.members)..stack.members];
                [0, 1].map(|depth| own.get(depth).copied().map_or(0, hint))
            }));
            layout.badly_placed() as i32 * ONE
                + outputs.iter().map(|&output| i32::from(output)).sum::<i32>()
        })
    }
}

#[inline(always)]
fn inputs<I: Isa>(
    isa: I,
    sweep: &Sweep,
    block: usize,
    sizes: &Yardstick,
) -> [I::Words; CONTAINER_PAIRS] {
    let (supply, rivals) = (&sweep.supplies[block], sweep.rivals(isa, block));
    let Yardstick { coarse, fine, per_stack, height, .. } = *sizes;
    let (place, below) =
        (sweep.field(isa, Field::Place, block), sweep.field(isa, Field::Below, block));
    let first = isa.splat_word(sizes.first_place);
    let due = sweep.field(isa, Field::Turn, block).shift_right::<4>().max(first);
    let (fits, largest_with_room) =
        (isa.load_words(&supply.fits), isa.load_words(&supply.largest[0]));
    let largest = largest_with_room.shift_right::<4>().max(first);
    let (in_way, four_bits) = (isa.load_words(&supply.anchors_in_way), isa.splat_word(15));
    let depth = sweep.field(isa, Field::Depth, block);
    // The present means nothing to a buried member, and their number would multiply any leak.
    let near_top = isa.splat_word(NEAR_TOP).exceeds(depth);
    // Members round in turn. All at once, their sum would jump, and the beam would stall before it.
    let rounding = place.times(isa.splat_word(7)).and(four_bits);
    let opens = isa.load_words(&supply.opens[0]).max(first);
    let scaled = [
        // When it leaves, and when it is due.
        coarse.of_each(isa, place.minus(first)),
        coarse.of_each(isa, due.minus(first)),
        per_stack.of_each(isa, place.minus(first)),
        fine.of_each(isa, due.minus(first)),
        fine.of_each(isa, place.minus(due)),
        // The other stacks then.
        FLAG.of_each(isa, fits),
        FEW.of_each(isa, fits),
        per_stack.of_each(isa, fits.shift_left::<2>()),
        MANY.of_each(isa, isa.load_words(&supply.slots)),
        fine.of_each(isa, isa.load_words(&supply.best_fit).minus(place)),
        coarse.of_each(isa, place.minus(largest)),
        coarse.of_each(isa, largest.minus(first)),
        FEW.of_each(isa, isa.load_words(&supply.empty)),
        coarse.of_each(isa, opens.minus(due)),
        fine.of_each(isa, opens.minus(largest)),
        coarse.of_each(isa, isa.load_words(&supply.opens[1]).minus(due)),
        coarse.of_each(isa, due.minus(opens)),
        coarse.of_each(isa, isa.load_words(&supply.largest[1]).shift_right::<4>().minus(first)),
        SEVERAL.of_each(isa, largest_with_room.and(four_bits)),
        // What it takes to clear one of them for it.
        MANY.of_each(isa, isa.load_words(&supply.bulk_in_way[0]).shift_left::<1>()),
        MANY.of_each(isa, isa.load_words(&supply.bulk_in_way[1])),
        FEW.of_each(isa, in_way.shift_right::<4>()),
        MANY.of_each(isa, in_way.and(four_bits).shift_left::<1>()),
        // The other stacks now.
        FEW.of_each(isa, isa.load_words(&supply.fits_now)).and(near_top),
        fine.of_each(isa, isa.load_words(&supply.best_fit_now).minus(place)).and(near_top),
        // The blockers moved before it.
        per_stack.of_each(isa, rivals.smaller),
        per_stack.of_each(isa, rivals.placed.minus(rivals.smaller)),
        FEW.of_each(isa, rivals.conflicts),
        MANY.of_each(isa, rivals.conflicts),
        coarse.of_each(isa, rivals.stranded.shift_left::<1>()),
        fine.of_each(isa, rivals.nearest_larger.minus(place)),
        // Its own dig and stack.
        coarse.of_each(isa, place.minus(sweep.field(isa, Field::SmallestAbove, block))),
        coarse.of_each(isa, sweep.field(isa, Field::LargestAbove, block).minus(place)),
        coarse.of_each(isa, below.minus(place)),
        fine.of_each(isa, place.minus(below)),
        fine.of_each(isa, sweep.field(isa, Field::Above, block).minus(place)),
        height.of_each(isa, depth),
        height.of_each(isa, sweep.field(isa, Field::Tier, block)),
        coarse.of_each(isa, sweep.field(isa, Field::CapacityAfter, block).minus(first)),
        // The whole layout.
        rounding.plus(isa.splat_word(sizes.narrowness)).shift_right::<4>(),
        rounding.plus(isa.splat_word(sizes.free_slots_a_stack)).shift_right::<4>(),
        rounding.plus(isa.splat_word(sizes.free_stacks)).shift_right::<4>(),
        rounding.plus(isa.splat_word(sizes.mean_height)).shift_right::<4>(),
        rounding.plus(isa.splat_word(sizes.badly_placed_share)).shift_right::<4>(),
    ];
    let mut pairs = [place; CONTAINER_PAIRS];
    for (pair, field) in pairs.iter_mut().zip([Field::Kind, Field::Dig, Field::Room]) {
        *pair = sweep.field(isa, field, block);
    }
    for (pair, two) in pairs[3..].iter_mut().zip(scaled.chunks_exact(2)) {
        *pair = paired(two[0], two[1]);
    }
    pairs
}

//! The estimate of a layout: its unsorted containers, plus one network's output for each member
//! (see [`super::profile`]).

use super::profile::Field;
use super::rivals::Survey;
use crate::engine::layout::{IsaOf, Layout, Storage, accelerated};
use crate::engine::network::scale::{FEW, FLAG, MANY, SEVERAL};
use crate::engine::network::{
    CONTAINER_PAIRS, Hint, Model, ONE, Observer, Outputs, Yardstick, hint, paired,
};
use crate::engine::simd::{Isa, LANES, Words};

pub struct Estimator<'a> {
    places: &'a [i16],
    survey: Survey,
    outputs: Outputs<'a>,
}

impl<'a> Estimator<'a> {
    pub fn new<S: Storage>(model: &'a Model, places: &'a [i16], start: &Layout<S>) -> Self {
        let survey = Survey::new(start.stack_count(), start.containers());
        Self { places, survey, outputs: Outputs::new(model) }
    }

    pub fn work<S: Storage>(layout: &Layout<S>) -> usize {
        let members = layout.badly_placed() * 5 / 4 + 3 * layout.stack_count();
        600 + (members + LANES / 2) * (42 + (layout.containers() + 4 * layout.stack_count()) / 16)
    }

    /// A stack's hint is its top's output, and a quarter of the sum of all its members'.
    pub fn score<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        hints: &mut Vec<Hint>,
        observe: impl Observer<IsaOf<S>>,
    ) -> i32 {
        accelerated!(layout.isa(), {
            let sizes = Yardstick::new(layout, self.places);
            self.survey.run(layout, &sizes);
            let members = self.survey.rows.count;
            let outputs = self.outputs.of(
                layout.isa(),
                members,
                #[inline(always)]
                |block| inputs(layout.isa(), &self.survey, block, &sizes),
                observe,
            );
            let (mut total, mut first) = (self.survey.unsorted.len() as i32 * ONE, 0);
            for stack in &self.survey.stacks {
                let own = &outputs[first..stack.members_end];
                let sum: i32 = own.iter().map(|&output| i32::from(output)).sum();
                hints.push([hint(own[0]), hint((sum / 4).clamp(-8 * ONE, 7 * ONE) as i16)]);
                (total, first) = (total + sum, stack.members_end);
            }
            total
        })
    }
}

#[inline(always)]
fn inputs<I: Isa>(
    isa: I,
    survey: &Survey,
    block: usize,
    sizes: &Yardstick,
) -> [I::Words; CONTAINER_PAIRS] {
    let (supply, rivals) = (survey.supply(isa, block), survey.rivals(isa, block));
    let Yardstick { coarse, fine, per_stack, height, .. } = *sizes;
    let place = survey.field(isa, Field::Place, block);
    let (above, below) =
        (survey.field(isa, Field::Above, block), survey.field(isa, Field::Below, block));
    let four_bits = isa.splat_word(15);
    // Members round in turn. All at once, their sum would jump, and the beam would stall before it.
    let rounding = place.times(isa.splat_word(7)).and(four_bits);
    let unsorted = isa.splat_word(survey.unsorted.len() as i16);
    let (zero, surplus) = (isa.splat_word(0), rivals.larger.minus(supply.slots));
    let scaled = [
        // Its place, and its own stack.
        coarse.of_each(isa, place),
        fine.of_each(isa, isa.splat_word(sizes.ground).minus(place)),
        fine.of_each(isa, place.minus(above)),
        fine.of_each(isa, above.minus(place)),
        fine.of_each(isa, place.minus(below)),
        fine.of_each(isa, below.minus(place)),
        coarse.of_each(isa, place.minus(survey.field(isa, Field::SmallestAbove, block))),
        coarse.of_each(isa, survey.field(isa, Field::LargestAbove, block).minus(place)),
        coarse.of_each(isa, survey.field(isa, Field::LargestUnsortedBelow, block)),
        coarse.of_each(isa, survey.field(isa, Field::TopOfBase, block)),
        coarse.of_each(isa, survey.field(isa, Field::Bottom, block)),
        height.of_each(isa, survey.field(isa, Field::Depth, block)),
        height.of_each(isa, survey.field(isa, Field::Tier, block)),
        // The stacks that take it now, and those that will once they are cleared.
        FLAG.of_each(isa, supply.fits_now),
        FEW.of_each(isa, supply.fits_now),
        MANY.of_each(isa, supply.slots_now),
        fine.of_each(isa, supply.best_fit_now.minus(place)),
        FEW.of_each(isa, supply.fits),
        fine.of_each(isa, supply.best_fit.minus(place)),
        height.of_each(isa, supply.on_fitting_base),
        height.of_each(isa, supply.in_way[0]),
        height.of_each(isa, supply.in_way[1]),
        FEW.of_each(isa, supply.base_in_way),
        // The unsorted containers that want the same slots.
        SEVERAL.of_each(isa, surplus.max(zero)),
        coarse.of_each(isa, surplus.shift_left::<1>()),
        MANY.of_each(isa, zero.minus(surplus).max(zero)),
        coarse.of_each(isa, rivals.larger),
        coarse.of_each(isa, rivals.larger_and_deeper.shift_left::<1>()),
        per_stack.of_each(isa, rivals.larger.minus(rivals.larger_and_deeper)),
        per_stack.of_each(isa, unsorted.minus(rivals.larger)),
        fine.of_each(isa, place.minus(rivals.next_smaller.shift_right::<4>())),
        SEVERAL.of_each(isa, four_bits.but_not(rivals.next_smaller)),
        // The whole layout.
        isa.splat_word(height.of(survey.fewest_unsorted)),
        isa.splat_word(SEVERAL.of(survey.taking)),
        rounding.plus(isa.splat_word(sizes.narrowness)).shift_right::<4>(),
        rounding.plus(isa.splat_word(sizes.free_stacks)).shift_right::<4>(),
        rounding.plus(isa.splat_word(sizes.mean_height)).shift_right::<4>(),
        coarse.of_each(isa, unsorted),
    ];
    let ready = [
        Field::Kind,
        Field::OrderAbove,
        Field::Room,
        Field::OrderBelow,
        Field::Parts,
        Field::Stack,
    ];
    let mut pairs = [place; CONTAINER_PAIRS];
    for (pair, field) in pairs.iter_mut().zip(ready) {
        *pair = survey.field(isa, field, block);
    }
    for (pair, two) in pairs[ready.len()..].iter_mut().zip(scaled.chunks_exact(2)) {
        *pair = paired(two[0], two[1]);
    }
    pairs
}

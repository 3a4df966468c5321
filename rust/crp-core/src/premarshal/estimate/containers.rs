//! What the network is told of each member of a bay to be sorted (see [`super::profile`]).

use super::profile::Field;
use super::rivals::Survey;
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::scale::{FEW, FLAG, MANY, SEVERAL};
use crate::engine::network::{Features, Hint, Inputs, ONE, Sizes, gathered, hint, rounded_in_turn};
use crate::engine::simd::{Isa, LANES, Words};

/// The work that one estimate of this layout takes.
pub fn work<S: Storage>(layout: &Layout<S>) -> usize {
    let members = layout.badly_placed() * 5 / 4 + 3 * layout.stack_count();
    600 + (members + LANES / 2) * (42 + (layout.containers() + 4 * layout.stack_count()) / 16)
}

impl Features for Survey {
    #[inline(always)]
    fn examine<S: Storage>(&mut self, layout: &Layout<S>, sizes: &Sizes) -> usize {
        self.run(layout, sizes);
        self.rows.count
    }

    /// A stack's hint is its top's output, and a quarter of the sum of all its members'.
    #[inline(always)]
    fn total<S: Storage>(&self, _: &Layout<S>, outputs: &[i16], hints: &mut Vec<Hint>) -> i32 {
        let (mut total, mut first) = (self.unsorted.len() as i32 * ONE, 0);
        for stack in &self.stacks {
            let of_stack = &outputs[first..stack.members_end];
            let sum: i32 = of_stack.iter().map(|&output| i32::from(output)).sum();
            hints.push([hint(of_stack[0]), hint((sum / 4).clamp(-8 * ONE, 7 * ONE) as i16)]);
            (total, first) = (total + sum, stack.members_end);
        }
        total
    }

    #[inline(always)]
    fn inputs<I: Isa>(&self, isa: I, block: usize, sizes: &Sizes) -> Inputs<I> {
        let (supply, rivals) = (self.supply(isa, block), self.rivals(isa, block));
        let Sizes { coarse, fine, per_stack, height, .. } = *sizes;
        let place = self.field(isa, Field::Place, block);
        let (above, below) =
            (self.field(isa, Field::Above, block), self.field(isa, Field::Below, block));
        let four_bits = isa.splat_word(15);
        let unsorted = isa.splat_word(self.unsorted.len() as i16);
        let (zero, surplus) = (isa.splat_word(0), rivals.larger.minus(supply.slots));
        let scaled = [
            // Its place, and its own stack.
            coarse.of_each(isa, place),
            fine.of_each(isa, isa.splat_word(sizes.ground).minus(place)),
            fine.of_each(isa, place.minus(above)),
            fine.of_each(isa, above.minus(place)),
            fine.of_each(isa, place.minus(below)),
            fine.of_each(isa, below.minus(place)),
            coarse.of_each(isa, place.minus(self.field(isa, Field::SmallestAbove, block))),
            coarse.of_each(isa, self.field(isa, Field::LargestAbove, block).minus(place)),
            coarse.of_each(isa, self.field(isa, Field::LargestUnsortedBelow, block)),
            coarse.of_each(isa, self.field(isa, Field::TopOfBase, block)),
            coarse.of_each(isa, self.field(isa, Field::Bottom, block)),
            height.of_each(isa, self.field(isa, Field::Depth, block)),
            height.of_each(isa, self.field(isa, Field::Tier, block)),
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
            isa.splat_word(height.of(self.fewest_unsorted)),
            isa.splat_word(SEVERAL.of(self.taking)),
            rounded_in_turn(isa, place, sizes.narrowness),
            rounded_in_turn(isa, place, sizes.free_stacks),
            rounded_in_turn(isa, place, sizes.mean_height),
            coarse.of_each(isa, unsorted),
        ];
        let pairs = [
            self.field(isa, Field::Kind, block),
            self.field(isa, Field::OrderAbove, block),
            self.field(isa, Field::Room, block),
            self.field(isa, Field::OrderBelow, block),
            self.field(isa, Field::Parts, block),
            self.field(isa, Field::Stack, block),
        ];
        gathered::<I>(&pairs, &scaled)
    }
}

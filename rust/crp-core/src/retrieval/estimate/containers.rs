//! What the network is told of each member of a bay to be emptied (see [`super::profile`]).

use super::profile::Field;
use super::sweep::Sweep;
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::scale::{FEW, FLAG, MANY, SEVERAL};
use crate::engine::network::{Features, Hint, Inputs, ONE, Sizes, gathered, hint, rounded_in_turn};
use crate::engine::simd::{Isa, LANES, Words};

const NEAR_TOP: i16 = 4;

/// The work that one estimate of this layout takes.
pub fn work<S: Storage>(layout: &Layout<S>) -> usize {
    let members = layout.badly_placed() + layout.stack_count();
    600 + (members + LANES / 2) * (42 + (layout.containers() + 2 * layout.stack_count()) / 8)
}

impl Features for Sweep {
    #[inline(always)]
    fn examine<S: Storage>(&mut self, layout: &Layout<S>, sizes: &Sizes) -> usize {
        self.run(layout, sizes)
    }

    /// A stack's hint is the outputs of its two highest members.
    #[inline(always)]
    fn total<S: Storage>(&self, layout: &Layout<S>, outputs: &[i16], hints: &mut Vec<Hint>) -> i32 {
        let mut first = 0;
        hints.extend(self.stacks.iter().map(|stack| {
            let of_stack = &outputs[std::mem::replace(&mut first, stack.members)..stack.members];
            [0, 1].map(|depth| of_stack.get(depth).copied().map_or(0, hint))
        }));
        layout.badly_placed() as i32 * ONE
            + outputs.iter().map(|&output| i32::from(output)).sum::<i32>()
    }

    #[inline(always)]
    fn inputs<I: Isa>(&self, isa: I, block: usize, sizes: &Sizes) -> Inputs<I> {
        let (supply, rivals) = (&self.supplies[block], self.rivals(isa, block));
        let Sizes { coarse, fine, per_stack, height, .. } = *sizes;
        let (place, below) =
            (self.field(isa, Field::Place, block), self.field(isa, Field::Below, block));
        let first = isa.splat_word(sizes.first_place);
        let due = self.field(isa, Field::Turn, block).shift_right::<4>().max(first);
        let (fits, largest_with_room) =
            (isa.load_words(&supply.fits), isa.load_words(&supply.largest[0]));
        let largest = largest_with_room.shift_right::<4>().max(first);
        let (in_way, four_bits) = (isa.load_words(&supply.anchors_in_way), isa.splat_word(15));
        let depth = self.field(isa, Field::Depth, block);
        // Only members near the top get inputs about the bay as it stands. These mean nothing to a
        // buried one, and small errors would add up over many.
        let near_top = isa.splat_word(NEAR_TOP).exceeds(depth);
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
            coarse.of_each(isa, place.minus(self.field(isa, Field::SmallestAbove, block))),
            coarse.of_each(isa, self.field(isa, Field::LargestAbove, block).minus(place)),
            coarse.of_each(isa, below.minus(place)),
            fine.of_each(isa, place.minus(below)),
            fine.of_each(isa, self.field(isa, Field::Above, block).minus(place)),
            height.of_each(isa, depth),
            height.of_each(isa, self.field(isa, Field::Tier, block)),
            coarse.of_each(isa, self.field(isa, Field::CapacityAfter, block).minus(first)),
            // The whole layout.
            rounded_in_turn(isa, place, sizes.narrowness),
            rounded_in_turn(isa, place, sizes.free_slots_a_stack),
            rounded_in_turn(isa, place, sizes.free_stacks),
            rounded_in_turn(isa, place, sizes.mean_height),
            rounded_in_turn(isa, place, sizes.badly_placed_share),
        ];
        let pairs = [
            self.field(isa, Field::Kind, block),
            self.field(isa, Field::Dig, block),
            self.field(isa, Field::Room, block),
        ];
        gathered::<I>(&pairs, &scaled)
    }
}

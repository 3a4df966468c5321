//! What the estimate needs to know of one stack alone.
//!
//! Priorities are places in the order of departure. An *anchor* is a well placed container, and
//! a badly placed one is *due* to move when the anchor under it leaves. A stack's *members*, each
//! of which gets a network output, are its badly placed containers and its highest anchor.

use crate::engine::layout::{Layout, Storage};
use crate::engine::network::scale::{FEW, FLAG, SEVERAL};
use crate::engine::network::{Members, NONE, pair};
use crate::engine::simd::Twice;

/// Places fit in 11 bits, which leaves 4 for a count beside them.
pub const LAST_PLACE: i16 = 0x7FF;

#[derive(Clone, Copy)]
pub enum Field {
    Place,
    /// The order of the forced moves: the due place (0 for an anchor), then the position in the dig.
    Turn,
    Above,
    Below,
    /// The extremes among the containers above it in its dig.
    SmallestAbove,
    LargestAbove,
    /// The stack's capacity once its dig is over.
    CapacityAfter,
    Tier,
    Depth,
    /// Three pairs of inputs that depend on nothing else.
    Kind,
    Dig,
    Room,
}

pub const FIELDS: usize = Field::Room as usize + 1;

#[derive(Clone, Copy)]
pub struct Anchor {
    pub place: Twice,
    /// The stack with this on top: its capacity counted down from the last place, and its room.
    pub state: Twice,
    /// The containers that must move to take it away: itself and those that it makes due.
    pub bulk: Twice,
}

#[inline(always)]
pub fn state(capacity: i16, free_slots: usize) -> i16 {
    (LAST_PLACE - capacity) << 4 | free_slots.min(15) as i16
}

#[derive(Default)]
pub struct Profile {
    pub members: Members<FIELDS>,
    pub anchors: Vec<Anchor>,
}

impl Profile {
    pub fn rebuild<S: Storage>(&mut self, layout: &Layout<S>, stack: usize, places: &[i16]) {
        self.members.clear();
        self.anchors.clear();
        let place = |tier: usize| places[layout.slot(stack, tier).rank as usize];
        let (mut top, mut top_of_bulk) = (layout.height(stack), 0);
        while top > 0 {
            let anchor = (1..=top)
                .rev()
                .find(|&tier| !layout.slot(stack, tier).is_badly_placed())
                .unwrap_or(1);
            let in_top_dig = top == layout.height(stack);
            let capacity_after = places[layout.slot(stack, anchor - 1).capacity as usize];
            let (mut rising_run, mut smallest, mut largest) = (0, NONE, 0);
            for tier in (anchor + usize::from(!in_top_dig)..=top).rev() {
                let (position, depth) = ((top - tier) as i16, (layout.height(stack) - tier) as i16);
                let above = place((tier + 1).min(layout.height(stack)));
                let due = if tier == anchor { 0 } else { place(anchor) };
                rising_run = if position > 0 && above < place(tier) { rising_run + 1 } else { 0 };
                self.members.add([
                    place(tier),
                    due << 4 | position.min(15),
                    above,
                    place(tier - 1),
                    smallest,
                    largest,
                    capacity_after,
                    tier as i16,
                    depth,
                    pair(FLAG.of(due), FLAG.of(in_top_dig.into())),
                    pair(SEVERAL.of(position), FEW.of(rising_run)),
                    pair(FEW.of(depth), SEVERAL.of(layout.free_slots(stack).min(8) as i16)),
                ]);
                (smallest, largest) = (smallest.min(place(tier)), largest.max(place(tier)));
            }
            // Tied anchors leave together, so only the highest is ever the stack's top.
            if in_top_dig || place(top + 1) != place(anchor) {
                let state = Twice::new(state(place(anchor), layout.max_height() - top));
                let (place, bulk) = (Twice::new(place(anchor)), Twice::default());
                self.anchors.push(Anchor { place, state, bulk });
                top_of_bulk = top;
            }
            top = anchor - 1;
            if let Some(last) = self.anchors.last_mut() {
                last.bulk = Twice::new((top_of_bulk - top) as i16);
            }
        }
    }
}

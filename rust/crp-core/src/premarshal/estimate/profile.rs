//! What the estimate needs to know of one stack alone.
//!
//! A stack's *members*, each of which gets a network output, are its unsorted containers and the
//! top three of its base, where the ground counts as one. Priorities are places in the order of
//! departure.

use crate::engine::layout::{Layout, Storage};
use crate::engine::network::scale::{FEW, FLAG, MANY, SEVERAL};
use crate::engine::network::{Members, NONE, pair};
use crate::engine::simd::Twice;

pub const MEMBERS_OF_BASE: usize = 3;

#[derive(Clone, Copy)]
pub enum Field {
    Place,
    /// The smallest place among the containers that compete with it for a slot, or that it blocks.
    Level,
    Above,
    Below,
    SmallestAbove,
    LargestAbove,
    LargestUnsortedBelow,
    TopOfBase,
    Bottom,
    Depth,
    Tier,
    /// Pairs of inputs that depend on nothing else.
    Kind,
    OrderAbove,
    Room,
    OrderBelow,
    Parts,
    Stack,
}

pub const FIELDS: usize = Field::Stack as usize + 1;

#[derive(Clone, Copy)]
pub struct Unsorted {
    pub place: Twice,
    pub depth: Twice,
    /// Its place, with four more bits for how near the top it is.
    pub key: Twice,
}

#[derive(Default)]
pub struct Profile {
    pub members: Members<FIELDS>,
    /// The places in the base.
    pub base: Vec<Twice>,
    pub unsorted: Vec<Unsorted>,
    /// From the top down: each place, and the longest rising sequence that ends with it.
    runs: Vec<(i16, i16)>,
}

impl Profile {
    pub fn rebuild<S: Storage>(&mut self, layout: &Layout<S>, stack: usize, places: &[i16]) {
        let place = |tier: usize| places[layout.slot(stack, tier).rank as usize];
        let (height, base) = (layout.height(stack), layout.sorted_height(stack));
        let lowest = (base + 1).saturating_sub(MEMBERS_OF_BASE);
        self.members.clear();
        self.base.clear();
        self.base.extend((1..=base).map(|tier| Twice::new(place(tier))));
        self.unsorted.clear();
        self.runs.clear();
        for tier in (lowest..=height).rev() {
            let smaller = self.runs.iter().filter(|&&(other, _)| other < place(tier));
            self.runs.push((place(tier), 1 + smaller.map(|&(_, run)| run).max().unwrap_or(0)));
        }
        let longest_run = self.runs[..height - base].iter().map(|&(_, run)| run).max().unwrap_or(0);
        let (mut smallest, mut largest) = (NONE, 0);
        for (depth, &(member, run)) in self.runs.iter().enumerate() {
            let (tier, is_unsorted) = (height - depth, depth < height - base);
            let (above, under) =
                (&self.runs[..depth], &self.runs[depth + 1..(height - base).max(depth + 1)]);
            let smaller_above = above.iter().filter(|&&(other, _)| other < member).count();
            let larger_below = under.iter().filter(|&&(other, _)| other > member).count();
            let (depth, room_above) = (depth as i16, (layout.max_height() - tier).min(21) as i16);
            self.members.add([
                member,
                member + i16::from(!is_unsorted),
                place((tier + 1).min(height)),
                place(tier.saturating_sub(1)),
                smallest,
                largest,
                under.iter().map(|&(other, _)| other).max().unwrap_or(0),
                place(base),
                place(height.min(1)),
                depth,
                tier as i16,
                pair(FLAG.of(is_unsorted.into()), FLAG.of((tier == 0).into())),
                pair(SEVERAL.of(smaller_above as i16), FEW.of(run - 1)),
                pair(FEW.of(depth), MANY.of(2 * room_above)),
                pair(
                    SEVERAL.of(larger_below as i16),
                    FEW.of(layout.free_slots(stack).min(4) as i16),
                ),
                pair(MANY.of(2 * (height - base) as i16), MANY.of(2 * base as i16)),
                pair(FLAG.of((base == height).into()), SEVERAL.of(longest_run)),
            ]);
            if is_unsorted {
                let key = Twice::new(member << 4 | (15 - depth.min(15)));
                self.unsorted.push(Unsorted {
                    place: Twice::new(member),
                    depth: Twice::new(depth),
                    key,
                });
            }
            (smallest, largest) = (smallest.min(member), largest.max(member));
        }
    }
}

//! What each member finds in the rest of the bay: the stacks that could take it, and the unsorted
//! containers that want them too. Sixteen members are worked on at once, one in each lane.

use super::profile::{FIELDS, Field, MEMBERS_OF_BASE, Profile, Unsorted};
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::{MemberRows, NONE, Sizes, StackCache};
use crate::engine::simd::{Isa, Twice, Words, two_smallest};

/// The other stacks, as a member finds them.
pub struct Supply<W> {
    /// The clean ones that take it now: how many, their free slots, and the best fit.
    pub fits_now: W,
    pub slots_now: W,
    pub best_fit_now: W,
    /// The same for the bases, once they are cleared. Slots count for its level, own stack and all.
    pub fits: W,
    pub slots: W,
    pub best_fit: W,
    /// The fewest containers on such a base.
    pub on_fitting_base: W,
    /// The fewest to move for a first and a second stack to take it, and the fewest from a base.
    pub in_way: [W; 2],
    pub base_in_way: W,
}

/// The unsorted containers, as a member finds them.
pub struct Rivals<W> {
    /// Those at its level or above, and those of them that lie deeper than it.
    pub larger: W,
    pub larger_and_deeper: W,
    /// The largest one under its level, with four bits for how near the top that is.
    pub next_smaller: W,
}

pub struct Extent {
    base_end: usize,
    pub members_end: usize,
    /// These are 0 for a stack that takes nothing.
    top_if_clean: Twice,
    top_of_base: Twice,
    room_above_base: Twice,
    unsorted: Twice,
}

pub struct Survey {
    profiles: StackCache<Profile>,
    pub rows: MemberRows<FIELDS>,
    pub stacks: Vec<Extent>,
    bases: Vec<Twice>,
    pub unsorted: Vec<Unsorted>,
    /// The clean stacks with room, and the fewest unsorted containers on a stack that has any.
    pub taking: i16,
    pub fewest_unsorted: i16,
}

impl Survey {
    pub fn new(stacks: usize, containers: usize) -> Self {
        Self {
            profiles: StackCache::new(stacks),
            rows: MemberRows::new(containers + MEMBERS_OF_BASE * stacks),
            stacks: Vec::new(),
            bases: Vec::new(),
            unsorted: Vec::new(),
            taking: 0,
            fewest_unsorted: 0,
        }
    }

    #[inline(always)]
    pub fn run<S: Storage>(&mut self, layout: &Layout<S>, sizes: &Sizes) {
        (self.rows.count, self.taking, self.fewest_unsorted) = (0, 0, NONE);
        self.stacks.clear();
        self.bases.clear();
        self.unsorted.clear();
        for stack in 0..layout.stack_count() {
            let profile =
                self.profiles.get(layout, stack, |p| p.rebuild(layout, stack, sizes.places));
            self.rows.append(stack, &profile.members);
            self.bases.extend(profile.base.iter().copied());
            self.unsorted.extend(profile.unsorted.iter().copied());
            let (base, unsorted) = (profile.base.len(), profile.unsorted.len() as i16);
            let room = sizes.max_height - base as i16;
            let top =
                if room > 0 { sizes.places[layout.slot(stack, base).rank as usize] } else { 0 };
            self.taking += i16::from(unsorted == 0 && room > 0);
            self.fewest_unsorted =
                self.fewest_unsorted.min(if unsorted > 0 { unsorted } else { NONE });
            self.stacks.push(Extent {
                base_end: self.bases.len(),
                members_end: self.rows.count,
                top_if_clean: Twice::new(if unsorted == 0 { top } else { 0 }),
                top_of_base: Twice::new(top),
                room_above_base: Twice::new(room),
                unsorted: Twice::new(unsorted),
            });
        }
    }

    #[inline(always)]
    pub fn field<I: Isa>(&self, isa: I, field: Field, block: usize) -> I::Words {
        isa.load_words(self.rows.field(field as usize, block))
    }

    #[inline(always)]
    pub fn supply<I: Isa>(&self, isa: I, block: usize) -> Supply<I::Words> {
        let (zero, none, one) = (isa.splat_word(0), isa.splat_word(NONE), isa.splat_word(1));
        let (place, level) =
            (self.field(isa, Field::Place, block), self.field(isa, Field::Level, block));
        let (home_stack, mut stack, mut start) = (isa.load_words(self.rows.stacks(block)), zero, 0);
        let mut found = Supply {
            fits_now: zero,
            slots_now: zero,
            best_fit_now: none,
            fits: zero,
            slots: zero,
            best_fit: none,
            on_fitting_base: none,
            in_way: [none; 2],
            base_in_way: none,
        };
        let just_under = place.minus(one);
        for extent in &self.stacks {
            let is_home = home_stack.equals(stack);
            stack = stack.plus(one);
            let (room, unsorted) =
                (isa.spread(&extent.room_above_base), isa.spread(&extent.unsorted));
            let (clean_top, top) =
                (isa.spread(&extent.top_if_clean), isa.spread(&extent.top_of_base));
            let fits_now = clean_top.exceeds(just_under).but_not(is_home);
            found.fits_now = found.fits_now.minus(fits_now);
            found.slots_now = found.slots_now.plus(room.and(fits_now));
            found.best_fit_now = found.best_fit_now.min(clean_top.or(none.but_not(fits_now)));
            let fits = top.exceeds(just_under).but_not(is_home);
            found.fits = found.fits.minus(fits);
            found.slots = found.slots.plus(room.but_not(level.exceeds(top)));
            found.best_fit = found.best_fit.min(top.or(none.but_not(fits)));
            found.on_fitting_base = found.on_fitting_base.min(unsorted.or(none.but_not(fits)));
            let mut smaller = zero;
            for other in
                &self.bases[std::mem::replace(&mut start, extent.base_end)..extent.base_end]
            {
                smaller = smaller.minus(place.exceeds(isa.spread(other)));
            }
            found.in_way = two_smallest(found.in_way, smaller.plus(unsorted).or(none.and(is_home)));
            found.base_in_way = found.base_in_way.min(smaller.or(none.and(is_home)));
        }
        found
    }

    #[inline(always)]
    pub fn rivals<I: Isa>(&self, isa: I, block: usize) -> Rivals<I::Words> {
        let (level, depth) =
            (self.field(isa, Field::Level, block), self.field(isa, Field::Depth, block));
        let (mut smaller, mut larger_and_deeper) = (isa.splat_word(0), isa.splat_word(0));
        let mut next_smaller = isa.splat_word(0);
        for other in &self.unsorted {
            let is_smaller = level.exceeds(isa.spread(&other.place));
            smaller = smaller.minus(is_smaller);
            larger_and_deeper = larger_and_deeper
                .minus(isa.spread(&other.depth).exceeds(depth).but_not(is_smaller));
            next_smaller = next_smaller.max(isa.spread(&other.key).and(is_smaller));
        }
        let larger = isa.splat_word(self.unsorted.len() as i16).minus(smaller);
        Rivals { larger, larger_and_deeper, next_smaller }
    }
}

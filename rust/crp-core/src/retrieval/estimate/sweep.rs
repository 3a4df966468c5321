//! What each member finds when it is due, in a sweep that retrieves in order and throws blockers
//! away. Sixteen members are worked on at once, one in each lane. The terms are those of
//! [`super::profile`].

use super::profile::{Anchor, FIELDS, Field, LAST_PLACE, Profile, state};
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::{MemberRows, NONE, Sizes, StackCache};
use crate::engine::simd::{Isa, LANES, Twice, Words, two_smallest};

/// The other stacks as a member finds them.
#[derive(Clone, Copy)]
pub struct Supply<W> {
    /// How many take it well when it is due, and the best fit among those.
    pub fits: W,
    pub best_fit: W,
    /// The same for the bay as it stands.
    pub fits_now: W,
    pub best_fit_now: W,
    /// When it is due: the free slots of those that take it well, and the empty ones.
    pub slots: W,
    pub empty: W,
    /// The two largest capacities then, each with four bits of room under it.
    pub largest: [W; 2],
    /// The places of the retrievals after which a first and a second stack take it well.
    pub opens: [W; 2],
    /// The fewest containers to move then, for a first and a second stack to take it well.
    pub bulk_in_way: [W; 2],
    /// The fewest anchors to move for that, with four bits of their bulk under it.
    pub anchors_in_way: W,
}

/// The blockers moved before a member that are still in the bay when it is due.
pub struct Rivals<W> {
    /// Those with a good destination, and those of them that leave before it.
    pub placed: W,
    pub smaller: W,
    /// The smaller ones whose best fit it could have used.
    pub conflicts: W,
    pub nearest_larger: W,
    /// Those with no good destination.
    pub stranded: W,
}

struct Blocker {
    place: Twice,
    turn: Twice,
    /// The first rank that is too large for its best fit.
    too_large: Twice,
}

/// One stack: where its anchors and its members end, and its capacity now, or 0 if it is full.
#[derive(Clone, Copy)]
pub struct Extent {
    anchors: usize,
    pub members: usize,
    capacity: Twice,
}

pub struct Sweep {
    profiles: StackCache<Profile>,
    rows: MemberRows<FIELDS>,
    anchors: Vec<Anchor>,
    pub stacks: Vec<Extent>,
    pub supplies: Vec<Supply<[i16; LANES]>>,
    placed: Vec<Blocker>,
    stranded: Vec<Blocker>,
}

impl Sweep {
    pub fn new(stacks: usize, containers: usize) -> Self {
        let (profiles, rows) = (StackCache::new(stacks), MemberRows::new(containers));
        let (anchors, stacks, supplies, placed, stranded) = Default::default();
        Self { profiles, rows, anchors, stacks, supplies, placed, stranded }
    }

    /// Returns the number of members.
    #[inline(always)]
    pub fn run<S: Storage>(&mut self, layout: &Layout<S>, sizes: &Sizes) -> usize {
        let members = self.list_members(layout, sizes);
        self.supplies.clear();
        self.placed.clear();
        self.stranded.clear();
        for block in 0..members.div_ceil(LANES) {
            let supply = self.find_supply(layout.isa(), block, sizes.ground, layout.max_height());
            let (places, turns) = (
                *self.rows.field(Field::Place as usize, block),
                *self.rows.field(Field::Turn as usize, block),
            );
            for lane in 0..LANES.min(members - block * LANES) {
                let (turn, best_fit) = (turns[lane], supply.best_fit[lane]);
                if turn >= 1 << 4 {
                    let blocker = Blocker {
                        place: Twice::new(places[lane]),
                        turn: Twice::new(turn),
                        too_large: Twice::new(best_fit + 1),
                    };
                    if best_fit < NONE {
                        self.placed.push(blocker)
                    } else {
                        self.stranded.push(blocker)
                    }
                }
            }
            self.supplies.push(supply);
        }
        members
    }

    #[inline(always)]
    pub fn field<I: Isa>(&self, isa: I, field: Field, block: usize) -> I::Words {
        isa.load_words(self.rows.field(field as usize, block))
    }

    #[inline(always)]
    fn list_members<S: Storage>(&mut self, layout: &Layout<S>, sizes: &Sizes) -> usize {
        self.anchors.clear();
        self.stacks.clear();
        self.rows.count = 0;
        for stack in 0..layout.stack_count() {
            let profile =
                self.profiles.get(layout, stack, |p| p.rebuild(layout, stack, sizes.places));
            self.rows.append(stack, &profile.members);
            self.anchors.extend(profile.anchors.iter().copied());
            let capacity = if layout.free_slots(stack) > 0 {
                sizes.places[layout.capacity(stack) as usize]
            } else {
                0
            };
            self.stacks.push(Extent {
                anchors: self.anchors.len(),
                members: self.rows.count,
                capacity: Twice::new(capacity),
            });
        }
        self.rows.count
    }

    #[inline(always)]
    fn find_supply<I: Isa>(
        &self,
        isa: I,
        block: usize,
        ground: i16,
        max_height: usize,
    ) -> Supply<[i16; LANES]> {
        let (zero, none, bare) =
            (isa.splat_word(0), isa.splat_word(NONE), isa.splat_word(state(ground, max_height)));
        let (place, due) = (
            self.field(isa, Field::Place, block),
            self.field(isa, Field::Turn, block).shift_right::<4>(),
        );
        let (mut fits, mut best_fit, mut opens) = ([zero; 2], [none; 2], [none; 2]);
        let (mut slots, mut largest, mut empty, mut start) = (zero, [zero; 2], zero, 0);
        let (mut bulk_in_way, mut anchors_in_way, four_bits) =
            ([none; 2], none, isa.splat_word(15));
        let (home_stack, mut stack) = (isa.load_words(self.rows.stacks(block)), zero);
        for extent in &self.stacks {
            let (mut state, mut opened, mut bulk, mut in_way) = (bare, zero, zero, zero);
            for anchor in
                &self.anchors[std::mem::replace(&mut start, extent.anchors)..extent.anchors]
            {
                let other = isa.spread(&anchor.place);
                let (remains, leaves_first) = (other.exceeds(due), place.exceeds(other));
                state = state.max(isa.spread(&anchor.state).and(remains));
                opened = opened.max(other.and(leaves_first));
                bulk = bulk.plus(isa.spread(&anchor.bulk).and(remains.and(leaves_first)));
                in_way = in_way.minus(remains.and(leaves_first));
            }
            let is_home = home_stack.equals(stack);
            stack = stack.plus(isa.splat_word(1));
            let free = state.and(four_bits).but_not(is_home);
            let then =
                isa.splat_word(LAST_PLACE).minus(state.shift_right::<4>()).and(free.exceeds(zero));
            for (when, capacity) in
                [then, isa.spread(&extent.capacity).but_not(is_home)].into_iter().enumerate()
            {
                let misfit = place.exceeds(capacity);
                fits[when] = fits[when].plus(misfit);
                best_fit[when] = best_fit[when].min(capacity.or(none.and(misfit)));
            }
            slots = slots.plus(free.but_not(place.exceeds(then)));
            let with_room = then.shift_left::<4>().or(free);
            largest = [largest[0].max(with_room), largest[1].max(largest[0].min(with_room))];
            empty = empty.minus(then.equals(isa.splat_word(ground)));
            let barred = none.and(is_home);
            opens = two_smallest(opens, opened.or(barred));
            bulk_in_way = two_smallest(bulk_in_way, bulk.or(barred));
            let with_bulk = in_way.shift_left::<4>().or(bulk.min(four_bits));
            anchors_in_way = anchors_in_way.min(with_bulk.or(barred));
        }
        let ([fits, fits_now], [best_fit, best_fit_now]) = (fits, best_fit);
        Supply {
            // The sweep counted one down for each stack that does not take it, so adding the stacks
            // gives the fits.
            fits: stack.plus(fits).to_array(),
            best_fit: best_fit.to_array(),
            fits_now: stack.plus(fits_now).to_array(),
            best_fit_now: best_fit_now.to_array(),
            slots: slots.to_array(),
            largest: [largest[0].to_array(), largest[1].to_array()],
            empty: empty.to_array(),
            opens: [opens[0].to_array(), opens[1].to_array()],
            bulk_in_way: [bulk_in_way[0].to_array(), bulk_in_way[1].to_array()],
            anchors_in_way: anchors_in_way.to_array(),
        }
    }

    #[inline(always)]
    pub fn rivals<I: Isa>(&self, isa: I, block: usize) -> Rivals<I::Words> {
        let (place, turn) =
            (self.field(isa, Field::Place, block), self.field(isa, Field::Turn, block));
        let (due, zero, none) = (turn.shift_right::<4>(), isa.splat_word(0), isa.splat_word(NONE));
        let (mut placed, mut smaller, mut conflicts, mut nearness, mut stranded) =
            (zero, zero, zero, zero, zero);
        for blocker in &self.placed {
            let other = isa.spread(&blocker.place);
            let waiting = turn.exceeds(isa.spread(&blocker.turn)).and(other.exceeds(due));
            let leaves_first = waiting.and(place.exceeds(other));
            placed = placed.minus(waiting);
            smaller = smaller.minus(leaves_first);
            conflicts =
                conflicts.minus(leaves_first.and(isa.spread(&blocker.too_large).exceeds(place)));
            nearness = nearness.max(none.minus(other).and(waiting.minus(leaves_first)));
        }
        for blocker in &self.stranded {
            stranded = stranded.minus(
                turn.exceeds(isa.spread(&blocker.turn))
                    .and(isa.spread(&blocker.place).exceeds(due)),
            );
        }
        Rivals { placed, smaller, conflicts, nearest_larger: none.minus(nearness), stranded }
    }
}

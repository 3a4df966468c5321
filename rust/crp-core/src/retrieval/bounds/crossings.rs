//! The search's bound for restricted rules: [`crate::engine::layout::DigBound`], extended across
//! digs.
//!
//! The order of the blockers' first moves is fixed, and so are the stacks that could take each one
//! well. Two blockers *cross* if the later is the larger and the earlier is still in the bay, so
//! they cannot both land well on one stack. Giving each a stack is then a list colouring, and every
//! blocker left without one costs a relocation more.

use crate::engine::layout::{Lanes, Layout, Rank, StackSet, Storage, clear_urgent};

pub const MOST_STACKS: usize = 16;
/// Blockers with a wider choice hardly ever run out of stacks, and leaving one out is safe.
const WIDEST_CHOICE: usize = 4;
/// A colouring that takes longer is assumed to exist.
const MOST_STEPS: usize = 300;

/// Bit `i` stands for the `i`th blocker listed.
type Blockers = u64;
const MOST_BLOCKERS: usize = Blockers::BITS as usize;

#[derive(Clone)]
pub struct CrossingBound {
    ranks: [Rank; MOST_BLOCKERS],
    crossing: [Blockers; MOST_BLOCKERS],
    /// For each stack, the blockers that it can take well.
    takes: [Blockers; MOST_STACKS],
    stacks: usize,
    steps: usize,
    dug: Vec<(usize, Rank)>,
    /// Blockers that landed badly, each with the latest rank that it can be lying on.
    stranded: Vec<(Rank, Rank)>,
}

impl CrossingBound {
    pub fn new() -> Self {
        let (ranks, crossing) = ([0; MOST_BLOCKERS], [0; MOST_BLOCKERS]);
        Self {
            ranks,
            crossing,
            takes: [0; MOST_STACKS],
            stacks: 0,
            steps: 0,
            dug: Vec::new(),
            stranded: Vec::new(),
        }
    }

    /// The work that the last call took.
    pub fn work(&self) -> usize {
        30 * self.steps
    }

    /// False only if more than `spare` relocations beyond NBC are certain. Takes the layout apart.
    #[inline(always)]
    pub fn allows<S: Storage>(&mut self, layout: &mut Layout<S>, mut spare: usize) -> bool {
        (self.takes, self.stacks, self.steps) = ([0; MOST_STACKS], layout.stack_count(), 0);
        self.stranded.clear();
        let (mut listed, mut present, mut contested): (usize, Blockers, Blockers) = (0, 0, 0);
        while !layout.is_solved() && layout.empty_stacks().size() <= WIDEST_CHOICE {
            let urgent = clear_urgent(layout, &mut self.dug);
            // Tied containers are dug for in any order, so only the blockers within one stack have
            // a fixed order.
            let (earlier_digs, mut this_dig, mut last_stack) = (present, 0, usize::MAX);
            let mut bad_landings = self.land_again(layout, urgent);
            for &(stack, rank) in &self.dug {
                let others = layout.open_stacks().without(stack);
                let choice = layout.capacities().at_least(rank) & others;
                if choice.is_empty() {
                    bad_landings += 1;
                    self.stranded.push((rank, layout.largest_capacity(others).max(urgent)));
                } else if choice.size() <= WIDEST_CHOICE && listed < MOST_BLOCKERS {
                    if std::mem::replace(&mut last_stack, stack) != stack {
                        this_dig = 0;
                    }
                    let (bit, mut crossed) = (1 << listed, 0);
                    for other in members((earlier_digs & present) | this_dig) {
                        present &= !(Blockers::from(self.ranks[other] <= urgent) << other);
                        let crosses = (self.ranks[other] > urgent) & (self.ranks[other] < rank);
                        crossed |= Blockers::from(crosses) << other;
                        self.crossing[other] |= Blockers::from(crosses) << listed;
                    }
                    (self.ranks[listed], self.crossing[listed]) = (rank, crossed);
                    choice.for_each(|stack| self.takes[stack % MOST_STACKS] |= bit);
                    contested |= if crossed == 0 { 0 } else { crossed | bit };
                    (present, this_dig, listed) = (present | bit, this_dig | bit, listed + 1);
                }
            }
            let Some(left) = spare.checked_sub(bad_landings) else { return false };
            spare = left;
        }
        self.colour(contested, spare)
    }

    /// Moves on the stranded blockers that are due, and counts those that land badly again.
    #[inline(always)]
    fn land_again<S: Storage>(&mut self, layout: &Layout<S>, urgent: Rank) -> usize {
        let mut again = 0;
        if self.stranded.iter().any(|&(_, due)| due <= urgent) {
            let largest = layout.largest_capacity(layout.open_stacks());
            self.stranded.retain(|&(rank, due)| due > urgent || rank > largest);
            for (_, due) in self.stranded.iter_mut().filter(|(_, due)| *due <= urgent) {
                *due = largest;
                again += 1;
            }
        }
        again
    }

    /// Whether all but `spare` of the `open` blockers can be given stacks.
    fn colour(&mut self, mut open: Blockers, mut spare: usize) -> bool {
        'next_blocker: loop {
            self.steps += 1;
            // The blockers with at least one, two and three stacks left to choose from.
            let [mut one, mut two, mut three] = [0; 3];
            for takes in &self.takes[..self.stacks] {
                [one, two, three] = [one | takes, two | one & takes, three | two & takes];
            }
            let Some(left) = spare.checked_sub((open & !one).count_ones() as usize) else {
                return false;
            };
            (spare, open) = (left, open & one);
            if open.count_ones() as usize <= spare + 1 || self.steps > MOST_STEPS {
                return true;
            }
            let tightest = [open & !two, open & !three, open]
                .into_iter()
                .find(|&set| set != 0)
                .unwrap_or(open);
            let blocker = tightest.trailing_zeros() as usize;
            open &= !(1 << blocker);
            let (rivals, mut choice) = (self.crossing[blocker] & open, 0);
            for (stack, takes) in self.takes[..self.stacks].iter().enumerate() {
                if takes >> blocker & 1 == 1 {
                    if takes & rivals == 0 {
                        continue 'next_blocker;
                    }
                    choice |= 1 << stack;
                }
            }
            for stack in members(choice) {
                let takes = self.takes[stack];
                self.takes[stack] &= !rivals;
                if self.colour(open, spare) {
                    return true;
                }
                self.takes[stack] = takes;
            }
            let Some(left) = spare.checked_sub(1) else { return false };
            spare = left;
        }
    }
}

#[inline(always)]
fn members(set: u64) -> impl Iterator<Item = usize> {
    crate::engine::layout::Bits([set])
}

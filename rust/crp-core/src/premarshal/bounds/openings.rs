//! The moves that sorting takes beyond one for each unsorted container.
//!
//! A stack is *open* once it has been cleared down to its base. A container can make its last move
//! only onto a stack that is open by then, and those from one stack come in a fixed order. So the
//! bound looks for the cheapest order in which to open the stacks and to lower their bases. Each
//! container that cannot land well at its first move costs one, and so does each lift from a base.
//! It never asks where a container really goes, which is what makes the real search large.

use super::demand::Demand;
use super::slack::Slack;
use crate::engine::layout::{
    LONGEST_RUN, Lanes, Layout, SetOf, StackSet, Storage, accelerated, fewest_bad_landings,
};
use crate::engine::random::scramble;

/// A search that takes longer is assumed to succeed.
const MOST_STEPS: usize = 200;
/// Pricing one stack against this many others counts as one step.
const STACKS_A_STEP: usize = 64;
const REMEMBERED: usize = 128;

#[derive(Clone)]
pub struct OpeningBound {
    pub demand: Demand,
    steps: usize,
    /// States that failed, each mixed with the slack that it had and with the number of the call.
    failed: [u64; REMEMBERED],
    calls: u64,
}

struct State<S: Storage> {
    closed: SetOf<S>,
    /// The open stacks with room above their bases, and the tops of all the bases.
    taking: SetOf<S>,
    capacities: S::Lanes,
    hash: u64,
}

impl<S: Storage> Clone for State<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Storage> Copy for State<S> {}

impl OpeningBound {
    pub fn new<S: Storage>(root: &Layout<S>) -> Self {
        Self { demand: Demand::new(root), steps: 0, failed: [0; REMEMBERED], calls: 0 }
    }

    /// A lower bound on the extra moves, up to `most`.
    pub fn extra_moves<S: Storage>(&mut self, layout: &Layout<S>, most: usize) -> usize {
        accelerated!(layout.isa(), {
            self.demand.survey(layout);
            let lifts = self.demand.lifts(layout, most);
            let mut extra = lifts;
            while extra < most && !self.allows(layout, Slack { moves: extra, lifts }) {
                extra += 1;
            }
            extra.min(most)
        })
    }

    /// The work done since this was last asked.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.demand.work)
    }

    /// False only if more such moves are certain than the slack has. The demand must be the layout's.
    #[inline(always)]
    pub fn allows<S: Storage>(&mut self, layout: &Layout<S>, slack: Slack) -> bool {
        let (mut capacities, mut unclean) = (*layout.tops(), SetOf::<S>::EMPTY);
        for (stack, &base) in self.demand.bases.iter().enumerate() {
            capacities.set(stack, layout.slot(stack, base).rank);
            unclean.put(stack, base < layout.height(stack));
        }
        (self.steps, self.calls) = (0, self.calls + 1);
        let hash = scramble(self.calls);
        let taking = layout.open_stacks() - unclean;
        let state = State { closed: unclean, taking, capacities, hash };
        self.search(layout, state, slack.lifts, slack.moves)
    }

    fn search<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        mut state: State<S>,
        lifts: usize,
        slack: usize,
    ) -> bool {
        accelerated!(layout.isa(), {
            self.steps += 1;
            self.open_free_stacks(layout, &mut state);
            if state.closed.is_empty() || self.steps > MOST_STEPS {
                return true;
            }
            let key = scramble(state.hash ^ slack as u64);
            if slack == 0
                || std::mem::replace(&mut self.failed[key as usize % REMEMBERED], key) == key
            {
                return false;
            }
            if slack > lifts {
                for stack in state.closed {
                    self.steps += layout.stack_count() / STACKS_A_STEP;
                    if self.steps > MOST_STEPS && layout.stack_count() >= STACKS_A_STEP {
                        return true;
                    }
                    let cost = self.bad_landings(layout, &state, stack, slack - lifts);
                    if cost + lifts <= slack {
                        let mut opened = state;
                        self.open(layout, &mut opened, stack);
                        if self.search(layout, opened, lifts, slack - cost) {
                            return true;
                        }
                    }
                }
            }
            for stack in layout.stacks() - state.closed {
                if self.try_lift(layout, state, stack, slack) {
                    return true;
                }
            }
            false
        })
    }

    #[inline(always)]
    fn try_lift<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        mut state: State<S>,
        stack: usize,
        slack: usize,
    ) -> bool {
        let (base, rank) = (self.demand.bases[stack], state.capacities.get(stack));
        let lands_badly =
            (state.capacities.at_least(rank) & state.taking.without(stack)).is_empty();
        let Some(slack) = slack.checked_sub(1 + usize::from(lands_badly)).filter(|_| base > 0)
        else {
            return false;
        };
        self.demand.lower(layout, stack);
        state.capacities.set(stack, layout.slot(stack, base - 1).rank);
        state.taking.put(stack, true);
        state.hash = state.hash.wrapping_add(scramble(stack as u64 + 1));
        let lifts = self.demand.lifts(layout, slack);
        let succeeds = lifts <= slack && self.search(layout, state, lifts, slack);
        self.demand.raise(layout, stack);
        succeeds
    }

    #[inline(always)]
    fn open<S: Storage>(&self, layout: &Layout<S>, state: &mut State<S>, stack: usize) {
        state.closed.put(stack, false);
        state.taking.put(stack, self.demand.bases[stack] < layout.max_height());
        state.hash = state.hash.wrapping_add(scramble(stack as u64 + 1));
    }

    /// Opening a stack only adds choices, so one that costs nothing is opened at once.
    #[inline(always)]
    fn open_free_stacks<S: Storage>(&mut self, layout: &Layout<S>, state: &mut State<S>) {
        loop {
            let before = state.hash;
            self.demand.work += 12 * state.closed.size();
            let largest = state
                .capacities
                .max_stack(state.taking)
                .map_or(0, |stack| state.capacities.get(stack));
            for stack in state.closed & layout.tops().at_most(largest) {
                if self.all_land_well(layout, state, stack) {
                    self.open(layout, state, stack);
                }
            }
            if state.hash == before {
                return;
            }
        }
    }

    #[inline(always)]
    fn all_land_well<S: Storage>(
        &self,
        layout: &Layout<S>,
        state: &State<S>,
        stack: usize,
    ) -> bool {
        let mut capacities = state.capacities;
        for tier in (self.demand.bases[stack] + 1..=layout.height(stack)).rev() {
            let rank = layout.slot(stack, tier).rank;
            let Some(fit) = capacities.min_stack(capacities.at_least(rank) & state.taking) else {
                return false;
            };
            capacities.set(fit, rank);
        }
        true
    }

    /// The bad landings that opening this stack takes. It need not count past `most + 1`.
    #[inline(always)]
    fn bad_landings<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        state: &State<S>,
        stack: usize,
        most: usize,
    ) -> usize {
        let (base, mut top, mut bad) = (self.demand.bases[stack], layout.height(stack), 0);
        if state.taking.is_empty() {
            return top - base;
        }
        while top > base && bad <= most {
            let count = LONGEST_RUN.min(top - base);
            self.demand.work += 12 * count;
            bad += fewest_bad_landings::<S>(&state.capacities, state.taking, count, |depth| {
                layout.slot(stack, top - depth).rank
            });
            top -= count;
        }
        bad.max(1)
    }
}

//! The layout in hand and the moves that led to it, which can be taken back.

use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage};
use crate::model::plan::Move;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    Unrestricted,
    Restricted,
    /// Here a retrieval may be worth delaying: a blocker parked on a most urgent container gets
    /// a second move as soon as that is dug for. So retrievals are choices too.
    RestrictedWithTies,
    NoRetrievals,
}

impl Rules {
    #[inline(always)]
    pub fn are_restricted(self) -> bool {
        matches!(self, Self::Restricted | Self::RestrictedWithTies)
    }
}

/// A move, with the retrievals that followed at once.
#[derive(Clone)]
pub struct Link<Set> {
    pub step: Move,
    /// The stacks of those retrievals.
    pub retrieved: Set,
    /// The stacks changed since the move. Filled in by the dominance rules, as far as they look.
    pub touched_after: Set,
    first_retrieval: usize,
    dig_before: Option<usize>,
    /// The link that had brought the moved container.
    earlier_arrival: Option<u32>,
    /// The tier that it lands on, and the latest arrival under it.
    tier: u32,
    arrival_below: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Retrieval {
    pub stack: usize,
    rank: Rank,
    /// The link that had brought the container.
    pub arrival: Option<u32>,
}

#[derive(Clone)]
pub struct Path<S: Storage> {
    pub layout: Layout<S>,
    pub rules: Rules,
    pub links: Vec<Link<SetOf<S>>>,
    pub relocations: usize,
    retrievals: Vec<Retrieval>,
    /// For each stack, the link that brought the highest container that was brought there.
    arrivals: Vec<Option<u32>>,
}

impl<S: Storage> Path<S> {
    pub fn new(layout: Layout<S>, rules: Rules) -> Self {
        let arrivals = vec![None; layout.stack_count()];
        let (links, retrievals) = (Vec::with_capacity(32), Vec::with_capacity(64));
        Self { layout, rules, links, relocations: 0, retrievals, arrivals }
    }

    /// The link that brought the top of a stack.
    #[inline(always)]
    pub fn top_arrival(&self, stack: usize) -> Option<u32> {
        let height = self.layout.height(stack);
        self.arrivals[stack].filter(|&link| self.links[link as usize].tier as usize == height)
    }

    #[inline(always)]
    pub fn last_retrievals(&self) -> &[Retrieval] {
        &self.retrievals[self.links.last().map_or(0, |link| link.first_retrieval)..]
    }

    /// Makes a move. `limit` tells whether a delayed retrieval can still pay.
    #[inline(always)]
    pub fn advance(&mut self, step: Move, limit: usize) {
        let (first_retrieval, dig_before) = (self.retrievals.len(), self.layout.dig());
        let (mut earlier_arrival, mut tier, mut arrival_below) = (None, 0, None);
        let mut retrieved = SetOf::<S>::EMPTY;
        if let Some(target) = step.target() {
            let rank;
            (rank, earlier_arrival) = self.lift(step.source());
            self.layout.push(target, rank);
            self.layout.set_dig(Some(step.source()));
            tier = self.layout.height(target) as u32;
            arrival_below = self.arrivals[target].replace(self.links.len() as u32);
            self.relocations += 1;
        } else {
            self.retrieve(step.source());
        }
        let touched_after = retrieved;
        let link = Link {
            step,
            retrieved,
            touched_after,
            first_retrieval,
            dig_before,
            earlier_arrival,
            tier,
            arrival_below,
        };
        self.links.push(link);
        while self.rules != Rules::NoRetrievals
            && !self.layout.is_solved()
            && let Some(stack) = self.ready_stacks().first()
            && (self.rules != Rules::RestrictedWithTies || !self.may_delay(limit))
        {
            self.retrieve(stack);
            retrieved.put(stack, true);
        }
        if let Some(link) = self.links.last_mut() {
            link.retrieved = retrieved;
        }
    }

    /// The stacks whose top may leave now.
    #[inline(always)]
    pub fn ready_stacks(&self) -> SetOf<S> {
        let ready = self.layout.tops().at_most(self.layout.urgent());
        match self.layout.dig() {
            Some(stack) if self.rules == Rules::RestrictedWithTies => ready & StackSet::only(stack),
            _ => ready,
        }
    }

    /// A delay pays only through a move that frees nothing for good, so it needs a spare
    /// relocation, and a most urgent container that is still to be dug for.
    fn may_delay(&self, limit: usize) -> bool {
        let layout = &self.layout;
        let has_blocker = |stack| {
            let slots = (1..=layout.height(stack)).map(|tier| layout.slot(stack, tier));
            slots.filter(|slot| slot.capacity == layout.urgent()).any(|slot| slot.is_badly_placed())
        };
        self.relocations + layout.badly_placed() < limit && layout.urgent_stacks().any(has_blocker)
    }

    #[inline(always)]
    fn lift(&mut self, stack: usize) -> (Rank, Option<u32>) {
        let arrival = self.top_arrival(stack);
        if let Some(link) = arrival {
            self.arrivals[stack] = self.links[link as usize].arrival_below;
        }
        (self.layout.pop(stack), arrival)
    }

    #[inline(always)]
    fn put_back(&mut self, stack: usize, rank: Rank, arrival: Option<u32>) {
        self.layout.push(stack, rank);
        self.arrivals[stack] = arrival.or(self.arrivals[stack]);
    }

    #[inline(always)]
    fn retrieve(&mut self, stack: usize) {
        let (rank, arrival) = self.lift(stack);
        self.retrievals.push(Retrieval { stack, rank, arrival });
        self.layout.refresh_urgent();
        self.layout.set_dig(None);
    }

    /// Takes back the last move, if there is one.
    #[inline(always)]
    pub fn retreat(&mut self) {
        let Some(link) = self.links.pop() else { return };
        while self.retrievals.len() > link.first_retrieval
            && let Some(Retrieval { stack, rank, arrival }) = self.retrievals.pop()
        {
            self.put_back(stack, rank, arrival);
        }
        if let Some(target) = link.step.target() {
            let rank = self.layout.pop(target);
            self.arrivals[target] = link.arrival_below;
            self.put_back(link.step.source(), rank, link.earlier_arrival);
            self.relocations -= 1;
        }
        self.layout.refresh_urgent();
        self.layout.set_dig(link.dig_before);
    }

    /// The steps of a plan: relocations, and retrievals too where they are choices.
    pub fn steps(&self) -> Vec<Move> {
        let mut steps = Vec::with_capacity(self.links.len());
        for (index, link) in self.links.iter().enumerate() {
            steps.extend(link.step.target().map(|_| link.step));
            if self.rules == Rules::RestrictedWithTies {
                let end = self
                    .links
                    .get(index + 1)
                    .map_or(self.retrievals.len(), |next| next.first_retrieval);
                let retrievals = &self.retrievals[link.first_retrieval..end];
                steps.extend(retrievals.iter().map(|retrieval| Move::retrieval(retrieval.stack)));
            }
        }
        steps
    }
}

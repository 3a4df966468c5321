//! A caller's own policy, which is shown the legal slots and chooses one.

use std::sync::Arc;

use super::{KnownBlock, Request};
use crate::yard::digging::Scorer;
use crate::yard::model::crane::Crane;
use crate::yard::model::stacks::Stacks;
use crate::yard::model::timing::{Clock, Stop, Timing};
use crate::yard::model::types::{ByContainer, Container, Seconds, Slot, Stack};
use crate::yard::state::YardSlot;

/// Gives the place of its choice among the question's slots.
pub type Chooser = Arc<dyn Fn(&Question) -> usize + Send + Sync>;

/// Where should this container go?
pub struct Question<'a> {
    /// The number of its visit.
    pub visit: u64,
    /// `None` for an arrival.
    pub source: Option<YardSlot>,
    pub now: f64,
    /// They are in the order in which the simple rules look at them, and there is at least one.
    pub slots: &'a [LegalSlot],
}

#[derive(Clone)]
pub struct LegalSlot {
    pub slot: YardSlot,
    /// The travel by which the simple rules tell which slot is the nearest.
    pub travel: Seconds,
    /// The visits of the containers that it would be in the way of.
    pub buries: Vec<u64>,
    /// The free slots that a roaming machine could then no longer reach.
    pub strands: usize,
}

#[derive(Clone)]
pub struct OwnRule {
    chooser: Chooser,
    /// For each block, the number of each container's visit.
    visits: Vec<ByContainer<u64>>,
    /// The time of the event that is under way.
    pub(super) now: f64,
    /// The block that was last looked at, and its machine.
    block: usize,
    crane: Crane,
    /// What the blocks have offered for the current arrival.
    offered: Vec<LegalSlot>,
}

impl OwnRule {
    pub fn new(chooser: Chooser, blocks: &[KnownBlock]) -> Self {
        let visits = vec![ByContainer::default(); blocks.len()];
        let (crane, offered) = Default::default();
        let mut rule = Self { chooser, visits, now: 0.0, block: 0, crane, offered };
        for block in blocks {
            block.stacks.by_slot().into_iter().for_each(|container| rule.admit(block, container));
        }
        rule
    }

    pub(super) fn admit(&mut self, block: &KnownBlock, container: Container) {
        let visits = &mut self.visits[block.index];
        let count = visits.len().max(container.index() + 1);
        visits.resize(count, 0);
        visits[container] = block.knowledge.visit(container).number;
    }

    pub(super) fn enter(&mut self, block: &KnownBlock) -> &mut Self {
        (self.block, self.crane) = (block.index, *block.crane);
        self
    }

    /// Takes note of the block's legal slots for an arrival.
    pub(super) fn offer(&mut self, block: &KnownBlock, request: &Request) {
        let (stacks, clock) = (block.stacks, Clock::new(block.crane, &block.stacks.ground));
        self.enter(block);
        for stack in stacks.ground.stacks() {
            if block.crane.can_land(stacks, request.cargo, stack) {
                let (truck, slot) = (Stop::Truck(stack), Stop::Stack(stack));
                let travel = clock.leg(block.crane_at, truck) + clock.leg(truck, slot);
                self.offered.push(self.legal_slot(stacks, stack, travel + block.transfer));
            }
        }
    }

    /// The block and the stack that the caller chooses for an arrival, if any was offered.
    pub(super) fn choose_offered(&mut self, visit: u64, now: f64) -> Option<(usize, Stack)> {
        let slots = &std::mem::take(&mut self.offered);
        let question = Question { visit, source: None, now, slots };
        let YardSlot { block, slot } =
            slots.first().map(|_| slots[(self.chooser)(&question)].slot)?;
        Some((block, slot.stack))
    }

    fn legal_slot(&self, stacks: &Stacks, stack: Stack, travel: Seconds) -> LegalSlot {
        let (visits, mut buries, mut strands) = (&self.visits[self.block], Vec::new(), 0);
        if self.crane.roams() {
            self.crane.buried_by_landing(stacks, stack, |other| buries.push(visits[other]));
            strands = self.crane.stranded_by_landing(stacks, stack);
        } else {
            let under = [stack].into_iter().chain(stacks.ground.overlapping(stack));
            buries.extend(under.flat_map(|it| stacks.downward(it)).map(|other| visits[other]));
        }
        let slot = Slot { stack, tier: stacks.height(stack) + 1 };
        LegalSlot { slot: YardSlot { block: self.block, slot }, travel, buries, strands }
    }
}

impl Scorer for OwnRule {
    /// It has no preference, since it `chooses`.
    fn score(&mut self, _: &Stacks, _: Container, _: Stack) -> f64 {
        0.0
    }

    fn chooses(&self) -> bool {
        true
    }

    fn choose(
        &mut self,
        stacks: &Stacks,
        container: Container,
        source: Slot,
        legal: &[Stack],
    ) -> Stack {
        let clock = Clock::new(&self.crane, &stacks.ground);
        let travel = |target| clock.leg(Stop::Stack(source.stack), Stop::Stack(target));
        let slots =
            &Vec::from_iter(legal.iter().map(|&it| self.legal_slot(stacks, it, travel(it))));
        let source = Some(YardSlot { block: self.block, slot: source });
        let visit = self.visits[self.block][container];
        legal[(self.chooser)(&Question { visit, source, now: self.now, slots })]
    }
}

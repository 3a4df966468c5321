//! The stacking policies: where each puts an arrival, and how it scores the stacks for a blocker.

mod auto;
mod bay_cost;
mod expected_cost;
mod knowledge;
mod memory;
mod own_rule;
mod piles;
mod policy;
mod roaming_cost;
mod rules;
mod survey;
mod taught_rule;

pub use auto::Auto;
pub use knowledge::{Knowledge, KnownBlock, Order, TurnSpan, Visit};
pub use memory::{Memory, RememberedVisit};
pub use own_rule::{Chooser, LegalSlot, OwnRule, Question};
pub use piles::Piles;
pub use policy::{Choice, Policy, Settings};
pub use rules::Categories;

use super::digging::Scorer;
use super::forecast::VisitInfo;
use super::model::rules::Cargo;
use super::model::types::{Container, Stack};
use super::tuning::live::PRICE_OF_WAITING;
use rules::SimpleRule;

/// A stack for an arrival. Of the stacks that several blocks offer, the lowest score wins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScoredStack {
    pub stack: Stack,
    pub score: f64,
}

/// An arrival, as one block sees it.
pub struct Request<'a> {
    pub cargo: &'a Cargo,
    pub info: &'a VisitInfo,
    /// Where it comes in the block's order, or `None` if it stays or the block has no order.
    pub span: Option<TurnSpan>,
}

/// A policy at work in one yard.
///
/// An event calls `begin`, then asks for advice, and tells what happened only if it succeeds.
#[derive(Clone)]
pub enum Adviser {
    Auto(Box<Auto>),
    Rule(Box<SimpleRule>),
    Own(Box<OwnRule>),
}

impl Adviser {
    /// `earlier` is one that had the same settings. What it has learned is not learned again.
    pub fn new(
        settings: &Settings,
        blocks: &[KnownBlock],
        memory: Memory,
        earlier: Option<&Self>,
    ) -> Self {
        match settings.policy.heuristic() {
            Some(heuristic) => {
                let mut rule = SimpleRule::new(settings, heuristic, blocks.len(), memory.drawn_at);
                blocks.iter().for_each(|block| rule.admit_all(block));
                Self::Rule(rule.into())
            }
            None => {
                let auto = Auto::new(settings, blocks, memory, earlier.and_then(Self::auto));
                Self::Auto(auto.into())
            }
        }
    }

    pub fn auto(&self) -> Option<&Auto> {
        match self {
            Self::Auto(auto) => Some(auto),
            Self::Rule(_) | Self::Own(_) => None,
        }
    }

    /// Only `auto` learns, and caches what it has worked out. So most events concern it alone.
    pub fn tell_auto(&mut self, tell: impl FnOnce(&mut Auto)) {
        if let Self::Auto(auto) = self {
            tell(auto);
        }
    }

    /// Called once for each arrival, before `place` is called for each block.
    pub fn consider(&mut self, info: &VisitInfo) {
        match self {
            Self::Auto(auto) => auto.consider(info),
            Self::Rule(rule) => rule.consider(info),
            Self::Own(_) => {}
        }
    }

    /// The block's best legal stack for an arrival, if its score is under `cutoff`.
    pub fn place(
        &mut self,
        block: &KnownBlock,
        request: &Request,
        cutoff: f64,
    ) -> Option<ScoredStack> {
        match self {
            Self::Auto(auto) => auto.place(block, request, cutoff),
            Self::Rule(rule) => rule.place(block, request, cutoff),
            Self::Own(own) => {
                own.offer(block, request);
                None
            }
        }
    }

    /// A caller's own policy scores nothing, and chooses once `place` has seen every block.
    pub fn own_choice(&mut self, visit: &Visit) -> Option<(usize, Stack)> {
        match self {
            Self::Own(own) => own.choose_offered(visit.number, visit.info.arrival),
            Self::Auto(_) | Self::Rule(_) => None,
        }
    }

    /// Called before the moves for the trucks of one moment are chosen.
    pub fn begin_digging(&mut self, now: f64) {
        match self {
            Self::Auto(auto) => auto.begin(now),
            Self::Own(own) => own.now = now,
            Self::Rule(_) => {}
        }
    }

    /// The seconds that it would spend to spare an arrival one second of waiting for a crane.
    pub fn price_of_waiting(&self) -> f64 {
        match self {
            Self::Auto(auto) if auto.choice().policy == Policy::Auto => {
                PRICE_OF_WAITING * auto.choice().weights.scale()
            }
            _ => 0.0,
        }
    }

    /// The scorer for the blockers of these containers. Its `end_of_dig` must follow.
    pub fn scorer(&mut self, block: &KnownBlock, leaving: &[Container]) -> &mut dyn Scorer {
        match self {
            Self::Auto(auto) => auto.scorer(block, leaving),
            Self::Rule(rule) => rule.scorer(block),
            Self::Own(own) => own.enter(block),
        }
    }

    /// What must be told of each change that `scorer` has not seen, if anything.
    pub fn piles_to_follow(&mut self, block: usize) -> Option<&mut Piles> {
        match self {
            Self::Auto(auto) => auto.piles_to_follow(block),
            Self::Rule(_) | Self::Own(_) => None,
        }
    }

    /// Called for a container that has just been put in a block where it had no number.
    pub fn admit(&mut self, block: &KnownBlock, container: Container) {
        match self {
            Self::Auto(auto) => auto.admit(block, container),
            Self::Rule(rule) => {
                rule.admit(block, container, &block.knowledge.visit(container).info)
            }
            Self::Own(own) => own.admit(block, container),
        }
    }

    pub fn left(&mut self, visit: &Visit, now: f64) {
        match self {
            Self::Auto(auto) => auto.memory.left(visit, now),
            Self::Rule(rule) => rule.left(&visit.info, now),
            Self::Own(_) => {}
        }
    }
}

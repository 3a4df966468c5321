//! A block as it stands, and the order in which its boxes leave.

use std::cmp::Reverse;
use std::sync::Arc;

use super::ground::Ground;
use super::rules::{Breach, Cargo, Limits};
use super::site::Site;
use crate::model::error::Error;
use crate::model::limits::MAX_CONTAINERS;

/// The turn of a box that stays.
pub(super) const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Stacked {
    pub stack: usize,
    /// From 1.
    pub tier: u16,
    pub cargo: Cargo,
    /// A smaller one leaves first, and `None` stays.
    pub turn: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub(super) ground: Ground,
    pub(super) turns: Vec<u32>,
}

impl Block {
    /// Boxes are numbered as they are given. Each must rest on others, or on the ground.
    pub fn new(site: Arc<Site>, boxes: &[Stacked]) -> Result<Self, Error> {
        if boxes.len() > MAX_CONTAINERS {
            return Err(Error::BlockTooLarge);
        }
        let mut ground = Ground::new(site);
        let mut upward: Vec<usize> =
            boxes.iter().map(|placed| ground.admit(placed.cargo)).collect();
        upward.sort_by_key(|&container| boxes[container].tier);
        for container in upward {
            let Stacked { stack, tier, cargo, .. } = boxes[container];
            if stack >= ground.site.stack_count() || cargo.feet >= 64 {
                return Err(Error::MalformedBlock);
            }
            let beside = ground.site.overlapping(stack).map(|other| ground.height(other));
            if tier != 1 + beside.fold(ground.height(stack), u16::max) {
                return Err(Error::MalformedBlock);
            }
            ground.put_at(container, stack, tier);
        }
        let turns = boxes.iter().map(|placed| placed.turn.unwrap_or(NEVER)).collect();
        Ok(Self { ground, turns })
    }

    /// Whether any box may land on any stack that is not at its height limit, and none is over it.
    pub(super) fn is_plain(&self) -> bool {
        let (site, cargo) = (&self.ground.site, &self.ground.cargo);
        let Some(usual) = cargo.first() else { return true };
        let takes_any = |(stack, limits): (usize, &Limits)| {
            limits.highest_for(usual) == limits.height && self.ground.height(stack) <= limits.height
        };
        !site.has_overlaps()
            && usual.may_rest_on(usual, site.weight_step).is_ok()
            && cargo.iter().all(|other| other == usual)
            && site.limits.iter().enumerate().all(takes_any)
    }

    /// The boxes that leave, by turn. Within one they are stack by stack, from the top.
    pub(super) fn in_turn(&self) -> Vec<Vec<usize>> {
        let (ground, turns) = (&self.ground, &self.turns);
        let mut leaving: Vec<usize> = (0..turns.len()).filter(|&own| turns[own] != NEVER).collect();
        leaving
            .sort_by_key(|&own| (turns[own], ground.stack_of(own), Reverse(ground.tier_of(own))));
        leaving.chunk_by(|&one, &other| turns[one] == turns[other]).map(<[usize]>::to_vec).collect()
    }

    /// The boxes that could not be put down where they are, each with the first rule against it.
    pub fn breaches(&self) -> Vec<(usize, Breach)> {
        let mut downward: Vec<usize> = (0..self.turns.len()).collect();
        downward.sort_by_key(|&container| Reverse(self.ground.tier_of(container)));
        let (mut ground, mut found) = (self.ground.clone(), Vec::new());
        for container in downward {
            let stack = ground.stack_of(container);
            ground.lift(container);
            match ground.check_landing(&ground.cargo[container], stack) {
                Err(Breach::GroundTaken) => found.push((container, Breach::OtherLength)),
                Err(breach) => found.push((container, breach)),
                Ok(()) => {}
            }
        }
        found.sort_by_key(|&(container, _)| container);
        found
    }
}

//! What a live yard is told after the fact: a container stands elsewhere, or leaves at another time.

use super::{AutoPolicy, LiveYard, Policy, Stored, YardSlot};
use crate::yard::rules::{Breach, Cargo};
use crate::yard::stacks::Stacks;
use crate::yard::timing::Stop;
use crate::yard::types::{Slot, Tier};

/// Why a container cannot be where it is said to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Impossible {
    /// The slot is taken, or in mid-air. This is the tier that is free.
    Tier(Tier),
    /// It would rest on a container of another bay at one end alone.
    Unsupported,
    /// A container of another bay rests on it, and would be left in mid-air.
    Covered,
    /// The yard has no such visit, or the block can number no more containers.
    NoRoom,
}

impl Impossible {
    pub fn message(self) -> &'static str {
        match self {
            Self::Tier(_) => "that is not the free slot of its stack",
            Self::Unsupported => "it would rest on a container of another bay at one end alone",
            Self::Covered => "a container of another bay rests on it, so tell of that one first",
            Self::NoRoom => "that block holds as many containers as a block can",
        }
    }
}

/// What follows from putting a container in another slot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Correction {
    /// The rule that it breaks there.
    pub breach: Option<Breach>,
    /// The visits of the containers that were on it. Each sinks by a tier.
    pub sinking: Vec<u64>,
}

impl LiveYard<AutoPolicy> {
    /// What `correct` would do. `cargo` is how the new block's rules see the container.
    pub fn check(&self, visit: u64, to: YardSlot, cargo: &Cargo) -> Result<Correction, Impossible> {
        let Stored { block, container } = self.find(visit).ok_or(Impossible::NoRoom)?;
        if self.slot_of(visit) == Some(to) {
            return Ok(Correction::default());
        }
        let mut without = self.blocks[block].digger.stacks.clone();
        let stack = without.stack_of(container);
        if without.is_covered(stack, without.tier_of(container)) {
            return Err(Impossible::Covered);
        }
        let above = without.downward(stack).take_while(|&other| other != container);
        let sinking = above.map(|other| self.blocks[block].residents[other].visit).collect();
        without.take_out(container);
        let breach = match &self.blocks[to.block] {
            _ if to.block == block => check_slot(&without, cargo, to.slot)?,
            other if other.is_at_limit() => return Err(Impossible::NoRoom),
            other => check_slot(&other.digger.stacks, cargo, to.slot)?,
        };
        Ok(Correction { breach, sinking })
    }

    /// Puts a container in another slot, and its crane there, unless `check` fails.
    pub fn correct(&mut self, visit: u64, to: YardSlot, cargo: Cargo) {
        let is_new = self.slot_of(visit) != Some(to) && self.check(visit, to, &cargo).is_ok();
        let Some(Stored { block, container }) = self.find(visit).filter(|_| is_new) else { return };
        let mut resident = self.blocks[block].residents[container];
        resident.arrival.cargo = cargo;
        self.blocks[block].digger.stacks.take_out(container);
        self.blocks[block].release(container);
        for index in [block, to.block] {
            self.policy.forget(&mut self.blocks[index].digger.scorer);
        }
        self.put(resident, to);
        self.blocks[to.block].crane.at = Stop::Stack(to.slot.stack);
    }

    pub fn expect(&mut self, visit: u64, expected: Option<f64>, window: f64) {
        if let Some(Stored { block, container }) = self.find(visit) {
            let info = &mut self.blocks[block].residents[container].arrival.info;
            (info.expected, info.window) = (expected, window);
            self.policy.forget(&mut self.blocks[block].digger.scorer);
        }
        if let Some(observed) = self.policy.memory.find(visit) {
            (observed.info.expected, observed.info.window) = (expected, window);
        }
    }
}

fn check_slot(stacks: &Stacks, cargo: &Cargo, slot: Slot) -> Result<Option<Breach>, Impossible> {
    let below = stacks.height_on_shared_ground(slot.stack);
    if slot.tier != below + 1 {
        return Err(Impossible::Tier(below + 1));
    }
    if stacks.height(slot.stack) == below {
        return Ok(stacks.check_landing(cargo, slot.stack).err());
    }
    let mut supports = stacks.ground.overlapping(slot.stack);
    match supports.all(|stack| stacks.height(stack) == below) {
        true => Ok(Some(Breach::OtherLength)),
        false => Err(Impossible::Unsupported),
    }
}

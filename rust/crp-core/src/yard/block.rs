//! A block as it stands, and the order in which its containers leave.

use std::cmp::Reverse;
use std::sync::Arc;

use super::ground::Ground;
use super::rules::{self, Breach, Cargo};
use super::stacks::Stacks;
use super::types::{ByContainer, Container, STAYS, Slot, Turn};
use crate::model::error::Error;
use crate::model::limits::MAX_CONTAINERS;

/// A container, and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub slot: Slot,
    pub cargo: Cargo,
    /// `None` for a container that stays.
    pub turn: Option<Turn>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub(super) stacks: Stacks,
    pub(super) turns: ByContainer<Turn>,
}

impl Block {
    /// Containers are numbered as they are given. Each must rest on others, or on the ground.
    pub fn new(ground: Arc<Ground>, placements: &[Placement]) -> Result<Self, Error> {
        if placements.len() > MAX_CONTAINERS {
            return Err(Error::BlockTooLarge);
        }
        let mut stacks = Stacks::new(ground);
        let mut upward: Vec<Container> =
            placements.iter().map(|placement| stacks.add(placement.cargo)).collect();
        upward.sort_by_key(|container| placements[container.index()].slot.tier);
        for container in upward {
            let Placement { slot, cargo, .. } = placements[container.index()];
            if slot.stack.index() >= stacks.ground.stack_count()
                || u32::from(cargo.feet) >= u64::BITS
                || slot.tier != 1 + stacks.height_on_shared_ground(slot.stack)
            {
                return Err(Error::MalformedBlock);
            }
            stacks.put_at(container, slot);
        }
        let turns = placements.iter().map(|placement| placement.turn.unwrap_or(STAYS)).collect();
        Ok(Self { stacks, turns })
    }

    pub(super) fn ground(&self) -> &Ground {
        &self.stacks.ground
    }

    pub(super) fn bays_in_use(&self) -> usize {
        let is_in_use =
            |&bay: &usize| self.ground().stacks_of(bay).any(|it| self.stacks.height(it) > 0);
        (0..self.ground().bays.len()).filter(is_in_use).count()
    }

    /// The containers stack by stack, from the bottom up.
    pub(super) fn by_slot(&self) -> Vec<Container> {
        let mut containers = Vec::from_iter(self.stacks.containers());
        containers.sort_unstable_by_key(|&it| (self.stacks.stack_of(it), self.stacks.tier_of(it)));
        containers
    }

    /// The same block with its containers numbered by their slots, and each one's number here.
    /// A search draws containers by number, and must not depend on how they were listed.
    pub(super) fn renumbered(&self) -> (Self, ByContainer<Container>) {
        let numbers = self.by_slot();
        let mut stacks = Stacks::new(self.stacks.ground.clone());
        for &old in &numbers {
            let new = stacks.add(self.stacks.cargo[old]);
            self.stacks.slot_of(old).into_iter().for_each(|slot| stacks.put_at(new, slot));
        }
        let turns = numbers.iter().map(|&old| self.turns[old]).collect();
        (Self { stacks, turns }, numbers.into())
    }

    /// The same block, in which these containers do not leave.
    pub(super) fn with_staying(&self, containers: impl Iterator<Item = Container>) -> Self {
        let mut block = self.clone();
        containers.for_each(|container| block.turns[container] = STAYS);
        block
    }

    /// Whether the height limits are the only rule that matters, and no stack is over its limit.
    pub(super) fn is_plain(&self) -> bool {
        let (ground, cargo) = (self.ground(), &self.stacks.cargo);
        let Some(first) = cargo.first() else { return true };
        let takes_any = |stack| {
            let limits = &ground.limits[stack];
            rules::highest_tier(first, limits) == limits.height
                && self.stacks.height(stack) <= limits.height
        };
        !ground.has_overlaps()
            && rules::check_support(first, first, &ground.settings).is_ok()
            && rules::check_stack_mate(first, first).is_ok()
            && cargo.iter().all(|other| other == first)
            && ground.stacks().all(takes_any)
    }

    /// The containers that leave, grouped by turn. A group lists them stack by stack, from the top.
    pub(super) fn departures(&self) -> Vec<Vec<Container>> {
        let Self { stacks, turns } = self;
        let mut leaving: Vec<Container> =
            stacks.containers().filter(|&container| turns[container] != STAYS).collect();
        leaving.sort_by_key(|&container| {
            (turns[container], stacks.stack_of(container), Reverse(stacks.tier_of(container)))
        });
        leaving.chunk_by(|&one, &other| turns[one] == turns[other]).map(Vec::from).collect()
    }

    /// For each stack that has room and bars this cargo, the first rule that does.
    pub fn refusals(&self, cargo: &Cargo) -> Vec<Breach> {
        self.stacks.refusals(cargo)
    }

    /// The containers that could not be put down where they are, each with the first rule broken.
    pub fn breaches(&self) -> Vec<(Container, Breach)> {
        let mut downward: Vec<Container> = self.stacks.containers().collect();
        downward.sort_by_key(|&container| Reverse(self.stacks.tier_of(container)));
        let (mut stacks, mut found) = (self.stacks.clone(), Vec::new());
        for container in downward {
            let stack = stacks.stack_of(container);
            stacks.lift(container);
            match stacks.check_landing(&stacks.cargo[container], stack) {
                // It rests on containers of an overlapping bay, which have another length.
                Err(Breach::GroundTaken) => found.push((container, Breach::OtherLength)),
                Err(breach) => found.push((container, breach)),
                Ok(()) => {}
            }
        }
        found.sort_by_key(|&(container, _)| container);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, ground, long_on_two_short, placement};

    #[test]
    fn a_container_in_mid_air_is_refused() {
        let made = Block::new(ground(1, 2, 3), &[placement(0, 2, 0, 1)]);
        assert_eq!(made.err(), Some(Error::MalformedBlock));
    }

    #[test]
    fn equal_turns_leave_together_from_the_top() {
        let departures = block(&[&[&[2, 2, STAYS], &[1]]], 3).departures();
        let [lower, upper, alone] = [0, 1, 3].map(Container::new);
        assert_eq!(departures, [vec![alone], vec![upper, lower]]);
    }

    #[test]
    fn a_block_may_start_by_breaking_a_rule() {
        let mixed = long_on_two_short();
        assert_eq!(mixed.breaches(), [(Container::new(2), Breach::OtherLength)]);
        assert!(!mixed.is_plain());
        assert!(block(&[&[&[1, 2], &[]]], 2).is_plain());
    }
}

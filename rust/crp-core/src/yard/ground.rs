//! The boxes on a block's ground.
//!
//! A box is in the stack of its own bay and row, at its true tier. So a long box on two short ones
//! is alone in its stack, at tier 2, and that stack overlaps theirs.

use std::sync::Arc;

use super::rules::{Breach, Cargo, require};
use super::site::Site;

const NO_BOX: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Top {
    container: u16,
    tier: u16,
}

const BARE: Top = Top { container: NO_BOX, tier: 0 };

#[derive(Clone, Copy, Debug)]
struct Place {
    stack: u16,
    /// 0 while it is not in the block.
    tier: u16,
    under: Top,
}

#[derive(Clone, Debug)]
pub struct Ground {
    pub site: Arc<Site>,
    pub cargo: Vec<Cargo>,
    tops: Vec<Top>,
    places: Vec<Place>,
}

impl Ground {
    pub fn new(site: Arc<Site>) -> Self {
        Self { tops: vec![BARE; site.stack_count()], site, cargo: Vec::new(), places: Vec::new() }
    }

    /// Numbers a box that is not yet put down.
    pub fn admit(&mut self, cargo: Cargo) -> usize {
        self.cargo.push(cargo);
        self.places.push(Place { stack: 0, tier: 0, under: BARE });
        self.cargo.len() - 1
    }

    /// Takes the places of another on the same site, with the same boxes.
    pub fn reset_to(&mut self, other: &Self) {
        self.tops.copy_from_slice(&other.tops);
        self.places.copy_from_slice(&other.places);
    }

    /// The highest tier taken, or 0.
    #[inline(always)]
    pub fn height(&self, stack: usize) -> u16 {
        self.tops[stack].tier
    }

    #[inline(always)]
    pub fn top(&self, stack: usize) -> Option<usize> {
        let container = self.tops[stack].container;
        (container != NO_BOX).then_some(container.into())
    }

    #[inline(always)]
    pub fn stack_of(&self, container: usize) -> usize {
        self.places[container].stack.into()
    }

    /// From 1, or 0 if it is not in the block.
    #[inline(always)]
    pub fn tier_of(&self, container: usize) -> u16 {
        self.places[container].tier
    }

    /// The next box down in its own stack.
    #[inline(always)]
    pub fn under(&self, container: usize) -> Option<usize> {
        let under = self.places[container].under.container;
        (under != NO_BOX).then_some(under.into())
    }

    /// A stack's boxes, from the top.
    #[inline(always)]
    pub fn downward(&self, stack: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.top(stack), |&container| self.under(container))
    }

    /// The box that must go first if this stack's ground is to be cleared.
    pub fn uppermost(&self, mut stack: usize) -> Option<usize> {
        while let Some(roof) =
            self.site.overlapping(stack).find(|&other| self.height(other) > self.height(stack))
        {
            stack = roof;
        }
        self.top(stack)
    }

    /// Removes a box from within its stack, and returns the one that lay on it.
    pub fn take_out(&mut self, container: usize) -> Option<usize> {
        let Place { stack, under, .. } = self.places[container];
        let (mut above, mut next) = (None, self.top(stack.into()).filter(|&top| top != container));
        match next {
            Some(_) => self.tops[usize::from(stack)].tier -= 1,
            None => self.tops[usize::from(stack)] = under,
        }
        while let Some(own) = next {
            (above, next) = (next, self.under(own).filter(|&below| below != container));
            let place = &mut self.places[own];
            place.tier -= 1;
            place.under = if next.is_some() {
                Top { tier: place.under.tier - 1, ..place.under }
            } else {
                under
            };
        }
        self.places[container].tier = 0;
        above
    }

    /// Whether a box of another bay is higher on this stack's ground.
    #[inline(always)]
    pub fn is_roofed(&self, stack: usize, tier: u16) -> bool {
        self.site.overlapping(stack).any(|other| self.height(other) > tier)
    }

    /// The box that the crane can take from a stack.
    #[inline(always)]
    pub fn liftable(&self, stack: usize) -> Result<usize, Breach> {
        let container = self.top(stack).ok_or(Breach::Nothing)?;
        require(!self.is_roofed(stack, self.height(stack)), Breach::Buried).map(|()| container)
    }

    #[inline(always)]
    pub fn check_landing(&self, cargo: &Cargo, stack: usize) -> Result<(), Breach> {
        let height = self.height(stack);
        self.site.limits[stack].admits(cargo, height + 1)?;
        require(!self.is_roofed(stack, height), Breach::GroundTaken)?;
        match self.top(stack) {
            Some(under) => cargo.may_rest_on(&self.cargo[under], self.site.weight_step),
            None => Ok(()),
        }
    }

    /// This and the two after it check nothing.
    #[inline(always)]
    pub fn lift(&mut self, container: usize) {
        let place = &mut self.places[container];
        self.tops[usize::from(place.stack)] = place.under;
        place.tier = 0;
    }

    #[inline(always)]
    pub fn put(&mut self, container: usize, stack: usize) {
        self.put_at(container, stack, self.height(stack) + 1);
    }

    #[inline(always)]
    pub fn put_at(&mut self, container: usize, stack: usize, tier: u16) {
        let top = Top { container: container as u16, tier };
        let under = std::mem::replace(&mut self.tops[stack], top);
        self.places[container] = Place { stack: stack as u16, tier, under };
    }
}

//! Replays anyone's moves on a block, under every rule.

use super::block::Block;
use super::crane::Crane;
use super::rules::{Breach, Cargo, require};

/// One move of the crane, between stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lift {
    Relocate { source: usize, target: usize },
    Retrieve { source: usize },
    Store { cargo: Cargo, target: usize },
}

/// What a move did. Boxes that arrive are numbered after the block's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Made {
    pub container: usize,
    /// 0 for the truck.
    pub from_tier: u16,
    pub to_tier: u16,
    pub seconds: f64,
    /// Their part for the empty leg.
    pub approach: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The moves before the one that breaks a rule.
    pub made: Vec<Made>,
    pub breach: Breach,
}

/// # Panics
/// If a stack is not in the block.
pub fn replay(block: &Block, crane: &Crane, lifts: &[Lift]) -> Result<Vec<Made>, Refusal> {
    let (mut ground, mut at) = (block.ground.clone(), None);
    let site = &*block.ground.site;
    let mut make = |lift: Lift| {
        let (container, from, target) = match lift {
            Lift::Relocate { source, target } => {
                require(source != target, Breach::SameStack)?;
                (ground.liftable(source)?, site.point(source), Some(target))
            }
            Lift::Retrieve { source } => (ground.liftable(source)?, site.point(source), None),
            Lift::Store { cargo, target } => {
                (ground.admit(cargo), crane.truck(site, target), Some(target))
            }
        };
        let (source, from_tier) = (ground.stack_of(container), ground.tier_of(container));
        if from_tier > 0 {
            ground.lift(container);
        }
        if let Some(target) = target {
            ground.check_landing(&ground.cargo[container], target)?;
            ground.put(container, target);
        }
        let to = target.map_or_else(|| crane.truck(site, source), |target| site.point(target));
        let approach = at.map_or(0.0, |at| crane.leg(at, from));
        let seconds = crane.seconds(at.replace(to), from, to);
        Ok(Made { container, from_tier, to_tier: ground.tier_of(container), seconds, approach })
    };
    let mut made = Vec::with_capacity(lifts.len());
    for &lift in lifts {
        match make(lift) {
            Ok(step) => made.push(step),
            Err(breach) => return Err(Refusal { made, breach }),
        }
    }
    Ok(made)
}

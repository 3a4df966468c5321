//! The earlier methods that the paper reviews (its section II.2), for comparison.
//!
//! Their plans are not shortened. `docs/algorithms.md` lists our choices where the paper is silent.

mod bnb;
mod enar;
mod ida;
mod priority_rules;
mod tsp;

pub use priority_rules::PriorityRule;

use crate::incumbent::Incumbent;
use crate::layout::{Layout, Storage};
use crate::plan::Move;
use crate::watch::{Stopped, Watch};

/// The work of the searches at effort 1.
pub(crate) const USUAL_WORK: u64 = 200_000_000;
/// A tree search treats a node this deep as a leaf, which bounds its memory on huge bays.
const DEEPEST: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    Rule(PriorityRule),
    Enar,
    Bnb,
    Ida,
    Tsp,
}

impl Baseline {
    /// The method's plan, or the one that it starts from. Only an interrupt stops this.
    pub(crate) fn first_plan<S: Storage>(
        self,
        root: &Layout<S>,
        steps: &mut Vec<Move>,
        budget: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let unhurried = &mut watch.without_deadline();
        match self {
            Self::Rule(rule) => rule.complete(&mut root.clone(), steps, unhurried),
            Self::Enar => enar::complete(&mut root.clone(), steps, watch),
            Self::Bnb => bnb::complete(&mut root.clone(), steps, budget, watch),
            Self::Ida => ida::best_of_rules(root, steps, watch),
            Self::Tsp => PriorityRule::Pr4.complete(&mut root.clone(), steps, unhurried),
        }
    }

    pub(crate) fn improve<S: Storage>(
        self,
        best: &mut Incumbent<S>,
        budget: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        match self {
            Self::Rule(_) | Self::Enar | Self::Bnb => Ok(()),
            Self::Ida => ida::improve(best, budget, watch),
            Self::Tsp => tsp::improve(best, budget, watch),
        }
    }
}

/// Spends work, and stops at the end of the budget too.
#[inline(always)]
fn spend_within(budget: u64, work: usize, watch: &mut Watch) -> Result<(), Stopped> {
    watch.spend(work)?;
    if watch.work() > budget { Err(Stopped) } else { Ok(()) }
}

//! The earlier methods that the paper reviews (its section II.2), for comparison.
//!
//! Their plans are not shortened. `docs/algorithms.md` lists our choices where the paper is silent.

mod bnb;
mod enar;
mod ida;
mod priority_rules;
mod tsp;

pub use priority_rules::PriorityRule;
pub(crate) use priority_rules::dig_stack;

use crate::engine::layout::{Layout, Storage};
use crate::engine::watch::{Stopped, Watch};
use crate::model::error::Error;
use crate::model::plan::Move;
use crate::retrieval::incumbent::Incumbent;
use crate::retrieval::job::Job;

/// The work of the searches at effort 1.
const USUAL_WORK: u64 = 200_000_000;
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

pub(super) fn run<S: Storage>(job: Job<S>, method: Baseline) -> Result<(), Error> {
    let (root, budget) = (job.root, job.effort.budget(USUAL_WORK));
    let (mut best, mut watch) =
        job.start(|steps, watch| method.first_plan(root, steps, budget, watch))?;
    watch.on_pool(1, |watch| method.improve(&mut best, budget, watch))
}

impl Baseline {
    pub(super) const NAMES: [&str; 8] = ["pr1", "pr2", "pr3", "pr4", "enar", "bnb", "ida", "tsp"];

    /// The baseline at this place in [`Self::NAMES`].
    pub(super) fn listed(place: usize) -> Self {
        let rules = [PriorityRule::Pr1, PriorityRule::Pr2, PriorityRule::Pr3, PriorityRule::Pr4];
        [rules.map(Self::Rule), [Self::Enar, Self::Bnb, Self::Ida, Self::Tsp]].as_flattened()[place]
    }

    /// The method's plan, or the one that it starts from. Only an interrupt stops this.
    fn first_plan<S: Storage>(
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

    fn improve<S: Storage>(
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

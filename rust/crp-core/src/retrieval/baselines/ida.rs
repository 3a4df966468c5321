//! IDA*: starts from the best of PR1 to PR4, and deepens on the bound of equation 7.
//!
//! The paper's equation 5 counts some containers twice, so it would cut off optimal plans.

use std::collections::HashMap;

use super::PriorityRule::{Pr1, Pr2, Pr3, Pr4};
use super::{DEEPEST, spend_within};
use crate::engine::layout::{Layout, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::bounds::lwb;
use crate::retrieval::incumbent::Incumbent;

const MOST_REMEMBERED: usize = 400_000;

/// The shortest plan of the four priority rules. PR4 comes first, and is the answer if time runs
/// out.
pub fn best_of_rules<S: Storage>(
    root: &Layout<S>,
    steps: &mut Vec<Move>,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    Pr4.complete(&mut root.clone(), steps, &mut watch.without_deadline())?;
    for rule in [Pr3, Pr2, Pr1] {
        let mut other = Vec::new();
        if rule.complete(&mut root.clone(), &mut other, watch).is_ok() && other.len() < steps.len()
        {
            *steps = other;
        }
    }
    Ok(())
}

pub fn improve<S: Storage>(
    best: &mut Incumbent<S>,
    budget: u64,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let root = best.root;
    // Retrieving at once can miss the optimum under restricted rules with ties.
    let proves = !best.may_gain_by_waiting();
    let mut search =
        Search { limit: lwb(root), path: Vec::new(), reached: HashMap::new(), best, budget, watch };
    while search.limit < search.best.relocations() && !search.best.is_optimal() {
        search.reached.clear();
        search.visit(root)?;
        let refuted = search.limit < search.best.relocations().min(DEEPEST);
        if proves && refuted && search.limit == search.best.lower_bound() {
            search.best.raise_bound();
        }
        search.limit += 1;
    }
    Ok(())
}

struct Search<'s, 'a, 'w, S: Storage> {
    best: &'s mut Incumbent<'a, S>,
    limit: usize,
    path: Vec<Move>,
    /// The shortest path to each layout in this iteration.
    reached: HashMap<u128, usize>,
    budget: u64,
    watch: &'s mut Watch<'w>,
}

impl<S: Storage> Search<'_, '_, '_, S> {
    fn visit(&mut self, parent: &Layout<S>) -> Result<(), Stopped> {
        if parent.is_solved() {
            return self.probe(parent);
        }
        let (mut child, restricted) = (Box::new(parent.clone()), self.best.restricted);
        let mut is_frontier = true;
        for source in parent.sources(restricted) {
            for target in parent.destinations().without(source) {
                let (step, depth) = (Move::relocation(source, target), self.path.len() + 1);
                let hash = accelerated!(parent.isa(), {
                    (*child).clone_from(parent);
                    child.relocate(step);
                    let within = depth + lwb(&child) <= self.limit.min(self.best.relocations() - 1);
                    (within && depth <= DEEPEST).then(|| child.hash(restricted))
                });
                spend_within(self.budget, 40 + parent.containers() / 2, self.watch)?;
                let Some(hash) = hash else { continue };
                is_frontier = false;
                if self.reached.get(&hash).is_none_or(|&shortest| depth < shortest) {
                    if self.reached.len() < MOST_REMEMBERED {
                        self.reached.insert(hash, depth);
                    }
                    self.path.push(step);
                    self.visit(&child)?;
                    self.path.pop();
                }
            }
        }
        if is_frontier { self.probe(parent) } else { Ok(()) }
    }

    /// Finishes the path by PR4, which is how the plan improves before the limit reaches it.
    fn probe(&mut self, layout: &Layout<S>) -> Result<(), Stopped> {
        let mut steps = self.path.clone();
        Pr4.complete(&mut Box::new(layout.clone()), &mut steps, self.watch)?;
        self.best.keep_if_shorter(&steps);
        Ok(())
    }
}

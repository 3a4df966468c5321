//! TSP, the tree search procedure of Forster and Bortfeldt: depth first over compound moves,
//! which are short runs of productive relocations, pruned by equation 6.

use super::PriorityRule::Pr4;
use super::{DEEPEST, spend_within};
use crate::engine::layout::{Lanes, Layout, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::bounds::lwb;
use crate::retrieval::incumbent::Incumbent;

/// A compound move ends once the choices along it multiply to this.
const COMPOUND_CHOICES: usize = 150;
const MOST_PRODUCTIVE_MOVES: usize = 6;
const COMPOUNDS_FOLLOWED: usize = 3;

/// Ordered best first: by the bound, then by the containers left, then by the capacity wasted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Compound {
    bound: usize,
    containers: usize,
    waste: u32,
    steps: Vec<Move>,
}

pub fn improve<S: Storage>(
    best: &mut Incumbent<S>,
    budget: u64,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let root = best.root;
    Search { best, path: Vec::new(), budget, watch }.visit(root)
}

struct Search<'s, 'a, 'w, S: Storage> {
    best: &'s mut Incumbent<'a, S>,
    path: Vec<Move>,
    budget: u64,
    watch: &'s mut Watch<'w>,
}

impl<S: Storage> Search<'_, '_, '_, S> {
    fn visit(&mut self, parent: &Layout<S>) -> Result<(), Stopped> {
        let (depth, mut child) = (self.path.len(), Box::new(parent.clone()));
        if parent.is_solved() || depth >= DEEPEST {
            Pr4.complete(&mut child, &mut self.path, self.watch)?;
            self.best.keep_if_shorter(&self.path);
            return Ok(());
        }
        let mut compounds = Vec::new();
        self.collect_compounds(parent, depth, 1, 0, &mut compounds)?;
        compounds.sort_unstable();
        compounds.truncate(COMPOUNDS_FOLLOWED);
        for Compound { bound, steps, .. } in compounds {
            if bound < self.best.relocations() && !self.best.is_optimal() {
                (*child).clone_from(parent);
                for step in steps {
                    child.relocate(step);
                    self.path.push(step);
                }
                self.visit(&child)?;
                self.path.truncate(depth);
            }
        }
        Ok(())
    }

    /// Extends the compound move that is the path from `start` on.
    fn collect_compounds(
        &mut self,
        layout: &Layout<S>,
        start: usize,
        choices: usize,
        waste: u32,
        compounds: &mut Vec<Compound>,
    ) -> Result<(), Stopped> {
        accelerated!(layout.isa(), {
            spend_within(
                self.budget,
                150 + layout.containers() + 10 * layout.stack_count(),
                self.watch,
            )?;
            let bound = self.path.len() + lwb(layout);
            if bound >= self.best.relocations() {
                return Ok(());
            }
            if layout.is_solved() || choices >= COMPOUND_CHOICES {
                compounds.push(Compound {
                    bound,
                    containers: layout.containers(),
                    waste,
                    steps: self.path[start..].to_vec(),
                });
                return Ok(());
            }
            let (moves, mut child) =
                (productive_moves(layout, self.best.restricted), layout.clone());
            for &(wasted, step) in &moves {
                child.clone_from(layout);
                child.relocate(step);
                self.path.push(step);
                self.collect_compounds(
                    &child,
                    start,
                    choices * moves.len().max(2),
                    waste + wasted,
                    compounds,
                )?;
                self.path.pop();
            }
            Ok(())
        })
    }
}

/// Bad to good moves to their best fits, if there are any. Otherwise the moves that dig for a most
/// urgent container, and good to good ones. Each comes with the capacity it wastes or lacks.
#[inline(always)]
fn productive_moves<S: Storage>(layout: &Layout<S>, restricted: bool) -> Vec<(u32, Move)> {
    let (sources, destinations, bad) =
        (layout.sources(restricted), layout.destinations(), layout.badly_placed_tops());
    let costed = |source, target| {
        (layout.capacity(target).abs_diff(layout.top(source)), Move::relocation(source, target))
    };
    let mut moves = Vec::new();
    for (group, is_enough) in [(sources & bad, true), (sources - bad, false)] {
        for source in group {
            let best_fit = layout.best_fit(layout.top(source), destinations.without(source));
            moves.extend(best_fit.map(|target| costed(source, target)));
        }
        moves.sort_unstable();
        if is_enough && !moves.is_empty() {
            moves.truncate(MOST_PRODUCTIVE_MOVES);
            return moves;
        }
    }
    moves.truncate(MOST_PRODUCTIVE_MOVES / 3);
    for source in (sources & layout.diggable_stacks()).take(2) {
        let mut others = destinations.without(source);
        for _ in 0..MOST_PRODUCTIVE_MOVES / 2 {
            let Some(target) = layout.capacities().max_stack(others) else { break };
            others.put(target, false);
            moves.push(costed(source, target));
        }
    }
    moves
}

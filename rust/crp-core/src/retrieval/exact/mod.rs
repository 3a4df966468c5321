//! The exact search for retrieval: the children of a node that survive the bounds.

mod refutations;
mod shortcuts;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use refutations::Refutations;
use shortcuts::Shortcuts;

use crate::engine::deepening::{Branching, Deepening, Node, Path, Pruning, Rules};
use crate::engine::layout::{DigBound, Lanes, Layout, SetOf, StackSet, Storage};
use crate::engine::simd::LANES;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::bounds::crossings::{CrossingBound, MOST_STACKS};
use crate::retrieval::bounds::{CulpritBound, blocking_layers, siblings_within};
use crate::retrieval::greedy::{Greedy, GreedyOptions};
use crate::retrieval::incumbent::Incumbent;

/// A node of a very wide bay is expanded a few sources at a time, which bounds the memory.
const CANDIDATES_AT_ONCE: usize = 256;

pub(crate) type Exact<'a, S> = Deepening<S, Children<'a, S>>;

pub(crate) fn search<'a, S: Storage>(best: &Incumbent<'a, S>, pruning: Pruning) -> Exact<'a, S> {
    let (root, rules) = match best.restricted {
        _ if best.may_gain_by_waiting() => {
            (Layout::untouched(best.root.isa(), best.bay), Rules::RestrictedWithTies)
        }
        true => (best.root.clone(), Rules::Restricted),
        false => (best.root.clone(), Rules::Unrestricted),
    };
    search_from(best, root, rules, pruning, None)
}

/// As [`search`], among the plans in which each container leaves as soon as it can. It runs on one
/// thread, and shares what it refutes with other searches among the same containers.
pub(crate) fn search_without_waiting<'a, S: Storage>(
    best: &Incumbent<'a, S>,
    refutations: &'a Mutex<Refutations>,
) -> Exact<'a, S> {
    // The last search may have stopped within a round.
    locked(refutations).end_round(false);
    // These two rules change when containers leave, which decides between tied ones.
    let is_safe = !best.may_gain_by_waiting();
    let pruning = Pruning { moved_twice: is_safe, moved_then_retrieved: is_safe, ..Pruning::ALL };
    let rules = if best.restricted { Rules::Restricted } else { Rules::Unrestricted };
    search_from(best, best.root.clone(), rules, pruning, Some(refutations))
}

fn search_from<'a, S: Storage>(
    best: &Incumbent<'a, S>,
    root: Layout<S>,
    rules: Rules,
    pruning: Pruning,
    refutations: Option<&'a Mutex<Refutations>>,
) -> Exact<'a, S> {
    let greedy = Greedy::new(best.bay, GreedyOptions::default(), false);
    let shortcuts = (pruning.shortcuts && rules == Rules::Unrestricted)
        .then(|| Shortcuts::new(greedy, &root, best.relocations()));
    let children = Children {
        shortcuts,
        refutations,
        pruning,
        candidates: Vec::with_capacity(64),
        scratch: root.clone(),
        culprit_bound: CulpritBound::default(),
        dig_bound: DigBound::default(),
        crossing_bound: CrossingBound::new(),
    };
    Deepening::new(root, rules, children, pruning)
}

fn locked(refutations: &Mutex<Refutations>) -> MutexGuard<'_, Refutations> {
    refutations.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub(crate) struct Children<'a, S: Storage> {
    shortcuts: Option<Shortcuts<'a, S>>,
    refutations: Option<&'a Mutex<Refutations>>,
    pruning: Pruning,
    candidates: Vec<Move>,
    scratch: Layout<S>,
    culprit_bound: CulpritBound,
    dig_bound: DigBound,
    crossing_bound: CrossingBound,
}

impl<S: Storage> Branching<S> for Children<'_, S> {
    #[inline(always)]
    fn shortcut(&self) -> Option<&[Move]> {
        self.shortcuts.as_ref()?.best.as_deref()
    }

    fn seeks_shortcuts(&self) -> bool {
        self.shortcuts.as_ref().is_some_and(Shortcuts::has_nodes_left)
    }

    fn end_round(&mut self, is_refuted: bool) {
        if let Some(refutations) = self.refutations {
            locked(refutations).end_round(is_refuted);
        }
    }

    #[inline(always)]
    fn expand(
        &mut self,
        node: Node<S>,
        first_source: usize,
        children: &mut Vec<Move>,
        watch: &mut Watch,
    ) -> Result<Option<usize>, Stopped> {
        let Node { path, limit, .. } = node;
        let layout = &path.layout;
        if let Some(refutations) = self.refutations
            && locked(refutations).rules_out(self.hash(path), limit - path.relocations)
        {
            return Ok(None);
        }
        let mut sources = match path.rules {
            Rules::Unrestricted => layout.occupied_stacks(),
            _ => layout.dig().map_or(layout.urgent_stacks(), StackSet::only),
        } - StackSet::before(first_source);
        self.candidates.clear();
        while self.candidates.len() < CANDIDATES_AT_ONCE
            && let Some(source) = sources.next()
        {
            for target in self.destinations(&node, source) {
                self.candidates.push(Move::relocation(source, target));
            }
            if path.rules == Rules::RestrictedWithTies && layout.top(source) == layout.urgent() {
                self.candidates.push(Move::retrieval(source));
            }
        }
        watch.spend(100 + 10 * layout.stack_count())?;
        let before = children.len();
        self.keep_within_bound(path, limit, children, watch)?;
        // This bound costs several nodes' worth, so it waits until the node has children.
        if self.pruning.strong_bound
            && path.rules == Rules::Unrestricted
            && layout.columns().is_some()
            && children.len() > before
        {
            let (allowed, layers) =
                self.culprit_bound.allows(layout, limit - path.relocations - layout.badly_placed());
            watch.spend(layers * (300 + layout.containers() * layout.stack_count()))?;
            if !allowed {
                children.truncate(before);
            }
        }
        if let Some(shortcuts) = &mut self.shortcuts {
            shortcuts.visit(path, children.len() > before, watch)?;
        }
        Ok(sources.first())
    }
}

impl<S: Storage> Children<'_, S> {
    #[inline(always)]
    fn destinations(&self, node: &Node<S>, source: usize) -> SetOf<S> {
        let Node { path, limit, dominance, .. } = *node;
        let (layout, top) = (&path.layout, path.layout.top(source));
        if path.rules != Rules::Unrestricted && layout.capacity_under_top(source) != layout.urgent()
        {
            return StackSet::EMPTY;
        }
        // Empty stacks are all alike, and a lone container gains nothing by moving to one.
        let stacks = match self.pruning.one_empty_stack {
            false => layout.open_stacks(),
            true if layout.height(source) == 1 => layout.open_stacks() - layout.empty_stacks(),
            true => layout.destinations(),
        };
        // Each badly placed container moves at least once more.
        let well_placed = usize::from(top == layout.capacity(source));
        let affordable =
            match limit.checked_sub(path.relocations + layout.badly_placed() + well_placed) {
                None => return StackSet::EMPTY,
                Some(0) => stacks & layout.capacities().at_least(top),
                Some(_) => stacks,
            };
        dominance.destinations(path, source, affordable.without(source))
    }

    #[inline(always)]
    fn keep_within_bound(
        &mut self,
        path: &Path<S>,
        limit: usize,
        children: &mut Vec<Move>,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (layout, allowed) = (&path.layout, limit.saturating_sub(path.relocations + 1));
        if !self.pruning.strong_bound {
            children.extend(&self.candidates);
        } else if let (Rules::Unrestricted, Some(columns)) = (path.rules, layout.columns()) {
            for siblings in self.candidates.chunks(LANES) {
                let mut within = siblings_within(layout, columns, siblings, allowed);
                while within != 0 {
                    children.push(siblings[within.trailing_zeros() as usize]);
                    within &= within - 1;
                }
                watch.spend(100 + layout.containers() * layout.stack_count())?;
            }
        } else {
            for &step in &self.candidates {
                let Some(target) = step.target() else {
                    children.push(step);
                    continue;
                };
                let child = &mut self.scratch;
                child.clone_from(layout);
                let rank = child.pop(step.source());
                child.push(target, rank);
                let spare = allowed - child.badly_placed();
                let within = match path.rules {
                    Rules::Unrestricted => blocking_layers(child, spare + 1) <= spare,
                    _ if child.stack_count() <= MOST_STACKS => {
                        self.crossing_bound.allows(child, spare)
                    }
                    _ => self.dig_bound.second_moves(child, spare + 1) <= spare,
                };
                children.extend(within.then_some(step));
                watch.spend(
                    layout.containers() * (12 + layout.stack_count() / 4)
                        + self.crossing_bound.work(),
                )?;
            }
        }
        Ok(())
    }
}

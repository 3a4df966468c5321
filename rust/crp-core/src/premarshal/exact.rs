//! The exact search for pre-marshalling: the children of a node that survive the bounds.

use super::bounds::{BlockerBound, GoalBound, OpeningBound, Slack};
use super::census::{clean_stacks, taking_well, unsorted};
use crate::engine::deepening::{Branching, Deepening, Node, Path, Pruning, Rules};
use crate::engine::layout::{Layout, SetOf, StackSet, Storage};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// A node of a very wide bay is expanded a few sources at a time, which bounds the memory.
const CHILDREN_AT_ONCE: usize = 256;

/// What a plan must achieve, with the bound for it.
#[derive(Clone)]
pub enum Aim<'a> {
    Sorted(Box<OpeningBound>),
    Goal(GoalBound<'a>),
    FewerBlockers(BlockerBound),
}

pub type Exact<'a, S> = Deepening<S, Children<'a, S>>;

pub fn search<'a, S: Storage>(root: &Layout<S>, aim: Aim<'a>, pruning: Pruning) -> Exact<'a, S> {
    let children = Children { aim, pruning, scratch: root.clone() };
    Deepening::new(root.clone(), Rules::NoRetrievals, children, pruning)
}

#[derive(Clone)]
pub struct Children<'a, S: Storage> {
    aim: Aim<'a>,
    pruning: Pruning,
    scratch: Layout<S>,
}

/// What sorting needs to know of the node in hand.
struct Parent<S: Storage> {
    clean: SetOf<S>,
    slack: Slack,
}

impl<S: Storage> Branching<S> for Children<'_, S> {
    #[inline(always)]
    fn is_goal(&self, layout: &Layout<S>) -> bool {
        match &self.aim {
            Aim::Sorted(_) => layout.is_solved(),
            Aim::Goal(bound) => bound.is_reached(layout),
            Aim::FewerBlockers(bound) => layout.badly_placed() <= bound.most_left,
        }
    }

    #[inline(always)]
    fn hash(&self, path: &Path<S>) -> u128 {
        match self.aim {
            Aim::Goal(_) => path.layout.hash_in_place(),
            _ => path.layout.hash(false),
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
        let (layout, moves_left) = (&node.path.layout, node.limit - node.path.relocations);
        watch.spend(100 + 4 * layout.containers())?;
        let Some(parent) = self.survey(layout, moves_left) else { return Ok(None) };
        self.scratch.clone_from(layout);
        let mut sources = layout.occupied_stacks() - StackSet::before(first_source);
        let enough = children.len() + CHILDREN_AT_ONCE;
        while children.len() < enough
            && let Some(source) = sources.next()
        {
            for target in node.dominance.destinations(
                node.path,
                source,
                self.targets(layout, &parent, source),
            ) {
                let step = Move::relocation(source, target);
                let (allowed, work) = self.allows(&parent, step, moves_left - 1);
                children.extend(allowed.then_some(step));
                watch.spend(40 + work)?;
            }
        }
        Ok(sources.first())
    }
}

impl<S: Storage> Children<'_, S> {
    /// Looks at a node before its children are tried. Returns `None` if it can have none.
    #[inline(always)]
    fn survey(&mut self, layout: &Layout<S>, moves_left: usize) -> Option<Parent<S>> {
        let parent = match &mut self.aim {
            Aim::Sorted(bound) if self.pruning.strong_bound => {
                Parent { clean: clean_stacks(layout), slack: bound.slack(layout, moves_left)? }
            }
            Aim::Sorted(_) => {
                let moves = moves_left.checked_sub(unsorted(layout))?;
                Parent { clean: clean_stacks(layout), slack: Slack { moves, lifts: 0 } }
            }
            _ => Parent { clean: StackSet::EMPTY, slack: Slack { moves: usize::MAX, lifts: 0 } },
        };
        (moves_left > 0).then_some(parent)
    }

    #[inline(always)]
    fn targets(&self, layout: &Layout<S>, parent: &Parent<S>, source: usize) -> SetOf<S> {
        // Unless a goal tells them apart, empty stacks are all alike.
        let stacks = match self.pruning.one_empty_stack && !matches!(self.aim, Aim::Goal(_)) {
            false => layout.open_stacks(),
            true if layout.height(source) == 1 => layout.open_stacks() - layout.empty_stacks(),
            true => layout.destinations(),
        };
        match parent.slack.spare(parent.clean.has(source)) {
            None => StackSet::EMPTY,
            Some(0) => stacks & taking_well(layout, parent.clean, layout.top(source)),
            Some(_) => stacks,
        }
        .without(source)
    }

    /// Whether the child may be finished in `moves`, and the work that it took to tell.
    #[inline(always)]
    fn allows(&mut self, parent: &Parent<S>, step: Move, moves: usize) -> (bool, usize) {
        if !self.pruning.strong_bound {
            return (true, 0);
        }
        let (child, source, target) = (&mut self.scratch, step.source(), step.destination());
        let verdict = match &mut self.aim {
            Aim::Sorted(bound) => {
                let made = bound.make(child, parent.clean, step, parent.slack);
                let allowed = made.slack.is_enough() && bound.allows(child, made.slack);
                bound.take_back(child, made);
                return (allowed, bound.take_work());
            }
            Aim::Goal(bound) => {
                child.shift(step);
                (
                    bound.moves(child) <= moves,
                    4 * child.containers() + child.stack_count().pow(2) / 2,
                )
            }
            Aim::FewerBlockers(bound) => {
                child.shift(step);
                bound.allows(child, moves)
            }
        };
        child.shift(Move::relocation(target, source));
        verdict
    }
}

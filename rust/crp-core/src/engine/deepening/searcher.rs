//! One thread's depth-first search. Its stack is explicit, so that it can pause anywhere.

use super::dominance::Dominance;
use super::path::Path;
use super::pruning::Pruning;
use super::round::Round;
use super::table::{Table, Visit};
use crate::engine::layout::{Layout, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// A node to expand.
pub struct Node<'a, S: Storage> {
    pub path: &'a Path<S>,
    pub dominance: &'a Dominance<S>,
    /// The most relocations that a plan may have.
    pub limit: usize,
}

/// What the search needs to know of its problem. Each thread has its own.
pub trait Branching<S: Storage>: Clone + Send {
    #[inline(always)]
    fn is_goal(&self, layout: &Layout<S>) -> bool {
        layout.is_solved()
    }

    /// A hash that is equal for layouts that are as good as each other.
    #[inline(always)]
    fn hash(&self, path: &Path<S>) -> u128 {
        path.layout.hash(path.rules.are_restricted())
    }

    /// The shortest whole plan that the problem has come across on the way, of any length.
    #[inline(always)]
    fn shortcut(&self) -> Option<&[Move]> {
        None
    }

    /// Whether it may yet find another shortcut. Which ones it finds depends on the nodes that it
    /// is given.
    fn seeks_shortcuts(&self) -> bool {
        false
    }

    /// Hears that a round is over, and whether it has shown that no plan is so short.
    fn end_round(&mut self, _is_refuted: bool) {}

    /// Appends the children from sources `first_source` on, in order. Returns the source to go on
    /// from, if some are left.
    fn expand(
        &mut self,
        node: Node<S>,
        first_source: usize,
        children: &mut Vec<Move>,
        watch: &mut Watch,
    ) -> Result<Option<usize>, Stopped>;
}

/// A node on the path. Its children are the end of the searcher's list, from `first_child`.
struct Frame {
    first_child: usize,
    next_child: usize,
    next_source: Option<usize>,
    /// The product of the branching factors down to here. It is 0 within a subtree that has a
    /// ticket.
    weight: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Fresh,
    Searching,
    Finished,
}

pub struct Searcher<S: Storage, B> {
    path: Path<S>,
    dominance: Dominance<S>,
    branching: B,
    frames: Vec<Frame>,
    children: Vec<Move>,
    stage: Stage,
    ticket_weight: u32,
    tickets_met: u32,
    ticket_held: Option<u32>,
    nodes: usize,
}

impl<S: Storage, B: Branching<S>> Searcher<S, B> {
    pub fn new(path: Path<S>, branching: B, pruning: Pruning) -> Self {
        Self {
            dominance: Dominance::new(pruning, path.layout.stack_count()),
            path,
            branching,
            frames: Vec::with_capacity(32),
            children: Vec::with_capacity(128),
            stage: Stage::Fresh,
            ticket_weight: pruning.ticket_weight,
            tickets_met: 0,
            ticket_held: None,
            nodes: 0,
        }
    }

    /// Another searcher for the same tree, at its root.
    pub fn another(&self, pruning: Pruning) -> Self {
        let mut searcher = Self::new(self.path.clone(), self.branching.clone(), pruning);
        searcher.restart();
        searcher
    }

    /// The nodes so far that the table was asked about.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn shortcut(&self) -> Option<&[Move]> {
        self.branching.shortcut()
    }

    pub fn seeks_shortcuts(&self) -> bool {
        self.branching.seeks_shortcuts()
    }

    pub fn end_round(&mut self, is_refuted: bool) {
        self.branching.end_round(is_refuted);
    }

    pub fn is_finished(&self) -> bool {
        self.stage == Stage::Finished
    }

    pub fn restart(&mut self) {
        while !self.path.links.is_empty() {
            self.path.retreat();
        }
        self.frames.clear();
        self.children.clear();
        (self.stage, self.tickets_met, self.ticket_held) = (Stage::Fresh, 0, None);
    }

    /// Searches until some thread has done `work`.
    pub fn run(
        &mut self,
        round: &Round,
        table: &Table,
        work: u64,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let end = watch.work() + work;
        accelerated!(self.path.layout.isa(), {
            if self.stage == Stage::Fresh {
                self.stage = Stage::Searching;
                self.frames.push(Frame {
                    first_child: 0,
                    next_child: 0,
                    next_source: Some(0),
                    weight: 1,
                });
            }
            while self.stage == Stage::Searching && !round.is_paused() {
                self.step(round, table, watch)?;
                if watch.work() >= end {
                    round.pause();
                }
            }
            Ok(())
        })
    }

    /// Enters the next child, or leaves a node that has none left.
    #[inline(always)]
    fn step(&mut self, round: &Round, table: &Table, watch: &mut Watch) -> Result<(), Stopped> {
        let Some(frame) = self.frames.last_mut() else {
            self.stage = Stage::Finished;
            return Ok(());
        };
        if let Some(&step) = self.children.get(frame.next_child) {
            frame.next_child += 1;
            let weight =
                frame.weight.saturating_mul((self.children.len() - frame.first_child) as u32);
            if weight >= self.ticket_weight && !self.holds_next_ticket(round) {
                return Ok(());
            }
            if !self.enter(step, if weight < self.ticket_weight { weight } else { 0 }, round, table)
            {
                return Ok(());
            }
        } else {
            self.children.truncate(frame.first_child);
            frame.next_child = frame.first_child;
            if frame.next_source.is_none() {
                self.frames.pop();
                self.path.retreat();
                return Ok(());
            }
            self.dominance.look_back(&mut self.path);
        }
        if let Some(Frame { next_source: next @ Some(_), .. }) = self.frames.last_mut() {
            let first = next.unwrap_or(0);
            let (path, dominance) = (&self.path, &self.dominance);
            let node = Node { path, dominance, limit: round.limit };
            *next = self.branching.expand(node, first, &mut self.children, watch)?;
            if let Some(steps) = self.shortcut().filter(|steps| steps.len() <= round.limit) {
                round.report(0, steps.to_vec());
                self.stage = Stage::Finished;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn holds_next_ticket(&mut self, round: &Round) -> bool {
        let ticket = self.tickets_met;
        self.tickets_met += 1;
        if self.ticket_held.is_none_or(|held| held < ticket) {
            self.ticket_held = Some(round.draw_ticket());
        }
        self.ticket_held == Some(ticket)
    }

    /// Makes the move. True if the child has a frame and is to be expanded.
    #[inline(always)]
    fn enter(&mut self, step: Move, weight: u32, round: &Round, table: &Table) -> bool {
        let under_ticket = weight == 0;
        // The node's place in the order of the tree: odd within a ticket's subtree, and even
        // between two of them.
        let place = 2 * self.tickets_met - u32::from(under_ticket);
        self.path.advance(step, round.limit);
        let is_goal = self.branching.is_goal(&self.path.layout);
        if is_goal {
            round.report(place, self.path.steps());
        }
        if is_goal || round.has_plan_before(place) {
            self.stage = Stage::Finished;
            return false;
        }
        self.dominance.look_back(&mut self.path);
        let mut pruned = self.dominance.rejects_last_retrievals(&self.path);
        // The top of the tree must look the same to every thread, so the table stays out of it.
        if !pruned && under_ticket {
            self.nodes += 1;
            let visit = Visit { relocations: self.path.relocations, limit: round.limit, place };
            pruned = table.was_reached(self.branching.hash(&self.path), visit);
        }
        if pruned {
            self.path.retreat();
        } else {
            let first_child = self.children.len();
            self.frames.push(Frame {
                first_child,
                next_child: first_child,
                next_source: Some(0),
                weight,
            });
        }
        !pruned
    }
}

//! One thread's depth-first search. Its stack is explicit, so that it can pause anywhere.

use super::Pruning;
use super::branching::Branching;
use super::path::{Path, Rules};
use super::round::Round;
use super::table::{Table, Visit};
use crate::incumbent::Incumbent;
use crate::layout::{Layout, Storage, accelerated};
use crate::plan::Move;
use crate::watch::{Stopped, Watch};

/// A node on the path. Its children are the end of the searcher's list, from `first_child`.
struct Frame {
    first_child: usize,
    next_child: usize,
    next_source: Option<usize>,
    /// The product of the branching factors down to here; 0 once under a ticket.
    weight: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Fresh,
    Searching,
    Finished,
}

pub struct Searcher<S: Storage> {
    path: Path<S>,
    branching: Branching<S>,
    frames: Vec<Frame>,
    children: Vec<Move>,
    stage: Stage,
    ticket_weight: u32,
    tickets_met: u32,
    ticket_held: Option<u32>,
    nodes: usize,
}

impl<S: Storage> Searcher<S> {
    pub fn new(best: &Incumbent<S>, pruning: Pruning) -> Self {
        let path = match best.restricted {
            _ if best.may_gain_by_waiting() => {
                Path::new(Layout::untouched(best.root.isa(), best.bay), Rules::RestrictedWithTies)
            }
            true => Path::new(best.root.clone(), Rules::Restricted),
            false => Path::new(best.root.clone(), Rules::Unrestricted),
        };
        Self {
            path,
            branching: Branching::new(best.root, pruning),
            frames: Vec::with_capacity(32),
            children: Vec::with_capacity(128),
            stage: Stage::Fresh,
            ticket_weight: pruning.ticket_weight,
            tickets_met: 0,
            ticket_held: None,
            nodes: 0,
        }
    }

    /// The nodes so far that the table was asked about.
    pub fn nodes(&self) -> usize {
        self.nodes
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
            self.branching.dominance.look_back(&mut self.path);
        }
        if let Some(Frame { next_source: next @ Some(_), weight, .. }) = self.frames.last_mut() {
            let first = next.unwrap_or(0);
            *next = self.branching.expand(
                &self.path,
                round.limit,
                first,
                *weight == 0,
                &mut self.children,
                watch,
            )?;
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
        // Odd under a ticket, and even in the top of the tree between two.
        let place = 2 * self.tickets_met - u32::from(under_ticket);
        self.path.advance(step, round.limit);
        if self.path.layout.is_solved() {
            round.report(place, self.path.steps());
        }
        if self.path.layout.is_solved() || round.has_plan_before(place) {
            self.stage = Stage::Finished;
            return false;
        }
        self.branching.dominance.look_back(&mut self.path);
        let mut pruned = self.branching.dominance.rejects_last_retrievals(&self.path);
        // The top of the tree must look the same to every thread, so the table stays out of it.
        if !pruned && under_ticket {
            self.nodes += 1;
            let visit = Visit { relocations: self.path.relocations, limit: round.limit, place };
            pruned = table
                .was_reached(self.path.layout.hash(self.path.rules != Rules::Unrestricted), visit);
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

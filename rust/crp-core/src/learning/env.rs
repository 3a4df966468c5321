//! Many bays of one shape, in each of which a caller makes one relocation at a time.

use super::states::{Shape, cells_by_rank};
use crate::model::bay::Bay;
use crate::model::error::Error;

/// A move that the mask does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IllegalStep {
    pub bay: usize,
}

pub struct Env {
    shape: Shape,
    restricted: bool,
    /// Each bay's cells of the containers that must leave, in that order.
    departures: Vec<i32>,
    /// The bays after their first retrievals, and as they are now.
    start: Bays,
    now: Bays,
}

#[derive(Default)]
struct Bays {
    cells: Vec<i32>,
    heights: Vec<u16>,
    progress: Vec<Progress>,
}

#[derive(Clone, Copy)]
struct Progress {
    /// The part of `departures` that is still to leave.
    next: usize,
    end: usize,
    containers: usize,
    relocations: i64,
    /// The source of the last relocation, if nothing was retrieved since.
    dig: Option<u16>,
}

impl Progress {
    fn is_done(&self) -> bool {
        self.next == self.end
    }
}

impl Env {
    pub fn new(shape: Shape, restricted: bool) -> Self {
        let (start, now) = Default::default();
        Self { shape, restricted, departures: Vec::new(), start, now }
    }

    /// Adds a bay, which must have the shape's stacks and fit its tiers. Call `reset` after the last.
    pub fn add(&mut self, bay: &Bay) -> Result<(), Error> {
        bay.check_feasible()?;
        let (cells, next) = (cells_by_rank(bay), self.departures.len());
        for ranks in bay.stacks() {
            let end = self.start.cells.len() + self.shape.tiers;
            self.start.cells.extend(ranks.iter().map(|&rank| cells[usize::from(rank)]));
            self.start.cells.resize(end, 0);
            self.start.heights.push(ranks.len() as u16);
            let leaving = ranks.iter().filter(|&&rank| !bay.stays(rank));
            self.departures.extend(leaving.map(|&rank| cells[usize::from(rank)]));
        }
        self.departures[next..].sort_unstable();
        let (end, containers) = (self.departures.len(), bay.container_count());
        self.start.progress.push(Progress { next, end, containers, relocations: 0, dig: None });
        self.start.retrieve_ready(self.start.progress.len() - 1, self.shape, &self.departures);
        Ok(())
    }

    pub fn reset(&mut self) {
        self.now.cells.clone_from(&self.start.cells);
        self.now.heights.clone_from(&self.start.heights);
        self.now.progress.clone_from(&self.start.progress);
    }

    /// The stack that each bay's last relocation came from, if nothing was retrieved since.
    pub fn digs(&self) -> Vec<Option<u16>> {
        self.now.progress.iter().map(|progress| progress.dig).collect()
    }

    /// Goes to the point at which an `Env` of the same bays had these cells, relocations and digs.
    pub fn restore(&mut self, cells: &[i32], relocations: &[i64], digs: &[Option<u16>]) {
        let count = |cells: &[i32]| cells.iter().filter(|&&cell| cell != 0).count();
        self.reset();
        self.now.cells.copy_from_slice(cells);
        self.now.heights =
            cells.chunks(self.shape.tiers).map(|stack| count(stack) as u16).collect();
        for (bay, cells) in cells.chunks(self.shape.cells()).enumerate() {
            let progress = &mut self.now.progress[bay];
            progress.next += progress.containers - count(cells);
            progress.containers = count(cells);
            (progress.relocations, progress.dig) = (relocations[bay], digs[bay]);
        }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn count(&self) -> usize {
        self.now.progress.len()
    }

    /// The cells of all the bays, end to end.
    pub fn cells(&self) -> &[i32] {
        &self.now.cells
    }

    pub fn done(&self) -> impl Iterator<Item = bool> {
        self.now.progress.iter().map(Progress::is_done)
    }

    pub fn relocations(&self) -> impl Iterator<Item = i64> {
        self.now.progress.iter().map(|progress| progress.relocations)
    }

    /// Marks the legal moves in an array of (bay, source, target) that is all false.
    pub fn fill_mask(&self, mask: &mut [bool]) {
        let Shape { stacks, tiers } = self.shape;
        for (bay, moves) in mask.chunks_exact_mut(stacks * stacks).enumerate() {
            let heights = &self.now.heights[bay * stacks..][..stacks];
            for (source, targets) in moves.chunks_exact_mut(stacks).enumerate() {
                if self.is_source(bay, source) {
                    for (is_legal, &height) in targets.iter_mut().zip(heights) {
                        *is_legal = usize::from(height) < tiers;
                    }
                    targets[source] = false;
                }
            }
        }
    }

    /// Makes a move in each bay that is not done. If one is illegal, it makes none.
    pub fn step(&mut self, sources: &[i64], targets: &[i64]) -> Result<(), IllegalStep> {
        let moves = || sources.iter().zip(targets).enumerate();
        for (bay, (&source, &target)) in moves() {
            if !self.now.progress[bay].is_done() && !self.allows(bay, source, target) {
                return Err(IllegalStep { bay });
            }
        }
        for (bay, (&source, &target)) in moves() {
            if !self.now.progress[bay].is_done() {
                self.now.relocate(bay, source as usize, target as usize, self.shape);
                self.now.retrieve_ready(bay, self.shape, &self.departures);
            }
        }
        Ok(())
    }

    fn allows(&self, bay: usize, source: i64, target: i64) -> bool {
        let Shape { stacks, tiers } = self.shape;
        let exists = |stack: i64| (0..stacks as i64).contains(&stack);
        exists(source)
            && exists(target)
            && source != target
            && self.is_source(bay, source as usize)
            && usize::from(self.now.heights[bay * stacks + target as usize]) < tiers
    }

    #[inline(always)]
    fn is_source(&self, bay: usize, source: usize) -> bool {
        let (Shape { stacks, tiers }, progress) = (self.shape, &self.now.progress[bay]);
        let stack = bay * stacks + source;
        match progress.dig {
            _ if progress.is_done() => false,
            _ if !self.restricted => self.now.heights[stack] > 0,
            Some(dig) => usize::from(dig) == source,
            // All that is not under the target must fit on the other stacks.
            None => self.now.cells[stack * tiers..][..usize::from(self.now.heights[stack])]
                .iter()
                .rposition(|&cell| cell == self.departures[progress.next])
                .is_some_and(|under| progress.containers - under - 1 <= (stacks - 1) * tiers),
        }
    }
}

impl Bays {
    #[inline(always)]
    fn relocate(&mut self, bay: usize, source: usize, target: usize, shape: Shape) {
        let lifted = self.lift(bay * shape.stacks + source, shape);
        let stack = bay * shape.stacks + target;
        self.cells[stack * shape.tiers + usize::from(self.heights[stack])] = lifted;
        self.heights[stack] += 1;
        self.progress[bay].relocations += 1;
        self.progress[bay].dig = Some(source as u16);
    }

    #[inline(always)]
    fn lift(&mut self, stack: usize, shape: Shape) -> i32 {
        self.heights[stack] -= 1;
        std::mem::take(&mut self.cells[stack * shape.tiers + usize::from(self.heights[stack])])
    }

    #[inline(always)]
    fn top(&self, stack: usize, shape: Shape) -> i32 {
        self.cells[stack * shape.tiers + usize::from(self.heights[stack].saturating_sub(1))]
    }

    #[inline(always)]
    fn retrieve_ready(&mut self, bay: usize, shape: Shape, departures: &[i32]) {
        let (mut progress, stacks) =
            (self.progress[bay], bay * shape.stacks..(bay + 1) * shape.stacks);
        while let Some(&due) = departures[progress.next..progress.end].first()
            && let Some(stack) = stacks.clone().find(|&stack| self.top(stack, shape) == due)
        {
            self.lift(stack, shape);
            progress.next += 1;
            progress.containers -= 1;
            progress.dig = None;
        }
        self.progress[bay] = progress;
    }
}

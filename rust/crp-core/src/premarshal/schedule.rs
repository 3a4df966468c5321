//! How `auto` and `exact` spend their work: ever wider beams, each plan rerouted, with turns of
//! the exact search between them.

use super::estimate::{SortingGuide, built_in};
use super::exact::{self, Aim, Exact};
use super::greedy;
use crate::engine::beam::{self, Beam, Guide};
use crate::engine::best::Best;
use crate::engine::deepening::Pruning;
use crate::engine::effort::Effort;
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::{MOST_CONTAINERS, places};
use crate::engine::reroute::{self, Ending, Rerouting};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

const WIDENING: usize = 3;
/// The levels that a beam may go without looking any nearer its end.
const PATIENCE: usize = 25;
/// Small bays are proven within this, sooner than a beam could help.
const SHORTEST_TURN: u64 = 100_000;
/// Where a shared search stands after some work differs from run to run, so `exact` takes all its
/// threads only after this much, when no other search is left to depend on it.
const OPENING_WORK: u64 = 400_000_000;

pub struct Schedule<'s, 'a, 'w, S: Storage> {
    root: &'s Layout<S>,
    best: &'s mut Best<'a>,
    exact: Exact<'s, S>,
    ending: Ending,
    threads: usize,
    watch: &'s mut Watch<'w>,
    /// The count of work at which it stops.
    end: u64,
}

impl<'s, 'a, 'w, S: Storage> Schedule<'s, 'a, 'w, S> {
    /// More than one thread needs a rayon pool around the search.
    pub fn new(
        root: &'s Layout<S>,
        best: &'s mut Best<'a>,
        aim: Aim<'s>,
        threads: usize,
        watch: &'s mut Watch<'w>,
    ) -> Self {
        let ending = if matches!(aim, Aim::Goal(_)) { Ending::Unchanged } else { Ending::Sorted };
        let exact = exact::search(root, aim, Pruning::ALL);
        Self { root, best, exact, ending, threads, watch, end: 0 }
    }

    pub fn improve(mut self, budget: u64) -> Result<(), Stopped> {
        self.run_stages(budget, false)?;
        if budget == Effort::UNLIMITED {
            self.exact.advance(self.best, budget, self.threads, self.watch)?;
        }
        Ok(())
    }

    pub fn prove(mut self, has_time_limit: bool) -> Result<(), Stopped> {
        self.run_stages(if has_time_limit { Effort::UNLIMITED } else { OPENING_WORK }, true)?;
        self.exact.advance(self.best, Effort::UNLIMITED, self.threads, self.watch)
    }

    fn work_left(&self) -> u64 {
        self.end.saturating_sub(self.watch.work())
    }

    fn run_stages(&mut self, budget: u64, must_prove: bool) -> Result<(), Stopped> {
        self.end = self.watch.work().saturating_add(budget);
        let has_beam = self.ending == Ending::Sorted && self.root.containers() <= MOST_CONTAINERS;
        let levels = self.best.relocations().min(2 * self.root.containers());
        let mut work = (beam::tried(1) * levels * SortingGuide::work(self.root)) as u64;
        let (mut width, mut leader) = (1, None);
        self.try_to_prove(SHORTEST_TURN, must_prove)?;
        while !self.best.is_optimal()
            && self.work_left() > 0
            && width <= beam::widest(self.root, levels)
        {
            if has_beam && work <= self.work_left() {
                let before = self.watch.work();
                let fresh = self.beam(width)?;
                work = self.watch.work() - before;
                if let Some(steps) = fresh {
                    self.best.keep_if_shorter(&steps);
                    self.reroute(&steps, work / 8, &mut leader)?;
                }
                width = (WIDENING * width).max(4);
            }
            self.try_to_prove(work, must_prove)?;
            self.go_on_rerouting(work / 8, &mut leader)?;
            work = work.max(SHORTEST_TURN).saturating_mul(WIDENING as u64);
        }
        Ok(())
    }

    /// The exact search gets as much as a stage that cost `work` if a proof seems near.
    fn try_to_prove(&mut self, work: u64, must_prove: bool) -> Result<(), Stopped> {
        let needed = self.exact.work_to_finish(self.best.gap());
        let share = match needed / work.max(1) {
            _ if work == SHORTEST_TURN => work,
            ..30 => 4 * work,
            _ if must_prove => work,
            30..1_000 => work / 4,
            _ => 0,
        };
        let is_shared = self.end == Effort::UNLIMITED && share > OPENING_WORK / 40;
        let (work, threads) =
            (share.min(self.work_left()), if is_shared { self.threads } else { 1 });
        self.exact.advance(self.best, work, threads, self.watch)
    }

    fn beam(&mut self, width: usize) -> Result<Option<Vec<Move>>, Stopped> {
        let places = places(self.root);
        let guide = || SortingGuide::new(built_in(), &places, self.root, 0);
        // A slightly longer plan may yet overtake the best, which has been rerouted already.
        let to_beat = self.best.relocations() + self.best.gap() / 8;
        let mut beam = Beam::new(self.root, guide, width, self.threads);
        let (mut lowest, mut opening, mut stalled) = (i32::MAX, Vec::new(), 0);
        for level in 1..to_beat {
            beam.advance(to_beat - level, self.watch)?;
            match beam.leader() {
                None => return Ok(None),
                Some((layout, _)) if layout.is_solved() => return Ok(Some(beam.steps_to(0))),
                Some((_, score)) if score < lowest => {
                    (lowest, opening, stalled) = (score, beam.steps_to(0), 0)
                }
                Some(_) if stalled == PATIENCE => break,
                Some(_) => stalled += 1,
            }
        }
        // Nothing forces a beam onward, as retrievals do. The greedy finishes one that is stuck.
        let mut layout = self.root.clone();
        opening.iter().for_each(|&step| layout.shift(step));
        opening.extend(greedy::sort(&layout, self.watch)?);
        Ok(Some(opening))
    }

    /// Reroutes a fresh plan, which becomes the leader unless that is shorter.
    fn reroute(
        &mut self,
        steps: &[Move],
        work: u64,
        leader: &mut Option<Rerouting<S>>,
    ) -> Result<(), Stopped> {
        let mut fresh = Some(Rerouting::new(self.root, steps, self.ending));
        self.go_on_rerouting(work, &mut fresh)?;
        let length = |search: &Option<Rerouting<S>>| {
            search.as_ref().map_or(usize::MAX, Rerouting::relocations)
        };
        if length(&fresh) <= length(leader) {
            *leader = fresh;
        }
        Ok(())
    }

    fn go_on_rerouting(
        &mut self,
        work: u64,
        search: &mut Option<Rerouting<S>>,
    ) -> Result<(), Stopped> {
        let end = self.watch.work().saturating_add(work).min(self.end);
        if self.best.relocations() > reroute::MOST_RELOCATIONS {
            return self.watch.spend(work as usize);
        }
        while self.watch.work() < end && !self.best.is_optimal() {
            let search = search
                .get_or_insert_with(|| Rerouting::new(self.root, self.best.steps(), self.ending));
            search.advance(
                self.root,
                self.best.lower_bound(),
                end - self.watch.work(),
                self.watch,
            )?;
            if search.relocations() < self.best.relocations() {
                self.best.keep_if_shorter(&search.steps(self.root));
            }
        }
        Ok(())
    }
}

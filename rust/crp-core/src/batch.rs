//! Solves many bays on many threads, into flat arrays.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use crate::engine::watch::Interrupt;
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};
use crate::premarshal::Sorting;
use crate::retrieval::{Settings, Solver};

/// What to do with each bay: empty it, or sort it.
#[derive(Clone, Copy, Debug)]
pub enum Task {
    Empty(Settings),
    Sort(Sorting),
}

impl Task {
    pub fn threads(&self) -> usize {
        match self {
            Self::Empty(settings) => settings.threads,
            Self::Sort(sorting) => sorting.effort.threads,
        }
    }

    pub fn on_one_thread(mut self) -> Self {
        match &mut self {
            Self::Empty(settings) => settings.threads = 1,
            Self::Sort(sorting) => sorting.effort.threads = 1,
        }
        self
    }
}

/// Plans one bay after another, and keeps its buffers.
#[derive(Default)]
pub struct Planner {
    solver: Solver,
    sorted: Plan,
}

impl Planner {
    pub fn plan(&mut self, bay: &Bay, task: &Task, interrupt: &Interrupt) -> Result<&Plan, Error> {
        match task {
            Task::Empty(settings) => self.solver.solve(bay, settings, interrupt),
            Task::Sort(sorting) => {
                self.sorted = sorting.plan(bay, None, interrupt)?;
                Ok(&self.sorted)
            }
        }
    }
}

/// Bays that can be fetched in any order, from any thread.
pub trait BaySource: Sync {
    fn count(&self) -> usize;
    fn fetch<'a>(&'a self, index: usize, scratch: &'a mut Scratch) -> Result<&'a Bay, Error>;
}

/// Room in which a source may build a bay. It is reused from one bay to the next.
#[derive(Default)]
pub struct Scratch {
    pub bay: Bay,
    pub containers: Vec<i64>,
    pub heights: Vec<usize>,
}

impl BaySource for Vec<Bay> {
    fn count(&self) -> usize {
        self.len()
    }

    fn fetch(&self, index: usize, _: &mut Scratch) -> Result<&Bay, Error> {
        Ok(&self[index])
    }
}

/// One entry for each bay, in the order given.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    /// It is -1 for a bay with no plan, and so is that bay's lower bound.
    pub relocations: Vec<i64>,
    pub lower_bounds: Vec<i64>,
    pub seconds: Vec<f64>,
    /// Where each plan's steps end in `steps`.
    pub step_ends: Vec<usize>,
    pub steps: Vec<Move>,
    /// The index and the error of each bay that has no plan.
    pub errors: Vec<(usize, Error)>,
}

impl Batch {
    /// Reserves room up front, since growing by steps would copy each array again and again.
    fn with_room(bays: usize, steps: usize) -> Self {
        Self {
            relocations: Vec::with_capacity(bays),
            lower_bounds: Vec::with_capacity(bays),
            seconds: Vec::with_capacity(bays),
            step_ends: Vec::with_capacity(bays),
            steps: Vec::with_capacity(steps),
            errors: Vec::new(),
        }
    }

    /// Copies in the bays `range` of `other`, apart from their errors.
    fn append(&mut self, other: &Self, range: std::ops::Range<usize>) {
        let start = range.start.checked_sub(1).map_or(0, |before| other.step_ends[before]);
        let (end, offset) = (other.step_ends[range.end - 1], self.steps.len());
        self.relocations.extend(&other.relocations[range.clone()]);
        self.lower_bounds.extend(&other.lower_bounds[range.clone()]);
        self.seconds.extend(&other.seconds[range.clone()]);
        self.step_ends.extend(other.step_ends[range].iter().map(|end| end - start + offset));
        self.steps.extend(&other.steps[start..end]);
    }
}

/// Plans each bay on one thread, with `task.threads()` bays at a time. `done` counts the finished
/// ones as it goes. A bay without a plan costs only its own entry.
pub fn plan_many(
    bays: &dyn BaySource,
    task: &Task,
    interrupt: &Interrupt,
    done: &AtomicUsize,
) -> Result<Batch, Error> {
    let (threads, task) = (task.threads().min(bays.count()), task.on_one_thread());
    let next = AtomicUsize::new(0);
    let share = bays.count().min(bays.count() / threads.max(1) * 9 / 8);
    let work = || Share::with_room(share).solve(bays, &task, interrupt, &next, done);
    let batch = match threads {
        0 | 1 => work().batch,
        _ => merge(interrupt.on_pool(threads, || rayon_core::broadcast(|_| work()))?),
    };
    interrupt.unless_raised(Ok(batch))
}

/// Runs `job` on each bay and its item, on `threads` threads. It stops at a failure, and gives the
/// index and the error of the first bay that fails.
pub fn each_bay<T: Send>(
    bays: &dyn BaySource,
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    interrupt: &Interrupt,
    job: impl Fn(&Bay, T) -> Result<(), Error> + Sync,
) -> Result<Option<(usize, Error)>, Error> {
    // Bays are handed out in order, so each one before a failure has been started.
    let (queue, has_failed) = (Mutex::new((0..bays.count()).zip(items)), AtomicBool::new(false));
    let work = || {
        let mut scratch = Scratch::default();
        while !has_failed.load(Relaxed) && !interrupt.check() {
            let (index, item) = queue.lock().ok()?.next()?;
            if let Err(error) = bays.fetch(index, &mut scratch).and_then(|bay| job(bay, item)) {
                has_failed.store(true, Relaxed);
                return Some((index, error));
            }
        }
        None
    };
    let failures = match threads.min(bays.count()) {
        0 | 1 => vec![work()],
        threads => interrupt.on_pool(threads, || rayon_core::broadcast(|_| work()))?,
    };
    interrupt.unless_raised(Ok(failures.into_iter().flatten().min_by_key(|(index, _)| *index)))
}

/// What one thread solved: runs of consecutive bays, end to end.
struct Share {
    batch: Batch,
    /// Each run's first bay, and its place in `batch`.
    runs: Vec<(usize, std::ops::Range<usize>)>,
}

impl Share {
    fn with_room(bays: usize) -> Self {
        const USUAL_STEPS: usize = 16;
        Self { batch: Batch::with_room(bays, USUAL_STEPS * bays), runs: Vec::new() }
    }

    /// Runs grow while bays take microseconds, so that threads seldom meet at the counter,
    /// and shrink to one bay when they are hard, so that no thread sits on a queue of them.
    fn solve(
        mut self,
        bays: &dyn BaySource,
        task: &Task,
        interrupt: &Interrupt,
        next: &AtomicUsize,
        done: &AtomicUsize,
    ) -> Self {
        const LONGEST_RUN: usize = 16;
        const QUICK_RUN_SECONDS: f64 = 1e-4;
        let (mut planner, mut scratch) = (Planner::default(), Scratch::default());
        let mut length = 1;
        loop {
            let first = next.fetch_add(length, Relaxed);
            if first >= bays.count() || interrupt.check() {
                return self;
            }
            let (batch, mut clock) = (&mut self.batch, Instant::now());
            let start = batch.seconds.len();
            for index in first..bays.count().min(first + length) {
                let bay = bays.fetch(index, &mut scratch);
                let (relocations, bound) =
                    match bay.and_then(|bay| planner.plan(bay, task, interrupt)) {
                        Ok(plan) => {
                            batch.steps.extend(&plan.steps);
                            (plan.relocations() as i64, plan.lower_bound as i64)
                        }
                        Err(error) => {
                            batch.errors.push((index, error));
                            (-1, -1)
                        }
                    };
                let started = std::mem::replace(&mut clock, Instant::now());
                batch.relocations.push(relocations);
                batch.lower_bounds.push(bound);
                batch.seconds.push((clock - started).as_secs_f64());
                batch.step_ends.push(batch.steps.len());
            }
            done.fetch_add(batch.seconds.len() - start, Relaxed);
            let quick = batch.seconds[start..].iter().sum::<f64>() < QUICK_RUN_SECONDS;
            length = if quick { LONGEST_RUN.min(2 * length) } else { 1 };
            self.runs.push((first, start..batch.seconds.len()));
        }
    }
}

fn merge(shares: Vec<Share>) -> Batch {
    let mut runs: Vec<_> = shares
        .iter()
        .flat_map(|share| share.runs.iter().map(move |run| (run, &share.batch)))
        .collect();
    runs.sort_unstable_by_key(|((first, _), _)| *first);
    let total = |size: fn(&Batch) -> usize| shares.iter().map(|share| size(&share.batch)).sum();
    let mut batch = Batch::with_room(total(|it| it.seconds.len()), total(|it| it.steps.len()));
    for ((_, range), part) in runs {
        batch.append(part, range.clone());
    }
    batch.errors = shares.into_iter().flat_map(|share| share.batch.errors).collect();
    batch.errors.sort_unstable_by_key(|(index, _)| *index);
    batch
}

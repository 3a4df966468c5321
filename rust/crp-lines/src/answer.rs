//! From lines of bays to their plans.

use std::time::Instant;

use crp_core::{Error, Interrupt, Move, Plan, Planner, Task, crane_moves};

use crate::bay_line::{BayLine, Reading};
use crate::labels::Labels;
use crate::record::{Change, Outcome, Rearranged, Record};
use crate::text::json_string;
use crate::{Leftover, Line, Summary, fingerprint};

/// This many bays are read, then planned, then written. That keeps each step's code in the cache.
const BAYS_AT_ONCE: usize = 64;

/// What is done with each bay.
pub struct Solving<'a> {
    pub task: Task,
    /// The settings, as the fingerprint spells them.
    pub settings: &'a str,
}

/// One line's bay and plan. Its buffers serve one line after another.
#[derive(Default)]
struct Job {
    bay: BayLine,
    plan: Plan,
    seconds: f64,
    /// It is left to the caller, since the line is not plain or the bay has no plan.
    is_left: bool,
}

/// A bay with its plan.
pub struct Planned<'a> {
    pub(crate) bay: &'a BayLine,
    pub(crate) plan: &'a Plan,
    /// With the retrievals.
    pub(crate) moves: &'a [Move],
    pub(crate) sorts: bool,
    pub(crate) seconds: f64,
    pub(crate) fingerprint: &'a str,
}

/// Where the plans go.
pub trait Sink {
    /// Where the next one would begin.
    fn position(&self) -> usize;
    /// A plan that it cannot hold is left to the caller.
    fn takes(&self, _planned: &Planned) -> bool {
        true
    }
    fn add(&mut self, planned: &Planned);
}

/// Plans each bay on this thread, and adds it to the sink.
pub fn answer(
    lines: &[Line],
    reading: &Reading,
    solving: &Solving,
    sink: &mut dyn Sink,
    interrupt: &Interrupt,
) -> Result<Summary, Error> {
    let (mut planner, task) = (Planner::default(), solving.task.on_one_thread());
    let (mut summary, mut buffer) = (Summary::default(), Vec::new());
    let sorts = matches!(task, Task::Sort(_));
    let mut jobs: Vec<Job> = Vec::new();
    for (first, group) in (0..).step_by(BAYS_AT_ONCE).zip(lines.chunks(BAYS_AT_ONCE)) {
        jobs.resize_with(group.len(), Job::default);
        for (job, &line) in jobs.iter_mut().zip(group) {
            job.is_left = job.bay.read(line, reading).is_none();
        }
        for job in jobs.iter_mut().filter(|job| !job.is_left) {
            job.solve(&mut planner, &task, interrupt)?;
        }
        let planned = jobs.iter().filter(|job| !job.is_left).map(|job| &job.bay);
        let mut fingerprints =
            fingerprint::of_each(planned, solving.settings, &mut buffer).into_iter();
        for (index, &Job { ref bay, ref plan, seconds, is_left }) in (first..).zip(&jobs) {
            if !is_left {
                let fingerprint = fingerprints.next().expect("each planned bay has a fingerprint");
                let moves =
                    if sorts { &plan.steps } else { &crane_moves(&bay.ranked, &plan.steps) };
                let planned =
                    Planned { bay, plan, moves, sorts, seconds, fingerprint: fingerprint.as_ref() };
                if sink.takes(&planned) {
                    sink.add(&planned);
                    summary.optimal += usize::from(plan.is_optimal());
                    summary.assumed_height |= bay.has_assumed_height;
                    continue;
                }
            }
            summary.leftovers.push(Leftover { index, offset: sink.position() });
        }
    }
    Ok(summary)
}

impl Job {
    fn solve(
        &mut self,
        planner: &mut Planner,
        task: &Task,
        interrupt: &Interrupt,
    ) -> Result<(), Error> {
        if interrupt.check() {
            return Err(Error::Interrupted);
        }
        let started = Instant::now();
        match planner.plan(&self.bay.ranked, task, interrupt) {
            Ok(plan) => {
                self.plan.steps.clone_from(&plan.steps);
                self.plan.lower_bound = plan.lower_bound;
            }
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(_) => self.is_left = true,
        }
        self.seconds = started.elapsed().as_secs_f64();
        Ok(())
    }
}

/// Plans as JSON Lines.
pub struct Records<'a> {
    pub text: Vec<u8>,
    method: &'a str,
    restricted: bool,
    labels: Labels,
    name: Vec<u8>,
}

impl<'a> Records<'a> {
    /// The text reuses the memory of `spare`.
    pub fn new(method: &'a str, task: &Task, mut spare: Vec<u8>) -> Self {
        let restricted = matches!(task, Task::Empty(settings) if settings.restricted);
        spare.clear();
        Self { text: spare, method, restricted, labels: Labels::default(), name: Vec::new() }
    }
}

impl Sink for Records<'_> {
    fn position(&self) -> usize {
        self.text.len()
    }

    fn add(&mut self, &Planned { bay, plan, moves, sorts, seconds, fingerprint }: &Planned) {
        let Self { text, method, restricted, labels, name } = self;
        let blockers = || Change { before: bay.ranked.badly_placed(), after: 0 };
        let rearranged = sorts.then(|| Rearranged { goal: "sorted", blockers: blockers() });
        bay.label(labels);
        name.clear();
        json_string(name, &bay.name);
        let record = Record {
            status: if plan.is_optimal() { "optimal" } else { "feasible" },
            name,
            max_height: &bay.max_height,
            method,
            restricted: *restricted,
            elapsed: seconds,
            fingerprint,
        };
        let lower_bound = plan.lower_bound;
        record.write(Outcome::Plan { lower_bound, moves, labels, rearranged, planned: None }, text);
    }
}

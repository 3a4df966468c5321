//! From lines of bays to the records of their plans.

use std::time::Instant;

use crp_core::{Error, Interrupt, Plan, Planner, Task, crane_moves};

use crate::bay_line::{BayLine, Reading};
use crate::labels::Labels;
use crate::record::{Change, Outcome, Rearranged, Record};
use crate::text::json_string;
use crate::{Leftover, Line, Written, fingerprint};

/// This many bays are read, then planned, then written. That keeps each step's code in the cache.
const BAYS_AT_ONCE: usize = 64;

/// What each record says of the run that made it.
pub struct Solving<'a> {
    pub task: Task,
    pub method: &'a str,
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

/// Plans each bay on this thread, and writes its record. The text reuses the memory of `spare`.
pub fn answer(
    lines: &[Line],
    reading: &Reading,
    solving: &Solving,
    mut spare: Vec<u8>,
    interrupt: &Interrupt,
) -> Result<Written, Error> {
    let (mut planner, task) = (Planner::default(), solving.task.on_one_thread());
    spare.clear();
    let mut written = Written { text: spare, ..Written::default() };
    let (mut labels, mut buffer) = (Labels::default(), Vec::new());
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
        for (index, job) in (first..).zip(&jobs) {
            if job.is_left {
                written.leftovers.push(Leftover { index, offset: written.text.len() });
                continue;
            }
            let fingerprint = fingerprints.next().expect("each planned bay has a fingerprint");
            job.write(solving, fingerprint.as_ref(), &mut labels, &mut buffer, &mut written.text);
            written.optimal += usize::from(job.plan.is_optimal());
            written.assumed_height |= job.bay.has_assumed_height;
        }
    }
    Ok(written)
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

    fn write(
        &self,
        solving: &Solving,
        fingerprint: &str,
        labels: &mut Labels,
        buffer: &mut Vec<u8>,
        out: &mut Vec<u8>,
    ) {
        let Self { bay, plan, .. } = self;
        let (moves, restricted, rearranged) = match solving.task {
            Task::Empty(settings) => {
                (&crane_moves(&bay.ranked, &plan.steps), settings.restricted, None)
            }
            Task::Sort(_) => {
                let blockers = Change { before: bay.ranked.badly_placed(), after: 0 };
                (&plan.steps, false, Some(Rearranged { goal: "sorted", blockers }))
            }
        };
        bay.label(labels);
        buffer.clear();
        json_string(buffer, &bay.name);
        let record = Record {
            status: if plan.is_optimal() { "optimal" } else { "feasible" },
            name: buffer,
            max_height: &bay.max_height,
            method: solving.method,
            restricted,
            elapsed: self.seconds,
            fingerprint,
        };
        let lower_bound = plan.lower_bound;
        record.write(Outcome::Plan { lower_bound, moves, labels, rearranged, planned: None }, out);
    }
}

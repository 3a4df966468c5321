//! Bays and plans as JSON Lines, at the speed of the solvers.
//!
//! Only plain lines are read here. Any other line, and so every error, is handed back to the
//! caller, whose reader knows all the dialects and words all the messages.
#![forbid(unsafe_code)]

mod bay_line;
mod cursor;
mod fingerprint;
mod labels;
mod plan_line;
mod record;
mod text;

use std::time::Instant;

use bay_line::BayLine;
pub use bay_line::{HeightRule, Reading};
use crp_core::{Error, Interrupt, Planner, Task, crane_moves};
pub use labels::{Labels, Slots};
pub use plan_line::{Finished, Rules};
pub use record::{Outcome, Record};
use text::{Text, json_string};

/// A line of a file, and its number there.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: u64,
    pub text: &'a str,
}

/// The output for a run of lines.
#[derive(Default)]
pub struct Written {
    pub text: Vec<u8>,
    /// Each line that is left to the caller, and where in `text` its output belongs.
    pub left: Vec<(usize, usize)>,
    pub optimal: usize,
    /// Some bay had no height limit, and got the usual one.
    pub assumed_height: bool,
}

/// What each record says of the run that made it.
pub struct Run<'a> {
    pub task: Task,
    pub method: &'a str,
    /// The settings, as the fingerprint spells them.
    pub settings: &'a str,
}

/// Plans each bay on this thread, and writes its record.
pub fn answer(
    lines: &[Line],
    reading: &Reading,
    run: &Run,
    interrupt: &Interrupt,
) -> Result<Written, Error> {
    let (mut written, mut planner, task) =
        (Written::default(), Planner::default(), run.task.on_one_thread());
    let (mut bay, mut labels, mut name) = (BayLine::default(), Labels::default(), Vec::new());
    for (index, &line) in lines.iter().enumerate() {
        if interrupt.check() {
            return Err(Error::Interrupted);
        }
        let is_read = bay.read(line, reading).is_some();
        let started = Instant::now();
        let plan = match is_read.then(|| planner.plan(&bay.ranked, &task, interrupt)) {
            Some(Ok(plan)) => plan,
            Some(Err(Error::Interrupted)) => return Err(Error::Interrupted),
            _ => {
                written.left.push((index, written.text.len()));
                continue;
            }
        };
        let elapsed = started.elapsed().as_secs_f64();
        let (moves, restricted, rearranged) = match task {
            Task::Empty(settings) => {
                (crane_moves(&bay.ranked, &plan.steps), settings.restricted, None)
            }
            Task::Sort(_) => {
                (plan.steps.clone(), false, Some(("sorted", bay.ranked.badly_placed(), 0)))
            }
        };
        bay.label(&mut labels);
        name.clear();
        json_string(&mut name, &bay.name);
        let outcome = Outcome::Plan {
            lower_bound: plan.lower_bound,
            moves: &moves,
            labels: &mut labels,
            rearranged,
            planned: None,
        };
        let record = Record {
            status: if plan.is_optimal() { "optimal" } else { "feasible" },
            name: &name,
            max_height: &bay.max_height,
            method: run.method,
            restricted,
            elapsed,
            fingerprint: &fingerprint::of(&bay, run.settings),
        };
        record.write(outcome, &mut written.text);
        written.optimal += usize::from(plan.is_optimal());
        written.assumed_height |= bay.has_assumed_height;
        if index == 0 {
            written.text.reserve(written.text.len().min(4096) * lines.len() * 5 / 4);
        }
    }
    Ok(written)
}

/// `None` for a line that is not plain.
pub fn fingerprints(lines: &[Line], reading: &Reading, settings: &str) -> Vec<Option<String>> {
    let mut bay = BayLine::default();
    lines
        .iter()
        .map(|&line| bay.read(line, reading).map(|()| fingerprint::of(&bay, settings)))
        .collect()
}

/// Replays each plan on its bay, and writes a line for each valid one.
pub fn check(bays: &[Line], reading: &Reading, plans: &[&str], rules: Rules) -> Written {
    let (mut written, mut bay, mut labels) =
        (Written::default(), BayLine::default(), Labels::default());
    for (index, (&line, plan)) in bays.iter().zip(plans).enumerate() {
        let is_plain = bay.read(line, reading).is_some()
            && bay.name.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        let replay = || {
            bay.label(&mut labels);
            plan_line::replay(plan, &bay.ranked, &mut labels, rules)
        };
        match is_plain.then(replay).flatten() {
            Some(relocations) => {
                written
                    .text
                    .put(&bay.name)
                    .put(": valid, ")
                    .number(relocations)
                    .put(" relocations\n");
                written.assumed_height |= bay.has_assumed_height;
            }
            None => written.left.push((index, written.text.len())),
        }
    }
    written
}

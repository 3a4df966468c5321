//! Runs of JSON Lines, and single records.

use std::cell::Cell;

use crp_core::Move;
use crp_lines::{
    Finished, HeightRule, Labels, Line, Outcome, Reading, Record, Rules, Run, Written,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyString};

use crate::settings::Settings;
use crate::signals::{Cancel, interruptible};
use crate::text_run::TextRun;

/// The default name, the height rule as `times` and `plus`, each line's number and text, and the
/// keys to ignore.
#[derive(FromPyObject)]
pub struct BayLines<'py>(PyBackedStr, Option<(i64, Option<i64>)>, Numbers, Texts<'py>, Vec<String>);

#[derive(FromPyObject)]
enum Numbers {
    From(u64),
    Each(Vec<u64>),
}

#[derive(FromPyObject)]
pub enum Texts<'py> {
    Run(Bound<'py, TextRun>),
    Each(Vec<Bound<'py, PyString>>),
}

impl Texts<'_> {
    /// A line with a lone surrogate is not plain, and no more is an empty one.
    fn borrowed(&self) -> Vec<&str> {
        match self {
            Self::Run(run) => run.get().lines().collect(),
            Self::Each(texts) => texts.iter().map(|text| text.to_str().unwrap_or("")).collect(),
        }
    }
}

impl BayLines<'_> {
    fn borrowed(&self) -> (Vec<Line<'_>>, Reading<'_>) {
        let Self(name, height, numbers, texts, ignored_keys) = self;
        let number = |index: usize| match numbers {
            Numbers::From(first) => first + index as u64,
            Numbers::Each(numbers) => numbers[index],
        };
        let lines = texts
            .borrowed()
            .into_iter()
            .enumerate()
            .map(|(index, text)| Line { number: number(index), text });
        (
            lines.collect(),
            Reading {
                name,
                height: height.map(|(times, plus)| HeightRule { times, plus }),
                ignored_keys,
            },
        )
    }
}

const MOST_ROOM_KEPT: usize = 8 << 20;

thread_local! {
    /// The last run's buffer. A new one would fault in every page again.
    static ROOM: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

type PyWritten<'py> = (Bound<'py, PyBytes>, Vec<(usize, usize)>, usize, bool);

fn handed_over(py: Python<'_>, written: Written) -> PyWritten<'_> {
    let text = PyBytes::new(py, &written.text);
    if written.text.capacity() <= MOST_ROOM_KEPT {
        ROOM.set(written.text);
    }
    (text, written.left, written.optimal, written.assumed_height)
}

#[pyfunction]
pub fn answer_lines<'py>(
    py: Python<'py>,
    bays: BayLines,
    settings: &Settings,
    method: &str,
    spelled: &str,
    cancel: Option<&Cancel>,
) -> PyResult<PyWritten<'py>> {
    let ((lines, reading), run) =
        (bays.borrowed(), Run { task: settings.0, method, settings: spelled });
    let written = interruptible(
        py,
        cancel,
        |_| Ok(()),
        |stop| crp_lines::answer(&lines, &reading, &run, ROOM.take(), stop),
    )?;
    Ok(handed_over(py, written))
}

#[pyfunction]
pub fn check_lines<'py>(
    py: Python<'py>,
    bays: BayLines,
    plans: Texts,
    restricted: bool,
    goal: Option<&str>,
) -> PyWritten<'py> {
    let ((lines, reading), plans) = (bays.borrowed(), plans.borrowed());
    handed_over(
        py,
        py.detach(|| crp_lines::check(&lines, &reading, &plans, Rules { restricted, goal })),
    )
}

#[pyfunction]
pub fn fingerprints(bays: BayLines, spelled: &str) -> Vec<Option<String>> {
    let (lines, reading) = bays.borrowed();
    crp_lines::fingerprints(&lines, &reading, spelled)
}

#[pyfunction]
pub fn finished(line: &[u8]) -> Option<(&str, &str, u64)> {
    Finished::read(line)
        .map(|record| (record.fingerprint, record.status, record.relocations.unwrap_or(0)))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Head {
    status: String,
    name: String,
    max_height: String,
    method: String,
    restricted: bool,
    elapsed: f64,
    fingerprint: String,
}

#[derive(FromPyObject)]
pub enum Ending {
    Error(String),
    #[pyo3(from_item_all)]
    Plan {
        lower_bound: usize,
        moves: Vec<(usize, Option<usize>)>,
        heights: Vec<usize>,
        priorities: Vec<PyBackedStr>,
        ids: Vec<PyBackedStr>,
        rearranged: Option<(String, usize, usize)>,
        planned: Option<(usize, usize)>,
    },
}

#[pyfunction]
pub fn record_line(py: Python<'_>, head: Head, ending: Ending) -> Bound<'_, PyBytes> {
    let Head { status, name, max_height, method, restricted, elapsed, fingerprint } = &head;
    let (name, max_height, mut line) = (name.as_bytes(), max_height.as_bytes(), Vec::new());
    let record = Record {
        status,
        name,
        max_height,
        method,
        restricted: *restricted,
        elapsed: *elapsed,
        fingerprint,
    };
    match ending {
        Ending::Error(error) => record.write(Outcome::Error(error.as_bytes()), &mut line),
        Ending::Plan { lower_bound, moves, heights, priorities, ids, rearranged, planned } => {
            let mut labels = Labels::default();
            labels.start(&heights);
            for (priority, id) in priorities.iter().zip(&ids) {
                labels.add(|out| out.extend(priority.as_bytes()), |out| out.extend(id.as_bytes()));
            }
            let step = |&(source, target): &(usize, Option<usize>)| {
                target.map_or(Move::retrieval(source), |target| Move::relocation(source, target))
            };
            let moves: &Vec<Move> = &moves.iter().map(step).collect();
            let rearranged =
                rearranged.as_ref().map(|(goal, before, after)| (&goal[..], *before, *after));
            record.write(
                Outcome::Plan { lower_bound, moves, labels: &mut labels, rearranged, planned },
                &mut line,
            );
        }
    }
    PyBytes::new(py, &line)
}

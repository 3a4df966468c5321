//! Runs of JSON Lines or of a table's rows, and single records.

use std::cell::Cell;

use crp_core::Move;
use crp_lines::{
    Change, Content, Labels, Line, Outcome, Reading, Rearranged, Record, Records, Rules, Sink,
    Solving,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyString};

use crate::columns::{BayColumns, PlanColumns};
use crate::convert::move_of;
use crate::settings::Settings;
use crate::signals::interruptible;
use crate::text_run::TextRun;

#[derive(FromPyObject)]
pub struct BayLines<'py> {
    name: PyBackedStr,
    height: Option<HeightRule>,
    numbers: Numbers,
    rows: Rows<'py>,
    ignored_keys: Vec<String>,
}

#[derive(FromPyObject)]
struct HeightRule {
    times: i64,
    plus: Option<i64>,
}

#[derive(FromPyObject)]
enum Numbers {
    From(u64),
    Each(Vec<u64>),
}

#[derive(FromPyObject)]
enum Rows<'py> {
    Columns(BayColumns<'py>),
    Texts(Texts<'py>),
}

#[derive(FromPyObject)]
pub enum Texts<'py> {
    Run(Bound<'py, TextRun>),
    Each(Vec<Bound<'py, PyString>>),
}

impl Texts<'_> {
    /// A line with a lone surrogate becomes an empty one, which the core leaves to Python.
    fn borrowed(&self) -> Vec<&str> {
        match self {
            Self::Run(run) => run.get().lines().collect(),
            Self::Each(texts) => texts.iter().map(|text| text.to_str().unwrap_or("")).collect(),
        }
    }
}

impl BayLines<'_> {
    /// Runs `job` on the lines, or on the rows of the columns where there are those.
    fn with<R>(&self, job: impl FnOnce(&[Line], &Reading) -> PyResult<R>) -> PyResult<R> {
        let Self { name, height, numbers, rows, ignored_keys } = self;
        let columns;
        let contents: Vec<Content> = match rows {
            Rows::Texts(texts) => texts.borrowed().into_iter().map(Content::Json).collect(),
            Rows::Columns(given) => {
                columns = given.borrowed()?;
                (1..columns.bay_ends.len()).map(|row| Content::Row(&columns, row - 1)).collect()
            }
        };
        let number = |index: usize| match numbers {
            Numbers::From(first) => first + index as u64,
            Numbers::Each(numbers) => numbers[index],
        };
        let line = |(index, content)| Line { number: number(index), content };
        let height = height
            .as_ref()
            .map(|&HeightRule { times, plus }| crp_lines::HeightRule { times, plus });
        job(
            &Vec::from_iter(contents.into_iter().enumerate().map(line)),
            &Reading { name, height, ignored_keys },
        )
    }
}

const LARGEST_KEPT_BUFFER: usize = 8 << 20;

thread_local! {
    /// The last run's buffer. A new one would fault in every page again.
    static BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

#[pyclass(frozen, get_all, module = "crp._core")]
#[derive(Clone)]
pub struct Leftover {
    index: usize,
    offset: usize,
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Summary {
    leftovers: Vec<Leftover>,
    optimal: usize,
    assumed_height: bool,
}

impl From<crp_lines::Summary> for Summary {
    fn from(crp_lines::Summary { leftovers, optimal, assumed_height }: crp_lines::Summary) -> Self {
        let convert = |crp_lines::Leftover { index, offset }| Leftover { index, offset };
        Self { leftovers: leftovers.into_iter().map(convert).collect(), optimal, assumed_height }
    }
}

fn answer(
    py: Python<'_>,
    bays: &BayLines,
    settings: &Settings,
    fingerprinted: &str,
    sink: &mut (impl Sink + Send),
) -> PyResult<Summary> {
    let solving = Solving { task: settings.0, settings: fingerprinted };
    bays.with(|lines, reading| {
        interruptible(py, |stop| crp_lines::answer(lines, reading, &solving, sink, stop))
    })
    .map(Summary::from)
}

#[pyfunction]
pub fn answer_in_lines<'py>(
    py: Python<'py>,
    bays: BayLines,
    settings: &Settings,
    method: &str,
    fingerprinted: &str,
) -> PyResult<(Bound<'py, PyBytes>, Summary)> {
    let mut records = Records::new(method, &settings.0, BUFFER.take());
    let summary = answer(py, &bays, settings, fingerprinted, &mut records)?;
    let text = PyBytes::new(py, &records.text);
    if records.text.capacity() <= LARGEST_KEPT_BUFFER {
        BUFFER.set(records.text);
    }
    Ok((text, summary))
}

#[pyfunction]
pub fn answer_in_columns(
    py: Python<'_>,
    bays: BayLines,
    settings: &Settings,
    fingerprinted: &str,
) -> PyResult<(PlanColumns, Summary)> {
    let mut columns = crp_lines::PlanColumns::default();
    let summary = answer(py, &bays, settings, fingerprinted, &mut columns)?;
    Ok((PlanColumns::of(py, columns), summary))
}

#[pyfunction]
pub fn check_lines<'py>(
    py: Python<'py>,
    bays: BayLines,
    plans: Texts,
    restricted: bool,
    goal: Option<&str>,
) -> PyResult<(Bound<'py, PyBytes>, Summary)> {
    let (plans, rules) = (plans.borrowed(), Rules { restricted, goal });
    let (text, summary) = bays
        .with(|lines, reading| Ok(py.detach(|| crp_lines::check(lines, reading, &plans, rules))))?;
    Ok((PyBytes::new(py, &text), summary.into()))
}

#[pyfunction]
pub fn fingerprints(bays: BayLines, fingerprinted: &str) -> PyResult<Vec<Option<String>>> {
    bays.with(|lines, reading| Ok(crp_lines::fingerprints(lines, reading, fingerprinted)))
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Finished {
    fingerprint: String,
    status: String,
    relocations: u64,
}

#[pyfunction]
pub fn finished(line: &[u8]) -> Option<Finished> {
    let crp_lines::Finished { fingerprint, status, relocations } = crp_lines::Finished::read(line)?;
    let (fingerprint, status) = (fingerprint.into(), status.into());
    Some(Finished { fingerprint, status, relocations: relocations.unwrap_or(0) })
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
pub struct PyChange {
    before: usize,
    after: usize,
}

impl From<PyChange> for Change {
    fn from(PyChange { before, after }: PyChange) -> Self {
        Self { before, after }
    }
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
        goal: Option<String>,
        blockers: Option<PyChange>,
        planned: Option<PyChange>,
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
        Ending::Plan { lower_bound, moves, heights, priorities, ids, goal, blockers, planned } => {
            let mut labels = Labels::default();
            labels.start(&heights);
            for (priority, id) in priorities.iter().zip(&ids) {
                labels.add(|out| out.extend(priority.as_bytes()), |out| out.extend(id.as_bytes()));
            }
            let moves: &Vec<Move> = &moves.into_iter().map(move_of).collect();
            let rearranged = goal.as_deref().zip(blockers.map(Change::from));
            let rearranged = rearranged.map(|(goal, blockers)| Rearranged { goal, blockers });
            let planned = planned.map(Change::from);
            record.write(
                Outcome::Plan { lower_bound, moves, labels: &mut labels, rearranged, planned },
                &mut line,
            );
        }
    }
    PyBytes::new(py, &line)
}

//! Bays and plans as JSON Lines or as the columns of a table, at the speed of the solvers.
//!
//! Only plain lines are read here. Any other line, and so every error, is handed back to the
//! caller, whose reader knows all the dialects and words all the messages.
#![forbid(unsafe_code)]

mod answer;
mod bay_columns;
mod bay_line;
mod cursor;
mod fingerprint;
mod labels;
mod plan_columns;
mod plan_line;
mod record;
mod text;

pub use answer::{Records, Sink, Solving, answer};
pub use bay_columns::{BayColumns, Numbers, Texts};
use bay_line::BayLine;
pub use bay_line::{HeightRule, Reading};
pub use labels::{Labels, Slots};
pub use plan_columns::PlanColumns;
pub use plan_line::{Finished, Rules};
pub use record::{Change, Outcome, Rearranged, Record};
use text::Text;

/// A line of a file or a row of a table, and its number there.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: u64,
    pub content: Content<'a>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Json(&'a str),
    Row(&'a BayColumns<'a>, usize),
}

/// A line that is left to the caller.
pub struct Leftover {
    /// Its place in the run of lines.
    pub index: usize,
    /// Where among the others' output its own belongs.
    pub offset: usize,
}

/// What came of a run of lines, beside their output.
#[derive(Default)]
pub struct Summary {
    pub leftovers: Vec<Leftover>,
    pub optimal: usize,
    /// Some bay had no height limit, and got the usual one.
    pub assumed_height: bool,
}

/// The fingerprint of each line's bay, or `None` for a line that is not plain.
pub fn fingerprints(lines: &[Line], reading: &Reading, settings: &str) -> Vec<Option<String>> {
    let (mut bay, mut text) = (BayLine::default(), Vec::new());
    let of_line = |&line: &Line| {
        bay.read(line, reading)?;
        let fingerprint = fingerprint::of_each([&bay].into_iter(), settings, &mut text).pop()?;
        Some(fingerprint.as_ref().to_owned())
    };
    lines.iter().map(of_line).collect()
}

/// Replays each plan on its bay, and writes a line for each valid one.
pub fn check(bays: &[Line], reading: &Reading, plans: &[&str], rules: Rules) -> (Vec<u8>, Summary) {
    let (mut text, mut summary) = (Vec::new(), Summary::default());
    let (mut bay, mut labels) = (BayLine::default(), Labels::default());
    for (index, (&line, plan)) in bays.iter().zip(plans).enumerate() {
        let is_plain = bay.read(line, reading).is_some()
            && bay.name.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        let replay = || {
            bay.label(&mut labels);
            plan_line::replay(plan, &bay.ranked, &mut labels, rules)
        };
        match is_plain.then(replay).flatten() {
            Some(relocations) => {
                text.put(&bay.name).put(": valid, ").number(relocations).put(" relocations\n");
                summary.assumed_height |= bay.has_assumed_height;
            }
            None => summary.leftovers.push(Leftover { index, offset: text.len() }),
        }
    }
    (text, summary)
}

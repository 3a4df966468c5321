//! The one writer of results as JSON Lines. `docs/formats.md` lists the fields.

use std::sync::LazyLock;

use crp_core::Move;

use crate::labels::Labels;
use crate::text::{Snippet, Text};

pub const MOVES: &str = ", \"moves\": [";
pub const SOURCE: &str = "{\"source\": ";
pub const TARGET: &str = ", \"target\": ";

const USUAL_STACKS: usize = 16;
/// How a move among the first stacks begins, by source and target. The last target is none.
static OPENINGS: LazyLock<[[Snippet; USUAL_STACKS + 1]; USUAL_STACKS]> = LazyLock::new(|| {
    let opening = |source, target| {
        let (mut text, is_out) = (Vec::new(), target == USUAL_STACKS);
        let step = if is_out { Move::retrieval(source) } else { Move::relocation(source, target) };
        write_opening(step, &mut text);
        Snippet::new(&text)
    };
    std::array::from_fn(|source| std::array::from_fn(|target| opening(source, target)))
});

/// The fields given as bytes are JSON already.
pub struct Record<'a> {
    pub status: &'a str,
    pub name: &'a [u8],
    pub max_height: &'a [u8],
    pub method: &'a str,
    pub restricted: bool,
    pub elapsed: f64,
    pub fingerprint: &'a str,
}

/// A count before a plan, and after it.
#[derive(Clone, Copy)]
pub struct Change {
    pub before: usize,
    pub after: usize,
}

/// What a record says of a plan that does not empty the bay.
#[derive(Clone, Copy)]
pub struct Rearranged<'a> {
    pub goal: &'a str,
    pub blockers: Change,
}

pub enum Outcome<'a> {
    Plan {
        lower_bound: usize,
        moves: &'a [Move],
        labels: &'a mut Labels,
        rearranged: Option<Rearranged<'a>>,
        /// The relocations that emptying the bay would take.
        planned: Option<Change>,
    },
    Error(&'a [u8]),
}

impl Record<'_> {
    /// # Panics
    /// If the moves were not made for the bay of the labels.
    pub fn write(&self, outcome: Outcome, out: &mut Vec<u8>) {
        out.put("{\"schema\": 1, \"status\": \"")
            .put(self.status)
            .put("\", \"name\": ")
            .put(self.name);
        out.put(", \"max_height\": ").put(self.max_height).put(", \"relocations\": ");
        match outcome {
            Outcome::Plan { lower_bound, moves, .. } => {
                let relocations = moves.iter().filter(|step| step.target().is_some()).count();
                out.number(relocations).put(", \"lower_bound\": ").number(lower_bound)
            }
            Outcome::Error(_) => out.put("null, \"lower_bound\": null"),
        };
        out.put(", \"method\": \"").put(self.method).put("\", \"restricted\": ");
        out.put(if self.restricted { "true" } else { "false" }).put(", \"elapsed\": ");
        write_seconds(self.elapsed, out);
        out.put(", \"fingerprint\": \"").put(self.fingerprint).put("\"");
        match outcome {
            Outcome::Plan { moves, labels, rearranged, planned, .. } => {
                if let Some(Rearranged { goal, blockers: Change { before, after } }) = rearranged {
                    out.put(", \"goal\": \"")
                        .put(goal)
                        .put("\", \"blockers_before\": ")
                        .number(before);
                    out.put(", \"blockers_after\": ").number(after);
                }
                if let Some(Change { before, after }) = planned {
                    out.put(", \"planned_before\": ")
                        .number(before)
                        .put(", \"planned_after\": ")
                        .number(after);
                }
                write_moves(moves, labels, out);
            }
            Outcome::Error(error) => _ = out.put(", \"error\": ").put(error),
        }
        out.put("}\n");
    }
}

/// Writes seconds to the microsecond.
fn write_seconds(seconds: f64, out: &mut Vec<u8>) {
    const MILLION: u64 = 1_000_000;
    let micros = (seconds * MILLION as f64).round() as u64;
    let point = out.number(micros / MILLION).len();
    out.number(MILLION + micros % MILLION)[point] = b'.';
}

fn write_moves(moves: &[Move], labels: &mut Labels, out: &mut Vec<u8>) {
    out.put(MOVES);
    let openings = &*OPENINGS;
    for &step in moves {
        // Adding one to the target wraps round to 0 for a retrieval.
        let [source, target] = step.to_pair();
        if usize::from(source).max(target.wrapping_add(1).into()) < USUAL_STACKS {
            openings[usize::from(source)][usize::from(target).min(USUAL_STACKS)].write(out);
        } else {
            write_opening(step, out);
        }
        labels.write(step, out).expect("the moves are for this bay");
        out.put(", ");
    }
    out.truncate(out.len() - if moves.is_empty() { 0 } else { 2 });
    out.put("]");
}

fn write_opening(step: Move, out: &mut Vec<u8>) {
    out.put(SOURCE).number(step.source()).put(TARGET);
    match step.target() {
        Some(target) => out.number(target),
        None => out.put("null"),
    };
}

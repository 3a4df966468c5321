//! A line of a plan file. It is plain if its moves are spelled just as the writer spells them.

use crp_core::{Bay, Goal, MAX_STACKS, Move, verify, verify_goal};
use serde::{Deserialize, Deserializer};

use crate::labels::Labels;
use crate::record::{MOVES, SOURCE, TARGET};

/// What every plan is held to, beside what it says itself.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub restricted: bool,
    pub goal: Option<&'a str>,
}

/// What `--resume` needs of a record.
#[derive(Deserialize)]
pub struct Finished<'a> {
    pub fingerprint: &'a str,
    pub status: &'a str,
    pub relocations: Option<u64>,
}

impl<'a> Finished<'a> {
    pub fn read(line: &'a [u8]) -> Option<Self> {
        serde_json::from_slice(line).ok().filter(|_| line.trim_ascii_start().starts_with(b"{"))
    }
}

#[derive(Deserialize)]
struct Head<'a> {
    #[serde(default, deserialize_with = "present")]
    schema: Option<u64>,
    #[serde(default, deserialize_with = "present")]
    relocations: Option<usize>,
    #[serde(default)]
    restricted: bool,
    goal: Option<&'a str>,
}

/// Tells a key that holds `null` from one that is missing.
fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    value: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(value).map(Some)
}

/// The relocations of a plan that is plain and valid.
pub fn replay(line: &str, bay: &Bay, labels: &mut Labels, rules: Rules) -> Option<usize> {
    let bracket = line
        .find('[')
        .filter(|&at| line[..=at].ends_with(MOVES))
        .or_else(|| Some(line.find(MOVES)? + MOVES.len() - 1))?;
    let head = [&line[..bracket + 1 - MOVES.len()], "}"].concat();
    let head: Head = serde_json::from_str(&head).ok()?;
    let moves = read_moves(&line.as_bytes()[bracket + 1..], labels)?;
    let restricted = rules.restricted || head.restricted;
    let rearranging = |goal| {
        verify_goal(bay, moves.iter().map(|step| (Some(step.source()), step.target())), goal)
    };
    let replayed = match rules.goal.or(head.goal) {
        None => verify(bay, moves.iter().map(|step| (step.source(), step.target())), restricted),
        Some("sorted") if !restricted => rearranging(Goal::Sorted),
        Some("any") if !restricted => rearranging(Goal::Any),
        Some(_) => return None,
    };
    let is_as_claimed = |&count: &usize| head.relocations.is_none_or(|claimed| claimed == count);
    replayed.ok().filter(is_as_claimed).filter(|_| head.schema.is_none_or(|schema| schema == 1))
}

/// Reads a record's moves. Each must name the container that it lifts.
fn read_moves(mut text: &[u8], labels: &mut Labels) -> Option<Vec<Move>> {
    let mut moves = Vec::with_capacity(text.len() / 60);
    while text != b"]}" {
        if !moves.is_empty() {
            text = text.strip_prefix(b", ")?;
        }
        let (source, rest) = stack(text.strip_prefix(SOURCE.as_bytes())?)?;
        let rest = rest.strip_prefix(TARGET.as_bytes())?;
        let (step, rest) = match rest.strip_prefix(b"null") {
            Some(rest) => (Move::retrieval(source), rest),
            None => stack(rest).map(|(target, rest)| (Move::relocation(source, target), rest))?,
        };
        text = rest.strip_prefix(labels.play(step)?)?;
        moves.push(step);
    }
    Some(moves)
}

#[inline]
fn stack(text: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) =
        text.split_at(text.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count());
    let number = digits.iter().fold(0, |number, digit| 10 * number + usize::from(digit - b'0'));
    (number < MAX_STACKS && !matches!(digits, [] | [b'0', _, ..])).then_some((number, rest))
}

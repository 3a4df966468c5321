//! Replays moves against the rules, sharing nothing with the searches' layout.

use crate::model::bay::Bay;
use crate::model::plan::Move;

/// The rule a plan breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    #[error("there is no stack {0}")]
    NoSuchStack(usize),
    #[error("stack {0} is empty")]
    EmptySource(usize),
    #[error("stack {0} is both source and target")]
    SameStack(usize),
    #[error("stack {0} is full")]
    FullTarget(usize),
    #[error("the top of stack {0} stays in the bay and cannot be retrieved")]
    Stays(usize),
    #[error("the top of stack {0} is retrieved before a more urgent container")]
    OutOfOrder(usize),
    #[error("under restricted rules, moves must come from stack {0} until its next retrieval")]
    LeftDig(usize),
    #[error("under restricted rules, a relocation from stack {0} must lead to a retrieval there")]
    NoRetrieval(usize),
    #[error("the plan ends with {0} container(s) still to be retrieved")]
    Unfinished(usize),
}

/// Steps count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("step {step}: {violation}")]
pub struct InvalidPlan {
    pub step: usize,
    pub violation: Violation,
}

/// Replays `(source, target)` moves, retrievals included, and counts the relocations.
pub fn verify(
    bay: &Bay,
    moves: impl IntoIterator<Item = (usize, Option<usize>)>,
    restricted: bool,
) -> Result<usize, InvalidPlan> {
    let mut replay = Replay::new(bay);
    let (mut step, mut relocations, mut dig) = (0, 0, None);
    for (source, target) in moves {
        step += 1;
        let fail = |violation| InvalidPlan { step, violation };
        replay.play(source, target).map_err(fail)?;
        if let Some(stack) = dig.filter(|&stack| restricted && stack != source) {
            return Err(fail(Violation::LeftDig(stack)));
        }
        dig = target.map(|_| source);
        relocations += usize::from(target.is_some());
    }
    match (replay.due.len(), dig) {
        (0, Some(stack)) if restricted => {
            Err(InvalidPlan { step, violation: Violation::NoRetrieval(stack) })
        }
        (0, _) => Ok(relocations),
        (left, _) => Err(InvalidPlan { step: step + 1, violation: Violation::Unfinished(left) }),
    }
}

/// Every move of a plan, with each container retrieved as early as the steps allow.
///
/// # Panics
/// If the steps were not made for this bay.
pub fn crane_moves(bay: &Bay, steps: &[Move]) -> Vec<Move> {
    let mut replay = Replay::new(bay);
    let mut moves = Vec::with_capacity(steps.len() + bay.container_count());
    let lists_retrievals = steps.iter().any(|step| step.target().is_none());
    let mut steps = steps.iter().copied();
    let mut last_source = 0;
    loop {
        let next = match lists_retrievals {
            true => steps.next().or_else(|| replay.ready(last_source).map(Move::retrieval)),
            false => replay.ready(last_source).map(Move::retrieval).or_else(|| steps.next()),
        };
        let Some(next) = next else { return moves };
        replay.play(next.source(), next.target()).expect("a search returns legal moves");
        last_source = next.source();
        moves.push(next);
    }
}

struct Replay<'a> {
    bay: &'a Bay,
    stacks: Vec<Vec<u16>>,
    /// The ranks still to leave, the most urgent last.
    due: Vec<u16>,
}

impl<'a> Replay<'a> {
    fn new(bay: &'a Bay) -> Self {
        let mut due: Vec<u16> =
            bay.stacks().flatten().copied().filter(|&r| !bay.stays(r)).collect();
        due.sort_unstable_by(|a, b| b.cmp(a));
        Self { bay, stacks: bay.stacks().map(<[u16]>::to_vec).collect(), due }
    }

    /// A stack whose top may leave now: `preferred` if it is one, else the first.
    fn ready(&self, preferred: usize) -> Option<usize> {
        let urgent = self.due.last()?;
        let mut stacks = std::iter::once(preferred).chain(0..self.stacks.len());
        stacks.find(|&stack| self.stacks[stack].last() == Some(urgent))
    }

    fn play(&mut self, source: usize, target: Option<usize>) -> Result<(), Violation> {
        let stack = |index| self.stacks.get(index).ok_or(Violation::NoSuchStack(index));
        let &rank = stack(source)?.last().ok_or(Violation::EmptySource(source))?;
        match target {
            Some(target) if target == source => return Err(Violation::SameStack(source)),
            Some(target) if stack(target)?.len() >= self.bay.max_height() => {
                return Err(Violation::FullTarget(target));
            }
            Some(target) => self.stacks[target].push(rank),
            None if self.bay.stays(rank) => return Err(Violation::Stays(source)),
            None if self.due.last() != Some(&rank) => return Err(Violation::OutOfOrder(source)),
            None => drop(self.due.pop()),
        }
        self.stacks[source].pop();
        Ok(())
    }
}

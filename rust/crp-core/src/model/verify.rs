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
    #[error("a plan that rearranges the bay can only relocate")]
    NoRelocation,
    #[error("the plan ends with a badly placed container in stack {0}")]
    Unsorted(usize),
    #[error("the plan ends with stack {0} unlike the goal's")]
    OffGoal(usize),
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

/// How a plan must end, if not with an empty bay.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Sorted,
    /// With the same priorities as the bay.
    Bay(&'a Bay),
    /// Anyhow. Containers may arrive, and leave in any order.
    Any,
}

/// As [`verify`], for a plan with such a goal. A move with no source is an arrival.
pub fn verify_goal(
    bay: &Bay,
    moves: impl IntoIterator<Item = (Option<usize>, Option<usize>)>,
    goal: Goal,
) -> Result<usize, InvalidPlan> {
    let (mut replay, mut step, mut relocations) = (Replay::new(bay), 1, 0);
    for (source, target) in moves {
        let is_relocation = source.is_some() && target.is_some();
        let played = match (source, target) {
            _ if !is_relocation && !matches!(goal, Goal::Any) => Err(Violation::NoRelocation),
            (Some(source), Some(_)) => replay.play(source, target),
            (Some(source), None) => replay.lift(source).map(drop),
            (None, Some(target)) => replay.set_down(target, 0),
            (None, None) => Err(Violation::NoRelocation),
        };
        played.map_err(|violation| InvalidPlan { step, violation })?;
        (step, relocations) = (step + 1, relocations + usize::from(is_relocation));
    }
    let mut stacks = replay.stacks.iter();
    let violation = match goal {
        Goal::Sorted => {
            stacks.position(|s| !s.is_sorted_by(|low, high| low >= high)).map(Violation::Unsorted)
        }
        Goal::Bay(goal) => stacks
            .zip(goal.stacks())
            .position(|(own, wanted)| own != wanted)
            .map(Violation::OffGoal),
        Goal::Any => None,
    };
    violation.map_or(Ok(relocations), |violation| Err(InvalidPlan { step, violation }))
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

    fn lift(&mut self, source: usize) -> Result<u16, Violation> {
        let stack = self.stacks.get_mut(source).ok_or(Violation::NoSuchStack(source))?;
        stack.pop().ok_or(Violation::EmptySource(source))
    }

    fn set_down(&mut self, target: usize, rank: u16) -> Result<(), Violation> {
        let stack = self.stacks.get_mut(target).ok_or(Violation::NoSuchStack(target))?;
        if stack.len() >= self.bay.height_limit() {
            return Err(Violation::FullTarget(target));
        }
        stack.push(rank);
        Ok(())
    }

    fn play(&mut self, source: usize, target: Option<usize>) -> Result<(), Violation> {
        let rank = self.lift(source)?;
        match target {
            Some(target) if target == source => Err(Violation::SameStack(source)),
            Some(target) => self.set_down(target, rank),
            None if self.bay.stays(rank) => Err(Violation::Stays(source)),
            None => {
                self.due.pop_if(|due| *due == rank).map(drop).ok_or(Violation::OutOfOrder(source))
            }
        }
    }
}

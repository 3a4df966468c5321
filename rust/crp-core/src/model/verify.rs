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
    match (replay.by_rank.iter().map(|group| usize::from(group.due)).sum(), dig) {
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
    /// The plan must end in this bay, which has the same priorities.
    Bay(&'a Bay),
    /// The plan may end anywhere. Containers may arrive, and leave in any order.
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
            (None, Some(target)) => replay.arrive(target),
            (None, None) => Err(Violation::NoRelocation),
        };
        played.map_err(|violation| InvalidPlan { step, violation })?;
        (step, relocations) = (step + 1, relocations + usize::from(is_relocation));
    }
    let violation = match goal {
        Goal::Sorted => (0..bay.stack_count())
            .find(|&stack| !replay.ranks(stack).is_sorted())
            .map(Violation::Unsorted),
        Goal::Bay(goal) => (0..bay.stack_count())
            .zip(goal.stacks())
            .position(|(stack, wanted)| replay.ranks(stack).ne(wanted.iter().rev().copied()))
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
    let mut last_source = 0;
    for &step in steps {
        if !lists_retrievals {
            replay.retrieve_ready(last_source, &mut moves);
        }
        replay.play(step.source(), step.target()).expect(ONLY_LEGAL_MOVES);
        last_source = step.source();
        moves.push(step);
    }
    replay.retrieve_ready(last_source, &mut moves);
    moves
}

const ONLY_LEGAL_MOVES: &str = "a search returns legal moves";

/// Each stack is a list linked from its top, which takes no allocation of its own.
struct Replay<'a> {
    bay: &'a Bay,
    stacks: Vec<Stack>,
    /// The first entry stands for the ground.
    containers: Vec<Container>,
    /// A group for each rank. Those of ranks under `urgent` have all left.
    by_rank: Vec<Group>,
    has_ties: bool,
    urgent: usize,
}

/// The containers of one rank.
#[derive(Clone, Copy, Default)]
struct Group {
    /// How many of them are still to leave.
    due: u16,
    /// The stack that holds the container, if the rank has only one.
    home: u16,
}

#[derive(Clone, Copy)]
struct Stack {
    top: usize,
    height: usize,
}

#[derive(Clone, Copy)]
struct Container {
    rank: u16,
    below: usize,
}

impl<'a> Replay<'a> {
    fn new(bay: &'a Bay) -> Self {
        let mut by_rank = vec![Group::default(); bay.rank_count() + 2];
        let mut stacks = Vec::with_capacity(bay.stack_count());
        let mut containers = Vec::with_capacity(bay.container_count() + 1);
        containers.push(Container { rank: 0, below: 0 });
        for ranks in bay.stacks() {
            let mut top = 0;
            for &rank in ranks {
                let group = &mut by_rank[usize::from(rank)];
                group.due += u16::from(!bay.stays(rank));
                group.home = stacks.len() as u16;
                containers.push(Container { rank, below: top });
                top = containers.len() - 1;
            }
            stacks.push(Stack { top, height: ranks.len() });
        }
        Self { bay, stacks, containers, by_rank, has_ties: bay.has_ties(), urgent: 1 }
    }

    /// A stack's ranks, from the top down.
    fn ranks(&self, stack: usize) -> impl Iterator<Item = u16> {
        let Stack { top, height } = self.stacks[stack];
        let downward = std::iter::successors(Some(self.containers[top]), |above| {
            Some(self.containers[above.below])
        });
        downward.take(height).map(|container| container.rank)
    }

    #[inline]
    fn is_due(&self, container: usize) -> bool {
        usize::from(self.containers[container].rank) == self.urgent
            && self.by_rank[self.urgent].due > 0
    }

    /// A stack whose top may leave now: `preferred` if it is one, else the first.
    #[inline(always)]
    fn ready(&self, preferred: usize) -> Option<usize> {
        let is_ready = |&stack: &usize| self.is_due(self.stacks[stack].top);
        match self.has_ties {
            true => [preferred].into_iter().chain(0..self.stacks.len()).find(is_ready),
            false => Some(self.by_rank[self.urgent].home.into()).filter(is_ready),
        }
    }

    #[inline(always)]
    fn retrieve_ready(&mut self, mut preferred: usize, moves: &mut Vec<Move>) {
        while let Some(stack) = self.ready(preferred) {
            self.play(stack, None).expect(ONLY_LEGAL_MOVES);
            moves.push(Move::retrieval(stack));
            preferred = stack;
        }
    }

    #[inline]
    fn lift(&mut self, source: usize) -> Result<usize, Violation> {
        let stack = self.stacks.get_mut(source).ok_or(Violation::NoSuchStack(source))?;
        stack.height = stack.height.checked_sub(1).ok_or(Violation::EmptySource(source))?;
        let below = self.containers[stack.top].below;
        Ok(std::mem::replace(&mut stack.top, below))
    }

    fn arrive(&mut self, target: usize) -> Result<(), Violation> {
        self.containers.push(Container { rank: 0, below: 0 });
        self.set_down(target, self.containers.len() - 1)
    }

    #[inline]
    fn set_down(&mut self, target: usize, container: usize) -> Result<(), Violation> {
        let stack = self.stacks.get_mut(target).ok_or(Violation::NoSuchStack(target))?;
        if stack.height >= self.bay.height_limit() {
            return Err(Violation::FullTarget(target));
        }
        stack.height += 1;
        self.by_rank[usize::from(self.containers[container].rank)].home = target as u16;
        self.containers[container].below = std::mem::replace(&mut stack.top, container);
        Ok(())
    }

    #[inline(always)]
    fn play(&mut self, source: usize, target: Option<usize>) -> Result<(), Violation> {
        let container = self.lift(source)?;
        match target {
            Some(target) if target == source => Err(Violation::SameStack(source)),
            Some(target) => self.set_down(target, container),
            None if self.is_due(container) => {
                self.by_rank[self.urgent].due -= 1;
                self.urgent += usize::from(self.by_rank[self.urgent].due == 0);
                Ok(())
            }
            None if self.bay.stays(self.containers[container].rank) => {
                Err(Violation::Stays(source))
            }
            None => Err(Violation::OutOfOrder(source)),
        }
    }
}

//! Keeps the slack up to date as a search makes and takes back moves.

use super::openings::OpeningBound;
use super::slack::Slack;
use crate::engine::layout::{Layout, SetOf, StackSet, Storage};
use crate::model::plan::Move;

/// A move that can be taken back, and the slack after it.
pub struct MadeMove {
    step: Move,
    is_lift: bool,
    lands_well: bool,
    pub slack: Slack,
}

impl OpeningBound {
    /// Surveys a layout that is to be sorted in `moves`. `None` if those are too few.
    #[inline(always)]
    pub fn slack<S: Storage>(&mut self, layout: &Layout<S>, moves: usize) -> Option<Slack> {
        self.demand.survey(layout);
        let sorted: usize = self.demand.bases.iter().sum();
        let moves = (moves + sorted).checked_sub(layout.containers())?;
        Some(Slack { moves, lifts: self.demand.lifts(layout, moves) }).filter(|it| it.is_enough())
    }

    /// Makes a move that `slack` can pay for, on the surveyed layout.
    #[inline(always)]
    pub fn make<S: Storage>(
        &mut self,
        layout: &mut Layout<S>,
        clean: SetOf<S>,
        step: Move,
        slack: Slack,
    ) -> MadeMove {
        let (source, target) = (step.source(), step.destination());
        let is_lift = clean.has(source);
        let lands_well = clean.has(target) && layout.top(target) >= layout.top(source);
        let moves = slack.moves - usize::from(is_lift) - usize::from(!lands_well);
        if is_lift {
            self.demand.lower(layout, source);
        }
        layout.shift(step);
        if lands_well {
            self.demand.raise(layout, target);
        }
        let lifts =
            if is_lift || lands_well { self.demand.lifts(layout, moves) } else { slack.lifts };
        MadeMove { step, is_lift, lands_well, slack: Slack { moves, lifts } }
    }

    #[inline(always)]
    pub fn take_back<S: Storage>(&mut self, layout: &mut Layout<S>, made: MadeMove) {
        let (source, target) = (made.step.source(), made.step.destination());
        if made.lands_well {
            self.demand.lower(layout, target);
        }
        layout.shift(Move::relocation(target, source));
        if made.is_lift {
            self.demand.raise(layout, source);
        }
    }
}

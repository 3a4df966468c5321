//! What differs between subjects, and between a first run and one that goes on from weights.

use crp_core::training::Subject;

const IMITATING_ROUNDS: usize = 10;

pub struct Recipe {
    pub subject: Subject,
    pub rounds: usize,
    pub goes_on: bool,
}

impl Recipe {
    fn progress(&self, round: usize) -> f32 {
        round as f32 / self.rounds as f32
    }

    /// The beam's width in this round. At 0 it imitates the greedy.
    pub fn width(&self, round: usize) -> usize {
        match self.subject {
            _ if round < IMITATING_ROUNDS && !self.goes_on => 0,
            Subject::Large | Subject::LargeRestricted => 2,
            Subject::CompactSorting => 4,
            _ => 3,
        }
    }

    /// How many proposed moves are estimated. On a large bay, the more are tried, the surer the
    /// estimate is to flatter an idle one.
    pub fn best_tried(&self) -> usize {
        if self.subject == Subject::Large { 3 } else { 5 }
    }

    /// The λ of TD(λ).
    pub fn trace_decay(&self) -> f32 {
        if self.subject == Subject::CompactSorting { 0.84 } else { 0.78 }
    }

    pub fn rate(&self, round: usize) -> f32 {
        let first = match self.subject {
            _ if !self.goes_on => 4e-3,
            Subject::Sorting => 3e-3,
            Subject::CompactSorting => 2e-3,
            _ => 2.5e-3,
        };
        let left = 1.0 - self.progress(round);
        first * (0.01 + left * left.sqrt()) * (0.1 * (round + 1) as f32).min(1.0)
    }

    /// A beam only compares the layouts of one level, so this much of their shared error is
    /// forgiven. But a sorting beam goes in circles unless its estimate falls along the way.
    pub fn forgiven(&self, round: usize) -> f32 {
        match (self.subject, self.goes_on) {
            (Subject::Sorting, false) => 0.8 * self.progress(round),
            (Subject::Sorting, true) => 0.5 + 0.45 * self.progress(round),
            (Subject::CompactSorting, _) => 0.9,
            _ => 0.98,
        }
    }

    /// The largest bay in this round. Small bays come first, since a beam finishes none that is far
    /// larger than those it knows.
    pub fn most_containers(&self, round: usize) -> usize {
        match self.subject {
            Subject::Sorting if !self.goes_on => 20 + round * 3 / 5,
            Subject::Large => 600 + 8 * round,
            _ => usize::MAX,
        }
    }

    /// Whether the weights only start another run, and so need no judge.
    pub fn is_warm_up(&self) -> bool {
        self.subject == Subject::Sorting && !self.goes_on
    }

    /// Whether to judge the weights after this round. Those for large bays are good or bad by
    /// turns, while the others settle as the rate falls.
    pub fn is_checkpoint(&self, round: usize) -> bool {
        let rounds_left = self.rounds - 1 - round;
        let (span, spacing) = match self.subject.is_large() {
            true => (self.rounds / 2, self.rounds.div_ceil(24)),
            false => (self.rounds / 10, self.rounds.div_ceil(60)),
        };
        !self.is_warm_up() && rounds_left < span.max(1) && rounds_left.is_multiple_of(spacing)
    }
}

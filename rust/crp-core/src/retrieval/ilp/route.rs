//! The program's variables: the ways that one blocker can take through the bay.

use super::key::{Key, Span};

/// A blocker's time in one stack, after a relocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stay {
    pub stack: usize,
    pub blocker: usize,
    pub landing: Key,
    pub leaving: Key,
}

impl Stay {
    /// Whether it has begun by `time`, and not yet ended.
    pub fn covers(&self, time: Key) -> bool {
        self.landing <= time && time < self.leaving
    }
}

/// All the stays of one blocker, in order. Each costs one relocation.
pub type Route = Vec<Stay>;

/// A stay, and how much of its blocker takes it in a fractional solution.
#[derive(Clone, Copy)]
pub struct Flow {
    pub stay: Stay,
    pub amount: f64,
}

/// The stays of one blocker in one stack that begin and end within given spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window {
    pub stack: usize,
    pub blocker: usize,
    pub landing: Span,
    pub leaving: Span,
}

impl Window {
    pub fn only(Stay { stack, blocker, landing, leaving }: Stay) -> Self {
        Self { stack, blocker, landing: Span::only(landing), leaving: Span::only(leaving) }
    }

    /// The stays that cover `time`.
    pub fn covering(stack: usize, blocker: usize, time: Key) -> Self {
        Self { stack, blocker, landing: Span::until(time), leaving: Span::after(time) }
    }

    pub fn has(&self, stay: &Stay) -> bool {
        (self.stack, self.blocker) == (stay.stack, stay.blocker)
            && self.landing.has(stay.landing)
            && self.leaving.has(stay.leaving)
    }

    pub fn is_used_by(&self, route: &[Stay]) -> bool {
        route.iter().any(|stay| self.has(stay))
    }

    pub fn flow(&self, flows: &[Flow]) -> f64 {
        flows.iter().filter(|flow| self.has(&flow.stay)).map(|flow| flow.amount).sum()
    }
}

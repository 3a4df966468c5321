//! Keys, which order all the moves that a plan could make.
//!
//! Period `t` is the dig for container `t`. Within a dig the last container to have landed is the
//! first to be lifted. So a move's key is its period, followed by the reverse of the key of the
//! container's last move. A container's first place counts as a landing in period 0.
//!
//! A key holds as many periods as fit. Two containers that have travelled together for longer than
//! that get equal keys, so only a *smaller* key proves that a move is earlier.

/// The periods are the digits, with the latest first.
pub type Key = u128;

/// The keys from `start`, up to but not including `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: Key,
    pub end: Key,
}

impl Span {
    pub fn only(key: Key) -> Self {
        Self { start: key, end: key + 1 }
    }

    pub fn until(key: Key) -> Self {
        Self { start: 0, end: key + 1 }
    }

    pub fn after(key: Key) -> Self {
        Self { start: key + 1, end: Key::MAX }
    }

    pub fn has(self, key: Key) -> bool {
        self.start <= key && key < self.end
    }

    pub fn joined(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// Makes and reads the keys of one bay.
#[derive(Clone, Copy)]
pub struct Clock {
    digit_bits: u32,
}

impl Clock {
    /// For periods and tiers up to `largest`. The digit of all ones is left unused.
    pub fn new(largest: usize) -> Self {
        Self { digit_bits: (largest + 1).ilog2() + 1 }
    }

    pub fn period(self, key: Key) -> usize {
        (key >> (Key::BITS - self.digit_bits)) as usize
    }

    fn start_of(self, period: usize) -> Key {
        (period as Key) << (Key::BITS - self.digit_bits)
    }

    pub fn span_of(self, period: usize) -> Span {
        Span { start: self.start_of(period), end: self.retrieval(period) + 1 }
    }

    pub fn first_landing(self, tier: usize) -> Key {
        self.start_of(tier) >> self.digit_bits
    }

    /// The move in `period` of a container that landed at `landing`.
    pub fn next_move(self, period: usize, landing: Key) -> Key {
        self.start_of(period) | !landing >> self.digit_bits
    }

    /// The last key of a period.
    pub fn retrieval(self, period: usize) -> Key {
        self.next_move(period, 0)
    }

    /// The landings before the result lead to moves at or after `threshold`, if those are in its
    /// period, and no other landings do. The result is 0 if all of them do.
    pub fn threshold_before(self, threshold: Key) -> Key {
        (threshold << self.digit_bits).wrapping_neg()
    }
}

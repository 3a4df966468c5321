//! When each box may leave, as the same number of draws for every box.

use crate::engine::random::Random;

pub const DRAWS: usize = 64;
/// In the same draw, the box with the smaller time leaves first.
pub type Draws = [f32; DRAWS];
pub const NEVER: Draws = [f32::INFINITY; DRAWS];

/// What is known of a departure, on a scale that a block's boxes share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Due {
    Never,
    /// Boxes that leave at one moment leave in whatever order suits.
    At(f32),
    Within(f32, f32),
}

impl Due {
    /// Given that the box is still here.
    pub fn after(self, now: f32) -> Self {
        match self {
            Self::Within(start, end) => Self::Within(start.max(now), end.max(now)),
            other => other,
        }
    }

    /// Spread evenly over what may happen, in a random order.
    pub fn draws(self, random: &mut Random) -> Draws {
        match self {
            Self::Never => NEVER,
            Self::At(time) => [time; DRAWS],
            Self::Within(start, end) => evenly(random, |share| start + (end - start) * share),
        }
    }
}

pub fn evenly(random: &mut Random, quantile: impl Fn(f32) -> f32) -> Draws {
    let offset = random.fraction() as f32;
    let mut draws = std::array::from_fn(|index| quantile((index as f32 + offset) / DRAWS as f32));
    random.shuffle(&mut draws);
    draws
}

pub fn earliest(one: &Draws, other: &Draws) -> Draws {
    std::array::from_fn(|index| if one[index] < other[index] { one[index] } else { other[index] })
}

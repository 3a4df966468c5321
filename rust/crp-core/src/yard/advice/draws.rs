//! Uncertain departures, as the same number of random draws for every container.
//!
//! Draw `i` of all the containers together is one possible future. The chance that one container
//! blocks another is then the share of the draws in which it leaves later.

use crate::engine::random::Random;

pub const DRAWS: usize = 64;
/// A container's departure in each possible future.
pub type Draws = [f32; DRAWS];
pub const NEVER: Draws = [f32::INFINITY; DRAWS];

/// What is known of a departure, on a scale that a block's containers share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Due {
    Never,
    /// Containers that leave at the same moment leave in whatever order suits the crane.
    At(f32),
    /// At any moment of a window, each as likely as the next.
    Within {
        start: f32,
        end: f32,
    },
}

impl Due {
    /// What is known once the container has not left by `now`.
    pub fn after(self, now: f32) -> Self {
        match self {
            Self::Within { start, end } => {
                Self::Within { start: start.max(now), end: end.max(now) }
            }
            other => other,
        }
    }

    pub fn draws(self, random: &mut Random) -> Draws {
        match self {
            Self::Never => NEVER,
            Self::At(time) => [time; DRAWS],
            Self::Within { start, end } => {
                stratified(random, |share| start + (end - start) * share)
            }
        }
    }
}

/// Draws at evenly spaced quantiles, in a random order. That is less noisy than free draws.
pub fn stratified(random: &mut Random, quantile: impl Fn(f32) -> f32) -> Draws {
    let offset = random.fraction() as f32;
    let mut draws = std::array::from_fn(|index| quantile((index as f32 + offset) / DRAWS as f32));
    random.shuffle(&mut draws);
    draws
}

/// The earlier of two departures, in each future.
pub fn earliest(one: &Draws, other: &Draws) -> Draws {
    std::array::from_fn(|index| if one[index] < other[index] { one[index] } else { other[index] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_is_covered_evenly_from_now_on() {
        let rest = Due::Within { start: -50.0, end: DRAWS as f32 }.after(0.0);
        let mut floors = rest.draws(&mut Random::new(1)).map(|time| time as usize);
        assert!(!floors.is_sorted());
        floors.sort_unstable();
        assert_eq!(floors, std::array::from_fn(|index| index));
    }
}

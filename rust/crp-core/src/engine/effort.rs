//! How much a search may spend.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort {
    pub scale: Option<f64>,
    pub time_limit: Option<Duration>,
    pub threads: usize,
}

pub const LEAST_USUAL_WORK: u64 = 175_000_000;

/// The work of an anytime search at scale 1 grows as the containers to the power 1.5, within limits.
pub fn usual_work(containers: usize) -> u64 {
    (175_000 * (containers as u64).pow(3).isqrt()).clamp(LEAST_USUAL_WORK, 6_500_000_000)
}

impl Effort {
    pub const UNLIMITED: u64 = u64::MAX;

    /// The work allowed to a method that spends `usual` at scale 1. A time limit alone lifts it.
    pub fn budget(&self, usual: u64) -> u64 {
        match (self.scale, self.time_limit) {
            (Some(scale), _) => ((scale * usual as f64) as u64).min(Self::UNLIMITED - 1),
            (None, Some(_)) => Self::UNLIMITED,
            (None, None) => usual,
        }
    }
}

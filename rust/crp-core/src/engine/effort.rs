//! How much a search may spend.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort {
    pub scale: Option<f64>,
    pub time_limit: Option<Duration>,
    pub threads: usize,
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

//! Scores weights by the solver's own beam, on a fixed set of generated bays.

use crp_core::training::{Model, Subject};
use crp_core::{Bay, Random};

use crate::bays;

/// The solver turns to the weights for large bays past this many containers.
const LARGE_BAY: usize = 200;

/// The bays of each come from a seed of their own, which no training run uses.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// Chooses between checkpoints, and so flatters the one that it chooses.
    Choosing,
    Reporting,
}

pub struct Judge {
    subject: Subject,
    bays: Vec<Bay>,
}

impl Judge {
    pub fn new(subject: Subject, purpose: Purpose) -> Self {
        let (seed, times) = match purpose {
            Purpose::Choosing => (u64::MAX, 1),
            Purpose::Reporting => (u64::MAX - 1, 4),
        };
        let count = times * if subject.is_large() { 40 } else { 1500 };
        let mut random = Random::new(seed);
        let bays = std::iter::repeat_with(|| bays::draw(subject, usize::MAX, &mut random))
            .filter(|bay| subject.is_large() == (bay.container_count() > LARGE_BAY))
            .take(count)
            .collect();
        Self { subject, bays }
    }

    pub fn mean_relocations(&self, model: &Model) -> f64 {
        let tries = if self.subject.is_large() { 14 } else { 29 };
        let total: usize = self.bays.iter().map(|bay| self.subject.trial(model, bay, tries)).sum();
        total as f64 / self.bays.len() as f64
    }
}

//! Scores weights by the solver's own beam, on a fixed set of generated bays.

use crp_core::training::{Model, Subject};
use crp_core::{Bay, Random};

use crate::bays;

/// The solver turns to the weights for large bays past this many containers.
const LARGE_BAY: usize = 200;
/// A larger bay would cost as much as all the others together.
const MOST_CONTAINERS: usize = 900;

/// What a set of bays is for. Each set comes from a seed that no training run uses.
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
            Purpose::Reporting => (u64::MAX - 1, 2),
        };
        let count = match subject {
            Subject::Restricted | Subject::Unrestricted => 1500,
            Subject::Sorting | Subject::CompactSorting => 700,
            Subject::Large | Subject::LargeRestricted => 30,
        };
        let mut random = Random::new(seed);
        let bays = std::iter::repeat_with(|| bays::draw(subject, MOST_CONTAINERS, &mut random))
            .filter(|bay| subject.is_large() == (bay.container_count() > LARGE_BAY))
            .take(times * count)
            .collect();
        Self { subject, bays }
    }

    pub fn mean_relocations(&self, model: &Model) -> f64 {
        let tries = if self.subject.is_large() { 11 } else { 29 };
        let total: usize = self.bays.iter().map(|bay| self.subject.trial(model, bay, tries)).sum();
        total as f64 / self.bays.len() as f64
    }
}

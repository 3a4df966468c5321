//! What a beam will cost, from the best plan and from what the last beam did cost.

use crate::engine::beam::Guide;
use crate::engine::layout::{Layout, Storage, accelerated};
use crate::engine::network::MOST_CONTAINERS;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// What a beam spends on each move that it tries, beside the estimate.
const WORK_A_TRY: usize = 700;

#[derive(Clone, Copy)]
pub struct Forecast {
    /// The tries in each level of the last beam from the root, or 0 before the first.
    pub last_tries: usize,
    /// What that beam cost, as a percentage of the plain count.
    percent: u64,
}

impl Forecast {
    pub const FIRST: Self = Self { last_tries: 0, percent: 90 };

    pub fn after_beam(tries: usize, cost_of_a_try: u64, work: u64) -> Self {
        let percent = 100 * work / (cost_of_a_try * tries as u64);
        Self { last_tries: tries, percent: percent.clamp(50, 200) }
    }

    pub fn work(self, tries: usize, cost_of_a_try: u64) -> u64 {
        cost_of_a_try.saturating_mul(tries as u64 * self.percent) / 100
    }

    /// The tries for each level that `work` pays for. The number is even, so that two threads have
    /// equal shares of a narrow beam.
    pub fn tries_within(self, work: u64, cost_of_a_try: u64) -> usize {
        (100 * work / (cost_of_a_try * self.percent)) as usize & !1
    }
}

/// For each move of a plan, what one try in every level costs a beam from there on.
pub fn costs_of_a_try<S: Storage, G: Guide<S>>(
    root: &Layout<S>,
    steps: &[Move],
    watch: &mut Watch,
) -> Result<Vec<u64>, Stopped> {
    let mut layout = root.clone();
    let cost = |&step| {
        let (containers, work) = (layout.containers(), G::work(&layout) + WORK_A_TRY);
        accelerated!(layout.isa(), G::play(&mut layout, step));
        watch.spend(40 + layout.stack_count() / 4)?;
        Ok(if containers <= MOST_CONTAINERS { work as u64 } else { u64::MAX })
    };
    let mut costs: Vec<u64> = steps.iter().map(cost).collect::<Result<_, _>>()?;
    for step in (1..costs.len()).rev() {
        costs[step - 1] = costs[step - 1].saturating_add(costs[step]);
    }
    Ok(costs)
}

//! The rules that plan a bay in one pass. On a bay too large or too tall for a beam they lead, and
//! on any other they make sure that no simple rule beats the search.

use super::baselines::PriorityRule;
use super::estimate::LARGE_BAY;
use super::incumbent::Incumbent;
use crate::engine::effort::usual_work;
use crate::engine::layout::Storage;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// Past this many containers, tuning the rule gains more than a beam does for the same work.
const TUNED_BAY: usize = 1_200;
/// The percentage of the usual work that such a bay spends on tuning before anything else.
const FIRST_TUNING: u64 = 40;
/// With more relocations than this for each container, a small bay is too tall for the estimate.
const TALL_BAY: usize = 3;

impl<S: Storage> Incumbent<'_, S> {
    pub(super) fn opens_by_rules(&self) -> bool {
        let containers = self.root.containers();
        containers > LARGE_BAY || self.relocations() > TALL_BAY * containers
    }

    /// Tries each rule, and tunes the best for at most `budget`.
    pub(super) fn open_by_rules(
        &mut self,
        budget: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        while !self.tuning.has_tried_first_weights() && !self.is_optimal() {
            self.tune_rule(1, threads, watch)?;
        }
        self.try_simple_rules(watch)?;
        if self.root.containers() > TUNED_BAY {
            let work = budget.min(usual_work(self.root.containers()) / 100 * FIRST_TUNING);
            self.tune_rule(work, threads, watch)?;
        }
        Ok(())
    }

    pub(super) fn try_simple_rules(&mut self, watch: &mut Watch) -> Result<(), Stopped> {
        for rule in PriorityRule::ALL {
            let mut steps = Vec::new();
            if rule.complete_within(
                self.relocations(),
                &mut self.root.clone(),
                &mut steps,
                watch,
            )? {
                self.keep_if_shorter(&steps);
            }
        }
        Ok(())
    }

    /// Whether the other searches have gained next to nothing on the tuned rule.
    pub(super) fn is_led_by_rule(&self) -> bool {
        self.root.containers() > TUNED_BAY
            && self.tuning.relocations() <= self.relocations() + self.relocations() / 100
    }

    /// Tunes for about `work`, and returns the rule's best plan if that is a new one.
    pub(super) fn tune_rule(
        &mut self,
        work: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        let (end, mut newest) = (watch.work() + work, None);
        while watch.work() < end && !self.is_optimal() {
            if let Some(steps) = self.tuning.try_more(self.root, threads, watch)? {
                self.keep_if_shorter(&steps);
                newest = Some(steps);
            }
        }
        Ok(newest)
    }
}

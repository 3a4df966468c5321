//! What a method is given, and the first plan that each one starts from.

use super::greedy::{Greedy, GreedyOptions};
use super::incumbent::Incumbent;
use super::shorten::{MergeDetector, Shortener};
use crate::engine::effort::Effort;
use crate::engine::layout::{Layout, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

pub(crate) struct Job<'a, S: Storage> {
    pub bay: &'a Bay,
    pub root: &'a Layout<S>,
    pub restricted: bool,
    pub effort: Effort,
    pub watch: Watch<'a>,
    /// Where the result goes.
    pub plan: &'a mut Plan,
    pub shortener: &'a mut Shortener,
}

impl<'a, S: Storage> Job<'a, S> {
    /// Makes the first plan. Only an interrupt, or the limit on a plan's length, may stop
    /// `first_plan`.
    pub fn start(
        mut self,
        first_plan: impl FnOnce(&mut Vec<Move>, &mut Watch) -> Result<(), Stopped>,
    ) -> Result<(Incumbent<'a, S>, Watch<'a>), Error> {
        self.plan.steps.clear();
        first_plan(&mut self.plan.steps, &mut self.watch).map_err(|Stopped| Error::PlanTooLong)?;
        let best = Incumbent::new(self.bay, self.root, self.restricted, self.plan, self.shortener);
        Ok((best, self.watch))
    }

    /// Starts from the greedy's plan, shortened.
    pub fn start_greedily(
        self,
        options: GreedyOptions,
    ) -> Result<(Incumbent<'a, S>, Watch<'a>), Error> {
        let (greedy, root) = (Greedy::new(self.bay, options, self.restricted), self.root);
        let mut may_gain = false;
        let (mut best, watch) = self.start(|steps, watch| {
            accelerated!(root.isa(), {
                let mut log = MergeDetector::new(steps, root.stack_count());
                greedy.complete(&mut root.clone(), &mut log, &mut watch.without_deadline())?;
                may_gain = log.may_gain();
                Ok(())
            })
        })?;
        if may_gain {
            best.shorten();
        }
        Ok((best, watch))
    }
}

pub(super) fn greedy<S: Storage>(job: Job<S>, options: GreedyOptions) -> Result<(), Error> {
    job.start_greedily(options).map(drop)
}

//! The best plan so far and the best bound so far, which every method improves on.

use crate::bay::Bay;
use crate::bounds;
use crate::layout::{Layout, Storage};
use crate::plan::{Move, Plan};
use crate::shorten::Shortener;

pub(crate) struct Incumbent<'a, S: Storage> {
    pub bay: &'a Bay,
    pub root: &'a Layout<S>,
    pub restricted: bool,
    plan: &'a mut Plan,
    relocations: usize,
    shortener: &'a mut Shortener,
}

impl<'a, S: Storage> Incumbent<'a, S> {
    /// Starts from the steps in `plan`, which must solve `root`.
    pub fn new(
        bay: &'a Bay,
        root: &'a Layout<S>,
        restricted: bool,
        plan: &'a mut Plan,
        shortener: &'a mut Shortener,
    ) -> Self {
        let relocations = plan.steps.len();
        let met = relocations == root.badly_placed();
        plan.lower_bound =
            if met { relocations } else { bounds::quick(root, restricted, relocations) };
        Self { bay, root, restricted, plan, relocations, shortener }
    }

    pub fn relocations(&self) -> usize {
        self.relocations
    }

    /// The plan's relocations, while it is not yet proven optimal.
    pub fn steps(&self) -> &[Move] {
        &self.plan.steps
    }

    pub fn lower_bound(&self) -> usize {
        self.plan.lower_bound
    }

    /// The most relocations that a better plan could save.
    pub fn gap(&self) -> usize {
        self.relocations - self.plan.lower_bound
    }

    /// Records a proof that no plan is as short as the lower bound.
    pub fn raise_bound(&mut self) {
        self.plan.lower_bound += 1;
    }

    /// Records a plan that meets the lower bound.
    pub fn settle(&mut self, steps: Vec<Move>) {
        self.plan.steps = steps;
        self.relocations = self.plan.lower_bound;
        debug_assert!(self.plan.is_optimal());
    }

    pub fn is_optimal(&self) -> bool {
        self.relocations == self.plan.lower_bound
    }

    pub fn shorten(&mut self) {
        if !self.is_optimal() && !self.may_gain_by_waiting() {
            self.shortener.shorten(self.root, &mut self.plan.steps);
            self.relocations = self.plan.steps.len();
        }
    }

    /// Shortens a complete list of relocations, and keeps it if it is then the best.
    pub fn offer(&mut self, steps: &mut Vec<Move>) {
        if !self.may_gain_by_waiting() {
            self.shortener.shorten(self.root, steps);
        }
        self.keep_if_shorter(steps);
    }

    pub fn keep_if_shorter(&mut self, steps: &[Move]) {
        if steps.len() < self.relocations {
            steps.clone_into(&mut self.plan.steps);
            self.relocations = steps.len();
        }
    }

    /// Under restricted rules with ties, retrieving at once is not always best.
    pub fn may_gain_by_waiting(&self) -> bool {
        self.restricted && self.bay.has_ties()
    }
}

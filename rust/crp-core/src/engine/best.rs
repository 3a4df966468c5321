//! The best plan so far and the best bound so far, so that a search can stop at any moment.

use crate::model::plan::{Move, Plan};

pub struct Best<'a> {
    plan: &'a mut Plan,
    relocations: usize,
}

impl<'a> Best<'a> {
    /// `plan` must have its lower bound set, and list only relocations.
    pub fn new(plan: &'a mut Plan) -> Self {
        Self { relocations: plan.steps.len(), plan }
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

    /// Records a bound that was proven elsewhere.
    pub fn raise_bound_to(&mut self, bound: usize) {
        self.plan.lower_bound = self.plan.lower_bound.max(bound);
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

    pub fn keep_if_shorter(&mut self, steps: &[Move]) {
        if steps.len() < self.relocations {
            steps.clone_into(&mut self.plan.steps);
            self.relocations = steps.len();
        }
    }

    /// Lets `change` shorten the plan in place.
    pub fn revise(&mut self, change: impl FnOnce(&mut Vec<Move>)) {
        change(&mut self.plan.steps);
        self.relocations = self.plan.steps.len();
    }
}

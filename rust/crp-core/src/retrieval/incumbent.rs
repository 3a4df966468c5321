//! A bay to be emptied, with the best plan for it so far, which every method improves on.

use std::ops::{Deref, DerefMut};

use crate::engine::best::Best;
use crate::engine::layout::{Layout, Storage};
use crate::model::bay::Bay;
use crate::model::plan::{Move, Plan};
use crate::retrieval::bounds;
use crate::retrieval::shorten::Shortener;
use crate::retrieval::tuned_rule::Tuning;

pub(crate) struct Incumbent<'a, S: Storage> {
    pub bay: &'a Bay,
    pub root: &'a Layout<S>,
    pub restricted: bool,
    /// How deep a schedule has run GLAH so far.
    pub glah_depth: usize,
    pub tuning: Tuning,
    best: Best<'a>,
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
        let (tuning, best) = (Tuning::new(restricted), Best::new(plan));
        Self { bay, root, restricted, glah_depth: 0, tuning, best, shortener }
    }

    /// For a search that starts from another plan for the same bay, and must not see this one.
    pub fn rival<'r>(&'r mut self, plan: &'r mut Plan) -> Incumbent<'r, S> {
        plan.lower_bound = self.lower_bound();
        let Self { bay, root, restricted, glah_depth, .. } = *self;
        Incumbent {
            bay,
            root,
            restricted,
            glah_depth,
            tuning: Tuning::new(restricted),
            best: Best::new(plan),
            shortener: self.shortener,
        }
    }

    pub fn shorten(&mut self) {
        if !self.is_optimal() && !self.may_gain_by_waiting() {
            self.best.revise(|steps| self.shortener.shorten(self.root, steps));
        }
    }

    /// Shortens a complete list of relocations, and keeps it if it is then the best.
    pub fn offer(&mut self, steps: &mut Vec<Move>) {
        if !self.may_gain_by_waiting() {
            self.shortener.shorten(self.root, steps);
        }
        self.keep_if_shorter(steps);
    }

    /// Under restricted rules with ties, retrieving at once is not always best.
    pub fn may_gain_by_waiting(&self) -> bool {
        self.restricted && self.bay.has_ties()
    }
}

impl<'a, S: Storage> Deref for Incumbent<'a, S> {
    type Target = Best<'a>;

    fn deref(&self) -> &Best<'a> {
        &self.best
    }
}

impl<S: Storage> DerefMut for Incumbent<'_, S> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.best
    }
}

//! For each first move in a bay, the fewest relocations of a plan that begins with it.
//!
//! Under unrestricted rules a move can be taken back, or its container moved on. So a child's
//! optimum is within one of its parent's, and of those of the other children of its source. With the
//! bound and the greedy, that settles most children. The others are searched. They are alike, so
//! each takes the earlier plans as models, and uses what the earlier searches have refuted.

mod models;

use std::sync::Mutex;

use models::Model;

use super::bounds::siblings_within;
use super::exact::{self, Refutations};
use super::greedy::{Greedy, GreedyOptions};
use super::job::Job;
use super::schedule::search_on;
use super::shorten::Shortener;
use crate::engine::effort::Effort;
use crate::engine::layout::{Backend, Layout, LayoutJob, StackSet, Storage, accelerated};
use crate::engine::schedule::Goal;
use crate::engine::simd::LANES;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ActionValue {
    pub step: Move,
    /// Of the best plan found that begins with the step.
    pub relocations: usize,
    pub is_proven: bool,
}

/// The value of each legal move, once all that can leave has left. In these plans every container
/// leaves as soon as it can. `effort` is for each move, which has one thread.
pub fn action_values(
    bay: &Bay,
    restricted: bool,
    effort: Effort,
    interrupt: &Interrupt,
) -> Result<Vec<ActionValue>, Error> {
    bay.check_feasible()?;
    let request = Request { bay, restricted, effort: Effort { threads: 1, ..effort }, interrupt };
    interrupt.unless_raised(Backend::default().dispatch(bay, request))
}

#[derive(Clone, Copy)]
struct Request<'a> {
    bay: &'a Bay,
    restricted: bool,
    effort: Effort,
    interrupt: &'a Interrupt<'a>,
}

/// What is known of a layout's optimum.
#[derive(Clone, Copy)]
struct Known {
    lower_bound: usize,
    relocations: usize,
}

impl Known {
    const NOTHING: Self = Self { lower_bound: 0, relocations: usize::MAX };

    /// Adds what a layout tells that is one move away, in both directions.
    fn beside(self, neighbour: Self) -> Self {
        Self {
            lower_bound: self.lower_bound.max(neighbour.lower_bound.saturating_sub(1)),
            relocations: self.relocations.min(neighbour.relocations + 1),
        }
    }
}

struct Solver<'a, S: Storage> {
    request: Request<'a>,
    root: Layout<S>,
    child: Layout<S>,
    /// The best plan of the layout that was solved last.
    plan: Plan,
    shortener: Shortener,
    models: Vec<Model>,
    refutations: Mutex<Refutations>,
}

impl LayoutJob for Request<'_> {
    type Output = Result<Vec<ActionValue>, Error>;

    fn run<S: Storage>(self, root: Layout<S>) -> Self::Output {
        if root.is_solved() {
            return Ok(Vec::new());
        }
        let (plan, shortener, models, refutations) = Default::default();
        let child = root.clone();
        Solver { request: self, root, child, plan, shortener, models, refutations }.values()
    }
}

impl<S: Storage> Solver<'_, S> {
    fn values(mut self) -> Result<Vec<ActionValue>, Error> {
        let (steps, mut of_any) = (self.moves_by_promise(), Known::NOTHING);
        if !self.request.restricted {
            of_any = of_any.beside(self.search(None, 0)?);
            self.models.push(Model { step: None, steps: self.plan.steps.clone() });
        }
        let mut bounds = self.bounds(&steps, of_any).into_iter();
        let mut values: Vec<ActionValue> = Vec::with_capacity(steps.len());
        for siblings in steps.chunk_by(|one, other| one.source() == other.source()) {
            let mut of_siblings = of_any;
            for (&step, bound) in siblings.iter().zip(&mut bounds) {
                // Empty stacks are all alike, and follow each other in the list.
                let is_to_ground = |step: Move| self.root.height(step.destination()) == 0;
                let is_twin = |it: &&ActionValue| step != siblings[0] && is_to_ground(it.step);
                if let Some(&twin) = values.last().filter(is_twin).filter(|_| is_to_ground(step)) {
                    values.push(ActionValue { step, ..twin });
                    continue;
                }
                let lower_bound = bound.max(of_siblings.lower_bound);
                let known = self.settle(step, Known { lower_bound, ..of_siblings })?;
                let is_proven = known.lower_bound == known.relocations;
                values.push(ActionValue { step, relocations: known.relocations + 1, is_proven });
                if !self.request.restricted {
                    if known.relocations + 1 < of_siblings.relocations {
                        self.models
                            .push(Model { step: Some(step), steps: self.plan.steps.clone() });
                    }
                    of_siblings = of_siblings.beside(known);
                }
            }
        }
        Ok(values)
    }

    /// The legal moves by source. Of each, the best fit is first, and the worst bad landing last.
    fn moves_by_promise(&self) -> Vec<Move> {
        let (root, mut steps) = (&self.root, Vec::with_capacity(4 * self.root.stack_count()));
        for source in accelerated!(root.isa(), root.sources(self.request.restricted)) {
            let (first, top) = (steps.len(), root.top(source));
            steps.extend(root.open_stacks().without(source).map(|it| Move::relocation(source, it)));
            steps[first..].sort_by_key(|step| root.capacity(step.destination()).wrapping_sub(top));
            let good =
                steps[first..].partition_point(|step| root.capacity(step.destination()) >= top);
            steps[first + good..].reverse();
        }
        steps
    }

    /// A lower bound for each child, where that can be had for many at once. It is within `known`.
    fn bounds(&self, steps: &[Move], known: Known) -> Vec<usize> {
        let mut bounds = vec![known.lower_bound; steps.len()];
        let Some(columns) = self.root.columns().filter(|_| !self.request.restricted) else {
            return bounds;
        };
        for (siblings, bounds) in steps.chunks(LANES).zip(bounds.chunks_mut(LANES)) {
            for allowed in known.lower_bound..known.relocations.min(known.lower_bound + 2) {
                let within = siblings_within(&self.root, columns, siblings, allowed);
                for (lane, bound) in bounds.iter_mut().enumerate() {
                    *bound = if within >> lane & 1 == 1 { *bound } else { allowed + 1 };
                }
            }
        }
        bounds
    }

    /// Narrows what is known of a child. If that shortens its plan, the plan is left in `self.plan`.
    fn settle(&mut self, step: Move, known: Known) -> Result<Known, Error> {
        if known.lower_bound == known.relocations {
            return Ok(known);
        } else if !self.request.restricted && self.is_met_by_greedy(step, known.lower_bound) {
            return Ok(Known { relocations: known.lower_bound, ..known });
        }
        self.search(Some(step), known.lower_bound)
    }

    fn is_met_by_greedy(&mut self, step: Move, bound: usize) -> bool {
        let greedy = Greedy::new(self.request.bay, GreedyOptions::default(), false);
        let watch = &mut Watch::new(self.request.interrupt, None);
        make(&self.root, Some(step), &mut self.child);
        self.plan.steps.clear();
        greedy.complete_within(bound, &mut self.child, &mut self.plan.steps, watch) == Ok(true)
    }

    /// Plans a child, or without a `step` the parent, as far as the effort allows.
    fn search(&mut self, step: Option<Move>, bound: usize) -> Result<Known, Error> {
        let Self { request, root, child, plan, shortener, models, refutations } = self;
        let Request { bay, restricted, effort, interrupt } = *request;
        make(root, step, child);
        let watch = Watch::new(interrupt, effort.time_limit);
        let job = Job { bay, root: child, restricted, effort, watch, plan, shortener };
        let (mut best, mut watch) = job.start_greedily(GreedyOptions::default())?;
        best.raise_bound_to(bound);
        if let Some(step) = step.filter(|_| !restricted && !best.is_optimal()) {
            models::learn_from(models, root, step, &mut best, &mut watch.without_deadline())
                .map_err(|Stopped| Error::Interrupted)?;
        }
        if !best.is_optimal() {
            let exact = exact::search_without_waiting(&best, refutations);
            search_on(&mut best, exact, Goal::PlanAndProof, effort, &mut watch)?;
        }
        let known = Known { lower_bound: best.lower_bound(), relocations: best.relocations() };
        interrupt.unless_raised(Ok(known))
    }
}

/// Builds a child's layout, or without a `step` the parent's.
fn make<S: Storage>(root: &Layout<S>, step: Option<Move>, layout: &mut Layout<S>) {
    accelerated!(root.isa(), {
        layout.clone_from(root);
        if let Some(step) = step {
            layout.relocate(step);
        }
    })
}

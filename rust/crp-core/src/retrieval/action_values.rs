//! For each first move in a bay, the fewest relocations of a plan that begins with it.
//!
//! It is much quicker than solving each child afresh. Under unrestricted rules a move can be taken
//! back, so each value is within two of the bay's optimum. A container can also move on, so the
//! values of one source are within one of each other. Most values then need little or no search.

use super::bounds;
use super::exact;
use super::greedy::GreedyOptions;
use super::job::Job;
use super::schedule::search_on;
use super::shorten::Shortener;
use crate::engine::deepening::Verdict;
use crate::engine::effort::Effort;
use crate::engine::layout::{Backend, Layout, LayoutJob, StackSet, Storage, accelerated};
use crate::engine::schedule::Goal;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

/// After a round of the exact search has done this much work, the heuristics join in.
const QUICK_ROUND: u64 = 1_000_000;

/// What is known of a number of relocations: it is proven if the two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub lower_bound: usize,
    /// Some plan has this many.
    pub relocations: usize,
}

impl Value {
    const UNKNOWN: Self = Self { lower_bound: 0, relocations: usize::MAX / 2 };

    pub fn is_proven(self) -> bool {
        self.lower_bound == self.relocations
    }

    fn narrowed(self, lower_bound: usize, relocations: usize) -> Self {
        Self {
            lower_bound: self.lower_bound.max(lower_bound),
            relocations: self.relocations.min(relocations),
        }
    }

    /// What this value tells of a layout that is one move away, in both directions.
    fn of_neighbour(self) -> Self {
        Self { lower_bound: self.lower_bound.saturating_sub(1), relocations: self.relocations + 1 }
    }
}

/// The value of each legal move, once all that can leave has left. In these plans every container
/// leaves as soon as it can. `effort` is for each move, which has one thread.
pub fn action_values(
    bay: &Bay,
    restricted: bool,
    effort: Effort,
    interrupt: &Interrupt,
) -> Result<Vec<(Move, Value)>, Error> {
    bay.check_feasible()?;
    let (plan, shortener) = Default::default();
    let effort = Effort { threads: 1, ..effort };
    let solver = Solver { bay, restricted, effort, interrupt, plan, shortener };
    interrupt.unless_raised(Backend::default().dispatch(bay, solver))
}

struct Solver<'a> {
    bay: &'a Bay,
    restricted: bool,
    effort: Effort,
    interrupt: &'a Interrupt<'a>,
    plan: Plan,
    shortener: Shortener,
}

impl LayoutJob for Solver<'_> {
    type Output = Result<Vec<(Move, Value)>, Error>;

    fn run<S: Storage>(mut self, root: Layout<S>) -> Self::Output {
        let (mut values, mut known, mut best_first) = (Vec::new(), Value::UNKNOWN, None);
        if root.is_solved() {
            return Ok(values);
        } else if !self.restricted {
            let own = self.solve(&root, Value::UNKNOWN)?;
            known = own.of_neighbour();
            best_first = self.plan.steps.first().copied().filter(|_| own.is_proven());
        }
        let mut child = root.clone();
        for source in root.sources(self.restricted) {
            let first = values.len();
            for target in root.open_stacks().without(source) {
                let step = Move::relocation(source, target);
                let value = match best_first == Some(step) {
                    true => known.narrowed(0, known.lower_bound),
                    false => known.narrowed(self.bound(&root, step, &mut child, known), usize::MAX),
                };
                values.push((step, value));
            }
            self.settle_siblings(&root, &mut child, &mut values[first..])?;
        }
        for (_, value) in &mut values {
            (value.lower_bound, value.relocations) = (value.lower_bound + 1, value.relocations + 1);
        }
        Ok(values)
    }
}

fn make<S: Storage>(root: &Layout<S>, step: Move, child: &mut Layout<S>) {
    accelerated!(root.isa(), {
        child.clone_from(root);
        child.relocate(step);
    })
}

impl Solver<'_> {
    fn bound<S: Storage>(
        &self,
        root: &Layout<S>,
        step: Move,
        child: &mut Layout<S>,
        known: Value,
    ) -> usize {
        make(root, step, child);
        bounds::quick(child, self.restricted, known.relocations)
    }

    /// Solves the children of one source, the most promising first, since each narrows the others.
    fn settle_siblings<S: Storage>(
        &mut self,
        root: &Layout<S>,
        child: &mut Layout<S>,
        siblings: &mut [(Move, Value)],
    ) -> Result<(), Error> {
        siblings.sort_by_key(|(_, value)| (value.lower_bound, value.relocations));
        let (mut known, mut on_ground) = (Value::UNKNOWN, None);
        for (step, value) in siblings {
            let is_to_ground = root.height(step.destination()) == 0;
            *value = value.narrowed(known.lower_bound, known.relocations);
            if let Some(twin) = on_ground.filter(|_| is_to_ground) {
                *value = twin;
            } else if !value.is_proven() {
                make(root, *step, child);
                *value = self.solve(child, *value)?;
            }
            on_ground = on_ground.or(is_to_ground.then_some(*value));
            if !self.restricted {
                let Value { lower_bound, relocations } = value.of_neighbour();
                known = known.narrowed(lower_bound, relocations);
            }
        }
        Ok(())
    }

    /// Narrows what is known of a layout, as far as the effort allows.
    fn solve<S: Storage>(&mut self, root: &Layout<S>, known: Value) -> Result<Value, Error> {
        let Self { bay, restricted, effort, interrupt, .. } = *self;
        let (plan, shortener) = (&mut self.plan, &mut self.shortener);
        let watch = Watch::new(interrupt, effort.time_limit);
        let job = Job { bay, root, restricted, effort, watch, plan, shortener };
        let (mut best, mut watch) = job.start_greedily(GreedyOptions::default())?;
        best.raise_bound_to(known.lower_bound);
        if best.lower_bound() < best.relocations().min(known.relocations) {
            let mut exact = exact::search_without_waiting(&best);
            while best.lower_bound() < best.relocations().min(known.relocations) {
                match exact.look_for(best.lower_bound(), QUICK_ROUND, 1, &mut watch) {
                    Ok(Verdict::Found(steps)) => best.settle(steps),
                    Ok(Verdict::None) => best.raise_bound(),
                    Ok(Verdict::Undecided) => {
                        search_on(&mut best, exact, Goal::PlanAndProof, effort, &mut watch)?;
                        break;
                    }
                    Err(Stopped) => break,
                }
                exact.offer_shortcut(&mut best);
            }
        }
        interrupt.unless_raised(Ok(known.narrowed(best.lower_bound(), best.relocations())))
    }
}

//! For each first move in a bay, the fewest relocations of a plan that begins with it.
//!
//! The children are alike, so each search uses what the earlier ones have refuted. Under
//! unrestricted rules a move can also be taken back, or its container moved on. So a child's optimum
//! is within one of its parent's and of its siblings', and their plans are models for its own.

mod model_plan;

use std::sync::Mutex;

use model_plan::ModelPlan;

use super::exact::{self, Refutations};
use super::greedy::{Greedy, GreedyOptions};
use super::incumbent::Incumbent;
use super::job::Job;
use super::schedule::search_on;
use super::shorten::Shortener;
use crate::engine::effort::Effort;
use crate::engine::layout::{Backend, Layout, LayoutJob, StackSet, Storage, accelerated};
use crate::engine::schedule::Goal;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

/// A child imitates the plans of at most this many others.
const MOST_MODELS: usize = 6;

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
    let (plan, shortener, refutations) = Default::default();
    let effort = Effort { threads: 1, ..effort };
    let solver = Solver { bay, restricted, effort, interrupt, plan, shortener, refutations };
    interrupt.unless_raised(Backend::default().dispatch(bay, solver))
}

struct Solver<'a> {
    bay: &'a Bay,
    restricted: bool,
    effort: Effort,
    interrupt: &'a Interrupt<'a>,
    /// The result for the last layout.
    plan: Plan,
    shortener: Shortener,
    refutations: Mutex<Refutations>,
}

/// The parent or a child, with its best plan.
struct Solved {
    /// The move from the parent, or `None` for the parent itself.
    step: Option<Move>,
    plan: ModelPlan,
    lower_bound: usize,
}

impl LayoutJob for Solver<'_> {
    type Output = Result<Vec<ActionValue>, Error>;

    fn run<S: Storage>(mut self, root: Layout<S>) -> Self::Output {
        let (mut values, mut solved) = (Vec::<ActionValue>::new(), Vec::new());
        let (mut child, mut scratch) = (root.clone(), root.clone());
        if root.is_solved() {
            return Ok(values);
        } else if !self.restricted {
            self.solve(&root, None, &[], &mut scratch)?;
            solved.push(self.solved(None, &root, &mut scratch));
        }
        for source in root.sources(self.restricted) {
            let mut on_ground = None;
            for target in by_promise(&root, source) {
                let (step, is_to_ground) =
                    (Move::relocation(source, target), root.height(target) == 0);
                if let Some(twin) = on_ground.filter(|_| is_to_ground) {
                    values.push(ActionValue { step, ..twin });
                    continue;
                }
                accelerated!(root.isa(), {
                    child.clone_from(&root);
                    child.relocate(step);
                });
                self.solve(&child, Some((step, root.top(source))), &solved, &mut scratch)?;
                let (relocations, is_proven) = (self.plan.steps.len() + 1, self.plan.is_optimal());
                values.push(ActionValue { step, relocations, is_proven });
                on_ground = on_ground.or(values.last().copied().filter(|_| is_to_ground));
                if !self.restricted {
                    solved.push(self.solved(Some(step), &child, &mut scratch));
                }
            }
        }
        Ok(values)
    }
}

/// The targets for the top of `source`: the best fit first, and the worst of the bad ones last.
fn by_promise<S: Storage>(layout: &Layout<S>, source: usize) -> Vec<usize> {
    let mut targets: Vec<usize> = layout.open_stacks().without(source).collect();
    let gap = |target: usize| i64::from(layout.capacity(target)) - i64::from(layout.top(source));
    targets.sort_by_key(|&target| (gap(target) < 0, gap(target).abs()));
    targets
}

impl Solver<'_> {
    fn solved<S: Storage>(
        &self,
        step: Option<Move>,
        start: &Layout<S>,
        scratch: &mut Layout<S>,
    ) -> Solved {
        let plan = ModelPlan::new(start, &self.plan.steps, scratch);
        Solved { step, plan, lower_bound: self.plan.lower_bound }
    }

    /// Plans the parent, or the child of a move of the container with that rank.
    fn solve<S: Storage>(
        &mut self,
        root: &Layout<S>,
        moved: Option<(Move, u32)>,
        relatives: &[Solved],
        scratch: &mut Layout<S>,
    ) -> Result<(), Error> {
        let Self { bay, restricted, effort, interrupt, .. } = *self;
        let (plan, shortener) = (&mut self.plan, &mut self.shortener);
        let watch = Watch::new(interrupt, effort.time_limit);
        let job = Job { bay, root, restricted, effort, watch, plan, shortener };
        let (mut best, mut watch) = job.start_greedily(GreedyOptions::default())?;
        if let Some((step, rank)) = moved {
            _ = learn_from(relatives, step, rank, &mut best, scratch, &mut watch);
        }
        if !best.is_optimal() {
            let exact = exact::search_without_waiting(&best, &self.refutations);
            search_on(&mut best, exact, Goal::PlanAndProof, effort, &mut watch)?;
        }
        interrupt.unless_raised(Ok(()))
    }
}

fn flag(n: u32) -> bool {
    static F: std::sync::LazyLock<u32> =
        std::sync::LazyLock::new(|| std::env::var("F").map_or(0, |v| v.parse().unwrap()));
    *F >> n & 1 == 1
}

/// Takes bounds and plans from the parent and the earlier children.
fn learn_from<S: Storage>(
    relatives: &[Solved],
    step: Move,
    rank: u32,
    best: &mut Incumbent<S>,
    scratch: &mut Layout<S>,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let is_neighbour = |it: &&Solved| it.step.is_none_or(|other| other.source() == step.source());
    let mut steps = Vec::new();
    for neighbour in relatives.iter().filter(is_neighbour) {
        best.raise_bound_to(neighbour.lower_bound.saturating_sub(1));
    }
    for neighbour in relatives.iter().filter(is_neighbour) {
        if neighbour.plan.len() + 1 < best.relocations() {
            let there = neighbour.step.map_or(step.source(), Move::destination);
            scratch.clone_from(best.root);
            steps.clear();
            let onward = [(Move::relocation(step.destination(), there), rank)].into_iter();
            accelerated!(scratch.isa(), scratch.play_needed(onward, &mut steps));
            neighbour.plan.replay(scratch, &mut steps);
            best.offer(&mut steps);
        }
    }
    if best.is_optimal() || flag(0) {
        return Ok(());
    }
    let greedy = Greedy::new(best.bay, GreedyOptions::default(), false);
    let mut models: Vec<&Solved> = relatives.iter().rev().collect();
    models.sort_by_key(|model| (!is_neighbour(model), model.plan.len()));
    for model in models.into_iter().take(if flag(1) {
        2
    } else if flag(2) {
        20
    } else {
        MOST_MODELS
    }) {
        scratch.clone_from(best.root);
        steps.clear();
        if let Some(first) = model.step.filter(|_| !is_neighbour(&model)) {
            if flag(3) {
                continue;
            }
            if scratch.height(first.source()) == 0 || scratch.free_slots(first.destination()) == 0 {
                continue;
            }
            accelerated!(scratch.isa(), scratch.relocate(first));
            steps.push(first);
        }
        model.plan.imitate(scratch, rank, &mut steps);
        while steps.len() + scratch.badly_placed() < best.relocations() {
            if scratch.is_solved() {
                best.offer(&mut steps);
                break;
            }
            greedy.dig(scratch, &mut steps, watch)?;
        }
        if best.is_optimal() {
            break;
        }
    }
    Ok(())
}

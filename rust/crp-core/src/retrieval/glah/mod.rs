//! GLAH, the greedy look-ahead heuristic, and its variant GLAH' (the paper's Figs. 14 and 15).
//!
//! Each step searches a shallow tree, completes its leaves with the greedy, and plays the first
//! move toward the best leaf.

mod children;
mod completions;
mod options;

use options::Score;
pub use options::{GlahOptions, LeafMeasure, LeafUse};

use crate::engine::layout::{HashSet, Layout, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::error::Error;
use crate::model::plan::Move;
use crate::retrieval::bounds::lwb;
use crate::retrieval::greedy::Greedy;
use crate::retrieval::incumbent::Incumbent;
use crate::retrieval::job::Job;
use children::Children;
use completions::Completions;

/// Estimates the work of the default settings at `depth`. It is `None` past the depth at which
/// little is gained.
pub(super) fn expected_work<S: Storage>(best: &Incumbent<S>, depth: usize) -> Option<u64> {
    const COMPLETIONS_A_STEP: [u64; 3] = [10, 60, 300];
    let half_a_plan = (best.relocations() * (40 + best.root.stack_count()) / 2) as u64;
    Some(COMPLETIONS_A_STEP.get(depth - 1)? * best.relocations() as u64 * half_a_plan)
}

pub(super) fn run<S: Storage>(job: Job<S>, options: GlahOptions) -> Result<(), Error> {
    let (mut best, mut watch) = job.start_greedily(options.greedy)?;
    watch.on_pool(1, |watch| improve(&mut best, &options, watch))
}

pub(super) fn improve<S: Storage>(
    best: &mut Incumbent<S>,
    options: &GlahOptions,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let greedy = Greedy::new(best.bay, options.greedy, best.restricted);
    let mut current = best.root.clone();
    let level = || Level { layout: current.clone(), seen: HashSet::default(), moves: Vec::new() };
    let mut levels: Vec<_> = std::iter::repeat_with(level).take(options.depth).collect();
    let mut search = LookAhead {
        completions: Completions::new(greedy, best.root),
        children: Children::new(options.branch_limits, best.restricted),
        path: Vec::new(),
        played: 0,
        best_leaf: None,
        options,
        best,
        watch,
    };
    while !search.is_hopeless(&current) && !search.best.is_optimal() {
        levels.iter_mut().for_each(|level| level.seen.clear());
        search.branch(&current, &mut levels)?;
        let Some((_, step)) = search.best_leaf.take() else { break };
        current.relocate(step);
        search.path.push(step);
        search.played += 1;
    }
    Ok(())
}

/// The buffers for the children at one depth of the tree.
struct Level<S: Storage> {
    layout: Layout<S>,
    seen: HashSet,
    moves: Vec<Move>,
}

struct LookAhead<'s, 'a, 'w, S: Storage> {
    options: &'s GlahOptions,
    best: &'s mut Incumbent<'a, S>,
    watch: &'s mut Watch<'w>,
    completions: Completions<'a, S>,
    children: Children,
    /// The moves played, then those down to the node in hand.
    path: Vec<Move>,
    played: usize,
    /// This step's best leaf, and the first move toward it.
    best_leaf: Option<(Score, Move)>,
}

impl<S: Storage> LookAhead<'_, '_, '_, S> {
    #[inline(always)]
    fn is_hopeless(&self, layout: &Layout<S>) -> bool {
        self.path.len() + lwb(layout) >= self.best.relocations()
    }

    fn branch(&mut self, parent: &Layout<S>, levels: &mut [Level<S>]) -> Result<(), Stopped> {
        let Some((level, deeper)) = levels.split_first_mut() else { return Ok(()) };
        accelerated!(parent.isa(), {
            level.moves.clear();
            level.moves.push(self.completions.first_move(parent, self.watch)?);
            self.children.append_best(parent, &mut level.moves);
            self.watch.spend(4 * parent.stack_count().pow(2))?;
            for &step in &level.moves {
                let child = &mut level.layout;
                child.clone_from(parent);
                child.relocate(step);
                self.watch.spend(child.containers())?;
                self.path.push(step);
                if !self.is_hopeless(child)
                    && level.seen.insert(child.short_hash(self.best.restricted))
                {
                    match deeper.is_empty() || child.is_solved() {
                        true => self.visit_leaf(child)?,
                        false => self.branch(child, deeper)?,
                    }
                }
                self.path.pop();
            }
            Ok(())
        })
    }

    /// A leaf that leads this step, or beats the best plan, offers its completion as a plan.
    fn visit_leaf(&mut self, leaf: &Layout<S>) -> Result<(), Stopped> {
        let measure = match self.options.leaf_measure {
            LeafMeasure::None => 0,
            LeafMeasure::Lwb => lwb(leaf) as i128,
            LeafMeasure::Pairs(measure) => {
                self.watch.spend(leaf.containers() * leaf.max_height().min(64))?;
                measure.of_layout(self.best.bay, leaf)
            }
        };
        let (depth, best_plan) = (self.path.len(), self.best.relocations());
        let leading = self.best_leaf.map(|(score, _)| score);
        let limit = self.options.cost_to_beat(leading, measure).max(best_plan);
        let cost = depth + self.completions.cost(leaf, limit - depth, self.watch)?;
        let score = self.options.score(depth, cost, measure);
        let leads = leading.is_none_or(|leading| score < leading);
        if leads {
            self.best_leaf = Some((score, self.path[self.played]));
        }
        if leads || cost < best_plan {
            self.best.offer(self.completions.plan(&self.path, leaf, self.watch)?);
        }
        Ok(())
    }
}

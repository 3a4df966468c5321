//! A plain beam search that tries every legal move, and ranks the layouts by the caller's scores.

use std::time::Duration;

use super::states::{Shape, cells_by_rank};
use crate::engine::beam::{Guide, steps_along};
use crate::engine::layout::{Backend, HashSet, Layout, LayoutJob, StackSet, Storage, accelerated};
use crate::engine::network::{MOST_CONTAINERS, places};
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::limits::MAX_BEAM_LOAD;
use crate::model::plan::{Move, Plan};
use crate::retrieval::baselines::dig_stack;
use crate::retrieval::bounds;
use crate::retrieval::estimate::{RetrievalGuide, built_in};
use crate::retrieval::greedy::{Greedy, GreedyOptions};

/// The caller scores at most about this many cells at a time.
const CELLS_AT_ONCE: usize = 1 << 22;

/// Appends a score for each state in the cells. A lower one is better. An error ends the search.
pub type Score<'a> = &'a mut dyn FnMut(&[i32], &mut Vec<f64>) -> Result<(), Error>;

pub struct ScoredBeam<'a, 'i> {
    pub bay: &'a Bay,
    pub shape: Shape,
    pub restricted: bool,
    pub width: usize,
    /// Without it, the learned estimate ranks the layouts.
    pub score: Option<Score<'a>>,
    /// After this time, the greedy finishes the best layout.
    pub time_limit: Option<Duration>,
    pub interrupt: &'i Interrupt<'i>,
}

impl ScoredBeam<'_, '_> {
    pub fn solve(self) -> Result<Plan, Error> {
        let (bay, interrupt) = (self.bay, self.interrupt);
        bay.check_feasible()?;
        let sources = if self.restricted { 1 } else { self.shape.stacks };
        let size = sources * self.shape.stacks + bay.container_count();
        if self.width.saturating_mul(size) > MAX_BEAM_LOAD {
            return Err(Error::BeamTooWide(MAX_BEAM_LOAD / size));
        } else if self.score.is_none() && bay.container_count() > MOST_CONTAINERS {
            return Err(Error::PastEstimateLimit(MOST_CONTAINERS));
        }
        interrupt.unless_raised(Backend::default().dispatch(bay, self))
    }
}

struct Node<S: Storage> {
    layout: Layout<S>,
    /// The relocations since the last retrieval.
    idle: usize,
}

/// A move from a layout of the current level.
#[derive(Clone, Copy)]
struct Child {
    parent: u32,
    step: Move,
    hash: u64,
    /// Equal scores go to the layout with fewer containers, and then fewer on the next to leave.
    tiebreak: (u32, u32),
}

struct Search<'a, 'w, S: Storage> {
    beam: ScoredBeam<'a, 'w>,
    level: Vec<Node<S>>,
    /// For each level, how each of its layouts was reached.
    trail: Vec<Vec<(u32, Move)>>,
    kept: HashSet,
    scratch: Layout<S>,
    watch: Watch<'w>,
}

/// Why a level was not finished.
enum Halt {
    Stopped,
    Failed(Error),
}

impl From<Stopped> for Halt {
    fn from(Stopped: Stopped) -> Self {
        Self::Stopped
    }
}

impl LayoutJob for ScoredBeam<'_, '_> {
    type Output = Result<Plan, Error>;

    fn run<S: Storage>(self, root: Layout<S>) -> Self::Output {
        let (bay, restricted, places) = (self.bay, self.restricted, places(&root));
        let mut search = Search {
            watch: Watch::new(self.interrupt, self.time_limit),
            beam: self,
            level: vec![Node { layout: root.clone(), idle: 0 }],
            trail: Vec::new(),
            kept: [root.short_hash(restricted)].into_iter().collect(),
            scratch: root.clone(),
        };
        while !search.level[0].layout.is_solved() {
            match search.advance(&places) {
                Ok(()) => {}
                Err(Halt::Stopped) => break,
                Err(Halt::Failed(error)) => return Err(error),
            }
        }
        let mut steps = steps_along(&search.trail, 0);
        Greedy::new(bay, GreedyOptions::default(), restricted)
            .complete(&mut search.level[0].layout, &mut steps, &mut search.watch.without_deadline())
            .map_err(|Stopped| Error::PlanTooLong)?;
        Ok(Plan { lower_bound: bounds::quick(&root, restricted, steps.len()), steps })
    }
}

impl<S: Storage> Search<'_, '_, S> {
    fn advance(&mut self, places: &[i16]) -> Result<(), Halt> {
        self.watch.look()?;
        let mut children = self.children()?;
        if children.len() > 1 {
            let scores = self.scores(&children, places)?;
            let mut ranked: Vec<(f64, Child)> = scores.into_iter().zip(children).collect();
            // Adding zero makes -0 the same as 0.
            ranked.sort_by(|(left, first), (right, second)| {
                (left + 0.0).total_cmp(&(right + 0.0)).then(first.tiebreak.cmp(&second.tiebreak))
            });
            children = ranked.into_iter().take(self.beam.width).map(|(_, child)| child).collect();
        }
        let node = |child: &Child| {
            let retrieved = self.make(child.parent, child.step);
            let idle = if retrieved { 0 } else { self.level[child.parent as usize].idle + 1 };
            Node { layout: self.scratch.clone(), idle }
        };
        self.level = children.iter().map(node).collect();
        self.kept.extend(children.iter().map(|child| child.hash));
        self.trail.push(children.iter().map(|child| (child.parent, child.step)).collect());
        Ok(())
    }

    /// One move to each layout of the next level, or just one that ends the plan.
    fn children(&mut self) -> Result<Vec<Child>, Stopped> {
        let (mut children, mut seen, mut detour) = (Vec::new(), HashSet::default(), None);
        for parent in 0..self.level.len() as u32 {
            let Node { layout, idle } = &self.level[parent as usize];
            // A poor score could shift containers about for ever, so in the end it must dig.
            let must_dig = *idle >= layout.stack_count() + layout.max_height();
            let sources = match must_dig && !self.beam.restricted {
                true => StackSet::only(dig_stack(layout)),
                false => layout.sources(self.beam.restricted),
            };
            let targets = layout.destinations();
            let moves =
                |source| targets.without(source).map(move |it| Move::relocation(source, it));
            for step in sources.flat_map(moves) {
                let child = self.child(parent, step)?;
                if self.scratch.is_solved() {
                    return Ok(vec![child]);
                } else if self.kept.contains(&child.hash) {
                    detour.get_or_insert(child);
                } else if seen.insert(child.hash) {
                    children.push(child);
                }
            }
        }
        Ok(if children.is_empty() { detour.into_iter().collect() } else { children })
    }

    fn child(&mut self, parent: u32, step: Move) -> Result<Child, Stopped> {
        self.make(parent, step);
        let layout = &self.scratch;
        self.watch.spend(200 + 10 * layout.stack_count())?;
        accelerated!(layout.isa(), {
            let buried = layout.urgent_stacks() & layout.badly_placed_tops();
            let blockers = buried.map(|stack| layout.blockers(stack)).min().unwrap_or(0);
            let tiebreak = (layout.containers() as u32, blockers as u32);
            Ok(Child { parent, step, hash: layout.short_hash(self.beam.restricted), tiebreak })
        })
    }

    /// Builds a child's layout in the scratch. True if its move led to a retrieval.
    fn make(&mut self, parent: u32, step: Move) -> bool {
        accelerated!(self.scratch.isa(), {
            self.scratch.clone_from(&self.level[parent as usize].layout);
            self.scratch.relocate(step)
        })
    }

    fn scores(&mut self, children: &[Child], places: &[i16]) -> Result<Vec<f64>, Halt> {
        let Some(score) = self.beam.score.take() else {
            return Ok(self.estimates(children, places)?);
        };
        let (shape, cell_of) = (self.beam.shape, cells_by_rank(self.beam.bay));
        let (mut scores, mut cells) = (Vec::new(), Vec::new());
        for group in children.chunks(CELLS_AT_ONCE.div_ceil(shape.cells())) {
            self.watch.look()?;
            cells.clear();
            for child in group {
                self.make(child.parent, child.step);
                for stack in 0..shape.stacks {
                    let end = cells.len() + shape.tiers;
                    cells.extend(self.scratch.ranks(stack).map(|rank| cell_of[rank as usize]));
                    cells.resize(end, 0);
                }
            }
            score(&cells, &mut scores).map_err(Halt::Failed)?;
        }
        self.beam.score = Some(score);
        Ok(scores)
    }

    fn estimates(&mut self, children: &[Child], places: &[i16]) -> Result<Vec<f64>, Stopped> {
        let model = built_in(self.beam.restricted, self.beam.bay.container_count());
        let fullest = self.level.iter().map(|node| &node.layout).max_by_key(|it| it.containers());
        let mut guide = RetrievalGuide::new(model, places, fullest.unwrap_or(&self.scratch), false);
        let mut hints = Vec::new();
        let estimate = |child: &Child| {
            self.make(child.parent, child.step);
            self.watch.spend(RetrievalGuide::work(&self.scratch))?;
            hints.clear();
            Ok(guide.estimate(&self.scratch, &mut hints).into())
        };
        children.iter().map(estimate).collect()
    }
}

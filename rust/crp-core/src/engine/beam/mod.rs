//! Beam search: level `k` holds the most promising distinct layouts after `k` relocations.
//!
//! A cheap network proposes moves, the estimate ranks the best of those, and every choice is
//! made in a total order, so the plan is the same on any number of threads.

mod guide;
#[cfg(feature = "training")]
pub mod self_play;
mod variety;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub use guide::Guide;
use variety::{Crowding, Traits};

use crate::engine::layout::{HashSet, Layout, Storage, accelerated};
use crate::engine::network::{Hint, MOST_CONTAINERS};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// Children tried for each place in the beam, and a few more that matter to narrow beams.
const TRIED_PER_PLACE: usize = 3;
const TRIED_EXTRA: usize = 5;
/// Below this much work in a step of a level, threads cost more than they save.
const WORK_WORTH_SHARING: usize = 30_000;
const MEMORY: usize = 300 << 20;

/// The children that a beam of this width estimates in each level.
pub fn tries_for(width: usize) -> usize {
    TRIED_PER_PLACE * width + TRIED_EXTRA
}

/// The widest beam that fits in memory.
pub fn widest<S: Storage>(start: &Layout<S>, levels: usize) -> usize {
    let (stacks, containers) = (start.stack_count(), start.containers().min(MOST_CONTAINERS));
    let layout = match start.columns() {
        Some(_) => 700,
        None => 5_000 + 100 * stacks + 12 * containers,
    };
    MEMORY / (2 * layout + 150 * stacks + 30 * levels)
}

/// What a beam is asked for: a plan from `start` with fewer relocations than `to_beat`.
pub struct BeamRequest<'a, S: Storage> {
    pub start: &'a Layout<S>,
    pub to_beat: usize,
    pub tries: usize,
    pub threads: usize,
}

/// A move from a layout of the current level. Ordered best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    score: i32,
    parent: u32,
    step: Move,
}

/// A child whose layout has been built and estimated.
#[derive(Clone, Copy)]
struct Estimated {
    child: Child,
    estimate: i32,
    hash: u64,
    traits: Traits,
    /// The worker that has its hints, and where they begin.
    worker: usize,
    first_hint: usize,
}

struct Node<S: Storage> {
    layout: Layout<S>,
    estimate: i32,
    /// The estimate, plus the penalties against the layout.
    score: i32,
    hints: Vec<Hint>,
    last: Option<Move>,
}

/// One thread's tools, and what it made of its share of a level.
struct Worker<S: Storage, G> {
    guide: G,
    scratch: Layout<S>,
    children: Vec<Child>,
    /// The hash of each child's layout, or `None` if that is ruled out.
    hashes: Vec<Option<u64>>,
    estimated: Vec<Estimated>,
    /// The hints of all the estimated children, end to end.
    hints: Vec<Hint>,
}

pub struct Beam<S: Storage, G> {
    workers: Vec<Worker<S, G>>,
    /// The children estimated in each level, and those kept.
    tries: usize,
    width: usize,
    level: Vec<Node<S>>,
    next_level: Vec<Node<S>>,
    children: Vec<Child>,
    /// For each level, each layout's parent and move.
    trail: Vec<Vec<(u32, Move)>>,
    /// The hashes of the layouts of all levels so far. Reaching one again later is a detour.
    kept: HashSet,
}

impl<S: Storage, G: Guide<S>> Beam<S, G> {
    /// With more than one thread, the search must run within a rayon pool.
    pub fn new(start: &Layout<S>, guide: impl Fn() -> G, tries: usize, threads: usize) -> Self {
        let worker = || Worker {
            guide: guide(),
            scratch: start.clone(),
            children: Vec::new(),
            hashes: Vec::new(),
            estimated: Vec::new(),
            hints: Vec::new(),
        };
        let mut workers: Vec<_> = std::iter::repeat_with(worker).take(threads).collect();
        let mut hints = Vec::new();
        let score = workers[0].guide.estimate(start, &mut hints);
        Self {
            workers,
            tries,
            width: (tries.saturating_sub(TRIED_EXTRA) / TRIED_PER_PLACE).max(1),
            level: vec![Node { layout: start.clone(), estimate: score, score, hints, last: None }],
            next_level: Vec::new(),
            children: Vec::new(),
            trail: Vec::new(),
            kept: HashSet::default(),
        }
    }

    /// The first plan found with fewer relocations than `to_beat`.
    pub fn search(
        mut self,
        to_beat: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        while let Some(leader) = self.level.first() {
            if leader.layout.is_solved() {
                return Ok(Some(self.steps_to(0)));
            }
            self.advance(to_beat - self.trail.len() - 1, watch)?;
        }
        Ok(None)
    }

    /// The most promising layout of the level, and its score.
    pub fn leader(&self) -> Option<(&Layout<S>, i32)> {
        self.level.first().map(|node| (&node.layout, node.score))
    }

    /// The layouts of the level, the most promising first.
    pub fn layouts(&self) -> impl Iterator<Item = &Layout<S>> {
        self.level.iter().map(|node| &node.layout)
    }

    /// Makes the next level, of layouts that could be finished in `allowed` moves from this one.
    pub fn advance(&mut self, allowed: usize, watch: &mut Watch) -> Result<(), Stopped> {
        let workers = self.workers.len();
        let threads = |work: usize| if work >= WORK_WORTH_SHARING { workers } else { 1 };
        let (stacks, estimate) =
            (self.level[0].layout.stack_count(), G::work(&self.level[0].layout));
        self.propose(allowed, threads(self.level.len() * 100 * stacks), watch)?;
        let hashes = self.drop_repeats(allowed, threads(self.children.len() * 500), watch)?;
        let estimated = self.estimate(&hashes, threads(hashes.len() * estimate), watch)?;
        self.keep_best(estimated, watch)
    }

    /// Lists the most promising moves of the level that could finish within `allowed` more.
    fn propose(
        &mut self,
        allowed: usize,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (level, tried) = (&self.level, self.tries);
        watch.share(&mut self.workers[..threads], |index, worker, watch| {
            worker.children.clear();
            let mut bar = i32::MAX;
            for (parent, node) in (0..).zip(level).skip(index).step_by(threads) {
                let Some(spare) = allowed.checked_sub(G::certain_moves(&node.layout)) else {
                    continue;
                };
                let proposals = worker.guide.propose(&node.layout, &node.hints, node.last, spare);
                let children = proposals.with_regrets().map(|(step, regret)| Child {
                    score: node.score + regret,
                    parent,
                    step,
                });
                worker.children.extend(children.filter(|child| child.score <= bar));
                if worker.children.len() > 2 * tried {
                    bar =
                        keep_smallest(&mut worker.children, tried).map_or(bar, |child| child.score);
                }
                watch.spend(500 + 60 * proposals.moves.len())?;
            }
            keep_smallest(&mut worker.children, tried);
            worker.children.sort_unstable();
            Ok(())
        })?;
        self.children.clear();
        self.children.extend(self.workers[..threads].iter().flat_map(|worker| &worker.children));
        self.children.sort();
        self.children.truncate(tried);
        Ok(())
    }

    /// Keeps one move to each new layout, and returns those layouts' hashes.
    fn drop_repeats(
        &mut self,
        allowed: usize,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Vec<u64>, Stopped> {
        let (level, children) = (&self.level, &self.children);
        watch.share(&mut self.workers[..threads], |index, worker, watch| {
            worker.hashes.clear();
            accelerated!(worker.scratch.isa(), {
                for child in children.iter().skip(index).step_by(threads) {
                    make::<S, G>(level, child, &mut worker.scratch);
                    let (work, is_out) = worker.guide.rules_out(&worker.scratch, allowed);
                    worker.hashes.push((!is_out).then(|| worker.guide.hash(&worker.scratch)));
                    watch.spend(300 + work)?;
                }
                Ok(())
            })
        })?;
        let mut seen = HashSet::with_capacity_and_hasher(children.len(), Default::default());
        let mut hashes = Vec::with_capacity(children.len());
        for index in 0..self.children.len() {
            if let Some(hash) = self.workers[index % threads].hashes[index / threads]
                && seen.insert(hash)
                && !self.kept.contains(&hash)
            {
                self.children[hashes.len()] = self.children[index];
                hashes.push(hash);
            }
        }
        self.children.truncate(hashes.len());
        Ok(hashes)
    }

    /// Estimates the children. Each thread takes the next one as it comes free, since cores differ
    /// in speed.
    fn estimate(
        &mut self,
        hashes: &[u64],
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Vec<Estimated>, Stopped> {
        let (level, children, next) = (&self.level, &self.children, AtomicUsize::new(0));
        let at_once = 1 + children.len() / (16 * threads);
        watch.share(&mut self.workers[..threads], |index, worker, watch| {
            worker.estimated.clear();
            worker.hints.clear();
            let runs = std::iter::repeat_with(|| next.fetch_add(at_once, Relaxed));
            for at in
                runs.flat_map(|first| first..first + at_once).take_while(|&at| at < children.len())
            {
                let (child, first_hint) = (children[at], worker.hints.len());
                make::<S, G>(level, &child, &mut worker.scratch);
                let estimate = worker.guide.estimate(&worker.scratch, &mut worker.hints);
                let parent = &level[child.parent as usize];
                let (regret, gain) = (child.score - parent.score, parent.estimate - estimate);
                let score =
                    estimate + worker.guide.penalty(&parent.layout, child.step, regret, gain);
                let score = if worker.scratch.is_solved() { i32::MIN } else { score };
                worker.estimated.push(Estimated {
                    child: Child { score, ..child },
                    estimate,
                    hash: hashes[at],
                    traits: Traits::of(&worker.scratch),
                    worker: index,
                    first_hint,
                });
                watch.spend(G::work(&worker.scratch))?;
            }
            Ok(())
        })?;
        Ok(self.workers[..threads].iter().flat_map(|worker| &worker.estimated).copied().collect())
    }

    /// Makes the best children the next level.
    fn keep_best(&mut self, estimated: Vec<Estimated>, watch: &mut Watch) -> Result<(), Stopped> {
        let mut ranked: Vec<(Child, usize)> =
            estimated.iter().map(|it| it.child).zip(0..).collect();
        ranked.sort_unstable();
        let mut crowding = Crowding::new(ranked.len());
        for (child, index) in &mut ranked {
            child.score += crowding.penalty(estimated[*index].traits);
        }
        keep_smallest(&mut ranked, self.width);
        ranked.sort_unstable();

        let (level, stacks) = (&self.level, self.level[0].layout.stack_count());
        let blank = || Node {
            layout: level[0].layout.clone(),
            estimate: 0,
            score: 0,
            hints: Vec::new(),
            last: None,
        };
        self.next_level.resize_with(ranked.len(), blank);
        for (node, &(child, index)) in self.next_level.iter_mut().zip(&ranked) {
            let Estimated { estimate, hash, worker, first_hint, .. } = estimated[index];
            let retrieved = make::<S, G>(level, &child, &mut node.layout);
            self.workers[worker].hints[first_hint..][..stacks].clone_into(&mut node.hints);
            (node.score, node.estimate) = (child.score, estimate);
            node.last = (!retrieved).then_some(child.step);
            self.kept.insert(hash);
            watch.spend(100)?;
        }
        self.trail.push(ranked.iter().map(|(child, _)| (child.parent, child.step)).collect());
        std::mem::swap(&mut self.level, &mut self.next_level);
        Ok(())
    }

    /// The moves to a layout of this level.
    pub fn steps_to(&self, place: usize) -> Vec<Move> {
        steps_along(&self.trail, place)
    }
}

/// The moves to a layout of the last level. `trail` has each level's parents and moves.
pub fn steps_along(trail: &[Vec<(u32, Move)>], place: usize) -> Vec<Move> {
    let mut node = place as u32;
    let step_back = |level: &Vec<(u32, Move)>| {
        let step;
        (node, step) = level[node as usize];
        step
    };
    let mut steps: Vec<Move> = trail.iter().rev().map(step_back).collect();
    steps.reverse();
    steps
}

/// Builds a child's layout. True if its move led to a retrieval.
fn make<S: Storage, G: Guide<S>>(level: &[Node<S>], child: &Child, layout: &mut Layout<S>) -> bool {
    accelerated!(layout.isa(), {
        layout.clone_from(&level[child.parent as usize].layout);
        G::play(layout, child.step)
    })
}

/// Leaves the `count` smallest items, in no order, and returns the smallest of those dropped.
fn keep_smallest<T: Ord + Copy>(items: &mut Vec<T>, count: usize) -> Option<T> {
    let first_dropped = (items.len() > count).then(|| *items.select_nth_unstable(count).1);
    items.truncate(count);
    first_dropped
}

//! Training examples for the learned estimate, from narrow beams that look at each layout's moves.
//!
//! A beam picks out the layouts that the estimate flatters, so those are the ones to learn from.

use std::collections::HashMap;
use std::marker::PhantomData;

use super::guide::Guide;
use crate::engine::layout::{HashSet, Layout, Storage, accelerated};
use crate::engine::network::{CONTAINER_PAIRS, Hint, Model, ONE};
use crate::engine::random::Random;
use crate::engine::simd::{LANES, Words};
use crate::model::plan::Move;

/// An episode ends after this many levels that look no nearer the end than an earlier one.
const PATIENCE: usize = 20;

/// Examples that are learned together: the layouts of one level, or the moves from one layout.
#[derive(Default)]
pub struct Group {
    /// The rows of network inputs, one example after another.
    pub inputs: Vec<u8>,
    pub examples: Vec<Example>,
}

pub struct Example {
    pub rows: usize,
    /// What the outputs for its rows should sum to, in relocations.
    pub target: f32,
}

#[derive(Default)]
pub struct Episode {
    pub levels: Vec<Group>,
    pub moves: Vec<Group>,
    pub relocations: usize,
    pub is_unfinished: bool,
}

#[derive(Clone, Copy)]
pub struct Play<'a> {
    pub model: &'a Model,
    /// The beam's width. At 0 it follows the greedy and takes its costs as labels, which gives an
    /// untrained model a start.
    pub width: usize,
    /// How many of the proposer's best moves are estimated from each layout. One random move is
    /// added.
    pub best_tried: usize,
    /// The λ of TD(λ).
    pub trace_decay: f32,
    /// Up to this many relocations of noise choose the layouts kept beside the best.
    pub exploration: f32,
}

impl Play<'_> {
    /// Plays one bay, and returns its examples. `first_plan` is the greedy's plan for `start`.
    pub(crate) fn episode<S: Storage>(
        self,
        guide: impl Guide<S>,
        start: Layout<S>,
        first_plan: &[Move],
        random: &mut Random,
    ) -> Episode {
        let (episode, kept) = Default::default();
        let mut player = Player { play: self, random, guide, episode, kept, storage: PhantomData };
        match self.width {
            0 => player.imitate(start, first_plan),
            _ => player.search(start, 2 * first_plan.len()),
        }
        player.episode
    }
}

struct Player<'a, S, G> {
    play: Play<'a>,
    random: &'a mut Random,
    guide: G,
    episode: Episode,
    kept: HashSet,
    storage: PhantomData<S>,
}

struct Node<S: Storage> {
    layout: Layout<S>,
    hash: u64,
    /// The relocations that it is estimated to need.
    value: f32,
    hints: Vec<Hint>,
    last: Option<Move>,
}

/// What is left of a node once its children are known.
struct Visit {
    certain_moves: f32,
    value: f32,
    /// Each child's value, and its place in the next level if it was kept. The best comes first.
    children: Vec<(f32, Option<usize>)>,
}

impl<S: Storage, G: Guide<S>> Player<'_, S, G> {
    fn imitate(&mut self, mut layout: Layout<S>, steps: &[Move]) {
        for (made, &step) in steps.iter().enumerate() {
            let target = (steps.len() - made - G::certain_moves(&layout)) as f32;
            let mut group = self.unlabelled([&layout]);
            group.examples[0].target = target;
            self.episode.levels.push(group);
            G::play(&mut layout, step);
        }
    }

    fn search(&mut self, layout: Layout<S>, longest: usize) {
        let (mut level, mut visits) = (vec![self.node(layout, 0, None)], Vec::new());
        let (mut lowest, mut stalled) = (f32::MAX, 0);
        while !level.iter().any(|node| node.layout.is_solved()) {
            let value = level.iter().map(|node| node.value).fold(f32::MAX, f32::min);
            (lowest, stalled) = if value < lowest { (value, 0) } else { (lowest, stalled + 1) };
            if level.is_empty() || visits.len() >= longest || stalled > PATIENCE {
                self.episode.is_unfinished = true;
                break;
            }
            let (mut children, mut known) = (Vec::new(), HashMap::new());
            let families: Vec<_> =
                level.iter().map(|node| self.expand(node, &mut children, &mut known)).collect();
            let order = self.choose(&children);
            let visit = |(node, family): (&Node<S>, Vec<usize>)| Visit {
                certain_moves: G::certain_moves(&node.layout) as f32,
                value: node.value,
                children: family
                    .iter()
                    .map(|child| (children[*child].value, order.binary_search(child).ok()))
                    .collect(),
            };
            visits.push(level.iter().zip(families).map(visit).collect());
            let group = self.unlabelled(level.iter().map(|node| &node.layout));
            self.episode.levels.push(group);
            let is_kept = |(index, _): &(usize, Node<S>)| order.contains(index);
            level =
                children.into_iter().enumerate().filter(is_kept).map(|(_, node)| node).collect();
            self.kept.extend(level.iter().map(|node| node.hash));
        }
        self.episode.relocations = visits.len();
        self.back_up(visits);
    }

    /// The places of the children to keep, ascending.
    fn choose(&mut self, children: &[Node<S>]) -> Vec<usize> {
        let mut ranked: Vec<(f32, usize)> =
            children.iter().map(|node| node.value).zip(0..).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (value, _) in ranked.iter_mut().skip(1) {
            *value += self.play.exploration * self.random.below(1000) as f32 / 1000.0;
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut kept: Vec<usize> = ranked.iter().take(self.play.width).map(|pair| pair.1).collect();
        kept.sort_unstable();
        kept
    }

    /// Adds a node's new children to `children`, and returns the places of all of them, best first.
    fn expand(
        &mut self,
        node: &Node<S>,
        children: &mut Vec<Node<S>>,
        known: &mut HashMap<u64, usize>,
    ) -> Vec<usize> {
        let proposals = self.guide.propose(&node.layout, &node.hints, node.last, 2);
        let mut order: Vec<_> =
            proposals.with_regrets().map(|(_, regret)| regret).zip(0..).collect();
        order.sort_unstable();
        let best_tried = self.play.best_tried;
        if order.len() > best_tried {
            order[best_tried] = order[best_tried + self.random.below(order.len() - best_tried)];
        }
        let candidate = |&(_, proposal): &(i32, usize)| {
            (proposals.moves[proposal], row(&proposals.inputs[proposal / LANES], proposal % LANES))
        };
        let candidates: Vec<_> = order.iter().take(best_tried + 1).map(candidate).collect();
        let mut tried = Vec::new();
        for (step, inputs) in candidates {
            let mut layout = node.layout.clone();
            let (retrieved, hash) =
                accelerated!(layout.isa(), (G::play(&mut layout, step), self.guide.hash(&layout)));
            if !self.kept.contains(&hash) {
                let child = *known.entry(hash).or_insert_with(|| {
                    children.push(self.node(layout, hash, (!retrieved).then_some(step)));
                    children.len() - 1
                });
                tried.push((children[child].value, child, inputs));
            }
        }
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut group = Group::default();
        for (value, _, inputs) in &tried {
            group.inputs.extend(inputs.as_flattened());
            group.examples.push(Example { rows: 1, target: value - tried[0].0 });
        }
        self.episode.moves.push(group);
        tried.into_iter().map(|(_, child, _)| child).collect()
    }

    /// Labels each layout by its best child, corrected by the errors seen further down. A child
    /// that was not followed is taken to err as its best sibling did, or as its level did.
    fn back_up(&mut self, visits: Vec<Vec<Visit>>) {
        let mut errors: Vec<f32> = Vec::new();
        for (level, group) in visits.into_iter().zip(&mut self.episode.levels).rev() {
            let level_error = errors.iter().sum::<f32>() / errors.len().max(1) as f32;
            let error_of = |kept: Option<usize>| errors.get(kept?).copied();
            let label = |(visit, example): (Visit, &mut Example)| {
                example.target = visit.value - visit.certain_moves;
                let Some(&(_, best)) = visit.children.first() else { return 0.0 };
                let usual = error_of(best).unwrap_or(level_error);
                let corrected = |&(value, kept)| {
                    value + self.play.trace_decay * error_of(kept).unwrap_or(usual)
                };
                let value = 1.0 + visit.children.iter().map(corrected).fold(f32::MAX, f32::min);
                example.target = value - visit.certain_moves;
                value - visit.value
            };
            errors = level.into_iter().zip(&mut group.examples).map(label).collect();
        }
    }

    fn node(&mut self, layout: Layout<S>, hash: u64, last: Option<Move>) -> Node<S> {
        let mut hints = Vec::with_capacity(layout.stack_count());
        let value = self.guide.estimate(&layout, &mut hints) as f32 / ONE as f32;
        Node { layout, hash, value, hints, last }
    }

    fn unlabelled<'l>(&mut self, layouts: impl IntoIterator<Item = &'l Layout<S>>) -> Group
    where
        S: 'l,
    {
        let mut group = Group::default();
        for layout in layouts {
            let mut rows = 0;
            self.guide.score(layout, &mut Vec::new(), |block, members| {
                let block: [_; CONTAINER_PAIRS] =
                    std::array::from_fn(|pair| block[pair].to_array());
                (0..members).for_each(|lane| group.inputs.extend(row(&block, lane).as_flattened()));
                rows += members;
            });
            group.examples.push(Example { rows, target: 0.0 });
        }
        group
    }
}

fn row<const PAIRS: usize>(block: &[[i16; LANES]; PAIRS], lane: usize) -> [[u8; 2]; PAIRS] {
    std::array::from_fn(|pair| block[pair][lane].to_le_bytes())
}

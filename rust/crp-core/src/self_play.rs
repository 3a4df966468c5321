//! Training examples for the learned estimate, from narrow beams that look at each layout's moves.
//!
//! A beam picks out the layouts that the estimate flatters, so those are the ones to learn from.

use std::collections::HashMap;

use crate::bay::Bay;
pub use crate::estimate::{CONTAINER_PAIRS, MOVE_PAIRS, Model, Network, ONE};
use crate::estimate::{Estimator, Hint, Proposer, places};
use crate::greedy::{Greedy, GreedyOptions};
use crate::layout::{Backend, HashSet, Layout, LayoutJob, Storage, accelerated};
use crate::plan::Move;
use crate::random::Random;
use crate::simd::{LANES, Words};
use crate::watch::{Interrupt, Watch};

/// The moves estimated from each layout: the proposer's best, then a random one for it to learn from.
const BEST_TRIED: usize = 4;

/// Rows of network inputs, and what the outputs for them should sum to, in relocations.
pub struct Example {
    pub inputs: Vec<u8>,
    pub target: f32,
}

#[derive(Default)]
pub struct Episode {
    pub layouts: Vec<Example>,
    pub moves: Vec<Example>,
    pub relocations: usize,
}

#[derive(Clone, Copy)]
pub struct Play<'a> {
    pub model: &'a Model,
    pub restricted: bool,
    /// 0 follows the greedy and takes its costs as labels, which gives an untrained model a start.
    pub width: usize,
    /// The λ of TD(λ).
    pub trace_decay: f32,
    /// One layout in this many becomes an example.
    pub thinning: usize,
}

impl Play<'_> {
    /// Plays a feasible bay of at most 2,000 containers.
    pub fn episode(self, bay: &Bay, random: &mut Random) -> Episode {
        Backend::default().dispatch(bay, Start(self, bay, random))
    }
}

struct Start<'a>(Play<'a>, &'a Bay, &'a mut Random);

impl LayoutJob for Start<'_> {
    type Output = Episode;

    fn run<S: Storage>(self, layout: Layout<S>) -> Episode {
        let Self(play, bay, random) = self;
        let (mut greedy_steps, interrupt) = (Vec::new(), Interrupt::never());
        Greedy::new(bay, GreedyOptions::default(), play.restricted)
            .complete(&mut layout.clone(), &mut greedy_steps, &mut Watch::new(&interrupt, None))
            .expect("nothing stops the greedy");
        let places = places(&layout);
        let mut player = Player {
            estimator: Estimator::new(play.model, &places, &layout),
            proposer: Proposer::new(play.model, &places, play.restricted),
            episode: Episode::default(),
            kept: HashSet::default(),
            play,
            random,
        };
        match play.width {
            0 => player.imitate(layout, &greedy_steps),
            _ => player.search(layout, 2 * greedy_steps.len()),
        }
        player.episode
    }
}

struct Player<'a> {
    play: Play<'a>,
    random: &'a mut Random,
    estimator: Estimator<'a>,
    proposer: Proposer<'a>,
    episode: Episode,
    kept: HashSet,
}

struct Node<S: Storage> {
    layout: Layout<S>,
    hash: u64,
    /// The relocations that it is estimated to need.
    value: f32,
    hints: Vec<Hint>,
    just_moved: Option<usize>,
}

/// What is left of a node once its children are known.
struct Visit {
    inputs: Option<Vec<u8>>,
    badly_placed: f32,
    value: f32,
    /// Each child's value, and its place in the next level if it was kept. The best comes first.
    children: Vec<(f32, Option<usize>)>,
}

impl Player<'_> {
    fn imitate<S: Storage>(&mut self, mut layout: Layout<S>, steps: &[Move]) {
        for (made, &step) in steps.iter().enumerate() {
            let target = (steps.len() - made - layout.badly_placed()) as f32;
            let inputs = self.sampled_inputs(&layout);
            self.episode.layouts.extend(inputs.map(|inputs| Example { inputs, target }));
            layout.relocate(step);
        }
    }

    fn search<S: Storage>(&mut self, layout: Layout<S>, longest: usize) {
        let (mut level, mut visits) = (vec![self.node(layout, 0, None)], Vec::new());
        while !level.is_empty()
            && !level.iter().any(|node| node.layout.is_solved())
            && visits.len() < longest
        {
            let (mut children, mut known) = (Vec::new(), HashMap::new());
            let families: Vec<_> =
                level.iter().map(|node| self.expand(node, &mut children, &mut known)).collect();
            let mut order: Vec<usize> = (0..children.len()).collect();
            order.sort_by(|&a, &b| children[a].value.total_cmp(&children[b].value));
            order.truncate(self.play.width);
            order.sort_unstable();
            let visit = |(node, family): (&Node<S>, Vec<usize>)| Visit {
                inputs: self.sampled_inputs(&node.layout),
                badly_placed: node.layout.badly_placed() as f32,
                value: node.value,
                children: family
                    .iter()
                    .map(|child| (children[*child].value, order.binary_search(child).ok()))
                    .collect(),
            };
            visits.push(level.iter().zip(families).map(visit).collect());
            let is_kept = |(index, _): &(usize, Node<S>)| order.contains(index);
            level =
                children.into_iter().enumerate().filter(is_kept).map(|(_, node)| node).collect();
            self.kept.extend(level.iter().map(|node| node.hash));
        }
        self.episode.relocations = visits.len();
        self.back_up(visits);
    }

    /// Adds a node's new children to `children`, and returns the places of all of them, best first.
    fn expand<S: Storage>(
        &mut self,
        node: &Node<S>,
        children: &mut Vec<Node<S>>,
        known: &mut HashMap<u64, usize>,
    ) -> Vec<usize> {
        self.proposer.propose(&node.layout, &node.hints, node.just_moved, 2);
        let mut order: Vec<_> =
            self.proposer.proposals().map(|(_, regret)| regret).zip(0..).collect();
        order.sort_unstable();
        if order.len() > BEST_TRIED {
            order[BEST_TRIED] = order[BEST_TRIED + self.random.below(order.len() - BEST_TRIED)];
        }
        let mut tried = Vec::new();
        for &(_, proposal) in order.iter().take(BEST_TRIED + 1) {
            let (step, mut layout) = (self.proposer.moves[proposal], node.layout.clone());
            let (retrieved, hash) = accelerated!(
                layout.isa(),
                (layout.relocate(step), layout.short_hash(self.play.restricted))
            );
            if !self.kept.contains(&hash) {
                let child = *known.entry(hash).or_insert_with(|| {
                    children.push(self.node(
                        layout,
                        hash,
                        (!retrieved).then_some(step.destination()),
                    ));
                    children.len() - 1
                });
                tried.push((children[child].value, child, proposal));
            }
        }
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.episode.moves.extend(tried.iter().map(|&(value, _, proposal)| Example {
            inputs: lane_inputs(&self.proposer.inputs[proposal / LANES], proposal % LANES).concat(),
            target: value - tried[0].0,
        }));
        tried.into_iter().map(|(_, child, _)| child).collect()
    }

    /// Labels each layout by its best child, corrected by the errors seen further down. A child
    /// that was not followed is taken to err as its best sibling did, or as its level did.
    fn back_up(&mut self, visits: Vec<Vec<Visit>>) {
        let mut errors: Vec<f32> = Vec::new();
        for level in visits.into_iter().rev() {
            let level_error = errors.iter().sum::<f32>() / errors.len().max(1) as f32;
            let error_of = |kept: Option<usize>| errors.get(kept?).copied();
            let label = |visit: Visit| {
                let Some(&(_, best)) = visit.children.first() else { return 0.0 };
                let usual = error_of(best).unwrap_or(level_error);
                let corrected = |&(value, kept)| {
                    value + self.play.trace_decay * error_of(kept).unwrap_or(usual)
                };
                let value = 1.0 + visit.children.iter().map(corrected).fold(f32::MAX, f32::min);
                let target = value - visit.badly_placed;
                self.episode.layouts.extend(visit.inputs.map(|inputs| Example { inputs, target }));
                value - visit.value
            };
            errors = level.into_iter().map(label).collect();
        }
    }

    fn node<S: Storage>(
        &mut self,
        layout: Layout<S>,
        hash: u64,
        just_moved: Option<usize>,
    ) -> Node<S> {
        let mut hints = Vec::with_capacity(layout.stack_count());
        let value = self.estimator.score(&layout, &mut hints) as f32 / ONE as f32;
        Node { layout, hash, value, hints, just_moved }
    }

    fn sampled_inputs<S: Storage>(&mut self, layout: &Layout<S>) -> Option<Vec<u8>> {
        (self.random.below(self.play.thinning) == 0).then(|| {
            let mut inputs = Vec::with_capacity(
                2 * CONTAINER_PAIRS * (layout.badly_placed() + layout.stack_count()),
            );
            self.estimator.score_observed(layout, &mut Vec::new(), |block, members| {
                let block: [_; CONTAINER_PAIRS] =
                    std::array::from_fn(|pair| block[pair].to_array());
                (0..members)
                    .for_each(|lane| inputs.extend(lane_inputs(&block, lane).as_flattened()));
            });
            inputs
        })
    }
}

fn lane_inputs<const PAIRS: usize>(block: &[[i16; LANES]; PAIRS], lane: usize) -> [[u8; 2]; PAIRS] {
    std::array::from_fn(|pair| block[pair][lane].to_le_bytes())
}

//! Training examples for the learned estimate, from a beam of width 1 that sometimes explores.

use crate::bay::Bay;
pub use crate::estimate::{CONTAINER_PAIRS, MOVE_PAIRS, Model, Network, ONE};
use crate::estimate::{Estimator, Hint, Proposer, places};
use crate::greedy::{Greedy, GreedyOptions};
use crate::layout::{Backend, HashSet, Layout, LayoutJob, Storage};
use crate::plan::Move;
use crate::random::Random;
use crate::simd::{LANES, Words};
use crate::watch::{Interrupt, Watch};

/// The moves estimated at each step: the proposer's best, and random others for it to learn from.
const BEST_TRIED: usize = 4;
const OTHERS_TRIED: usize = 1;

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
    /// Follow the greedy and take its costs as labels, which gives an untrained model a start.
    pub imitate: bool,
    pub exploring_percent: usize,
    /// The λ of TD(λ).
    pub trace_decay: f32,
    /// One layout in this many becomes an example.
    pub thinning: usize,
}

impl Play<'_> {
    /// Plays a feasible bay of at most 2,000 containers.
    pub fn episode(self, bay: &Bay, random: &mut Random) -> Episode {
        Backend::default().dispatch(bay, Player { play: self, bay, random })
    }
}

struct Player<'a> {
    play: Play<'a>,
    bay: &'a Bay,
    random: &'a mut Random,
}

/// Values are in relocations still needed.
struct Turn {
    inputs: Option<Vec<u8>>,
    badly_placed: f32,
    best_child: f32,
    chosen_child: f32,
}

struct Tried {
    score: i32,
    proposal: usize,
    hints: Vec<Hint>,
}

impl LayoutJob for Player<'_> {
    type Output = Episode;

    fn run<S: Storage>(mut self, mut layout: Layout<S>) -> Episode {
        let (play, places) = (self.play, places(&layout));
        let mut estimator = Estimator::new(play.model, &places, &layout);
        let mut proposer = Proposer::new(play.model, &places, play.restricted);
        let greedy_steps = self.greedy_steps(&layout);
        let (mut episode, mut turns, mut seen) = (Episode::default(), Vec::new(), HashSet::default());
        let (mut hints, mut just_moved) = (Vec::new(), None);
        estimator.score(&layout, &mut hints);
        while !layout.is_solved() && turns.len() < 2 * greedy_steps.len() {
            let is_example = self.random.below(play.thinning) == 0;
            let inputs = is_example.then(|| layout_inputs(&mut estimator, &layout));
            seen.insert(layout.short_hash(play.restricted));
            let (step, best_child, chosen_child) = if play.imitate {
                let left = (greedy_steps.len() - turns.len() - 1) as f32;
                (greedy_steps[turns.len()], left, left)
            } else {
                proposer.propose(&layout, &hints, just_moved, 2);
                let mut tried = self.try_moves(&layout, &proposer, &mut estimator, &seen);
                let Some(best) = tried.first().map(|best| best.score) else { break };
                episode.moves.extend(tried.iter().map(|child| Example {
                    inputs: lane_inputs(&proposer.inputs[child.proposal / LANES], child.proposal % LANES).concat(),
                    target: relocations(child.score - best),
                }));
                let explores = self.random.below(100) < play.exploring_percent;
                let chosen = tried.swap_remove(if explores { self.random.below(tried.len().min(4)) } else { 0 });
                hints = chosen.hints;
                (proposer.moves[chosen.proposal], relocations(best), relocations(chosen.score))
            };
            turns.push(Turn { inputs, badly_placed: layout.badly_placed() as f32, best_child, chosen_child });
            just_moved = (!play_move(&mut layout, step)).then_some(step.destination());
        }
        episode.relocations = turns.len();
        // The error seen after the chosen move corrects the best one too, so exploring adds no bias.
        let mut later_value = None;
        for turn in turns.into_iter().rev() {
            let error = later_value.map_or(0.0, |value| value - turn.chosen_child);
            let value = 1.0 + turn.best_child + play.trace_decay * error;
            later_value = Some(value);
            episode.layouts.extend(turn.inputs.map(|inputs| Example { inputs, target: value - turn.badly_placed }));
        }
        episode
    }
}

impl Player<'_> {
    fn greedy_steps<S: Storage>(&self, layout: &Layout<S>) -> Vec<Move> {
        let (mut steps, interrupt) = (Vec::new(), Interrupt::never());
        Greedy::new(self.bay, GreedyOptions::default(), self.play.restricted)
            .complete(&mut layout.clone(), &mut steps, &mut Watch::new(&interrupt, None))
            .expect("nothing stops the greedy");
        steps
    }

    /// Best first.
    fn try_moves<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        proposer: &Proposer,
        estimator: &mut Estimator,
        seen: &HashSet,
    ) -> Vec<Tried> {
        let mut order: Vec<_> = proposer.proposals().map(|(_, regret)| regret).zip(0..).collect();
        order.sort_unstable();
        let count = order.len();
        for place in BEST_TRIED..count.min(BEST_TRIED + OTHERS_TRIED) {
            order.swap(place, place + self.random.below(count - place));
        }
        let (mut tried, mut child) = (Vec::new(), layout.clone());
        for &(_, proposal) in order.iter().take(BEST_TRIED + OTHERS_TRIED) {
            child.clone_from(layout);
            play_move(&mut child, proposer.moves[proposal]);
            if !seen.contains(&child.short_hash(self.play.restricted)) {
                let mut hints = Vec::with_capacity(layout.stack_count());
                tried.push(Tried { score: estimator.score(&child, &mut hints), proposal, hints });
            }
        }
        tried.sort_by_key(|child| child.score);
        tried
    }
}

fn play_move<S: Storage>(layout: &mut Layout<S>, step: Move) -> bool {
    crate::layout::accelerated!(layout.isa(), layout.relocate(step))
}

fn relocations(score: i32) -> f32 {
    score as f32 / ONE as f32
}

fn lane_inputs<const PAIRS: usize>(block: &[[i16; LANES]; PAIRS], lane: usize) -> [[u8; 2]; PAIRS] {
    std::array::from_fn(|pair| block[pair][lane].to_le_bytes())
}

fn layout_inputs<S: Storage>(estimator: &mut Estimator, layout: &Layout<S>) -> Vec<u8> {
    let mut inputs = Vec::with_capacity(2 * CONTAINER_PAIRS * (layout.badly_placed() + layout.stack_count()));
    estimator.score_observed(layout, &mut Vec::new(), |block, members| {
        let block: [_; CONTAINER_PAIRS] = std::array::from_fn(|pair| block[pair].to_array());
        (0..members).for_each(|lane| inputs.extend(lane_inputs(&block, lane).as_flattened()));
    });
    inputs
}

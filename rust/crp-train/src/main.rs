//! Trains one rule's networks by self-play on generated bays. `docs/estimate.md` has the method.

mod bays;
mod layer;
mod learner;
mod matrix;

use std::error::Error;

use crp_core::Random;
use crp_core::training::{CONTAINER_PAIRS, Group, MOVE_PAIRS, Model, Network, Play, Subject};
use learner::Learner;

const USAGE: &str = "usage: crp-train restricted|unrestricted ROUNDS SEED FILE";
/// A round plays for this many examples, then learns from batches of the recent ones.
const EXAMPLES_A_ROUND: usize = 4096;
const RECENT_GROUPS: usize = 33_000;
const LEVELS_A_BATCH: usize = 16;
const PARENTS_A_BATCH: usize = 20;
const BATCHES_A_ROUND: usize = 96;
const LARGEST_REGRET: f32 = 2.0;
const IMITATING_ROUNDS: usize = 10;
const WIDTH: usize = 3;
const TRACE_DECAY: f32 = 0.78;
const EXPLORATION: f32 = 0.6;
const FIRST_RATE: f32 = 4e-3;
/// A beam only compares the layouts of one level, so this much of their shared error is forgiven.
const FORGIVEN: f32 = 0.98;

/// The latest examples, from which batches are drawn so that they mix many bays.
#[derive(Default)]
struct Recent(std::collections::VecDeque<Group>);

impl Recent {
    fn add(&mut self, groups: Vec<Group>) {
        self.0.extend(groups.into_iter().filter(|group| !group.examples.is_empty()));
        self.0.drain(..self.0.len().saturating_sub(RECENT_GROUPS));
    }

    fn batch(&self, size: usize, random: &mut Random) -> Vec<&Group> {
        (0..size).map(|_| &self.0[random.below(self.0.len())]).collect()
    }
}

/// Squared error, softened for outliers and scaled so that large layouts do not drown the rest.
fn layout_slope(error: f32, level_error: f32, members: usize) -> f32 {
    let size = 1.0 + members as f32 / 30.0;
    (error - FORGIVEN * level_error).clamp(-size, size) / (size * size.sqrt())
}

/// Overrating a good move's regret loses the move; underrating a bad one's only wastes a try.
fn move_slope(error: f32, _mean_error: f32, _rows: usize) -> f32 {
    error.clamp(-1.0, 1.0) * if error > 0.0 { 1.0 } else { 0.3 }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [rules, rounds, seed, file] = &arguments[..] else { return Err(USAGE.into()) };
    let subject = match rules.as_str() {
        "restricted" => Subject::Restricted,
        "unrestricted" => Subject::Unrestricted,
        _ => return Err(USAGE.into()),
    };
    let (rounds, mut random): (usize, _) = (rounds.parse()?, Random::new(seed.parse()?));
    let (mut layouts, mut moves) = (Recent::default(), Recent::default());
    let mut learners =
        [Network::<CONTAINER_PAIRS>::WIDTHS, Network::<MOVE_PAIRS>::WIDTHS].map(Learner::new);
    for round in 0..rounds {
        // Fresh rounding errors in each round keep any one of them from piling up in the labels.
        let model =
            Model::from_bytes(&saved(&learners, || random.below(101) as f32 / 200.0 - 0.25));
        let width = if round < IMITATING_ROUNDS { 0 } else { WIDTH };
        let play =
            Play { model: &model, width, trace_decay: TRACE_DECAY, exploration: EXPLORATION };
        let mut fresh = 0;
        while fresh < EXAMPLES_A_ROUND {
            let mut episode = subject.episode(play, &bays::draw(subject, &mut random), &mut random);
            fresh += episode.levels.iter().map(|level| level.examples.len()).sum::<usize>();
            for regret in episode.moves.iter_mut().flat_map(|parent| &mut parent.examples) {
                regret.target = regret.target.min(LARGEST_REGRET);
            }
            layouts.add(episode.levels);
            moves.add(episode.moves);
        }
        let left = 1.0 - round as f32 / rounds as f32;
        let rate = FIRST_RATE * (0.01 + left * left.sqrt()) * (0.1 * (round + 1) as f32).min(1.0);
        let [container, step] = &mut learners;
        for _ in 0..BATCHES_A_ROUND {
            container.learn(
                &layouts.batch(LEVELS_A_BATCH, &mut random),
                rate,
                layout_slope,
                &mut random,
            );
            if !moves.0.is_empty() {
                step.learn(
                    &moves.batch(PARENTS_A_BATCH, &mut random),
                    rate,
                    move_slope,
                    &mut random,
                );
            }
        }
        if (round + 1) % rounds.div_ceil(5) == 0 || round + 1 == rounds {
            let bytes = saved(&learners, || 0.0);
            let play = Play { model: &Model::from_bytes(&bytes), ..play };
            let (narrow, wide) = (trial(subject, play, 6), trial(subject, play, 10));
            eprintln!("{rules}, round {}: {narrow:.2} and {wide:.2} relocations", round + 1);
            std::fs::write(file, bytes)?;
        }
    }
    Ok(())
}

fn saved(learners: &[Learner], mut dither: impl FnMut() -> f32) -> Vec<u8> {
    let mut bytes = Vec::new();
    learners.iter().for_each(|learner| learner.write(&mut bytes, &mut dither));
    bytes
}

/// The mean on a fixed set of generated bays, to show progress.
fn trial(subject: Subject, play: Play, stacks: usize) -> f32 {
    const BAYS: usize = 100;
    let (mut bays, mut choices) = (Random::new(u64::MAX), Random::new(0));
    let play = Play { width: 8, exploration: 0.0, ..play };
    let relocations = |_| {
        let stacks =
            crp_core::generate(stacks, 12, 10 * stacks, false, &mut bays).expect("they fit");
        let bay = crp_core::Bay::new(&stacks, Some(12)).expect("the bay is within the limits");
        subject.episode(play, &bay, &mut choices).relocations
    };
    (0..BAYS).map(relocations).sum::<usize>() as f32 / BAYS as f32
}

//! Trains one subject's networks by self-play on generated bays. `docs/estimate.md` has the method.

mod bays;
mod judge;
mod layer;
mod learner;
mod matrix;
mod recipe;

use std::error::Error;

use crp_core::Random;
use crp_core::training::{CONTAINER_PAIRS, Group, MOVE_PAIRS, Model, Network, Play, Subject};
use judge::{Judge, Purpose};
use learner::Learner;
use recipe::Recipe;

const USAGE: &str = "usage: crp-train restricted|unrestricted|large|large-restricted|sorting|compact-sorting ROUNDS SEED FILE [WEIGHTS TO GO ON FROM]";
/// A round plays for this many examples, then learns from batches of the recent ones.
const EXAMPLES_A_ROUND: usize = 4096;
const RECENT_GROUPS: usize = 33_000;
const LEVELS_A_BATCH: usize = 16;
const PARENTS_A_BATCH: usize = 20;
const BATCHES_A_ROUND: usize = 96;
const LARGEST_REGRET: f32 = 2.0;
const EXPLORATION: f32 = 0.6;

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
fn layout_slope(error: f32, forgiven: f32, members: usize) -> f32 {
    let size = 1.0 + members as f32 / 30.0;
    (error - forgiven).clamp(-size, size) / (size * size.sqrt())
}

/// Overrating a good move's regret loses the move; underrating a bad one's only wastes a try.
fn move_slope(error: f32, _mean_error: f32, _rows: usize) -> f32 {
    error.clamp(-1.0, 1.0) * if error > 0.0 { 1.0 } else { 0.3 }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [rules, rounds, seed, file, start @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let subject = match rules.as_str() {
        "restricted" => Subject::Restricted,
        "unrestricted" => Subject::Unrestricted,
        "large" => Subject::Large,
        "large-restricted" => Subject::LargeRestricted,
        "sorting" => Subject::Sorting,
        "compact-sorting" => Subject::CompactSorting,
        _ => return Err(USAGE.into()),
    };
    let (rounds, mut random): (usize, _) = (rounds.parse()?, Random::new(seed.parse()?));
    let (mut layouts, mut moves) = (Recent::default(), Recent::default());
    let mut learners =
        [Network::<CONTAINER_PAIRS>::WIDTHS, Network::<MOVE_PAIRS>::WIDTHS].map(Learner::new);
    if let Some(start) = start.first() {
        let bytes = std::fs::read(start)?;
        let mut unread = &bytes[..];
        learners.iter_mut().for_each(|learner| learner.start_from(&mut unread));
    }
    let recipe = Recipe { subject, rounds, goes_on: !start.is_empty() };
    let (judge, mut fewest) = (Judge::new(subject, Purpose::Choosing), f64::INFINITY);
    for round in 0..rounds {
        // Fresh rounding errors in each round keep any one of them from piling up in the labels.
        let model =
            Model::from_bytes(&saved(&learners, || random.below(101) as f32 / 200.0 - 0.25));
        let width = recipe.width(round);
        let play = Play {
            model: &model,
            width,
            best_tried: recipe.best_tried(),
            trace_decay: recipe.trace_decay(),
            exploration: EXPLORATION,
        };
        let (forgiven, most_containers) = (recipe.forgiven(round), recipe.most_containers(round));
        let mut fresh = 0;
        while fresh < EXAMPLES_A_ROUND {
            let mut episode = subject.episode(
                play,
                &bays::draw(subject, most_containers, &mut random),
                &mut random,
            );
            fresh += episode.levels.iter().map(|level| level.examples.len()).sum::<usize>();
            for regret in episode.moves.iter_mut().flat_map(|parent| &mut parent.examples) {
                regret.target = regret.target.min(LARGEST_REGRET);
            }
            layouts.add(episode.levels);
            moves.add(episode.moves);
        }
        let rate = recipe.rate(round);
        let [container, step] = &mut learners;
        for _ in 0..BATCHES_A_ROUND {
            container.learn(
                &layouts.batch(LEVELS_A_BATCH, &mut random),
                rate,
                |error, level_error, members| layout_slope(error, forgiven * level_error, members),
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
        if recipe.is_checkpoint(round) {
            let bytes = saved(&learners, || 0.0);
            let relocations = judge.mean_relocations(&Model::from_bytes(&bytes));
            eprintln!("{rules}, round {}: {relocations:.2} relocations", round + 1);
            if relocations < fewest {
                fewest = relocations;
                std::fs::write(file, bytes)?;
            }
        }
    }
    match recipe.is_warm_up() {
        true => std::fs::write(file, saved(&learners, || 0.0))?,
        false => report(rules, subject, &std::fs::read(file)?),
    }
    Ok(())
}

fn saved(learners: &[Learner], mut dither: impl FnMut() -> f32) -> Vec<u8> {
    let mut bytes = Vec::new();
    learners.iter().for_each(|learner| learner.write(&mut bytes, &mut dither));
    bytes
}

/// Sets the weights beside the built-in ones, on bays that chose neither.
fn report(name: &str, subject: Subject, weights: &[u8]) {
    let judge = Judge::new(subject, Purpose::Reporting);
    let [new, old] =
        [&Model::from_bytes(weights), subject.built_in()].map(|it| judge.mean_relocations(it));
    let change = 100.0 * (new / old - 1.0);
    println!(
        "{name}: {new:.2} relocations, against the built-in weights' {old:.2} ({change:+.2}%)"
    );
}

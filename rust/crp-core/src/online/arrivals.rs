//! Where to put an arriving container, so that the fewest land above one that leaves earlier.
//!
//! Nothing is moved, so a stack matters only by its free slots and its capacity. With few
//! priorities a dynamic program over those is exact. Otherwise the arrivals are sampled.

use crate::engine::layout::HashMap;
use crate::engine::random::{Random, scramble};
use crate::engine::sort::sort_few_by_key;
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;

/// The dynamic program gives up after about this many choices. With many classes, sampling is as
/// good.
const MOST_CHOICES: usize = 6_000_000;
const DEEPEST: usize = 200;
const SAMPLING_WORK: usize = 3_000_000;
const MOST_SAMPLES: usize = 400;
const MOST_TRIED: usize = 16;
const TOLERANCE: f64 = 1e-9;
/// Priorities are widened to 128 bits, so that these two values can come after all the real ones.
const STAYS: i128 = 1 << 64;
const GROUND: i128 = 1 << 65;

#[derive(Clone, Debug, PartialEq)]
pub struct Arrival {
    /// The arrival's priority, or `None` if it will stay in the bay.
    pub priority: Option<i64>,
    pub to_come: usize,
    /// The priorities of the containers still to come, each with a positive share.
    pub mix: Vec<(Option<i64>, f64)>,
    /// Whether equal priorities leave in a random order, and so may block each other.
    pub windows: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stack {
    free: usize,
    capacity: i128,
    /// How many of its containers have the rank of its capacity, if equal ranks can block each
    /// other.
    sharing: usize,
}

#[derive(Clone, Copy)]
struct Class {
    priority: i128,
    share: f64,
}

struct Future {
    /// The classes of arrivals, in order of priority. Their shares sum to 1.
    classes: Vec<Class>,
    /// Entry `n` is the total share of the first `n` classes.
    cumulative: Vec<f64>,
    windows: bool,
    known: HashMap<f64>,
}

impl Arrival {
    /// Chooses the stack for the arrival.
    pub fn place(&self, bay: &Bay, interrupt: &Interrupt) -> Result<usize, Error> {
        let (mut future, priority) = (Future::new(self), self.priority.map_or(STAYS, i128::from));
        let stacks: Vec<Stack> = bay.stacks().map(|ranks| future.stack(bay, ranks)).collect();
        let room = stacks.iter().fold(0usize, |room, stack| room.saturating_add(stack.free));
        let to_come = self
            .to_come
            .min(room.checked_sub(1).ok_or(Error::Full)?)
            .min(SAMPLING_WORK / stacks.len());

        // Of equally good stacks: the closest fit, else the one that is blocked latest, then the fullest.
        let mut targets: Vec<usize> = (0..stacks.len()).filter(|&s| stacks[s].free > 0).collect();
        sort_few_by_key(&mut targets, |&s| {
            let Stack { free, capacity, sharing } = stacks[s];
            (future.risk(stacks[s], priority) > 0.0, capacity.abs_diff(priority), sharing, free)
        });
        targets.dedup_by_key(|s| stacks[*s]);
        let watch = &mut Watch::new(interrupt, None);
        let candidates = Candidates { stacks, priority, targets };
        let chosen = candidates
            .cheapest(&mut future, usize::MAX, |future, stacks| {
                future.exactly(stacks, to_come, watch)
            })
            .or_else(|Stopped| {
                candidates.cheapest(&mut future, MOST_TRIED, |future, stacks| {
                    future.sampled(stacks, to_come, watch)
                })
            });
        interrupt.unless_raised(chosen.map_err(|Stopped| Error::Interrupted))
    }
}

struct Candidates {
    stacks: Vec<Stack>,
    priority: i128,
    targets: Vec<usize>,
}

impl Candidates {
    /// The cheapest of the first `most` targets. `later` gives the blockers to expect afterwards.
    fn cheapest(
        &self,
        future: &mut Future,
        most: usize,
        mut later: impl FnMut(&mut Future, &mut [Stack]) -> Result<f64, Stopped>,
    ) -> Result<usize, Stopped> {
        let (mut best, mut least) = (self.targets[0], f64::INFINITY);
        for &target in self.targets.iter().take(most) {
            let mut stacks = self.stacks.clone();
            stacks[target] = future.after(stacks[target], self.priority);
            let cost =
                future.risk(self.stacks[target], self.priority) + later(future, &mut stacks)?;
            if cost < least - TOLERANCE {
                (best, least) = (target, cost);
            }
        }
        Ok(best)
    }
}

impl Future {
    fn new(arrival: &Arrival) -> Self {
        let total: f64 = arrival.mix.iter().map(|&(_, share)| share).sum();
        let class = |&(priority, share): &(Option<i64>, f64)| Class {
            priority: priority.map_or(STAYS, i128::from),
            share: share / total,
        };
        let mut classes: Vec<Class> = arrival.mix.iter().map(class).collect();
        classes.sort_by_key(|class| class.priority);
        let mut cumulative = vec![0.0];
        classes
            .iter()
            .for_each(|class| cumulative.push(cumulative[cumulative.len() - 1] + class.share));
        Self { classes, cumulative, windows: arrival.windows, known: HashMap::default() }
    }

    fn stack(&self, bay: &Bay, ranks: &[u16]) -> Stack {
        let empty = Stack { free: bay.height_limit(), capacity: GROUND, sharing: 0 };
        let priority =
            |&rank: &u16| if bay.stays(rank) { STAYS } else { bay.priority(rank.into()) };
        ranks.iter().map(priority).fold(empty, |stack, priority| self.after(stack, priority))
    }

    fn after(&self, Stack { free, capacity, sharing }: Stack, priority: i128) -> Stack {
        let joins = usize::from(self.windows && priority <= capacity && priority != STAYS);
        let sharing = if priority < capacity { joins } else { sharing + joins };
        Stack { free: free - 1, capacity: capacity.min(priority), sharing }
    }

    /// The chance that a container put on the stack blocks one under it.
    fn risk(&self, stack: Stack, priority: i128) -> f64 {
        match priority.cmp(&stack.capacity) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => 1.0 - 1.0 / (1 + stack.sharing) as f64,
            std::cmp::Ordering::Greater => 1.0,
        }
    }

    /// How many classes leave no later than `priority`.
    fn level(&self, priority: i128) -> usize {
        self.classes.partition_point(|class| class.priority <= priority)
    }

    /// A key that is equal for stacks that the arrivals cannot tell apart.
    fn key(&self, stack: Stack, to_come: usize) -> u64 {
        let level = self.level(stack.capacity);
        let is_shared = level > 0 && self.classes[level - 1].priority == stack.capacity;
        let sharing = if is_shared { stack.sharing } else { 0 };
        match stack.free.min(to_come) {
            0 => 0,
            free => scramble((free as u64) << 48 ^ (sharing as u64) << 28 ^ level as u64),
        }
    }

    /// The fewest blockers to expect. It stops if there are too many states.
    fn exactly(
        &mut self,
        stacks: &mut [Stack],
        to_come: usize,
        watch: &mut Watch,
    ) -> Result<f64, Stopped> {
        if to_come == 0 {
            return Ok(0.0);
        }
        let most_states = MOST_CHOICES / (stacks.len() * self.classes.len().max(3).pow(2) / 3);
        if self.known.is_empty()
            && (to_come > DEEPEST || self.states(stacks, to_come) > 20.0 * most_states as f64)
        {
            return Err(Stopped);
        }
        let hash = stacks
            .iter()
            .fold(scramble(!to_come as u64), |sum, &s| sum.wrapping_add(self.key(s, to_come)));
        if let Some(&value) = self.known.get(&hash) {
            return Ok(value);
        }
        if self.known.len() > most_states {
            return Err(Stopped);
        }
        watch.spend(50 * stacks.len() * self.classes.len())?;
        let mut expected = 0.0;
        for class in 0..self.classes.len() {
            let (Class { priority, share }, mut least) = (self.classes[class], f64::INFINITY);
            for target in 0..stacks.len() {
                let (before, risk) = (stacks[target], self.risk(stacks[target], priority));
                if before.free > 0 && risk < least && !stacks[..target].contains(&before) {
                    stacks[target] = self.after(before, priority);
                    let rest = self.exactly(stacks, to_come - 1, watch);
                    stacks[target] = before;
                    least = least.min(risk + rest?);
                }
            }
            expected += share * least;
        }
        self.known.insert(hash, expected);
        Ok(expected)
    }

    /// An upper bound on the states that the dynamic program can meet.
    fn states(&self, stacks: &[Stack], to_come: usize) -> f64 {
        let multisets = |kinds: usize, size: usize| {
            (1..=size).map(|i| (kinds + i) as f64 / i as f64).product::<f64>()
        };
        let tallest = stacks.iter().map(|stack| stack.free.min(to_come)).max().unwrap_or(0);
        let (open, classes) =
            (stacks.iter().filter(|stack| stack.free > 0).count(), self.classes.len());
        multisets(tallest * classes, open).min(multisets(open * classes, to_come))
    }

    /// The mean blockers under a rule. Every call draws the same arrivals.
    fn sampled(&self, start: &[Stack], to_come: usize, watch: &mut Watch) -> Result<f64, Stopped> {
        let samples = (SAMPLING_WORK / (MOST_TRIED * to_come * start.len())).clamp(1, MOST_SAMPLES);
        let (mut random, mut blockers) = (Random::new(to_come as u64), 0.0);
        let taken = |priority| self.cumulative[self.level(priority)];
        for _ in 0..samples {
            // Each stack, with the share of the arrivals that it takes well.
            let mut stacks: Vec<_> =
                start.iter().map(|&stack| (stack, taken(stack.capacity))).collect();
            for _ in 0..to_come {
                let draw = random.below(1 << 30) as f64 / f64::from(1 << 30);
                let class = self.cumulative[1..]
                    .partition_point(|&share| share <= draw)
                    .min(self.classes.len() - 1);
                let (priority, class_share) =
                    (self.classes[class].priority, self.cumulative[class + 1]);
                // A stack is worth its free slots times that share. The rule gives up the least.
                let loss = |&(stack, share): &(Stack, f64)| {
                    let spoiled =
                        (stack.free.min(to_come) - 1) as f64 * (share - class_share).max(0.0);
                    2.0 * self.risk(stack, priority) + share + spoiled
                };
                let open = stacks.iter_mut().filter(|(stack, _)| stack.free > 0);
                let (stack, share) =
                    open.min_by(|a, b| loss(a).total_cmp(&loss(b))).expect("there is room");
                blockers += self.risk(*stack, priority);
                (*stack, *share) = (self.after(*stack, priority), share.min(class_share));
            }
            watch.spend(10 * to_come * start.len())?;
        }
        Ok(blockers / samples as f64)
    }
}

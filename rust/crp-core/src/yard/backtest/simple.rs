//! The simple rules that terminals use today. Each is one of the digging heuristics.

use crate::engine::layout::HashMap;
use crate::engine::random::{Random, scramble};
use crate::yard::advice::ScoredStack;
use crate::yard::crane::Crane;
use crate::yard::digging::{Digger, Heuristic, HeuristicScorer};
use crate::yard::forecast::VisitInfo;
use crate::yard::ground::Ground;
use crate::yard::live::{Arrival, LiveBlock, Policy, Resident};
use crate::yard::timing::{Clock, Stop, Timing};
use crate::yard::types::{ByContainer, Container};

/// Which containers a planner takes to be alike.
#[derive(Clone, Copy, Debug, Default)]
pub struct Categories {
    /// A bit for each grouping column that counts.
    pub columns: u8,
    /// If the expected departure counts: the length of a day, and a time at which one begins.
    pub days: Option<(f64, f64)>,
}

impl Categories {
    fn group(&self, info: &VisitInfo) -> u64 {
        let counted = info.groups.iter().enumerate().filter(|(at, _)| self.columns >> at & 1 == 1);
        counted.fold(1, |key, (_, &value)| scramble(key ^ u64::from(value)))
    }

    fn category(&self, info: &VisitInfo) -> u32 {
        let day =
            self.days.zip(info.expected).map(|((day, start), at)| ((at - start) / day).floor());
        scramble(self.group(info) ^ day.map_or(u64::MAX, f64::to_bits)) as u32
    }
}

/// The median of the stays so far. It is found again whenever they have grown by a sixteenth.
#[derive(Default)]
struct Stays {
    lengths: Vec<f64>,
    counted: usize,
    median: f64,
}

impl Stays {
    fn add(&mut self, length: f64) {
        self.lengths.push(length);
        if self.lengths.len() > self.counted + self.counted / 16 {
            self.counted = self.lengths.len();
            self.median = *self.lengths.select_nth_unstable_by(self.counted / 2, f64::total_cmp).1;
        }
    }
}

pub struct SimplePolicy {
    heuristic: Heuristic,
    categories: Categories,
    crane: Crane,
    /// The time of the log's first event.
    start: f64,
    /// Gives each block a seed of its own.
    seeds: Random,
    stays: HashMap<Stays>,
    all_stays: Stays,
    /// For each group and hour, the first departure that was announced in it.
    announced: HashMap<f64>,
}

impl SimplePolicy {
    pub fn new(
        heuristic: Heuristic,
        categories: Categories,
        crane: Crane,
        start: f64,
        seed: u64,
    ) -> Self {
        let (seeds, (stays, all_stays, announced)) = (Random::new(seed), Default::default());
        Self { heuristic, categories, crane, start, seeds, stays, all_stays, announced }
    }

    /// A planner takes a departure within an hour of another in its group to be that same one.
    fn rounded(&mut self, info: &VisitInfo) -> Option<f64> {
        let (Some((day, _)), Some(expected), 0.0) =
            (self.categories.days, info.expected, info.window)
        else {
            return info.expected;
        };
        let (group, hour) = (self.categories.group(info), day / 24.0);
        let key = |offset: f64| scramble(group ^ ((expected / hour).floor() + offset).to_bits());
        let mut near = [0.0, -1.0, 1.0].into_iter().filter_map(|it| self.announced.get(&key(it)));
        let known = near.find(|&other| (other - expected).abs() <= hour).copied();
        known.or_else(|| Some(*self.announced.entry(key(0.0)).or_insert(expected)))
    }

    fn label(&mut self, info: &VisitInfo) -> u32 {
        let info = &VisitInfo { expected: self.rounded(info), ..*info };
        if self.heuristic != Heuristic::NearestLater {
            return self.categories.category(info);
        }
        let stays = self.stays.get(&self.categories.group(info)).unwrap_or(&self.all_stays);
        let departure = info.expected.unwrap_or(info.arrival + stays.median) + info.window / 2.0;
        // The bits of floats that are not negative are in the order of the floats.
        ((departure - self.start).max(0.0) as f32).to_bits()
    }
}

impl Policy for SimplePolicy {
    type Scorer = HeuristicScorer;

    fn new_scorer(&mut self, _: &Ground) -> HeuristicScorer {
        HeuristicScorer::new(
            self.heuristic,
            ByContainer::default(),
            self.crane,
            self.seeds.next_u64(),
        )
    }

    fn place(
        &mut self,
        block: &mut LiveBlock<HeuristicScorer>,
        arrival: &Arrival,
        mut cutoff: f64,
    ) -> Option<ScoredStack> {
        let Digger { stacks, scorer, .. } = &mut block.digger;
        let (label, clock) = (self.label(&arrival.info), Clock::new(&self.crane, &stacks.ground));
        let (ground, at, mut best) = (&*stacks.ground, clock.position(block.crane.at), None);
        for bay in 0..ground.bays.len() {
            let driving = clock.gantry(at, clock.position(Stop::Truck(ground.stack_at(bay, 0))));
            if scorer.least_score(driving) >= cutoff {
                continue;
            }
            for stack in ground.stacks_of(bay).filter(|&it| stacks.can_land(&arrival.cargo, it)) {
                // The drive alone rules out most stacks, and the random rule ignores travel.
                let mut score = scorer.score_for(stacks, label, stack, driving);
                if score < cutoff && self.heuristic != Heuristic::Anywhere {
                    let (slot, truck) = (Stop::Stack(stack), Stop::Truck(stack));
                    let travel = clock.leg(block.crane.at, truck) + clock.leg(truck, slot);
                    score = scorer.score_for(stacks, label, stack, travel);
                }
                if score < cutoff {
                    (best, cutoff) = (Some(ScoredStack { stack, score }), score);
                }
            }
        }
        best
    }

    fn admit(&mut self, scorer: &mut HeuristicScorer, resident: &Resident, container: Container) {
        let count = scorer.labels.len().max(container.index() + 1);
        scorer.labels.resize(count, 0);
        scorer.labels[container] = self.label(&resident.arrival.info);
    }

    fn left(&mut self, resident: &Resident, now: f64) {
        let info = &resident.arrival.info;
        if self.heuristic == Heuristic::NearestLater {
            self.stays.entry(self.categories.group(info)).or_default().add(now - info.arrival);
            self.all_stays.add(now - info.arrival);
        }
    }
}

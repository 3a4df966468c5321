//! The fewest relocations that any policy can expect, by a search over trucks and moves in turn.
//!
//! Each value is asked for with a cutoff. Under the cutoff it is exact. Otherwise it is only a
//! lower bound, which is enough to show that the move before it is not the best. It also comes
//! with a floor, a lower bound already known: a move that reaches the floor needs no rival.

use super::blocking::{Bound, Wanted, blockers};
use super::rules::{distinct_targets, em};
use crate::engine::layout::{HashMap, Lanes, Layout, Rank, StackSet, Storage, accelerated};
use crate::engine::sort::sort_few_by;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// Moves whose values are this close are equally good.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Known {
    value: f64,
    is_exact: bool,
}

#[derive(Clone, Copy)]
struct Choice {
    target: usize,
    value: f64,
}

pub struct Expectimax<S: Storage> {
    bound: Bound<S>,
    known: HashMap<Known>,
    /// The open choices and trucks of each node on the way down, with their bounds.
    choices: Vec<Choice>,
    trucks: Vec<(Wanted, f64)>,
    /// The search is given up at this count of work.
    pub end: u64,
}

impl<S: Storage> Expectimax<S> {
    pub fn new(root: &Layout<S>, staying: Rank, end: u64) -> Self {
        let (known, choices, trucks) = Default::default();
        Self { bound: Bound::new(root, staying), known, choices, trucks, end }
    }

    pub fn value(&mut self, layout: &Layout<S>, watch: &mut Watch) -> Result<f64, Stopped> {
        self.before_truck(&mut layout.clone(), 0.0, f64::INFINITY, watch)
    }

    /// The best stack for the top container above `wanted`.
    pub fn target(
        &mut self,
        layout: &Layout<S>,
        wanted: Wanted,
        watch: &mut Watch,
    ) -> Result<usize, Stopped> {
        self.best_move(&mut layout.clone(), wanted, 0.0, f64::INFINITY, watch)
            .map(|best| best.target)
    }

    fn before_truck(
        &mut self,
        layout: &mut Layout<S>,
        floor: f64,
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<f64, Stopped> {
        accelerated!(layout.isa(), {
            let first_moves = blockers(layout, self.bound.staying);
            if first_moves.possible <= layout.empty_stacks().size() {
                return Ok(first_moves.expected);
            }
            let (hash, first) = (layout.short_hash(false), self.trucks.len());
            match self.known.get(&hash) {
                Some(known) if known.is_exact || known.value >= cutoff => return Ok(known.value),
                _ if watch.work() > self.end => return Err(Stopped),
                _ => {}
            }
            let urgent = layout.capacities().min();
            for stack in layout.capacities().at_most(urgent) {
                for tier in (1..=layout.height(stack))
                    .filter(|&tier| layout.slot(stack, tier).rank == urgent)
                {
                    self.trucks.push((Wanted { stack, tier }, 0.0));
                }
            }
            let needs_dig =
                self.trucks[first..].iter().any(|(at, _)| at.tier < layout.height(at.stack));
            // If all of them are on top, their order does not matter.
            self.trucks.truncate(if needs_dig { usize::MAX } else { first + 1 });
            let (count, mut sum) = ((self.trucks.len() - first) as f64, 0.0);
            if count > 1.0 {
                for (wanted, bound) in &mut self.trucks[first..] {
                    *bound = self.bound.of_dig(layout, *wanted);
                    sum += *bound;
                }
            }
            watch.spend(200 + 12 * layout.containers() * (self.trucks.len() - first))?;
            let mut is_exact = true;
            for index in first..self.trucks.len() {
                let (wanted, bound) = self.trucks[index];
                let truck_cutoff = count * cutoff - (sum - bound);
                let value = if bound < truck_cutoff {
                    self.during_dig(
                        layout,
                        wanted,
                        if count > 1.0 { bound } else { floor },
                        truck_cutoff,
                        watch,
                    )?
                } else {
                    bound
                };
                sum += value - bound;
                if value >= truck_cutoff {
                    is_exact = false;
                    break;
                }
            }
            self.trucks.truncate(first);
            let value = if is_exact { sum / count } else { cutoff.max(sum / count) };
            if needs_dig {
                self.known.insert(hash, Known { value, is_exact });
            }
            Ok(value)
        })
    }

    #[inline(always)]
    fn during_dig(
        &mut self,
        layout: &mut Layout<S>,
        wanted: Wanted,
        floor: f64,
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<f64, Stopped> {
        if layout.height(wanted.stack) > wanted.tier {
            return self.best_move(layout, wanted, floor, cutoff, watch).map(|best| best.value);
        }
        let rank = layout.pop(wanted.stack);
        let value = self.before_truck(layout, floor, cutoff, watch);
        layout.push(wanted.stack, rank);
        value
    }

    fn best_move(
        &mut self,
        layout: &mut Layout<S>,
        wanted: Wanted,
        floor: f64,
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<Choice, Stopped> {
        accelerated!(layout.isa(), {
            let (source, first) = (wanted.stack, self.choices.len());
            let (rank, by_rule) = (layout.top(source), em(layout, source));
            let mut best = Choice { target: by_rule, value: f64::INFINITY };
            let rule_choice = self.bounded(layout, wanted, by_rule);
            watch.spend(100 + 14 * layout.containers())?;
            if rule_choice.value <= floor + TOLERANCE {
                best.value = self.explore(layout, wanted, rule_choice, cutoff, watch)?;
                if best.value <= floor + TOLERANCE {
                    return Ok(best);
                }
            } else {
                self.choices.push(rule_choice);
            }
            let rivals = distinct_targets(layout, source).without(by_rule);
            for target in rivals {
                let choice = self.bounded(layout, wanted, target);
                self.choices.push(choice);
            }
            watch.spend(14 * layout.containers() * rivals.size())?;
            let misfit = |choice: &Choice| {
                (choice.target != by_rule, layout.capacity(choice.target).abs_diff(rank))
            };
            sort_few_by(&mut self.choices[first..], |a, b| {
                a.value.total_cmp(&b.value).then(misfit(a).cmp(&misfit(b)))
            });
            for index in first..self.choices.len() {
                let (choice, to_beat) = (self.choices[index], cutoff.min(best.value - TOLERANCE));
                let (target, value) =
                    (choice.target, self.explore(layout, wanted, choice, to_beat, watch)?);
                if value < to_beat || (best.value >= cutoff && value < best.value) {
                    best = Choice { target, value };
                }
            }
            self.choices.truncate(first);
            Ok(best)
        })
    }

    #[inline(always)]
    fn bounded(&mut self, layout: &mut Layout<S>, wanted: Wanted, target: usize) -> Choice {
        layout.shift(Move::relocation(wanted.stack, target));
        let value = 1.0 + self.bound.of_dig(layout, wanted);
        layout.shift(Move::relocation(target, wanted.stack));
        Choice { target, value }
    }

    /// The value of a choice that comes with its bound.
    #[inline(always)]
    fn explore(
        &mut self,
        layout: &mut Layout<S>,
        wanted: Wanted,
        Choice { target, value: bound }: Choice,
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<f64, Stopped> {
        if bound >= cutoff {
            return Ok(bound);
        }
        layout.shift(Move::relocation(wanted.stack, target));
        let rest = self.during_dig(layout, wanted, bound - 1.0, cutoff - 1.0, watch);
        layout.shift(Move::relocation(target, wanted.stack));
        rest.map(|rest| if rest < cutoff - 1.0 { 1.0 + rest } else { cutoff.max(1.0 + rest) })
    }
}

//! What each number of moves can do for a bay: the shortest known way to remove each number of
//! badly placed containers, and how short one could be.

use super::bounds::BlockerBound;
use super::estimate::{SortingGuide, model_for};
use super::exact::{self, Aim};
use super::fits::{Fits, Role};
use crate::engine::beam::{self, Beam, Guide};
use crate::engine::deepening::{Pruning, Verdict};
use crate::engine::layout::{Layout, Storage};
use crate::engine::network::{MOST_CONTAINERS, ONE, places};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// The weight of a blocker for each beam in turn: from taking every gain at once to investing in
/// later ones.
const BLOCKER_WEIGHTS: [i32; 3] = [4 * ONE, ONE, ONE / 4];

/// One way to spend moves on a bay. No shorter one that is known removes as many blockers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    pub removed: usize,
    /// The first `moves` of one of the curve's plans.
    pub plan: usize,
    pub moves: usize,
    /// The fewest moves that could remove as many, and one more if more can be removed.
    pub lower_bound: usize,
    pub bound_for_more: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Curve {
    pub plans: Vec<Vec<Move>>,
    /// An offer for each number of blockers removed, from 0.
    pub offers: Vec<Offer>,
}

#[derive(Clone, Copy)]
struct Point {
    plan: usize,
    /// The length of the best plan, or more than the budget while none is known.
    moves: usize,
    lower_bound: usize,
}

pub struct Explorer<'a, S: Storage> {
    root: &'a Layout<S>,
    budget: usize,
    plans: Vec<Vec<Move>>,
    /// A point for each number of blockers that can be removed at all.
    points: Vec<Point>,
}

impl<'a, S: Storage> Explorer<'a, S> {
    pub fn new(root: &'a Layout<S>, fewest_left: usize, budget: usize) -> Self {
        let point = |removed| Point {
            plan: 0,
            moves: if removed == 0 { 0 } else { budget + 1 },
            lower_bound: removed,
        };
        let points = (0..=root.badly_placed() - fewest_left).map(point).collect();
        Self { root, budget, plans: vec![Vec::new()], points }
    }

    /// Records each prefix of this plan that beats the best known one for its blockers removed.
    pub fn consider(&mut self, steps: &[Move]) {
        let (mut layout, mut used, mut removed) = (self.root.clone(), 0, 0);
        for (&step, moves) in steps.iter().take(self.budget).zip(1..) {
            layout.shift(step);
            if layout.badly_placed() + removed < self.root.badly_placed() {
                removed += 1;
                let point = &mut self.points[removed];
                if moves < point.moves {
                    (point.plan, point.moves, used) = (self.plans.len(), moves, moves);
                }
            }
        }
        if used > 0 {
            self.plans.push(steps[..used].to_vec());
        }
    }

    /// Records that removing `removed` blockers takes at least `moves`.
    pub fn raise_bound(&mut self, removed: usize, moves: usize) {
        for (point, moves) in self.points[removed..].iter_mut().zip(moves..) {
            point.lower_bound = point.lower_bound.max(moves);
        }
    }

    /// The first number of blockers for which a better plan within the budget may exist.
    fn first_open(&self) -> Option<usize> {
        self.points.iter().position(|point| point.lower_bound < point.moves)
    }

    /// Takes every move that removes a blocker, the closest fit first.
    pub fn take_easy_gains(&mut self) {
        let (mut layout, mut steps) = (self.root.clone(), Vec::new());
        let roles = |layout: &Layout<S>, stack| {
            let (top, capacity) = (layout.top(stack), layout.capacity(stack));
            let takes = (layout.free_slots(stack) > 0).then_some(Role::Takes(capacity));
            takes.into_iter().chain((top > capacity).then_some(Role::Gives(top)))
        };
        let mut fits = Fits::default();
        for stack in 0..layout.stack_count() {
            roles(&layout, stack).for_each(|role| fits.add(stack, role));
        }
        while steps.len() < self.budget
            && let Some(step) = fits.closest()
        {
            let ends = [step.source(), step.destination()];
            for stack in ends {
                roles(&layout, stack).for_each(|role| fits.remove(stack, role));
            }
            layout.shift(step);
            for stack in ends {
                roles(&layout, stack).for_each(|role| fits.add(stack, role));
            }
            steps.push(step);
        }
        self.consider(&steps);
    }

    /// Alternates beams with the exact search until all is proven or the work reaches `end`.
    pub fn explore(&mut self, end: u64, threads: usize, watch: &mut Watch) -> Result<(), Stopped> {
        let known = self.points.iter().map(|point| point.moves).max().unwrap_or(0);
        let levels = known.min(self.budget).min(3 * self.root.containers());
        let (mut width, mut open) = (1, None);
        let mut turn =
            (BLOCKER_WEIGHTS.len() * beam::tries_for(1) * levels * SortingGuide::work(self.root))
                as u64;
        while self.first_open().is_some() && watch.work() < end {
            let fits = self.root.containers() <= MOST_CONTAINERS
                && width <= beam::widest(self.root, levels);
            if fits && turn <= end - watch.work() {
                for blocker_weight in BLOCKER_WEIGHTS {
                    self.beam(blocker_weight, width, levels, threads, watch)?;
                }
            }
            let end_of_turn = end.min(watch.work().saturating_add(turn));
            while watch.work() < end_of_turn
                && let Some(removed) = self.first_open()
            {
                if open.as_ref().is_none_or(|&(aimed_at, _)| aimed_at != removed) {
                    let bound = BlockerBound::new(self.root.badly_placed() - removed);
                    open = Some((
                        removed,
                        exact::search(self.root, Aim::FewerBlockers(bound), Pruning::ALL),
                    ));
                }
                let (limit, Some((_, search))) = (self.points[removed].lower_bound, &mut open)
                else {
                    break;
                };
                match search.look_for(limit, end_of_turn - watch.work(), 1, watch)? {
                    Verdict::Found(steps) => self.consider(&steps),
                    Verdict::None => self.raise_bound(removed, limit + 1),
                    Verdict::Undecided => {}
                }
            }
            (width, turn) = (width.saturating_mul(4), turn.max(100_000).saturating_mul(3));
        }
        Ok(())
    }

    fn beam(
        &mut self,
        blocker_weight: i32,
        width: usize,
        levels: usize,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<(), Stopped> {
        let (root, places) = (self.root, places(self.root));
        let guide = || SortingGuide::new(model_for(root), &places, root, blocker_weight);
        let mut beam = Beam::new(root, guide, beam::tries_for(width), threads);
        for moves in 1..=levels {
            beam.advance(usize::MAX, watch)?;
            let tidiest = beam.layouts().map(Layout::badly_placed).zip(0..).min();
            let Some((left, place)) = tidiest else { break };
            let removed = root.badly_placed().saturating_sub(left);
            if moves < self.points[removed].moves {
                self.consider(&beam.steps_to(place));
            }
            if removed + 1 == self.points.len() {
                break;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Curve {
        let offer = |(removed, &Point { plan, moves, lower_bound }): (usize, &Point)| {
            let bound_for_more = self.points.get(removed + 1).map(|next| next.lower_bound);
            Offer { removed, plan, moves, lower_bound, bound_for_more }
        };
        let offers = self.points.iter().enumerate().map(offer);
        Curve {
            offers: offers.filter(|offer| offer.moves <= self.budget).collect(),
            plans: self.plans,
        }
    }
}

//! Digs containers out one at a time, under every rule, and makes room where there is none.
//!
//! The planner and the live yard both dig through [`Digger`]. They differ only in the
//! [`Scorer`] that chooses where each blocker goes.

mod heuristics;
mod next;
mod search;
mod ways;

pub use heuristics::{Heuristic, HeuristicScorer};
pub use next::NextRule;

use super::tuning::digging::*;
use crate::yard::model::costs::CostTable;
use crate::yard::model::crane::BetweenBays;
use crate::yard::model::event::{Event, Step};
use crate::yard::model::lines::{Line, Side};
use crate::yard::model::rules;
use crate::yard::model::stacks::Stacks;
use crate::yard::model::timing::{Ends, Stop, Timing};
use crate::yard::model::types::{Container, Slot, Stack};

/// Tells how good each stack is for a container that must be relocated.
pub trait Scorer {
    /// Lower is better. The container may or may not have been lifted from its own stack.
    fn score(&mut self, stacks: &Stacks, container: Container, target: Stack) -> f64;

    /// As `score`, but it may be any that is too high once it is sure not to be under `cutoff`.
    fn score_under(
        &mut self,
        stacks: &Stacks,
        container: Container,
        target: Stack,
        _cutoff: f64,
    ) -> f64 {
        self.score(stacks, container, target)
    }

    /// Whether it wants to `choose` among all the legal stacks, and not to score each.
    fn chooses(&self) -> bool {
        false
    }

    /// One of the `legal` stacks, for a container that is or was in the slot `source`.
    fn choose(&mut self, _: &Stacks, _: Container, _source: Slot, legal: &[Stack]) -> Stack {
        legal[0]
    }

    /// Called for every container that is put down, also when a move is taken back.
    fn landed(&mut self, _stacks: &Stacks, _container: Container) {}

    /// Called once the trucks that the scorer was made for have been served.
    fn end_of_dig(&mut self, _stacks: &Stacks) {}

    /// The chance that a container is in the way where it stands, if the scorer knows of chances.
    fn chance_of_blocking(&self, _stacks: &Stacks, _container: Container) -> f64 {
        0.0
    }
}

/// A move that was made, with what is needed to take it back.
#[derive(Clone, Copy)]
pub struct DugMove {
    pub event: Event,
    pub source: Slot,
    pub target: Option<Slot>,
    is_far: [bool; 2],
}

impl DugMove {
    pub fn ends(&self) -> Ends {
        Ends { source: Some(self.source), target: self.target, is_far: self.is_far }
    }

    fn take_back(&self, stacks: &mut Stacks) {
        if self.target.is_some() {
            stacks.lift(self.event.container);
        }
        stacks.put_at(self.event.container, self.source);
    }
}

/// Where a blocker may go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    SameBay,
    Block,
}

pub struct Digger<'a, S: ?Sized> {
    pub stacks: &'a mut Stacks,
    pub costs: &'a CostTable,
    pub scorer: &'a mut S,
    /// The moves so far.
    pub moves: Vec<DugMove>,
    /// How many stacks it has looked at, as a measure of its work.
    pub stacks_seen: usize,
    /// Whether it may move only what lies on the container that it digs for. It is for a gantry.
    pub is_restricted: bool,
    between_bays: BetweenBays,
    /// Nothing may land on these stacks, or on the ground that they share.
    kept_clear: Vec<Stack>,
    /// The container that a roaming machine is digging out, and the side from which it does.
    wanted: Option<(Container, Side)>,
    /// The current dig stops making room once `stacks_seen` passes this.
    give_up_at: usize,
}

impl<'a, S: Scorer + ?Sized> Digger<'a, S> {
    pub fn new(
        stacks: &'a mut Stacks,
        costs: &'a CostTable,
        between_bays: BetweenBays,
        scorer: &'a mut S,
    ) -> Self {
        Self {
            stacks,
            costs,
            scorer,
            moves: Vec::new(),
            stacks_seen: 0,
            is_restricted: false,
            between_bays: costs.crane.freedom(between_bays),
            kept_clear: Vec::new(),
            wanted: None,
            give_up_at: 0,
        }
    }

    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.moves.iter().map(|made| made.event)
    }

    /// Uncovers a container and retrieves it. Returns false, and changes nothing, if it cannot.
    pub fn dig(&mut self, container: Container) -> bool {
        let start = self.moves.len();
        let stack = self.stacks.stack_of(container);
        let sides = self.sides_to_dig_from(container);
        self.give_up_at = self.stacks_seen + MOST_STACKS_SEEN;
        for side in sides.into_iter().flatten() {
            if self.uncover(container, side) {
                self.make(container, None);
                return true;
            }
            self.rewind(start);
        }
        let near = self.stacks_near(stack);
        sides[0].is_some()
            && near.len() <= WIDEST_SEARCH
            && self.search(&[vec![container]], &near, |layouts| layouts < SEARCHED_LAYOUTS)
    }

    /// Relocates all that is in a container's way, and returns whether there was room for it.
    fn uncover(&mut self, container: Container, side: Side) -> bool {
        let stack = self.stacks.stack_of(container);
        self.kept_clear.push(stack);
        self.wanted = self.costs.crane.roams().then_some((container, side));
        let is_uncovered = loop {
            match self.costs.crane.first_to_clear(self.stacks, stack, side) {
                Some(top) if top != container && self.relocate(top) => {}
                top => break top == Some(container),
            }
        };
        self.wanted = None;
        self.kept_clear.pop();
        is_uncovered
    }

    /// Digs by someone else's plan: makes `steps` up to and including the first retrieval.
    /// Returns false, and changes nothing, if a step is illegal or retrieves what is not due.
    pub fn follow(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        is_due: impl Fn(Container) -> bool,
    ) -> bool {
        let start = self.moves.len();
        for step in steps {
            let is_wanted =
                step.target.is_some() || self.stacks.top(step.source).is_some_and(&is_due);
            if !(is_wanted && self.try_move(step)) {
                break;
            }
            if step.target.is_none() {
                return true;
            }
        }
        self.rewind(start);
        false
    }

    /// Makes a move if it is legal, and returns whether it was.
    pub fn try_move(&mut self, Step { source, target }: Step) -> bool {
        let Ok(container) = self.costs.crane.liftable(self.stacks, source) else { return false };
        if target.is_some_and(|target| !self.can_move(container, target)) {
            return false;
        }
        self.make(container, target);
        true
    }

    /// Takes back all but the first `count` moves.
    pub fn rewind(&mut self, count: usize) {
        for made in self.moves.drain(count..).rev() {
            made.take_back(self.stacks);
            self.scorer.landed(self.stacks, made.event.container);
        }
    }

    /// Takes back every move, and hands them over to be applied. The scorer is not told.
    pub fn into_moves(self) -> Vec<Event> {
        for made in self.moves.iter().rev() {
            made.take_back(self.stacks);
        }
        self.events().collect()
    }

    fn slot_of(&self, container: Container) -> Slot {
        Slot { stack: self.stacks.stack_of(container), tier: self.stacks.tier_of(container) }
    }

    fn can_move(&mut self, container: Container, target: Stack) -> bool {
        let source = self.slot_of(container);
        let cargo = self.stacks.cargo[container];
        if source.stack == target {
            return false;
        }
        let shares_ground = self.stacks.ground.overlapping(source.stack).any(|it| it == target);
        if !(shares_ground || cargo.dangerous || self.costs.crane.roams()) {
            return self.costs.crane.can_land(self.stacks, &cargo, target);
        }
        // Where it stands, it may take the very ground that it is to go to, be too close to that,
        // or be in the machine's way.
        self.stacks.lift(container);
        let is_legal = self.costs.crane.can_land(self.stacks, &cargo, target);
        self.stacks.put_at(container, source);
        is_legal
    }

    fn make(&mut self, container: Container, target: Option<Stack>) {
        let source = self.slot_of(container);
        let mut is_far = [self.costs.crane.takes_far_side(self.stacks, container), false];
        self.stacks.lift(container);
        if let Some(target) = target {
            self.stacks.put(container, target);
            is_far[1] = self.costs.crane.takes_far_side(self.stacks, container);
            self.scorer.landed(self.stacks, container);
        }
        let event = Event::new(container, source.stack, target);
        self.moves.push(DugMove { event, source, target: self.stacks.slot_of(container), is_far });
    }

    /// All the stacks of a small block, or else those of the stack's bay and the overlapping bays.
    /// A roaming machine has a few of the nearest instead.
    fn stacks_near(&self, stack: Stack) -> Vec<Stack> {
        let ground = &self.stacks.ground;
        if ground.stack_count() <= WIDEST_SEARCH && self.between_bays != BetweenBays::Never {
            return ground.stacks().collect();
        }
        if self.costs.crane.roams() && self.between_bays != BetweenBays::Never {
            return self
                .costs
                .crane
                .line(ground, stack)
                .outwards()
                .flat_map(Line::stacks)
                .take(NEAREST_SEARCHED)
                .collect();
        }
        let bay = ground.bay_of(stack);
        let bays = [bay].into_iter().chain(ground.bays[bay].overlaps.iter().copied());
        bays.flat_map(|bay| ground.stacks_of(bay)).collect()
    }

    /// Moves a blocker away. Each try reaches further, or moves more containers to make room.
    fn relocate(&mut self, container: Container) -> bool {
        use Scope::{Block, SameBay};
        let tries: &[(Scope, usize)] = match self.between_bays {
            BetweenBays::Never => &[(SameBay, 0), (SameBay, 1), (SameBay, 2)],
            BetweenBays::Needed => {
                &[(SameBay, 0), (SameBay, 1), (Block, 0), (Block, 1), (Block, 2)]
            }
            BetweenBays::Freely => &[(Block, 0), (Block, 1), (Block, 2)],
        };
        let deepest = if self.is_restricted { 0 } else { usize::MAX };
        tries
            .iter()
            .any(|&(scope, depth)| depth <= deepest && self.put_aside(container, scope, depth))
    }

    /// At a `depth` above 0 it first clears a stack, whose containers get one level less.
    fn put_aside(&mut self, container: Container, scope: Scope, depth: usize) -> bool {
        if self.costs.crane.roams() && scope == Scope::Block && depth == 0 {
            return self.put_on_best_nearby(container);
        }
        let ground = &self.stacks.ground;
        let source = self.stacks.stack_of(container);
        let (first, count) = match scope {
            Scope::SameBay => {
                (ground.stack_at(ground.bay_of(source), 0).index(), ground.rows.len())
            }
            Scope::Block => (0, ground.stack_count()),
        };
        self.stacks_seen += count;
        let targets = (first..first + count).map(Stack::new);
        match depth {
            0 => self.put_on_best(container, targets),
            _ => self.make_room(container, targets, scope, depth),
        }
    }

    /// Relocates a container that is on top to the best of these stacks, if any is legal.
    pub fn put_on_best(
        &mut self,
        container: Container,
        targets: impl Iterator<Item = Stack>,
    ) -> bool {
        if self.costs.crane.roams() {
            return self.put_out_of_the_way(container, targets);
        }
        let source = self.stacks.stack_of(container);
        let (mut best, mut legal, chooses) = (None, Vec::new(), self.scorer.chooses());
        for target in targets {
            if self.can_move(container, target) && !self.is_kept_clear(target, source) {
                legal.extend(chooses.then_some(target));
                let score = self.scorer.score(self.stacks, container, target);
                if best.is_none_or(|(least, _)| score < least) {
                    best = Some((score, target));
                }
            }
        }
        let Some((_, mut target)) = best else { return false };
        if chooses {
            target = self.scorer.choose(self.stacks, container, self.slot_of(container), &legal);
        }
        self.make(container, Some(target));
        true
    }

    /// Tries the nearest stacks first, and shallow clearings before deep ones.
    fn make_room(
        &mut self,
        container: Container,
        targets: impl Iterator<Item = Stack>,
        scope: Scope,
        depth: usize,
    ) -> bool {
        let source = self.stacks.stack_of(container);
        let cargo = self.stacks.cargo[container];
        let could_take = |&stack: &Stack| {
            rules::highest_tier(&cargo, &self.stacks.ground.limits[stack]) > 0
                && !self.is_kept_clear(stack, source)
        };
        let mut targets: Vec<Stack> = targets.filter(could_take).collect();
        targets.sort_by_key(|&target| self.costs.leg(Stop::Stack(source), Stop::Stack(target)));
        self.kept_clear.push(source);
        let is_placed = CLEARING_DEPTHS.into_iter().any(|most_moved| {
            targets
                .iter()
                .any(|&target| self.clear_for(container, target, most_moved, scope, depth))
        });
        self.kept_clear.pop();
        is_placed
    }

    /// Takes up to `most_moved` containers off `target`, until `container` can land there.
    fn clear_for(
        &mut self,
        container: Container,
        target: Stack,
        most_moved: usize,
        scope: Scope,
        depth: usize,
    ) -> bool {
        let start = self.moves.len();
        let cargo = self.stacks.cargo[container];
        let in_use = self.kept_clear.len();
        self.kept_clear.push(target);
        let mut is_placed = false;
        for _ in 0..most_moved {
            let first = self.costs.crane.first_to_make_room(self.stacks, &cargo, target);
            let Some(top) = first.filter(|&top| top != container) else { break };
            let is_in_use = self.kept_clear[..in_use].contains(&self.stacks.stack_of(top));
            if is_in_use || self.stacks_seen > self.give_up_at {
                break;
            }
            let mut tries = (0..depth).flat_map(|depth| [(Scope::SameBay, depth), (scope, depth)]);
            if !tries.any(|(scope, depth)| self.put_aside(top, scope, depth)) {
                break;
            }
            let source = self.stacks.stack_of(container);
            is_placed = self.leaves_the_way_free(container, target)
                && self.try_move(Step { source, target: Some(target) });
            if is_placed {
                break;
            }
        }
        self.kept_clear.pop();
        if !is_placed {
            self.rewind(start);
        }
        is_placed
    }

    fn is_kept_clear(&self, target: Stack, source: Stack) -> bool {
        let ground = &self.stacks.ground;
        let bars_target =
            |&kept: &Stack| kept == target || ground.overlapping(kept).any(|other| other == target);
        target == source || self.kept_clear.iter().any(bars_target)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::fixtures::{block, legal, long_on_two_short, relocate, retrieve};
    use crate::yard::model::block::Block;
    use crate::yard::model::crane::Crane;
    use crate::yard::model::verify::StackMove;

    /// Runs a test on a digger that puts each blocker on the nearest stack.
    pub(super) fn with_digger<T>(
        block: &Block,
        between_bays: BetweenBays,
        test: impl FnOnce(&mut Digger<HeuristicScorer>) -> T,
    ) -> T {
        let crane = Crane::default();
        let mut scorer = HeuristicScorer::new(Heuristic::Nearest, block.turns.clone(), crane, 0);
        let costs = CostTable::new(block.ground(), &crane, between_bays);
        test(&mut Digger::new(&mut block.stacks.clone(), &costs, between_bays, &mut scorer))
    }

    /// The moves that dig out container 0.
    fn dug(block: &Block, between_bays: BetweenBays) -> Option<Vec<StackMove>> {
        with_digger(block, between_bays, |digger| {
            let is_served = digger.dig(Container::new(0));
            let moves: Vec<StackMove> = digger.events().map(StackMove::from).collect();
            legal(block, &moves);
            assert_eq!(is_served, !moves.is_empty());
            is_served.then_some(moves)
        })
    }

    #[test]
    fn a_blocker_leaves_a_full_bay_only_if_it_may() {
        let block = block(&[&[&[1, 2], &[3, 4]], &[&[], &[]]], 2);
        assert_eq!(dug(&block, BetweenBays::Never), None);
        assert_eq!(dug(&block, BetweenBays::Needed), Some(vec![relocate(0, 2), retrieve(0)]));
    }

    #[test]
    fn a_long_container_is_lifted_off_a_short_one() {
        let moves = dug(&long_on_two_short(), BetweenBays::Needed);
        assert_eq!(moves, Some(vec![relocate(2, 3), retrieve(0)]));
    }

    #[test]
    fn a_plan_that_retrieves_the_wrong_container_is_taken_back() {
        let [source, target] = [0, 1].map(Stack::new);
        let steps = [Some(target), None].map(|target| Step { source, target });
        with_digger(&block(&[&[&[1, 2, 3], &[]]], 3), BetweenBays::Never, |digger| {
            assert!(!digger.follow(steps, |container| container == Container::new(0)));
            assert_eq!((digger.moves.len(), digger.stacks.height(source)), (0, 3));
            assert!(digger.follow(steps, |container| container == Container::new(1)));
        });
    }
}

//! Short depth-first searches for a plan of a given length, each in another random order.
//!
//! Where nearly every move of the best plan lands well, the bound is nearly exact. There, close
//! fits that the bound allows find that plan far sooner than a beam does. Most searches set out from
//! part of the way that has come nearest to its end, and keep that way's later moves onto half of
//! the stacks.

use super::bounds::{OpeningBound, Slack};
use super::census::{clean_stacks, taking_well};
use crate::engine::layout::{HashSet, Lanes, Layout, Rank, SetOf, StackSet, Storage, accelerated};
use crate::engine::random::Random;
use crate::engine::schedule::WIDEST_NARROW_BAY;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// Half of the searches give up after the fewest dead ends, a quarter go twice as far, and so on.
const MOST_DOUBLINGS: u32 = 3;
const PERCENT_FROM_NEAREST: usize = 85;
/// After this many searches that come no nearer, the nearest prefix is dropped as a dead end.
const PATIENCE: usize = 100;

/// On a wide bay a dead end has countless siblings that fail alike, so going back a step is futile.
fn fewest_dead_ends<S: Storage>(root: &Layout<S>) -> usize {
    if root.stack_count() > WIDEST_NARROW_BAY { 1 } else { 15 }
}

/// The penalties on a move, in hundredths of the gap from the first rank to the last. No one choice
/// suits every bay, so each search draws its own.
#[derive(Default)]
struct Penalties {
    noise: usize,
    /// The penalty for each container that is still to come off the source.
    depth: usize,
    /// The penalty for a gap, which grows with each slot that it leaves to smaller containers.
    gap_per_slot: usize,
    owed_lift: usize,
    other_lift: usize,
    bad_landing: usize,
    tries_second_fit: bool,
}

impl Penalties {
    fn draw(random: &mut Random) -> Self {
        Self {
            noise: 6 + random.below(50),
            depth: random.below(14),
            gap_per_slot: random.below(60),
            owed_lift: 5 + random.below(15),
            other_lift: 20 + random.below(40),
            bad_landing: 30 + random.below(70),
            tries_second_fit: random.below(3) == 0,
        }
    }
}

/// A move of the nearest way that is made again as soon as it can be.
#[derive(Clone)]
struct KeptMove {
    rank: Rank,
    target: usize,
    /// Its place in that way.
    turn: usize,
}

/// The order in which moves are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    Kept { turn: usize },
    New { penalty: usize },
}

struct Candidate {
    order: Order,
    step: Move,
}

/// The start of a plan, which the bound allows.
#[derive(Default)]
struct Prefix {
    steps: Vec<Move>,
    /// The length of the whole plan.
    moves: usize,
}

impl Prefix {
    fn moves_left(&self) -> usize {
        self.moves - self.steps.len()
    }
}

pub struct Probe<S: Storage> {
    layout: Layout<S>,
    bound: OpeningBound,
    steps: Vec<Move>,
    /// The untried moves from each layout on the path.
    candidates: Vec<Candidate>,
    seen: HashSet,
    dead_ends_left: usize,
    /// The count of work at which all searches end.
    end: u64,
    penalties: Penalties,
    random: Random,
    /// The furthest that this search has come.
    furthest: Prefix,
    nearest: Option<Prefix>,
    searches_no_nearer: usize,
    /// For each stack, the kept moves from it.
    kept_moves: Vec<Vec<KeptMove>>,
}

impl<S: Storage> Probe<S> {
    pub fn new(root: &Layout<S>, end: u64) -> Self {
        let (steps, candidates, seen, penalties, furthest) = Default::default();
        let (layout, bound, random) = (root.clone(), OpeningBound::new(root), Random::new(end));
        Self {
            layout,
            bound,
            steps,
            candidates,
            seen,
            dead_ends_left: 0,
            end,
            penalties,
            random,
            furthest,
            nearest: None,
            searches_no_nearer: 0,
            kept_moves: vec![Vec::new(); root.stack_count()],
        }
    }

    /// One search for a plan that is shorter than `best`, and may begin as that does.
    pub fn run(
        &mut self,
        root: &Layout<S>,
        best: &[Move],
        lower_bound: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        let moves = self.choose_start(root, best, lower_bound);
        let kept = self.steps.len();
        self.layout.clone_from(root);
        accelerated!(root.isa(), self.steps.iter().for_each(|&step| self.layout.shift(step)));
        watch.spend(20 * moves + 4 * root.containers())?;
        let Some(slack) = self.bound.slack(&self.layout, moves - kept) else { return Ok(None) };
        self.seen.clear();
        self.candidates.clear();
        self.dead_ends_left =
            fewest_dead_ends(root) << self.random.next_u64().trailing_zeros().min(MOST_DOUBLINGS);
        self.penalties = Penalties::draw(&mut self.random);
        (self.furthest.moves, self.furthest.steps) = (moves, Vec::new());
        if self.descend(slack, watch)? {
            self.nearest = None;
            return Ok(Some(self.steps.clone()));
        }
        self.keep_if_nearest();
        Ok(None)
    }

    /// Sets the steps to start from and the kept moves, and returns the length of the plan to look
    /// for.
    fn choose_start(&mut self, root: &Layout<S>, best: &[Move], lower_bound: usize) -> usize {
        self.kept_moves.iter_mut().for_each(Vec::clear);
        if let Some(way) = &self.nearest
            && self.random.below(100) < PERCENT_FROM_NEAREST
        {
            way.steps[..self.random.below(way.steps.len())].clone_into(&mut self.steps);
            let mut kept_targets = SetOf::<S>::EMPTY;
            root.stacks().for_each(|stack| kept_targets.put(stack, self.random.below(2) == 0));
            self.layout.clone_from(root);
            for (turn, &step) in way.steps.iter().enumerate() {
                let (source, target) = (step.source(), step.destination());
                // The first move after the start is never kept, so that the search may differ.
                if turn > self.steps.len() && kept_targets.has(target) {
                    let rank = self.layout.top(source);
                    self.kept_moves[source].push(KeptMove { rank, target, turn });
                }
                accelerated!(root.isa(), self.layout.shift(step));
            }
            return way.moves;
        }
        let kept = self.random.below(2) * self.random.below(best.len() * 2 / 3 + 1);
        best[..kept].clone_into(&mut self.steps);
        if kept == 0 && self.random.below(2) == 0 { lower_bound } else { best.len() - 1 }
    }

    fn keep_if_nearest(&mut self) {
        let to_match = self.nearest.as_ref().map_or(usize::MAX, Prefix::moves_left);
        let left = self.furthest.moves_left();
        self.searches_no_nearer = if left < to_match { 0 } else { self.searches_no_nearer + 1 };
        if self.searches_no_nearer > PATIENCE {
            self.nearest = None;
        } else if left <= to_match && !self.furthest.steps.is_empty() {
            self.nearest = Some(std::mem::take(&mut self.furthest));
        }
    }

    /// Searches depth first from here, and returns whether it has sorted the layout.
    fn descend(&mut self, slack: Slack, watch: &mut Watch) -> Result<bool, Stopped> {
        accelerated!(self.layout.isa(), {
            if self.layout.is_solved() {
                return Ok(true);
            }
            if self.steps.len() > self.furthest.steps.len() {
                self.furthest.steps.clone_from(&self.steps);
            }
            let (first, clean) = (self.candidates.len(), clean_stacks(&self.layout));
            self.list_moves(clean, slack);
            watch.spend(100 + 20 * self.layout.stack_count())?;
            while self.dead_ends_left > 0
                && watch.work() < self.end
                && let Some(best) =
                    (first..self.candidates.len()).min_by_key(|&at| self.candidates[at].order)
            {
                let step = self.candidates.swap_remove(best).step;
                let made = self.bound.make(&mut self.layout, clean, step, slack);
                if made.slack.is_enough()
                    && self.seen.insert(self.layout.short_hash(false))
                    && self.bound.allows(&self.layout, made.slack)
                {
                    self.steps.push(step);
                    if self.descend(made.slack, watch)? {
                        return Ok(true);
                    }
                    self.steps.pop();
                }
                self.bound.take_back(&mut self.layout, made);
                watch.spend(150 + self.bound.take_work())?;
            }
            self.candidates.truncate(first);
            self.dead_ends_left = self.dead_ends_left.saturating_sub(1);
            Ok(false)
        })
    }

    /// Lists the candidates from each stack: a kept move, the best fits and, if one can be spared,
    /// two bad landings.
    #[inline(always)]
    fn list_moves(&mut self, clean: SetOf<S>, slack: Slack) {
        let Self { layout, penalties, random, candidates, kept_moves, .. } = self;
        let (tops, ranks) = (layout.tops(), layout.ground() as usize);
        let just_moved = self.steps.last().map(|step| step.destination());
        for source in layout.occupied_stacks().filter(|&source| Some(source) != just_moved) {
            let (rank, is_lift) = (layout.top(source), clean.has(source));
            let Some(spare) = slack.spare(is_lift) else { continue };
            let (lift, staying) = match (is_lift, slack.lifts) {
                (false, _) => (0, layout.sorted_height(source)),
                (true, 0) => (penalties.other_lift, 0),
                (true, _) => (penalties.owed_lift, 0),
            };
            let own_toll = ranks * (lift + penalties.depth * (layout.height(source) - staying));
            let others = layout.open_stacks().without(source);
            let good = taking_well(layout, clean, rank) & others;
            let bad = if spare > 0 { others - good } else { StackSet::EMPTY };
            let is_possible = |it: &&KeptMove| it.rank == rank && (good | bad).has(it.target);
            if let Some(&KeptMove { target, turn, .. }) =
                kept_moves[source].iter().find(is_possible)
            {
                let step = Move::relocation(source, target);
                candidates.push(Candidate { order: Order::Kept { turn }, step });
            }
            let best = tops.min_stack(good);
            let second = best
                .filter(|_| penalties.tries_second_fit)
                .and_then(|best| tops.min_stack(good.without(best)));
            let fits = [best, second].into_iter().flatten().map(|target| {
                let weight = 100 + penalties.gap_per_slot * (layout.free_slots(target) - 1);
                (target, weight * (layout.top(target) - rank) as usize)
            });
            // A container on a slightly smaller one comes off again in the order that a clean stack
            // takes them.
            let just_under = tops.max_stack((bad - clean) & tops.at_most(rank));
            let any = if bad.is_empty() { None } else { bad.clone().nth(random.below(bad.size())) };
            let bad_landings = [just_under, any].into_iter().flatten();
            for (target, penalty) in
                fits.chain(bad_landings.map(|stack| (stack, ranks * penalties.bad_landing)))
            {
                let penalty = own_toll + penalty + random.below(ranks * penalties.noise);
                let step = Move::relocation(source, target);
                candidates.push(Candidate { order: Order::New { penalty }, step });
            }
        }
    }
}

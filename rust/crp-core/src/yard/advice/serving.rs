//! Serves one truck after another under a policy.

use super::{Adviser, ExpectedCost, Knowledge, SimulatedRun};
use crate::engine::layout::{Backend, HashMap};
use crate::engine::random::scramble;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::Move;
use crate::online::{Policy, Wanted};
use crate::yard::bay_view::BayView;
use crate::yard::costs::CostTable;
use crate::yard::crane::BetweenBays;
use crate::yard::digging::{Digger, DugMove, Heuristic, HeuristicScorer, Scorer, Step};
use crate::yard::stacks::Stacks;
use crate::yard::timing::{Clock, Timing};
use crate::yard::types::{Container, Stack};

const LARGEST_CACHE: usize = 1 << 18;
/// The work that a dig counts for, so that Ctrl-C is looked for often enough.
const WORK_FOR_A_DIG: usize = 2_000;

/// How a policy chooses a stack when the solver of single bays cannot be used.
#[derive(Clone)]
pub enum PolicyScorer {
    Expected(Box<ExpectedCost>),
    Heuristic(HeuristicScorer),
}

impl Scorer for PolicyScorer {
    fn score(&mut self, stacks: &Stacks, container: Container, target: Stack) -> f64 {
        match self {
            Self::Expected(scorer) => scorer.score(stacks, container, target),
            Self::Heuristic(scorer) => scorer.score(stacks, container, target),
        }
    }

    fn landed(&mut self, stacks: &Stacks, container: Container) {
        if let Self::Expected(scorer) = self {
            scorer.landed(stacks, container);
        }
    }
}

pub struct Serving<'a> {
    pub digger: Digger<PolicyScorer>,
    adviser: &'a Adviser,
    policy: Policy,
    watch: Watch<'a>,
    /// The bay solver's answers, since a simulation asks the same questions again and again.
    cache: HashMap<Vec<Move>>,
}

impl<'a> Serving<'a> {
    pub fn new(adviser: &'a Adviser, policy: Policy, interrupt: &'a Interrupt<'a>) -> Self {
        let &Adviser { ref block, crane, between_bays, .. } = adviser;
        let by = |heuristic| {
            PolicyScorer::Heuristic(HeuristicScorer::new(heuristic, block.turns.clone(), crane, 0))
        };
        let scorer = match policy {
            Policy::Auto | Policy::Exact => {
                PolicyScorer::Expected(adviser.expected_cost.clone().into())
            }
            Policy::Em => by(Heuristic::ClosestFit),
            Policy::Eri => by(Heuristic::FewestEarlier),
            Policy::Leveling => by(Heuristic::Lowest),
        };
        let costs = CostTable::new(block.ground(), &crane, between_bays);
        let digger = Digger::new(block.stacks.clone(), costs, between_bays, scorer);
        let watch = Watch::new(interrupt, None);
        Self { digger, adviser, policy, watch, cache: HashMap::default() }
    }

    /// Retrieves a container, and returns whether there was room to dig it out.
    /// The bay solver looks further ahead than a scorer, so its moves are used where they are legal.
    pub fn dig(&mut self, container: Container) -> Result<bool, Error> {
        let retrieval = Step { source: self.digger.stacks.stack_of(container), target: None };
        if self.digger.stacks.liftable(retrieval.source) == Ok(container) {
            return Ok(self.digger.try_move(retrieval));
        }
        if self.can_use_bay_solver()
            && let Some(mut steps) = self.solve_in_bay(container)?
        {
            steps.push(retrieval);
            if self.dig_by_price(container, &steps) || self.follow(container, &steps) {
                return Ok(true);
            }
        }
        match self.digger.dig(container) {
            true if self.policy == Policy::Exact => Err(Error::ExactNeedsPlainBay),
            is_served => Ok(is_served),
        }
    }

    fn follow(&mut self, container: Container, steps: &[Step]) -> bool {
        self.digger.follow(steps.iter().copied(), |top| top == container)
    }

    /// The bay solver knows nothing of hoisting. So where the crane hoists, `auto` digs by its prices,
    /// provided that this takes no more moves than the solver's `steps` and leaves no more blockers.
    /// Otherwise it returns false, and changes nothing.
    fn dig_by_price(&mut self, container: Container, steps: &[Step]) -> bool {
        let start = self.digger.moves.len();
        if self.policy != Policy::Auto
            || !self.digger.costs.hoists()
            || !self.follow(container, steps)
        {
            return false;
        }
        let most = self.blockers_made(start);
        self.digger.rewind(start);
        let is_as_good = self.digger.dig(container)
            && self.digger.moves.len() - start <= steps.len()
            && self.blockers_made(start) <= most;
        if !is_as_good {
            self.digger.rewind(start);
        }
        is_as_good
    }

    /// How many of the containers that were relocated since `start` are expected to be in the way.
    fn blockers_made(&self, start: usize) -> f64 {
        let Digger { stacks, scorer: PolicyScorer::Expected(cost), moves, .. } = &self.digger
        else {
            return 0.0;
        };
        let relocated = moves[start..].iter().filter(|made| made.target.is_some());
        relocated.map(|made| cost.piles.chance_of_blocking(stacks, made.event.container)).sum()
    }

    /// Serves these trucks in turn, and then takes the moves back.
    pub fn try_order(
        &mut self,
        order: impl Iterator<Item = Container>,
    ) -> Result<SimulatedRun, Error> {
        let (start, mut unserved) = (self.digger.moves.len(), Vec::new());
        for container in order {
            if !self.dig(container)? {
                unserved.push(container);
            }
            self.watch.spend(WORK_FOR_A_DIG).map_err(|_| Error::Interrupted)?;
        }
        let moves = self.digger.moves[start..].iter();
        let relocations = moves.clone().filter(|made| made.target.is_some()).count();
        let clock = Clock::new(&self.adviser.crane, self.adviser.block.ground());
        let seconds = clock.total_time(moves.map(DugMove::ends));
        self.digger.rewind(start);
        Ok(SimulatedRun { relocations, seconds, unserved })
    }

    /// The bay solver knows only turns, and only one bay.
    fn can_use_bay_solver(&self) -> bool {
        let Adviser { block, crane, between_bays, knowledge, .. } = self.adviser;
        let goes_by_times =
            matches!(knowledge, Knowledge::History { .. }) && self.policy == Policy::Auto;
        let may_pay_to_leave = *between_bays == BetweenBays::Freely
            && Clock::new(crane, block.ground()).may_pay_to_change_bay();
        self.policy == Policy::Exact || !(goes_by_times || may_pay_to_leave)
    }

    /// The relocations that uncover a container within its bay, if the bay has room.
    fn solve_in_bay(&mut self, container: Container) -> Result<Option<Vec<Step>>, Error> {
        let (stacks, turns) = (&self.digger.stacks, &self.adviser.block.turns);
        let stack = stacks.stack_of(container);
        let Some(view) = BayView::new(stacks, turns, stacks.ground.bay_of(stack)) else {
            return Ok(None);
        };
        let index = view.stacks.partition_point(|&other| other < stack);
        let depth = stacks.downward(stack).skip_while(|&other| other != container).count();
        let wanted = Wanted { stack: index, tier: view.padding[index] + depth };
        let key = cache_key(&view.bay, wanted);
        if self.cache.len() > LARGEST_CACHE {
            self.cache.clear();
        }
        if !self.cache.contains_key(&key) {
            match self.policy.dig(&view.bay, wanted, Backend::default(), self.watch.interrupt()) {
                Ok(steps) => self.cache.insert(key, steps),
                Err(Error::Blocked { .. }) => return Ok(None),
                Err(error) => return Err(error),
            };
        }
        Ok(Some(self.cache[&key].iter().map(|&step| view.in_block(step)).collect()))
    }
}

fn cache_key(bay: &Bay, wanted: Wanted) -> u64 {
    let code = |&rank| if bay.stays(rank) { u64::MAX } else { u64::from(rank) };
    let cells = bay.stacks().flat_map(|ranks| ranks.iter().map(code).chain([0]));
    let question = [wanted.stack, wanted.tier, bay.max_height()].map(|number| number as u64);
    cells.chain(question).fold(1, |hash, cell| scramble(hash ^ scramble(cell ^ 1 << 40)))
}

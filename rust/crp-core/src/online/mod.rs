//! Decisions that are made one at a time: for trucks that come in an unknown order within each time
//! window, and for containers that arrive.

mod arrivals;
mod blocking;
mod expectimax;
mod lookahead;
mod rules;
mod trucks;

pub use arrivals::Arrival;
pub use blocking::Wanted;
use expectimax::Expectimax;
use trucks::Trucks;

use crate::engine::layout::{
    Backend, HashMap, Layout, LayoutJob, Rank, StackSet, Storage, accelerated,
};
use crate::engine::random::{Random, scramble};
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::{Error, Obstacle};
use crate::model::limits::{MAX_EXACT_CONTAINERS, MAX_RELOCATIONS};
use crate::model::plan::Move;

/// `exact` gives up after about ten seconds' work, and `auto` turns to sampling after this much.
const EXACT_WORK: u64 = 6_000_000_000;
const QUICK_WORK: u64 = 1_500_000;
const MOST_REMEMBERED: usize = 1 << 20;
const Z_95: f64 = 1.96;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    Auto,
    Exact,
    Em,
    Eri,
    Leveling,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Simulation {
    pub mean: f64,
    /// Half the 95% interval.
    pub error: f64,
    pub lower_bound: f64,
}

impl Policy {
    /// The relocations that uncover a container, which must be in the bay.
    pub fn dig(
        self,
        bay: &Bay,
        wanted: Wanted,
        backend: Backend,
        interrupt: &Interrupt,
    ) -> Result<Vec<Move>, Error> {
        self.check_size(bay)?;
        let (policy, watch) = (self, Watch::new(interrupt, None));
        interrupt.unless_raised(backend.dispatch(bay, Dig { bay, policy, wanted, watch }))
    }

    /// The relocations that it takes to empty the bay, with each window in a random order.
    pub fn simulate(
        self,
        bay: &Bay,
        runs: usize,
        seed: u64,
        backend: Backend,
        interrupt: &Interrupt,
    ) -> Result<Simulation, Error> {
        self.check_size(bay)?;
        let (policy, watch) = (self, Watch::new(interrupt, None));
        interrupt.unless_raised(backend.dispatch(bay, Simulate { bay, policy, runs, seed, watch }))
    }

    fn check_size(self, bay: &Bay) -> Result<(), Error> {
        let is_too_large = self == Self::Exact && bay.container_count() > MAX_EXACT_CONTAINERS;
        if is_too_large { Err(Error::PastExactLimit) } else { Ok(()) }
    }

    /// Why this policy would have stopped, if it was not interrupted.
    fn cause_of_stop(self) -> Error {
        if self == Self::Exact { Error::PastExactLimit } else { Error::PlanTooLong }
    }
}

/// The rank of the containers that never leave, or else the ground's.
fn staying_rank<S: Storage>(bay: &Bay, layout: &Layout<S>) -> Rank {
    layout.ground() - Rank::from(bay.stays((layout.ground() - 1) as u16))
}

/// Fails if the trucks could come in an order in which some container cannot be dug out.
/// A container that has been relocated always can be, so the policy does not matter.
fn check_every_order<S: Storage>(layout: &Layout<S>, staying: Rank) -> Result<(), Error> {
    let (before, room) =
        (layout.leaving_before(), (layout.stack_count() - 1) * layout.max_height());
    for stack in 0..layout.stack_count() {
        for (rank, tier) in layout.ranks(stack).zip(1..).filter(|&(rank, _)| rank < staying) {
            if layout.containers() - before[rank as usize] > room + tier {
                return Err(Error::Blocked {
                    obstacle: Obstacle::NoRoomIfFirst,
                    place: Some((stack, tier)),
                });
            }
        }
    }
    Ok(())
}

/// Gives the stack for one blocker at a time, from the bay and the waiting truck alone.
struct Adviser<S: Storage> {
    policy: Policy,
    staying: Rank,
    exact: Option<Expectimax<S>>,
}

impl<S: Storage> Adviser<S> {
    fn target(
        &mut self,
        layout: &Layout<S>,
        wanted: Wanted,
        watch: &mut Watch,
    ) -> Result<usize, Stopped> {
        accelerated!(layout.isa(), {
            watch.spend(50 + layout.containers())?;
            match self.policy {
                Policy::Leveling => Ok(rules::leveling(layout, wanted.stack)),
                Policy::Eri => Ok(rules::eri(layout, wanted.stack)),
                Policy::Em => Ok(rules::em(layout, wanted.stack)),
                Policy::Exact => {
                    let new = || Expectimax::new(layout, self.staying, EXACT_WORK);
                    self.exact.get_or_insert_with(new).target(layout, wanted, watch)
                }
                Policy::Auto => self.auto(layout, wanted, watch),
            }
        })
    }

    #[inline(always)]
    fn auto(
        &self,
        layout: &Layout<S>,
        wanted: Wanted,
        watch: &mut Watch,
    ) -> Result<usize, Stopped> {
        if rules::distinct_targets(layout, wanted.stack).size() == 1 {
            return Ok(rules::em(layout, wanted.stack));
        }
        if layout.containers() <= MAX_EXACT_CONTAINERS {
            // Every blocker gets a search, and the truck waits for them all.
            let work = QUICK_WORK / (layout.height(wanted.stack) - wanted.tier) as u64;
            let mut search = Expectimax::new(layout, self.staying, watch.work() + work);
            if let Ok(target) = search.target(layout, wanted, watch) {
                return Ok(target);
            }
        }
        lookahead::look_ahead(layout, wanted, self.staying, watch)
    }
}

struct Dig<'a> {
    bay: &'a Bay,
    policy: Policy,
    wanted: Wanted,
    watch: Watch<'a>,
}

impl LayoutJob for Dig<'_> {
    type Output = Result<Vec<Move>, Error>;
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(self, mut layout: Layout<S>) -> Self::Output {
        let Self { bay, mut policy, wanted, mut watch } = self;
        let Wanted { stack, tier } = wanted;
        let (above, others) = (layout.height(stack) - tier, layout.open_stacks().without(stack));
        let room: usize = others.map(|other| layout.free_slots(other)).sum();
        if above > room {
            return Err(Error::Blocked {
                obstacle: Obstacle::NoRoom { above, room },
                place: Some((stack, tier)),
            });
        }
        let (staying, mut after) = (staying_rank(bay, &layout), layout.clone());
        for _ in 0..above {
            after.shift(Move::relocation(stack, rules::leveling(&after, stack)));
        }
        after.pop(stack);
        // With no future that is sure to work out, there is nothing to look ahead to.
        if matches!(policy, Policy::Auto | Policy::Exact)
            && check_every_order(&after, staying).is_err()
        {
            policy = Policy::Em;
        }
        let (mut adviser, mut steps) = (Adviser { policy, staying, exact: None }, Vec::new());
        for _ in 0..above {
            let target = adviser
                .target(&layout, wanted, &mut watch)
                .map_err(|Stopped| policy.cause_of_stop())?;
            steps.push(Move::relocation(stack, target));
            layout.shift(Move::relocation(stack, target));
        }
        Ok(steps)
    }
}

struct Simulate<'a> {
    bay: &'a Bay,
    policy: Policy,
    runs: usize,
    seed: u64,
    watch: Watch<'a>,
}

impl LayoutJob for Simulate<'_> {
    type Output = Result<Simulation, Error>;
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(self, layout: Layout<S>) -> Self::Output {
        let Self { bay, policy, runs, seed, mut watch } = self;
        let (staying, stop) = (staying_rank(bay, &layout), |Stopped| policy.cause_of_stop());
        check_every_order(&layout, staying)?;
        let lower_bound = blocking::lower_bound(&layout, staying);
        if policy == Policy::Exact {
            let mean = Expectimax::new(&layout, staying, EXACT_WORK)
                .value(&layout, &mut watch)
                .map_err(stop)?;
            return Ok(Simulation { mean, error: 0.0, lower_bound: lower_bound.min(mean) });
        }
        let (mut adviser, mut random) =
            (Adviser { policy, staying, exact: None }, Random::new(seed));
        let (mut advice, mut sum, mut squares) = (HashMap::<usize>::default(), 0u128, 0u128);
        for _ in 0..runs {
            let mut relocations = 0;
            let advise = |layout: &Layout<S>, wanted: Wanted| {
                relocations += 1;
                if relocations > MAX_RELOCATIONS as u128 {
                    return Err(Stopped);
                }
                if policy != Policy::Auto || advice.len() > MOST_REMEMBERED {
                    return adviser.target(layout, wanted, &mut watch);
                }
                let key = layout.ordered_hash()
                    ^ scramble((wanted.stack as u64) << 32 | wanted.tier as u64);
                let target = advice
                    .get(&key)
                    .copied()
                    .map_or_else(|| adviser.target(layout, wanted, &mut watch), Ok)?;
                advice.insert(key, target);
                Ok(target)
            };
            Trucks::draw(&layout, staying, &mut random).serve(None, advise).map_err(stop)?;
            (sum, squares) = (sum + relocations, squares + relocations * relocations);
            watch.spend(40 * layout.containers() + 100).map_err(stop)?;
        }
        let (count, spread) = (runs as f64, (runs as u128 * squares - sum * sum) as f64);
        let error =
            if runs > 1 { Z_95 * (spread / (count - 1.0)).sqrt() / count } else { f64::INFINITY };
        Ok(Simulation { mean: sum as f64 / count, error, lower_bound })
    }
}

//! Advice for one truck or one arrival at a time, and what it can be expected to cost.

mod expectation;
mod futures;
mod stays;

use std::sync::Arc;

pub use expectation::Expectation;
pub use futures::{DRAWS, Draws, Due};
pub use stays::{GROUPINGS, Seen, Stays, Ticket};

use super::bay_view::BayView;
use super::block::{Block, NEVER};
use super::crane::{BetweenBays, Crane};
use super::digging::{Digger, Judge, RuleOfThumb, Thumb};
use super::ground::Ground;
use super::rules::Cargo;
use super::tariff::{Event, Tariff};
use super::verify::Lift;
use crate::engine::layout::{Backend, HashMap};
use crate::engine::random::{Random, scramble};
use crate::engine::watch::{Interrupt, Watch};
use crate::model::error::Error;
use crate::model::plan::Move;
use crate::online::{Policy, Wanted};

type SourceAndTarget = (usize, Option<usize>);

const MOST_REMEMBERED: usize = 1 << 18;

/// A block whose equal turns are time windows, with trucks in any order.
#[derive(Clone)]
pub struct Adviser {
    block: Block,
    crane: Crane,
    between_bays: BetweenBays,
    expectation: Expectation,
    /// With the present moment, if the boxes have times in the place of turns.
    history: Option<(Arc<Stays>, f64)>,
}

/// What is known of a box's departure.
#[derive(Clone, Copy, Debug)]
pub enum Outlook {
    /// With a history, times count from the present.
    Due(Due),
    Learned(Ticket),
}

impl Outlook {
    fn draws(self, history: Option<&(Arc<Stays>, f64)>, seed: u64) -> Draws {
        match (self, history) {
            (Self::Due(due), _) => due.draws(&mut Random::new(seed)),
            (Self::Learned(ticket), Some((stays, now))) => stays.draws(&ticket, *now, *now, seed),
            (Self::Learned(_), None) => futures::NEVER,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placing {
    pub stack: usize,
    /// The seconds to expect, beside those that any slot takes.
    pub price: f64,
}

/// Of one random order of the trucks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    pub relocations: usize,
    pub seconds: f64,
    pub unserved: Vec<usize>,
}

#[derive(Clone)]
enum Advice {
    Expected(Expectation),
    ByThumb(RuleOfThumb),
}

impl Judge for Advice {
    fn price(
        &mut self,
        ground: &Ground,
        container: usize,
        source: Option<usize>,
        target: usize,
    ) -> f64 {
        match self {
            Self::Expected(judge) => judge.price(ground, container, source, target),
            Self::ByThumb(judge) => judge.price(ground, container, source, target),
        }
    }

    fn landed(&mut self, ground: &Ground, container: usize) {
        if let Self::Expected(judge) = self {
            judge.landed(ground, container);
        }
    }
}

impl Adviser {
    pub fn new(block: Block, crane: Crane, between_bays: BetweenBays) -> Self {
        let mut leaving: Vec<u32> =
            block.turns.iter().copied().filter(|&turn| turn != NEVER).collect();
        leaving.sort_unstable();
        let usual_stay = leaving.get(leaving.len() / 2).map_or(1.0, |&turn| turn as f32 + 1.0);
        let mut expectation = Expectation::new(&block.ground.site, crane, usual_stay);
        let due = |turn| {
            if turn == NEVER { Due::Never } else { Due::Within(turn as f32, turn as f32 + 1.0) }
        };
        let random = &mut Random::new(0);
        expectation.expect_all(&block.ground, |own| due(block.turns[own]).draws(random));
        Self { block, crane, between_bays, expectation, history: None }
    }

    /// The same block, with an outlook for each box in the place of its turn.
    pub fn with_history(
        &self,
        stays: Arc<Stays>,
        now: f64,
        outlooks: &[Outlook],
    ) -> Result<Self, Error> {
        if outlooks.len() != self.block.turns.len() {
            return Err(Error::MalformedBlock);
        }
        let mut new = self.clone();
        new.expectation.usual_stay = stays.usual as f32;
        new.history = Some((stays, now));
        let draws = |own: usize| outlooks[own].draws(new.history.as_ref(), own as u64);
        new.expectation.expect_all(&self.block.ground, draws);
        Ok(new)
    }

    /// The best legal stack for a box that arrives.
    pub fn place(&self, cargo: &Cargo, outlook: Outlook) -> Option<Placing> {
        let draws = outlook.draws(self.history.as_ref(), u64::MAX);
        self.expectation.place(&self.block.ground, cargo, &draws, f64::INFINITY)
    }

    /// The moves that uncover a box and retrieve it, if there is room for them.
    pub fn dig(
        &self,
        container: usize,
        policy: Policy,
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<Lift>>, Error> {
        let mut serving = self.serving(policy, interrupt);
        let is_served = serving.dig(container)?;
        let Digger { events, tariff, .. } = serving.digger;
        Ok(is_served.then(|| events.into_iter().map(|event| tariff.lift(event)).collect()))
    }

    /// Serves every truck once for each seed. The order depends on the block and the seed alone.
    pub fn simulate(
        &self,
        policy: Policy,
        seeds: &[u64],
        interrupt: &Interrupt,
    ) -> Result<Vec<Outcome>, Error> {
        let (mut serving, mut watch) =
            (self.serving(policy, interrupt), Watch::new(interrupt, None));
        let (windows, mut outcomes) = (self.block.in_turn(), Vec::new());
        for &seed in seeds {
            let (mut random, mut outcome) = (Random::new(seed), Outcome::default());
            for mut window in windows.iter().cloned() {
                random.shuffle(&mut window);
                for container in window {
                    if !serving.dig(container)? {
                        outcome.unserved.push(container);
                    }
                    watch.spend(2_000).map_err(|_| Error::Interrupted)?;
                }
            }
            let Digger { events, tariff, .. } = &serving.digger;
            let mut at = tariff.nowhere();
            let time = |event: &Event| {
                tariff.time(std::mem::replace(&mut at, event.target.into()), *event)
            };
            outcome.seconds = events.iter().map(time).map(f64::from).sum::<f64>() / tariff.a_second;
            outcome.relocations = events.iter().filter(|&&event| tariff.lands(event)).count();
            outcomes.push(outcome);
            serving.digger.rewind(0);
        }
        Ok(outcomes)
    }

    fn serving<'a>(&'a self, policy: Policy, interrupt: &'a Interrupt<'a>) -> Serving<'a> {
        let by_thumb = |thumb| {
            let judge = RuleOfThumb::new(thumb, Arc::from(&self.block.turns[..]), self.crane, 0);
            Advice::ByThumb(judge)
        };
        let advice = match policy {
            Policy::Auto | Policy::Exact => Advice::Expected(self.expectation.clone()),
            Policy::Em => by_thumb(Thumb::ClosestFit),
            Policy::Eri => by_thumb(Thumb::FewestEarlier),
            Policy::Leveling => by_thumb(Thumb::Lowest),
        };
        let tariff = Tariff::new(&self.block.ground.site, &self.crane, self.between_bays);
        let digger = Digger::new(self.block.ground.clone(), tariff, self.between_bays, advice);
        Serving { adviser: self, policy, interrupt, digger, remembered: HashMap::default() }
    }
}

struct Serving<'a> {
    adviser: &'a Adviser,
    policy: Policy,
    interrupt: &'a Interrupt<'a>,
    digger: Digger<Advice>,
    /// The policy's moves for a bay and a box, since a simulation meets them again and again.
    remembered: HashMap<Vec<Move>>,
}

impl Serving<'_> {
    /// By the policy's own moves for the bay where those are legal, since they look further ahead.
    fn dig(&mut self, container: usize) -> Result<bool, Error> {
        let (stack, start) = (self.digger.ground.stack_of(container), self.digger.events.len());
        if self.digger.ground.liftable(stack) == Ok(container) {
            return Ok(self.digger.try_move(stack, None));
        }
        let Adviser { crane, between_bays, history, .. } = self.adviser;
        let may_pay_to_leave = *between_bays == BetweenBays::Freely
            && 2.0 * (crane.gantry_start + crane.gantry) < crane.handling;
        let goes_by_time = history.is_some() && self.policy == Policy::Auto;
        let moves = if goes_by_time || may_pay_to_leave && self.policy != Policy::Exact {
            None
        } else {
            self.within_bay(container)?
        };
        if let Some(moves) = &moves
            && moves.iter().all(|&(source, target)| self.digger.try_move(source, target))
            && self.digger.try_move(stack, None)
        {
            return Ok(true);
        }
        self.digger.rewind(start);
        let is_served = self.digger.dig(container);
        if is_served && self.policy == Policy::Exact {
            Err(Error::ExactNeedsPlainBay)
        } else {
            Ok(is_served)
        }
    }

    fn within_bay(&mut self, container: usize) -> Result<Option<Vec<SourceAndTarget>>, Error> {
        let (ground, stack) = (&self.digger.ground, self.digger.ground.stack_of(container));
        let Some(view) = BayView::new(ground, &self.adviser.block.turns, ground.site.bay_of(stack))
        else {
            return Ok(None);
        };
        let own = view.stacks.partition_point(|&other| other < stack);
        let below = ground.downward(stack).skip_while(|&other| other != container).count();
        let wanted = Wanted { stack: own, tier: view.padding[own] + below };
        let cells = view.bay.stacks().flat_map(|ranks| {
            ranks
                .iter()
                .map(|&rank| if view.bay.stays(rank) { u64::MAX } else { rank.into() })
                .chain([0])
        });
        let key = cells.chain([own, wanted.tier, view.bay.max_height()].map(|own| own as u64));
        let key = key.fold(1, |hash, cell| scramble(hash ^ scramble(cell ^ 1 << 40)));
        if self.remembered.len() > MOST_REMEMBERED {
            self.remembered.clear();
        }
        if !self.remembered.contains_key(&key) {
            match self.policy.dig(&view.bay, wanted, Backend::default(), self.interrupt) {
                Ok(steps) => self.remembered.insert(key, steps),
                Err(Error::Blocked { .. }) => return Ok(None),
                Err(error) => return Err(error),
            };
        }
        Ok(Some(self.remembered[&key].iter().map(|&step| view.on_ground(step)).collect()))
    }
}

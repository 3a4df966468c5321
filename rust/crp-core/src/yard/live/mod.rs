//! The one engine for advice: a yard that answers each event with moves, under a policy.
//!
//! Advice for one truck is one event on a fork. A simulation and a backtest are streams of events.
//! So all of them make the same moves. An event that fails changes nothing.
//!
//! A yard whose blocks each have an [`Order`] goes by that, for as long as trucks only fetch the
//! containers that are in it. Any other event ends the order, and the visits' times count instead.

mod bay_solver;
mod digging;
mod housekeeping;
mod serving;
mod tuning;

use std::sync::{Arc, OnceLock};

pub use bay_solver::BaySolver;
pub use digging::Served;

#[cfg(doc)]
use super::advice::Order;
use super::advice::{
    Adviser, Chooser, Knowledge, KnownBlock, Memory, OwnRule, Request, ScoredStack, Settings,
    TurnSpan, Visit,
};
use super::model::costs::CostTable;
use super::model::rules::{Breach, Cargo};
use super::model::timing::Stop;
use super::model::types::{Seconds, Slot, Stack};
use super::model::verify::{Scrutiny, StackMove};
use super::self_tuning::Tuner;
use super::state::{Applied, Identity, Impossible, Job, Resident, Yard, YardSlot};
use super::tuning::live::LONGEST_QUEUE;

/// A container that has arrived. Its visit's `arrival` is the time now.
pub struct Arrival {
    pub visit: Visit,
    pub cargo: Cargo,
    pub identity: Option<Arc<Identity>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoggedMove {
    /// The time of the arrival or departure that caused it.
    pub time: f64,
    /// When its crane sets out for it.
    pub start: f64,
    pub seconds: Seconds,
    /// The part of `seconds` that the empty leg takes.
    pub approach: Seconds,
    pub visit: u64,
    /// A container that has left no longer has this number.
    pub resident: Resident,
    /// The crane's number in the fleet.
    pub crane: usize,
    /// `None` for an arrival.
    pub source: Option<Slot>,
    /// `None` for a retrieval.
    pub target: Option<Slot>,
}

/// Cloning it makes a fork.
#[derive(Clone)]
pub struct LiveYard {
    yard: Yard,
    /// For each block.
    knowledge: Vec<Arc<Knowledge>>,
    goes_by_order: bool,
    settings: Settings,
    adviser: Adviser,
    /// Without one, `auto` keeps to its choice.
    tuner: Option<Tuner>,
    /// For each block, once it has been dug in.
    costs: Vec<Arc<OnceLock<CostTable>>>,
    /// A drawn stream teaches nothing, so a simulation turns this off.
    learns: bool,
}

impl LiveYard {
    /// `earlier` is a live yard that had the same settings. It changes no advice, and only saves
    /// working out again the blocks that the two share.
    pub fn new(
        yard: Yard,
        knowledge: Vec<Arc<Knowledge>>,
        memory: Memory,
        settings: Settings,
        earlier: Option<&Self>,
    ) -> Self {
        let goes_by_order = knowledge.iter().all(|known| known.order.is_some());
        let known = |index| known_block(&yard, &knowledge, index, goes_by_order);
        let blocks = Vec::from_iter((0..knowledge.len()).map(known));
        let mut adviser = Adviser::new(&settings, &blocks, memory, earlier.map(|it| &it.adviser));
        if let Some((earlier, its_auto)) = earlier.zip(earlier.and_then(|it| it.adviser.auto())) {
            let is_shared = |&index: &usize| {
                Arc::ptr_eq(&earlier.yard.blocks()[index], &yard.blocks()[index])
                    && Arc::ptr_eq(&earlier.knowledge[index], &knowledge[index])
            };
            let shared = (0..knowledge.len().min(earlier.knowledge.len())).filter(is_shared);
            adviser.tell_auto(|auto| shared.for_each(|index| auto.reuse(its_auto, index)));
        }
        Self::advised_by(adviser, yard, knowledge, settings)
    }

    /// A live yard in which the caller chooses each slot.
    pub(super) fn chosen_by(
        chooser: Chooser,
        yard: Yard,
        knowledge: Vec<Arc<Knowledge>>,
        settings: Settings,
    ) -> Self {
        let known = |index| known_block(&yard, &knowledge, index, false);
        let own = OwnRule::new(chooser, &Vec::from_iter((0..knowledge.len()).map(known)));
        Self::advised_by(Adviser::Own(own.into()), yard, knowledge, settings)
    }

    pub(super) fn advised_by(
        adviser: Adviser,
        yard: Yard,
        knowledge: Vec<Arc<Knowledge>>,
        settings: Settings,
    ) -> Self {
        let goes_by_order = knowledge.iter().all(|known| known.order.is_some());
        let costs = knowledge.iter().map(|_| Arc::default()).collect();
        Self { yard, knowledge, goes_by_order, settings, adviser, tuner: None, costs, learns: true }
    }

    /// What a yard remembers at its start, from the memory of a history.
    pub fn first_memory(yard: &Yard, knowledge: &[Arc<Knowledge>], history: &Memory) -> Memory {
        let known = |index| known_block(yard, knowledge, index, false);
        let blocks = Vec::from_iter((0..knowledge.len()).map(known));
        history.with_stock(blocks.iter().flat_map(KnownBlock::stock), yard.container_count())
    }

    pub fn yard(&self) -> &Yard {
        &self.yard
    }

    pub fn knowledge(&self, block: usize) -> &Knowledge {
        &self.knowledge[block]
    }

    pub fn goes_by_order(&self) -> bool {
        self.goes_by_order
    }

    /// Only `auto` has one.
    pub fn memory(&self) -> Option<&Memory> {
        self.adviser.auto().map(|auto| &auto.memory)
    }

    /// For each of a block's stacks that has room and bars this cargo, the first reason why.
    pub fn refusals(&self, block: usize, cargo: &Cargo) -> Vec<Breach> {
        self.yard.fleet.lead(block).refusals(&self.yard.blocks()[block].stacks, cargo)
    }

    /// The best block and stack for an arrival, if any is legal. It does not store it.
    ///
    /// `cargo` tells how each block's rules see it, or gives `None` for a block that it must keep
    /// out of. `spans` has its place in each block's order. Without them, its times count.
    pub fn choose_stack(
        &mut self,
        visit: &Visit,
        cargo: impl Fn(usize) -> Option<Cargo>,
        spans: Option<&[Option<TurnSpan>]>,
    ) -> Option<(usize, Stack)> {
        let info = &visit.info;
        let now = visit.info.arrival;
        let spans = spans.filter(|_| self.goes_by_order);
        self.adviser.consider(info);
        let count = self.knowledge.len();
        let present = self.yard.container_count();
        let mut best = None;
        let mut cutoff = f64::INFINITY;
        // The blocks take turns to be first, so that ties do not fill one of them.
        for index in (0..count).map(|offset| (present + offset) % count) {
            let Some(cargo) = cargo(index) else { continue };
            let block = known_block(&self.yard, &self.knowledge, index, spans.is_some());
            let (block, queue) = with_first_free(block, &self.yard, now);
            let request = Request { cargo: &cargo, info, span: spans.and_then(|it| it[index]) };
            let waiting = self.adviser.price_of_waiting() * queue.min(LONGEST_QUEUE);
            if !self.yard.blocks()[index].is_at_limit()
                && let Some(ScoredStack { stack, score }) =
                    self.adviser.place(&block, &request, cutoff - waiting)
            {
                best = Some((index, stack));
                cutoff = score + waiting;
            }
        }
        best.or_else(|| self.adviser.own_choice(visit))
    }

    /// Stores an arrival on a stack that was chosen, or else changes nothing.
    pub fn store(
        &mut self,
        Arrival { visit, cargo, identity }: Arrival,
        (block, target): (usize, Stack),
        scrutiny: Scrutiny,
    ) -> Result<LoggedMove, Breach> {
        if self.yard.blocks()[block].is_at_limit() {
            return Err(Breach::Closed);
        }
        let step = [StackMove::Store { cargo, target }];
        let now = visit.info.arrival;
        let job = Job::new(block, &step, now);
        let machine = self.yard.machine_for(job);
        let (applied, start) = self.yard.work(job, 0, &machine, identity, scrutiny)?;
        self.adviser.tell_auto(|auto| {
            auto.begin(now);
            auto.memory.arrived(&visit);
        });
        self.admit(Resident { block, container: applied.made.container }, visit);
        let logged = self.log(&applied, now, start);
        self.end_event();
        self.note_arrival();
        Ok(logged)
    }

    /// Takes note that a container was put elsewhere at the time `now`.
    pub fn correct(
        &mut self,
        resident: Resident,
        to: YardSlot,
        cargo: Cargo,
        identity: Option<Arc<Identity>>,
        now: f64,
    ) -> Result<(), Impossible> {
        let mut visit = *self.knowledge[resident.block].visit(resident.container);
        visit.moved_at = visit.moved_at.max(now);
        let corrected = self.yard.correct(resident, to, cargo, identity)?;
        self.adviser.tell_auto(|auto| {
            auto.forget(resident.block);
            auto.forget(to.block);
        });
        self.admit(corrected, visit);
        Ok(())
    }

    /// Takes note of what is now known of a container's departure.
    pub fn expect(&mut self, resident: Resident, visit: Visit, identity: Arc<Identity>) {
        self.yard.rename(resident, identity);
        self.adviser.tell_auto(|auto| {
            auto.forget(resident.block);
            auto.memory.booked(&visit);
        });
        self.admit(resident, visit);
    }

    /// Tells the policy of a container that no order covers.
    fn admit(&mut self, Resident { block, container }: Resident, visit: Visit) {
        self.goes_by_order = false;
        Arc::make_mut(&mut self.knowledge[block]).set_visit(container, visit);
        self.adviser.admit(&known_block(&self.yard, &self.knowledge, block, false), container);
    }

    /// Takes a move as made, for an event at the time `now`.
    fn log(
        &mut self,
        &Applied { block, crane, made, .. }: &Applied,
        now: f64,
        start: f64,
    ) -> LoggedMove {
        let mut visit = *self.knowledge[block].visit(made.container);
        if let Some(source) = made.source
            && let Some(piles) = self.adviser.piles_to_follow(block)
        {
            piles.touch(self.yard.blocks()[block].ground(), source.stack);
        }
        if made.target.is_none() {
            self.adviser.left(&visit, now);
            let cargo = self.yard.blocks()[block].stacks.cargo[made.container];
            self.note_departure(&visit, cargo, now);
            let order = self.knowledge[block].order.as_ref().filter(|_| self.goes_by_order);
            self.goes_by_order = order.is_some_and(|it| it.turn_of(made.container).is_some());
        } else if visit.moved_at < now {
            visit.moved_at = now;
            Arc::make_mut(&mut self.knowledge[block]).set_visit(made.container, visit);
        }
        LoggedMove {
            time: now,
            start,
            seconds: made.seconds,
            approach: made.approach,
            visit: visit.number,
            resident: Resident { block, container: made.container },
            crane,
            source: made.source,
            target: made.target,
        }
    }

    fn end_event(&mut self) {
        let Self { yard, knowledge, adviser, learns: true, .. } = self else { return };
        let stock = || {
            let mut infos = Vec::new();
            for index in 0..knowledge.len() {
                infos.extend(known_block(yard, knowledge, index, false).stock().map(|it| it.info));
            }
            infos
        };
        adviser.tell_auto(|auto| auto.end(yard.container_count(), stock));
    }
}

fn known_block<'a>(
    yard: &'a Yard,
    knowledge: &'a [Arc<Knowledge>],
    index: usize,
    by_order: bool,
) -> KnownBlock<'a> {
    KnownBlock {
        index,
        stacks: &yard.blocks()[index].stacks,
        knowledge: &knowledge[index],
        order: knowledge[index].order.as_ref().filter(|_| by_order),
        crane: yard.fleet.lead(index),
        crane_at: Stop::Nowhere,
        transfer: Seconds(0.0),
    }
}

/// The block with the place of the machine that could be there first, and the seconds until it is free.
fn with_first_free<'a>(block: KnownBlock<'a>, yard: &Yard, now: f64) -> (KnownBlock<'a>, f64) {
    let machine = yard.fleet.first_free(block.index, now);
    let state = &yard.fleet.cranes[machine.number];
    let (crane_at, transfer) = state.entering(block.index, machine);
    (KnownBlock { crane_at, transfer, ..block }, state.queue.start(now) - now)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::watch::Interrupt;
    use crate::yard::advice::Policy;
    use crate::yard::fixtures::{block, by_order};
    use crate::yard::forecast::VisitInfo;
    use crate::yard::model::types::Container;

    fn stack_for(live: &mut LiveYard, span: Option<TurnSpan>) -> Option<usize> {
        let chosen = live.choose_stack(
            &Visit::new(0, VisitInfo { arrival: 0.0, ..VisitInfo::UNKNOWN }),
            |_| Some(Cargo::default()),
            Some(&[span]),
        );
        chosen.map(|(_, stack)| stack.index())
    }

    #[test]
    fn an_arrival_goes_where_it_blocks_nothing_and_leaves_the_later_stack_free() {
        let mut live = by_order(&block(&[&[&[0], &[9], &[4]]], 3), Policy::Auto);
        let place = |start| stack_for(&mut live, Some(TurnSpan { start, end: start + 1.0 }));
        assert_eq!([3.0, 7.0].map(place), [Some(2), Some(1)]);
    }

    #[test]
    fn a_full_block_has_no_stack_to_offer() {
        let mut full = by_order(&block(&[&[&[1], &[2]]], 1), Policy::Auto);
        assert_eq!(stack_for(&mut full, None), None);
    }

    #[test]
    fn a_blocker_goes_on_a_container_that_leaves_after_it() {
        for policy in [Policy::Auto, Policy::Exact, Policy::Em, Policy::Eri] {
            let mut live = by_order(&block(&[&[&[0, 2], &[1], &[3]]], 3), policy);
            let wanted = Resident { block: 0, container: Container::new(0) };
            let served = live.retrieve(&[wanted], 0.0, &Interrupt::never()).unwrap();
            let targets = served.moves.iter().map(|made| made.target.map(|it| it.stack.index()));
            assert_eq!(Vec::from_iter(targets), [Some(2), None]);
        }
    }
}

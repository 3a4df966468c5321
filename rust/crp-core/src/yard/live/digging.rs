//! Serves the trucks that have come: chooses the moves in each block, and then applies them.

use super::bay_solver::BaySolver;
use super::serving::{Dug, Trucks};
use super::{LiveYard, LoggedMove, known_block, with_first_free};
use crate::engine::watch::Interrupt;
use crate::model::error::Error;
use crate::yard::advice::KnownBlock;
use crate::yard::model::costs::CostTable;
use crate::yard::model::event::Event;
use crate::yard::model::types::{Container, Stack};
use crate::yard::model::verify::{Scrutiny, StackMove};
use crate::yard::state::{Applied, Job, Resident};

#[derive(Clone, Debug, Default)]
pub struct Served {
    pub moves: Vec<LoggedMove>,
    /// The containers that there was no room to dig out.
    pub stuck: Vec<Resident>,
}

/// The moves that were chosen and are still to be applied, each after its block.
#[derive(Default)]
struct Chosen {
    moves: Vec<(usize, Event)>,
    stuck: Vec<Resident>,
}

impl LiveYard {
    /// Serves trucks that have come at one moment, in whatever order suits each crane.
    /// If some container is stuck, it serves none.
    pub fn retrieve(
        &mut self,
        wanted: &[Resident],
        now: f64,
        interrupt: &Interrupt,
    ) -> Result<Served, Error> {
        let Chosen { moves, stuck } =
            self.choose_moves(wanted, now, &mut BaySolver::new(interrupt))?;
        if !stuck.is_empty() {
            self.forget(wanted);
            return Ok(Served { moves: Vec::new(), stuck });
        }
        Ok(Served { moves: self.apply_chosen(&moves, now)?, stuck })
    }

    /// As `retrieve`, but it serves those that it can.
    pub(crate) fn retrieve_some(
        &mut self,
        wanted: &[Resident],
        now: f64,
        solver: &mut BaySolver,
    ) -> Result<Served, Error> {
        let Chosen { moves, stuck } = self.choose_moves(wanted, now, solver)?;
        Ok(Served { moves: self.apply_chosen(&moves, now)?, stuck })
    }

    /// Takes note of moves that were made: each a container, and its new stack unless it leaves.
    /// No rule is checked. Returns `None`, and changes nothing, if one is physically impossible.
    pub fn repeat(
        &mut self,
        moves: &[(Resident, Option<Stack>)],
        now: f64,
    ) -> Option<Vec<LoggedMove>> {
        let mut tried = Vec::new();
        let mut events = Vec::new();
        for &(Resident { block, container }, target) in moves {
            let stacks = &self.yard.blocks()[block].stacks;
            let event = Event::new(container, stacks.stack_of(container), target);
            let lead = self.yard.fleet.crew(block)[0];
            if stacks.top(event.source) == Some(container) {
                tried.extend(self.yard.apply(&lead, block, event.into(), None, Scrutiny::Physics));
            }
            events.push((block, event));
        }
        let is_possible = tried.len() == moves.len();
        tried.into_iter().rev().for_each(|made| self.yard.undo(made));
        if !is_possible {
            return None;
        }
        let applied = self.work(&events, now, Scrutiny::Physics)?;
        self.adviser.tell_auto(|auto| auto.begin(now));
        Some(self.commit(&applied, now))
    }

    /// Every move is checked against the rules once more, before anybody sees it.
    fn apply_chosen(
        &mut self,
        moves: &[(usize, Event)],
        now: f64,
    ) -> Result<Vec<LoggedMove>, Error> {
        let applied = self.work(moves, now, Scrutiny::Rules).ok_or(Error::MalformedBlock)?;
        Ok(self.commit(&applied, now))
    }

    /// Gives each truck's moves to a machine, and returns them with their starts. If one cannot be
    /// made, it undoes them all.
    fn work(
        &mut self,
        moves: &[(usize, Event)],
        now: f64,
        scrutiny: Scrutiny,
    ) -> Option<Vec<(Applied, f64)>> {
        let mut applied = Vec::with_capacity(moves.len());
        for events in moves.chunk_by(|one, other| one.0 == other.0 && !one.1.is_retrieval()) {
            let steps = Vec::from_iter(events.iter().map(|&(_, event)| StackMove::from(event)));
            let job = Job::new(events[0].0, &steps, now);
            let machine = self.yard.machine_for(job);
            for (index, &(block, event)) in events.iter().enumerate() {
                let Ok(made) = self.yard.work(job, index, &machine, None, scrutiny) else {
                    applied.drain(..).rev().for_each(|(made, _)| self.yard.undo(made));
                    return None;
                };
                applied.push(made);
                // The policy has followed the moves that it chose itself.
                if scrutiny == Scrutiny::Physics {
                    let stacks = &self.yard.blocks()[block].stacks;
                    self.adviser.tell_auto(|auto| auto.moved(block, stacks, event.container));
                }
            }
        }
        Some(applied)
    }

    fn commit(&mut self, applied: &[(Applied, f64)], now: f64) -> Vec<LoggedMove> {
        let logged = applied.iter().map(|(made, start)| self.log(made, now, *start)).collect();
        self.end_event();
        logged
    }

    /// The policy has followed moves in the blocks of these containers that are not made after all.
    fn forget(&mut self, residents: &[Resident]) {
        self.adviser.tell_auto(|auto| residents.iter().for_each(|it| auto.forget(it.block)));
    }

    fn choose_moves(
        &mut self,
        wanted: &[Resident],
        now: f64,
        solver: &mut BaySolver,
    ) -> Result<Chosen, Error> {
        self.adviser.begin_digging(now);
        // The order in which the trucks are listed must not matter.
        let mut due = wanted.to_vec();
        due.sort_by_key(|&Resident { block, container }| {
            let stacks = &self.yard.blocks()[block].stacks;
            let number = self.knowledge[block].visit(container).number;
            (block, number, stacks.stack_of(container), stacks.tier_of(container))
        });
        let mut chosen = Chosen::default();
        for in_block in due.chunk_by(|one, other| one.block == other.block) {
            let leaving = in_block.iter().map(|resident| resident.container).collect();
            self.choose_in_block(in_block[0].block, leaving, now, solver, &mut chosen)
                .inspect_err(|_| self.forget(wanted))?;
        }
        chosen.stuck =
            Vec::from_iter(wanted.iter().copied().filter(|it| chosen.stuck.contains(it)));
        Ok(chosen)
    }

    fn choose_in_block(
        &mut self,
        block: usize,
        leaving: Vec<Container>,
        now: f64,
        solver: &mut BaySolver,
        chosen: &mut Chosen,
    ) -> Result<(), Error> {
        let Self { yard, knowledge, settings, adviser, .. } = self;
        let order = knowledge[block].order.as_ref().filter(|_| self.goes_by_order);
        let known = known_block(yard, knowledge, block, self.goes_by_order);
        let (KnownBlock { stacks, crane, crane_at, .. }, _) = with_first_free(known, yard, now);
        let costs = self.costs[block]
            .get_or_init(|| CostTable::new(&stacks.ground, crane, settings.between_bays));
        let is_free = |&container: &Container| {
            crane.liftable(stacks, stacks.stack_of(container)) == Ok(container)
        };
        let asks_the_bay_solver =
            order.is_some() && settings.policy.in_one_bay().is_some() && !crane.roams();
        let may_need_no_prices =
            leaving.iter().all(is_free) || (asks_the_bay_solver && !costs.hoists());
        let trucks = Trucks { leaving: &leaving, costs, settings, order, crane_at };
        // Bringing a policy's prices up to date is slow. Most trucks need no digging, or only the
        // bay solver's moves, so it first tries without them.
        let unpriced = match may_need_no_prices {
            true => {
                trucks.serve_unpriced(yard.lend(block), adviser.piles_to_follow(block), solver)?
            }
            false => None,
        };
        let Dug { moves, stuck } = match unpriced {
            Some(dug) => dug,
            None => {
                let known = known_block(yard, knowledge, block, self.goes_by_order);
                let scorer = adviser.scorer(&known, &leaving);
                trucks.serve(yard.lend(block), scorer, solver)?
            }
        };
        chosen.moves.extend(moves.into_iter().map(|event| (block, event)));
        chosen.stuck.extend(stuck.into_iter().map(|container| Resident { block, container }));
        Ok(())
    }
}

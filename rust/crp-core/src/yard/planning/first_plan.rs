//! The first plan: the bay solver's moves where they are legal, and a heuristic for the rest.

use std::collections::VecDeque;

use super::PlanOptions;
use super::exhaustive::may_search_on;
use crate::engine::watch::{Stopped, Watch};
use crate::model::verify::crane_moves;
use crate::retrieval::{Method, Settings, solve};
use crate::yard::digging::{Digger, Heuristic, HeuristicScorer};
use crate::yard::model::bay_view::BayView;
use crate::yard::model::block::Block;
use crate::yard::model::costs::CostTable;
use crate::yard::model::crane::BetweenBays;
use crate::yard::model::event::{Event, Step};
use crate::yard::model::timing::Stop;
use crate::yard::model::types::{Container, Stack};
use crate::yard::tuning::digging::WIDEST_SEARCH;
use crate::yard::tuning::first_plan::*;
use crate::yard::tuning::next::IN_A_PLAN;

/// For each bay, the moves of the bay solver's plan that are still to be made.
type BayPlans = Vec<VecDeque<Step>>;

/// If it `must_finish`, the time limit does not stop its first try. An interrupt does.
pub fn first_plan(
    block: &Block,
    options: &PlanOptions,
    must_finish: bool,
    watch: &mut Watch,
) -> Vec<Event> {
    let departures = block.departures();
    let due: usize = departures.iter().map(Vec::len).sum();
    let costs = CostTable::new(block.ground(), &options.crane, options.between_bays);
    let new_scorer =
        |heuristic, seed| HeuristicScorer::new(heuristic, block.turns.clone(), options.crane, seed);
    let (mut best, mut most_served) = (Vec::new(), 0);
    for (round, heuristic) in HEURISTICS.into_iter().enumerate() {
        let mut stacks = block.stacks.clone();
        let mut scorer = new_scorer(heuristic, round as u64);
        let mut digger = Digger::new(&mut stacks, &costs, options.between_bays, &mut scorer);
        digger.is_restricted = options.restricted;
        let mut plans = if round == 0 { solve_bays(block, options, watch) } else { Vec::new() };
        let watch =
            &mut if must_finish && round == 0 { watch.without_deadline() } else { watch.clone() };
        for group in &departures {
            if serve(&mut digger, block, group, &mut plans, watch).is_err() {
                return best;
            }
        }
        let served = digger.events().filter(|event| event.is_retrieval()).count();
        if served > most_served {
            (best, most_served) = (digger.events().collect(), served);
        }
        if served == due || watch.is_over() {
            return best;
        }
        // Among many separate bays, a heuristic that serves more in one serves fewer in another.
        if options.between_bays == BetweenBays::Never && block.bays_in_use() > MOST_BAYS_RETRIED {
            break;
        }
    }

    // In a tiny block, an exhaustive search may serve them all.
    let all: Vec<Stack> = block.ground().stacks().collect();
    if block.turns.len() > LARGEST_SEARCHED || all.len() > WIDEST_SEARCH {
        return best;
    }
    let mut stacks = block.stacks.clone();
    let mut scorer = new_scorer(Heuristic::Nearest, 0);
    let mut digger = Digger::new(&mut stacks, &costs, options.between_bays, &mut scorer);
    digger.is_restricted = options.restricted;
    let may_go_on = |layouts| may_search_on(layouts, all.len(), watch);
    if digger.search(&departures, &all, may_go_on) { digger.events().collect() } else { best }
}

/// Solves each bay by itself. A bay that cannot be solved gets an empty plan.
fn solve_bays(block: &Block, options: &PlanOptions, watch: &mut Watch) -> BayPlans {
    let bays = block.ground().bays.len();
    let scale = options.effort.scale.unwrap_or(1.0);
    // A bay that is alone gets what it would get by itself, so its plan is never the worse one.
    let effort = match block.bays_in_use() {
        1 => scale,
        _ => scale.min(1.0) * BAY_EFFORT / bays as f64,
    };
    let time_limit =
        options.effort.time_limit.map(|limit| limit / (BAY_TIME_DIVISOR * bays as u32));
    let settings = Settings {
        effort: Some(effort),
        time_limit,
        restricted: options.restricted,
        ..Settings::new(Method::Auto)
    };
    let solve_bay = |bay| {
        let view = BayView::new(&options.crane, &block.stacks, |it| block.turns[it], bay);
        let view = view.filter(|_| !watch.is_over())?;
        let plan = solve(&view.bay, &settings, watch.interrupt()).ok()?;
        let moves = crane_moves(&view.bay, &plan.steps);
        Some(moves.into_iter().map(|step| view.in_block(step)).collect())
    };
    (0..bays).map(solve_bay).map(Option::unwrap_or_default).collect()
}

/// Digs out as many as it can of a group of containers that share a turn.
fn serve(
    digger: &mut Digger<HeuristicScorer>,
    block: &Block,
    group: &[Container],
    plans: &mut BayPlans,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let mut waiting: VecDeque<Container> = group.iter().copied().collect();
    // One that is stuck gets another try once others of the group have left and made room.
    let (mut stuck, mut has_more_room) = (Vec::new(), false);
    while let Some(container) = take_next(digger, &mut waiting) {
        let bay = block.ground().bay_of(digger.stacks.stack_of(container));
        let stacks_seen = digger.stacks_seen;
        let is_due = |other: Container| block.turns[other] == block.turns[container];
        if plans.get_mut(bay).is_some_and(|plan| follow(digger, plan, is_due)) {
            // The bay's plan may have retrieved another container of the group.
            waiting.push_front(container);
        } else if digger.dig(container) {
            has_more_room = !stuck.is_empty();
        } else {
            stuck.push(container);
        }
        if waiting.is_empty() && std::mem::take(&mut has_more_room) {
            waiting.extend(stuck.drain(..));
        }
        watch.spend(500 + 20 * (digger.stacks_seen - stacks_seen))?;
    }
    Ok(())
}

/// Takes the next container to serve out of `waiting`, and drops those that have left already.
fn take_next(
    digger: &Digger<HeuristicScorer>,
    waiting: &mut VecDeque<Container>,
) -> Option<Container> {
    let mut candidates = Vec::new();
    while candidates.len() < IN_A_PLAN.candidates
        && let Some(container) = waiting.pop_front()
    {
        candidates.extend(digger.stacks.holds(container).then_some(container));
    }
    let at = digger.moves.last().map_or(Stop::Nowhere, |made| made.event.target);
    let index =
        IN_A_PLAN.choose(&digger.costs.crane, digger.stacks, digger.costs, at, &candidates)?;
    let next = candidates.remove(index);
    candidates.into_iter().rev().for_each(|container| waiting.push_front(container));
    Some(next)
}

/// Follows a bay's plan up to its next retrieval. A plan that no longer fits the block is dropped.
fn follow(
    digger: &mut Digger<HeuristicScorer>,
    plan: &mut VecDeque<Step>,
    is_due: impl Fn(Container) -> bool,
) -> bool {
    let fits = digger.follow(std::iter::from_fn(|| plan.pop_front()), is_due);
    if !fits {
        plan.clear();
    }
    fits
}

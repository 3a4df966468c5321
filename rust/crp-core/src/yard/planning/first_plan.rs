//! The first plan: the bay solver's moves where they are legal, and rules of thumb for the rest.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Planning;
use crate::engine::watch::{Stopped, Watch};
use crate::model::verify::crane_moves;
use crate::retrieval::{Method, Settings, solve};
use crate::yard::bay_view::BayView;
use crate::yard::block::Block;
use crate::yard::crane::BetweenBays;
use crate::yard::digging::{Digger, RuleOfThumb, Thumb};
use crate::yard::tariff::{Event, Tariff};

/// Tried in turn, for as long as some box is not served.
const THUMBS: [Thumb; 7] = [
    Thumb::ClosestFit,
    Thumb::ClosestFit,
    Thumb::Nearest,
    Thumb::Lowest,
    Thumb::FewestEarlier,
    Thumb::Anywhere,
    Thumb::Anywhere,
];
/// Of the usual effort for one bay, shared among a block's.
const BAY_EFFORT: f64 = 0.3;
const LARGEST_SEARCHED: usize = 16;
const WIDEST_SEARCHED: usize = 40;
const SEARCHED_STATES: usize = 300_000;
/// Of the boxes that leave together, the next is chosen among so many.
const CHOICE: usize = 64;
const WORK_A_STACK: usize = 20;

/// The moves that are left for each bay, as source and target.
type Scripts = Vec<VecDeque<(usize, Option<usize>)>>;

/// Only an interrupt stops it.
pub fn first_plan(
    block: &Block,
    planning: &Planning,
    tariff: &Tariff,
    watch: &mut Watch,
) -> Result<Vec<Event>, Stopped> {
    let (classes, turns) = (block.in_turn(), Arc::<[u32]>::from(&block.turns[..]));
    let due: usize = classes.iter().map(Vec::len).sum();
    let digger = |thumb, between_bays, seed| {
        let judge = RuleOfThumb::new(thumb, turns.clone(), planning.crane, seed);
        Digger::new(block.ground.clone(), tariff.clone(), between_bays, judge)
    };
    let (mut best, mut most_served) = (Vec::new(), 0);
    for (round, thumb) in THUMBS.into_iter().enumerate() {
        let mut digger = digger(thumb, planning.between_bays, round as u64);
        let scripts = if round == 0 { scripts(block, planning, watch) } else { Vec::new() };
        let served = serve(&mut digger, &classes, scripts, &mut watch.without_deadline())?;
        if served > most_served {
            (best, most_served) = (digger.take_events(), served);
        }
        if served == due || watch.is_over() {
            break;
        }
    }
    let stacks: Vec<usize> = (0..tariff.stacks).collect();
    if block.turns.len() > LARGEST_SEARCHED || stacks.len() > WIDEST_SEARCHED {
        return Ok(best);
    }
    let leaves_bay = |event: &Event| {
        tariff.cost(tariff.nowhere(), *event) > tariff.time(tariff.nowhere(), *event)
    };
    let tries = [
        (
            BetweenBays::Never,
            planning.between_bays == BetweenBays::Needed && best.iter().any(leaves_bay),
        ),
        (planning.between_bays, most_served < due),
    ];
    for (between_bays, _) in tries.into_iter().filter(|&(_, may_gain)| may_gain) {
        let mut digger = digger(Thumb::Nearest, between_bays, 0);
        if !watch.is_over() && digger.search(&classes, &stacks, SEARCHED_STATES) {
            return Ok(digger.take_events());
        }
    }
    Ok(best)
}

fn scripts(block: &Block, planning: &Planning, watch: &mut Watch) -> Scripts {
    let bays = block.ground.site.bays.len();
    let effort = planning.effort.scale.unwrap_or(1.0).min(1.0) * BAY_EFFORT / bays as f64;
    let time_limit = planning.effort.time_limit.map(|limit| limit / (5 * bays as u32));
    let settings = Settings { effort: Some(effort), time_limit, ..Settings::new(Method::Auto) };
    let script = |bay| {
        let view = BayView::new(&block.ground, &block.turns, bay).filter(|_| !watch.is_over())?;
        let plan = solve(&view.bay, &settings, watch.interrupt()).ok()?;
        Some(
            crane_moves(&view.bay, &plan.steps)
                .into_iter()
                .map(|step| view.on_ground(step))
                .collect(),
        )
    };
    (0..bays).map(script).map(Option::unwrap_or_default).collect()
}

/// Returns how many boxes it could dig out.
fn serve(
    digger: &mut Digger<RuleOfThumb>,
    classes: &[Vec<usize>],
    mut scripts: Scripts,
    watch: &mut Watch,
) -> Result<usize, Stopped> {
    for class in classes {
        let mut waiting: VecDeque<usize> = class.iter().copied().collect();
        // One that is stuck gets another try once the others of its turn have made room.
        let (mut stuck, mut has_changed) = (Vec::new(), false);
        while let Some(container) = easiest(digger, &mut waiting) {
            let (bay, effort) =
                (digger.ground.site.bay_of(digger.ground.stack_of(container)), digger.effort);
            let turn = digger.judge.turns[container];
            if scripts.get_mut(bay).is_some_and(|script| follow(digger, script, turn)) {
                waiting.push_front(container);
            } else if digger.dig(container) {
                has_changed = !stuck.is_empty();
            } else {
                stuck.push(container);
            }
            if waiting.is_empty() && std::mem::take(&mut has_changed) {
                waiting.extend(stuck.drain(..));
            }
            watch.spend(500 + WORK_A_STACK * (digger.effort - effort))?;
        }
    }
    Ok(digger.events.iter().filter(|&&event| digger.tariff.retrieves(event)).count())
}

fn easiest(digger: &Digger<RuleOfThumb>, waiting: &mut VecDeque<usize>) -> Option<usize> {
    let (ground, tariff) = (&digger.ground, &digger.tariff);
    let at = digger.events.last().map_or(tariff.nowhere(), |event| event.target.into());
    let price = |container: usize| {
        let (stack, tier) = (ground.stack_of(container), ground.tier_of(container));
        let top = ground.uppermost(stack).map_or(0, |top| ground.tier_of(top));
        let above = i64::from(top) - i64::from(tier);
        (tier > 0)
            .then(|| 3 * i64::from(tariff.handling) * above + i64::from(tariff.leg(at, stack)))
    };
    loop {
        let index = (0..waiting.len().min(CHOICE)).min_by_key(|&index| price(waiting[index]))?;
        if let Some(container) = waiting.remove(index).filter(|&own| ground.tier_of(own) > 0) {
            return Some(container);
        }
    }
}

/// Up to the script's next retrieval. A script that does not fit the ground is dropped.
fn follow(
    digger: &mut Digger<RuleOfThumb>,
    script: &mut VecDeque<(usize, Option<usize>)>,
    turn: u32,
) -> bool {
    let start = digger.events.len();
    while let Some((source, target)) = script.pop_front() {
        let is_due = digger.ground.top(source).is_some_and(|top| digger.judge.turns[top] == turn);
        if !((target.is_some() || is_due) && digger.try_move(source, target)) {
            break;
        }
        if target.is_none() {
            return true;
        }
    }
    script.clear();
    digger.rewind(start);
    false
}

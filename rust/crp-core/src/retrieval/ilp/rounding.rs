//! Plans from fractional solutions. The program sees further than the estimate does, so a plan that
//! begins as its solution does is often shorter than any that a beam finds alone.

use super::key::Key;
use super::route::Flow;
use super::timetable::Timetable;
use crate::engine::beam::BeamRequest;
use crate::engine::layout::{Layout, StackSet, Storage, accelerated};
use crate::engine::reroute::{Chains, Ending};
use crate::engine::schedule::Problem;
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::incumbent::Incumbent;

/// The solution is followed until this much of its flow has gone other ways.
const MOST_FLOW_LOST: f64 = 4.0;
/// A beam's plan may be this much longer than the best, since rerouting may yet shorten it.
const LEEWAY: usize = 1;
const BEAM_TRIES: f64 = 30.0;
const REROUTING_WORK: u64 = 5_000_000;

/// Follows the solution, lets a beam finish, reroutes the plan, and keeps it if it is the best.
/// `effort` scales the work of the beam and the rerouting.
pub fn offer_plan<S: Storage>(
    best: &mut Incumbent<S>,
    timetable: &Timetable,
    flows: &[Flow],
    effort: f64,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let (root, mut start) = (best.root, best.root.clone());
    let mut steps = accelerated!(root.isa(), follow(&mut start, timetable, flows));
    if !start.is_solved() {
        let tries = (effort * BEAM_TRIES) as usize;
        if tries == 0 {
            return Ok(());
        }
        let to_beat = (best.relocations() + LEEWAY).saturating_sub(steps.len()) + 1;
        let request = BeamRequest { start: &start, to_beat, tries, threads: 1 };
        let Some(tail) = best.beam(request, watch)? else { return Ok(()) };
        steps.extend(tail);
    }
    best.keep_if_shorter(&steps);
    let mut chains = Chains::new(root, &steps, Ending::EmptiedByDigs);
    let end = watch.work() + (effort * REROUTING_WORK as f64) as u64;
    while watch.work() < end && !best.is_optimal() {
        chains.advance(root, best.lower_bound(), REROUTING_WORK, 1, watch)?;
        if chains.relocations() < best.relocations() {
            best.offer(&mut chains.steps(root));
        }
    }
    Ok(())
}

/// The blocker that last came to a slot, and when.
#[derive(Clone, Copy, Default)]
struct Landed {
    blocker: usize,
    landing: Key,
}

/// Makes the moves with the most flow, for as long as the solution has much to say.
#[inline(always)]
fn follow<S: Storage>(layout: &mut Layout<S>, timetable: &Timetable, flows: &[Flow]) -> Vec<Move> {
    let clock = timetable.clock;
    let mut slots = vec![vec![Landed::default(); timetable.max_height + 1]; timetable.stack_count];
    for (blocker, first) in timetable.blockers.iter().enumerate() {
        let landing = clock.first_landing(first.first_tier);
        slots[first.first_stack][first.first_tier] = Landed { blocker, landing };
    }
    let (mut steps, mut flow_lost) = (Vec::new(), 0.0);
    while !layout.is_solved()
        && let Some(source) = layout.urgent_stacks().first()
    {
        let Landed { blocker, landing } = slots[source][layout.height(source)];
        let landing = clock.next_move(layout.urgent() as usize, landing);
        let can_be_taken = |Flow { stay, .. }: &&Flow| {
            let until = layout.capacity(stay.stack).min(layout.top(source));
            (stay.blocker, stay.landing) == (blocker, landing)
                && layout.open_stacks().without(source).has(stay.stack)
                && clock.period(stay.leaving) == until as usize
        };
        let most = flows.iter().filter(can_be_taken).max_by(|a, b| a.amount.total_cmp(&b.amount));
        let Some(&Flow { stay, amount }) = most else { break };
        flow_lost += 1.0 - amount;
        if flow_lost > MOST_FLOW_LOST {
            break;
        }
        slots[stay.stack][layout.height(stay.stack) + 1] = Landed { blocker, landing };
        let step = Move::relocation(source, stay.stack);
        layout.relocate(step);
        steps.push(step);
    }
    steps
}

//! A stack never holds more than the height limit.

use super::{Cut, LEAST_VIOLATION};
use crate::retrieval::ilp::route::{Flow, Window};
use crate::retrieval::ilp::timetable::Timetable;

/// Adds a cut for the moment at which the stack is most overfull. `flows` are those of that stack.
pub fn find(timetable: &Timetable, flows: &[Flow], cuts: &mut Vec<Cut>) {
    let stack = flows[0].stay.stack;
    let room = |time| timetable.room(stack, timetable.clock.period(time));
    let excess = |time| {
        let there = flows.iter().filter(|flow| flow.stay.covers(time));
        there.map(|flow| flow.amount).sum::<f64>() - room(time) as f64
    };
    let landings = flows.iter().map(|flow| (excess(flow.stay.landing), flow.stay.landing));
    if let Some((excess, time)) = landings.max_by(|a, b| a.0.total_cmp(&b.0))
        && excess > LEAST_VIOLATION
    {
        let moved = (timetable.blocker_from(timetable.clock.period(time))
            ..timetable.blockers.len())
            .filter(|&blocker| timetable.blockers[blocker].first_move <= time);
        let windows = moved.map(|blocker| Window::covering(stack, blocker, time));
        cuts.push(Cut::at_most(room(time), windows));
    }
}

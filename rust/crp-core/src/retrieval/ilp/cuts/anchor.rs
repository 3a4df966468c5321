//! A container is relocated only from above the target, which is its *anchor*. An anchor that is
//! itself a blocker must have made its last move to that stack before the container landed there.

use super::{Cut, LEAST_VIOLATION, Term};
use crate::retrieval::ilp::key::Span;
use crate::retrieval::ilp::route::{Flow, Stay, Window};
use crate::retrieval::ilp::timetable::Timetable;

/// `flows` are those of one stack.
pub fn find(timetable: &Timetable, flows: &[Flow], cuts: &mut Vec<Cut>) {
    for Flow { stay, .. } in flows {
        let period = timetable.clock.period(stay.leaving);
        let anchor = timetable.blocker_leaving_in(period).filter(|&anchor| anchor != stay.blocker);
        let Some(anchor) = anchor else { continue };
        let (Stay { stack, blocker, .. }, landing) = (*stay, Span::until(stay.landing));
        let above = Window { stack, blocker, landing, leaving: timetable.clock.span_of(period) };
        let under = Window { blocker: anchor, ..above };
        if above.flow(flows) > under.flow(flows) + LEAST_VIOLATION {
            let terms = vec![Term { window: above, sign: 1 }, Term { window: under, sign: -1 }];
            cuts.push(Cut { terms, limit: 0 });
        }
    }
}

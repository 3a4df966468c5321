//! The visits of a recent stretch of time, as a round is given them.

use std::collections::VecDeque;

use crate::yard::forecast::long_stay;
use crate::yard::replay::LoggedVisit;
use crate::yard::state::YardSlot;
use crate::yard::tuning::self_tuning::SETTLED_STAY;

/// All that were in the yard at some time since `from`.
pub struct Past {
    pub from: f64,
    /// Those that each choice may stack in its own way, in any order.
    pub visits: Vec<LoggedVisit>,
    /// Those that would stay where they are under any new choice. If it were free to stack them
    /// anew, a choice could win that suits an empty yard, and not this one.
    pub settled: Vec<(LoggedVisit, YardSlot)>,
}

impl Past {
    /// For a yard that now holds this `stock`. Those that `departed` did so in that order.
    pub fn ending_with(
        stock: Vec<(LoggedVisit, YardSlot)>,
        departed: &VecDeque<LoggedVisit>,
    ) -> Self {
        let stays = departed.iter().filter_map(|it| Some(it.departure? - it.info.arrival));
        let [from, until] = [departed.front(), departed.back()]
            .map(|it| it.and_then(|it| it.departure).unwrap_or_default());
        let before = from.max(until - long_stay(stays, SETTLED_STAY));
        let (settled, newer): (_, Vec<_>) =
            stock.into_iter().partition(|(visit, _)| visit.info.arrival < before);
        let visits = departed.iter().copied().chain(newer.into_iter().map(|(visit, _)| visit));
        Self { from, visits: visits.collect(), settled }
    }
}

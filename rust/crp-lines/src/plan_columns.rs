//! Plans as the columns of a table, in Arrow's layout. They hold what the JSON records would.

use crate::answer::{Planned, Sink};
use crate::bay_line::Id;
use crate::labels::Slots;
use crate::text::Text;

/// Each `ends` has the end of each item in the column that holds its parts, without a first 0.
#[derive(Default)]
pub struct PlanColumns {
    pub name_ends: Vec<i32>,
    pub names: Vec<u8>,
    /// 0 where there is no limit.
    pub max_heights: Vec<i64>,
    pub relocations: Vec<i64>,
    pub lower_bounds: Vec<i64>,
    pub seconds: Vec<f64>,
    /// All have one length.
    pub fingerprints: Vec<u8>,
    /// It is filled only for plans that sort.
    pub blockers: Vec<i64>,
    pub move_ends: Vec<i32>,
    pub sources: Vec<i16>,
    /// -1 for a retrieval.
    pub targets: Vec<i16>,
    pub priorities: Vec<i64>,
    pub stays: Vec<bool>,
    /// These three end after the last move whose container has an id.
    pub has_id: Vec<bool>,
    pub id_ends: Vec<i32>,
    pub ids: Vec<u8>,
    slots: Slots,
    lifted: Vec<usize>,
}

impl Sink for PlanColumns {
    fn position(&self) -> usize {
        self.relocations.len()
    }

    fn takes(&self, planned: &Planned) -> bool {
        planned.bay.limit.is_none_or(|limit| i64::try_from(limit).is_ok())
    }

    fn add(&mut self, planned: &Planned) {
        let Planned { bay, plan, moves, .. } = planned;
        self.names.put(&bay.name);
        self.name_ends.push(self.names.len() as i32);
        self.max_heights.push(bay.limit.unwrap_or(0) as i64);
        self.relocations.push(plan.relocations() as i64);
        self.lower_bounds.push(plan.lower_bound as i64);
        self.seconds.push((planned.seconds * 1e6).round() / 1e6);
        self.fingerprints.put(planned.fingerprint);
        self.blockers.extend(planned.sorts.then(|| bay.ranked.badly_placed() as i64));
        let ids = Vec::from_iter(bay.ids.iter().flatten().flatten());
        self.slots.start(&bay.heights);
        let mut lifted = std::mem::take(&mut self.lifted);
        lifted.clear();
        lifted
            .extend(moves.iter().map(|&step| self.slots.play(step).expect("the moves are legal")));
        for (step, &container) in lifted.iter().enumerate().filter(|_| !ids.is_empty()) {
            if let Some(id) = ids[container] {
                self.add_id(self.sources.len() + step, id);
            }
        }
        // A retrieval's target has all its bits set, which is -1.
        self.sources.extend(moves.iter().map(|step| step.to_pair()[0] as i16));
        self.targets.extend(moves.iter().map(|step| step.to_pair()[1] as i16));
        self.priorities.extend(lifted.iter().map(|&it| bay.containers[it].unwrap_or(0)));
        self.stays.extend(lifted.iter().map(|&it| bay.containers[it].is_none()));
        self.lifted = lifted;
        self.move_ends.push(self.sources.len() as i32);
    }
}

impl PlanColumns {
    /// Gives an id to a move that comes after all those that have one.
    fn add_id(&mut self, step: usize, id: &Id) {
        self.has_id.resize(step, false);
        self.id_ends.resize(step, self.ids.len() as i32);
        match id {
            Id::Text(id) => self.ids.put(id),
            Id::Number(id) => self.ids.number(*id),
        };
        self.has_id.push(true);
        self.id_ends.push(self.ids.len() as i32);
    }
}

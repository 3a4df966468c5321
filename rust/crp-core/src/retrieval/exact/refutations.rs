//! What failed rounds have proven about the layouts on their way, for the searches of related bays.
//!
//! If no plan from the root is as short as the limit, then none from a layout that the round
//! reached is as short as the rest of the limit. That holds whatever the round has pruned.

use crate::engine::layout::HashMap;

/// This many take about 50 MB.
const MOST_REMEMBERED: usize = 1 << 20;
/// Growing from less would cost a small bay more than it saves.
const FIRST_ROOM: usize = 200;

#[derive(Default)]
pub(crate) struct Refutations {
    /// By half of a layout's hash: its other half, and the most relocations that are too few.
    known: HashMap<(u64, usize)>,
    /// The layouts of the round that is under way, each with the relocations left to it.
    pending: Vec<(u128, usize)>,
}

impl Refutations {
    /// Whether `left` relocations are known to be too few. If not, this round will tell.
    pub fn rules_out(&mut self, hash: u128, left: usize) -> bool {
        let is_match = |&&(check, _): &&(u64, usize)| check == (hash >> 64) as u64;
        let is_out = self.known.get(&(hash as u64)).filter(is_match).is_some_and(|it| it.1 >= left);
        if !is_out && self.known.len() + self.pending.len() < MOST_REMEMBERED {
            self.pending.push((hash, left));
        }
        is_out
    }

    /// Ends a round. Only one that was searched to its end without a plan proves anything.
    pub fn end_round(&mut self, is_refuted: bool) {
        self.known.reserve(if is_refuted { self.pending.len().max(FIRST_ROOM) } else { 0 });
        for (hash, left) in self.pending.drain(..).filter(|_| is_refuted) {
            let found = ((hash >> 64) as u64, left);
            let known = self.known.entry(hash as u64).or_insert(found);
            *known = found.max(*known);
        }
    }
}

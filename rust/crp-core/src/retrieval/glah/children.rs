//! The best few relocations of each of six kinds.

use crate::engine::layout::{Lanes, Layout, StackSet, Storage};
use crate::model::plan::Move;

/// Holds the `limit` smallest entries, in order. An entry packs a key, a source and a target.
struct Shortlist {
    limit: usize,
    entries: Vec<i64>,
    /// An entry gets in only if it is under this.
    bar: i64,
}

impl Shortlist {
    fn clear(&mut self) {
        self.entries.clear();
        self.bar = if self.limit == 0 { i64::MIN } else { i64::MAX };
    }

    /// False if the move did not get in.
    #[inline(always)]
    fn offer(&mut self, key: i64, source: usize, target: usize) -> bool {
        let entry = key << 32 | (source << 16 | target) as i64;
        if entry >= self.bar {
            return false;
        }
        if self.entries.len() < self.limit {
            self.entries.push(entry);
        }
        let mut place = self.entries.len() - 1;
        while place > 0 && self.entries[place - 1] > entry {
            self.entries[place] = self.entries[place - 1];
            place -= 1;
        }
        self.entries[place] = entry;
        if self.entries.len() == self.limit {
            self.bar = self.entries[self.limit - 1];
        }
        true
    }
}

pub struct Children {
    kinds: [Shortlist; 6],
    restricted: bool,
}

impl Children {
    pub fn new(limits: [usize; 6], restricted: bool) -> Self {
        Self {
            kinds: limits.map(|limit| Shortlist { limit, entries: Vec::new(), bar: 0 }),
            restricted,
        }
    }

    #[inline(always)]
    pub fn append_best<S: Storage>(&mut self, layout: &Layout<S>, moves: &mut Vec<Move>) {
        self.kinds.iter_mut().for_each(Shortlist::clear);
        let (capacities, destinations) = (layout.capacities(), layout.destinations());
        for source in layout.sources(self.restricted) {
            let top = layout.top(source);
            let others = destinations.without(source);
            let mut good = capacities.at_least(top) & others;
            let mut bad = others - good;
            let (to_good, to_bad, good_base, bad_base) = if top > layout.capacity(source) {
                let kind = usize::from(layout.capacity(source) != layout.urgent());
                (kind, 2 + kind, i64::from(top), i64::from(top))
            } else {
                if layout.height(source) == 1 {
                    good = good - layout.empty_stacks();
                }
                let uncovered = i64::from(layout.capacity_under_top(source));
                (4, 5, uncovered, -uncovered)
            };
            // Destinations come best first, so the first that misses the list ends the scan.
            while let Some(target) = capacities.min_stack(good)
                && self.kinds[to_good].offer(
                    i64::from(capacities.get(target)) - good_base,
                    source,
                    target,
                )
            {
                good.put(target, false);
            }
            while let Some(target) = capacities.max_stack(bad)
                && self.kinds[to_bad].offer(
                    bad_base - i64::from(capacities.get(target)),
                    source,
                    target,
                )
            {
                bad.put(target, false);
            }
        }
        for entry in self.kinds.iter().flat_map(|kind| &kind.entries) {
            moves.push(Move::relocation((entry >> 16) as u16 as usize, *entry as u16 as usize));
        }
    }
}

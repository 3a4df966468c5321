//! The transposition table: layouts already reached by an earlier path.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// When a layout was reached: by which relocation, in which round, under which ticket.
#[derive(Clone, Copy)]
pub struct Visit {
    pub relocations: usize,
    pub limit: usize,
    pub place: u32,
}

impl Visit {
    /// A key that is smaller for a shorter path, or for one as long and earlier in the same round.
    /// Earlier rounds had other tickets, so they count as later. It is `None` if the numbers do not
    /// fit.
    #[inline(always)]
    fn order(self) -> Option<u64> {
        let limit = u16::try_from(self.limit).ok()?;
        Some((self.relocations as u64) << 48 | u64::from(!limit) << 32 | u64::from(self.place))
    }
}

/// An entry is a visit, and 64 bits of hash mixed with it so that a write torn between two
/// threads matches nothing. The index comes from the hash's other 64 bits.
#[derive(Default)]
pub struct Table {
    entries: Vec<[AtomicU64; 2]>,
}

impl Table {
    const SMALLEST: usize = 1 << 11;
    /// This many entries take 64 MB.
    const LARGEST: usize = 1 << 22;

    /// Starts afresh with more room when the search has outgrown the table.
    pub fn grow_for(&mut self, nodes: usize) {
        if nodes >= self.entries.len() && self.entries.len() < Self::LARGEST {
            let size = (4 * nodes).next_power_of_two().clamp(Self::SMALLEST, Self::LARGEST);
            self.entries = Vec::new();
            self.entries.resize_with(size, Default::default);
        }
    }

    /// Returns whether an earlier path has reached the layout. If none has, it records this visit.
    #[inline(always)]
    pub fn was_reached(&self, hash: u128, visit: Visit) -> bool {
        let index = (hash >> 64) as usize & self.entries.len().wrapping_sub(1);
        let (Some([check, stored]), Some(order)) = (self.entries.get(index), visit.order()) else {
            return false;
        };
        let seal = |order: u64| hash as u64 ^ order.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let earlier = stored.load(Relaxed);
        if check.load(Relaxed) == seal(earlier) && earlier <= order {
            return true;
        }
        stored.store(order, Relaxed);
        check.store(seal(order), Relaxed);
        false
    }
}

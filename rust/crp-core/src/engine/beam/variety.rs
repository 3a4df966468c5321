//! Keeps a beam from filling up with one idea.
//!
//! Layouts that differ only in where some minor container lies get the same estimate and the same
//! error. Ranking each behind those like it is worth about as much as tripling the width.

use crate::engine::layout::{HashMap, Layout, Storage};
use crate::engine::network::ONE;
use crate::engine::random::scramble;

/// The penalty for each doubling of the number of better layouts that share a trait.
const PENALTY: i32 = ONE / 4;

/// Hashes of a layout's capacities, and of its heights.
#[derive(Clone, Copy)]
pub struct Traits([u64; 2]);

impl Traits {
    pub fn of<S: Storage>(layout: &Layout<S>) -> Self {
        let mut traits = [0u64; 2];
        for stack in 0..layout.stack_count() {
            // The bottom container tells the stacks apart, whatever their order.
            let height = layout.height(stack);
            let outline =
                (height as u64 + 1) << 32 | u64::from(layout.slot(stack, height.min(1)).rank);
            traits[0] = traits[0].wrapping_add(scramble(layout.capacity(stack).into()));
            traits[1] = traits[1].wrapping_add(scramble(outline));
        }
        Self(traits)
    }
}

/// How often each trait has been met in one level.
pub struct Crowding(HashMap<u64>);

impl Crowding {
    pub fn new(layouts: usize) -> Self {
        Self(HashMap::with_capacity_and_hasher(2 * layouts, Default::default()))
    }

    /// Counts the layout's traits, and returns its penalty. Layouts must come best first.
    pub fn penalty(&mut self, Traits(traits): Traits) -> i32 {
        let quarter_doublings = traits.map(|hash| {
            let count = self.0.entry(hash).or_default();
            *count += 1;
            count.saturating_pow(4).ilog2() as i32
        });
        PENALTY * quarter_doublings.iter().sum::<i32>() / 4
    }
}

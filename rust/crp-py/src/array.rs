//! Bays read straight from a padded (bay, stack, tier) array.

use crp_core::{Bay, BaySource, Error, Scratch};

pub struct PaddedBays<'a, T> {
    pub cells: &'a [T],
    pub shape: [usize; 3],
    /// `None` if the padding value is outside the range of `T`.
    pub empty: Option<T>,
    pub max_height: Option<usize>,
}

impl<T: Copy + Eq + Sync + Into<i128> + TryFrom<u64>> BaySource for PaddedBays<'_, T> {
    fn count(&self) -> usize {
        self.shape[0]
    }

    fn fetch<'a>(&'a self, index: usize, scratch: &'a mut Scratch) -> Result<&'a Bay, Error> {
        let [_, stacks, tiers] = self.shape;
        // Only differences between priorities matter, so `u64` may slide into the range of `i64`.
        let shift: i128 = if T::try_from(u64::MAX).is_ok() { i64::MIN.into() } else { 0 };
        let Scratch { bay, containers, heights } = scratch;
        containers.resize(stacks * tiers, 0);
        heights.resize(stacks, 0);
        let (cells, mut count) = (&self.cells[index * stacks * tiers..][..stacks * tiers], 0);
        let (containers, empty) = (&mut containers[..], self.empty);
        let filled = |cell: &T| Some(*cell) != empty;
        for (stack, height) in heights.iter_mut().enumerate() {
            let (column, below) = (&cells[stack * tiers..][..tiers], count);
            let (mut has_gap, mut floats) = (false, false);
            // Whole columns are read, since a loop that stopped at each height would mispredict.
            for &cell in column {
                containers[count] = (cell.into() + shift) as i64;
                count += usize::from(filled(&cell));
                (has_gap, floats) = (has_gap | !filled(&cell), floats | has_gap & filled(&cell));
            }
            if floats {
                let solid = column.iter().take_while(|cell| filled(cell)).count();
                let gap = column[solid..].iter().take_while(|cell| !filled(cell)).count();
                return Err(Error::Floating { stack, tier: solid + gap + 1 });
            }
            *height = count - below;
        }
        bay.refill(&containers[..count], heights, self.max_height)?;
        Ok(bay)
    }
}

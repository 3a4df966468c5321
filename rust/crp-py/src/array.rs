//! Many bays as an argument: a list of them, or a padded (bay, stack, tier) array that is read in
//! place.

use crp_core::{Bay, BaySource, Error, Interrupt, Scratch};
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::convert::{Failure, Fault, PyBay};
use crate::signals::interruptible;

/// `bays` is an iterable of bays, or has the attributes `cells`, `empty` and `max_height`.
pub fn with_bays<R>(
    bays: &Bound<'_, PyAny>,
    job: &mut dyn FnMut(&dyn BaySource) -> PyResult<R>,
) -> PyResult<R> {
    let Some(array) = bays.getattr_opt("cells")? else {
        let convert = |bay: PyResult<Bound<'_, PyAny>>| {
            bays.py().check_signals()?;
            Ok(bay?.extract::<PyBay>()?.0)
        };
        return job(&bays.try_iter()?.map(convert).collect::<PyResult<Vec<Bay>>>()?);
    };
    let empty: i128 = bays.getattr("empty")?.extract()?;
    let max_height = bays.getattr("max_height")?.extract()?;
    macro_rules! try_dtypes {
        ($($dtype:ty),*) => {$(
            if let Ok(typed) = array.extract::<PyReadonlyArray3<'_, $dtype>>() {
                let (cells, shape) = (typed.as_slice()?, std::array::from_fn(|axis| typed.shape()[axis]));
                return job(&PaddedBays { cells, shape, empty: empty.try_into().ok(), max_height });
            }
        )*};
    }
    try_dtypes!(u8, i64, i32, i16, i8, u64, u32, u16);
    Err(PyTypeError::new_err("expected an integer array of three dimensions"))
}

/// Runs `job` on each bay and its item. The `Failure` of a bay has its index as a second argument.
pub fn for_each_bay<T: Send>(
    py: Python<'_>,
    bays: &dyn BaySource,
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    job: impl Fn(&Bay, T, &Interrupt) -> Result<(), Error> + Sync,
) -> PyResult<()> {
    let job = &job;
    let failure = interruptible(py, |stop| {
        crp_core::each_bay(bays, items, threads, stop, |bay, item| job(bay, item, stop))
    })?;
    failure.map_or(Ok(()), |(index, error)| Err(Failure::new_err((Fault::from(&error), index))))
}

struct PaddedBays<'a, T> {
    cells: &'a [T],
    shape: [usize; 3],
    /// `None` if the padding value is outside the range of `T`.
    empty: Option<T>,
    max_height: Option<usize>,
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

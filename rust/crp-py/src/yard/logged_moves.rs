//! A backtest's moves, and their totals.
//!
//! A year's moves would take too much memory as Python objects, so each is packed in 32 bytes.
//! `LoggedMove` in `crp._model.yards.backtest` names the fields, and pickles hold this form.

use crp_core::yard::{self, Container, Fleet, LoggedMove, Resident, Seconds, Slot, Stack};
use pyo3::prelude::*;

/// The packed times count from `start`.
pub fn pack(moves: &[LoggedMove], start: f64) -> Vec<u8> {
    let numbers =
        |slot: Option<Slot>| slot.map_or([0, 0], |slot| [slot.stack.index() as u16, slot.tier]);
    let mut bytes = Vec::with_capacity(32 * moves.len());
    for &LoggedMove { time, seconds, visit, resident, source, target, .. } in moves {
        bytes.extend([time - start, seconds.0].into_iter().flat_map(f64::to_le_bytes));
        bytes.extend([visit as u32, resident.block as u32].into_iter().flat_map(u32::to_le_bytes));
        bytes.extend([source, target].into_iter().flat_map(numbers).flat_map(u16::to_le_bytes));
    }
    bytes
}

fn unpack(bytes: &[u8; 32], fleet: &Fleet) -> LoggedMove {
    let words = bytes.as_chunks().0;
    let [time, seconds, names, slots] = std::array::from_fn(|at| u64::from_le_bytes(words[at]));
    let slot = |bits: u64| {
        let stack = Stack::new(usize::from(bits as u16));
        let tier = (bits >> 16) as u16;
        (tier > 0).then_some(Slot { stack, tier })
    };
    let block = (names >> 32) as usize;
    LoggedMove {
        time: f64::from_bits(time),
        seconds: Seconds(f64::from_bits(seconds)),
        approach: Seconds::default(),
        visit: u64::from(names as u32),
        resident: Resident { block, container: Container::new(0) },
        crane: fleet.crane_of(block),
        source: slot(slots),
        target: slot(slots >> 32),
    }
}

#[pyclass(frozen, get_all, module = "crp._core")]
pub struct Totals {
    departures: usize,
    relocations: usize,
    seconds: f64,
    busiest: f64,
    mean_wait: f64,
    long_wait: f64,
    longest_wait: f64,
}

#[pymethods]
impl Totals {
    /// Only the moves from the time `since` on are counted.
    #[new]
    fn new(packed: &[u8], blocks: usize, since: f64) -> Self {
        let fleet = Fleet::idle(blocks);
        let totals =
            yard::Totals::of(packed.as_chunks().0.iter().map(|it| unpack(it, &fleet)), since);
        Self {
            departures: totals.departures,
            relocations: totals.relocations,
            seconds: totals.seconds.0,
            busiest: totals.busiest.0,
            mean_wait: totals.mean_wait.0,
            long_wait: totals.long_wait.0,
            longest_wait: totals.longest_wait.0,
        }
    }
}

//! What the policy `auto` remembers, and the bytes in which pickles hold it.
//!
//! The bytes are little-endian words of 64 bits, and a time that is missing is a NaN. They are
//! `start`, `drawn_at`, the two countdowns, a word that is not used, the usual stay, and then the
//! two lists of visits, each after its length.

use crp_core::yard::{self, GROUPINGS, ObservedVisit, RememberedVisit};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::arguments::VisitInfo;

#[derive(FromPyObject)]
struct PastVisit {
    visit: u64,
    info: VisitInfo,
    until: f64,
    has_left: bool,
}

#[pyclass(frozen, module = "crp._core")]
pub struct Memory {
    pub remembered: yard::Memory,
    /// Whether it is of a log alone, and no yard has started from it yet.
    pub is_history: bool,
}

#[pymethods]
impl Memory {
    #[new]
    fn new(visits: &Bound<'_, PyAny>, end: f64) -> PyResult<Self> {
        let convert = |item: PyResult<Bound<'_, PyAny>>| {
            let PastVisit { visit, info, until, has_left } = item?.extract()?;
            let observed = ObservedVisit { info: info.into(), until, has_left };
            Ok(RememberedVisit { visit, observed })
        };
        let visits = visits.try_iter()?.map(convert).collect::<PyResult<_>>()?;
        Ok(Self { remembered: yard::Memory::of_history(visits, end), is_history: true })
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let memory = &self.remembered;
        let mut words = vec![time_word(memory.start), memory.drawn_at.to_bits()];
        words.extend([memory.events_until_learning, memory.events_until_drawing].map(|n| n as u64));
        words.extend([0, memory.usual_stay.to_bits()]);
        words.push(memory.visits.len() as u64);
        for RememberedVisit { visit, observed } in &memory.visits {
            words.extend([*visit].into_iter().chain(visit_words(observed)));
        }
        words.push(memory.learned_from.len() as u64);
        words.extend(memory.learned_from.iter().flat_map(visit_words));
        PyBytes::new(py, &Vec::from_iter(words.into_iter().flat_map(u64::to_le_bytes)))
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let words = &mut bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes);
        let cut_short = || PyValueError::new_err("the memory is cut short");
        Ok(Self { remembered: read_memory(words).ok_or_else(cut_short)?, is_history: false })
    }
}

fn time_word(time: Option<f64>) -> u64 {
    time.unwrap_or(f64::NAN).to_bits()
}

fn time_of(word: u64) -> Option<f64> {
    Some(f64::from_bits(word)).filter(|time| !time.is_nan())
}

/// A word holds two groups.
fn visit_words(
    &ObservedVisit { info, until, has_left }: &ObservedVisit,
) -> impl Iterator<Item = u64> + use<> {
    let pair =
        move |at: usize| u64::from(info.groups[2 * at]) | u64::from(info.groups[2 * at + 1]) << 32;
    let times =
        [info.arrival.to_bits(), time_word(info.expected), info.window.to_bits(), until.to_bits()];
    times.into_iter().chain([has_left.into()]).chain((0..GROUPINGS / 2).map(pair))
}

fn read_visit(words: &mut impl Iterator<Item = u64>) -> Option<ObservedVisit> {
    let arrival = f64::from_bits(words.next()?);
    let expected = time_of(words.next()?);
    let window = f64::from_bits(words.next()?);
    let until = f64::from_bits(words.next()?);
    let has_left = words.next()? != 0;
    let mut groups = [0; GROUPINGS];
    for pair in groups.chunks_mut(2) {
        let word = words.next()?;
        pair.copy_from_slice(&[word as u32, (word >> 32) as u32]);
    }
    Some(ObservedVisit {
        info: yard::VisitInfo { arrival, expected, window, groups },
        until,
        has_left,
    })
}

fn read_memory(words: &mut impl Iterator<Item = u64>) -> Option<yard::Memory> {
    Some(yard::Memory {
        start: time_of(words.next()?),
        drawn_at: f64::from_bits(words.next()?),
        events_until_learning: words.next()? as usize,
        events_until_drawing: words.next()? as usize,
        usual_stay: f64::from_bits(words.nth(1)?),
        visits: (0..words.next()?)
            .map(|_| Some(RememberedVisit { visit: words.next()?, observed: read_visit(words)? }))
            .collect::<Option<_>>()?,
        learned_from: (0..words.next()?).map(|_| read_visit(words)).collect::<Option<_>>()?,
    })
}

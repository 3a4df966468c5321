//! Bays as the columns of a table, in Arrow's layout.

use std::ops::Range;

/// Each `ends` has a 0 and then the end of each item, in the column that holds its parts.
pub struct BayColumns<'a> {
    pub bay_ends: &'a [i64],
    pub stack_ends: &'a [i64],
    pub priorities: Numbers<'a>,
    /// Each is `None` if the table lacks the column. There is an id for each priority.
    pub ids: Option<Texts<'a>>,
    pub names: Option<Texts<'a>>,
    pub max_heights: Option<Numbers<'a>>,
}

#[derive(Clone, Copy)]
pub struct Numbers<'a> {
    pub values: &'a [i64],
    pub is_null: &'a [bool],
}

#[derive(Clone, Copy)]
pub struct Texts<'a> {
    pub ends: &'a [i64],
    pub bytes: &'a [u8],
    pub is_null: &'a [bool],
}

pub(crate) fn span(ends: &[i64], index: usize) -> Range<usize> {
    ends[index] as usize..ends[index + 1] as usize
}

impl Numbers<'_> {
    pub(crate) fn get(&self, index: usize) -> Option<i64> {
        (!self.is_null[index]).then(|| self.values[index])
    }
}

impl<'a> Texts<'a> {
    /// It is an error if the text is not UTF-8.
    pub(crate) fn get(&self, index: usize) -> Result<Option<&'a str>, std::str::Utf8Error> {
        let text = || str::from_utf8(&self.bytes[span(self.ends, index)]);
        (!self.is_null[index]).then(text).transpose()
    }
}

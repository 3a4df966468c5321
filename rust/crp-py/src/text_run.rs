//! Lines of text that become Python strings only when asked for.

use std::ops::Range;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyList, PySlice};

struct Block {
    /// The first line, which may have begun in an earlier block.
    first: String,
    text: PyBackedStr,
    ends: Vec<usize>,
}

/// A sequence of the lines that end in a block of text.
#[pyclass(frozen, sequence, module = "crp._core")]
pub struct TextRun {
    block: Arc<Block>,
    span: Range<usize>,
}

impl TextRun {
    fn line(&self, number: usize) -> &str {
        let Block { first, text, ends } = &*self.block;
        if number == 0 { first } else { &text[ends[number - 1] + 1..ends[number]] }
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.span.clone().map(|number| self.line(number))
    }
}

#[pymethods]
impl TextRun {
    #[new]
    fn new(mut begun: String, text: PyBackedStr) -> Self {
        let ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        begun.push_str(&text[..ends.first().map_or(0, |&end| end)]);
        Self { span: 0..ends.len(), block: Arc::new(Block { first: begun, text, ends }) }
    }

    fn __len__(&self) -> usize {
        self.span.len()
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, length) = (index.py(), self.span.len() as isize);
        if let Ok(slice) = index.cast::<PySlice>() {
            let slice = slice.indices(length)?;
            if slice.step != 1 {
                return Err(PyValueError::new_err("a run of lines has no steps"));
            }
            let start = self.span.start + slice.start as usize;
            let (block, span) = (self.block.clone(), start..start + slice.slicelength);
            return Self { block, span }.into_bound_py_any(py);
        }
        let number = self.span.clone().nth(index.extract()?);
        self.line(number.ok_or_else(|| PyIndexError::new_err("no such line"))?)
            .into_bound_py_any(py)
    }

    /// It is pickled as a list.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        (py.get_type::<PyList>(), (self.lines().collect::<Vec<_>>(),)).into_bound_py_any(py)
    }

    fn characters(&self) -> usize {
        self.lines().map(str::len).sum()
    }

    /// False only if no line is blank.
    fn may_have_blanks(&self) -> bool {
        self.lines().any(|line| !line.bytes().any(|byte| byte.is_ascii_graphic()))
    }
}

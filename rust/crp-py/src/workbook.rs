//! The cells of an xlsx workbook.
//!
//! They are streamed, so that neither a far cell nor a long text in many cells costs memory.

use std::collections::{BTreeSet, HashMap};
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

/// The serial number of the first day after the year 9999.
const END_OF_DATES: f64 = 2_958_466.0;
const CELLS_BETWEEN_SIGNALS: usize = 1 << 14;

/// A row and a column, which count from 0.
type Place = (u32, u32);

#[pyclass(module = "crp._core")]
pub struct Workbook(Xlsx<Cursor<Vec<u8>>>);

/// The filled cells of a sheet.
#[pyclass(frozen, module = "crp._core")]
pub struct SheetCells {
    /// The rows that have a filled cell.
    #[pyo3(get)]
    rows: Vec<u32>,
    /// The columns that have a filled cell.
    #[pyo3(get)]
    columns: Vec<u32>,
    /// The first and the last cell of each merge.
    #[pyo3(get)]
    merges: Vec<(Place, Place)>,
    cells: Vec<(Place, Py<PyAny>)>,
}

#[pymethods]
impl Workbook {
    #[new]
    fn new(content: &[u8]) -> PyResult<Self> {
        Xlsx::new(Cursor::new(content.to_vec())).map(Self).map_err(unreadable)
    }

    /// Each worksheet's name, and whether it is visible.
    fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.0.sheets_metadata().iter();
        sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible))
            .collect()
    }

    fn counts_from_1904(&self) -> bool {
        self.0.has_1904_epoch()
    }

    /// In a workbook that `is_uncalculated`, a formula's 0 is no value.
    fn cells(
        &mut self,
        py: Python<'_>,
        sheet: &str,
        is_uncalculated: bool,
    ) -> PyResult<SheetCells> {
        let merges = self.0.merge_cells_by_sheet_name(sheet).map_err(unreadable)?;
        let merges = merges.iter().map(|merge| (merge.start, merge.end)).collect();
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(unreadable)?;
        let mut shared_texts = HashMap::new();
        let mut cells = Vec::new();
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
            let lacks_value = cell.value == DataRef::Empty
                || (is_uncalculated && cell.value == DataRef::Float(0.0));
            let value = match cell.value {
                _ if lacks_value && cell.formula.is_some() => {
                    fault("#FORMULA with no saved value", cell.pos).into_py_any(py)?
                }
                DataRef::Empty | DataRef::SharedString("") => continue,
                DataRef::Error(error) => fault(&error.to_string(), cell.pos).into_py_any(py)?,
                DataRef::SharedString(text) => shared_texts
                    .entry(text.as_ptr())
                    .or_insert_with(|| PyString::new(py, text))
                    .clone()
                    .into_py_any(py)?,
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    text.into_py_any(py)?
                }
                DataRef::Int(number) => number.into_py_any(py)?,
                DataRef::Float(number) => number.into_py_any(py)?,
                DataRef::Bool(flag) => flag.into_py_any(py)?,
                DataRef::DateTime(moment) => match moment_as_text(moment) {
                    Some(text) => text.into_py_any(py)?,
                    None => moment.as_f64().into_py_any(py)?,
                },
            };
            cells.push((cell.pos, value));
            if cells.len() % CELLS_BETWEEN_SIGNALS == 0 {
                py.check_signals()?;
            }
        }
        let rows = ascending(cells.iter().map(|((row, _), _)| *row));
        let columns = ascending(cells.iter().map(|((_, column), _)| *column));
        Ok(SheetCells { rows, columns, merges, cells })
    }
}

#[pymethods]
impl SheetCells {
    /// A list for each of `rows`, with a cell for each of `columns`.
    fn grid<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyList>>> {
        let blanks = vec![PyString::new(py, ""); self.columns.len()];
        let grid = self.rows.iter().map(|_| PyList::new(py, &blanks));
        let grid = grid.collect::<PyResult<Vec<_>>>()?;
        for ((row, column), value) in &self.cells {
            let down = self.rows.partition_point(|other| other < row);
            let across = self.columns.partition_point(|other| other < column);
            grid[down].set_item(across, value)?;
        }
        Ok(grid)
    }
}

fn ascending(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    numbers.collect::<BTreeSet<_>>().into_iter().collect()
}

/// A date, a time of day or a span of time, in the spellings that a CSV file would have.
fn moment_as_text(moment: ExcelDateTime) -> Option<String> {
    let days = moment.as_f64();
    if !(0.0..END_OF_DATES).contains(&days) {
        return None;
    }
    let read = moment.as_datetime()?;
    let whole_days = moment.as_duration()?.num_days();
    Some(if whole_days == 0 {
        read.time().to_string()
    } else if moment.is_duration() {
        format!("{whole_days} days {}", read.time())
    } else if days.fract() == 0.0 {
        read.date().to_string()
    } else {
        read.to_string()
    })
}

/// Adds the cell's name, as in `#N/A (cell D3)`.
fn fault(problem: &str, (row, column): Place) -> String {
    let mut letters = String::new();
    let mut rest = u64::from(column) + 1;
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{problem} (cell {letters}{})", u64::from(row) + 1)
}

fn unreadable(error: XlsxError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

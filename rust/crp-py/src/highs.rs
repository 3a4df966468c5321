//! The core's linear programs, solved by `crp._solving.highs`.

use crp_core::{Error, LinearProgram, LpSolution, Sparse};
use numpy::PyArray1;
use pyo3::prelude::*;

struct Highs(Py<PyAny>);

pub fn new_program() -> Result<Box<dyn LinearProgram>, Error> {
    let program = in_python(|py| {
        Ok(py.import("crp._solving.highs")?.getattr("LinearProgram")?.call0()?.unbind())
    })?;
    Ok(Box::new(Highs(program)))
}

fn in_python<T>(job: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, Error> {
    let outcome = Python::try_attach(|py| job(py).map_err(|error| error.value(py).to_string()));
    // There is no outcome while the interpreter shuts down.
    outcome.ok_or(Error::Interrupted)?.map_err(Error::LpSolver)
}

fn array<'py, T: numpy::Element>(py: Python<'py>, items: &[T]) -> Bound<'py, PyArray1<T>> {
    PyArray1::from_slice(py, items)
}

#[derive(IntoPyObject)]
struct PySparse<'py> {
    starts: Bound<'py, PyArray1<i32>>,
    indices: Bound<'py, PyArray1<i32>>,
    values: Bound<'py, PyArray1<f64>>,
}

impl<'py> PySparse<'py> {
    fn of(py: Python<'py>, Sparse { starts, indices, values }: &Sparse) -> Self {
        Self { starts: array(py, starts), indices: array(py, indices), values: array(py, values) }
    }
}

#[derive(FromPyObject)]
struct PySolution {
    values: Vec<f64>,
    duals: Vec<f64>,
}

impl LinearProgram for Highs {
    fn add_columns(&mut self, costs: &[f64], entries: &Sparse) -> Result<(), Error> {
        in_python(|py| {
            let arguments = (array(py, costs), PySparse::of(py, entries));
            self.0.call_method1(py, "add_columns", arguments).map(drop)
        })
    }

    fn add_rows(&mut self, lower: &[f64], upper: &[f64], entries: &Sparse) -> Result<(), Error> {
        in_python(|py| {
            let arguments = (array(py, lower), array(py, upper), PySparse::of(py, entries));
            self.0.call_method1(py, "add_rows", arguments).map(drop)
        })
    }

    fn remove(&mut self, columns: &[i32], rows: &[i32]) -> Result<(), Error> {
        in_python(|py| {
            self.0.call_method1(py, "remove", (array(py, columns), array(py, rows))).map(drop)
        })
    }

    fn limit_columns(&mut self, columns: &[i32], upper: &[f64]) -> Result<(), Error> {
        in_python(|py| {
            let arguments = (array(py, columns), array(py, upper));
            self.0.call_method1(py, "limit_columns", arguments).map(drop)
        })
    }

    fn advance(&mut self) -> Result<Option<LpSolution>, Error> {
        let found: Option<PySolution> =
            in_python(|py| self.0.call_method0(py, "advance")?.extract(py))?;
        Ok(found.map(|PySolution { values, duals }| LpSolution { values, duals }))
    }
}

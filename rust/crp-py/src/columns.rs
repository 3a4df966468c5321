//! Bays and plans as the columns of a table. Each column crosses as NumPy arrays.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct BayColumns<'py> {
    bay_ends: PyReadonlyArray1<'py, i64>,
    stack_ends: PyReadonlyArray1<'py, i64>,
    priorities: Numbers<'py>,
    ids: Option<Texts<'py>>,
    names: Option<Texts<'py>>,
    max_heights: Option<Numbers<'py>>,
}

#[derive(FromPyObject)]
struct Numbers<'py> {
    values: PyReadonlyArray1<'py, i64>,
    is_null: PyReadonlyArray1<'py, bool>,
}

#[derive(FromPyObject)]
struct Texts<'py> {
    ends: PyReadonlyArray1<'py, i64>,
    bytes: PyReadonlyArray1<'py, u8>,
    is_null: PyReadonlyArray1<'py, bool>,
}

impl BayColumns<'_> {
    pub fn borrowed(&self) -> PyResult<crp_lines::BayColumns<'_>> {
        Ok(crp_lines::BayColumns {
            bay_ends: self.bay_ends.as_slice()?,
            stack_ends: self.stack_ends.as_slice()?,
            priorities: self.priorities.borrowed()?,
            ids: self.ids.as_ref().map(Texts::borrowed).transpose()?,
            names: self.names.as_ref().map(Texts::borrowed).transpose()?,
            max_heights: self.max_heights.as_ref().map(Numbers::borrowed).transpose()?,
        })
    }
}

impl Numbers<'_> {
    fn borrowed(&self) -> PyResult<crp_lines::Numbers<'_>> {
        Ok(crp_lines::Numbers {
            values: self.values.as_slice()?,
            is_null: self.is_null.as_slice()?,
        })
    }
}

impl Texts<'_> {
    fn borrowed(&self) -> PyResult<crp_lines::Texts<'_>> {
        let (ends, bytes) = (self.ends.as_slice()?, self.bytes.as_slice()?);
        Ok(crp_lines::Texts { ends, bytes, is_null: self.is_null.as_slice()? })
    }
}

macro_rules! plan_columns {
    ($($name:ident: $type:ty),*) => {
        #[pyclass(frozen, get_all, module = "crp._core")]
        pub struct PlanColumns {
            $($name: Py<PyArray1<$type>>,)*
        }

        impl PlanColumns {
            /// Hands the arrays over without a copy.
            pub fn of(py: Python<'_>, columns: crp_lines::PlanColumns) -> Self {
                Self { $($name: columns.$name.into_pyarray(py).unbind(),)* }
            }
        }
    };
}

plan_columns!(
    name_ends: i32, names: u8, max_heights: i64, relocations: i64, lower_bounds: i64, seconds: f64,
    fingerprints: u8, blockers: i64, move_ends: i32, sources: i16, targets: i16, priorities: i64,
    stays: bool, has_id: bool, id_ends: i32, ids: u8
);

//! What the proof asks of a solver for linear programs. The core has none of its own.

use crate::model::error::Error;

/// Sparse rows or columns, end to end.
#[derive(Default)]
pub struct Sparse {
    /// Where each begins in the other two.
    pub starts: Vec<i32>,
    pub indices: Vec<i32>,
    pub values: Vec<f64>,
}

impl Sparse {
    pub(super) fn push(&mut self, entries: impl IntoIterator<Item = (usize, i64)>) {
        self.starts.push(self.indices.len() as i32);
        for (index, value) in entries {
            self.indices.push(index as i32);
            self.values.push(value as f64);
        }
    }
}

/// A value for each column, and a dual for each row.
#[derive(Clone, Default)]
pub struct LpSolution {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

/// A program that minimises a cost over columns between 0 and 1. No proof relies on its answers
/// being right: they only suggest the duals from which the core works out a bound.
pub trait LinearProgram {
    fn add_columns(&mut self, costs: &[f64], entries: &Sparse) -> Result<(), Error>;
    fn add_rows(&mut self, lower: &[f64], upper: &[f64], entries: &Sparse) -> Result<(), Error>;
    /// The indices ascend. Those that are left keep their order.
    fn remove(&mut self, columns: &[i32], rows: &[i32]) -> Result<(), Error>;
    /// Gives each of these columns a new upper limit.
    fn limit_columns(&mut self, columns: &[i32], upper: &[f64]) -> Result<(), Error>;
    /// Goes on from the last solution for a short time. Returns `None` if it must be called again.
    fn advance(&mut self) -> Result<Option<LpSolution>, Error>;
}

/// Makes an empty program. It is called on a thread that ends with the proof.
pub type LpSolver = fn() -> Result<Box<dyn LinearProgram>, Error>;

//! `crp._core`: converts arguments, releases the GIL and maps errors. `_core.pyi` documents it.

mod array;
mod batch;
mod convert;
mod lines;
mod moves;
mod online;
mod premarshal;
mod settings;
mod signals;
mod text_run;
mod yard;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use pyo3::prelude::*;
    use pyo3::types::PyBytes;

    #[pymodule_export]
    use crate::batch::{Results, solve_array, solve_bays};
    #[pymodule_export]
    use crate::convert::Failure;
    use crate::convert::{PyBay, raise, raise_invalid_plan, steps_from_bytes, steps_to_bytes};
    #[pymodule_export]
    use crate::lines::{answer_lines, check_lines, fingerprints, finished, record_line};
    #[pymodule_export]
    use crate::moves::flat_moves;
    #[pymodule_export]
    use crate::online::{dig, place, simulate};
    #[pymodule_export]
    use crate::premarshal::{curve, premarshal, share_budget, verify_goal};
    #[pymodule_export]
    use crate::settings::Settings;
    #[pymodule_export]
    use crate::signals::Cancel;
    use crate::signals::interruptible;
    #[pymodule_export]
    use crate::text_run::TextRun;
    #[pymodule_export]
    use crate::yard::{Adviser, Backtest, Block, Site, Stays};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn methods() -> Vec<&'static str> {
        crp_core::Method::names()
    }

    #[pyfunction]
    fn solve<'py>(
        py: Python<'py>,
        bay: PyBay,
        settings: &Settings,
    ) -> PyResult<(Bound<'py, PyBytes>, usize, usize)> {
        let solve = |stop: &crp_core::Interrupt| {
            crp_core::Planner::default().plan(&bay.0, &settings.0, stop).cloned()
        };
        let plan = interruptible(py, None, |_| Ok(()), solve)?;
        Ok((steps_to_bytes(py, &plan.steps), plan.relocations(), plan.lower_bound))
    }

    #[pyfunction]
    fn crane_moves(bay: PyBay, steps: &[u8]) -> Vec<(usize, Option<usize>)> {
        let moves = crp_core::crane_moves(&bay.0, &steps_from_bytes(steps));
        moves.into_iter().map(|step| (step.source(), step.target())).collect()
    }

    #[pyfunction]
    fn verify(bay: PyBay, moves: Vec<(usize, Option<usize>)>, restricted: bool) -> PyResult<usize> {
        crp_core::verify(&bay.0, moves, restricted).map_err(raise_invalid_plan)
    }

    #[pyfunction]
    fn lower_bound(py: Python<'_>, bay: PyBay, settings: &Settings) -> PyResult<usize> {
        let settings = settings.retrieval()?;
        Ok(py.detach(|| crp_core::lower_bound(&bay.0, settings.restricted, settings.backend)))
    }

    #[pyfunction]
    fn metrics(py: Python<'_>, bay: PyBay) -> (i128, i128, i128, i128, usize, f64) {
        let m = py.detach(|| crp_core::metrics(&bay.0));
        (m.nbc, m.nob, m.pob, m.hob, m.lwb, m.expected_rehandles)
    }

    #[pyfunction]
    fn generate(
        shape: (usize, usize, usize),
        duplicates: bool,
        seed: u64,
        index: u64,
    ) -> PyResult<Vec<Vec<i64>>> {
        let mut random = crp_core::Random::new(crp_core::Random::new(seed).next_u64() ^ index);
        crp_core::generate(shape.0, shape.1, shape.2, duplicates, &mut random).map_err(raise)
    }

    #[pyfunction]
    fn estimate(bay: PyBay, settings: &Settings) -> PyResult<Option<i32>> {
        let settings = settings.retrieval()?;
        Ok(crp_core::estimate(&bay.0, settings.restricted, settings.backend))
    }

    #[pyfunction]
    fn backend(bay: PyBay, settings: &Settings) -> PyResult<String> {
        Ok(settings.retrieval()?.backend.describe(&bay.0))
    }
}

//! `crp._core`: converts arguments, releases the GIL and maps errors. `_core.pyi` documents it.
//!
//! An argument with several fields is read by the names of its attributes, and a result with several
//! is a small class. Only a move of one bay is a plain pair: its source and its target.

mod array;
mod batch;
mod columns;
mod convert;
mod encoding;
mod generate;
mod highs;
mod learning;
mod lines;
mod measures;
mod moves;
mod online;
mod premarshal;
mod retrieval;
mod settings;
mod signals;
mod text_run;
mod workbook;
mod yard;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::batch::{ResultArrays, Results, solve_bays};
    #[pymodule_export]
    use crate::columns::PlanColumns;
    #[pymodule_export]
    use crate::convert::{Failure, Fault, Solution};
    #[pymodule_export]
    use crate::encoding::detect_encoding;
    #[pymodule_export]
    use crate::generate::{generate, generate_into};
    #[pymodule_export]
    use crate::learning::{Env, fill_action_values, scored_beam};
    #[pymodule_export]
    use crate::lines::{
        Finished, Leftover, Summary, answer_in_columns, answer_in_lines, check_lines, fingerprints,
        finished, record_line,
    };
    #[pymodule_export]
    use crate::measures::{MetricArrays, lower_bounds, metric_arrays, verify_each};
    #[pymodule_export]
    use crate::moves::{FlatMoves, flat_moves};
    #[pymodule_export]
    use crate::online::{Simulation, dig, place, simulate};
    #[pymodule_export]
    use crate::premarshal::{Curve, Offer, curve, premarshal, share_budget, verify_goal};
    #[pymodule_export]
    use crate::retrieval::{
        Metrics, backend, crane_moves, estimate, improve, lower_bound, methods, metrics, solve,
        verify,
    };
    #[pymodule_export]
    use crate::settings::Settings;
    #[pymodule_export]
    use crate::signals::{StopFlag, must_stop};
    #[pymodule_export]
    use crate::text_run::TextRun;
    #[pymodule_export]
    use crate::workbook::{SheetCells, Workbook};
    #[pymodule_export]
    use crate::yard::{
        Backtest, Block, BlockPlan, BlockState, Correction, CraneState, Feasibility, Ground,
        Knowledge, KnownVisit, LiveMove, LiveYard, Memory, NightPlan, OpeningSlot, PolicyRun,
        Replay, Resident, Served, SimulatedRun, StackMove, TimedMove, Totals, Tuner, Yard,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn add_enums(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("Breach", crate::yard::breach_enum(module.py())?)
    }
}

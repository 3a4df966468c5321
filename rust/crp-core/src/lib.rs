//! Solvers for the Container Relocation Problem.
//!
//! ```
//! use crp_core::{Bay, Interrupt, Method, Settings, crane_moves, solve, verify};
//!
//! let bay = Bay::new(&[[3i64, 7, 1], [2, 6, 5], [8, 9, 4]], Some(5))?;
//! let plan = solve(&bay, &Settings::new(Method::Auto), &Interrupt::never())?;
//! let moves = crane_moves(&bay, &plan.steps);
//! let replayed = verify(&bay, moves.iter().map(|m| (m.source(), m.target())), false);
//! assert_eq!(replayed, Ok(plan.relocations()));
//! # Ok::<(), crp_core::Error>(())
//! ```
#![deny(unsafe_code)]

mod baselines;
mod batch;
mod bay;
mod beam;
mod bounds;
mod error;
mod estimate;
mod exact;
mod generate;
mod glah;
mod greedy;
mod incumbent;
mod layout;
mod measures;
mod plan;
mod random;
mod reroute;
mod schedule;
#[cfg(feature = "training")]
pub mod self_play;
mod shorten;
mod simd;
mod solve;
mod verify;
mod watch;

pub use baselines::{Baseline, PriorityRule};
pub use batch::{Batch, BaySource, solve_many};
pub use bay::{Bay, MAX_CONTAINERS, MAX_STACKS};
pub use bounds::lower_bound;
pub use error::Error;
#[doc(hidden)]
pub use estimate::estimate;
pub use generate::generate;
pub use glah::{GlahOptions, LeafMeasure, LeafUse};
pub use greedy::{GapFilling, GreedyOptions};
pub use layout::Backend;
pub use measures::{Measure, Metrics, metrics};
pub use plan::{Move, Plan, crane_moves};
pub use random::Random;
pub use solve::{Method, Settings, solve};
pub use verify::{InvalidPlan, Violation, verify};
pub use watch::Interrupt;

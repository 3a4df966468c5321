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

mod batch;
mod engine;
mod generate;
mod learning;
mod model;
mod online;
mod premarshal;
mod retrieval;
#[cfg(feature = "training")]
pub mod training;
pub mod yard;

pub use batch::{Batch, BaySource, Planner, Scratch, Task, each_bay, plan_many};
pub use engine::effort::Effort;
pub use engine::layout::Backend;
pub use engine::random::Random;
pub use engine::watch::Interrupt;
pub use generate::{generate, generate_level};
pub use learning::{Env, IllegalStep, Score, ScoredBeam, Shape};
pub use model::bay::Bay;
pub use model::error::{Error, Obstacle};
pub use model::limits::{MAX_CONTAINERS, MAX_STACKS};
pub use model::plan::{Move, Plan};
pub use model::verify::{Goal, InvalidPlan, Violation, crane_moves, verify, verify_goal};
pub use online::{Arrival, Policy, Simulation, Wanted};
pub use premarshal::{Curve, Offer, Sorting, SortingMethod, check_sortable, share_budget};
pub use retrieval::action_values::{ActionValue, action_values};
pub use retrieval::baselines::{Baseline, PriorityRule};
pub use retrieval::bounds::lower_bound;
#[doc(hidden)]
pub use retrieval::estimate::estimate;
pub use retrieval::glah::{GlahOptions, LeafMeasure, LeafUse};
pub use retrieval::greedy::{GapFilling, GreedyOptions};
pub use retrieval::ilp::{LinearProgram, LpSolution, LpSolver, Sparse};
pub use retrieval::improve::improve;
pub use retrieval::measures::{Measure, Metrics, metrics};
pub use retrieval::{Method, Settings, solve};

//! What a method that learns needs: an environment, the optimal labels, and a beam for its scores.
//!
//! All three show a bay as a [`Shape`] of cells, and make each retrieval as soon as it is possible.

mod env;
mod scored_beam;
mod states;

pub use env::{Env, IllegalStep};
pub use scored_beam::{Score, ScoredBeam};
pub use states::Shape;

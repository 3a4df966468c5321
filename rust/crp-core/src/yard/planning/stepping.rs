//! The steps by which a plan is changed. Each kind of machine has its own.

use super::draft::{Costs, Draft};
use super::rerouting::Rerouting;
use super::roaming::Rebuilding;
use crate::engine::watch::{Stopped, Watch};
use crate::yard::model::block::Block;
use crate::yard::model::crane::Crane;
use crate::yard::model::event::Event;

pub trait Stepping: Send {
    /// Changes `draft` step by step until `work` is done. `temperature` is the mean loss that a step
    /// may make, as a share of a typical relocation. `fits` is given at least the events up to the
    /// dawn, and tells whether that night is allowed.
    fn run(
        &mut self,
        draft: &mut Draft,
        costs: Costs,
        temperature: f64,
        work: u64,
        fits: &dyn Fn(&[Event]) -> bool,
        watch: &mut Watch,
    ) -> Result<(), Stopped>;
}

pub fn stepping<'a>(
    block: &'a Block,
    crane: &'a Crane,
    restricted: bool,
    seed: u64,
) -> Box<dyn Stepping + 'a> {
    match crane.roams() {
        true => Box::new(Rebuilding::new(block, crane, seed)),
        false => Box::new(Rerouting::new(block, restricted, seed)),
    }
}

//! Plans that serve a block's departures in the fewest seconds, and housekeeping ahead of them.

mod annealing;
mod draft;
mod first_plan;
mod housekeeping;
mod rerouting;
mod route;

pub use housekeeping::{Allowance, NightPlan};

use super::block::{Block, NEVER};
use super::crane::{BetweenBays, Crane};
use super::tariff::{Event, Tariff};
use super::verify::Lift;
use crate::engine::effort::Effort;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::error::Error;
use annealing::{Annealing, Pace};
use draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Planning {
    pub crane: Crane,
    pub between_bays: BetweenBays,
    pub effort: Effort,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockPlan {
    pub lifts: Vec<Lift>,
    /// The boxes that are due, and could not be dug out.
    pub unserved: Vec<usize>,
}

impl Planning {
    /// Serves the departures up to the turn `until`, with the later ones in mind.
    pub fn retrieve(
        &self,
        block: &Block,
        until: Option<u32>,
        interrupt: &Interrupt,
    ) -> Result<BlockPlan, Error> {
        let tariff = Tariff::new(&block.ground.site, &self.crane, self.between_bays);
        let (watch, pace) =
            (&mut Watch::new(interrupt, self.effort.time_limit), self.pace(block, 1.0));
        let mut draft = self.day_plan(block, &tariff, pace, watch)?;
        let is_due = |container: usize| block.turns[container] <= until.unwrap_or(NEVER - 1);
        let serves = |event: &Event| tariff.retrieves(*event) && is_due(event.container.into());
        draft.events.truncate(draft.events.iter().rposition(serves).map_or(0, |last| last + 1));
        let unserved = draft.unserved(&tariff, &block.turns).filter(|&c| is_due(c)).collect();
        let lifts = draft.events.iter().map(|&event| tariff.lift(event)).collect();
        interrupt.unless_raised(Ok(BlockPlan { lifts, unserved }))
    }

    fn day_plan(
        &self,
        block: &Block,
        tariff: &Tariff,
        pace: Pace,
        watch: &mut Watch,
    ) -> Result<Draft, Error> {
        let events =
            first_plan::first_plan(block, self, tariff, watch).map_err(|_| Error::Interrupted)?;
        let mut draft = Draft::whole(block.ground.clone(), events, tariff);
        let mut annealing = Annealing::new(block, tariff, self.effort.threads);
        watch.on_pool(self.effort.threads, |watch| annealing.improve(&mut draft, pace, watch))?;
        Ok(draft)
    }

    /// For a search that starts now, and gets this share of the effort.
    fn pace(&self, block: &Block, share: f64) -> Pace {
        let usual = annealing::usual_work(block.turns.len());
        Pace::new(self.effort.budget(usual), self.effort.time_limit, share)
    }
}

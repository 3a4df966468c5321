//! `auto` and `exact`: the anytime schedule, on a bay to be sorted or rearranged.

use std::ops::{Deref, DerefMut};

use super::beam::sort_by_beam;
use super::estimate::{SortingGuide, is_compact, model_for};
use super::probe::Probe;
use crate::engine::beam::BeamRequest;
use crate::engine::best::Best;
use crate::engine::layout::{Layout, Storage};
use crate::engine::reroute::Ending;
use crate::engine::schedule::{Problem, Shares, WIDEST_NARROW_BAY};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// Probes pay only where the bound is nearly exact, and recurse once for each move.
const WIDEST_GAP_PROBED: usize = 6;
const LONGEST_PROBED: usize = 300;
/// Within this gap, probes do better than beams.
const SMALL_GAP: usize = 2;

pub struct Incumbent<'a, S: Storage> {
    pub root: &'a Layout<S>,
    pub best: Best<'a>,
    pub ending: Ending,
}

/// The kinds of bay whose stages are shared out differently.
enum Kind {
    /// Its plan is short and near the bound, so a probe may find a better one.
    NearlyProven,
    WideAndNearlyProven,
    /// The estimate is good here, so one wide beam gains more than several searches do.
    Compact,
    Usual,
    /// The estimate knows nothing of a given goal.
    WithGoal,
}

impl<'a, S: Storage> Incumbent<'a, S> {
    fn kind(&self) -> Kind {
        let is_near = self.gap() <= WIDEST_GAP_PROBED && self.relocations() <= LONGEST_PROBED;
        let is_narrow = self.root.stack_count() <= WIDEST_NARROW_BAY;
        let is_beyond_probes = is_narrow && self.gap() > SMALL_GAP;
        match self.ending {
            Ending::Sorted if is_beyond_probes && is_compact(self.root) => Kind::Compact,
            Ending::Sorted if !is_near => Kind::Usual,
            Ending::Sorted if is_narrow => Kind::NearlyProven,
            Ending::Sorted => Kind::WideAndNearlyProven,
            _ => Kind::WithGoal,
        }
    }
}

impl<'a, S: Storage> Problem<'a, S> for Incumbent<'a, S> {
    const FIRST_TURN: u64 = 100_000;
    const OPENING_WORK: u64 = 400_000_000;
    type Guide = SortingGuide<'a>;

    fn root(&self) -> &'a Layout<S> {
        self.root
    }

    fn shares(&self) -> Shares {
        let shares = Shares {
            proof: 50,
            other: 0,
            beam: 60,
            first_beam: None,
            fresh: 15,
            least_leeway: 0,
            tail: 55,
            tail_starts: &[25, 50],
        };
        // Near the bound, a beam that had to beat the best plan would seldom leave one to reroute.
        let rerouting_each = Shares { fresh: 55, least_leeway: 2, ..shares };
        match self.kind() {
            Kind::NearlyProven => Shares { other: 25, beam: 70, tail: 20, ..rerouting_each },
            Kind::WideAndNearlyProven if self.gap() <= SMALL_GAP => {
                Shares { proof: 20, other: 95, ..shares }
            }
            Kind::WideAndNearlyProven => Shares { proof: 35, other: 60, ..shares },
            // With this much leeway the beam does not stop to ask the costly bound.
            Kind::Compact => {
                Shares { proof: 20, beam: 90, least_leeway: 6, tail: 0, ..rerouting_each }
            }
            Kind::Usual => shares,
            Kind::WithGoal => Shares { beam: 0, tail: 0, ..shares },
        }
    }

    fn ending(&self) -> Option<Ending> {
        Some(self.ending)
    }

    fn offer(&mut self, steps: &mut Vec<Move>) {
        self.keep_if_shorter(steps);
    }

    fn other_plan(
        &mut self,
        work: u64,
        _threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        let end = watch.work() + work;
        let mut probe = Probe::new(self.root, end);
        while watch.work() < end && !self.is_optimal() {
            if let Some(steps) = probe.run(self.root, self.steps(), self.lower_bound(), watch)? {
                self.keep_if_shorter(&steps);
            }
        }
        Ok(None)
    }

    fn beam(&self, order: BeamRequest<S>, watch: &mut Watch) -> Result<Option<Vec<Move>>, Stopped> {
        sort_by_beam(model_for(self.root), order, watch)
    }
}

impl<'a, S: Storage> Deref for Incumbent<'a, S> {
    type Target = Best<'a>;

    fn deref(&self) -> &Best<'a> {
        &self.best
    }
}

impl<S: Storage> DerefMut for Incumbent<'_, S> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.best
    }
}

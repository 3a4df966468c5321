//! The turn of rerouting within a stage.

use super::{Problem, Schedule};
use crate::engine::deepening::Branching;
use crate::engine::layout::Storage;
use crate::engine::reroute::{self, Chains};
use crate::engine::watch::Stopped;
use crate::model::plan::Move;

impl<'a, S: Storage + 'a, P: Problem<'a, S>, B: Branching<S>> Schedule<'_, '_, S, P, B> {
    fn rerouting_of(&self, steps: &[Move]) -> Option<Chains<S>> {
        let serves = !self.is_over() && steps.len() <= reroute::MOST_RELOCATIONS;
        let ending = self.problem.ending().filter(|_| serves)?;
        Some(Chains::new(self.problem.root(), steps, ending))
    }

    pub(super) fn reroute(&mut self, steps: &[Move], work: u64) -> Result<(), Stopped> {
        self.rerouting_of(steps).map_or(Ok(()), |chains| self.advance(chains, work))
    }

    pub(super) fn reroute_leader(&mut self, work: u64) -> Result<(), Stopped> {
        let leader = self.leader.take_if_near(self.problem.relocations());
        let leader = leader.or_else(|| self.rerouting_of(self.problem.steps()));
        leader.map_or(Ok(()), |chains| self.advance(chains, work))
    }

    /// Reroutes for `work`. These chains then become the leader, unless that has a shorter plan.
    fn advance(&mut self, mut chains: Chains<S>, work: u64) -> Result<(), Stopped> {
        let (root, end) = (self.problem.root(), self.watch.work().saturating_add(work));
        // Handing in a plan takes time, but a time limit loses the work since the last one.
        let between_offers = 1_000_000 + 5_000 * chains.relocations() as u64;
        while self.watch.work() < end && !self.is_over() {
            let pause = end.min(self.watch.work() + between_offers);
            while self.watch.work() < pause && chains.relocations() > self.problem.lower_bound() {
                let (bound, work) = (self.problem.lower_bound(), end - self.watch.work());
                chains.advance(root, bound, work, self.threads, self.watch)?;
            }
            if chains.relocations() < self.problem.relocations() {
                self.problem.offer(&mut chains.steps(root));
            }
        }
        self.leader.challenge(chains);
        Ok(())
    }
}

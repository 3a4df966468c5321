//! The advice of `yard.place` and `yard.dig` as a policy, which learns as the log goes on.

use super::Arrival;
use super::workplace::{Stacking, Worked};
use crate::engine::random::{Random, scramble};
use crate::yard::advice::{DRAWS, Draws, Due, Expectation, Placing, Seen, Stays};
use crate::yard::crane::Crane;
use crate::yard::digging::Judge;
use crate::yard::rules::Cargo;
use crate::yard::site::Site;

/// The stays are learned again when the log has grown by a twentieth, or by this much.
const LONGEST_UNLEARNED: usize = 4_000;
/// A block's boxes get new draws after one move for each so many of them.
const BOXES_A_MOVE: usize = 16;

pub struct Foresight {
    crane: Crane,
    seed: u64,
    now: f64,
    /// By visit.
    seen: Vec<Seen>,
    booked: Vec<Option<Due>>,
    stays: Stays,
    unlearned: usize,
    latest: (Cargo, Draws),
}

impl Foresight {
    pub fn new(crane: Crane, seed: u64) -> Self {
        Self {
            crane,
            seed,
            now: 0.0,
            seen: Vec::new(),
            booked: Vec::new(),
            stays: Stays::learned(&[], 0.0),
            unlearned: 0,
            latest: (Cargo::default(), [0.0; DRAWS]),
        }
    }

    fn go_on_to(&mut self, now: f64) {
        (self.now, self.unlearned) = (now, self.unlearned + 1);
        if self.unlearned > (self.seen.len() / 20).min(LONGEST_UNLEARNED) {
            (self.stays, self.unlearned) = (Stays::learned(&self.seen, now), 0);
        }
    }

    fn draws(&self, visit: usize) -> Draws {
        let (seen, seed) = (&self.seen[visit], scramble(self.seed) ^ visit as u64);
        match (seen.left, self.booked[visit]) {
            (Some(_), _) => [self.now as f32; DRAWS],
            (None, Some(due)) => due.after(self.now as f32).draws(&mut Random::new(seed)),
            (None, None) => self.stays.draws(&seen.ticket, self.now, 0.0, seed),
        }
    }

    fn bring_up_to_date(&self, block: &mut Worked<Expectation>) {
        let expectation = &mut block.digger.judge;
        expectation.at = block.crane_at;
        (expectation.now, expectation.usual_stay) = (self.now as f32, self.stays.usual as f32);
        if block.age > block.visits.len() / BOXES_A_MOVE {
            expectation.expect_all(&block.digger.ground, |own| self.draws(block.visits[own]));
            block.age = 0;
        }
    }
}

impl Stacking for Foresight {
    type Judge = Expectation;

    fn judge(&mut self, site: &Site) -> Expectation {
        Expectation::new(site, self.crane, 1.0)
    }

    fn arrives(&mut self, arrival: Arrival) {
        self.seen.push(Seen { ticket: arrival.ticket, left: None });
        self.booked.push(arrival.booked);
        self.go_on_to(arrival.ticket.arrival);
        self.latest = (arrival.cargo, self.draws(self.seen.len() - 1));
    }

    fn place(&mut self, block: &mut Worked<Expectation>, most: f64) -> Option<Placing> {
        self.bring_up_to_date(block);
        let (cargo, draws) = &self.latest;
        block.digger.judge.place(&block.digger.ground, cargo, draws, most)
    }

    fn admit(&mut self, block: &mut Worked<Expectation>, container: usize) {
        block.digger.judge.expect(container, self.latest.1);
    }

    fn leaves(&mut self, visit: usize, now: f64) {
        self.seen[visit].left = Some(now);
        self.go_on_to(now);
    }

    fn prepare(&mut self, block: &mut Worked<Expectation>, leaving: &[usize]) {
        self.bring_up_to_date(block);
        let (expectation, ground) = (&mut block.digger.judge, &block.digger.ground);
        for &container in leaving {
            expectation.expect(container, self.draws(block.visits[container]));
            let upward = Vec::from_iter(ground.downward(ground.stack_of(container)));
            upward.into_iter().rev().for_each(|own| expectation.landed(ground, own));
        }
    }
}

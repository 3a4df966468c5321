//! Branch and bound over the relaxation.

use super::Halt;
use super::branching::splits;
use super::pricing::{Price, RELOCATION};
use super::program::LinearProgram;
use super::relaxation::Relaxation;
use super::rounding::offer_plan;
use super::route::Window;
use super::timetable::Timetable;
use crate::engine::layout::Storage;
use crate::engine::watch::Watch;
use crate::retrieval::incumbent::Incumbent;

/// The root's solution is worth this many times the rounding of any other.
const ROOT_ROUNDING: f64 = 8.0;

/// The plans that use none of the banned windows.
#[derive(Default)]
struct Node {
    banned: Vec<Window>,
    bound: Price,
}

impl Node {
    fn fewest_relocations(&self) -> usize {
        (self.bound as u64).div_ceil(RELOCATION as u64) as usize
    }
}

struct Tree<'a, 'b, S: Storage> {
    best: &'a mut Incumbent<'b, S>,
    timetable: &'a Timetable,
    relaxation: Relaxation<'a>,
    effort: f64,
    /// Every plan that is shorter than the best is in one of these, or in a node that is given up.
    open: Vec<Node>,
    /// The smallest bound of a node that could be neither closed nor split.
    given_up: usize,
}

/// Improves the plan and the bound until they meet, or the search is stopped. `effort` scales
/// the work of turning solutions into plans.
pub fn search<S: Storage>(
    best: &mut Incumbent<S>,
    program: Box<dyn LinearProgram>,
    effort: f64,
    watch: &mut Watch,
) -> Result<(), Halt> {
    let timetable = &Timetable::new(best.bay);
    let relaxation = Relaxation::new(timetable, program)?;
    let open = vec![Node::default()];
    let mut tree = Tree { best, timetable, relaxation, effort, open, given_up: usize::MAX };
    while let Some(mut node) = tree.next_node() {
        let outcome = tree.visit(&mut node, watch);
        if outcome.is_err() {
            tree.open.push(node);
        }
        tree.publish_bound();
        outcome?;
    }
    Ok(())
}

impl<S: Storage> Tree<'_, '_, S> {
    /// The newest node of those with the smallest bound in whole relocations. So the proven bound
    /// rises as early as it can, and the program still changes little from one node to the next.
    fn next_node(&mut self) -> Option<Node> {
        let next =
            (0..self.open.len()).rev().min_by_key(|&at| self.open[at].fewest_relocations())?;
        let node = self.open.remove(next);
        self.may_hold_better(&node).then_some(node)
    }

    fn may_hold_better(&self, node: &Node) -> bool {
        !self.best.is_optimal() && node.fewest_relocations() < self.best.relocations()
    }

    fn publish_bound(&mut self) {
        let bounds = self.open.iter().map(Node::fewest_relocations);
        let bound = bounds.fold(self.given_up.min(self.best.relocations()), usize::min);
        while self.best.lower_bound() < bound {
            self.best.raise_bound();
        }
    }

    /// Closes the node, or opens its halves in its place.
    fn visit(&mut self, node: &mut Node, watch: &mut Watch) -> Result<(), Halt> {
        let cutoff = (self.best.relocations() - 1) as Price * RELOCATION;
        self.relaxation.raise(&mut node.bound, &node.banned, cutoff, watch)?;
        if !self.may_hold_better(node) {
            return Ok(());
        }
        let flows = self.relaxation.flows();
        let effort = self.effort * if node.banned.is_empty() { ROOT_ROUNDING } else { 1.0 };
        offer_plan(self.best, self.timetable, &flows, effort, watch)?;
        if !self.may_hold_better(node) {
            return Ok(());
        }
        let splits = splits(self.timetable, &flows, &self.relaxation.tolls());
        let Some(split) = splits.first() else {
            // The solution is whole and yet no plan, as only keys that have run out of digits allow.
            self.given_up = self.given_up.min(node.fewest_relocations());
            return Ok(());
        };
        for half in split.halves.iter().rev() {
            self.open.push(Node { banned: [&node.banned[..], half].concat(), bound: node.bound });
        }
        Ok(())
    }
}

//! A plan for one layout, as a model for the plan of a layout that differs in a container or two.

use crate::engine::layout::{Lanes, Layout, Rank, StackSet, Storage, accelerated};
use crate::model::plan::Move;

pub struct ModelPlan(Vec<Planned>);

#[derive(Clone, Copy)]
struct Planned {
    step: Move,
    rank: Rank,
    /// The rank that it lands on.
    support: Rank,
}

impl ModelPlan {
    pub fn new<S: Storage>(start: &Layout<S>, steps: &[Move], scratch: &mut Layout<S>) -> Self {
        accelerated!(start.isa(), {
            scratch.clone_from(start);
            let mut planned = Vec::with_capacity(steps.len());
            for &step in steps {
                let (rank, support) = (scratch.top(step.source()), scratch.top(step.destination()));
                planned.push(Planned { step, rank, support });
                scratch.relocate(step);
            }
            Self(planned)
        })
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Plays the plan on its own layout, from which some containers may have left already.
    pub fn replay<S: Storage>(&self, layout: &mut Layout<S>, steps: &mut Vec<Move>) {
        let planned = self.0.iter().map(|planned| (planned.step, planned.rank));
        accelerated!(layout.isa(), layout.play_needed(planned, steps));
    }

    /// Moves the same containers in the same order, each onto the same one if it can, for as long
    /// as that is possible. `placed` has been moved already, and stays if it lies well.
    pub fn imitate<S: Storage>(&self, layout: &mut Layout<S>, placed: Rank, steps: &mut Vec<Move>) {
        accelerated!(layout.isa(), {
            let mut placed = Some(placed);
            for &Planned { step, rank, support } in &self.0 {
                let with_top = |rank| layout.tops().at_most(rank) & layout.tops().at_least(rank);
                let choose = |stacks: <S::Lanes as Lanes>::Set, planned| {
                    if stacks.has(planned) { Some(planned) } else { stacks.first() }
                };
                if layout.is_solved() {
                    return;
                } else if rank <= layout.urgent() {
                    continue;
                } else if placed.take_if(|placed| *placed == rank).is_some()
                    && (with_top(rank) & layout.badly_placed_tops()).is_empty()
                {
                    continue;
                }
                let Some(source) = choose(with_top(rank), step.source()) else { return };
                let others = layout.open_stacks().without(source);
                let target = choose(with_top(support) & others, step.destination())
                    .or_else(|| layout.best_fit(rank, others))
                    .or_else(|| choose(others, step.destination()));
                let Some(target) = target else { return };
                steps.push(Move::relocation(source, target));
                layout.relocate(Move::relocation(source, target));
            }
        })
    }
}

//! The plans of a bay and of some of its children, as models for the plan of another child.

use super::make;
use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;
use crate::retrieval::greedy::{Greedy, GreedyOptions};
use crate::retrieval::incumbent::Incumbent;

/// A child imitates the plans of at most this many others.
const MOST_IMITATED: usize = 6;

pub struct Model {
    /// The move from the parent, or `None` for the parent itself.
    pub step: Option<Move>,
    /// The plan from there.
    pub steps: Vec<Move>,
}

/// A relocation, with the rank that it moves and the one that it lands on.
#[derive(Clone, Copy)]
struct Planned {
    step: Move,
    rank: Rank,
    support: Rank,
}

/// Offers plans for the child of `step`. One is at most a move longer than its best neighbour's.
pub fn learn_from<S: Storage>(
    models: &[Model],
    parent: &Layout<S>,
    step: Move,
    best: &mut Incumbent<S>,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let is_neighbour = |it: &Model| it.step.is_none_or(|other| other.source() == step.source());
    let mut models = Vec::from_iter(models.iter().rev());
    models.sort_by_key(|model| (!is_neighbour(model), model.steps.len()));
    let (greedy, moved) =
        (Greedy::new(best.bay, GreedyOptions::default(), false), parent.top(step.source()));
    let (mut layout, mut plan, mut steps) = (parent.clone(), Vec::new(), Vec::new());
    for model in models.into_iter().take(MOST_IMITATED) {
        spell_out(model, parent, &mut layout, &mut plan);
        if is_neighbour(model) && model.steps.len() + 1 < best.relocations() {
            let there = model.step.map_or(step.source(), Move::destination);
            let onward = (Move::relocation(step.destination(), there), moved);
            // Some containers may have left sooner than in the model.
            let planned = [onward].into_iter().chain(
                plan[usize::from(model.step.is_some())..].iter().map(|it| (it.step, it.rank)),
            );
            layout.clone_from(best.root);
            steps.clear();
            accelerated!(layout.isa(), layout.play_needed(planned, &mut steps));
            best.offer(&mut steps);
        }
        if best.is_optimal() {
            break;
        }
        layout.clone_from(best.root);
        steps.clear();
        imitate(
            &plan[usize::from(model.step.is_some() && is_neighbour(model))..],
            moved,
            &mut layout,
            &mut steps,
        );
        if greedy.complete_within(best.relocations() - 1, &mut layout, &mut steps, watch)? {
            best.offer(&mut steps);
        }
        if best.is_optimal() {
            break;
        }
    }
    Ok(())
}

/// Fills `plan` with the model's moves from the parent on.
fn spell_out<S: Storage>(
    model: &Model,
    parent: &Layout<S>,
    scratch: &mut Layout<S>,
    plan: &mut Vec<Planned>,
) {
    make(parent, None, scratch);
    plan.clear();
    accelerated!(parent.isa(), {
        for &step in model.step.iter().chain(&model.steps) {
            let (rank, support) = (scratch.top(step.source()), scratch.top(step.destination()));
            plan.push(Planned { step, rank, support });
            scratch.relocate(step);
        }
    })
}

/// Moves the same containers in the same order, each onto the same one if it can, for as long as
/// that is possible. The container `moved` has been moved already, and stays if it lies well.
fn imitate<S: Storage>(
    plan: &[Planned],
    moved: Rank,
    layout: &mut Layout<S>,
    steps: &mut Vec<Move>,
) {
    let prefer = |planned, stacks: SetOf<S>| {
        if stacks.has(planned) { Some(planned) } else { stacks.first() }
    };
    accelerated!(layout.isa(), {
        let mut moved = Some(moved);
        for &Planned { step, rank, support } in plan {
            let with_top = |rank| layout.tops().at_most(rank) & layout.tops().at_least(rank);
            let may_stay = moved.take_if(|moved| *moved == rank).is_some()
                && (with_top(rank) & layout.badly_placed_tops()).is_empty();
            if may_stay || rank <= layout.urgent() || layout.is_solved() {
                continue;
            }
            let Some(source) = prefer(step.source(), with_top(rank)) else { return };
            let others = layout.open_stacks().without(source);
            let target = prefer(step.destination(), with_top(support) & others)
                .or_else(|| layout.best_fit(rank, others))
                .or_else(|| prefer(step.destination(), others));
            let Some(target) = target else { return };
            steps.push(Move::relocation(source, target));
            layout.relocate(Move::relocation(source, target));
        }
    })
}

//! Shortens anyone's plan, by local search alone.

use super::incumbent::Incumbent;
use super::shorten::Shortener;
use crate::engine::effort::{Effort, usual_work};
use crate::engine::layout::{Backend, Layout, LayoutJob, Rank, Storage, accelerated};
use crate::engine::reroute::{self, Chains, Ending};
use crate::engine::watch::{Interrupt, Stopped, Watch};
use crate::model::bay::Bay;
use crate::model::error::Error;
use crate::model::plan::{Move, Plan};

/// A sweep of rerouting costs about the square of the plan's moves. This pays for some hundred.
const WORK_A_SQUARED_MOVE: u64 = 2_000;

/// `moves` must empty the bay, retrievals included. Under restricted rules the bay must have no ties.
pub fn improve(
    bay: &Bay,
    moves: &[Move],
    restricted: bool,
    effort: Effort,
    interrupt: &Interrupt,
) -> Result<Plan, Error> {
    let watch = Watch::new(interrupt, effort.time_limit);
    let job = Improvement { bay, moves, restricted, effort, watch };
    interrupt.unless_raised(Backend::default().dispatch(bay, job))
}

struct Improvement<'a> {
    bay: &'a Bay,
    moves: &'a [Move],
    restricted: bool,
    effort: Effort,
    watch: Watch<'a>,
}

impl LayoutJob for Improvement<'_> {
    type Output = Result<Plan, Error>;

    fn run<S: Storage>(self, root: Layout<S>) -> Self::Output {
        let Self { bay, moves, restricted, effort, mut watch } = self;
        let (mut plan, mut shortener) = (Plan::default(), Shortener::default());
        let planned = relocations_with_ranks(bay, moves).into_iter();
        accelerated!(root.isa(), root.clone().play_needed(planned, &mut plan.steps));
        let mut best = Incumbent::new(bay, &root, restricted, &mut plan, &mut shortener);
        best.shorten();
        let moves = (root.containers() + best.relocations()) as u64;
        let usual = (WORK_A_SQUARED_MOVE * moves * moves).min(usual_work(root.containers()));
        if best.steps().len() <= reroute::MOST_RELOCATIONS {
            watch.on_pool(effort.threads, |watch| {
                reroute(&mut best, effort.budget(usual), effort.threads, watch)
            })?;
        }
        Ok(plan)
    }
}

fn relocations_with_ranks(bay: &Bay, moves: &[Move]) -> Vec<(Move, Rank)> {
    let mut stacks: Vec<Vec<u16>> = bay.stacks().map(<[u16]>::to_vec).collect();
    let relocation = |&step: &Move| {
        let rank = stacks[step.source()].pop().expect("the plan is legal");
        stacks[step.target()?].push(rank);
        Some((step, rank.into()))
    };
    moves.iter().filter_map(relocation).collect()
}

fn reroute<S: Storage>(
    best: &mut Incumbent<S>,
    work: u64,
    threads: usize,
    watch: &mut Watch,
) -> Result<(), Stopped> {
    let ending = if best.restricted { Ending::EmptiedByDigs } else { Ending::Emptied };
    let mut chains = Chains::new(best.root, best.steps(), ending);
    while watch.work() < work && !best.is_optimal() {
        chains.advance(best.root, best.lower_bound(), work - watch.work(), threads, watch)?;
        if chains.relocations() < best.relocations() {
            best.offer(&mut chains.steps(best.root));
        }
    }
    Ok(())
}

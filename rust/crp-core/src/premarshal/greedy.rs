//! Sorts a bay by turns: make the good moves that fit closest, then clear a stack for more.
//!
//! That can go in circles on a tight bay. Then [`rearrange`] finishes from the tidiest layout seen.

use super::census::{clean_stacks, taking_well};
use super::fits::{Fits, Role};
use super::reach::tidiest;
use super::rearrange::rearrange;
use super::recorder::Recorder;
use crate::engine::layout::{Lanes, Layout, Rank, SetOf, StackSet, Storage, accelerated};
use crate::engine::watch::{Stopped, Watch};
use crate::model::plan::Move;

/// It gives up after clearing each stack about this often without a gain.
const PATIENCE: usize = 3;

/// The moves to a layout with the fewest badly placed containers that can be reached.
pub fn sort<S: Storage>(start: &Layout<S>, watch: &mut Watch) -> Result<Vec<Move>, Stopped> {
    let mut recorder = Recorder::new(start, watch);
    if start.stack_count() >= 3 {
        accelerated!(start.isa(), fill_and_clear(&mut recorder))?;
    }
    if !recorder.layout.is_solved() {
        let goal = tidiest(&recorder.layout).stacks;
        rearrange(&mut recorder, &goal)?;
    }
    Ok(recorder.finish())
}

#[inline(always)]
fn fill_and_clear<S: Storage>(recorder: &mut Recorder<S>) -> Result<(), Stopped> {
    let stacks = recorder.layout.stack_count();
    let (mut times_cleared, mut survey) = (vec![0usize; stacks], Survey::new(&recorder.layout));
    let (mut fewest, mut moves_to_fewest, mut fruitless) = (usize::MAX, 0, 0);
    loop {
        while let Some(step) = survey.fits.closest() {
            survey.shift(recorder, step.source(), step.destination())?;
        }
        fruitless += 1;
        if survey.unsorted < fewest {
            (fewest, moves_to_fewest, fruitless) = (survey.unsorted, recorder.steps.len(), 0);
        }
        if survey.unsorted == 0 || fruitless > PATIENCE * stacks {
            recorder.rewind(moves_to_fewest);
            return Ok(());
        }
        let (layout, largest) = (&recorder.layout, survey.largest_unsorted());
        // A stack is cleared until it is clean and takes every unsorted container.
        let to_clear = |stack: usize| {
            let base = layout.ranks(stack).take(survey.bases[stack]);
            layout.height(stack) - base.take_while(|&rank| rank >= largest).count()
        };
        let candidates =
            (0..stacks).filter(|&stack| !survey.clean.has(stack) || layout.top(stack) < largest);
        let least_often = candidates.clone().map(|stack| times_cleared[stack]).min();
        let source = candidates
            .filter(|&stack| Some(times_cleared[stack]) == least_often)
            .min_by_key(|&stack| to_clear(stack))
            .expect("some stack is not sorted");
        times_cleared[source] += 1;
        for _ in 0..to_clear(source) {
            let Some(target) = least_harm(&recorder.layout, survey.clean, source) else { break };
            survey.shift(recorder, source, target)?;
        }
        recorder.watch.spend(20 * stacks)?;
    }
}

/// What is sorted, kept up to date so that no move costs a pass over the containers.
struct Survey<S: Storage> {
    bases: Vec<usize>,
    clean: SetOf<S>,
    unsorted: usize,
    unsorted_by_rank: Vec<u32>,
    /// No unsorted container has a larger rank.
    ceiling: Rank,
    fits: Fits,
}

impl<S: Storage> Survey<S> {
    #[inline(always)]
    fn new(layout: &Layout<S>) -> Self {
        let mut survey = Self {
            bases: (0..layout.stack_count()).map(|stack| layout.sorted_height(stack)).collect(),
            clean: clean_stacks(layout),
            unsorted: 0,
            unsorted_by_rank: vec![0; layout.ground() as usize],
            ceiling: 0,
            fits: Fits::default(),
        };
        for stack in 0..layout.stack_count() {
            layout.ranks(stack).skip(survey.bases[stack]).for_each(|rank| survey.unsettle(rank));
            survey.role(layout, stack).into_iter().for_each(|role| survey.fits.add(stack, role));
        }
        survey
    }

    #[inline(always)]
    fn unsettle(&mut self, rank: Rank) {
        self.unsorted += 1;
        self.unsorted_by_rank[rank as usize] += 1;
        self.ceiling = self.ceiling.max(rank);
    }

    fn largest_unsorted(&mut self) -> Rank {
        while self.ceiling > 0 && self.unsorted_by_rank[self.ceiling as usize] == 0 {
            self.ceiling -= 1;
        }
        self.ceiling
    }

    #[inline(always)]
    fn role(&self, layout: &Layout<S>, stack: usize) -> Option<Role> {
        match self.clean.has(stack) {
            true => (layout.free_slots(stack) > 0).then(|| Role::Takes(layout.top(stack))),
            false => Some(Role::Gives(layout.top(stack))),
        }
    }

    #[inline(always)]
    fn shift(
        &mut self,
        recorder: &mut Recorder<S>,
        source: usize,
        target: usize,
    ) -> Result<(), Stopped> {
        let (layout, rank) = (&recorder.layout, recorder.layout.top(source));
        for stack in [source, target] {
            self.role(layout, stack).into_iter().for_each(|role| self.fits.remove(stack, role));
        }
        if self.clean.has(source) {
            self.bases[source] -= 1;
        } else {
            self.unsorted -= 1;
            self.unsorted_by_rank[rank as usize] -= 1;
        }
        if self.clean.has(target) && layout.top(target) >= rank {
            self.bases[target] += 1;
        } else {
            self.unsettle(rank);
        }
        recorder.shift(source, target)?;
        for stack in [source, target] {
            self.clean.put(stack, self.bases[stack] == recorder.layout.height(stack));
            self.role(&recorder.layout, stack)
                .into_iter()
                .for_each(|role| self.fits.add(stack, role));
        }
        Ok(())
    }
}

/// The least harmful target for the top of `source`. That is its best fit, if it has one. Else it
/// is an unsorted stack with a top just under it, so that the two come off again in the order that
/// a clean stack takes them. Else it is the clean stack that is worth least.
#[inline(always)]
fn least_harm<S: Storage>(layout: &Layout<S>, clean: SetOf<S>, source: usize) -> Option<usize> {
    let (rank, tops, others) =
        (layout.top(source), layout.tops(), layout.open_stacks().without(source));
    tops.min_stack(taking_well(layout, clean, rank) & others)
        .or_else(
            #[inline(always)]
            || tops.max_stack((others - clean) & tops.at_most(rank)),
        )
        .or_else(
            #[inline(always)]
            || tops.min_stack(others - clean),
        )
        .or_else(
            #[inline(always)]
            || tops.min_stack(others),
        )
}

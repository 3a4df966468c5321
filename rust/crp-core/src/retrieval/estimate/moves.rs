//! The moves worth a look in a layout, and their inputs for the network that guesses regrets.

use crate::engine::layout::{Lanes, Layout, Rank, StackSet, Storage, accelerated};
use crate::engine::network::scale::{FEW, FLAG, SEVERAL};
use crate::engine::network::{Hint, Model, Proposals, Sizes, pair};
use crate::model::plan::Move;

const SOURCE_PAIRS: usize = 7;
const TARGET_PAIRS: usize = 4;

/// The most good and bad destinations tried, by the kind of source.
const FROM_URGENT: [usize; 2] = [6, 12];
const FROM_BADLY_PLACED: [usize; 2] = [3, 2];
const FROM_WELL_PLACED: [usize; 2] = [2, 1];

pub struct Proposer<'a> {
    model: &'a Model,
    places: &'a [i16],
    restricted: bool,
    targets: Vec<[i16; TARGET_PAIRS]>,
    pub proposals: Proposals,
}

impl<'a> Proposer<'a> {
    pub fn new(model: &'a Model, places: &'a [i16], restricted: bool) -> Self {
        Self { model, places, restricted, targets: Vec::new(), proposals: Proposals::default() }
    }

    /// Proposes moves that use at most `spare` relocations beyond NBC. `just_moved` is a stack
    /// whose top could have gone anywhere a move ago.
    pub fn propose<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        hints: &[Hint],
        just_moved: Option<usize>,
        spare: usize,
    ) {
        accelerated!(layout.isa(), {
            let sizes = Sizes::new(layout, self.places);
            let urgent_top = layout
                .tops()
                .max_stack(layout.urgent_stacks())
                .map_or(0, |stack| layout.top(stack));
            self.targets.clear();
            for (stack, &hint) in hints.iter().enumerate() {
                self.targets.push(target_inputs(layout, stack, hint, urgent_top, &sizes));
            }
            self.proposals.moves.clear();
            for source in layout.sources(self.restricted) {
                if Some(source) != just_moved {
                    self.propose_from(layout, source, hints[source], urgent_top, spare, &sizes);
                }
            }
            self.proposals.guess_regrets(layout.isa(), &self.model.step);
        });
    }

    #[inline(always)]
    fn propose_from<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        source: usize,
        hint: Hint,
        urgent_top: Rank,
        spare: usize,
        sizes: &Sizes,
    ) {
        let (top, capacities) = (layout.top(source), layout.capacities());
        let well_placed = top == layout.capacity(source);
        let Some(spare) = spare.checked_sub(well_placed.into()) else { return };
        let [most_good, most_bad] = match layout.capacity(source) == layout.urgent() {
            true => FROM_URGENT,
            false if well_placed => FROM_WELL_PLACED,
            false => FROM_BADLY_PLACED,
        };
        let mut others = layout.destinations().without(source);
        if layout.height(source) == 1 {
            others = others - layout.empty_stacks();
        }
        let good = capacities.at_least(top) & others;
        let shared = source_inputs(layout, source, hint, urgent_top, good.size(), sizes);
        let fillers = (layout.badly_placed_tops() & layout.tops().at_least(top)).without(source);
        let bad_count = if spare == 0 { 0 } else { most_bad };
        for (lands_well, mut stacks, most) in
            [(true, good, most_good), (false, others - good, bad_count)]
        {
            for choice in 0..most {
                let best = if lands_well {
                    capacities.min_stack(stacks)
                } else {
                    capacities.max_stack(stacks)
                };
                let Some(target) = best else { break };
                stacks.put(target, false);
                let gap = sizes.place(layout.capacity(target)) - sizes.place(top);
                let top_gap = sizes.place(layout.top(target)) - sizes.place(top);
                let rivals = (fillers & layout.tops().at_most(layout.capacity(target))).size();
                let pairing = [
                    pair(FLAG.of(lands_well.into()), FEW.of(choice as i16)),
                    pair(sizes.fine.of(gap), sizes.fine.of(-gap)),
                    pair(sizes.fine.of(top_gap), sizes.fine.of(-top_gap)),
                    pair(FEW.of(rivals as i16), sizes.narrowness >> 4),
                    pair(sizes.free_slots_a_stack >> 4, sizes.mean_height >> 4),
                ];
                let inputs = [&shared[..], &self.targets[target], &pairing];
                self.proposals.add(Move::relocation(source, target), inputs);
            }
        }
    }
}

#[inline(always)]
fn source_inputs<S: Storage>(
    layout: &Layout<S>,
    stack: usize,
    hint: Hint,
    urgent_top: Rank,
    good_destinations: usize,
    sizes: &Sizes,
) -> [i16; SOURCE_PAIRS] {
    let under = layout.slot(stack, layout.height(stack) - 1);
    let (top, next) = (sizes.place(layout.top(stack)), sizes.place(under.rank));
    let is_urgent = layout.capacity(stack) == layout.urgent();
    let next_fits = layout.largest_capacity(layout.open_stacks().without(stack)) >= under.rank;
    [
        pair(
            FLAG.of((layout.top(stack) > layout.capacity(stack)).into()),
            FLAG.of(is_urgent.into()),
        ),
        pair(sizes.coarse.of(top), sizes.coarse.of(sizes.place(under.capacity))),
        pair(sizes.fine.of(next - top), sizes.fine.of(top - next)),
        pair(hint[0].into(), hint[1].into()),
        pair(
            SEVERAL.of(layout.blockers(stack) as i16),
            sizes.height.of(layout.height(stack) as i16),
        ),
        pair(FEW.of(good_destinations as i16), FLAG.of(next_fits.into())),
        pair(
            FLAG.of((under.capacity >= urgent_top).into()),
            sizes.fine.of(sizes.place(layout.capacity(stack))),
        ),
    ]
}

#[inline(always)]
fn target_inputs<S: Storage>(
    layout: &Layout<S>,
    stack: usize,
    hint: Hint,
    urgent_top: Rank,
    sizes: &Sizes,
) -> [i16; TARGET_PAIRS] {
    let (capacity, height) = (layout.capacity(stack), layout.height(stack));
    let under = layout.slot(stack, height.saturating_sub(layout.blockers(stack) + 1));
    [
        pair(sizes.coarse.of(sizes.place(capacity)), sizes.coarse.of(sizes.place(under.capacity))),
        pair(FEW.of(layout.blockers(stack) as i16), hint[0].into()),
        pair(FEW.of(sizes.max_height - height as i16), sizes.height.of(height as i16)),
        pair(
            FLAG.of((capacity >= urgent_top).into()),
            FLAG.of((capacity == layout.urgent()).into()),
        ),
    ]
}

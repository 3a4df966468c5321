//! The moves worth a look in a layout, and their inputs for the network that guesses regrets.

use crate::engine::layout::{Lanes, Layout, SetOf, StackSet, Storage, accelerated};
use crate::engine::network::scale::{FEW, FLAG, SEVERAL};
use crate::engine::network::{Hint, Model, Proposals, Sizes, pair};
use crate::model::plan::Move;
use crate::premarshal::census::{clean_stacks, taking_well};

const SOURCE_PAIRS: usize = 7;
const TARGET_PAIRS: usize = 5;

/// Targets of one kind, of which those with the closest tops are tried.
struct Kind<Set> {
    stacks: Set,
    tops_are_larger: bool,
    most: usize,
}

pub struct Proposer<'a> {
    model: &'a Model,
    places: &'a [i16],
    targets: Vec<[i16; TARGET_PAIRS]>,
    pub proposals: Proposals,
}

/// A layout whose moves are being proposed.
struct MoveContext<'a, S: Storage> {
    layout: &'a Layout<S>,
    clean: SetOf<S>,
    hints: &'a [Hint],
    last: Option<Move>,
    sizes: Sizes<'a>,
}

impl<'a> Proposer<'a> {
    pub fn new(model: &'a Model, places: &'a [i16]) -> Self {
        Self { model, places, targets: Vec::new(), proposals: Proposals::default() }
    }

    pub fn propose<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        hints: &[Hint],
        last: Option<Move>,
        spare: usize,
    ) {
        accelerated!(layout.isa(), {
            let sizes = Sizes::new(layout, self.places);
            let context = MoveContext { layout, clean: clean_stacks(layout), hints, last, sizes };
            self.targets.clear();
            for stack in 0..layout.stack_count() {
                self.targets.push(context.target_inputs(stack));
            }
            self.proposals.moves.clear();
            for source in layout.occupied_stacks() {
                // The container that has just moved could have gone anywhere.
                if last.map(Move::destination) != Some(source) {
                    self.propose_from(&context, source, spare);
                }
            }
            self.proposals.guess_regrets(layout.isa(), &self.model.step);
        });
    }

    #[inline(always)]
    fn propose_from<S: Storage>(&mut self, context: &MoveContext<S>, source: usize, spare: usize) {
        let MoveContext { layout, clean, ref sizes, .. } = *context;
        let (top, tops, is_lift) = (layout.top(source), layout.tops(), clean.has(source));
        let Some(spare) = spare.checked_sub(is_lift.into()) else { return };
        let mut others = layout.destinations().without(source);
        if layout.height(source) == 1 {
            others = others - layout.empty_stacks();
        }
        let good = taking_well(layout, clean, top) & others;
        let bad = if spare == 0 { StackSet::EMPTY } else { others - good };
        let smaller = tops.at_most(top);
        let kinds = [
            Kind { stacks: good, tops_are_larger: true, most: 3 },
            Kind {
                stacks: (bad - clean) & smaller,
                tops_are_larger: false,
                most: 3 - usize::from(is_lift),
            },
            Kind { stacks: (bad - clean) - smaller, tops_are_larger: true, most: 2 },
            // Of the clean stacks, those with the smallest tops are worth least.
            Kind { stacks: bad & clean, tops_are_larger: true, most: 3 - usize::from(is_lift) },
        ];
        let shared = context.source_inputs(source, good.size());
        let fillers = ((layout.stacks() - clean) & tops.at_least(top)).without(source);
        for Kind { mut stacks, tops_are_larger, most } in kinds {
            for choice in 0..most {
                let closest =
                    if tops_are_larger { tops.min_stack(stacks) } else { tops.max_stack(stacks) };
                let Some(target) = closest else { break };
                stacks.put(target, false);
                let gap = sizes.place(layout.top(target)) - sizes.place(top);
                let rivals = (fillers & tops.at_most(layout.top(target))).size();
                let pairing = [
                    pair(FLAG.of(good.has(target).into()), FEW.of(choice as i16)),
                    pair(sizes.fine.of(2 * gap), sizes.fine.of(-2 * gap)),
                    pair(sizes.coarse.of(gap.abs()), FEW.of(rivals as i16)),
                    pair(sizes.free_stacks >> 4, sizes.mean_height >> 4),
                ];
                self.proposals.add(
                    Move::relocation(source, target),
                    [&shared, &self.targets[target], &pairing],
                );
            }
        }
    }
}

impl<S: Storage> MoveContext<'_, S> {
    #[inline(always)]
    fn source_inputs(&self, stack: usize, good_targets: usize) -> [i16; SOURCE_PAIRS] {
        let Self { layout, clean, ref sizes, .. } = *self;
        let (height, base) = (layout.height(stack), layout.sorted_height(stack));
        let (top, next) =
            (sizes.place(layout.top(stack)), sizes.place(layout.slot(stack, height - 1).rank));
        let largest =
            sizes.place(layout.largest_capacity((clean & layout.open_stacks()).without(stack)));
        let was_source = self.last.map(Move::source) == Some(stack);
        [
            pair(FLAG.of((base < height).into()), FLAG.of(was_source.into())),
            pair(sizes.coarse.of(top), sizes.coarse.of(sizes.place(layout.slot(stack, base).rank))),
            pair(sizes.fine.of(next - top), sizes.fine.of(top - next)),
            pair(self.hints[stack][0].into(), self.hints[stack][1].into()),
            pair(SEVERAL.of((height - base) as i16), sizes.height.of(height as i16)),
            pair(FEW.of(good_targets as i16), sizes.fine.of(largest - next + 1)),
            pair(sizes.coarse.of(largest), FEW.of(height as i16 - 1)),
        ]
    }

    #[inline(always)]
    fn target_inputs(&self, stack: usize) -> [i16; TARGET_PAIRS] {
        let Self { layout, ref sizes, .. } = *self;
        let (height, base) = (layout.height(stack), layout.sorted_height(stack));
        let was_target = self.last.map(Move::destination) == Some(stack);
        let was_source = self.last.map(Move::source) == Some(stack);
        [
            pair(FLAG.of(was_source.into()), FLAG.of(was_target.into())),
            pair(
                sizes.coarse.of(sizes.place(layout.top(stack))),
                sizes.coarse.of(sizes.place(layout.slot(stack, base).rank)),
            ),
            pair(FEW.of((height - base) as i16), sizes.height.of(base as i16)),
            pair(FEW.of(sizes.max_height - height as i16), sizes.height.of(height as i16)),
            pair(self.hints[stack][0].into(), self.hints[stack][1].into()),
        ]
    }
}

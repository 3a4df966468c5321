//! Where each container is, so that one of a given rank is found without a pass over the bay.

use crate::engine::layout::{Layout, Rank, Storage};

#[derive(Clone, Copy)]
struct Place {
    stack: usize,
    tier: usize,
    /// Its index among the loose containers of its rank.
    index: usize,
}

pub struct Locations {
    stacks: Vec<Vec<usize>>,
    places: Vec<Place>,
    /// By rank, the containers that are not yet fixed.
    loose: Vec<Vec<usize>>,
}

impl Locations {
    pub fn new<S: Storage>(layout: &Layout<S>) -> Self {
        let mut stacks = vec![Vec::new(); layout.stack_count()];
        let (mut places, mut loose) = (Vec::new(), vec![Vec::new(); layout.ground() as usize]);
        for (stack, containers) in stacks.iter_mut().enumerate() {
            for (rank, tier) in layout.ranks(stack).zip(1..) {
                let alike = &mut loose[rank as usize];
                containers.push(places.len());
                alike.push(places.len());
                places.push(Place { stack, tier, index: alike.len() - 1 });
            }
        }
        Self { stacks, places, loose }
    }

    #[inline(always)]
    pub fn shift(&mut self, source: usize, target: usize) {
        let container = self.stacks[source].pop().expect("the move is legal");
        self.stacks[target].push(container);
        let place = &mut self.places[container];
        (place.stack, place.tier) = (target, self.stacks[target].len());
    }

    pub fn fix(&mut self, stack: usize, tier: usize, rank: Rank) {
        let index = self.places[self.stacks[stack][tier - 1]].index;
        let alike = &mut self.loose[rank as usize];
        alike.swap_remove(index);
        if let Some(&moved) = alike.get(index) {
            self.places[moved].index = index;
        }
    }

    /// The depth and the stack of the loose container of this rank that is nearest a top.
    #[inline(always)]
    pub fn nearest<S: Storage>(
        &self,
        layout: &Layout<S>,
        fixed: &[usize],
        rank: Rank,
    ) -> (usize, usize) {
        let alike = &self.loose[rank as usize];
        let nearest = if alike.len().pow(2) <= self.places.len() {
            let places = alike.iter().map(|&container| self.places[container]);
            places.map(|place| (layout.height(place.stack) - place.tier, place.stack)).min()
        } else {
            // With so many of this rank, one lies near a top, so searching by depth is quicker.
            let stacks = |depth| (0..fixed.len()).map(move |stack| (depth, stack));
            (0..layout.max_height()).flat_map(stacks).find(|&(depth, stack)| {
                let height = layout.height(stack);
                height > fixed[stack] + depth && layout.slot(stack, height - depth).rank == rank
            })
        };
        nearest.expect("the goal has the bay's containers")
    }
}

//! The shortest path of one container through the moves of the others.

use super::Event;

/// Where the container may be waiting: on `height` others in `stack`, since a relocation made
/// before event `since` from another such spot. The first spot is where it starts.
#[derive(Clone, Copy)]
pub struct Spot {
    pub stack: usize,
    pub height: usize,
    pub relocations: usize,
    pub since: usize,
    pub from: usize,
}

/// The cheapest ways for one container through the events of the others.
///
/// Whenever it is on top somewhere, it could move to any stack. Those moves are made lazily:
/// a stack looks up the cheapest of them only when an event is about to change it.
#[derive(Default)]
pub struct Route {
    pub spots: Vec<Spot>,
    /// For each stack, without the container: its height, the event after it last changed,
    /// and the spots in it that are still possible, from the lowest up.
    heights: Vec<usize>,
    changed: Vec<usize>,
    waiting: Vec<Vec<usize>>,
    /// By number of relocations: the spots now on top, and the last to have been, with its time.
    on_top: Vec<Vec<usize>>,
    last_on_top: Vec<Option<(usize, usize)>>,
    max_height: usize,
    possible: usize,
}

impl Route {
    pub fn begin(
        &mut self,
        start: Spot,
        heights: &[usize],
        max_height: usize,
        most_relocations: usize,
    ) {
        heights.clone_into(&mut self.heights);
        self.heights[start.stack] -= 1;
        self.changed.clear();
        self.changed.resize(heights.len(), 0);
        self.waiting.resize_with(heights.len(), Vec::new);
        self.on_top.resize_with(most_relocations + 1, Vec::new);
        self.waiting.iter_mut().chain(&mut self.on_top).for_each(Vec::clear);
        self.last_on_top.clear();
        self.last_on_top.resize(most_relocations + 1, None);
        self.spots.clear();
        self.spots.push(start);
        self.waiting[start.stack].push(0);
        (self.max_height, self.possible) = (max_height, 1);
        self.uncover(start.stack);
    }

    /// The cheapest spot on top when the container must leave, and the events read to get there.
    pub fn follow(&mut self, events: &[Event], container: u16) -> (Option<usize>, usize) {
        let mut last_possible = 0;
        let mut unchanged_since_then = self.heights.len();
        for (time, event) in events.iter().enumerate() {
            let (source, target) = (event.step.source(), event.step.target());
            if event.container == container {
                if target.is_none() {
                    return (self.cheapest_exit(time), time + 1);
                }
                continue;
            }
            // With no spot left, only a stack that has not changed since can still hold it.
            if self.possible > 0 {
                (last_possible, unchanged_since_then) = (time, self.heights.len());
            } else if unchanged_since_then == 0 || self.last_on_top.iter().all(Option::is_none) {
                return (None, time);
            }
            for stack in std::iter::once(source).chain(target) {
                unchanged_since_then -= usize::from(self.changed[stack] <= last_possible);
                self.land_on(stack, time);
            }
            self.change(source, self.heights[source] - 1, time);
            if let Some(target) = target {
                self.change(target, self.heights[target] + 1, time);
            }
        }
        unreachable!("every container leaves")
    }

    fn top_spot(&self, stack: usize) -> Option<usize> {
        self.waiting[stack]
            .last()
            .copied()
            .filter(|&spot| self.spots[spot].height == self.heights[stack])
    }

    /// Adds the cheapest move onto `stack` since it last changed, if that beats its top spot.
    fn land_on(&mut self, stack: usize, time: usize) {
        let current = self.top_spot(stack);
        let to_beat = current.map_or(self.on_top.len(), |spot| self.spots[spot].relocations);
        let source = |relocations: usize| match self.on_top[relocations].first() {
            Some(&spot) => Some((spot, time)),
            None => {
                self.last_on_top[relocations].filter(|&(_, until)| until >= self.changed[stack])
            }
        };
        if self.heights[stack] < self.max_height
            && let Some((from, since)) = (0..to_beat.saturating_sub(1)).find_map(source)
        {
            if let Some(spot) = current {
                self.cover(spot, time);
                self.waiting[stack].pop();
                self.possible -= 1;
            }
            let relocations = self.spots[from].relocations + 1;
            self.waiting[stack].push(self.spots.len());
            self.spots.push(Spot { stack, height: self.heights[stack], relocations, since, from });
            self.possible += 1;
            self.uncover(stack);
        }
    }

    fn change(&mut self, stack: usize, height: usize, time: usize) {
        if let Some(spot) = self.top_spot(stack) {
            self.cover(spot, time);
        }
        (self.heights[stack], self.changed[stack]) = (height, time + 1);
        // The container cannot be in a stack that the others fill, nor above one that moves.
        while self.waiting[stack]
            .pop_if(|spot| height == self.max_height || self.spots[*spot].height > height)
            .is_some()
        {
            self.possible -= 1;
        }
        self.uncover(stack);
    }

    fn cover(&mut self, spot: usize, time: usize) {
        let relocations = self.spots[spot].relocations;
        let on_top = &mut self.on_top[relocations];
        if let Some(index) = on_top.iter().rposition(|&other| other == spot) {
            on_top.swap_remove(index);
        }
        self.last_on_top[relocations] = Some((spot, time));
    }

    fn uncover(&mut self, stack: usize) {
        if let Some(spot) = self.top_spot(stack) {
            self.on_top[self.spots[spot].relocations].push(spot);
        }
    }

    fn cheapest_exit(&mut self, time: usize) -> Option<usize> {
        (0..self.heights.len()).for_each(|stack| self.land_on(stack, time));
        self.on_top.iter().find_map(|spots| spots.first().copied())
    }
}

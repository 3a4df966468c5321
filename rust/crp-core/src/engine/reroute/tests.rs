use std::collections::HashMap;

use super::*;
use crate::engine::layout::{Backend, LayoutJob};
use crate::engine::watch::Interrupt;
use crate::generate::generate;
use crate::model::bay::Bay;
use crate::model::verify::crane_moves;
use crate::model::verify::verify;
use crate::retrieval::greedy::{Greedy, GreedyOptions};

/// The fewest relocations for a trip, with a cost kept for every stack and height.
fn fewest_relocations(events: &[Event], trip: Trip) -> usize {
    let mut room = trip.room.to_vec();
    let start = usize::from(trip.stack);
    room[start] += 1;
    let mut costs = HashMap::from([((start, room[start]), 0)]);
    for event in &events[trip.time..] {
        let tops = || room.iter().copied().enumerate().filter(|&(_, free)| free > 0);
        let cheapest = tops().filter_map(|top| costs.get(&top).copied()).min();
        if event.container == trip.container {
            if event.lands == 0 {
                return cheapest.expect("the old route is still there");
            }
            continue;
        }
        for (top, cost) in tops().filter_map(|top| Some((top, cheapest? + 1))) {
            costs.entry(top).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
        }
        room[usize::from(event.source)] += 1;
        room[usize::from(event.target)] -= event.lands;
        costs.retain(|&(stack, free), _| room[stack] > 0 && free >= room[stack]);
    }
    unreachable!("every container leaves")
}

/// Returns the relocations saved.
struct Check<'a>(&'a Bay);

impl LayoutJob for Check<'_> {
    type Output = usize;

    fn run<S: Storage>(self, root: Layout<S>) -> usize {
        let (interrupt, mut steps) = (Interrupt::never(), Vec::new());
        Greedy::new(self.0, GreedyOptions::default(), true)
            .complete(&mut root.clone(), &mut steps, &mut Watch::new(&interrupt, None))
            .unwrap();
        let mut search = Rerouting::new(&root, &steps, Ending::Emptied);
        for _ in 0..3 * root.containers() {
            let container = search.next_container(&root);
            let stack = search.starts[usize::from(container)].0 as u16;
            let trip = Trip { container, stack, time: search.time, room: &search.room };
            let expected = fewest_relocations(&search.events, trip);
            search.router.reroute(&mut search.events, trip, None, &mut search.random);
            let own = search.events.iter().filter(|event| event.container == container);
            assert_eq!(own.count() - 1, expected, "{:?}", self.0);
        }
        let moves = crane_moves(self.0, &search.steps(&root));
        let replayed = verify(self.0, moves.iter().map(|m| (m.source(), m.target())), false);
        assert!(replayed.unwrap() <= search.relocations());
        steps.len() - search.relocations()
    }
}

#[test]
fn every_route_is_a_shortest_one_and_the_plan_replays() {
    let (mut random, mut saved) = (Random::new(1), 0);
    for turn in 0..300 {
        let (stacks, height) =
            (2 + random.below(if turn < 5 { 80 } else { 6 }), 2 + random.below(6));
        let containers = stacks * height - random.below(stacks * height / 2);
        let stacks = generate(stacks, height, containers, turn % 3 == 0, &mut random).unwrap();
        let bay = Bay::new(&stacks, Some(height)).unwrap();
        saved += Backend::default().dispatch(&bay, Check(&bay));
    }
    assert!(saved > 50, "only {saved} relocations were saved");
}

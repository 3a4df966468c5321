use std::collections::HashMap;

use super::event::Event;
use super::*;
use crate::engine::layout::{Backend, LayoutJob};
use crate::engine::watch::Interrupt;
use crate::generate::generate;
use crate::model::bay::Bay;
use crate::model::verify::{Goal, crane_moves, verify, verify_goal};
use crate::premarshal::greedy::sort;
use crate::retrieval::greedy::{Greedy, GreedyOptions};

/// The fewest relocations for a trip, with a cost kept for every stack and height.
fn fewest_relocations(events: &[Event], trip: Trip, restricted: bool) -> usize {
    let mut room = trip.room.to_vec();
    let (start, stacks) = (usize::from(trip.stack), room.len() - resting::SIDINGS);
    room[start] += 1;
    let mut costs = HashMap::from([((start, room[start]), 0)]);
    let mut dig = None;
    for event in &events[trip.time..] {
        let tops =
            || room.iter().copied().enumerate().filter(|&(stack, free)| free > 0 && stack < stacks);
        let cheapest_on = |only: Option<u16>| {
            let allowed = only.filter(|_| restricted).map(usize::from);
            let tops = tops().filter(|&(stack, _)| allowed.is_none_or(|only| only == stack));
            tops.filter_map(|top| costs.get(&top).copied()).min()
        };
        if event.container == trip.container {
            if event.lands == 0 {
                return cheapest_on(dig).expect("the old route is still there");
            }
            continue;
        }
        let cheapest = cheapest_on(Some(event.source));
        dig = (event.lands > 0).then_some(event.source);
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
struct Check<'a>(&'a Bay, Ending);

impl LayoutJob for Check<'_> {
    type Output = usize;

    fn run<S: Storage>(self, root: Layout<S>) -> usize {
        let (interrupt, mut steps) = (Interrupt::never(), Vec::new());
        Greedy::new(self.0, GreedyOptions::default(), true)
            .complete(&mut root.clone(), &mut steps, &mut Watch::new(&interrupt, None))
            .unwrap();
        let (mut search, restricted) =
            (Rerouting::new(&root, &steps, self.1), self.1 == Ending::EmptiedByDigs);
        for _ in 0..30 * root.containers() {
            let (before, next) = (search.relocations(), search.sweep.uncovered.last().copied());
            let expected = next.map(|container| {
                let (stack, sweep) = (search.starts[usize::from(container)].stack, &search.sweep);
                let trip =
                    Trip { container, stack, time: sweep.time, room: &sweep.room, longest: 0 };
                (usize::from(container), fewest_relocations(&search.draft.events, trip, restricted))
            });
            search.step();
            if let Some((container, fewest)) = expected {
                assert_eq!(
                    usize::from(search.draft.relocations[container]),
                    fewest,
                    "{:?}",
                    self.0
                );
            }
            let counted: u16 = search.draft.relocations.iter().sum();
            assert_eq!(usize::from(counted), search.relocations());
            assert!(search.relocations() <= before);
        }
        let moves = crane_moves(self.0, &search.steps(&root));
        let replayed = verify(self.0, moves.iter().map(|m| (m.source(), m.target())), restricted);
        assert!(replayed.unwrap() <= search.relocations());
        steps.len() - search.relocations()
    }
}

#[test]
fn every_route_is_a_shortest_one_and_the_plan_replays() {
    for ending in [Ending::Emptied, Ending::EmptiedByDigs] {
        let (mut random, mut saved) = (Random::new(1), 0);
        for turn in 0..300 {
            let (stacks, height) =
                (2 + random.below(if turn < 5 { 80 } else { 6 }), 2 + random.below(6));
            let containers = stacks * height - random.below(stacks * height / 2);
            let ties = ending == Ending::Emptied && turn % 3 == 0;
            let stacks = generate(stacks, height, containers, ties, &mut random).unwrap();
            let bay = Bay::new(&stacks, Some(height)).unwrap();
            saved += Backend::default().dispatch(&bay, Check(&bay, ending));
        }
        assert!(
            saved > if ending == Ending::Emptied { 50 } else { 10 },
            "only {saved} relocations were saved"
        );
    }
}

/// Returns the relocations after rerouting one container at a time, and with exchanges too.
struct Compare<'a>(&'a Bay, Ending);

impl LayoutJob for Compare<'_> {
    type Output = [usize; 2];
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(self, root: Layout<S>) -> [usize; 2] {
        let (Self(bay, ending), interrupt, mut steps) = (self, Interrupt::never(), Vec::new());
        let (watch, restricted) =
            (&mut Watch::new(&interrupt, None), ending == Ending::EmptiedByDigs);
        let root = if ending == Ending::Sorted { root } else { Layout::new(root.isa(), bay) };
        if ending == Ending::Sorted {
            steps = sort(&root, watch).unwrap();
        } else {
            let greedy = Greedy::new(bay, GreedyOptions::default(), restricted);
            greedy.complete(&mut root.clone(), &mut steps, watch).unwrap();
        }
        [false, true].map(|exchanges| {
            let mut search = Rerouting::new(&root, &steps, ending);
            search.exchange = search.exchange.filter(|_| exchanges);
            search.advance(&root, 0, 1_000_000, watch).unwrap();
            let steps = search.steps(&root);
            let replayed = if ending == Ending::Sorted {
                verify_goal(bay, steps.iter().map(|m| (Some(m.source()), m.target())), Goal::Sorted)
            } else {
                verify(
                    bay,
                    crane_moves(bay, &steps).iter().map(|m| (m.source(), m.target())),
                    restricted,
                )
            };
            replayed.unwrap()
        })
    }
}

#[test]
fn exchanges_leave_legal_plans_and_save_more_than_single_routes() {
    for ending in [Ending::Emptied, Ending::EmptiedByDigs, Ending::Sorted] {
        let (mut random, mut totals) = (Random::new(2), [0; 2]);
        for turn in 0..60 {
            let (stacks, height) = (3 + random.below(5), 4 + random.below(4));
            let containers = (stacks - 1) * height - random.below(height);
            let ties = ending != Ending::EmptiedByDigs && turn % 3 == 0;
            let stacks = generate(stacks, height, containers, ties, &mut random).unwrap();
            let bay = Bay::new(&stacks, Some(height)).unwrap();
            let [single, exchanged] = Backend::default().dispatch(&bay, Compare(&bay, ending));
            totals = [totals[0] + single, totals[1] + exchanged];
        }
        assert!(totals[1] < totals[0], "{totals:?}");
    }
}

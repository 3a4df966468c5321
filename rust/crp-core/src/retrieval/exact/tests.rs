//! A false proof is the worst fault there can be: each rule is checked against brute force.

use std::collections::{HashSet, VecDeque};

use crate::engine::deepening::Pruning;
use crate::engine::layout::{Backend, Layout, LayoutJob, Storage};
use crate::engine::random::Random;
use crate::engine::watch::{Interrupt, Watch};
use crate::model::bay::Bay;
use crate::model::plan::Plan;
use crate::retrieval::greedy::{Greedy, GreedyOptions};
use crate::retrieval::incumbent::Incumbent;
use crate::retrieval::shorten::Shortener;
use crate::{crane_moves, generate, lower_bound, verify};

/// Breadth first over every legal crane move. `None` if there is no plan.
fn brute_force(bay: &Bay, restricted: bool) -> Option<usize> {
    let start: Vec<Vec<u16>> = bay.stacks().map(<[u16]>::to_vec).collect();
    let (mut queue, mut seen) = (VecDeque::from([(0, start, None)]), HashSet::new());
    while let Some((cost, stacks, dig)) = queue.pop_front() {
        if stacks.iter().all(|stack| stack.is_sorted_by(|low, high| low >= high)) {
            return Some(cost);
        }
        let mut key = (stacks.clone(), dig.map(|stack: usize| stacks[stack].clone()));
        key.0.sort();
        if !seen.insert(key) {
            continue;
        }
        let urgent = stacks.iter().flatten().min();
        for source in (0..stacks.len()).filter(|&source| dig.is_none_or(|dig| dig == source)) {
            let mut lifted = stacks.clone();
            let Some(rank) = lifted[source].pop() else { continue };
            let may_relocate = !restricted || lifted[source].iter().min() == urgent;
            for target in (0..stacks.len()).filter(|&target| may_relocate && target != source) {
                if stacks[target].len() < bay.max_height() {
                    let mut child = lifted.clone();
                    child[target].push(rank);
                    queue.push_back((cost + 1, child, restricted.then_some(source)));
                }
            }
            if Some(&rank) == urgent {
                queue.push_front((cost, lifted, None));
            }
        }
    }
    None
}

/// The exact search alone, from the plain greedy's plan, so that it has the work to do.
struct Prove<'a>(&'a Bay, bool, Pruning, usize);

impl LayoutJob for Prove<'_> {
    type Output = Plan;

    fn run<S: Storage>(self, root: Layout<S>) -> Plan {
        let Self(bay, restricted, pruning, threads) = self;
        let (interrupt, mut plan, mut shortener) =
            (Interrupt::never(), Plan::default(), Shortener::default());
        let mut watch = Watch::new(&interrupt, None);
        let options = GreedyOptions {
            assistant_move: false,
            gap_filling: crate::GapFilling::Off,
            ..GreedyOptions::default()
        };
        Greedy::new(bay, options, restricted)
            .complete(&mut root.clone(), &mut plan.steps, &mut watch)
            .unwrap();
        let mut best = Incumbent::new(bay, &root, restricted, &mut plan, &mut shortener);
        let mut search = super::search(&best, pruning).with_table();
        interrupt
            .on_pool(threads, || search.advance(&mut best, u64::MAX, threads, &mut watch))
            .unwrap()
            .unwrap();
        plan
    }
}

fn prove(bay: &Bay, restricted: bool, pruning: Pruning, backend: Backend, threads: usize) -> Plan {
    let plan = backend.dispatch(bay, Prove(bay, restricted, pruning, threads));
    let moves =
        crane_moves(bay, &plan.steps).into_iter().map(|step| (step.source(), step.target()));
    assert_eq!(verify(bay, moves, restricted), Ok(plan.lower_bound), "{bay:?}");
    plan
}

const NONE: Pruning = Pruning {
    strong_bound: false,
    move_order: false,
    moved_twice: false,
    moved_then_retrieved: false,
    one_empty_stack: false,
    table: false,
    shortcuts: false,
    ticket_weight: 2,
};
/// With tickets so near the root, the table sees almost every node.
const TOGETHER: Pruning = Pruning { ticket_weight: 2, shortcuts: false, ..Pruning::ALL };
const WEAKLY_BOUNDED: Pruning = Pruning { strong_bound: false, ..TOGETHER };
const SINGLY: [Pruning; 6] = [
    Pruning { strong_bound: true, ..NONE },
    Pruning { move_order: true, ..NONE },
    Pruning { moved_twice: true, ..NONE },
    Pruning { moved_then_retrieved: true, ..NONE },
    Pruning { one_empty_stack: true, ..NONE },
    Pruning { table: true, ..NONE },
];
const WIDE: Backend = Backend { force_wide: true, force_portable: false };
const PORTABLE: Backend = Backend { force_wide: false, force_portable: true };

fn check_against_brute_force(bay: &Bay) {
    for restricted in [false, true] {
        let optimum = brute_force(bay, restricted);
        assert_eq!(bay.check_feasible().is_ok(), optimum.is_some(), "{bay:?}");
        let Some(optimum) = optimum else { continue };
        assert!(lower_bound(bay, restricted, Backend::default()) <= optimum, "{bay:?}");
        let singly = SINGLY.into_iter().filter(|_| optimum <= 7);
        for pruning in singly.chain([TOGETHER, WEAKLY_BOUNDED, Pruning::ALL]) {
            let plan = prove(bay, restricted, pruning, Backend::default(), 1);
            assert_eq!(plan.relocations(), optimum, "{bay:?} {restricted} {pruning:?}");
        }
        assert_eq!(prove(bay, restricted, TOGETHER, WIDE, 1).relocations(), optimum, "{bay:?}");
    }
}

/// Some priorities tie, and some containers stay.
fn random_bay(random: &mut Random, stacks: usize, height: usize, containers: usize) -> Bay {
    let (group, last) =
        ([1, 1, 2, 4][random.below(4)], containers as i64 - [0, 0, 3][random.below(3)]);
    let priorities = generate(stacks, height, containers, random.below(4) == 0, random).unwrap();
    let grouped =
        |stack: &Vec<i64>| stack.iter().map(|&p| (p <= last).then_some(p / group)).collect();
    Bay::new(&priorities.iter().map(grouped).collect::<Vec<Vec<_>>>(), Some(height)).unwrap()
}

#[test]
fn every_bay_of_six_containers_in_three_stacks() {
    let shapes = [[2, 2, 2], [3, 2, 1], [1, 2, 3], [3, 3, 0], [4, 1, 1]];
    for code in 0..6usize.pow(6) {
        let priorities: Vec<i64> =
            (0..6).map(|place| (code / 6usize.pow(place) % 6) as i64).collect();
        // Priorities with gaps repeat another bay.
        if priorities.iter().all(|&p| p == 0 || priorities.contains(&(p - 1))) {
            for heights in shapes {
                let mut bay = Bay::default();
                bay.refill(&priorities, &heights, heights.into_iter().max().max(Some(3))).unwrap();
                check_against_brute_force(&bay);
            }
        }
    }
}

#[test]
fn random_tight_bays_match_brute_force() {
    let mut random = Random::new(1);
    for _ in 0..60 {
        for (stacks, height, containers) in [(2, 6, 7), (3, 3, 8), (3, 4, 9), (4, 2, 7), (4, 3, 9)]
        {
            check_against_brute_force(&random_bay(&mut random, stacks, height, containers));
        }
    }
}

/// Past the reach of brute force, the bounds answer to a search without them. Since the first
/// optimal plan survives every rule, even the moves must agree.
#[test]
fn strong_bounds_and_threads_change_no_plan() {
    let mut random = Random::new(2);
    let rounds = std::env::var("CRP_FUZZ").map_or(60, |scale| 60 * scale.parse::<usize>().unwrap());
    for _ in 0..rounds {
        for (stacks, height, containers) in
            [(3, 6, 12), (4, 4, 14), (4, 5, 15), (5, 4, 17), (6, 3, 16), (4, 7, 15)]
        {
            let bay = random_bay(&mut random, stacks, height, containers);
            for restricted in [false, true] {
                let expected = prove(&bay, restricted, WEAKLY_BOUNDED, Backend::default(), 1);
                for (backend, threads) in
                    [(Backend::default(), 1), (Backend::default(), 3), (PORTABLE, 1), (WIDE, 1)]
                {
                    assert_eq!(
                        prove(&bay, restricted, TOGETHER, backend, threads),
                        expected,
                        "{bay:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn shortcuts_change_no_length_and_are_the_same_on_any_threads() {
    let (mut random, mut other_plans) = (Random::new(4), 0);
    for _ in 0..150 {
        let bay = random_bay(&mut random, 6, 6, 26);
        let [first_in_order, alone, shared] = [(TOGETHER, 1), (Pruning::ALL, 1), (Pruning::ALL, 3)]
            .map(|(pruning, threads)| prove(&bay, false, pruning, Backend::default(), threads));
        assert_eq!(alone, shared, "{bay:?}");
        assert_eq!(alone.relocations(), first_in_order.relocations(), "{bay:?}");
        other_plans += usize::from(alone != first_in_order);
    }
    assert!(other_plans > 0);
}

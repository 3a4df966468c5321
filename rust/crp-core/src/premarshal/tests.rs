//! Feasibility, optima and budgets against brute force, and each bound against a search without it.

use std::collections::{HashMap, VecDeque};

use super::*;
use crate::engine::deepening::Pruning;
use crate::engine::random::Random;
use crate::model::plan::Move;
use crate::{Goal, generate, verify_goal};

type Stacks = Vec<Vec<i64>>;

fn blockers(stacks: &Stacks) -> usize {
    let in_stack =
        |s: &Vec<i64>| (0..s.len()).filter(|&t| s[..t].iter().any(|&p| p < s[t])).count();
    stacks.iter().map(in_stack).sum()
}

/// The fewest moves to every layout that can be reached.
fn distances(start: &Stacks, height: usize) -> HashMap<Stacks, usize> {
    let (mut known, mut queue) =
        (HashMap::from([(start.clone(), 0)]), VecDeque::from([start.clone()]));
    while let Some(stacks) = queue.pop_front() {
        let moves = known[&stacks] + 1;
        for (source, target) in
            (0..stacks.len()).flat_map(|s| (0..start.len()).map(move |t| (s, t)))
        {
            let mut child = stacks.clone();
            if let Some(top) = child[source].pop().filter(|_| stacks[target].len() < height) {
                child[target].push(top);
                known.entry(child).or_insert_with_key(|child| {
                    queue.push_back(child.clone());
                    moves
                });
            }
        }
    }
    known
}

/// Unlike those of `generate`, many of these cannot be sorted.
fn shuffled(priorities: &[i64], stacks: usize, height: usize, random: &mut Random) -> Stacks {
    let (mut left, mut bay) =
        (priorities.to_vec(), generate(stacks, height, priorities.len(), false, random).unwrap());
    bay.iter_mut().flatten().for_each(|p| *p = left.swap_remove(random.below(left.len())));
    bay
}

fn settings(method: SortingMethod) -> Sorting {
    let effort = Effort { scale: Some(0.01), time_limit: None, threads: 1 };
    Sorting { method, effort, backend: Backend::default() }
}

fn replay(bay: &Bay, steps: &[Move], goal: Goal) {
    let moves = steps.iter().map(|step| (Some(step.source()), step.target()));
    assert_eq!(verify_goal(bay, moves, goal), Ok(steps.len()), "{bay:?}");
}

fn check_plans(bay: &Bay, goal: Option<&Bay>, optimum: Option<usize>) {
    for method in [SortingMethod::Greedy, SortingMethod::Auto, SortingMethod::Exact] {
        let plan = settings(method).plan(bay, goal, &Interrupt::never());
        assert_eq!(plan.is_ok(), optimum.is_some(), "{bay:?} {goal:?}");
        if let (Ok(plan), Some(optimum)) = (plan, optimum) {
            replay(bay, &plan.steps, goal.map_or(Goal::Sorted, Goal::Bay));
            assert!(plan.lower_bound <= optimum, "{bay:?} {goal:?}");
            assert!(method != SortingMethod::Exact || plan.is_optimal(), "{bay:?} {goal:?}");
        }
    }
}

#[test]
fn tiny_bays_match_brute_force() {
    let shapes = [
        (1, 3, 3),
        (2, 5, 5),
        (2, 4, 6),
        (3, 3, 6),
        (3, 3, 7),
        (3, 3, 8),
        (3, 4, 9),
        (3, 4, 10),
        (4, 2, 6),
        (4, 3, 10),
        (3, 5, 6),
        (3, 2, 6),
    ];
    let (mut random, mut unsortable) = (Random::new(1), 0);
    for (stacks, height, containers) in [shapes; 25].concat() {
        let spread = [3, 5, 100][random.below(if containers < 8 { 3 } else { 1 })];
        let priorities: Vec<i64> = (0..containers).map(|_| random.below(spread) as i64).collect();
        let start = shuffled(&priorities, stacks, height, &mut random);
        let (bay, known) = (Bay::new(&start, Some(height)).unwrap(), distances(&start, height));
        let fewest_moves =
            |left| known.iter().filter(|(s, _)| blockers(s) <= left).map(|(_, &m)| m).min();
        check_plans(&bay, None, fewest_moves(0));
        unsortable += usize::from(fewest_moves(0).is_none());

        let mut reachable: Vec<_> = known.keys().collect();
        reachable.sort();
        let near = reachable[random.below(reachable.len())].clone();
        for goal in [near, shuffled(&priorities, stacks, height, &mut random)] {
            check_plans(
                &bay,
                Some(&Bay::new(&goal, Some(height)).unwrap()),
                known.get(&goal).copied(),
            );
        }

        let budget = [2, 5, 1000][random.below(3)];
        let curve =
            settings(SortingMethod::Exact).curve(&bay, budget, &Interrupt::never()).unwrap();
        let expected =
            (0..=blockers(&start)).rev().filter_map(fewest_moves).filter(|&m| m <= budget);
        assert!(curve.offers.iter().map(|offer| offer.moves).eq(expected), "{bay:?} {curve:?}");
        for offer in &curve.offers {
            replay(&bay, &curve.plans[offer.plan][..offer.moves], Goal::Any);
        }
    }
    assert!(unsortable > 50);
}

#[test]
fn the_greedy_reaches_every_goal_however_tight() {
    let mut random = Random::new(2);
    for _ in 0..3_000 {
        let (stacks, height) = (3 + random.below(5), 1 + random.below(9));
        let spread = [3, 1000][random.below(2)];
        let containers = (stacks - 1) * height - random.below(2);
        let priorities: Vec<i64> = (0..containers).map(|_| random.below(spread) as i64).collect();
        let [bay, goal] = [(); 2].map(|()| {
            Bay::new(&shuffled(&priorities, stacks, height, &mut random), Some(height)).unwrap()
        });
        for goal in [None, Some(&goal)] {
            let plan =
                settings(SortingMethod::Greedy).plan(&bay, goal, &Interrupt::never()).unwrap();
            replay(&bay, &plan.steps, goal.map_or(Goal::Sorted, Goal::Bay));
        }
    }
}

struct Prove(Pruning, usize);

impl LayoutJob for Prove {
    type Output = Vec<Move>;
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(self, root: Layout<S>) -> Vec<Move> {
        let (Self(pruning, threads), interrupt) = (self, Interrupt::never());
        let mut watch = Watch::new(&interrupt, None);
        let (mut plan, aim) = first_plan(&root, None, &watch).unwrap();
        if !pruning.strong_bound {
            plan.lower_bound = census::unsorted(&root);
        }
        let (mut search, mut best) =
            (exact::search(&root, aim, pruning).with_table(), Best::new(&mut plan));
        watch
            .on_pool(threads, |watch| search.advance(&mut best, u64::MAX, threads, watch))
            .unwrap();
        plan.steps
    }
}

/// Since the first optimal plan survives every rule, even the moves must agree.
#[test]
fn strong_bounds_and_threads_change_no_plan() {
    let mut random = Random::new(3);
    let rounds = std::env::var("CRP_FUZZ").map_or(40, |scale| 40 * scale.parse::<usize>().unwrap());
    for (stacks, height, containers) in
        [(3, 5, 9), (4, 4, 11), (5, 3, 12), (4, 6, 11), (6, 4, 15)].repeat(rounds)
    {
        let spread = [4, 1000][random.below(2)];
        let priorities: Vec<i64> = (0..containers).map(|_| random.below(spread) as i64).collect();
        let bay =
            Bay::new(&shuffled(&priorities, stacks, height, &mut random), Some(height)).unwrap();
        let strong = Pruning { ticket_weight: 2, ..Pruning::ALL };
        let expected =
            Backend::default().dispatch(&bay, Prove(Pruning { strong_bound: false, ..strong }, 1));
        for (force_wide, threads) in [(false, 1), (false, 3), (true, 1)] {
            let backend = Backend { force_wide, ..Backend::default() };
            assert_eq!(backend.dispatch(&bay, Prove(strong, threads)), expected, "{bay:?}");
        }
    }
}

#[test]
fn a_budget_goes_where_it_removes_most() {
    let mut random = Random::new(4);
    for _ in 0..300 {
        let mut curve = || {
            let steps: Vec<usize> = (0..random.below(4)).map(|_| 1 + random.below(4)).collect();
            (0..=steps.len()).map(|count| steps[..count].iter().sum()).collect::<Vec<usize>>()
        };
        let (curves, budget) = ([curve(), curve(), curve()], random.below(16));
        let worth = |chosen: &[usize]| {
            let moves: usize = curves.iter().zip(chosen).map(|(curve, &at)| curve[at]).sum();
            (moves <= budget, chosen.iter().sum::<usize>(), std::cmp::Reverse(moves))
        };
        let choices = (0..64).map(|code| [code % 4, code / 4 % 4, code / 16]);
        let possible =
            choices.filter(|chosen| chosen.iter().zip(&curves).all(|(&at, c)| at < c.len()));
        assert_eq!(Some(worth(&share_budget(&curves, budget))), possible.map(|c| worth(&c)).max());
    }
    // Too large for the table. Two blockers for four moves are the better bargain.
    let curves = [vec![vec![0, 3, 4]; 5_000], vec![vec![0, 3]; 5_000]].concat();
    assert_eq!(share_budget(&curves, 20_003).iter().sum::<usize>(), 10_001);
}

/// The lengths of the greedy's plan, of the probes' best, and of the root's bound.
struct Probing<'a>(&'a Bay);

impl LayoutJob for Probing<'_> {
    type Output = [usize; 3];
    const STARTS_AFTER_RETRIEVALS: bool = false;

    fn run<S: Storage>(self, root: Layout<S>) -> [usize; 3] {
        const WORK: u64 = 2_000_000;
        let interrupt = Interrupt::never();
        let mut watch = Watch::new(&interrupt, None);
        let (mut plan, _) = first_plan(&root, None, &watch).unwrap();
        let (greedy, mut probe) = (plan.steps.len(), probe::Probe::new(&root, WORK));
        while watch.work() < WORK && !plan.is_optimal() {
            if let Some(steps) =
                probe.run(&root, &plan.steps, plan.lower_bound, &mut watch).unwrap()
            {
                replay(self.0, &steps, Goal::Sorted);
                assert!((plan.lower_bound..plan.steps.len()).contains(&steps.len()));
                plan.steps = steps;
            }
        }
        [greedy, plan.steps.len(), plan.lower_bound]
    }
}

#[test]
fn probes_close_most_of_the_gap_on_wide_bays() {
    let (mut random, mut gap_before, mut gap_after) = (Random::new(5), 0, 0);
    for stacks in (10..20).cycle().take(30) {
        let priorities: Vec<i64> = (0..stacks * 7 / 2).map(|_| random.below(25) as i64).collect();
        let bay = Bay::new(&shuffled(&priorities, stacks, 5, &mut random), Some(5)).unwrap();
        let [greedy, probed, bound] = Backend::default().dispatch(&bay, Probing(&bay));
        (gap_before, gap_after) = (gap_before + greedy - bound, gap_after + probed - bound);
    }
    assert!(3 * gap_after < gap_before, "{gap_after} of {gap_before} are left");
}

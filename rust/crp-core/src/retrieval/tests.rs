//! Every method's plan replays, through the crate's public interface.

use crate::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn methods() -> Vec<Method> {
    let rules = [PriorityRule::Pr1, PriorityRule::Pr2, PriorityRule::Pr3, PriorityRule::Pr4];
    let searches = [Baseline::Enar, Baseline::Bnb, Baseline::Ida, Baseline::Tsp];
    let others = [Method::Auto, Method::Beam, Method::Greedy(GreedyOptions::default())];
    let glahs = [
        GlahOptions { depth: 2, ..GlahOptions::default() },
        GlahOptions { depth: 2, ..GlahOptions::prime() },
    ];
    let baselines = rules.map(Baseline::Rule).into_iter().chain(searches).map(Method::Baseline);
    baselines.chain(others).chain(glahs.map(Method::Glah)).collect()
}

proptest! {
    #![proptest_config(Config { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_plan_replays(stacks in 1..20usize, height in 1..9usize, free in 0..12usize, seed: u64, ties: bool, restricted: bool) {
        let containers = (stacks * height).saturating_sub(free);
        let stacks = generate(stacks, height, containers, ties, &mut Random::new(seed)).unwrap();
        let bay = Bay::new(&stacks, Some(height)).unwrap();
        for method in methods() {
            let settings = Settings { restricted, effort: Some(0.02), ..Settings::new(method) };
            let plan = solve(&bay, &settings, &Interrupt::never()).unwrap();
            let moves = crane_moves(&bay, &plan.steps).into_iter().map(|step| (step.source(), step.target()));
            prop_assert_eq!(verify(&bay, moves, restricted), Ok(plan.relocations()), "{:?}", method);
            prop_assert!(plan.lower_bound <= plan.relocations());
        }
    }
}

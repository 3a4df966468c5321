//! Every method's plan replays, through the crate's public interface.

use crate::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn methods() -> Vec<Method> {
    let named = |name| {
        let options =
            if name == "glah-prime" { GlahOptions::prime() } else { GlahOptions::default() };
        Method::named(name, GlahOptions { depth: 2, ..options }).unwrap()
    };
    // `exact` would not end on the larger bays, and `ilp` needs a solver. Each has its own tests.
    Method::names().into_iter().filter(|name| !["exact", "ilp"].contains(name)).map(named).collect()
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

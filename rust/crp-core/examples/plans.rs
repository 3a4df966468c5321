//! Prints plans for some generated bays. Every processor must print the same.

use crp_core::{
    Backend, Bay, Effort, Error, Interrupt, Method, Random, Settings, Sorting, SortingMethod,
    generate, solve,
};

fn main() -> Result<(), Error> {
    let (mut random, never, effort) = (Random::new(0), Interrupt::never(), Some(0.02));
    for (stacks, height, containers) in [(4, 5, 14), (6, 5, 21), (10, 8, 60), (20, 6, 90)].repeat(3)
    {
        let bay =
            Bay::new(&generate(stacks, height, containers, false, &mut random)?, Some(height))?;
        for restricted in [false, true] {
            let settings = Settings { restricted, effort, ..Settings::new(Method::Auto) };
            println!("{:?}", solve(&bay, &settings, &never)?.steps);
        }
        let effort = Effort { scale: effort, time_limit: None, threads: 1 };
        let sorting = Sorting { method: SortingMethod::Auto, effort, backend: Backend::default() };
        println!("{:?}", sorting.plan(&bay, None, &never).map(|plan| plan.steps));
    }
    Ok(())
}

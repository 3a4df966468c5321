//! Random feasible bays.

use crate::engine::random::Random;
use crate::model::bay::check_size;
use crate::model::error::Error;

/// Puts each container on a random stack with room. Priorities are a permutation of
/// `1..=containers`, or with `duplicates` are each drawn from that range.
pub fn generate(
    stacks: usize,
    max_height: usize,
    containers: usize,
    duplicates: bool,
    random: &mut Random,
) -> Result<Vec<Vec<i64>>, Error> {
    check_size(stacks, containers)?;
    if containers > stacks.saturating_mul(max_height) {
        return Err(Error::Overfull { stacks, max_height, containers });
    }
    let mut bay = vec![Vec::new(); stacks];
    let mut open: Vec<usize> = (0..stacks).collect();
    let mut slots = Vec::with_capacity(containers);
    for _ in 0..containers {
        let choice = random.below(open.len());
        let stack = open[choice];
        bay[stack].push(0);
        slots.push((bay[stack].len(), stack));
        if bay[stack].len() == max_height {
            open.swap_remove(choice);
        }
    }
    let draw = |turn| if duplicates { random.below(containers) } else { turn } as i64 + 1;
    let mut priorities: Vec<i64> = (0..containers).map(draw).collect();
    priorities.sort_unstable();

    // Each container in turn takes a random slot among those it can be dug out of.
    // That is uniform over the feasible bays of these heights, and never has to retry.
    slots.sort_unstable();
    let room = (stacks - 1).saturating_mul(max_height);
    let mut reachable = Vec::with_capacity(containers);
    for (turn, priority) in priorities.into_iter().enumerate() {
        let lowest_tier = (containers - turn).saturating_sub(room);
        reachable.extend(slots.drain(slots.partition_point(|&(tier, _)| tier < lowest_tier)..));
        let (tier, stack) = reachable.swap_remove(random.below(reachable.len()));
        bay[stack][tier - 1] = priority;
    }
    Ok(bay)
}

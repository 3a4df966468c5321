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
    check_room(stacks, max_height, containers)?;
    let mut heights = vec![0; stacks];
    let mut open: Vec<usize> = (0..stacks).collect();
    for _ in 0..containers {
        let choice = random.below(open.len());
        heights[open[choice]] += 1;
        if heights[open[choice]] == max_height {
            open.swap_remove(choice);
        }
    }
    Ok(fill(&heights, max_height, duplicates, random))
}

/// As [`generate`], with stacks of one height, as in Caserta's bays. The first stacks take any
/// containers that are left over.
pub fn generate_level(
    stacks: usize,
    max_height: usize,
    containers: usize,
    duplicates: bool,
    random: &mut Random,
) -> Result<Vec<Vec<i64>>, Error> {
    check_room(stacks, max_height, containers)?;
    let heights: Vec<usize> =
        (0..stacks).map(|stack| (containers + stacks - 1 - stack) / stacks).collect();
    Ok(fill(&heights, max_height, duplicates, random))
}

fn check_room(stacks: usize, max_height: usize, containers: usize) -> Result<(), Error> {
    check_size(stacks, containers)?;
    if containers > stacks.saturating_mul(max_height) {
        return Err(Error::Overfull { stacks, max_height, containers });
    }
    Ok(())
}

/// Stacks of these heights, with random priorities.
fn fill(
    heights: &[usize],
    max_height: usize,
    duplicates: bool,
    random: &mut Random,
) -> Vec<Vec<i64>> {
    let mut bay: Vec<Vec<i64>> = heights.iter().map(|&height| vec![0; height]).collect();
    let tiers = |(stack, &height)| (1..=height).map(move |tier| (tier, stack));
    let mut slots: Vec<(usize, usize)> = heights.iter().enumerate().flat_map(tiers).collect();
    let (stacks, containers) = (heights.len(), slots.len());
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
    bay
}

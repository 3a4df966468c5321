//! The mix of generated bays that the networks learn from.

use crp_core::training::Subject;
use crp_core::{Bay, Random, generate};

fn between(random: &mut Random, low: usize, high: usize) -> usize {
    low + random.below(high - low + 1)
}

/// Stacks and height limit. Large bays are rare, since one costs as much as hundreds of others.
/// Under unrestricted rules self-play on the largest ones wanders, and teaches nothing.
fn shape(restricted: bool, random: &mut Random) -> (usize, usize) {
    let [narrowest, widest, lowest, tallest] = match random.below(2000) {
        0..2 if restricted => [20, 32, 20, 32],
        2 if restricted => [40, 100, 5, 13],
        3..15 if restricted => [10, 22, 14, 24],
        0..30 => [14, 24, 4, 12],
        30..100 => [5, 12, 13, 17],
        100..800 => [3, 16, 3, 9],
        _ => [4, 11, 7, 13],
    };
    (between(random, narrowest, widest), between(random, lowest, tallest))
}

/// A feasible bay: level or ragged, tight or sparse, with no ties, a few, or little else.
pub fn draw(subject: Subject, random: &mut Random) -> Bay {
    loop {
        let (stacks, height) = shape(subject == Subject::Restricted, random);
        let slots = stacks * height;
        let (filled_height, containers, max_height) = match random.below(20) {
            0..8 => (height - 2, stacks * (height - 2), Some(height)),
            8..16 => (height, between(random, slots * 3 / 4, slots - height / 2), Some(height)),
            16..19 => (height, between(random, slots * 2 / 5, slots * 3 / 4), Some(height)),
            _ => (height - 2, stacks * (height - 2), None),
        };
        let duplicates = random.below(5) == 0;
        let group_size = if random.below(10) == 0 { between(random, 2, 12) } else { 1 };
        let priority = |turn| if duplicates { random.below(containers) } else { turn };
        let mut priorities: Vec<usize> = (0..containers).map(priority).collect();
        // Only the heights are taken from here: they are drawn for a lower limit than the bay's.
        let mut stacks =
            generate(stacks, filled_height, containers, false, random).expect("they fit");
        for priority in stacks.iter_mut().flatten() {
            *priority =
                (priorities.swap_remove(random.below(priorities.len())) / group_size) as i64;
        }
        let bay = Bay::new(&stacks, max_height).expect("the bay is within the limits");
        if bay.check_feasible().is_ok() {
            return bay;
        }
    }
}

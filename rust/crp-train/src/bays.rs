//! The mix of generated bays that the networks learn from.

use crp_core::training::{COMPACT_HEIGHT, COMPACT_STACKS, Subject};
use crp_core::{Bay, Random, check_sortable, generate};

fn between(random: &mut Random, low: usize, high: usize) -> usize {
    low + random.below(high - low + 1)
}

/// Draws the stacks and the height limit. Large bays are rare, since one costs as much as hundreds
/// of others, and they have networks of their own.
fn shape(subject: Subject, random: &mut Random) -> (usize, usize) {
    let (restricted, sorting) = (subject == Subject::Restricted, subject == Subject::Sorting);
    let large = subject.is_large();
    let [narrowest, widest, lowest, tallest] = match random.below(2000) {
        0..400 if subject == Subject::CompactSorting => [4, COMPACT_STACKS, 5, COMPACT_HEIGHT],
        _ if subject == Subject::CompactSorting => [6, COMPACT_STACKS - 1, 7, COMPACT_HEIGHT],
        0..60 if subject == Subject::LargeRestricted => [30, 44, 32, 44],
        0..160 if large => [24, 36, 24, 34],
        160..320 if large => [30, 100, 5, 13],
        320..1100 if large => [12, 26, 14, 26],
        _ if large => [8, 26, 8, 17],
        0..2 if restricted => [20, 32, 20, 32],
        2 if restricted => [40, 100, 5, 13],
        3..15 if restricted => [10, 22, 14, 24],
        0..6 if sorting => [12, 24, 10, 18],
        6..900 if sorting => [12, 22, 4, 9],
        0..30 => [14, 24, 4, 12],
        30..100 => [5, 12, 13, 17],
        100..800 => [3, 16, 3, 9],
        _ => [4, 11, 7, 13],
    };
    (between(random, narrowest, widest), between(random, lowest, tallest))
}

/// A feasible bay: level or ragged, tight or sparse, with no ties, a few, or little else.
pub fn draw(subject: Subject, most_containers: usize, random: &mut Random) -> Bay {
    loop {
        let (stacks, height) = shape(subject, random);
        let (slots, is_compact) = (stacks * height, subject == Subject::CompactSorting);
        let level = (height - 2, stacks * (height - 2), Some(height));
        let (filled_height, containers, max_height) = match random.below(20) {
            0..8 => level,
            12..16 | 19 if is_compact => level,
            8..10 => (height, slots - between(random, 1, height), Some(height)),
            10..16 => (height, between(random, slots * 3 / 4, slots - height / 2), Some(height)),
            16..19 => (height, between(random, slots * 2 / 5, slots * 3 / 4), Some(height)),
            _ => (height - 2, stacks * (height - 2), None),
        };
        if containers > most_containers {
            continue;
        }
        let duplicates = random.below(if is_compact { 10 } else { 5 }) == 0;
        let group_size = match random.below(10) {
            _ if is_compact => 1,
            0 => between(random, 2, 12),
            1..5 if subject == Subject::Sorting => between(random, 2, 5),
            _ => 1,
        };
        let priority = |turn| if duplicates { random.below(containers) } else { turn };
        let priorities = (0..containers).map(priority).map(|p| p / group_size).collect();
        let mut stacks = filled(stacks, filled_height, priorities, random);
        if subject.sorts() && random.below(2) == 0 {
            roughen(&mut stacks, filled_height, random);
        }
        let bay = Bay::new(&stacks, max_height).expect("the bay is within the limits");
        let solvable = if subject.sorts() { check_sortable(&bay) } else { bay.check_feasible() };
        if solvable.is_ok() {
            return bay;
        }
    }
}

/// Stacks of random heights up to `height`, with the priorities in any order.
pub fn filled(
    stacks: usize,
    height: usize,
    mut priorities: Vec<usize>,
    random: &mut Random,
) -> Vec<Vec<i64>> {
    let mut stacks = generate(stacks, height, priorities.len(), false, random).expect("they fit");
    for priority in stacks.iter_mut().flatten() {
        *priority = priorities.swap_remove(random.below(priorities.len())) as i64;
    }
    stacks
}

/// Moves containers to taller stacks, so that some are full and others nearly empty.
fn roughen(stacks: &mut [Vec<i64>], height: usize, random: &mut Random) {
    for _ in 0..random.below(stacks.len() * height) {
        let (source, target) = (random.below(stacks.len()), random.below(stacks.len()));
        if (stacks[source].len()..height).contains(&stacks[target].len())
            && let Some(priority) = stacks[source].pop()
        {
            stacks[target].push(priority);
        }
    }
}

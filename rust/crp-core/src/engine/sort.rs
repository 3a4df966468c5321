//! A stable sort for short lists, such as the stacks of a bay.
//!
//! The standard one is compiled anew for each closure, and for each layout that the closure uses,
//! at about half a second a time. This one is a few instructions, but its time is quadratic.

use std::cmp::Ordering;

pub fn sort_few_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for next in 1..items.len() {
        let place = items[..next].partition_point(|item| compare(item, &items[next]).is_le());
        for index in (place..next).rev() {
            items.swap(index, index + 1);
        }
    }
}

pub fn sort_few_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_few_by(items, |a, b| key(a).cmp(&key(b)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::random::Random;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let mut random = Random::new(1);
        for length in 0..40 {
            let mut items: Vec<_> = (0..length).map(|place| (random.below(6), place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            sort_few_by_key(&mut items, |&(key, _)| key);
            assert_eq!(items, expected);
        }
    }
}

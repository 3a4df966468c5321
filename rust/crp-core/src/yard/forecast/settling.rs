//! Containers that *settle*: they stay for good, under later ones that come and go.
//!
//! That happens where the newest leave first, as with a depot's empties. A settled container keeps
//! its slot from all later ones, so it matters where it was put long after any forecast has ended.

use super::ObservedVisit;
use crate::yard::tuning::settling::*;
use crate::yard::tuning::stays::FEWEST_DEPARTURES;

/// From 0 to 1: the share of the arrivals that now settle. `visits` are in the order of arrival.
///
/// It is how fast the stock grows, provided that most of it is older than those that leave.
pub fn settling_share(visits: &[ObservedVisit]) -> f64 {
    let stay = |visit: &ObservedVisit| visit.until - visit.info.arrival;
    let (left, present): (Vec<_>, Vec<_>) = visits.iter().partition(|visit| visit.has_left);
    if present.is_empty() || left.len() < FEWEST_DEPARTURES {
        return 0.0;
    }
    let long = long_stay(left.iter().copied().map(stay), LONG_STAY);
    let of_stock = |count: usize| count as f64 / present.len() as f64;
    let old = of_stock(present.iter().filter(|visit| stay(visit) > long).count());
    let [none, all] = OLD_STOCK;
    // Since then as many have come as the yard now holds.
    let since = visits[visits.len() - present.len()].info.arrival;
    let growth = 1.0 - of_stock(left.iter().filter(|visit| visit.until >= since).count());
    ((old - none) / (all - none)).clamp(0.0, 1.0) * growth.max(0.0)
}

/// The length that this share of the stays do not exceed. With no stays it is infinite.
pub fn long_stay(stays: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut stays = Vec::from_iter(stays);
    let Some(last) = stays.len().checked_sub(1) else { return f64::INFINITY };
    *stays.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::forecast::VisitInfo;

    /// One container comes each second, until the time 1,000.
    fn share_with(stay: impl Fn(u32) -> f64) -> f64 {
        let visit = |index: u32| {
            let info = VisitInfo { arrival: index.into(), ..VisitInfo::UNKNOWN };
            let leaves = info.arrival + stay(index);
            ObservedVisit { info, until: leaves.min(1_000.0), has_left: leaves < 1_000.0 }
        };
        settling_share(&Vec::from_iter((0..1_000).map(visit)))
    }

    #[test]
    fn containers_settle_only_while_a_stock_grows_under_newer_ones() {
        let for_good_if = |stays: bool| if stays { f64::INFINITY } else { 0.5 };
        assert_eq!(share_with(|index| for_good_if(index % 4 == 0)), 0.248);
        assert_eq!(share_with(|index| for_good_if(index < 100)), 0.0);
        // This stock grows as well, but the oldest leave first.
        assert_eq!(share_with(|_| 800.0), 0.0);
    }
}

//! A bound holds if every plan keeps every cut, no route is cheaper than the pricer's, and each
//! split leaves every plan in a half. Those are checked here, against plans made move by move.

use super::branching::splits;
use super::cuts::{self, Cut};
use super::key::Clock;
use super::pricing::{BANNED, Price, Pricer, RELOCATION, Toll, price_of};
use super::route::{Flow, Route, Stay};
use super::timetable::Timetable;
use crate::engine::random::Random;
use crate::engine::watch::{Interrupt, Watch};
use crate::generate;
use crate::model::bay::Bay;

/// A bay with no ties, which is often tight, and may have containers that stay.
fn random_bay(random: &mut Random) -> Bay {
    loop {
        let (stacks, height) = (3 + random.below(3), 2 + random.below(4));
        let containers = stacks * height - 1 - random.below(height + 2);
        let leaving = (containers - random.below(2) * random.below(containers)) as i64;
        let ranked = generate(stacks, height, containers, false, random).unwrap();
        let priority = |rank: &i64| Some(*rank).filter(|&rank| rank <= leaving);
        let stacks: Vec<Vec<_>> =
            ranked.iter().map(|it| it.iter().map(priority).collect()).collect();
        let bay = Bay::new(&stacks, Some(height)).unwrap();
        if bay.check_feasible().is_ok() && bay.badly_placed() > 0 {
            return bay;
        }
    }
}

/// Each blocker's route in a plan whose relocations go anywhere.
fn random_plan(bay: &Bay, timetable: &Timetable, random: &mut Random) -> Vec<Route> {
    let clock = timetable.clock;
    let mut stacks: Vec<Vec<(usize, Option<usize>)>> =
        bay.stacks().map(|ranks| ranks.iter().map(|&rank| (rank.into(), None)).collect()).collect();
    for (index, blocker) in timetable.blockers.iter().enumerate() {
        stacks[blocker.first_stack][blocker.first_tier - 1].1 = Some(index);
    }
    let mut routes = vec![Route::new(); timetable.blockers.len()];
    for period in 1..timetable.end {
        let source = stacks.iter().position(|it| it.iter().any(|slot| slot.0 == period)).unwrap();
        while let Some((rank, Some(blocker))) = stacks[source].pop().filter(|top| top.0 != period) {
            let is_open =
                |&stack: &usize| stack != source && stacks[stack].len() < bay.max_height();
            let open: Vec<usize> = (0..stacks.len()).filter(is_open).collect();
            let (stack, route) = (open[random.below(open.len())], &mut routes[blocker]);
            let mut landing = timetable.blockers[blocker].first_move;
            if let Some(last) = route.last_mut() {
                landing = clock.next_move(period, last.landing);
                last.leaving = landing;
            }
            let leaving = timetable.leaving(blocker, landing, rank);
            route.push(Stay { stack, blocker, landing, leaving });
            stacks[stack].push((rank, Some(blocker)));
        }
    }
    routes
}

/// A bay's plans, and a solution that mixes their routes so that it breaks many cuts.
struct Case {
    timetable: Timetable,
    plans: Vec<Vec<Route>>,
    flows: Vec<Flow>,
    cuts: Vec<Cut>,
}

/// Every other case has keys of three digits, which run out.
fn cases(count: u64) -> impl Iterator<Item = (Case, Random)> {
    (0..count).map(|seed| {
        let mut random = Random::new(seed);
        let bay = random_bay(&mut random);
        let timetable = match seed % 2 {
            0 => Timetable::new(&bay),
            _ => Timetable::with_clock(&bay, Clock::new(u32::MAX as usize)),
        };
        let plans: Vec<_> = (0..60).map(|_| random_plan(&bay, &timetable, &mut random)).collect();
        let mut flows = Vec::new();
        for blocker in (0..timetable.blockers.len()).flat_map(|blocker| [blocker; 3]) {
            let route = &plans[random.below(plans.len())][blocker];
            flows.extend(route.iter().map(|&stay| Flow { stay, amount: 1.0 / 3.0 }));
        }
        flows.sort_by_key(|flow| flow.stay);
        let likely: Vec<Stay> = plans[..5].iter().flatten().flatten().copied().collect();
        let interrupt = Interrupt::never();
        let watch = &mut Watch::new(&interrupt, None);
        let cuts = cuts::violated(&timetable, &flows, &likely, watch).unwrap();
        (Case { timetable, plans, flows, cuts }, random)
    })
}

#[test]
fn every_plan_keeps_every_cut_that_a_solution_breaks() {
    let mut checked = 0;
    for (Case { plans, flows, cuts, .. }, _) in cases(2_000) {
        for Cut { terms, limit } in &cuts {
            let flow = terms.iter().map(|term| term.sign as f64 * term.window.flow(&flows));
            assert!(flow.sum::<f64>() > *limit as f64);
            for plan in &plans {
                let stays = plan.iter().flatten();
                let used = stays.flat_map(|stay| terms.iter().filter(|term| term.window.has(stay)));
                assert!(used.map(|term| term.sign).sum::<i64>() <= *limit as i64, "{plan:?}");
            }
        }
        checked += cuts.len();
    }
    assert!(checked > 3_000, "{checked}");
}

#[test]
fn no_route_is_cheaper_than_the_pricers() {
    let mut matched = 0;
    for (Case { timetable, plans, cuts, .. }, mut random) in cases(600) {
        let mut tolls = vec![Vec::new(); timetable.blockers.len()];
        for cut in &cuts {
            let price = random.below(2 * RELOCATION as usize) as Price;
            for term in &cut.terms {
                let price = if random.below(20) == 0 { BANNED } else { term.sign * price };
                tolls[term.window.blocker].push(Toll { window: term.window, price });
            }
        }
        for (blocker, tolls) in tolls.iter().enumerate() {
            let least = plans.iter().map(|plan| price_of(&plan[blocker], tolls)).min().unwrap();
            if least < BANNED / 2 {
                let routes = Pricer::new(&timetable, blocker, tolls).routes_under(least + 1);
                assert!(routes.iter().all(|(price, route)| price_of(route, tolls) == *price));
                matched += usize::from(routes[0].0 == least);
            }
        }
    }
    assert!(matched > 2_000, "{matched}");
}

#[test]
fn a_split_bans_the_solution_from_both_halves_and_no_plan_from_both() {
    let mut checked = 0;
    for (Case { timetable, plans, flows, .. }, _) in cases(200) {
        for split in splits(&timetable, &flows, &vec![Vec::new(); timetable.blockers.len()]) {
            assert!(split.halves.iter().all(|half| half.iter().any(|it| it.flow(&flows) > 0.0)));
            for plan in &plans {
                let [first, second] = split
                    .halves
                    .each_ref()
                    .map(|half| half.iter().any(|window| window.is_used_by(&plan[window.blocker])));
                assert!(!(first && second));
            }
            checked += 1;
        }
    }
    assert!(checked > 2_000, "{checked}");
}

//! Two stays in one stack *cross* if the later one lands while the earlier is there, and outlasts
//! it. No plan has two that cross.
//!
//! In a *chain* of windows, each lands and leaves after the one before, and all land before any
//! leaves. So a plan has at most one stay in a whole chain.

use super::{Cut, LEAST_VIOLATION};
use crate::retrieval::ilp::key::Key;
use crate::retrieval::ilp::route::{Flow, Stay, Window};
use crate::retrieval::ilp::timetable::Timetable;

/// A chain is left for later if this percentage of its stays is in heavier ones.
const MOST_OVERLAP: usize = 40;

/// A window, and the flow through it.
#[derive(Clone, Copy)]
struct Link {
    window: Window,
    flow: f64,
}

/// `flows` and `likely` are those of one stack.
pub fn find(timetable: &Timetable, flows: &[Flow], likely: &[Stay], cuts: &mut Vec<Cut>) {
    let links = links(flows);
    let mut chains: Vec<(f64, Vec<Window>)> = (0..links.len())
        .map(|first| heaviest_chain(&links[first..]))
        .filter(|(flow, _)| *flow > 1.0 + LEAST_VIOLATION)
        .collect();
    chains.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut covered: Vec<Window> = Vec::new();
    for (_, mut chain) in chains {
        let is_covered = |flow: &&Flow| covered.iter().any(|window| window.has(&flow.stay));
        let members = flows.iter().filter(|flow| chain.iter().any(|it| it.has(&flow.stay)));
        if 100 * members.clone().filter(is_covered).count() >= MOST_OVERLAP * members.count() {
            continue;
        }
        flows.iter().for_each(|flow| extend(&mut chain, flow.stay));
        covered.extend(&chain);
        likely.iter().for_each(|&stay| extend(&mut chain, stay));
        widen(timetable, &mut chain);
        cuts.push(Cut::at_most(1, chain));
    }
}

/// Whether every stay in `later` crosses every stay in `earlier`.
fn precedes(earlier: &Window, later: &Window) -> bool {
    earlier.landing.end <= later.landing.start
        && later.landing.end <= earlier.leaving.start
        && earlier.leaving.end <= later.leaving.start
}

/// The smallest window around two of one blocker, if a plan can have only one stay in it.
fn joined(a: &Window, b: &Window) -> Option<Window> {
    let (landing, leaving) = (a.landing.joined(b.landing), a.leaving.joined(b.leaving));
    (a.blocker == b.blocker && landing.end <= leaving.start).then_some(Window {
        landing,
        leaving,
        ..*a
    })
}

/// The windows around each stay, and around a few stays of one blocker, in order of landing.
fn links(flows: &[Flow]) -> Vec<Link> {
    let mut links = Vec::new();
    for flows in flows.chunk_by(|a, b| a.stay.blocker == b.stay.blocker) {
        let mut windows = Vec::new();
        for (index, flow) in flows.iter().enumerate() {
            let first = Window::only(flow.stay);
            let mut run = first;
            for other in flows[index..].iter().map(|flow| Window::only(flow.stay)) {
                run = joined(&run, &other).unwrap_or(run);
                windows.extend([Some(run), joined(&first, &other)].into_iter().flatten());
            }
        }
        windows.sort_unstable();
        windows.dedup();
        links.extend(windows.into_iter().map(|window| Link { window, flow: window.flow(flows) }));
    }
    links.sort_by_key(|link| link.window.landing.start);
    links
}

/// The chain with the most flow of those that begin with the first link, and that flow.
fn heaviest_chain(links: &[Link]) -> (f64, Vec<Window>) {
    /// The heaviest chain that ends with one link.
    struct End {
        window: Window,
        flow: f64,
        before: Option<usize>,
    }

    let first = links[0];
    let heaviest = |ends: &[End], allowed: &dyn Fn(&End) -> bool| {
        let candidates = (0..ends.len()).filter(|&at| allowed(&ends[at]));
        candidates.max_by(|&a, &b| ends[a].flow.total_cmp(&ends[b].flow)).unwrap_or(0)
    };
    let mut ends = vec![End { window: first.window, flow: first.flow, before: None }];
    for &Link { window, flow } in links.iter().filter(|it| precedes(&first.window, &it.window)) {
        let before = heaviest(&ends, &|end| precedes(&end.window, &window));
        ends.push(End { window, flow: ends[before].flow + flow, before: Some(before) });
    }
    let last = heaviest(&ends, &|_| true);
    let places = std::iter::successors(Some(last), |&at| ends[at].before);
    let mut chain: Vec<Window> = places.map(|at| ends[at].window).collect();
    chain.reverse();
    (ends[last].flow, chain)
}

/// Takes a stay into the chain, if it fits into a window of its blocker or between two others.
fn extend(chain: &mut Vec<Window>, stay: Stay) {
    let mut window = Window::only(stay);
    let before = chain.iter().take_while(|other| precedes(other, &window)).count();
    let after = chain[before..].iter().rev().take_while(|other| precedes(&window, other)).count();
    let replaced = before..chain.len() - after;
    for other in &chain[replaced.clone()] {
        let Some(both) = joined(&window, other) else { return };
        window = both;
    }
    chain.splice(replaced, [window]);
}

/// Shares out the gaps between the windows, so that a blocker cannot leave its window by a small
/// change to its route.
fn widen(timetable: &Timetable, chain: &mut [Window]) {
    let last = chain.len() - 1;
    for at in 0..last {
        let (earlier, later) = (chain[at], chain[at + 1]);
        let first_move = timetable.blockers[later.blocker].first_move;
        let landing = earlier.landing.end.max(first_move);
        let latest = timetable.clock.span_of(timetable.blockers[earlier.blocker].rank).end;
        let leaving = later.leaving.start.min(latest);
        (chain[at].landing.end, chain[at + 1].landing.start) = (landing, landing);
        (chain[at].leaving.end, chain[at + 1].leaving.start) = (leaving, leaving);
    }
    let middle = chain[0].leaving.start;
    (chain[0].landing.start, chain[last].landing.end) = (0, middle);
    (chain[0].leaving.start, chain[last].leaving.end) = (middle, Key::MAX);
}

//! Ways to divide the plans in two, so that neither half holds a fractional solution.

use super::key::{Key, Span};
use super::pricing::{RELOCATION, Toll};
use super::route::{Flow, Stay, Window};
use super::timetable::Timetable;

/// Whether a stay is a blocker's last bears on the cost directly, so that is asked first.
const WEIGHT_OF_LAST_STAY: f64 = 10.0;
/// A choice in the first period weighs e to this power times one in the last.
const WEIGHT_OF_TIME: f64 = 8.0;
/// Splits that are at least this even weigh the same.
const EVEN_ENOUGH: f64 = 0.4;
const WEIGHT_WITHOUT_TOLLS: f64 = 0.05;

/// Each half bans some windows of one blocker, and no plan uses the windows of both.
pub struct Split {
    /// The half that bans less of the solution comes first.
    pub halves: [Vec<Window>; 2],
    /// A guess at how much it raises the bound, on no scale.
    promise: f64,
}

/// The splits of a solution, the most promising first. `tolls` has those of each blocker.
pub fn splits(timetable: &Timetable, flows: &[Flow], tolls: &[Vec<Toll>]) -> Vec<Split> {
    let mut flows = flows.to_vec();
    flows.sort_by_key(|flow| (flow.stay.blocker, flow.stay.landing));
    let mut splits = Vec::new();
    for flows in flows.chunk_by(|a, b| a.stay.blocker == b.stay.blocker) {
        for landing_together in flows.chunk_by(|a, b| a.stay.landing == b.stay.landing) {
            let Stay { blocker, landing: time, .. } = landing_together[0].stay;
            let moment = Moment { timetable, flows, blocker, time };
            let weight = moment.weight(&tolls[blocker]);
            splits.extend(moment.split(moment.by_last_stay(), weight * WEIGHT_OF_LAST_STAY));
            let mut stacks: Vec<_> = landing_together.iter().map(|it| it.stay.stack).collect();
            stacks.dedup();
            splits
                .extend(stacks.iter().filter_map(|&it| moment.split(moment.by_stack(it), weight)));
        }
    }
    splits.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    splits
}

/// One blocker, at a time when some of it lands.
struct Moment<'a> {
    timetable: &'a Timetable,
    /// All the blocker's flows.
    flows: &'a [Flow],
    blocker: usize,
    time: Key,
}

impl Moment<'_> {
    fn windows(&self) -> impl Iterator<Item = Window> {
        let stacks = 0..self.timetable.stack_count;
        stacks.map(|stack| Window::covering(stack, self.blocker, self.time))
    }

    /// It is on this stack then, or it is not.
    fn by_stack(&self, stack: usize) -> [Vec<Window>; 2] {
        self.windows().partition(|window| window.stack == stack).into()
    }

    /// It is relocated again, or it is not.
    fn by_last_stay(&self) -> [Vec<Window>; 2] {
        let departure = self.timetable.clock.span_of(self.timetable.blockers[self.blocker].rank);
        let before = Span { start: self.time + 1, end: departure.start };
        [before, departure]
            .map(|leaving| self.windows().map(|it| Window { leaving, ..it }).collect())
    }

    /// Early choices decide most, and so do those that the tolls show to be contested.
    fn weight(&self, tolls: &[Toll]) -> f64 {
        let paid = |flow: &Flow| {
            let paid = tolls.iter().filter(|toll| toll.window.has(&flow.stay));
            flow.amount * paid.map(|toll| toll.price.abs() as f64).sum::<f64>() / RELOCATION as f64
        };
        let contest: f64 = self.flows.iter().filter(|it| it.stay.covers(self.time)).map(paid).sum();
        let lateness = self.timetable.clock.period(self.time) as f64 / self.timetable.end as f64;
        (WEIGHT_WITHOUT_TOLLS + contest) * (-WEIGHT_OF_TIME * lateness).exp()
    }

    /// `None` if one half would hold the solution.
    fn split(&self, mut halves: [Vec<Window>; 2], weight: f64) -> Option<Split> {
        let flow = |half: &[Window]| half.iter().map(|it| it.flow(self.flows)).sum::<f64>();
        halves.sort_by(|a, b| flow(a).total_cmp(&flow(b)));
        let evenness = flow(&halves[0]).min(EVEN_ENOUGH);
        (evenness > 0.0).then_some(Split { halves, promise: evenness * weight })
    }
}

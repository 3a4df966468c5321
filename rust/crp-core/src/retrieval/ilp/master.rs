//! The routes and cuts that the linear program holds at present.
//!
//! Its first rows give each blocker one route. Its first columns stand for no route at all, at a
//! cost that no plan would pay, so that it always has a solution.

use super::Halt;
use super::cuts::{Cut, Term};
use super::pricing::{Price, RELOCATION, Toll};
use super::program::{LinearProgram, LpSolution, Sparse};
use super::route::{Route, Stay, Window};
use crate::engine::random::scramble;
use crate::engine::watch::Watch;
use crate::model::error::Error;

const COST_OF_NO_ROUTE: f64 = 200.0;
/// Each stay costs the program up to this much more. If all cost the same, each solution would
/// break new cuts by choosing anew among equals.
const TIE_BREAK: f64 = 3e-4;
/// A value under this counts as zero.
const TOLERANCE: f64 = 1e-6;
/// The solutions for which a cut or a route may be of no use before it is dropped. The solver's
/// time grows fastest with the rows, and a cut is quickly found again.
const MOST_IDLE_FOR_CUT: usize = 3;
const MOST_IDLE_FOR_ROUTE: usize = 20;
/// A route that is dearer than the cheapest by less than this is kept.
const NEARLY_CHEAPEST: Price = RELOCATION / 20;

struct Column {
    route: Route,
    is_banned: bool,
    value: f64,
    idle: usize,
}

struct Row {
    cut: Cut,
    /// What a stay in one of its windows pays: the dual, rounded, and never under zero.
    price: Price,
    idle: usize,
}

pub struct Master {
    program: Box<dyn LinearProgram>,
    blocker_count: usize,
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// How much of all the blockers has no route in the last solution.
    unrouted: f64,
}

impl Master {
    pub fn new(mut program: Box<dyn LinearProgram>, blocker_count: usize) -> Result<Self, Error> {
        let (mut rows, mut columns) = (Sparse::default(), Sparse::default());
        for blocker in 0..blocker_count {
            rows.push([]);
            columns.push([(blocker, 1)]);
        }
        let ones = vec![1.0; blocker_count];
        program.add_rows(&ones, &ones, &rows)?;
        program.add_columns(&vec![COST_OF_NO_ROUTE; blocker_count], &columns)?;
        Ok(Self { program, blocker_count, columns: Vec::new(), rows: Vec::new(), unrouted: 0.0 })
    }

    pub fn routes(&self) -> impl Iterator<Item = &Route> {
        self.columns.iter().map(|column| &column.route)
    }

    pub fn add_routes(&mut self, routes: Vec<Route>) -> Result<(), Error> {
        let mut terms: Vec<Vec<(usize, &Term)>> = vec![Vec::new(); self.blocker_count];
        for (row, Row { cut, .. }) in (self.blocker_count..).zip(&self.rows) {
            cut.terms.iter().for_each(|term| terms[term.window.blocker].push((row, term)));
        }
        let mut entries = Sparse::default();
        for route in &routes {
            let blocker = route[0].blocker;
            let used = terms[blocker].iter().filter(|(_, term)| term.window.is_used_by(route));
            entries.push(used.map(|&(row, term)| (row, term.sign)).chain([(blocker, 1)]));
        }
        let costs: Vec<f64> = routes.iter().map(|route| route.iter().map(cost).sum()).collect();
        self.program.add_columns(&costs, &entries)?;
        let column = |route| Column { route, is_banned: false, value: 0.0, idle: 0 };
        self.columns.extend(routes.into_iter().map(column));
        Ok(())
    }

    pub fn add_cuts(&mut self, cuts: Vec<Cut>) -> Result<(), Error> {
        let mut routes: Vec<Vec<(usize, &Route)>> = vec![Vec::new(); self.blocker_count];
        for (column, route) in (self.blocker_count..).zip(self.routes()) {
            routes[route[0].blocker].push((column, route));
        }
        let mut entries = Sparse::default();
        for cut in &cuts {
            entries.push(cut.terms.iter().flat_map(|Term { window, sign }| {
                let used = routes[window.blocker].iter().filter(|(_, it)| window.is_used_by(it));
                used.map(|&(column, _)| (column, *sign))
            }));
        }
        let limits: Vec<f64> = cuts.iter().map(|cut| cut.limit as f64).collect();
        self.program.add_rows(&vec![f64::NEG_INFINITY; cuts.len()], &limits, &entries)?;
        self.rows.extend(cuts.into_iter().map(|cut| Row { cut, price: 0, idle: 0 }));
        Ok(())
    }

    /// Drops the routes and cuts that have long been of no use. Each route has a reduced cost.
    pub fn drop_idle(&mut self, reduced_costs: &[Price]) -> Result<(), Error> {
        let rows =
            take_out(&mut self.rows, self.blocker_count, |_, row| row.idle > MOST_IDLE_FOR_CUT);
        let columns = take_out(&mut self.columns, self.blocker_count, |index, column| {
            column.idle > MOST_IDLE_FOR_ROUTE && reduced_costs[index] > NEARLY_CHEAPEST
        });
        self.program.remove(&columns, &rows)
    }

    /// Bars the routes that use any of these windows, and allows all others.
    pub fn ban(&mut self, windows: &[Window]) -> Result<(), Error> {
        let (mut changed, mut limits) = (Vec::new(), Vec::new());
        for (index, column) in (self.blocker_count as i32..).zip(&mut self.columns) {
            let is_banned = windows.iter().any(|window| window.is_used_by(&column.route));
            if std::mem::replace(&mut column.is_banned, is_banned) != is_banned {
                changed.push(index);
                limits.push(if is_banned { 0.0 } else { 1.0 });
            }
        }
        self.program.limit_columns(&changed, &limits)
    }

    pub fn solve(&mut self, watch: &mut Watch) -> Result<(), Halt> {
        let LpSolution { values, duals } = loop {
            watch.look()?;
            if let Some(solution) = self.program.advance()? {
                break solution;
            }
        };
        let (unrouted, values) = values.split_at(self.blocker_count);
        self.unrouted = unrouted.iter().sum();
        for (column, &value) in self.columns.iter_mut().zip(values) {
            column.value = if value > TOLERANCE && !column.is_banned { value } else { 0.0 };
            column.idle = if column.value > 0.0 { 0 } else { column.idle + 1 };
        }
        for (row, dual) in self.rows.iter_mut().zip(&duals[self.blocker_count..]) {
            row.price = ((-dual).clamp(0.0, COST_OF_NO_ROUTE) * RELOCATION as f64).round() as Price;
            row.idle = if row.price > 0 { 0 } else { row.idle + 1 };
        }
        Ok(())
    }

    /// The routes that the last solution uses, with their values.
    pub fn solution(&self) -> impl Iterator<Item = (&Route, f64)> {
        let used = self.columns.iter().filter(|column| column.value > 0.0);
        used.map(|column| (&column.route, column.value))
    }

    /// The cost of the last solution, without the tie-breaks. Routes may be missing, so it is no
    /// bound.
    pub fn cost(&self) -> f64 {
        let relocations = self.solution().map(|(route, value)| value * route.len() as f64);
        relocations.sum::<f64>() + COST_OF_NO_ROUTE * self.unrouted
    }

    /// For each blocker, the tolls that the last duals put on its routes.
    pub fn tolls(&self) -> Vec<Vec<Toll>> {
        let mut tolls = vec![Vec::new(); self.blocker_count];
        for Row { cut, price, .. } in self.rows.iter().filter(|row| row.price > 0) {
            for &Term { window, sign } in &cut.terms {
                tolls[window.blocker].push(Toll { window, price: sign * price });
            }
        }
        tolls
    }

    /// The most that all the routes of one plan can pay in tolls.
    pub fn most_paid(&self) -> Price {
        self.rows.iter().map(|row| row.price * row.cut.limit as Price).sum()
    }
}

fn cost(stay: &Stay) -> f64 {
    let parts = [stay.stack as u64, (stay.landing >> 64) as u64, (stay.leaving >> 64) as u64];
    let hash = parts.into_iter().fold(stay.blocker as u64, |hash, part| scramble(!hash ^ part));
    1.0 + TIE_BREAK * hash as f64 / u64::MAX as f64
}

/// Removes some items, and returns the places that they had in the program, counted from `first`.
fn take_out<T>(items: &mut Vec<T>, first: usize, goes: impl Fn(usize, &T) -> bool) -> Vec<i32> {
    let mut places = Vec::new();
    for (index, item) in std::mem::take(items).into_iter().enumerate() {
        match goes(index, &item) {
            true => places.push((first + index) as i32),
            false => items.push(item),
        }
    }
    places
}

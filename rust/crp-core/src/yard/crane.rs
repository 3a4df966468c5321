//! The crane's time.

use super::site::Site;

/// Where the trucks stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// One row before the first, or after the last, at the box's own bay.
    First,
    Last,
    /// One bay before the first, at the box's own row.
    End,
}

/// When a box may be relocated to another bay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BetweenBays {
    Never,
    /// As seldom as can be.
    Needed,
    /// Whenever that saves time.
    Freely,
}

/// In seconds: for each row, for each bay, for setting off along the block, and for each move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crane {
    pub trolley: f64,
    pub gantry: f64,
    pub gantry_start: f64,
    pub handling: f64,
    pub lane: Lane,
}

/// In bays and rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub along: f64,
    pub across: f64,
}

impl Default for Crane {
    /// Lee and Lee's (2010).
    fn default() -> Self {
        Self { trolley: 1.2, gantry: 3.5, gantry_start: 40.0, handling: 30.0, lane: Lane::First }
    }
}

impl Site {
    pub(super) fn point(&self, stack: usize) -> Point {
        let along = self.bays[self.bay_of(stack)].along;
        Point { along, across: self.rows[stack % self.rows.len()] }
    }
}

impl Crane {
    /// Where the truck for a stack stands.
    pub(super) fn truck(&self, site: &Site, stack: usize) -> Point {
        let own = site.point(stack);
        match self.lane {
            Lane::First => Point { across: site.rows[0] - 1.0, ..own },
            Lane::Last => Point { across: site.rows[site.rows.len() - 1] + 1.0, ..own },
            Lane::End => Point { along: site.bays[0].along - 1.0, ..own },
        }
    }

    pub(super) fn leg(&self, from: Point, to: Point) -> f64 {
        let bays = (from.along - to.along).abs();
        let gantry = if bays > 0.0 { self.gantry_start + self.gantry * bays } else { 0.0 };
        gantry + self.trolley * (from.across - to.across).abs()
    }

    /// A move by a crane that is `at` some point, or else starts above the box.
    pub(super) fn seconds(&self, at: Option<Point>, from: Point, to: Point) -> f64 {
        at.map_or(0.0, |at| self.leg(at, from)) + self.leg(from, to) + self.handling
    }
}

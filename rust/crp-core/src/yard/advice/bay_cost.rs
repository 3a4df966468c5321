//! What an arrival's bay is expected to cost later, mostly in driving.
//!
//! A bay is cheap if it is near the other containers, and above all if it holds *companions*: those
//! that the crane is likely to serve just before or after this one.

use super::survey::Survey;
use crate::yard::forecast::Companions;
use crate::yard::model::crane::Crane;
use crate::yard::model::ground::Ground;
use crate::yard::weights::Weights;

/// The seconds of each bay for one arrival.
pub struct BayCost<'a> {
    pub ground: &'a Ground,
    pub survey: &'a Survey,
    pub crane: &'a Crane,
    pub weights: &'a Weights,
    /// The seconds that a relocation counts for.
    pub relocation: f64,
    /// The arrival's.
    pub urgency: f64,
    /// Where the crane is now.
    pub crane_bay: usize,
}

impl BayCost<'_> {
    /// The part that follows from where the bay is, and how full.
    #[inline(always)]
    pub fn of_place(&self, index: usize) -> f64 {
        let Self { survey, weights, .. } = self;
        let bay = &survey.bays[index];
        let crowding = self.relocation * weights.crowding * bay.fill;
        let drive = self.crane.drive().0;
        if drive == 0.0 {
            return crowding;
        }
        let distance = (self.ground.bays[index].along - survey.centre).abs();
        let pull = weights.off_centre * (1.0 + distance / survey.bays_filled)
            + weights.off_centre_when_urgent * self.urgency;
        let drives = weights.cramped * bay.lack_of_room
            + weights.driving_to_a_crowd * bay.fill * f64::from(index != self.crane_bay);
        crowding + self.crane.gantry.0 * pull * distance + drive * drives
    }

    /// The part that follows from the companions in it. They take longer to find.
    #[inline(always)]
    pub fn of_company(&self, companions: impl FnOnce() -> Companions) -> f64 {
        let drive = self.crane.drive().0;
        if drive == 0.0 {
            return 0.0;
        }
        let found = companions();
        let alone = (2.0 * (1.0 - found.likeliest()) + 1.0 / (1.0 + found.count())) / 3.0;
        drive * self.weights.no_companion * alone
    }
}

//! The weights with which the policy `auto` starts. It then tunes them to its own yard.
//! `benches/fit_advice.py` fits these, and rewrites this file. All are positive.

macro_rules! weights {
    ($($(#[$doc:meta])* $name:ident: $value:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Weights {
            $($(#[$doc])* pub $name: f64,)*
        }

        impl Weights {
            pub const COUNT: usize = Self::NAMES.len();
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            pub fn from_array([$($name),*]: [f64; Self::COUNT]) -> Self {
                Self { $($name),* }
            }

            /// Each weight from the one at its place in both.
            pub fn combined(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
                Self { $($name: combine(self.$name, other.$name),)* }
            }

            pub fn to_array(self) -> [f64; Self::COUNT] {
                [$(self.$name),*]
            }
        }

        impl Default for Weights {
            fn default() -> Self {
                Self { $($name: $value,)* }
            }
        }
    };
}

weights! {
    /// The coming arrivals that matter leave within about this many median stays.
    horizon: 0.856;

    /// These multiply the crane's seconds. This is for starting the gantry for an arrival.
    starting: 1.0;
    /// For each bay that it passes.
    passing: 2.84;
    /// For the trolley's way to a stack and back.
    trolley: 1.44;
    /// More of that, times its urgency. One that stays long keeps others from a near row.
    trolley_when_urgent: 1.07;
    /// For hoisting a container to its tier and from it.
    hoist: 2.07;
    /// The same as `hoist` when a blocker's stack is chosen.
    hoist_in_a_dig: 0.664;
    /// For hoisting one tier, off its own batch. Batches that are split up leave low stacks.
    hoist_apart: 7.0;

    /// From here on they are in relocations. This is times the chance of blocking.
    blocking: 1.33;
    /// More of that, times the urgency of those that it blocks.
    blocking_soon: 4.3;
    /// More of that, for each container that it may block.
    blocking_many: 0.504;
    /// For each container under it.
    height: 0.0251;
    /// Spoiled room is worth this much, times the crane's drive to the next bay.
    room: 1.33;
    /// It is worth this much more where few stacks are empty.
    room_when_full: 4.84;
    /// The room lost on top of a container of another batch, where batches are large.
    parting: 1.05;
    /// For taking room that special cargo, or the other length, could have had.
    waste: 0.45;
    /// Times the share of the bay's slots that are taken, since blockers will need some.
    crowding: 1.17;
    /// Multiplies the relocations when a blocker's stack is chosen.
    relocations_in_a_dig: 0.369;

    /// From here on they are in drives to the next bay. This is for a bay too full to dig in.
    cramped: 12.2;
    /// Times the share of slots taken in a bay that the crane drives to. The next arrivals follow.
    driving_to_a_crowd: 4.26;
    /// For a bay with no container that is served in turn with this one.
    no_companion: 2.03;

    /// These are in bays passed, times the distance from the block's other containers.
    off_centre: 0.332;
    /// More of that, times its urgency. Those that stay long can stand further out.
    off_centre_when_urgent: 0.0754;
}

impl Weights {
    /// About what a second counts for in an arrival's score. Tuning may raise all the weights
    /// together, which would otherwise drown whatever is added to that score.
    pub fn scale(&self) -> f64 {
        (self.starting + self.blocking + self.blocking_soon) / 3.0
    }
}

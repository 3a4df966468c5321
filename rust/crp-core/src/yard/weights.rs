//! The weights of the policy `auto`. `benches/fit_advice.py` fits them, and rewrites this file.
//!
//! Each has three values, all positive. The first is for a crane that travels in no time. The others
//! are for the default crane: where no departure is announced, and where many are.

use super::crane::{Crane, Lane};
use super::tuning::expected_cost::MOSTLY_ANNOUNCED;

macro_rules! weights {
    ($($(#[$doc:meta])* $name:ident: $still:literal, $blind:literal, $announced:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Weights {
            $($(#[$doc])* pub $name: f64,)*
        }

        impl Weights {
            pub(super) const STILL: Self = Self { $($name: $still,)* };
            const BLIND: Self = Self { $($name: $blind,)* };
            const ANNOUNCED: Self = Self { $($name: $announced,)* };

            /// From a function that gives each weight by its name.
            pub fn from_fields<E>(lookup: impl Fn(&str) -> Result<f64, E>) -> Result<Self, E> {
                Ok(Self { $($name: lookup(stringify!($name))?,)* })
            }

            fn towards(self, other: Self, share: f64) -> Self {
                Self { $($name: self.$name + share.min(1.0) * (other.$name - self.$name),)* }
            }
        }
    };
}

weights! {
    /// The coming arrivals that matter leave within about this many median stays.
    horizon: 4.41, 1.3, 0.721;
    /// See `Horizon::haste`.
    haste: 2.58, 0.5, 0.746;
    /// Two containers leave together if they do so within this share of the median stay.
    together_within: 0.0331, 0.02, 0.0206;
    /// They are served in turn if about this many of the crane's departures lie between them.
    in_turn_within: 1.45, 2.1, 3.16;

    /// A relocation's whole cost, as a multiple of its seconds: the container is in the way again.
    full_cost: 5.42, 1.5, 2.24;
    /// The same when a blocker's stack is chosen.
    full_cost_in_a_dig: 3.82, 1.8, 2.5;
    /// The weight of starting the gantry for an arrival. The next arrivals share that drive.
    starting: 0.7, 0.55, 0.896;
    /// The same for each bay that it passes.
    passing: 0.7, 0.35, 0.775;
    /// The weight of the trolley's way to a stack and back.
    trolley: 1.31, 0.8, 0.898;
    /// More of that, times its urgency. One that stays long keeps others from a near row.
    trolley_when_urgent: 1.0, 1.0, 2.2;
    /// From here on they are in relocations. This is extra for blocking one that leaves soon.
    blocking_soon: 0.142, 0.145, 0.63;
    /// Extra for not being sure whether the container blocks.
    doubt: 0.149, 0.2, 0.107;
    /// Extra for each container that it may block.
    blocking_many: 0.039, 0.13, 0.0335;
    /// For each container under it.
    height: 0.00741, 0.006, 0.00506;

    /// Room is worth this much, plus the next three, and less the one after them.
    room: 0.069, 0.2, 0.133;
    /// Times the share of the block's slots that are taken.
    room_when_full: 0.697, 0.5, 0.9;
    /// Times the share of the block's containers that are likely to be in the way.
    room_when_blocked: 0.83, 1.0, 1.12;
    /// Times the share of the block's containers whose departures are announced.
    room_when_announced: 0.2, 0.5, 0.581;
    /// Times the share of the block's stacks that are empty.
    room_when_bare: 1.21, 0.3, 0.389;
    /// Multiplies that worth when a blocker's stack is chosen.
    room_in_a_dig: 1.09, 0.6, 1.01;
    /// The room lost by taking a slot that any arrival could have had.
    slot: 0.0407, 0.13, 0.0319;
    /// The room lost by taking an empty stack.
    bare_ground: 0.0503, 0.04, 0.0221;
    /// The room lost by spoiling the free slots above: once for the next, and for each.
    next_slot: 0.226, 0.4, 0.405;
    each_slot: 0.388, 0.12, 0.267;
    /// The loss levels off here, since room is seldom worth blocking a container for.
    most_lost: 1.06, 0.25, 0.891;
    /// Times the share of the bay's slots that are taken, since blockers will need some.
    crowding: 0.014, 0.17, 0.165;
    /// For taking a plug, or ground for dangerous goods, that the container does not need.
    special_slot: 0.25, 0.5, 0.35;
    /// For each slot above that full containers can then no longer use.
    closed_slot: 0.17, 0.35, 0.25;
    /// For taking free ground that a container of the other length could have had.
    shared_ground: 0.17, 0.35, 0.25;

    /// From here on they are in drives to the next bay. This is for a bay too full to dig in.
    cramped: 0.316, 1.5, 0.874;
    /// Times the share of slots taken in a bay that the crane drives to. The next arrivals follow.
    driving_to_a_crowd: 0.241, 0.55, 1.41;
    /// For starting an empty bay.
    new_bay: 0.0518, 0.02, 0.017;
    /// For a bay with no container that is served in turn with this one.
    no_companion: 0.275, 1.2, 0.444;
    /// For a bay with few of them.
    few_companions: 0.71, 0.5, 0.295;
    /// That is halved by this many companions.
    some_companions: 1.11, 1.0, 1.01;
    /// Times the difference between its urgency and the mean of the bay.
    mismatch: 0.133, 0.1, 0.135;
    /// From here on they are in bays passed. This is times the distance from the block's middle.
    off_middle: 0.145, 0.04, 0.0537;
    /// Times the distance from the mean place of the block's containers.
    off_centre: 0.611, 0.1, 0.19;
    /// The same, times its urgency. Those that stay long can stand further out.
    off_centre_when_urgent: 0.458, 0.08, 0.302;
    /// Times the square of that distance, over the bays that the containers would fill.
    far_off_centre: 0.2, 0.15, 0.101;
    /// Times the mean distance from its companions.
    off_companions: 0.431, 0.2, 0.198;
}

impl Weights {
    /// Between the sets, by how long the crane takes to change bays, and by the share of the
    /// containers whose departures are announced.
    pub fn of(crane: &Crane, announced: f64) -> Self {
        let drive = |it: &Crane| (it.gantry_start + it.gantry).0 / it.handling.0.max(1e-3);
        // A crane that serves its trucks at the block's end must drive whichever bay it chooses.
        let travel = if crane.lane == Lane::End { 0.0 } else { drive(crane) };
        let travelling = Self::BLIND.towards(Self::ANNOUNCED, announced / MOSTLY_ANNOUNCED);
        Self::STILL.towards(travelling, travel / drive(&Crane::default()))
    }
}

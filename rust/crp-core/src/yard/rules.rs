//! What may be put down where. Rules bind only there: a block may start by breaking any of them.

/// A box lands on none that is emptier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Load {
    Empty,
    #[default]
    Unknown,
    Full,
}

/// What the rules ask of a box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cargo {
    /// Under 64, and 0 if it is not known.
    pub feet: u8,
    pub reefer: bool,
    pub dangerous: bool,
    pub out_of_gauge: bool,
    pub load: Load,
    pub kilograms: Option<u32>,
}

/// What a stack takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The highest tier for any box, and for a reefer.
    pub height: u16,
    pub plugs: u16,
    pub dangerous: bool,
    /// A bit for each length in feet.
    pub lengths: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Breach {
    #[error("there is no container there")]
    Nothing,
    #[error("another container rests on it")]
    Buried,
    #[error("it is put back on its own stack")]
    SameStack,
    #[error("the slot is closed, or over the height limit")]
    Closed,
    #[error("a container of another bay stands on that ground")]
    GroundTaken,
    #[error("that ground is not for its length")]
    WrongGround,
    #[error("it lands on a container of another length")]
    OtherLength,
    #[error("it is a reefer, and the slot has no plug")]
    NoPlug,
    #[error("it holds dangerous goods, and the ground is not for them")]
    NotForDangerous,
    #[error("it lands on out-of-gauge cargo")]
    OnOutOfGauge,
    #[error("it lands on an empty container, and is not empty itself")]
    OnEmpty,
    #[error("it lands on a container that is lighter by more than the weight step")]
    OnLighter,
}

#[inline(always)]
pub(super) fn require(holds: bool, breach: Breach) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(breach) }
}

impl Limits {
    pub const fn up_to(height: u16) -> Self {
        Self { height, plugs: height, dangerous: true, lengths: u64::MAX }
    }

    /// The highest tier for this cargo, or 0.
    #[inline(always)]
    pub fn highest_for(&self, cargo: &Cargo) -> u16 {
        let highest = if cargo.reefer { self.height.min(self.plugs) } else { self.height };
        if self.admits(cargo, 1).is_ok() { highest } else { 0 }
    }

    #[inline(always)]
    pub fn admits(&self, cargo: &Cargo, tier: u16) -> Result<(), Breach> {
        require(tier <= self.height, Breach::Closed)?;
        require(self.lengths >> cargo.feet & 1 == 1, Breach::WrongGround)?;
        require(!cargo.reefer || tier <= self.plugs, Breach::NoPlug)?;
        require(!cargo.dangerous || self.dangerous, Breach::NotForDangerous)
    }
}

impl Cargo {
    /// `weight_step` is in kilograms.
    #[inline(always)]
    pub fn may_rest_on(&self, under: &Self, weight_step: Option<u32>) -> Result<(), Breach> {
        require(self.feet == under.feet, Breach::OtherLength)?;
        require(!under.out_of_gauge, Breach::OnOutOfGauge)?;
        require(self.load <= under.load, Breach::OnEmpty)?;
        match (weight_step, self.kilograms, under.kilograms) {
            (Some(step), Some(own), Some(other)) => {
                require(own.saturating_sub(other) <= step, Breach::OnLighter)
            }
            _ => Ok(()),
        }
    }
}

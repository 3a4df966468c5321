//! The moves of a plan, as rerouting keeps them.

/// A relocation or a retrieval, in a form that needs no branch between the two.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Event {
    pub container: u16,
    pub source: u16,
    /// A retrieval repeats its source here, and has 0 in `lands` where a relocation has 1.
    pub target: u16,
    pub lands: u16,
}

impl Event {
    #[inline(always)]
    pub fn new(container: u16, source: u16, target: Option<u16>) -> Self {
        Self { container, source, target: target.unwrap_or(source), lands: target.is_some().into() }
    }

    /// Updates each stack's free slots.
    #[inline(always)]
    pub fn apply(self, room: &mut [u16]) {
        room[usize::from(self.source)] += 1;
        room[usize::from(self.target)] -= self.lands;
    }
}

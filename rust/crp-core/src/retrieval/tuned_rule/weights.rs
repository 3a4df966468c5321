//! What the rule pays for each choice.
//!
//! A rank's *turn* is the share of the bay's containers that leave before it. A stack's *tightness*
//! is one over its free slots. Only exact operations on floats are used, so every processor agrees.

#[derive(Clone, Copy)]
pub struct Weights {
    /// For a good landing: the turns between the blocker and the capacity, and the tightness.
    good: [f32; 2],
    /// For a bad landing: 1, the blocker's turn, and its root.
    blocker: [f32; 3],
    /// Also for a bad landing: the capacity's turn, its root, the tightness, and turn times tightness.
    stack: [f32; 4],
    /// For clearing a stack: 1, the capacity's turn, the turns between the blocker and the new
    /// capacity, the stack's own blockers, and its tightness afterwards. `None` never clears one.
    clearing: Option<[f32; 5]>,
}

impl Weights {
    /// Each pair was fitted on generated bays: the first on wide and low ones, the second on tall ones.
    pub const RESTRICTED: [Self; 2] = [
        Self {
            good: [10.0, 0.0],
            blocker: [0.31, 0.6, 2.81],
            stack: [2.99, -3.2, 0.18, 2.33],
            clearing: None,
        },
        Self {
            good: [10.0, -0.42],
            blocker: [0.04, 1.31, 0.06],
            stack: [0.04, -0.11, 0.17, 0.01],
            clearing: None,
        },
    ];
    pub const UNRESTRICTED: [Self; 2] = [
        Self {
            good: [10.0, -0.03],
            blocker: [-0.02, 0.25, 5.6],
            stack: [4.0, -3.13, 1.69, 2.17],
            clearing: Some([-4.93, 4.27, 0.21, 0.45, 19.8]),
        },
        Self {
            good: [10.0, -1.16],
            blocker: [0.02, 1.47, 0.01],
            stack: [-0.03, -0.07, 0.21, 0.02],
            clearing: Some([-0.34, 1.65, 0.1, 0.01, 0.2]),
        },
    ];

    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        let landing = self.good.iter_mut().chain(&mut self.blocker).chain(&mut self.stack);
        landing.chain(self.clearing.iter_mut().flatten())
    }

    pub fn clears(&self) -> bool {
        self.clearing.is_some()
    }

    /// The cost of putting a container on a stack, from the turns of the one and of the other's capacity.
    #[inline(always)]
    pub fn landing(&self, turn: f32, capacity: f32, tightness: f32) -> f32 {
        let Self { good, blocker, stack, .. } = self;
        let well = good[0] * (capacity - turn) + good[1] * tightness;
        let of_blocker = blocker[0] + blocker[1] * turn + blocker[2] * turn.sqrt();
        let of_stack = stack[0] * capacity + stack[1] * capacity.sqrt();
        let badly = of_blocker + of_stack + (stack[2] + stack[3] * capacity) * tightness;
        std::hint::select_unpredictable(capacity >= turn, well, badly)
    }

    /// The cost of clearing a stack, which is worth it if that is negative. `gap` is the turns from
    /// the blocker to the capacity that the stack would then have.
    #[inline(always)]
    pub fn clearing(&self, capacity: f32, gap: f32, blockers: f32, tightness: f32) -> f32 {
        let weights = self.clearing.unwrap_or_default();
        weights[0]
            + weights[1] * capacity
            + weights[2] * gap
            + weights[3] * blockers
            + weights[4] * tightness
    }
}

//! Plans: the relocations a search returns, and the crane moves they stand for.

/// One crane move: a relocation, or a retrieval if it has no target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    source: u16,
    target: u16,
}

impl Move {
    const OUT: u16 = u16::MAX;

    #[inline(always)]
    pub fn relocation(source: usize, target: usize) -> Self {
        Self { source: source as u16, target: target as u16 }
    }

    #[inline]
    pub fn retrieval(source: usize) -> Self {
        Self { source: source as u16, target: Self::OUT }
    }

    #[inline(always)]
    pub fn source(self) -> usize {
        self.source.into()
    }

    #[inline]
    pub fn target(self) -> Option<usize> {
        (self.target != Self::OUT).then_some(self.target.into())
    }

    /// The target of a move known to be a relocation.
    #[inline(always)]
    pub(crate) fn destination(self) -> usize {
        debug_assert_ne!(self.target, Self::OUT);
        self.target.into()
    }

    /// Source, then target or `u16::MAX`: the form for flat arrays.
    #[inline]
    pub fn to_pair(self) -> [u16; 2] {
        [self.source, self.target]
    }

    pub fn from_pair([source, target]: [u16; 2]) -> Self {
        Self { source, target }
    }
}

/// A solution and what is proven about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The relocations; [`crane_moves`] fills in the retrievals. The rare plan that gains by
    /// delaying a retrieval (restricted rules, with ties) lists its retrievals here too.
    pub steps: Vec<Move>,
    pub lower_bound: usize,
}

impl Plan {
    #[inline]
    pub fn relocations(&self) -> usize {
        self.steps.iter().filter(|step| step.target().is_some()).count()
    }

    #[inline]
    pub fn is_optimal(&self) -> bool {
        self.relocations() == self.lower_bound
    }
}

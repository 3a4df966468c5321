//! The containers that each get a network output, with what is known of them from their own stack.

use crate::engine::layout::{Layout, Storage};
use crate::engine::simd::LANES;

/// The members of one stack, from the top down.
#[derive(Default)]
pub struct Members<const FIELDS: usize> {
    count: usize,
    /// Each chunk holds sixteen members.
    chunks: Vec<[[i16; LANES]; FIELDS]>,
}

impl<const FIELDS: usize> Members<FIELDS> {
    pub fn clear(&mut self) {
        self.count = 0;
        self.chunks.clear();
    }

    pub fn add(&mut self, fields: [i16; FIELDS]) {
        self.chunks.resize(self.count / LANES + 1, [[0; LANES]; FIELDS]);
        for (row, value) in self.chunks[self.count / LANES].iter_mut().zip(fields) {
            row[self.count % LANES] = value;
        }
        self.count += 1;
    }
}

/// The members of a whole layout: a row for each field, and one more for the member's stack.
pub struct MemberRows<const FIELDS: usize> {
    rows: Vec<i16>,
    stride: usize,
    pub count: usize,
}

impl<const FIELDS: usize> MemberRows<FIELDS> {
    pub fn new(most_members: usize) -> Self {
        let stride = most_members + LANES;
        Self { rows: vec![0; (FIELDS + 1) * stride], stride, count: 0 }
    }

    /// Copies whole chunks: the next stack's members overwrite the excess.
    #[inline(always)]
    pub fn append(&mut self, stack: usize, members: &Members<FIELDS>) {
        for (index, chunk) in members.chunks.iter().enumerate() {
            let rows = &mut self.rows[self.count + index * LANES..];
            for (row, values) in chunk.iter().enumerate() {
                rows[row * self.stride..][..LANES].copy_from_slice(values);
            }
            rows[FIELDS * self.stride..][..LANES].fill(stack as i16);
        }
        self.count += members.count;
    }

    #[inline(always)]
    pub fn field(&self, field: usize, block: usize) -> &[i16; LANES] {
        self.rows[field * self.stride + block * LANES..].first_chunk().expect("rows are padded")
    }

    #[inline(always)]
    pub fn stacks(&self, block: usize) -> &[i16; LANES] {
        self.field(FIELDS, block)
    }
}

/// Layouts in a beam share most of their stacks, so what is worked out for a stack is kept.
/// It serves the layouts of one bay.
pub struct StackCache<T>(Vec<(Option<[u64; 2]>, T)>);

impl<T: Default> StackCache<T> {
    pub fn new(stacks: usize) -> Self {
        Self(
            std::iter::repeat_with(Default::default)
                .take((32 * stacks).next_power_of_two())
                .collect(),
        )
    }

    #[inline(always)]
    pub fn get<S: Storage>(
        &mut self,
        layout: &Layout<S>,
        stack: usize,
        rebuild: impl FnOnce(&mut T),
    ) -> &T {
        let fingerprint = Some(layout.fingerprint(stack));
        let index = layout.stack_key(stack) as usize & (self.0.len() - 1);
        let (known, profile) = &mut self.0[index];
        if *known != fingerprint {
            *known = fingerprint;
            rebuild(profile);
        }
        profile
    }
}

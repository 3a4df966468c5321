//! The switches of the exact search.

/// The rules in force. Tests switch them one by one.
#[derive(Clone, Copy, Debug)]
pub struct Pruning {
    pub strong_bound: bool,
    pub move_order: bool,
    pub moved_twice: bool,
    pub moved_then_retrieved: bool,
    pub one_empty_stack: bool,
    pub table: bool,
    /// Any plan of the right length may end an early round, and not only the first in order.
    pub shortcuts: bool,
    /// The search is shared out where the branching factors along a path multiply to this.
    pub ticket_weight: u32,
}

impl Pruning {
    pub const ALL: Self = Self {
        strong_bound: true,
        move_order: true,
        moved_twice: true,
        moved_then_retrieved: true,
        one_empty_stack: true,
        table: true,
        shortcuts: true,
        ticket_weight: 2_000,
    };
}

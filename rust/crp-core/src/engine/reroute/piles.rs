//! Lets two stacks trade the piles that are built on them and taken down again.
//!
//! That saves nothing, but it moves many containers at once, where rerouting moves one.

use super::event::Event;

/// The first event lands on a stack. Gives that stack's part to `other` and the reverse, until
/// both are as they are now, if that is legal. Returns the number of events read.
#[inline(always)]
pub fn trade(events: &mut [Event], other: u16, room: &[u16]) -> usize {
    let own = events[0].target;
    let (own_room, other_room) = (room[usize::from(own)], room[usize::from(other)]);
    let (mut own_pile, mut other_pile) = (0u16, 0u16);
    for (index, event) in events.iter().enumerate() {
        let change = |stack| {
            (event.lands & u16::from(event.target == stack))
                .wrapping_sub(u16::from(event.source == stack))
        };
        (own_pile, other_pile) =
            (own_pile.wrapping_add(change(own)), other_pile.wrapping_add(change(other)));
        // A pile of less than nothing wraps round, and so is too high as well.
        if (own_pile > other_room) | (other_pile > own_room) {
            return index;
        }
        if own_pile | other_pile == 0 {
            let traded = |stack| {
                if stack == own {
                    other
                } else if stack == other {
                    own
                } else {
                    stack
                }
            };
            for event in &mut events[..=index] {
                (event.source, event.target) = (traded(event.source), traded(event.target));
            }
            return 2 * index;
        }
    }
    events.len()
}

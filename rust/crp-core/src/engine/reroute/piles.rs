//! Lets two stacks trade the piles that are built on them and taken down again.
//!
//! A trade saves no relocation. But it moves many containers at once, where rerouting moves one.

use super::event::Event;

/// Swaps the roles of `other` and of the stack that the first event lands on, until both are back
/// at their present heights. It does so only if that is legal. Returns the number of events read.
#[inline(always)]
pub fn trade(events: &mut [Event], other: u16, room: &[u16]) -> usize {
    let landing = events[0].target;
    let (landing_room, other_room) = (room[usize::from(landing)], room[usize::from(other)]);
    let (mut landing_pile, mut other_pile) = (0u16, 0u16);
    for (index, event) in events.iter().enumerate() {
        let change = |stack| {
            (event.lands & u16::from(event.target == stack))
                .wrapping_sub(u16::from(event.source == stack))
        };
        (landing_pile, other_pile) =
            (landing_pile.wrapping_add(change(landing)), other_pile.wrapping_add(change(other)));
        // A negative pile wraps round to a large number, so this test catches it too.
        if (landing_pile > other_room) | (other_pile > landing_room) {
            return index;
        }
        if landing_pile | other_pile == 0 {
            let traded = |stack| {
                if stack == landing {
                    other
                } else if stack == other {
                    landing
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

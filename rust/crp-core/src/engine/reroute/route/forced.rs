//! The spots of a container under restricted rules, where it moves only when the one under it does.
//!
//! So each spot on top has a cost of its own, and each event lets the container leave only one.

use std::hint::select_unpredictable as select;

use super::{Moment, Router, Trip, UNREACHABLE};
use crate::engine::layout::StackSet;
use crate::engine::reroute::event::Event;

impl<Set: StackSet> Router<Set> {
    /// As [`Self::look_ahead`]. A moment's only spot is the one that its event takes away.
    #[inline(always)]
    pub(super) fn look_ahead_forced(&mut self, events: &[Event], trip: Trip) -> (usize, usize) {
        let (stack_count, start) = (self.stack_count(), usize::from(trip.stack));
        let (stacks, covered) = (&mut self.stacks[..], &mut self.covered[..]);
        let (tops, moments) = (&mut self.tops[..], &mut self.moments[..=events.len()]);
        for (stack, &room) in stacks.iter_mut().zip(trip.room) {
            (stack.room, stack.most_room) = (room, room);
        }
        stacks[start].room += 1;
        stacks[start].most_room += 1;
        tops.fill(UNREACHABLE);
        tops[start] = 0;
        let (mut read, mut others) = (0, 0);
        for &event in events {
            read += 1;
            if event.container == trip.container {
                if event.lands == 0 {
                    break;
                }
                continue;
            }
            let (from, onto) = (usize::from(event.source), usize::from(event.target));
            // A full stack has no spot on top, whatever it was offered.
            let cost = select(stacks[from].room > 0, tops[from], UNREACHABLE);
            if cost < trip.longest.min(UNREACHABLE) {
                tops[..stack_count].iter_mut().for_each(|top| *top = (cost + 1).min(*top));
            }
            let covered = &mut covered[usize::from(event.container)];

            let source = &mut stacks[from];
            let (cheapest, room) = (source.alone, source.room + 1);
            let uncovered = select(room <= source.most_room, *covered, UNREACHABLE);
            (source.room, source.most_room) = (room, source.most_room.max(room));

            let target = &mut stacks[onto];
            let room = target.room - event.lands;
            (target.room, target.most_room) = (room, select(room == 0, 0, target.most_room));
            *covered = std::mem::replace(&mut tops[onto], UNREACHABLE);
            tops[from] = uncovered;
            moments[others] = Moment { cheapest, event, cost, room_left: room };
            others += 1;
        }
        self.note_exits(others);
        (read, others)
    }

    /// Fills in the last moment with the cheapest spots that the container may leave the bay from.
    #[inline(always)]
    fn note_exits(&mut self, others: usize) {
        let stack_count = self.stack_count();
        let mut before = self.moments[..others].iter().rev().map(|moment| moment.event);
        // The relocations that dig it out stay in the plan, so it must lie under them.
        let stacks = match before
            .find(|event| usize::from(event.target) < stack_count || event.lands == 0)
        {
            Some(dig) if dig.lands > 0 => usize::from(dig.source)..usize::from(dig.source) + 1,
            _ => 0..stack_count,
        };
        let (mut cheapest, mut cost) = (Set::EMPTY, UNREACHABLE);
        for (stack, &top) in self.stacks[stacks.clone()].iter().zip(&self.tops[stacks]) {
            if stack.room > 0 && top <= cost {
                cheapest = stack.alone | select(top < cost, Set::EMPTY, cheapest);
                cost = top;
            }
        }
        (self.moments[others].cheapest, self.moments[others].cost) = (cheapest, cost);
    }
}

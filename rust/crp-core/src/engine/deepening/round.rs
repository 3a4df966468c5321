//! What the threads share while they look for a plan of one length.
//!
//! Every thread walks the top of the tree in the same order. The subtrees under it are numbered
//! as they are met, and each is searched by the thread that draws its ticket.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use crate::model::plan::Move;

pub struct Round {
    /// The most relocations that a plan may have.
    pub limit: usize,
    next_ticket: AtomicU32,
    paused: AtomicBool,
    /// The place, in the order of the tree, of the earliest plan found.
    found_at: AtomicU32,
    plan: Mutex<Option<Vec<Move>>>,
}

impl Round {
    pub fn new(limit: usize) -> Self {
        let (next_ticket, paused) = Default::default();
        Self { limit, next_ticket, paused, found_at: u32::MAX.into(), plan: Mutex::new(None) }
    }

    pub fn draw_ticket(&self) -> u32 {
        self.next_ticket.fetch_add(1, Relaxed)
    }

    pub fn pause(&self) {
        self.paused.store(true, Relaxed);
    }

    pub fn resume(&self) {
        self.paused.store(false, Relaxed);
    }

    #[inline(always)]
    pub fn is_paused(&self) -> bool {
        self.paused.load(Relaxed)
    }

    #[inline(always)]
    pub fn has_plan_before(&self, place: u32) -> bool {
        self.found_at.load(Relaxed) < place
    }

    pub fn report(&self, place: u32, steps: Vec<Move>) {
        let mut plan = self.plan.lock().expect("no thread panics with the plan");
        if self.found_at.fetch_min(place, Relaxed) > place {
            *plan = Some(steps);
        }
    }

    pub fn take_plan(&mut self) -> Option<Vec<Move>> {
        self.plan.get_mut().expect("no thread panics with the plan").take()
    }
}

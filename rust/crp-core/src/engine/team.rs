//! Threads that share many short jobs, such as the levels of a beam.
//!
//! Rayon's threads go to sleep between jobs. A job of a few hundred microseconds is over before
//! one has woken, and the kernel may even wake it on the core that is busy. So these stay awake.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::{Duration, Instant};

use rayon_core::Yield;

/// After this long without a job, a helper only looks for one now and then.
const PATIENCE: Duration = Duration::from_millis(30);
/// For this long a helper spins without yielding its core, since a yield takes longer than most
/// waits.
const SPIN: Duration = Duration::from_micros(200);
const NAP: Duration = Duration::from_micros(500);

/// Calls its function when dropped, even if a job panics, so that no thread waits for ever.
struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Runs `lead` on this thread of a pool, while the others wait for its jobs.
pub fn with_helpers(lead: &mut dyn FnMut()) {
    if rayon_core::current_num_threads() > thread::available_parallelism().map_or(1, usize::from) {
        return lead();
    }
    let (leader, is_over) = (rayon_core::current_thread_index(), &AtomicBool::new(false));
    rayon_core::in_place_scope(|scope| {
        scope.spawn_broadcast(move |_, thread| {
            if Some(thread.index()) != leader {
                help_until(&|| is_over.load(SeqCst));
            }
        });
        let _over = OnDrop(|| is_over.store(true, SeqCst));
        lead();
    });
}

/// Runs `job` for each index under `count`. It must be called within a pool.
pub fn for_each_index(count: usize, job: &(dyn Fn(usize) + Sync)) {
    let left = &AtomicUsize::new(count);
    rayon_core::in_place_scope(|scope| {
        for index in 0..count {
            scope.spawn(move |_| {
                let _done = OnDrop(|| _ = left.fetch_sub(1, SeqCst));
                job(index);
            });
        }
        help_until(&|| left.load(SeqCst) == 0);
    });
}

fn help_until(is_done: &dyn Fn() -> bool) {
    let mut last_job = Instant::now();
    while !is_done() {
        match rayon_core::yield_now() {
            Some(Yield::Executed) => last_job = Instant::now(),
            _ if last_job.elapsed() > PATIENCE => thread::sleep(NAP),
            _ if last_job.elapsed() > SPIN => thread::yield_now(),
            _ => std::hint::spin_loop(),
        }
    }
}

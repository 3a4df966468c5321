//! Threads that share many short jobs, such as the levels of a beam.
//!
//! Rayon's threads go to sleep between jobs. A job of a few hundred microseconds is over before
//! one has woken, and the kernel may even wake it on the core that is busy. So these stay awake.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rayon::Yield;

/// After so long without a job, a helper only looks for one now and then.
const PATIENCE: Duration = Duration::from_millis(30);
/// For so long, it does not even offer its core: that takes longer than most waits.
const SPIN: Duration = Duration::from_micros(200);
const NAP: Duration = Duration::from_micros(500);

/// Runs even if a job panics, so that nobody waits for ever.
struct Finally<F: Fn()>(F);

impl<F: Fn()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Runs `lead` on this thread of a pool, while the others wait for its jobs.
pub fn with_helpers(lead: &mut dyn FnMut()) {
    if rayon::current_num_threads() > thread::available_parallelism().map_or(1, usize::from) {
        return lead();
    }
    let (leader, is_over) = (rayon::current_thread_index(), &AtomicBool::new(false));
    rayon::in_place_scope(|scope| {
        scope.spawn_broadcast(move |_, thread| {
            if Some(thread.index()) != leader {
                help_until(&|| is_over.load(SeqCst));
            }
        });
        let _over = Finally(|| is_over.store(true, SeqCst));
        lead();
    });
}

/// Runs `job` on each item. It must be called within a pool.
pub fn for_each<T: Send>(items: &mut [T], job: impl Fn(usize, &mut T) + Sync) {
    // Each lock is taken once. They let the threads' code below be compiled only once for all `T`.
    let items: Vec<Mutex<&mut T>> = items.iter_mut().map(Mutex::new).collect();
    for_each_index(items.len(), &|index| {
        job(index, &mut items[index].lock().unwrap_or_else(PoisonError::into_inner));
    });
}

fn for_each_index(count: usize, job: &(dyn Fn(usize) + Sync)) {
    let left = &AtomicUsize::new(count);
    rayon::in_place_scope(|scope| {
        for index in 0..count {
            scope.spawn(move |_| {
                let _done = Finally(|| _ = left.fetch_sub(1, SeqCst));
                job(index);
            });
        }
        help_until(&|| left.load(SeqCst) == 0);
    });
}

fn help_until(is_done: &dyn Fn() -> bool) {
    let mut last_job = Instant::now();
    while !is_done() {
        match rayon::yield_now() {
            Some(Yield::Executed) => last_job = Instant::now(),
            _ if last_job.elapsed() > PATIENCE => thread::sleep(NAP),
            _ if last_job.elapsed() > SPIN => thread::yield_now(),
            _ => std::hint::spin_loop(),
        }
    }
}

//! Stopping a search: the caller's interrupt, the time limit, and the threads they reach.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::team;
use crate::model::error::Error;

const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// As much as a main thread has: the tree searches recurse with layouts of several kilobytes.
const STACK_BYTES: usize = 8 << 20;

/// Asks the caller every 20 ms, on the caller's own thread, whether to give up.
pub struct Interrupt<'a> {
    poll: &'a (dyn Fn() -> bool + Sync),
    caller: ThreadId,
    last_poll: Mutex<Instant>,
    raised: AtomicBool,
}

impl<'a> Interrupt<'a> {
    pub fn new(poll: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let (caller, last_poll) = (thread::current().id(), Mutex::new(Instant::now()));
        Self { poll, caller, last_poll, raised: AtomicBool::new(false) }
    }

    pub fn never() -> Self {
        Self::new(&|| false)
    }

    /// Replaces the outcome with an error if the search was interrupted, since it is then
    /// incomplete.
    pub(crate) fn unless_raised<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        if self.was_raised() { Err(Error::Interrupted) } else { outcome }
    }

    fn was_raised(&self) -> bool {
        self.raised.load(Relaxed)
    }

    pub fn check(&self) -> bool {
        if !self.was_raised()
            && thread::current().id() == self.caller
            && let Ok(mut last_poll) = self.last_poll.lock()
            && last_poll.elapsed() >= POLL_INTERVAL
        {
            self.raised.store((self.poll)(), Relaxed);
            *last_poll = Instant::now();
        }
        self.was_raised()
    }

    /// Runs `job` where rayon has `threads` threads, while this thread keeps polling.
    ///
    /// The pool lives for one call: a global one would hang a forked child process.
    pub(crate) fn on_pool<T: Send>(
        &self,
        threads: usize,
        job: impl FnOnce() -> T + Send,
    ) -> Result<T, Error> {
        if threads <= 1 {
            return Ok(job());
        }
        self.apart(threads, job)
    }

    /// Runs `job` on a thread that ends with it, while this thread keeps polling.
    pub(crate) fn on_own_thread<T: Send>(
        &self,
        job: impl FnOnce() -> T + Send,
    ) -> Result<T, Error> {
        self.apart(1, job)
    }

    fn apart<T: Send>(&self, threads: usize, job: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let (mut job, mut result) = (Some(job), None);
        self.on_new_pool(threads, &mut || result = job.take().map(|job| job()))?;
        result.ok_or(Error::Interrupted)
    }

    /// This is not generic, so that rayon's code is compiled once and not for every search.
    fn on_new_pool(&self, threads: usize, job: &mut (dyn FnMut() + Send)) -> Result<(), Error> {
        let pool = rayon_core::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build();
        let pool = pool.map_err(|_| Error::Threads(threads))?;
        // Nothing is sent. The sender is dropped when the job ends, even by a panic.
        let (running, ended) = channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let _running = running;
                job();
            });
            while ended.recv_timeout(POLL_INTERVAL / 2) == Err(RecvTimeoutError::Timeout) {
                self.check();
            }
        });
        Ok(())
    }
}

/// The search must end now and hand back what it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Works on one item of several, given with its index.
pub type SharedJob<'a, T> = dyn Fn(usize, &mut T, &mut Watch) -> Result<(), Stopped> + Sync + 'a;

/// Counts one thread's work, and looks at the clock and the interrupt now and then.
///
/// A unit of work is roughly a nanosecond, but is counted the same on every machine.
#[derive(Clone)]
pub struct Watch<'a> {
    interrupt: &'a Interrupt<'a>,
    deadline: Option<Instant>,
    work: u64,
    next_look: u64,
}

impl<'a> Watch<'a> {
    const WORK_BETWEEN_LOOKS: u64 = 50_000;

    pub fn new(interrupt: &'a Interrupt<'a>, time_limit: Option<Duration>) -> Self {
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { interrupt, deadline, work: 0, next_look: Self::WORK_BETWEEN_LOOKS }
    }

    /// A copy for making the first plan, which must be finished however late it is.
    pub fn without_deadline(&self) -> Self {
        Self { deadline: None, ..self.clone() }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn interrupt(&self) -> &'a Interrupt<'a> {
        self.interrupt
    }

    /// Looks at the clock and the interrupt now.
    pub fn is_over(&mut self) -> bool {
        self.look().is_err()
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.work += work as u64;
        if self.work < self.next_look { Ok(()) } else { self.look() }
    }

    /// Runs a search that may share its work among `threads`. One that is stopped leaves its best
    /// behind, so that is no error.
    pub fn on_pool(
        &mut self,
        threads: usize,
        search: impl FnOnce(&mut Self) -> Result<(), Stopped> + Send,
    ) -> Result<(), Error> {
        let (interrupt, mut search) = (self.interrupt, Some(search));
        let mut run = || _ = search.take().map(|search| search(self));
        interrupt
            .on_pool(threads, || if threads > 1 { team::with_helpers(&mut run) } else { run() })
    }

    /// Runs `job` on each item, on rayon's threads if there are several items, and counts the
    /// work of them all.
    pub fn share<T: Send>(
        &mut self,
        items: &mut [T],
        job: impl Fn(usize, &mut T, &mut Watch) -> Result<(), Stopped> + Sync,
    ) -> Result<(), Stopped> {
        self.share_among(items.len(), items, &job)
    }

    /// As `share`, for more items than `threads`. One thread needs no pool.
    pub fn share_among<T: Send>(
        &mut self,
        threads: usize,
        items: &mut [T],
        job: &SharedJob<T>,
    ) -> Result<(), Stopped> {
        if threads == 1 || items.len() == 1 {
            return items
                .iter_mut()
                .enumerate()
                .try_for_each(|(index, item)| job(index, item, self));
        }
        // Each lock is taken once. With them, the threads' code need not be compiled for each `T`.
        let items: Vec<Mutex<&mut T>> = items.iter_mut().map(Mutex::new).collect();
        self.share_indices(items.len(), &|index, watch| {
            job(index, &mut items[index].lock().unwrap_or_else(PoisonError::into_inner), watch)
        })
    }

    fn share_indices(
        &mut self,
        count: usize,
        job: &(dyn Fn(usize, &mut Watch) -> Result<(), Stopped> + Sync),
    ) -> Result<(), Stopped> {
        let (work, is_stopped) = (AtomicU64::new(0), AtomicBool::new(false));
        team::for_each_index(count, &|index| {
            let mut watch = self.clone();
            is_stopped.fetch_or(job(index, &mut watch).is_err(), Relaxed);
            work.fetch_add(watch.work - self.work, Relaxed);
        });
        if is_stopped.into_inner() { Err(Stopped) } else { self.spend(work.into_inner() as usize) }
    }

    /// As `is_over`, for a search that passes the news up.
    #[cold]
    pub fn look(&mut self) -> Result<(), Stopped> {
        if self.interrupt.check() || self.deadline.is_some_and(|end| Instant::now() >= end) {
            return Err(Stopped);
        }
        self.next_look = self.work + Self::WORK_BETWEEN_LOOKS;
        Ok(())
    }
}

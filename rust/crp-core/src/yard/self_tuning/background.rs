//! A round on a thread of its own, so that events need not wait for it.

use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{process, thread};

use super::{Findings, Round};
use crate::engine::watch::Interrupt;
use crate::model::error::Error;

const POLL_INTERVAL: Duration = Duration::from_micros(500);

/// Dropping it stops the thread.
pub struct Background {
    round: Arc<Round>,
    earlier: Findings,
    /// The thread holds the only other reference, so each side can tell when the other is gone.
    result: Arc<OnceLock<Findings>>,
    process: u32,
}

impl Background {
    pub fn start(round: Round, earlier: Findings) -> Self {
        let started =
            Self { round: round.into(), earlier, result: Arc::default(), process: process::id() };
        let round = started.round.clone();
        let earlier = started.earlier.clone();
        let result = started.result.clone();
        // If no thread can be had, `findings` does the work.
        _ = thread::Builder::new().name("crp tuning".into()).spawn(move || {
            let is_unwanted = || Arc::strong_count(&result) == 1;
            if let Ok(findings) = round.run(&earlier, &Interrupt::new(&is_unwanted)) {
                _ = result.set(findings);
            }
        });
        started
    }

    pub fn findings(&self, interrupt: &Interrupt) -> Result<Findings, Error> {
        // A forked process does not inherit the thread.
        let is_running = || self.process == process::id() && Arc::strong_count(&self.result) > 1;
        while is_running() {
            if interrupt.check() {
                return Err(Error::Interrupted);
            }
            thread::sleep(POLL_INTERVAL);
        }
        self.result.get().cloned().map_or_else(|| self.round.run(&self.earlier, interrupt), Ok)
    }
}

//! `auto` tunes itself. Now and then it replays the yard's recent past, and takes what did best.
//!
//! A *round* moves the weights one step (`search`), and then lets them and the simple rules
//! challenge the present choice (`contest`). It runs on a thread of its own (`background`), and its
//! result takes effect a fixed number of arrivals later. So the moves never depend on the clock.

mod background;
mod contest;
mod history;
mod past;
mod round;
mod search;
mod window;

use std::collections::VecDeque;
use std::sync::Arc;

pub use contest::Lead;
pub use history::tuned_on_history;
pub use past::Past;
pub use round::{Findings, Round};
pub use window::Size;

use super::replay::LoggedVisit;
use super::tuning::self_tuning::*;
use crate::engine::watch::Interrupt;
use crate::model::error::Error;
use background::Background;

/// All that a tuner goes on from, with no work under way.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TunerState {
    pub findings: Findings,
    /// The findings of the latest round, if they have yet to take effect.
    pub upcoming: Option<Findings>,
    /// The visits that ended last, in that order.
    pub departed: Arc<VecDeque<LoggedVisit>>,
    /// The arrivals so far.
    pub arrivals: usize,
    /// That count when the latest round began.
    pub begun_at: usize,
    /// That count when its findings take effect.
    pub due_at: usize,
}

/// Cloning it shares the round that is under way.
#[derive(Clone, Default)]
pub struct Tuner {
    state: TunerState,
    running: Option<Arc<Background>>,
}

impl Tuner {
    pub fn new(state: TunerState) -> Self {
        Self { state, running: None }
    }

    /// It waits for the round that is under way.
    pub fn state(&self, interrupt: &Interrupt) -> Result<TunerState, Error> {
        let mut settled = self.clone();
        settled.wait(interrupt)?;
        Ok(settled.state)
    }

    pub fn findings(&self) -> &Findings {
        &self.state.findings
    }

    /// Whether the next arrival must wait for a round to end.
    pub fn is_awaited(&self) -> bool {
        self.running.is_some() && self.state.arrivals + 1 >= self.state.due_at
    }

    pub fn wait(&mut self, interrupt: &Interrupt) -> Result<(), Error> {
        if let Some(running) = &self.running {
            self.state.upcoming = Some(running.findings(interrupt)?);
        }
        self.running = None;
        Ok(())
    }

    /// The yard then holds so many containers.
    pub(super) fn left(&mut self, visit: LoggedVisit, present: usize) {
        let departed = Arc::make_mut(&mut self.state.departed);
        departed.push_back(visit);
        departed.drain(..departed.len().saturating_sub(window::departures_for(present)));
    }

    /// Counts an arrival, and returns whether new findings take effect with it.
    pub(super) fn arrived(&mut self) -> bool {
        if self.is_awaited() {
            // Only an interrupt could fail it.
            _ = self.wait(&Interrupt::never());
        }
        let state = &mut self.state;
        state.arrivals += 1;
        let due = state.upcoming.take_if(|_| state.arrivals >= state.due_at);
        due.map(|findings| state.findings = findings).is_some()
    }

    /// Each arrival earns some work, and a round begins once it is paid for.
    pub(super) fn is_round_due(&self, yard: Size) -> bool {
        let TunerState { arrivals, begun_at, due_at, ref departed, .. } = self.state;
        let waited = arrivals - begun_at;
        arrivals >= due_at
            && waited >= SHORTEST_PAUSE
            && yard.has_turned_over(departed.len())
            && waited as f64 * work_for_an_arrival(arrivals) >= yard.work_of_a_round(departed.len())
    }

    /// `round` is given the visits that ended last.
    pub(super) fn begin(&mut self, round: impl FnOnce(&VecDeque<LoggedVisit>) -> Round) {
        let state = &mut self.state;
        let waited = state.arrivals - state.begun_at;
        state.begun_at = state.arrivals;
        state.due_at = state.arrivals + (waited / DELAY_DIVISOR).min(LONGEST_DELAY);
        let round = round(&state.departed);
        self.running = Some(Arc::new(Background::start(round, state.findings.clone())));
    }
}

/// The more it has seen, the less there is left to learn.
fn work_for_an_arrival(arrivals: usize) -> f64 {
    let fading = 1.0 / (1.0 + arrivals as f64 / ARRIVALS_TO_HALVE_THE_WORK);
    FIRST_WORK_FOR_AN_ARRIVAL * fading.max(LEAST_SHARE_OF_WORK)
}

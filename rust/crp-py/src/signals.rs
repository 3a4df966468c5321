//! Runs the core without the GIL, while Ctrl-C still gets through.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crp_core::{Error, Interrupt};
use pyo3::prelude::*;

use crate::convert::raise;

/// Stops solves on other threads, which Python's signals never reach.
#[pyclass(frozen, module = "crp._core")]
#[derive(Default)]
pub struct Cancel(AtomicBool);

#[pymethods]
impl Cancel {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn is_set(&self) -> bool {
        self.0.load(Relaxed)
    }

    fn set(&self) {
        self.0.store(true, Relaxed);
    }
}

/// With `cancel`, only that flag is watched, and the job never waits for the GIL.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    cancel: Option<&Cancel>,
    job: impl FnOnce(&Interrupt) -> Result<T, Error> + Send,
) -> PyResult<T> {
    interruptible_with(py, cancel, |_| Ok(()), job)
}

/// `on_poll` runs now and then with the GIL held. An error from it ends the job as a signal does.
pub fn interruptible_with<T: Send>(
    py: Python<'_>,
    cancel: Option<&Cancel>,
    on_poll: impl Fn(Python<'_>) -> PyResult<()> + Sync,
    job: impl FnOnce(&Interrupt) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let raised = OnceLock::new();
    let ask_python = || match Python::try_attach(|py| py.check_signals().and_then(|()| on_poll(py)))
    {
        Some(Ok(())) => false,
        Some(Err(error)) => raised.set(error).is_ok(),
        // The interpreter is shutting down.
        None => true,
    };
    let poll = || cancel.map_or_else(ask_python, |cancel| cancel.0.load(Relaxed));
    let result = py.detach(|| job(&Interrupt::new(&poll)));
    raised.into_inner().map_or_else(|| result.map_err(raise), Err)
}

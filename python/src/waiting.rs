//! Long work on a thread of its own, while Python's thread shows its progress and listens for Ctrl-C.
//!
//! Each call has its own threads and runtime, and none is left afterwards. So a process may fork between calls.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use takeover::{Failure, Progress, harmless};
use takeover_shared::Switch;
use tokio::sync::Notify;

/// How often Python gets its turn. More often answers Ctrl-C sooner, and takes the GIL from other threads more.
const TICK: Duration = Duration::from_millis(50);

/// How long work that was told to stop is waited for. After that it winds up in the background.
const WINDING_UP: Duration = Duration::from_millis(500);

/// The same for work that has results so far. It may have to replay and store a large set first.
const HANDING_OVER: Duration = Duration::from_secs(10);

create_exception!(
    takeover._native,
    Refused,
    PyException,
    "Bad input, in the words of the command line."
);

/// What the two threads share.
#[derive(Default)]
pub struct Watch {
    /// For a job that runs without a queue.
    pub switch: Switch,
    stop: Notify,
    progress: Mutex<Option<Progress>>,
    has_rows: AtomicBool,
}

impl Watch {
    /// Resolves at Ctrl-C.
    pub async fn stopped(&self) {
        self.stop.notified().await;
    }

    pub fn show(&self, progress: &Progress) {
        *self.progress.lock().expect("never poisoned") = Some(progress.clone());
    }

    /// Says that from now on the work answers Ctrl-C with its rows so far.
    pub fn promise_rows(&self) {
        self.has_rows.store(true, Ordering::Relaxed);
    }

    fn patience(&self) -> Duration {
        if self.has_rows.load(Ordering::Relaxed) || self.switch.changes() > 0 {
            HANDING_OVER
        } else {
            WINDING_UP
        }
    }

    fn report(&self, to: &Bound<PyAny>) -> PyResult<()> {
        let latest = self.progress.lock().expect("never poisoned").clone();
        let (share, counts, reasons) = match latest {
            Some(sweep) => (sweep.share, sweep.counts, sweep.reasons),
            None => {
                let share = f64::from(self.switch.done());
                let best = self
                    .switch
                    .best()
                    .map(|best| format!("{:.0}%; {best}", 100.0 * share));
                (share, best.unwrap_or_default(), Vec::new())
            }
        };
        to.call1((share, counts, reasons)).map(drop)
    }
}

pub fn raise(failure: impl Into<Failure>) -> PyErr {
    match failure.into() {
        Failure::Usage(why) => Refused::new_err(harmless(&why)),
        Failure::Failed(why) | Failure::Interrupted(why) => {
            PyRuntimeError::new_err(harmless(why.trim_start_matches("error: ")))
        }
        Failure::ClosedPipe => PyRuntimeError::new_err("a pipe was closed"),
    }
}

/// Does `work` without the GIL, and calls `progress` now and then. An exception of Python's stops the work.
pub fn attend<T: Send + 'static>(
    py: Python,
    progress: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Watch) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    attend_keeping(py, progress, work, |_, _| Ok(()))
}

/// As [`attend`], for work that returns what it has so far when it is stopped. The exception carries that as `_so_far`.
pub fn attend_anytime<T: Send + for<'py> IntoPyObject<'py> + 'static>(
    progress: &Bound<PyAny>,
    work: impl FnOnce(&Watch) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let py = progress.py();
    attend_keeping(py, Some(progress), work, |exception, so_far| {
        exception.value(py).setattr("_so_far", so_far)
    })
}

fn attend_keeping<T: Send + 'static>(
    py: Python,
    progress: Option<&Bound<PyAny>>,
    work: impl FnOnce(&Watch) -> Result<T, Failure> + Send + 'static,
    keep: impl FnOnce(&PyErr, T) -> PyResult<()>,
) -> PyResult<T> {
    takeover::prepare_to_be_embedded().map_err(raise)?;
    let (watch, (sender, receiver)) = (Arc::new(Watch::default()), mpsc::channel());
    let theirs = watch.clone();
    std::thread::Builder::new()
        .name("takeover".into())
        .spawn(move || sender.send(work(&theirs)).is_ok())
        .map_err(raise)?;
    let receiver = Mutex::new(receiver);
    let wait = |time| py.detach(|| receiver.lock().expect("never poisoned").recv_timeout(time));
    loop {
        match wait(TICK) {
            Ok(done) => return done.map_err(raise),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let why = "takeover met a bug, which standard error describes";
                return Err(PyRuntimeError::new_err(why));
            }
        }
        let report = |()| progress.map_or(Ok(()), |to| watch.report(to));
        if let Err(exception) = py.check_signals().and_then(report) {
            watch.switch.stop();
            watch.stop.notify_one();
            let (stopped, mut ended) = (Instant::now(), wait(TICK));
            while matches!(ended, Err(RecvTimeoutError::Timeout))
                && stopped.elapsed() < watch.patience()
            {
                // A second Ctrl-C ends the wait.
                py.check_signals()?;
                ended = wait(TICK);
            }
            if let Ok(Ok(so_far)) = ended {
                keep(&exception, so_far)?;
            }
            return Err(exception);
        }
    }
}

/// Runs `work` to its end on a runtime of its own.
pub fn block_on<T>(work: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime = tokio::runtime::Runtime::new()?;
    let done = runtime.block_on(work);
    // A job that was handed back may still be on its way to its next step.
    runtime.shutdown_background();
    done
}

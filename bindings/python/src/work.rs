//! Runs the library without the GIL, stops it on Ctrl-C, and raises its errors.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pathdb::{ErrorKind, Monitor};
use pyo3::prelude::*;

/// How often long work looks for a Ctrl-C.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

/// Runs work that cannot be cancelled, on this thread.
pub fn briefly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> pathdb::Result<T> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(|error| exception(py, &error))
}

/// Runs work on a thread of its own. Python handles signals only on its main thread, so this one
/// stays free to look for them.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Monitor) -> pathdb::Result<T> + Send,
) -> PyResult<T> {
    let monitor = Monitor::new();
    let (outcome, signalled) = py.detach(|| {
        std::thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = scope.spawn(|| {
                let _running = running;
                work(monitor.clone())
            });
            let mut signalled = Ok(());
            while signalled.is_ok()
                && ended.recv_timeout(SIGNAL_PERIOD) == Err(RecvTimeoutError::Timeout)
            {
                signalled =
                    Python::attach(|py| py.check_signals()).inspect_err(|_| monitor.cancel());
            }
            (worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), signalled)
        })
    });
    signalled?;
    outcome.map_err(|error| exception(py, &error))
}

/// The exception of `pathdb._errors` for an error.
fn exception(py: Python<'_>, error: &pathdb::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Io => "StorageError",
        ErrorKind::NotFound => "NotFoundError",
        ErrorKind::Ambiguous => "AmbiguousError",
        ErrorKind::InvalidOption => "OptionError",
        ErrorKind::TooLarge => "TooLargeError",
        ErrorKind::Damaged => "DamagedError",
        ErrorKind::NewerFormat => "NewerFormatError",
        ErrorKind::Busy => "BusyError",
        ErrorKind::ReadOnly => "ReadOnlyError",
        _ => "Error",
    };
    let raise = || {
        let exception = py.import("pathdb._errors")?.getattr(class)?.call1((error.to_string(),))?;
        exception.setattr("file", error.file())?;
        exception.setattr("line", error.line())?;
        exception.setattr("hint", error.hint())?;
        Ok(PyErr::from_value(exception))
    };
    raise().unwrap_or_else(|failure: PyErr| failure)
}

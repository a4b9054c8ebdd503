//! Progress reports and cancellation for long work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};

/// How far a stage of some work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// A few words for the user, such as "reading".
    pub stage: &'a str,
    /// Units done so far.
    pub done: u64,
    /// Units in all, or 0 if that is not known.
    pub total: u64,
}

type Listener = dyn Fn(Progress<'_>) + Send + Sync;

/// Watches long work, and can stop it from any thread. Clones share one switch.
///
/// ```
/// let monitor = pathdb::Monitor::new().on_progress(|p| eprintln!("{}: {}", p.stage, p.done));
/// monitor.clone().cancel();
/// assert!(monitor.is_cancelled());
/// ```
#[derive(Clone, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    listener: Option<Arc<Listener>>,
}

impl Monitor {
    /// A monitor that reports to nobody.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `listener` as the work advances, from whichever thread does the work.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// For the command's server: counts as cancelled once `limit` has passed, from now.
    #[doc(hidden)]
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(limit), ..self }
    }

    /// Makes the work end soon with [`ErrorKind::Cancelled`], leaving the store as it was.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The same switch without the listener, for the inner parts of work that reports as a whole.
    pub(crate) fn silent(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        Ok(())
    }

    /// Reports progress, and fails if the work is to stop.
    pub(crate) fn report(&self, stage: &str, done: u64, total: u64) -> Result<()> {
        if let Some(listener) = &self.listener {
            listener(Progress { stage, done, total });
        }
        self.check()
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}

//! A note of how far long work has come, for another thread to display; and a way to end that work.

use std::fmt;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// A shared slot that the work writes and a display polls. Clones see the same slot.
#[derive(Clone, Default)]
pub struct Progress {
    status: Arc<Mutex<Status>>,
    is_cancelled: Arc<AtomicBool>,
    has_sampled: Arc<AtomicBool>,
    may_estimate: Arc<AtomicBool>,
    listener: Option<fn(Status)>,
}

/// The last report to a [`Progress`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// What is being counted, such as `"states built"`. Empty before the first report.
    pub unit: &'static str,
    /// How many are done.
    pub done: u64,
    /// How many there will be, if that is known.
    pub total: Option<u64>,
}

impl Progress {
    /// Replaces the status.
    pub fn report(&self, unit: &'static str, done: u64, total: Option<u64>) {
        if self.is_cancelled.load(Ordering::Relaxed) {
            // Unlike a panic, this prints nothing.
            resume_unwind(Box::new("the work was cancelled"));
        }
        let status = Status { unit, done, total };
        *self.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
        self.listener.into_iter().for_each(|listener| listener(status));
    }

    /// The last status reported.
    pub fn status(&self) -> Status {
        *self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For where there is no other thread to poll: `listener` is called with each report. Not part of the stable API.
    #[doc(hidden)]
    pub fn heard_by(listener: fn(Status)) -> Self {
        Self { listener: Some(listener), ..Self::default() }
    }

    /// One whose reports nobody sees, but which is cancelled along with this one. Not part of the stable API.
    #[doc(hidden)]
    #[must_use]
    pub fn muted(&self) -> Self {
        Self { status: Arc::default(), listener: None, ..self.clone() }
    }

    /// Notes that the work has turned to sampled runs. Not part of the stable API.
    #[doc(hidden)]
    pub fn begin_sampling(&self) {
        self.has_sampled.store(true, Ordering::Relaxed);
    }

    /// Whether all the work so far has been exact. Not part of the stable API.
    #[doc(hidden)]
    pub fn is_all_exact(&self) -> bool {
        !self.has_sampled.load(Ordering::Relaxed)
    }

    /// Notes that the work will turn to an estimate where it must. Not part of the stable API.
    #[doc(hidden)]
    pub fn allow_estimate(&self) {
        self.may_estimate.store(true, Ordering::Relaxed);
    }

    /// Whether it has noted that. Not part of the stable API.
    #[doc(hidden)]
    pub fn may_estimate(&self) -> bool {
        self.may_estimate.load(Ordering::Relaxed)
    }

    /// Makes the work unwind at its next report, so it should have a thread of its own. Not part of the stable API.
    #[doc(hidden)]
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Progress").field(&self.status()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use super::Progress;

    #[test]
    fn muted_work_is_not_seen_but_is_still_cancelled() {
        let progress = Progress::default();
        let muted = progress.muted();
        muted.report("steps", 1, None);
        assert_eq!(progress.status().done, 0);
        progress.cancel();
        assert!(catch_unwind(|| muted.report("steps", 2, None)).is_err());
    }
}

//! Progress reports and cancellation for long work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

/// How far a piece of long work has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words for a person, such as `sorting suffixes`.
    pub phase: &'static str,
    /// The finished share of this phase, from 0 to 1, when it is known.
    pub fraction: Option<f64>,
}

/// Watches long work and can stop it. Clones share one cancel flag.
///
/// ```
/// use sufflex::{Control, Corpus, Error, Index, IndexOptions};
///
/// let control = Control::with_progress(|progress| eprintln!("{}", progress.phase));
/// control.cancel();
/// let options = IndexOptions::default().control(control);
/// let built = Index::build(&Corpus::from_texts(["banana"]), &options);
/// assert!(matches!(built, Err(Error::Cancelled)));
/// ```
#[derive(Clone, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    listener: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Control {
    /// A control that calls `listener` as the work goes on, from any thread.
    pub fn with_progress(listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { cancelled: Arc::default(), listener: Some(Arc::new(listener)) }
    }

    /// Makes the work end soon with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Reports progress, and fails if the work has been cancelled.
    pub(crate) fn report(&self, phase: &'static str, fraction: Option<f64>) -> Result<()> {
        if let Some(listener) = &self.listener {
            listener(Progress { phase, fraction });
        }
        self.check()
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Control").field("cancelled", &self.is_cancelled()).finish()
    }
}

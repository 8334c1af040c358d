//! How long each step of a build takes, and for how much of that only one thread has work.
//!
//! It is for the benchmarks. Without the feature `ledger`, every call here is empty.

#[cfg(feature = "ledger")]
pub use kept::{Step, take_steps};

/// Ends the step before, and begins one.
#[inline]
pub(crate) fn begin(_name: &'static str) {
    #[cfg(feature = "ledger")]
    kept::update(|ledger| ledger.steps.push(Step { name: _name, ..Step::default() }));
}

/// Runs `work` on a thread that had none.
#[inline]
pub(super) fn working<R>(work: impl FnOnce() -> R) -> R {
    changed_by(1, work)
}

/// Runs `wait` on a thread that had work.
#[inline]
pub(super) fn waiting<R>(wait: impl FnOnce() -> R) -> R {
    changed_by(-1, wait)
}

#[inline]
fn changed_by<R>(_threads: isize, run: impl FnOnce() -> R) -> R {
    #[cfg(feature = "ledger")]
    kept::update(|ledger| ledger.helpers += _threads);
    let result = run();
    #[cfg(feature = "ledger")]
    kept::update(|ledger| ledger.helpers -= _threads);
    result
}

#[cfg(feature = "ledger")]
mod kept {
    use std::sync::Mutex;
    use std::time::{Duration, Instant};

    /// One step of a build.
    #[derive(Clone, Copy, Debug, Default)]
    pub struct Step {
        /// What it does. A recursion repeats the names.
        pub name: &'static str,
        /// How long it took.
        pub time: Duration,
        /// The part of that in which no two threads had work.
        pub alone: Duration,
    }

    pub(super) struct Ledger {
        pub(super) steps: Vec<Step>,
        /// How many threads have work, less one.
        pub(super) helpers: isize,
        since: Option<Instant>,
    }

    static LEDGER: Mutex<Ledger> =
        Mutex::new(Ledger { steps: Vec::new(), helpers: 0, since: None });

    pub(super) fn update<R>(change: impl FnOnce(&mut Ledger) -> R) -> R {
        // Sleeping for the lock would take longer than many of the waits that are measured.
        let mut ledger = loop {
            if let Ok(ledger) = LEDGER.try_lock() {
                break ledger;
            }
        };
        let (now, is_alone) = (Instant::now(), ledger.helpers < 1);
        let passed = ledger.since.replace(now).map_or(Duration::ZERO, |since| now - since);
        if let Some(step) = ledger.steps.last_mut() {
            step.time += passed;
            step.alone += if is_alone { passed } else { Duration::ZERO };
        }
        change(&mut ledger)
    }

    /// The steps since the last call. Only one build may run at a time.
    pub fn take_steps() -> Vec<Step> {
        update(|ledger| std::mem::take(&mut ledger.steps))
    }
}

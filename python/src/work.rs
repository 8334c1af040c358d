//! Runs the library without the GIL, so that Ctrl-C stops it and a `fork` does not.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use sufflex::Control;

use crate::errors::{exception, of_panic};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// Runs `work` on this process's pool. If a signal's handler raises, the work is cancelled.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Control) -> sufflex::Result<T> + Send,
) -> PyResult<T> {
    let mut outcome = None;
    watch(py, Box::new(|control| outcome = Some(here(|| work(control)))))?;
    outcome.expect("the work has ended")
}

/// Runs short `work` on this thread. It must not use rayon, whose global pool a `fork` breaks.
pub(crate) fn here<T>(work: impl FnOnce() -> sufflex::Result<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(of_panic)?.map_err(exception)
}

fn watch(py: Python<'_>, work: Box<dyn FnOnce(Control) + Send + '_>) -> PyResult<()> {
    let (pool, control) = (pool(py)?, Control::default());
    py.detach(|| {
        pool.in_place_scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let its_control = control.clone();
            scope.spawn(move |_| {
                work(its_control);
                drop(running);
            });
            while ended.recv_timeout(BETWEEN_SIGNAL_CHECKS) == Err(RecvTimeoutError::Timeout) {
                // A daemon thread may outlive the interpreter.
                let checked = Python::try_attach(|py| py.check_signals());
                checked.transpose().inspect_err(|_| control.cancel())?;
            }
            Ok(())
        })
    })
}

/// A forked child has none of its parent's threads, so each process starts a pool of its own.
pub(crate) fn pool(_attached: Python<'_>) -> PyResult<&'static ThreadPool> {
    // It is locked only under the GIL, and so never while Python forks.
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().expect("no thread panics with the lock");
    let process = std::process::id();
    if let Some((_, pool)) = current.filter(|&(owner, _)| owner == process) {
        return Ok(pool);
    }
    let pool =
        ThreadPoolBuilder::new()
            .thread_name(|number| format!("sufflex-{number}"))
            .build()
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(current.insert((process, Box::leak(Box::new(pool)))).1)
}

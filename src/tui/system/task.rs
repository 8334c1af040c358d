//! Work off the drawing thread. Each question gets a task of its own, so a stale answer has
//! nowhere to arrive, and a task that nobody waits for any more is cancelled.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::time::{Duration, Instant};

use super::events::Wake;
use crate::{Control, Error, Progress, Result};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts tasks, and knows whether any is still running.
#[derive(Clone)]
pub(crate) struct Workers {
    wake: Sender<Wake>,
    running: Arc<AtomicUsize>,
    started: Arc<AtomicUsize>,
}

impl Workers {
    pub(crate) fn new(wake: Sender<Wake>) -> Self {
        Self { wake, running: Arc::default(), started: Arc::default() }
    }

    /// Runs `work` on a thread of its own.
    pub(crate) fn start<T: Send + Sync + 'static>(
        &self,
        work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
    ) -> Task<T> {
        let progress = Arc::new(Mutex::new(None));
        let latest = Arc::clone(&progress);
        let control = Control::with_progress(move |progress| *lock(&latest) = Some(progress));
        let watch = Watch { control: control.clone(), progress, started: Instant::now() };
        let task = Task { watch: Arc::new(watch), outcome: Arc::default() };
        let outcome = Arc::clone(&task.outcome);
        let started = self.spawn(Box::new(move || {
            let _ = outcome.set(work(&control).map(Arc::new));
        }));
        if let Err(error) = started {
            let _ = task.outcome.set(Err(Error::io("a new thread", error)));
        }
        task
    }

    fn spawn(&self, work: Box<dyn FnOnce() + Send>) -> std::io::Result<()> {
        let Self { wake, running, started } = self.clone();
        started.fetch_add(1, SeqCst);
        running.fetch_add(1, SeqCst);
        let run = move || {
            let finished = catch_unwind(AssertUnwindSafe(work));
            running.fetch_sub(1, SeqCst);
            let _ = wake.send(if finished.is_ok() { Wake::Answered } else { Wake::Panicked });
        };
        std::thread::Builder::new().spawn(run).map(drop)
    }

    /// How many tasks have been started so far.
    pub(crate) fn started(&self) -> usize {
        self.started.load(SeqCst)
    }

    /// Whether a thread is at work, if only on a cancelled task.
    #[cfg(test)]
    pub(crate) fn are_busy(&self) -> bool {
        self.running.load(SeqCst) > 0
    }
}

/// How a task is getting on. Dropping it cancels the task.
pub(crate) struct Watch {
    control: Control,
    progress: Arc<Mutex<Option<Progress>>>,
    started: Instant,
}

impl Watch {
    pub(crate) fn progress(&self) -> Option<Progress> {
        *lock(&self.progress)
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether it has taken long enough to say so. Quicker work would only flicker.
    pub(crate) fn is_slow(&self) -> bool {
        self.elapsed() >= Duration::from_millis(if cfg!(test) { 0 } else { 120 })
    }

    pub(crate) fn cancel(&self) {
        self.control.cancel();
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Where a task stands, its value aside.
#[derive(Clone, Copy)]
pub(crate) enum State<'a> {
    Running(&'a Watch),
    Cancelled,
    Failed(&'a Error),
    Done,
}

impl<'a> State<'a> {
    pub(crate) fn running(self) -> Option<&'a Watch> {
        if let Self::Running(watch) = self { Some(watch) } else { None }
    }

    pub(crate) fn failure(self) -> Option<&'a Error> {
        if let Self::Failed(error) = self { Some(error) } else { None }
    }

    /// This state, or `later` once this task is done.
    pub(crate) fn then(self, later: Self) -> Self {
        if matches!(self, Self::Done) { later } else { self }
    }
}

/// One piece of work. Clones share it.
pub(crate) struct Task<T> {
    watch: Arc<Watch>,
    outcome: Arc<OnceLock<Result<Arc<T>>>>,
}

impl<T> Clone for Task<T> {
    fn clone(&self) -> Self {
        Self { watch: Arc::clone(&self.watch), outcome: Arc::clone(&self.outcome) }
    }
}

impl<T> Task<T> {
    pub(crate) fn state(&self) -> State<'_> {
        match self.outcome.get() {
            Some(Ok(_)) => State::Done,
            Some(Err(Error::Cancelled)) => State::Cancelled,
            Some(Err(error)) => State::Failed(error),
            None if self.watch.control.is_cancelled() => State::Cancelled,
            None => State::Running(&self.watch),
        }
    }

    /// How it is getting on, for as long as it runs.
    pub(crate) fn watch(&self) -> Option<Arc<Watch>> {
        self.state().running().map(|_| Arc::clone(&self.watch))
    }

    pub(crate) fn value(&self) -> Option<&Arc<T>> {
        self.outcome.get()?.as_ref().ok()
    }
}

/// The answer to the latest of a series of questions. A view says before each frame what it
/// [`want`](Self::want)s, and the earlier answer stays on show until the new one is there.
pub(crate) struct Answer<Question, T> {
    asked: Option<(Question, Task<T>)>,
    shown: Option<Arc<T>>,
    /// Held by the task at work, so that fast typing does not pile up busy threads.
    turn: Weak<Mutex<()>>,
}

impl<Question, T> Default for Answer<Question, T> {
    fn default() -> Self {
        Self { asked: None, shown: None, turn: Weak::new() }
    }
}

impl<Question: Clone, T> Clone for Answer<Question, T> {
    fn clone(&self) -> Self {
        Self { asked: self.asked.clone(), shown: self.shown.clone(), turn: Weak::new() }
    }
}

impl<Question: Clone + PartialEq + Send + 'static, T: Send + Sync + 'static> Answer<Question, T> {
    /// Starts `work` unless `question` is the one last asked. Says whether a new answer has
    /// come into [`shown`](Self::shown).
    pub(crate) fn want(
        &mut self,
        workers: &Workers,
        question: &Question,
        work: impl FnOnce(&Question, &Control) -> Result<T> + Send + 'static,
    ) -> bool {
        if self.asked.as_ref().is_none_or(|(asked, _)| asked != question) {
            let turn = self.turn.upgrade().unwrap_or_default();
            self.turn = Arc::downgrade(&turn);
            let asked = question.clone();
            let task = workers.start(move |control| {
                let _turn = lock(&turn);
                control.check()?;
                work(&asked, control)
            });
            self.asked = Some((question.clone(), task));
        }
        let Some(value) = self.asked.as_ref().and_then(|(_, task)| task.value()) else {
            return false;
        };
        let is_new = self.shown.as_ref().is_none_or(|shown| !Arc::ptr_eq(shown, value));
        self.shown = Some(Arc::clone(value));
        is_new
    }
}

impl<Question, T> Answer<Question, T> {
    /// The latest answer, which may be to an earlier question.
    pub(crate) fn shown(&self) -> Option<&Arc<T>> {
        self.shown.as_ref()
    }

    /// The answer to the latest question.
    pub(crate) fn current(&self) -> Option<&Arc<T>> {
        self.shown().filter(|&shown| {
            let value = self.asked.as_ref().and_then(|(_, task)| task.value());
            value.is_some_and(|value| Arc::ptr_eq(shown, value))
        })
    }

    pub(crate) fn state(&self) -> State<'_> {
        self.asked.as_ref().map_or(State::Done, |(_, task)| task.state())
    }

    pub(crate) fn watch(&self) -> Option<Arc<Watch>> {
        self.asked.as_ref()?.1.watch()
    }

    /// Lets the next [`want`](Self::want) ask again if the work was cancelled or failed.
    pub(crate) fn retry(&mut self) {
        if matches!(self.state(), State::Cancelled | State::Failed(_)) {
            self.asked = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_newer_question_cancels_the_older_and_its_answer_is_dropped() {
        let (wake, woken) = mpsc::channel();
        let workers = Workers::new(wake);
        let (started, has_started) = mpsc::channel();
        let mut answer = Answer::default();
        answer.want(&workers, &1, move |_, control| {
            started.send(()).unwrap();
            while !control.is_cancelled() {
                std::thread::yield_now();
            }
            Ok("stale")
        });
        has_started.recv().unwrap();
        answer.want(&workers, &2, |_, _| Ok("fresh"));
        woken.iter().take(2).for_each(drop);
        answer.want(&workers, &2, |_, _| Ok("asked twice"));
        assert_eq!(answer.current().map(|value| **value), Some("fresh"));
        assert!(!workers.are_busy());
    }
}

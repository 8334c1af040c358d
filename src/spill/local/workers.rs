//! Running tasks as they are made, with no more of them in memory than there are threads.

use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;

use crate::{Error, Result};

pub(super) type Task<'a> = Box<dyn FnOnce() -> Result<()> + Send + 'a>;

/// Waits until a thread is free, and gives it the task.
pub(super) type Start<'s, 'a> = dyn FnMut(Task<'a>) -> Result<()> + 's;

/// Runs the tasks that `make` starts, until all are done or one fails. Its threads are not rayon's,
/// since `make` waits for them and may itself be on rayon's only one.
pub(super) fn run<'a>(
    threads: usize,
    make: &mut dyn FnMut(&mut Start<'_, 'a>) -> Result<()>,
) -> Result<()> {
    let (failure, (sender, receiver)) = (OnceLock::new(), sync_channel::<Task>(0));
    let made = thread::scope(|scope| {
        let (sender, receiver) = (sender, Arc::new(Mutex::new(receiver)));
        for _ in 0..threads {
            let (receiver, failure) = (receiver.clone(), &failure);
            let next = move || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
            let work = move || {
                if let Err(error) = std::iter::from_fn(next).try_for_each(|task| task()) {
                    failure.get_or_init(|| error);
                }
            };
            thread::Builder::new().spawn_scoped(scope, work).map_err(|error| {
                Error::TooLarge(format!("no thread could be started: {error}; lower --threads"))
            })?;
        }
        drop(receiver);
        make(&mut |task| match failure.get() {
            None => sender.send(task).map_err(|_| Error::Cancelled),
            Some(_) => Err(Error::Cancelled),
        })
    });
    failure.into_inner().map_or(made, Err)
}

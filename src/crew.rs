//! The threads that share one piece of construction, their memory, and its progress.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use crate::{Control, Result};

/// How many threads can run at once. More would only wait for each other. As in rayon,
/// `RAYON_NUM_THREADS` overrides what the system says.
pub(crate) fn cores() -> usize {
    let set = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    set.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Splits work between the threads of the current rayon pool, and reports how far it has come.
#[derive(Clone, Copy)]
pub(crate) struct Crew<'a> {
    threads: usize,
    /// The fewest elements worth handing to a thread.
    grain: usize,
    /// The bytes that the work may still take. Where a quick way needs more, it takes a frugal one.
    room: usize,
    control: &'a Control,
    phase: &'static str,
    /// The share of the phase that is done before this work, and after it.
    span: (f64, f64),
}

impl<'a> Crew<'a> {
    pub(crate) const GRAIN: usize = 1 << 15;

    pub(crate) fn new(phase: &'static str, threads: usize, control: &'a Control) -> Self {
        Self { threads, grain: Self::GRAIN, room: usize::MAX, control, phase, span: (0.0, 1.0) }
    }

    /// Lets tests reach the threaded paths on tiny inputs.
    #[cfg(test)]
    pub(crate) fn with_grain(self, grain: usize) -> Self {
        Self { grain, ..self }
    }

    pub(crate) fn grain(self) -> usize {
        self.grain
    }

    pub(crate) fn with_room(self, room: usize) -> Self {
        Self { room, ..self }
    }

    pub(crate) fn room(self) -> usize {
        self.room
    }

    /// The crew for a step during which `bytes` more are held.
    pub(crate) fn holding(self, bytes: usize) -> Self {
        self.with_room(self.room.saturating_sub(bytes))
    }

    /// Like `self`, with only as many threads as have room for `bytes` each.
    pub(crate) fn each_taking(self, bytes: usize) -> Self {
        self.at_most(self.room / bytes.max(1))
    }

    /// The crew for a step that takes this work's progress from `start` to `end`.
    pub(crate) fn during(self, start: f64, end: f64) -> Self {
        Self { span: (self.overall(start), self.overall(end)), ..self }
    }

    /// Reports that `fraction` of this work is done, and fails if it has been cancelled.
    pub(crate) fn reached(self, fraction: f64) -> Result<()> {
        self.control.report(self.phase, Some(self.overall(fraction)))
    }

    /// Fails if the work has been cancelled.
    pub(crate) fn check(self) -> Result<()> {
        self.control.check()
    }

    fn overall(self, fraction: f64) -> f64 {
        self.span.0 + (self.span.1 - self.span.0) * fraction
    }

    /// How many threads are worth using on `length` elements.
    pub(crate) fn threads_for(self, length: usize) -> usize {
        (length / self.grain).clamp(1, self.threads)
    }

    /// Like `self`, with no more than `threads` threads, and no fewer than one.
    pub(crate) fn at_most(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, self.threads), ..self }
    }

    /// `0..length` in one range a thread. Each starts at a multiple of 64, so that no two share
    /// a word of a bit set.
    pub(crate) fn ranges(self, length: usize) -> Vec<Range<usize>> {
        let size = length.div_ceil(self.threads_for(length)).next_multiple_of(64).max(64);
        (0..length).step_by(size).map(|start| start..length.min(start + size)).collect()
    }

    /// Runs `work` on every task, and returns the results in order.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        tasks: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let tasks: Vec<T> = tasks.into_iter().collect();
        if self.threads == 1 || tasks.len() < 2 {
            return tasks.into_iter().map(work).collect();
        }
        // Going through one `dyn` task type keeps rayon from being compiled anew for each caller.
        let mut slots: Vec<(Option<T>, Option<R>)> =
            tasks.into_iter().map(|task| (Some(task), None)).collect();
        let work = &work;
        let mut jobs: Vec<_> = slots
            .iter_mut()
            .map(|(task, result)| move || *result = task.take().map(work))
            .collect();
        run_all(jobs.iter_mut().map(|job| job as &mut (dyn FnMut() + Send)).collect());
        drop(jobs);
        slots.into_iter().filter_map(|(_, result)| result).collect()
    }

    /// As [`map`](Self::map), which leaves many tasks to all threads of the pool. Here no more
    /// run at once than the crew has threads.
    pub(crate) fn map_bounded<T: Send, R: Send>(
        self,
        tasks: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let waiting = Mutex::new(Vec::from_iter(tasks).into_iter().enumerate());
        let next = || waiting.lock().expect("no thread panics with the lock").next();
        let take_turns =
            |_| Vec::from_iter(std::iter::from_fn(next).map(|(number, task)| (number, work(task))));
        let mut results =
            Vec::from_iter(self.map(0..self.threads, take_turns).into_iter().flatten());
        results.sort_by_key(|&(number, _)| number);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs `work` on one piece of `values` a thread, with the index at which the piece starts.
    pub(crate) fn for_pieces<T: Send>(
        self,
        values: &mut [T],
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        let ranges = self.ranges(values.len());
        let pieces = split(values, ranges.iter().map(Range::len));
        self.map(ranges.iter().zip(pieces), |(range, piece)| work(range.start, piece));
    }
}

fn run_all(jobs: Vec<&mut (dyn FnMut() + Send)>) {
    jobs.into_par_iter().with_max_len(1).for_each(|job| job());
}

/// Cuts pieces of the given lengths from the front of `values`.
pub(crate) fn split<T>(
    mut values: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> Vec<&mut [T]> {
    let cut = |length| {
        let (piece, rest) = std::mem::take(&mut values).split_at_mut(length);
        values = rest;
        piece
    };
    lengths.into_iter().map(cut).collect()
}

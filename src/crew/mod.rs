//! The threads that share one piece of construction, their memory, and its progress.

pub(crate) mod ledger;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::{LockResult, Mutex, PoisonError};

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

    pub(crate) fn threads(self) -> usize {
        self.threads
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

    /// `0..length` in ranges for the threads to take in turn. Each starts at a multiple of 64, so
    /// that no two share a word of a bit set.
    pub(crate) fn ranges(self, length: usize) -> Vec<Range<usize>> {
        let crew = self.at_most(self.threads_for(length));
        let least = (length / (64 * crew.threads)).max(self.grain / 4);
        let in_words = crew.shrinking(length.div_ceil(64), least / 64, usize::MAX).into_iter();
        in_words.map(|words| 64 * words.start..length.min(64 * words.end)).collect()
    }

    /// As [`ranges`](Self::ranges), with only one for each thread.
    pub(crate) fn shares(self, length: usize) -> Vec<Range<usize>> {
        let size = length.div_ceil(self.threads_for(length)).next_multiple_of(64).max(64);
        (0..length).step_by(size).map(|start| start..length.min(start + size)).collect()
    }

    /// `0..length` in ranges of `least` to `most`. They shrink, so that all threads end together.
    pub(crate) fn shrinking(self, length: usize, least: usize, most: usize) -> Vec<Range<usize>> {
        let parts = if self.threads == 1 { 1 } else { 2 * self.threads };
        let (mut ranges, mut start) = (Vec::new(), 0);
        while start < length {
            let size = ((length - start) / parts).max(least).clamp(1, most).min(length - start);
            ranges.push(start..start + size);
            start += size;
        }
        ranges
    }

    /// Runs `work` on every task. Each thread takes the first that is left.
    pub(crate) fn for_each<T: Send>(
        self,
        tasks: impl IntoIterator<Item = T>,
        work: impl Fn(T) + Sync,
    ) {
        self.share(Vec::from_iter(tasks), |tasks| tasks.for_each(&work));
    }

    /// As [`for_each`](Self::for_each), with the results in order.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        tasks: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let tasks = Vec::from_iter(tasks);
        let mut results = Vec::from_iter(tasks.iter().map(|_| None));
        self.for_each(tasks.into_iter().zip(&mut results), |(task, own)| *own = Some(work(task)));
        results.into_iter().flatten().collect()
    }

    /// Runs `work` once on each thread, with the tasks that this thread comes to take.
    pub(crate) fn share<T: Send, R: Send>(
        self,
        tasks: Vec<T>,
        work: impl Fn(&mut dyn Iterator<Item = T>) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.threads.min(tasks.len());
        let (waiting, results) = (Mutex::new(tasks.into_iter()), Mutex::new(Vec::new()));
        on_threads(threads, &|| {
            let result = work(&mut std::iter::from_fn(|| unpoisoned(waiting.lock()).next()));
            unpoisoned(results.lock()).push(result);
        });
        unpoisoned(results.into_inner())
    }

    /// Runs `work` on pieces of `values`, each with the index at which it starts.
    pub(crate) fn for_pieces<T: Send>(
        self,
        values: &mut [T],
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        self.for_pieces_of(values, &work);
    }

    fn for_pieces_of<T: Send>(self, values: &mut [T], work: &(dyn Fn(usize, &mut [T]) + Sync)) {
        let ranges = self.ranges(values.len());
        let pieces = split(values, ranges.iter().map(Range::len));
        self.for_each(ranges.iter().zip(pieces), |(range, piece)| work(range.start, piece));
    }

    pub(crate) fn copy<T: Copy + Send + Sync>(self, from: &[T], to: &mut [T]) {
        self.for_pieces(to, |start, piece| piece.copy_from_slice(&from[start..][..piece.len()]));
    }
}

/// Runs `work` that many times at once. Going through `dyn` keeps rayon from being compiled anew
/// for each caller. A thread that waits there sleeps.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    match threads {
        0 => {}
        1 => work(),
        _ => ledger::waiting(|| {
            let half = |threads| move || ledger::working(|| on_threads(threads, work));
            rayon::join(half(threads / 2), half(threads.div_ceil(2)));
        }),
    }
}

/// A panic under one of these locks leaves its value whole, and is passed on by rayon.
fn unpoisoned<T>(result: LockResult<T>) -> T {
    result.unwrap_or_else(PoisonError::into_inner)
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

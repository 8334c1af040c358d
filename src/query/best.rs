//! Keeping the first rows of an order, in memory that depends only on the limit.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::{Control, Result};

/// Rows with smaller keys come first.
pub(super) type Key = (usize, usize, usize);

/// The first `limit` of the rows pushed, and how many were pushed.
pub(super) struct Best<T, F> {
    rows: Vec<T>,
    total: usize,
    limit: usize,
    key: F,
    /// A key that `limit` rows are known to come before or equal.
    cutoff: Option<Key>,
}

impl<T: Send, F: Fn(&T) -> Key + Copy + Send + Sync> Best<T, F> {
    pub(super) fn new(limit: Option<usize>, key: F) -> Self {
        Self { rows: Vec::new(), total: 0, limit: limit.unwrap_or(usize::MAX), key, cutoff: None }
    }

    /// Lets `work` push the rows of each part, on all threads.
    pub(super) fn gather<P: Sync>(
        parts: &[P],
        progress: &Tracker<'_>,
        limit: Option<usize>,
        key: F,
        work: impl Fn(&P, &mut Self) + Sync,
    ) -> Result<Self> {
        let empty = || Self::new(limit, key);
        let gathered = parts.par_iter().try_fold(empty, |mut best, part| {
            work(part, &mut best);
            progress.advance(parts.len()).map(|()| best)
        });
        gathered.try_reduce(empty, |earlier, later| Ok(earlier.joined(later)))
    }

    #[inline]
    pub(super) fn push(&mut self, row: T) {
        self.total += 1;
        if self.cutoff.is_none_or(|cutoff| (self.key)(&row) <= cutoff) {
            self.rows.push(row);
            self.prune();
        }
    }

    /// Selecting only when the rows have doubled costs O(1) for each, unlike a heap.
    #[inline]
    fn prune(&mut self) {
        if self.rows.len() / 2 > self.limit {
            let (_, next, _) = self.rows.select_nth_unstable_by_key(self.limit, self.key);
            self.cutoff = Some((self.key)(next));
            self.rows.truncate(self.limit);
        }
    }

    fn joined(mut self, mut later: Self) -> Self {
        if self.total == 0 {
            return later;
        }
        self.total += later.total;
        self.rows.append(&mut later.rows);
        self.prune();
        self
    }

    pub(super) fn finish(mut self) -> Ranked<T> {
        self.rows.par_sort_unstable_by_key(self.key);
        self.rows.truncate(self.limit);
        Ranked { rows: self.rows, total: self.total }
    }
}

/// Rows in their final order.
#[derive(Clone, Debug)]
pub(super) struct Ranked<T> {
    pub(super) rows: Vec<T>,
    /// How many there were before the limit.
    pub(super) total: usize,
}

/// Reports the share of parts that threads have finished, and passes on a cancellation.
pub(super) struct Tracker<'a> {
    control: &'a Control,
    phase: &'static str,
    finished: AtomicUsize,
}

impl<'a> Tracker<'a> {
    pub(super) fn start(control: &'a Control, phase: &'static str) -> Result<Self> {
        control.report(phase, None)?;
        Ok(Self { control, phase, finished: AtomicUsize::new(0) })
    }

    /// Counts one more of `parts` as finished.
    pub(super) fn advance(&self, parts: usize) -> Result<()> {
        let finished = self.finished.fetch_add(1, Ordering::Relaxed) + 1;
        self.control.report(self.phase, Some((finished as f64 / parts as f64).min(1.0)))
    }
}

/// Elements in one piece of parallel work. Tests take few, so that tiny texts are split too.
pub(super) const PIECE: usize = if cfg!(test) { 64 } else { 1 << 20 };

/// A range in pieces for threads.
pub(super) fn pieces(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(PIECE).map(move |start| start..(start + PIECE).min(range.end))
}

//! Keeping the first rows of an order, in memory that depends only on the limit.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::memory::{self, ALWAYS_AVAILABLE, Budget, SMALL_CLAIM};
use crate::{Control, Index, Result};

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
    /// How many rows it may hold before it asks the `allowance` for more.
    granted: usize,
    allowance: Option<Arc<Allowance>>,
}

/// Rows are asked for this many at a time.
const GRANT: usize = 256;

/// The memory for the rows that all threads gather.
struct Allowance {
    /// The system is asked only once the rows are many.
    budget: OnceLock<Budget>,
    /// The bytes granted so far, and those that the work holds beside the rows.
    taken: AtomicUsize,
}

impl Allowance {
    #[cold]
    fn grant(&self, bytes: usize) -> bool {
        !self.is_spent() && {
            self.taken.fetch_add(bytes, Ordering::Relaxed);
            !self.is_spent()
        }
    }

    fn is_spent(&self) -> bool {
        let taken = self.taken.load(Ordering::Relaxed) as u64;
        let unasked = if self.budget.get().is_some() { SMALL_CLAIM } else { ALWAYS_AVAILABLE / 4 };
        taken > unasked && taken > self.budget.get_or_init(Budget::now).room()
    }
}

/// The most bytes that `total` rows take while the first `limit` are gathered from `parts`.
pub(super) fn row_bytes<T>(total: usize, limit: Option<usize>, parts: usize) -> u64 {
    let kept =
        limit.map_or(total, |limit| total.min(limit.saturating_add(1).saturating_mul(2 * parts)));
    (kept + parts * GRANT) as u64 * size_of::<T>() as u64
}

impl<T: Send, F: Fn(&T) -> Key + Copy + Send + Sync> Best<T, F> {
    pub(super) fn new(limit: Option<usize>, key: F) -> Self {
        let (limit, granted) = (limit.unwrap_or(usize::MAX), usize::MAX);
        Self { rows: Vec::new(), total: 0, limit, key, cutoff: None, granted, allowance: None }
    }

    /// Lets `work` push the rows of each part, on all threads. If they do not fit they are still
    /// counted, so that the refusal has the right figure.
    pub(super) fn gather<P: Sync>(
        parts: &[P],
        progress: &Tracker<'_>,
        limit: Option<usize>,
        key: F,
        work: impl Fn(&P, &mut Self) + Sync,
    ) -> Result<Self> {
        let budget = memory::process_limit().map_or_else(OnceLock::new, |_| Budget::now().into());
        let allowance = Arc::new(Allowance { budget, taken: (progress.beside as usize).into() });
        let empty =
            || Self { granted: 0, allowance: Some(allowance.clone()), ..Self::new(limit, key) };
        let gathered = parts.par_iter().try_fold(empty, |mut best, part| {
            work(part, &mut best);
            progress.advance(parts.len()).map(|()| best)
        });
        let best = gathered.try_reduce(empty, |earlier, later| Ok(earlier.joined(later)))?;
        match allowance.budget.get() {
            Some(budget) if allowance.is_spent() => {
                let rows = row_bytes::<T>(best.total, limit, parts.len());
                Err(budget.refusal(progress.phase, progress.beside + rows))
            }
            _ => Ok(Self { granted: usize::MAX, allowance: None, ..best }),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, row: T) {
        self.total += 1;
        if self.cutoff.is_none_or(|cutoff| (self.key)(&row) <= cutoff) {
            if self.rows.len() >= self.granted {
                if !self.allowance.as_ref().is_some_and(|all| all.grant(GRANT * size_of::<T>())) {
                    return;
                }
                self.granted += GRANT;
            }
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
        // Under a limit they move a piece at a time, so that they are never held twice.
        let piece = memory::process_limit().map_or(usize::MAX, |_| (1 << 17) / size_of::<T>());
        if later.rows.len() > piece {
            self.rows.reserve_exact(later.rows.len());
            later.rows.reverse();
            while later.rows.len() > piece {
                self.rows.extend(later.rows.drain(later.rows.len() - piece..).rev());
                later.rows.shrink_to_fit();
            }
            later.rows.reverse();
        }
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
    /// The bytes that the work will hold beside the rows that it gathers.
    beside: u64,
}

impl<'a> Tracker<'a> {
    pub(super) fn start(control: &'a Control, phase: &'static str) -> Result<Self> {
        control.report(phase, None)?;
        Ok(Self { control, phase, finished: AtomicUsize::new(0), beside: 0 })
    }

    /// For work that takes `bytes` more while its rows are held, or after they are gathered.
    pub(super) fn beside(self, bytes: u64) -> Self {
        Self { beside: self.beside + bytes, ..self }
    }

    /// Claims the stacks for a walk over the intervals of `min_length` or more, with an `Open` for
    /// each that is open, and at most a `Row` for each. On periodic text they dwarf the index.
    pub(super) fn walking<Open, Row>(
        self,
        index: &Index,
        min_length: usize,
        limit: Option<usize>,
    ) -> Result<Self> {
        let (array, level) = (index.array(), size_of::<Open>() as u64);
        let bound = array.len() as u64 * level;
        if bound < SMALL_CLAIM || memory::process_limit().is_none() && memory::has_room(bound) {
            return Ok(self);
        }
        if (index.max_lcp() * rayon::current_num_threads()) as u64 * level < SMALL_CLAIM {
            return Ok(self);
        }
        let (stacks, rows) = index.walk_bytes::<Open, Row>(min_length, limit);
        memory::claim_first(self.phase, stacks, rows).map(|()| self.beside(stacks))
    }

    /// Counts one more of `parts` as finished.
    pub(super) fn advance(&self, parts: usize) -> Result<()> {
        let finished = self.finished.fetch_add(1, Ordering::Relaxed) + 1;
        self.control.report(self.phase, Some((finished as f64 / parts as f64).min(1.0)))
    }
}

impl Index {
    /// The most bytes that the stacks of [`Tracker::walking`] take, and the most that its rows do.
    pub(super) fn walk_bytes<Open, Row>(
        &self,
        min_length: usize,
        limit: Option<usize>,
    ) -> (u64, u64) {
        let measure = |part: Range<usize>| self.array().measure_walk(part, min_length);
        let (intervals, mut depths): (Vec<_>, Vec<_>) =
            self.array().parts(min_length).into_par_iter().map(measure).unzip();
        depths.sort_unstable();
        let open: usize = depths.iter().rev().take(rayon::current_num_threads()).sum();
        let rows = row_bytes::<Row>(intervals.iter().sum(), limit, intervals.len());
        (open as u64 * size_of::<Open>() as u64, rows)
    }
}

/// Elements in one piece of parallel work. Tests take few, so that tiny texts are split too.
pub(super) const PIECE: usize = if cfg!(test) { 64 } else { 1 << 20 };

/// A range in pieces for threads.
pub(super) fn pieces(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(PIECE).map(move |start| start..(start + PIECE).min(range.end))
}

//! The memory that building takes, and the figure that a refusal gives.
//!
//! Sorting makes do with the room that there is, so only one thing depends on what the text says:
//! how many LCP values are long. A figure always allows for as many as there can be.

use super::BuildOptions;
use crate::memory::Budget;
use crate::storage::WidePosition;
use crate::{Error, lcp, sort};

/// With this many bytes a symbol beyond the least, real text is sorted the quickest way. No more
/// is taken, which holds any text of bytes within `memory::MOST_BYTES_PER_SYMBOL`.
const AMPLE_PER_SYMBOL: u64 = 7;
/// Small tables of a fixed size count against no limit, and sorting may count on this much.
const UNCOUNTED: u64 = 2 << 20;

/// The bytes that one build takes, besides its symbols.
#[derive(Clone, Copy)]
pub(super) struct Needs<'a> {
    pub(super) length: usize,
    /// Every symbol is less than this.
    pub(super) limit: usize,
    pub(super) options: &'a BuildOptions,
}

impl Needs<'_> {
    /// The bytes of a position while building, and of its copy if it is then stored in fewer.
    fn widths(self) -> (usize, usize) {
        if self.options.is_wide(self.length) { (8, size_of::<WidePosition>()) } else { (4, 0) }
    }

    fn suffixes(self) -> u64 {
        self.length as u64 * self.widths().0 as u64
    }

    pub(super) fn sorting(self) -> u64 {
        let (width, algorithm) = (self.widths().0, self.options.algorithm);
        self.suffixes() + sort::least_memory(self.length, self.limit, width, algorithm) as u64
    }

    fn comparing(self, long: usize) -> u64 {
        let (width, copy) = self.widths();
        let values = lcp::memory(self.length, long, width, self.options.lcp_algorithm);
        self.suffixes() + values as u64 + (self.length + long) as u64 * copy as u64
    }

    /// At the peak, if `long` LCP values are long.
    pub(super) fn peak(self, long: usize) -> u64 {
        self.sorting().max(self.comparing(long))
    }

    /// The same, or if it is more, the finished index and what the question after it takes.
    pub(super) fn with_question(self, long: usize) -> u64 {
        let stored = if self.widths().1 == 0 { 4 } else { 5 };
        let (length, per_symbol) = (self.length as u64, self.options.question_per_symbol);
        let index = (length + long as u64 + length / 256) * stored + length;
        self.peak(long).max(index + per_symbol * length)
    }

    /// More is not taken, however much there is.
    pub(super) fn most(self) -> u64 {
        self.peak(self.length).max(self.sorting() + AMPLE_PER_SYMBOL * self.length as u64)
    }

    /// What may be taken to work out the figure for a refusal.
    pub(super) fn room_to_look(self, budget: Budget) -> usize {
        (budget.room().min(self.most()) + UNCOUNTED) as usize
    }

    /// What the sorter may take besides the suffix array.
    pub(super) fn room_to_sort(self, budget: Budget) -> usize {
        let room = budget.room().min(self.most()).saturating_sub(self.suffixes()) + UNCOUNTED;
        usize::try_from(room).unwrap_or(usize::MAX)
    }

    /// What the long LCP values may take.
    pub(super) fn room_for_long(self, budget: Budget) -> usize {
        let (width, copy) = self.widths();
        let room = budget.room().saturating_sub(self.comparing(0));
        usize::try_from(room / (width + copy) as u64 * width as u64).unwrap_or(usize::MAX)
    }

    /// The error for a text with up to `long` long values, whose symbols take `unbuilt` bytes that
    /// are not held yet.
    pub(super) fn refusal(self, budget: Budget, unbuilt: u64, long: usize) -> Error {
        let work = match self.with_question(long) > self.peak(long) {
            true => "answering this from an index",
            false => "building the index",
        };
        budget.refusal(work, unbuilt + self.with_question(long))
    }
}

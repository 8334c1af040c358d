//! Keeping the search for passages within the limit on memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Run;
use crate::{Index, Result, memory};

/// How many matches there are is known only as they are found, so they are counted as they come.
pub(super) struct Budget {
    start: memory::Budget,
    taken: AtomicU64,
}

impl Budget {
    pub(super) fn new(index: &Index) -> Result<Self> {
        let budget = Self { start: memory::Budget::now(), taken: 0.into() };
        // The claims, and the bands of the chains.
        budget.take(index.array().symbols.len()).map(|()| budget)
    }

    /// Counts runs, with what chaining them takes: a link, a rank and a copy.
    pub(super) fn take_runs(&self, count: usize) -> Result<()> {
        self.take(3 * count * size_of::<Run>())
    }

    pub(super) fn take(&self, bytes: usize) -> Result<()> {
        let taken = self.taken.fetch_add(bytes as u64, Relaxed) + bytes as u64;
        if taken <= self.start.room() {
            return Ok(());
        }
        Err(self.start.refusal("holding the matches found so far", taken))
    }

    pub(super) fn give_back(&self, bytes: usize) {
        self.taken.fetch_sub(bytes as u64, Relaxed);
    }
}

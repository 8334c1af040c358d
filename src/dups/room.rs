//! The memory that a comparison takes, and the one figure with which it is refused.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::tokens::Token;
use super::{CloneOptions, SourceFile};
use crate::memory::{self, Budget};
use crate::{Error, Result};

/// The search takes this much for any code: a key for each window, and a name.
const LEAST_PER_TOKEN: u64 = 15;
/// And this much if all of it is copied: each window's name and place, the index, and the cuts.
const MOST_PER_TOKEN: u64 = 30;
/// The threads' tables, and what the allocator keeps of the files as they are read.
const SPARE: u64 = 16 << 20;

#[derive(Debug)]
pub(super) struct Room {
    /// As it was before any file was read.
    budget: Budget,
    held: AtomicU64,
    tokens: AtomicU64,
}

impl Room {
    pub(super) fn new(options: &CloneOptions) -> Self {
        let budget = Budget::new(options.build.max_memory, 0, u64::MAX);
        Self { budget, held: 0.into(), tokens: 0.into() }
    }

    /// Counts a file, and says whether to keep it. Those that do not fit are counted all the same,
    /// so that the refusal has the figure for all of them.
    pub(super) fn admits(&self, file: &SourceFile, tokens: &[Token]) -> bool {
        let bytes =
            file.text.len() + 4 * file.line_count() + size_of_val(file) + size_of_val(tokens);
        self.held.fetch_add(bytes as u64, Relaxed);
        self.tokens.fetch_add(tokens.len() as u64, Relaxed);
        self.check().is_ok()
    }

    fn need(&self, per_token: u64) -> u64 {
        self.held.load(Relaxed) + self.tokens.load(Relaxed) * per_token
    }

    /// Fails if the files so far cannot be searched, however little of them is copied.
    pub(super) fn check(&self) -> Result<()> {
        if self.need(LEAST_PER_TOKEN) <= self.budget.room() { Ok(()) } else { Err(self.refusal()) }
    }

    /// Fails unless a step of the search may take `bytes` more.
    pub(super) fn claim(&self, bytes: usize) -> Result<()> {
        if self.is_ample() || memory::has_room(bytes as u64) { Ok(()) } else { Err(self.refusal()) }
    }

    /// The same error, but with the figure for the whole work if it is for want of memory.
    pub(super) fn explained(&self, error: Error) -> Error {
        if matches!(error, Error::TooLarge(_)) && !self.is_ample() { self.refusal() } else { error }
    }

    fn is_ample(&self) -> bool {
        self.need(MOST_PER_TOKEN) + SPARE <= self.budget.room()
    }

    fn refusal(&self) -> Error {
        self.budget.refusal("comparing this code", self.need(MOST_PER_TOKEN) + SPARE)
    }
}

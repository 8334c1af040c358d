//! How much memory may be used, and refusing work that would need more.
//!
//! Work that is given a limit, as a build is, makes a [`Budget`]. Any other calls [`claim`] before it
//! takes memory that grows with its input.

mod size;
mod system;

use std::sync::OnceLock;

pub(crate) use size::{format_need, format_size, parse_size};
pub(crate) use system::{Resident, address_room};

use crate::{Error, Result, storage};

/// Asking the system takes longer than work this small.
pub(crate) const ALWAYS_AVAILABLE: u64 = 16 << 20;

/// No text of bytes takes more than this for each, with its index and the building of it.
pub(crate) const MOST_BYTES_PER_SYMBOL: u64 = 14;

/// About what a process holds for its own running. It is not counted while little else is held, so
/// that a small text can be done within a small limit.
const OVERHEAD: u64 = 4 << 20;

/// A smaller claim is granted unseen.
pub(crate) const SMALL_CLAIM: u64 = 1 << 20;

static PROCESS_LIMIT: OnceLock<u64> = OnceLock::new();

/// The most memory that a piece of work may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Set by the user.
    Given(u64),
    /// What the work holds already, and what the system can still give.
    Available(u64),
}

impl Limit {
    /// The limit on work that holds `held` bytes so far.
    pub(crate) fn new(given: Option<u64>, held: u64) -> Self {
        given.map_or_else(|| Self::Available(system::available().saturating_add(held)), Self::Given)
    }

    pub(crate) fn bytes(self) -> u64 {
        let (Self::Given(bytes) | Self::Available(bytes)) = self;
        bytes
    }

    /// The error for `work`, which `needs` more: "about 3 GiB", say.
    pub(crate) fn refusal(self, work: &str, needs: &str) -> Error {
        let size = format_size(self.bytes());
        let (limit, way_out) = match self {
            Self::Given(_) => (format!("--max-memory is {size}"), "raise it"),
            Self::Available(_) => {
                (format!("{size} is available"), "free some, set a higher --max-memory to use swap")
            }
        };
        Error::TooLarge(format!(
            "{work} needs {needs} of memory, but {limit}; {way_out}, or take less input at a time"
        ))
    }
}

/// A limit, and how much of it is taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    limit: Limit,
    held: u64,
    /// What a refusal adds to its figure, since a measure differs a little from run to run.
    margin: u64,
}

impl Budget {
    /// For work that holds `held` bytes, and would take no more than `most` besides. Under a limit
    /// on the whole process, what that holds is measured, so that nothing is forgotten.
    pub(crate) fn new(given: Option<u64>, held: u64, most: u64) -> Self {
        if let Some(limit) = process_limit() {
            storage::return_freed_memory();
            let own = Resident::now().own;
            let measured = own.min(2 * own.saturating_sub(OVERHEAD));
            let margin = (measured + OVERHEAD / 2).saturating_sub(held.max(measured));
            let limit = Limit::Given(given.map_or(limit, |given| given.min(limit)));
            return Self { limit, held: held.max(measured), margin: margin.min(measured) };
        }
        let limit = match given {
            None if most <= ALWAYS_AVAILABLE && address_room().is_none() => {
                Limit::Available(held + ALWAYS_AVAILABLE)
            }
            given => Limit::new(given, held),
        };
        Self { limit, held, margin: 0 }
    }

    /// What is left for a question to take.
    pub(crate) fn now() -> Self {
        Self::new(None, 0, u64::MAX)
    }

    /// How many more bytes may be taken.
    pub(crate) fn room(self) -> u64 {
        self.limit.bytes().saturating_sub(self.held)
    }

    /// The error for `work`, which has no room. With room for `more` bytes it is sure to succeed.
    pub(crate) fn refusal(self, work: &str, more: u64) -> Error {
        let total = (self.held + self.margin).saturating_add(more);
        self.limit.refusal(work, &format!("about {}", format_need(total)))
    }
}

/// Makes `bytes` the limit on all that this process holds, and so on every [`claim`].
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn limit_process(bytes: u64) {
    PROCESS_LIMIT.get_or_init(|| bytes);
}

pub(crate) fn process_limit() -> Option<u64> {
    PROCESS_LIMIT.get().copied()
}

/// Refuses `work`, such as "listing k-mers", unless there is room for `bytes` more than are held
/// now. Nothing is set aside, so one call should cover all that is held at once.
pub(crate) fn claim(work: &str, bytes: u64) -> Result<()> {
    claim_first(work, bytes, 0)
}

/// As [`claim`], for work that will then take up to `later` bytes more. Those are not asked for
/// yet, but a refusal's figure includes them, so that it is the only one.
pub(crate) fn claim_first(work: &str, bytes: u64, later: u64) -> Result<()> {
    if bytes < SMALL_CLAIM {
        return Ok(());
    }
    let budget = Budget::new(None, 0, bytes);
    if bytes <= budget.room() { Ok(()) } else { Err(budget.refusal(work, bytes + later)) }
}

/// Whether a [`claim`] of `bytes` would be granted.
pub(crate) fn has_room(bytes: u64) -> bool {
    claim("", bytes).is_ok()
}

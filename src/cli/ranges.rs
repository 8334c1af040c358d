//! `repeats --rows ranges` on a corpus that is not held in memory.

use super::Status;
use super::console::Console;
use crate::Result;
use crate::request::{InputFlags, OutputFlags, Request};

/// Answers `request` without an index, if that is needed or faster; `None` if it is not.
pub(super) fn run(
    _: &Request,
    _: &InputFlags,
    _: &OutputFlags,
    _: &Console,
) -> Result<Option<Status>> {
    Ok(None)
}

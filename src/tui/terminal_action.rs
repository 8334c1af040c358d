//! What the explorer asks of the terminal.

use std::path::PathBuf;

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum TerminalAction {
    Quit,
    Suspend,
    Redraw,
    Copy(Vec<u8>),
    Edit(PathBuf, usize),
}

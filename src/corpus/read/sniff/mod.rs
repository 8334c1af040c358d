//! What an input is, by its first bytes.

mod others;
mod rows;
mod sequences;

pub(super) use others::{Other, binary_format, text_format};
pub(crate) use rows::rows_format;
pub(super) use sequences::{near_miss, sequence_format};

use crate::corpus::encoding::UTF8_MARK;

/// The lines that are not blank, without the space around them.
fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    (head.split(|byte| matches!(byte, b'\n' | b'\r')))
        .map(|line| line.strip_prefix(UTF8_MARK).unwrap_or(line).trim_ascii())
        .filter(|line| !line.is_empty())
}

/// As much of `head` as shows what kind of text it is. Every file of a folder is looked at.
fn start(head: &[u8]) -> &[u8] {
    &head[..head.len().min(4096)]
}

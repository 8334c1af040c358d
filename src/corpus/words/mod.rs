//! What a word is, and where lines, sentences and paragraphs end.
//!
//! A word is one of UAX #29, in the text as a reader sees it: without invisible marks and colour
//! codes, and with one shape of apostrophe.

mod boundary;
mod parts;
mod split;
#[cfg(test)]
mod tests;
mod visible;

#[cfg(feature = "cli")]
pub(crate) use boundary::loses_signs;
pub(crate) use boundary::{is_whole, may_end, may_start};
pub(super) use parts::for_each_gap;
pub(crate) use split::for_each;
pub(super) use split::for_each_as_written;
pub(super) use visible::{ESCAPE, as_shown, escape_at};

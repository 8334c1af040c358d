//! Source code to tokens, repeats to clone groups, and the gates that judge them.
//!
//! [`Sources`] reads and lexes files, and [`Sources::find_clones`] gives the [`Findings`].

mod align;
mod baseline;
mod changes;
mod files;
mod findings;
mod fold;
mod folders;
mod language;
mod lexer;
mod options;
mod public;
mod room;
mod search;
mod sizes;
mod sources;
mod summary;
mod tokens;
mod worth;

pub(crate) use align::AlignedLine;
pub(crate) use baseline::Baseline;
pub(crate) use changes::Changes;
pub(crate) use findings::{CloneCopy, CloneGroup, Findings};
pub(crate) use folders::{CopiedFolder, Entry};
pub(crate) use language::{Language, PLAIN_TEXT};
pub(crate) use options::{CloneOptions, Included, MAX_GAP};
pub use options::{Likeness, Tests};
pub use public::{DupCopy, DupGroup, Dups, DupsOptions, dups};
pub(crate) use sources::{Origin, SkipReason, SourceFile, Sources};
pub(crate) use summary::{LineCounts, Summary};

#[cfg(test)]
mod tests;

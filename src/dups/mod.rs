//! Source code to tokens, repeats to clone groups, and the gates that judge them.
//!
//! [`Sources`] reads and lexes files, and [`Sources::find_clones`] gives the [`Findings`].

#[cfg(feature = "cli")]
mod align;
#[cfg(feature = "cli")]
mod baseline;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod changes;
mod files;
mod findings;
mod fold;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod folders;
mod language;
mod lexer;
mod options;
mod public;
mod room;
mod search;
mod sizes;
mod sources;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod summary;
mod tokens;
mod worth;

#[cfg(feature = "cli")]
pub(crate) use align::AlignedLine;
#[cfg(feature = "cli")]
pub(crate) use baseline::Baseline;
pub(crate) use changes::Changes;
pub(crate) use findings::{CloneCopy, CloneGroup, Findings};
#[cfg_attr(not(feature = "cli"), allow(unused_imports))]
pub(crate) use folders::{CopiedFolder, Entry};
pub(crate) use language::{Language, PLAIN_TEXT};
#[cfg_attr(not(feature = "cli"), allow(unused_imports))]
pub(crate) use options::{CloneOptions, Included, MAX_GAP};
pub use options::{Likeness, Tests};
pub use public::{DupCopy, DupGroup, Dups, DupsOptions, dups};
pub(crate) use sources::{Origin, SkipReason, SourceFile, Sources};
#[cfg_attr(not(feature = "cli"), allow(unused_imports))]
pub(crate) use summary::{LineCounts, Summary};

#[cfg(test)]
mod tests;

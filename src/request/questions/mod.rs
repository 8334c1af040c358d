//! One file a question, with its flags, checks, columns and rows.
//!
//! A question is a struct of flags that implements [`Ask`], and a line in the list below. The doc
//! comments of the struct and its fields are the text of `--help`.

mod common;
mod count;
mod find;
mod kmers;
mod longest;
pub(crate) mod overlap;
mod passages;
mod patterns;
mod repeat_rows;
mod repeats;
mod report;
mod sharded;
mod stats;
mod suffixes;
mod templates;
mod tree;
mod unique;

/// What nearly every question needs.
mod prelude {
    pub(super) use super::{Ask, Columns, Examples, refuse};
    pub(super) use crate::Result;
    pub(super) use crate::report::{Cell, Total};
    pub(super) use crate::request::answer::{Outcome, units};
    pub(super) use crate::request::rows::{Excerpt, Rows};
    pub(super) use crate::request::{
        Choice, ReadingFlags, Request, Session, Words, choice, positive, whole,
    };
}

use clap::Subcommand;

pub(crate) use self::patterns::PatternFlags;
use self::prelude::*;
pub(crate) use self::repeat_rows::RepeatRows;
pub(crate) use self::repeats::KindFlag;
pub(super) use self::sharded::Sharded;
use crate::report::{Destination, Format};
use crate::{Control, Error};

/// The names of an answer's columns. Scripts rely on them, and on their order.
pub(crate) type Columns = &'static [&'static str];

/// What each example is for, and its line. A test runs them in `corpora/`.
pub(crate) type Examples = &'static [(&'static str, &'static str)];

/// A question's own flags, and all that follows from them.
pub(super) trait Ask {
    /// The examples that end its help.
    fn examples() -> Examples
    where
        Self: Sized;

    /// `for_reading` adds `text` to rows that hold only places.
    fn columns(&self, for_reading: bool) -> Columns;

    /// Adds the words that give these flags.
    fn describe(&self, words: &mut Words);

    /// Fails with advice if no corpus could serve these flags.
    fn check(&self, _reading: ReadingFlags) -> Result<()> {
        Ok(())
    }

    /// Fails with advice if this corpus cannot serve them. It builds nothing.
    fn check_corpus(&self, session: &Session, reading: ReadingFlags) -> Result<()> {
        session.saved_for(reading).map(drop)
    }

    /// A file that it reads besides the corpus, which may be `-`.
    fn side_file(&self) -> Option<&std::path::Path> {
        None
    }

    /// The bytes a symbol that it takes beside the index on ordinary text, with or without a limit
    /// on its rows. A build that is refused counts them into its figure.
    fn bytes_per_symbol(&self, _is_limited: bool) -> u64 {
        0
    }

    /// Writes the rows, building an index first if it needs one.
    fn answer(&self, session: &Session, request: &Request, rows: Rows<'_>) -> Result<Outcome>;

    /// The formats in which it is more than rows, and which [`draw`](Self::draw) writes.
    fn own_formats(&self) -> &'static [Format] {
        &[]
    }

    /// Writes the answer in one of its [`own_formats`](Self::own_formats).
    fn draw(
        &self,
        _: &Session,
        _: &Request,
        _: Format,
        _: &mut Destination<'_>,
        _: &Control,
    ) -> Result<Outcome> {
        Err(Error::invalid("this question has no format of its own"))
    }
}

/// Makes [`Question`] of the list. A command has the name of its module.
macro_rules! questions {
    ($($variant:ident($module:ident::$flags:ident),)*) => {
        $(pub(crate) use self::$module::$flags;)*

        /// What is asked of a corpus.
        #[derive(Subcommand, Clone, Debug, PartialEq)]
        pub(crate) enum Question {
            $($variant($flags),)*
        }

        impl Question {
            /// The command that asks it.
            pub(crate) fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => stringify!($module),)*
                }
            }

            /// The examples of the command `name`, if that is a question.
            pub(crate) fn examples(name: &str) -> Option<Examples> {
                match name {
                    $(stringify!($module) => Some($flags::examples()),)*
                    _ => None,
                }
            }

            pub(super) fn flags(&self) -> &dyn Ask {
                match self {
                    $(Self::$variant(flags) => flags,)*
                }
            }
        }
    };
}

questions! {
    Report(report::ReportFlags),
    Stats(stats::StatsFlags),
    Suffixes(suffixes::SuffixFlags),
    Count(count::CountFlags),
    Find(find::FindFlags),
    Longest(longest::LongestFlags),
    Repeats(repeats::RepeatFlags),
    Kmers(kmers::KmerFlags),
    Common(common::CommonFlags),
    Passages(passages::PassageFlags),
    Overlap(overlap::OverlapFlags),
    Templates(templates::TemplateFlags),
    Unique(unique::UniqueFlags),
    Tree(tree::TreeFlags),
}

impl Question {
    /// The patterns of `count` and `find`.
    pub(crate) fn patterns(&self) -> Option<&PatternFlags> {
        match self {
            Self::Count(CountFlags { patterns }) | Self::Find(FindFlags { patterns, .. }) => {
                Some(patterns)
            }
            _ => None,
        }
    }

    /// The columns of its rows. `for_reading` adds `text` to those that hold only places.
    pub(crate) fn columns(&self, for_reading: bool) -> Columns {
        self.flags().columns(for_reading)
    }
}

/// Fails with `advice` if `is_wrong`.
fn refuse(is_wrong: bool, advice: &str) -> Result<()> {
    if is_wrong { Err(Error::invalid(advice)) } else { Ok(()) }
}

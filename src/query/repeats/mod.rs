//! What repeats: as groups, as pairs, as ranges of text, and in tandem.

mod distinct;
mod element;
mod groups;
mod matching;
mod pairs;
mod partners;
mod ranges;
mod roots;
mod selection;
mod shape;
mod surprise;
mod tandem;

pub(super) use distinct::Listed;
pub use groups::{Repeat, Repeats};
pub use pairs::{CommonOptions, Pair, Pairs};
pub use tandem::{TandemRepeat, TandemRepeats};

use super::best::Key;
use crate::{Control, Error, Index, Result, Unit};

/// Which strings count as repeats. Each occurs twice or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RepeatKind {
    /// It loses an occurrence if it is extended on either side.
    #[default]
    Maximal,
    /// It is maximal, and lies inside no other maximal repeat.
    Supermaximal,
    /// It loses an occurrence if it is extended to the right: every LCP interval.
    All,
}

/// The order of repeats. Ties go by position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RepeatOrder {
    /// Longest first.
    #[default]
    Length,
    /// Most frequent first.
    Count,
    /// Greatest product of length and count first.
    Coverage,
    /// By first occurrence, and the longest first at one place.
    Position,
    /// First those that occur far more often than their units would explain, such as the names and
    /// pet phrases of a book. It is for [`Index::repeats`] only.
    Surprise,
}

impl RepeatOrder {
    #[inline]
    fn key(self, position: usize, length: usize, count: usize) -> Key {
        let weight = match self {
            Self::Length => length,
            Self::Count => count,
            Self::Coverage => length.saturating_mul(count),
            Self::Position | Self::Surprise => 0,
        };
        (!weight, position, !length)
    }
}

/// Which repeats to list, and in what order. Lengths count units.
#[derive(Clone, Debug, Default)]
pub struct RepeatOptions {
    pub(crate) kind: RepeatKind,
    pub(crate) min_length: Option<usize>,
    pub(crate) max_length: Option<usize>,
    pub(crate) min_count: usize,
    pub(crate) min_documents: usize,
    pub(crate) matching: Option<String>,
    pub(crate) min_period: usize,
    pub(crate) max_period: Option<usize>,
    pub(crate) order: RepeatOrder,
    pub(crate) distinct: bool,
    /// If the documents are pieces of others, the number of the whole for each.
    pub(crate) owners: Option<std::sync::Arc<[usize]>>,
    pub(crate) limit: Option<usize>,
    pub(crate) control: Control,
}

setters!(RepeatOptions {
    /// Which strings count as repeats.
    kind: RepeatKind,
    /// Leaves out shorter repeats. The default is 20 characters or bytes, 5 words or 2 lines, or
    /// the length of the longest repeat if that is less.
    min_length: usize,
    /// Leaves out longer repeats.
    max_length: usize,
    /// Leaves out repeats that occur less often.
    min_count: usize,
    /// Leaves out repeats that fewer documents hold.
    min_documents: usize,
    /// The order of the rows.
    order: RepeatOrder,
    /// Leaves out the repeats and tandem runs that add little to those before them in the order:
    /// other cuts of the same text, the same text with other numbers in it, and other pieces of one
    /// element of a genome. With a limit, a result's total is then at most one more than the limit.
    distinct: bool,
    /// Leaves out tandem runs of a shorter period.
    min_period: usize,
    /// Leaves out tandem runs of a longer period.
    max_period: usize,
});

impl RepeatOptions {
    /// Keeps the repeats whose first occurrence, taken alone, holds a match of this regex.
    #[must_use]
    pub fn matching(mut self, regex: impl Into<String>) -> Self {
        self.matching = Some(regex.into());
        self
    }

    /// Fails if these options ask for what only a list of repeats has, and `rows` lack.
    fn check_plain(&self, rows: &str) -> Result<()> {
        let lack = match self.order {
            _ if self.distinct => "no variants to leave out",
            RepeatOrder::Surprise => "no order by surprise",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("{rows} have {lack}")))
    }
}

pub(super) fn check_lengths(min_length: Option<usize>, max_length: Option<usize>) -> Result<()> {
    match (min_length, max_length) {
        (Some(least), Some(most)) if least > most => Err(Error::invalid(format!(
            "--min-length {least} is more than --max-length {most}: lower the one or raise the other"
        ))),
        _ => Ok(()),
    }
}

impl Index {
    /// A length from which repeats are usually worth a look.
    pub(crate) fn usual_min_length(&self) -> usize {
        match self.text().reading().unit {
            Unit::Char | Unit::Byte => 20,
            Unit::Word => 5,
            Unit::Line | Unit::Template => 2,
        }
    }

    /// Checks the options and the index, and settles the minimum length.
    pub(crate) fn min_length_for(&self, options: &RepeatOptions) -> Result<usize> {
        check_lengths(options.min_length, options.max_length)?;
        self.check_integrity()?;
        let default = || {
            let usual = self.usual_min_length();
            // Whoever asks for short repeats wants more than one length of them.
            if options.max_length.is_some_and(|most| most < usual) {
                return 1;
            }
            let is_reached = self.array().clusters(0..self.suffix_count(), usual).next().is_some();
            if is_reached { usual } else { self.max_lcp() }
        };
        Ok(options.min_length.unwrap_or_else(default).max(1))
    }
}

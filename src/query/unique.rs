//! Minimal unique substrings.

use serde::{Deserialize, Serialize};

use super::Occurrence;
use super::best::{Best, Ranked, Tracker, pieces, row_bytes};
use super::repeats::check_lengths;
use crate::storage::WidePosition;
use crate::{Control, Index, Result, memory};

/// The order of unique substrings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UniqueOrder {
    /// Corpus order.
    #[default]
    Position,
    /// Shortest first, then by position.
    Length,
}

/// Which unique substrings to list, and in what order.
#[derive(Clone, Debug, Default)]
pub struct UniqueOptions {
    pub(crate) min_length: Option<usize>,
    pub(crate) max_length: Option<usize>,
    pub(crate) order: UniqueOrder,
    pub(crate) limit: Option<usize>,
    pub(crate) control: Control,
}

setters!(UniqueOptions {
    /// Leaves out those of fewer units.
    min_length: usize,
    /// Leaves out those of more units.
    max_length: usize,
    /// The order of the rows.
    order: UniqueOrder,
});

/// A string that occurs once, while every shorter part of it occurs again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UniqueSubstring {
    /// Its length in units.
    pub length: usize,
    /// Where it is.
    pub occurrence: Occurrence,
}

#[derive(Clone, Copy, Debug)]
struct Stretch {
    position: WidePosition,
    length: WidePosition,
}

/// The rows of [`Index::unique_substrings`].
#[derive(Clone, Debug)]
pub struct UniqueSubstrings {
    index: Index,
    found: Ranked<Stretch>,
}

rows!(UniqueSubstrings of UniqueSubstring, in found);

impl UniqueSubstrings {
    /// The substring in a row, or `None` past the last.
    pub fn get(&self, row: usize) -> Option<UniqueSubstring> {
        let stretch = self.found.rows.get(row)?;
        let length = stretch.length.get();
        Some(UniqueSubstring {
            length,
            occurrence: self.index.locate(stretch.position.get(), length),
        })
    }
}

impl Index {
    /// For each position, the length of the longest repeat that starts there.
    pub(super) fn repeat_lengths(&self) -> crate::storage::Positions {
        let array = self.array();
        array.by_position(|ranks| array.lcp_around(ranks).map(|(before, after)| before.max(after)))
    }

    /// The minimal unique substrings, in O(n) time and one more position for each unit.
    ///
    /// After Ilie and Smyth, "Minimum unique substrings and maximum repeats" (2011).
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, UniqueOptions};
    /// let corpus = Corpus::from_texts(["banana"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let unique = index.unique_substrings(&UniqueOptions::default())?;
    /// let texts: Vec<_> = unique.iter().map(|row| corpus.excerpt(row.occurrence)).collect();
    /// assert_eq!(texts, [&b"b"[..], b"nan"]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn unique_substrings(&self, options: &UniqueOptions) -> Result<UniqueSubstrings> {
        check_lengths(options.min_length, options.max_length)?;
        const PHASE: &str = "finding unique substrings";
        let progress = Tracker::start(&options.control, PHASE)?;
        self.check_integrity()?;
        let parts: Vec<_> = pieces(0..self.forward_length()).collect();
        let rows = row_bytes::<Stretch>(self.forward_length(), options.limit, parts.len());
        memory::claim_first(PHASE, self.array().position_table_bytes(), rows)?;
        let wanted = options.min_length.unwrap_or(1)..=options.max_length.unwrap_or(usize::MAX);
        let repeated = self.repeat_lengths();
        let key = |stretch: &Stretch| match options.order {
            UniqueOrder::Position => (stretch.position.get(), 0, 0),
            UniqueOrder::Length => (stretch.length.get(), stretch.position.get(), 0),
        };
        let found = Best::gather(&parts, &progress, options.limit, key, |part, best| {
            for position in part.clone() {
                // One unit more than the longest repeat here is unique. It is minimal if it still
                // repeats without its first unit.
                let length = repeated.get(position) + 1;
                if repeated.get(position + 1) + 1 >= length
                    && wanted.contains(&length)
                    && self.array().symbols.at(position + length - 1).is_some()
                {
                    let (position, length) =
                        (WidePosition::new(position), WidePosition::new(length));
                    best.push(Stretch { position, length });
                }
            }
        })?;
        Ok(UniqueSubstrings { index: self.clone(), found: found.finish() })
    }
}

//! The sorted suffixes themselves.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Occurrence;
use crate::{Index, Strand};

/// One entry of the suffix array, with its LCP value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suffix {
    /// Its place in the sorted order, from 0.
    pub rank: usize,
    /// How many units it shares with the suffix before it.
    pub lcp: usize,
    /// Its text, which runs to the end of its document.
    pub occurrence: Occurrence,
}

/// Neighbouring suffixes, from [`Index::suffixes`].
#[derive(Clone, Debug)]
pub struct Suffixes {
    index: Index,
    /// Ranks that count the sentinels.
    ranks: Range<usize>,
    sentinels: usize,
}

rows!(Suffixes of Suffix);

impl Suffixes {
    /// How many rows there are.
    pub fn len(&self) -> usize {
        self.ranks.len()
    }

    /// The suffix in a row, or `None` past the last.
    pub fn get(&self, row: usize) -> Option<Suffix> {
        let rank = self.ranks.clone().nth(row)?;
        if let Some(real) = rank.checked_sub(self.sentinels) {
            return Some(Suffix { rank, ..self.index.suffix(real)? });
        }
        let end = self.index.corpus().document_text(rank).len();
        let occurrence = Occurrence { document: rank, start: end, end, strand: Strand::Forward };
        Some(Suffix { rank, lcp: 0, occurrence })
    }
}

impl Index {
    /// How many suffixes there are: one for each unit, on each indexed strand.
    pub fn suffix_count(&self) -> usize {
        self.array().len()
    }

    /// The suffix at `rank`, or `None` past the last.
    pub fn suffix(&self, rank: usize) -> Option<Suffix> {
        let occurrence = self.occurrence(rank, usize::MAX)?;
        Some(Suffix { rank, lcp: self.array().lcp(rank), occurrence })
    }

    /// The first `length` units of the suffix at `rank`, or all of it if it is shorter.
    pub fn occurrence(&self, rank: usize, length: usize) -> Option<Occurrence> {
        let position = (rank < self.suffix_count()).then(|| self.array().suffix(rank))?;
        Some(self.locate(position, length.min(self.text().remaining(position))))
    }

    /// The [`suffixes`](Self::suffixes) that start with `prefix`, with no sentinel.
    pub fn suffixes_starting(&self, prefix: impl AsRef<[u8]>) -> Suffixes {
        self.suffixes(prefix, false)
    }

    /// The [`suffixes`](Self::suffixes) that start with `prefix`, ranked as if each document ended
    /// in a sentinel.
    pub fn suffixes_with_sentinels(&self, prefix: impl AsRef<[u8]>) -> Suffixes {
        self.suffixes(prefix, true)
    }

    /// The suffixes that start with `prefix`, in order.
    ///
    /// With `sentinel` each document also has an empty suffix, the `$` of the textbooks. These
    /// come first, and the other ranks move up.
    ///
    /// It does not look for damage in a saved index; [`check`](Self::check) does.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions};
    /// let index = Index::build(&Corpus::from_texts(["banana"]), &IndexOptions::default())?;
    /// let (starts, lcps): (Vec<_>, Vec<_>) =
    ///     index.suffixes("", true).iter().map(|row| (row.occurrence.start, row.lcp)).unzip();
    /// assert_eq!(starts, [6, 5, 3, 1, 0, 4, 2]);
    /// assert_eq!(lcps, [0, 0, 1, 3, 0, 0, 2]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn suffixes(&self, prefix: impl AsRef<[u8]>, sentinel: bool) -> Suffixes {
        let sentinels = if sentinel { self.corpus().document_count() } else { 0 };
        let ranks = match prefix.as_ref() {
            [] => 0..self.suffix_count() + sentinels,
            prefix => {
                let ranks = self.ranks(prefix);
                ranks.start + sentinels..ranks.end + sentinels
            }
        };
        Suffixes { index: self.clone(), ranks, sentinels }
    }

    /// The rank of the suffix at the first unit from byte `start` of a document, if it has one.
    ///
    /// It reads through the suffix array, unless another question has built the inverse.
    pub fn rank_of(&self, document: usize, start: usize) -> Option<usize> {
        self.array().rank_of(self.position_in(document, start)?)
    }

    /// The position of the first unit from byte `start` of a document, if it has one.
    pub(super) fn position_in(&self, document: usize, start: usize) -> Option<usize> {
        let corpus = self.corpus();
        if document >= corpus.document_count() || start >= corpus.document_text(document).len() {
            return None;
        }
        let position = self.text().position_at(document, start);
        self.text().document_positions(document).contains(&position).then_some(position)
    }
}

//! Maximal pairs within a corpus, and maximal exact matches between two parts of it.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::partners::{Side, Start};
use super::selection::{Group, Purpose, Selection};
use super::{RepeatKind, RepeatOptions, RepeatOrder};
use crate::query::Occurrence;
use crate::query::best::Best;
use crate::{Control, Error, Index, Result, memory};

/// Two occurrences of a string that cannot both be extended, on either side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// The string's length in units.
    pub length: usize,
    /// The earlier place, always on the forward strand.
    pub first: Occurrence,
    /// The other. A palindrome of DNA pairs with its own place on the reverse strand.
    pub second: Occurrence,
}

/// Which matches between two inputs to list.
#[derive(Clone, Debug, Default)]
pub struct CommonOptions {
    pub(crate) min_length: Option<usize>,
    pub(crate) unique: bool,
    pub(crate) limit: Option<usize>,
    pub(crate) control: Control,
}

setters!(CommonOptions {
    /// Leaves out shorter matches. The default is 20 characters or bytes, 5 words or 2 lines, or
    /// the length of the longest match if that is less.
    min_length: usize,
    /// Keeps the matches that occur once in each input, on all indexed strands together (MUMs).
    unique: bool,
});

/// The rows of [`Index::repeat_pairs`] and [`Index::common`]. There can be quadratically many, so
/// they are made as they are read.
#[derive(Clone, Debug)]
pub struct Pairs {
    index: Index,
    groups: Vec<Group>,
    order: RepeatOrder,
    limit: Option<usize>,
    /// The suffixes that can be the first of a pair.
    first: Side,
    /// Those that can be the second, if they are not the same.
    second: Option<Side>,
    /// Whether each pair is met from both its places.
    is_symmetric: bool,
}

impl<'a> IntoIterator for &'a Pairs {
    type Item = Pair;
    type IntoIter = Box<dyn Iterator<Item = Pair> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl Serialize for Pairs {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl Pairs {
    /// The pairs, in order.
    pub fn iter(&self) -> impl Iterator<Item = Pair> + '_ {
        // The pairs of groups that tie are mixed, and go by position.
        let ties = self.groups.chunk_by(|one, other| match self.order {
            RepeatOrder::Length | RepeatOrder::Position => {
                one.key(self.order).0 == other.key(self.order).0
            }
            _ => one.key(self.order) == other.key(self.order),
        });
        let starts = ties.flat_map(|groups| self.starts(groups));
        starts.flat_map(|start| self.pairs_from(start)).take(self.limit.unwrap_or(usize::MAX))
    }

    /// How many pairs [`iter`](Self::iter) gives. They are counted without being made.
    pub fn count(&self) -> usize {
        let count_partners = self.second().partner_counter();
        let count_group = |group: &Group| {
            let mut meetings = 0;
            self.for_each_start(group, |start| {
                meetings += count_partners(&start) + usize::from(self.is_own_partner(&start));
            });
            meetings
        };
        let meetings: usize = self.groups.par_iter().map(count_group).sum();
        (meetings / (1 + usize::from(self.is_symmetric))).min(self.limit.unwrap_or(usize::MAX))
    }

    fn second(&self) -> &Side {
        self.second.as_ref().unwrap_or(&self.first)
    }

    fn for_each_start(&self, group: &Group, visit: impl FnMut(Start)) {
        self.first.for_each_start(self.second(), &self.index, group.interval(), visit);
    }

    fn starts(&self, groups: &[Group]) -> Vec<Start> {
        // A pair has two places, so this many starts are sure to give enough pairs.
        let enough = self.limit.map(|limit| limit.saturating_mul(2));
        let mut starts =
            Best::new(enough, |start: &Start| (start.position.get(), !start.length.get(), 0));
        groups.iter().for_each(|group| self.for_each_start(group, |start| starts.push(start)));
        starts.finish().rows
    }

    fn pairs_from(&self, start: Start) -> impl Iterator<Item = Pair> + '_ {
        let (index, position, length) = (&self.index, start.position.get(), start.length.get());
        let partners = self.second().partners(&start).map(|rank| index.array().suffix(rank));
        let mut later: Vec<usize> =
            partners.filter(|&other| index.place(other, length) >= position).collect();
        later.sort_unstable_by_key(|&other| (index.place(other, length), other));
        let first = index.locate(position, length);
        later.into_iter().map(move |other| Pair {
            length,
            first,
            second: index.locate(other, length),
        })
    }

    /// Whether it pairs with its own place on the other strand, and so is met only once.
    fn is_own_partner(&self, start: &Start) -> bool {
        let (array, position, length) =
            (self.index.array(), start.position.get(), start.length.get());
        let mirror = self.index.mirror(position, length);
        self.is_symmetric
            && self.index.text().reading().both_strands
            && array.common_extension(position, mirror, length + 1) == length
    }
}

impl Selection<'_> {
    fn pairs(mut self) -> Result<Pairs> {
        let Some(limit) = self.options.limit else { return self.pairs_of(self.ranked(None)?.rows) };
        // With both strands two groups, a string and its reverse complement, share their pairs.
        let mut quota = limit.saturating_add(1).saturating_mul(2);
        match self.options.order {
            RepeatOrder::Position => loop {
                let earliest = self.ranked(Some(quota))?;
                // The groups that are left out have no pair before the last one that is kept.
                let last = earliest.rows.last().filter(|_| earliest.total > quota);
                let bound = last.map(|last| self.index.locate(last.first.get(), 0));
                let pairs = self.pairs_of(earliest.rows)?;
                let before = |bound| pairs.iter().take_while(|pair| pair.first < bound).count();
                if bound.is_none_or(|bound| before(bound) == limit) {
                    return Ok(pairs);
                }
                quota = quota.saturating_mul(16);
            },
            RepeatOrder::Count | RepeatOrder::Coverage | RepeatOrder::Surprise => {
                self.pairs_of(self.ranked(Some(quota))?.rows)
            }
            RepeatOrder::Length => loop {
                let longest = self.ranked(Some(quota))?;
                let Some(last) = longest.rows.last().filter(|_| longest.total > quota) else {
                    return self.pairs_of(longest.rows);
                };
                // All groups that tie with the last are needed. Even so there may be too few
                // pairs, as a repeat that two inputs share need not be a match between them.
                let least = std::mem::replace(&mut self.min_length, last.length.get());
                let pairs = self.pairs_of(self.ranked(None)?.rows)?;
                if pairs.count() == limit {
                    return Ok(pairs);
                }
                (self.min_length, quota) = (least, quota.saturating_mul(16));
            },
        }
    }

    fn pairs_of(&self, groups: Vec<Group>) -> Result<Pairs> {
        self.options.control.report("pairing repeats", None)?;
        let index = self.index;
        memory::claim("pairing repeats", Side::most_bytes(index, &groups))?;
        let side = |positions: Range<usize>| Side::new(index, &groups, positions);
        let (first, second) = match &self.purpose {
            Purpose::Between { second, .. } => (side(0..second.start), Some(side(second.clone()))),
            _ => {
                let both_strands = index.text().reading().both_strands;
                (side(0..index.forward_length()), both_strands.then(|| side(0..usize::MAX)))
            }
        };
        index.array().prepare_tree();
        let is_symmetric = !matches!(self.purpose, Purpose::Between { .. });
        let (order, limit) = (self.options.order, self.options.limit);
        Ok(Pairs { index: index.clone(), groups, order, limit, first, second, is_symmetric })
    }
}

impl Index {
    /// The maximal pairs of the chosen repeats, each once, in time that goes with their number.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, RepeatOptions};
    /// let index = Index::build(&Corpus::from_texts(["xabcyabcz"]), &IndexOptions::default())?;
    /// let pairs = index.repeat_pairs(&RepeatOptions::default())?;
    /// let rows: Vec<_> = pairs.iter().map(|p| (p.length, p.first.start, p.second.start)).collect();
    /// assert_eq!(rows, [(3, 1, 5)]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn repeat_pairs(&self, options: &RepeatOptions) -> Result<Pairs> {
        options.check_plain("pairs")?;
        let min_length = self.min_length_for(options)?;
        // A repeat that is not maximal has no maximal pair.
        let kind = if options.kind == RepeatKind::All { RepeatKind::Maximal } else { options.kind };
        let options = &options.clone().kind(kind);
        Selection { index: self, options, min_length, purpose: Purpose::Places }.pairs()
    }

    /// The maximal exact matches between the first `first_documents` documents and the others,
    /// longest first. Repeats within either part cost no more than the walk over them.
    ///
    /// ```
    /// # use sufflex::{CommonOptions, Corpus, Index, IndexOptions};
    /// let corpus = Corpus::from_texts(["a common thread", "uncommon"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let longest = index.common(1, &CommonOptions::default())?.iter().next().expect("a match");
    /// assert_eq!(&*corpus.excerpt(longest.second), b"common");
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn common(&self, first_documents: usize, options: &CommonOptions) -> Result<Pairs> {
        let documents = self.corpus().document_count();
        if first_documents > documents {
            return Err(Error::invalid(format!(
                "the first input cannot have {first_documents} documents: the index has {documents} in all"
            )));
        }
        self.check_integrity()?;
        let second = if first_documents == documents {
            0..0
        } else {
            // The reverse strand of the second input lies right after its forward strand.
            let start = self.text().document_positions(first_documents).start;
            start..if self.text().reading().both_strands {
                self.mirror(start, 0)
            } else {
                usize::MAX
            }
        };
        let default = || self.longest_shared(&second, options.unique, self.usual_min_length());
        let min_length = options.min_length.unwrap_or_else(default).max(1);
        let purpose = Purpose::Between { second, unique: options.unique };
        let control = options.control.clone();
        let options = &RepeatOptions { limit: options.limit, control, ..RepeatOptions::default() };
        Selection { index: self, options, min_length, purpose }.pairs()
    }

    /// The length of the longest match between the positions before `second` and those in it,
    /// counted up to `most`.
    fn longest_shared(&self, second: &Range<usize>, unique: bool, most: usize) -> usize {
        let array = self.array();
        let mut longest = 0;
        for rank in 1..array.len() {
            let length = array.lcp(rank);
            if length > longest
                && second.contains(&array.suffix(rank - 1)) != second.contains(&array.suffix(rank))
                && (!unique || length > array.lcp(rank - 1).max(array.lcp(rank + 1)))
            {
                longest = length;
            }
            if longest >= most {
                return most;
            }
        }
        longest
    }
}

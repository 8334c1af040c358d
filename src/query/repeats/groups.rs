//! Repeats as groups: one row for each repeated string.

use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;

use super::selection::{Group, Purpose, Selection};
use super::{Listed, RepeatOptions};
use crate::query::best::Ranked;
use crate::query::{Matches, Occurrence};
use crate::{Index, Interval, Result};

/// A string that occurs twice or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Repeat {
    /// Its length in units.
    pub length: usize,
    /// How often it occurs, overlaps included.
    pub count: usize,
    /// How many documents hold it.
    pub documents: usize,
    /// Its first occurrence.
    pub first: Occurrence,
    /// Its node in the [tree](Index::tree).
    pub interval: Interval,
}

/// The rows of [`Index::repeats`].
#[derive(Clone, Debug)]
pub struct Repeats {
    index: Index,
    groups: Ranked<Group>,
    min_length: usize,
    total_occurrences: usize,
}

rows!(Repeats of Repeat, in groups);

impl Repeats {
    fn of(index: &Index, groups: Ranked<Group>, min_length: usize) -> Self {
        let total_occurrences = groups.rows.iter().map(|group| group.count.get()).sum();
        Self { index: index.clone(), groups, min_length, total_occurrences }
    }

    /// How many of the first `rows` are variants of those above them.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn variants_among(&self, rows: usize) -> usize {
        let mut listed = Listed::new(&self.index, self.min_length);
        let is_variant = |row: &_| {
            let is_variant = listed.has_variant(row);
            if !is_variant {
                listed.add(row);
            }
            is_variant
        };
        self.groups.rows.iter().take(rows).map(Group::candidate).filter(is_variant).count()
    }

    /// The sum of the repeats' counts, whatever the limit. Of distinct repeats and of variants, only
    /// those within the limit are counted.
    pub fn total_occurrences(&self) -> usize {
        self.total_occurrences
    }

    /// The minimum length that was applied.
    pub fn min_length(&self) -> usize {
        self.min_length
    }

    /// The repeat in a row, or `None` past the last.
    pub fn get(&self, row: usize) -> Option<Repeat> {
        let group = self.groups.rows.get(row)?;
        let interval = group.interval();
        Some(Repeat {
            length: interval.length,
            count: interval.count(),
            documents: group.documents.get(),
            first: self.index.locate(group.first.get(), interval.length),
            interval,
        })
    }

    /// All the occurrences of the repeat in a row; none past the last.
    pub fn occurrences(&self, row: usize) -> Matches {
        let nothing = Interval { length: 0, start: 0, end: 0 };
        self.index.occurrences_of(self.groups.rows.get(row).map_or(nothing, Group::interval))
    }
}

impl Index {
    /// The repeats, found in one bottom-up walk of the LCP intervals and then sorted.
    ///
    /// After Abouelhoda, Kurtz and Ohlebusch (2004). On an index of both strands a repeat and its
    /// reverse complement are one row, and a palindrome occurs on each strand of its place.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, RepeatOptions};
    /// let corpus = Corpus::from_texts(["to be or not to be"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let repeats = index.repeats(&RepeatOptions::default().min_length(3))?;
    /// let longest = repeats.get(0).expect("there is one");
    /// assert_eq!(&*corpus.excerpt(longest.first), b"to be");
    /// let starts: Vec<_> = repeats.occurrences(0).iter().map(|place| place.start).collect();
    /// assert_eq!(starts, [0, 13]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn repeats(&self, options: &RepeatOptions) -> Result<Repeats> {
        let min_length = self.min_length_for(options)?;
        if options.distinct {
            return self.repeats_besides(&mut Listed::new(self, min_length), options, &|_| true);
        }
        let selection = Selection { index: self, options, min_length, purpose: Purpose::Listing };
        let (groups, total_occurrences) = selection.in_order(options.limit)?;
        Ok(Repeats { index: self.clone(), groups, min_length, total_occurrences })
    }

    /// The distinct repeats that are wanted and add to what is `listed`, which they then join.
    pub(in crate::query) fn repeats_besides(
        &self,
        listed: &mut Listed<'_>,
        options: &RepeatOptions,
        is_wanted: &(dyn Fn(Interval) -> bool + Sync),
    ) -> Result<Repeats> {
        let min_length = self.min_length_for(options)?;
        let selection = Selection { index: self, options, min_length, purpose: Purpose::Listing };
        let fetch = |limit| selection.ranked(limit);
        let is_wanted = |group: &Group| is_wanted(group.interval());
        let groups = listed.select(options, &fetch, Group::candidate, &is_wanted)?;
        Ok(Repeats::of(self, groups, min_length))
    }

    /// The repeats that pass the options and are variants of `repeat`, which is among them: those
    /// that [`RepeatOptions::distinct`] would leave out below that row alone.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn variants_of(&self, repeat: &Repeat, options: &RepeatOptions) -> Result<Repeats> {
        let mut all =
            self.repeats(&RepeatOptions { distinct: false, limit: None, ..options.clone() })?;
        let mut listed = Listed::new(self, all.min_length);
        let own = all.groups.rows.iter().find(|group| group.interval() == repeat.interval);
        own.into_iter().for_each(|group| listed.add(&group.candidate()));
        let is_variant = |group: &Group| listed.has_variant(&group.candidate());
        let mut rows: Vec<Group> =
            std::mem::take(&mut all.groups.rows).into_par_iter().filter(is_variant).collect();
        let total = rows.len();
        rows.truncate(options.limit.unwrap_or(usize::MAX));
        Ok(Repeats::of(self, Ranked { rows, total }, all.min_length))
    }

    /// The longest of the repeats that pass the filters, and every tie.
    pub fn longest_repeats(&self, options: &RepeatOptions) -> Result<Repeats> {
        self.check_integrity()?;
        let of_length = |length| RepeatOptions {
            min_length: Some(options.min_length.unwrap_or(1).max(length)),
            ..options.clone()
        };
        // Each try costs less than the next, and without filters the first is the last.
        let mut length = self.max_lcp().min(options.max_length.unwrap_or(usize::MAX));
        loop {
            let longest = self.repeats(&of_length(length).order(Default::default()).limit(1))?;
            match longest.get(0) {
                Some(repeat) => return self.repeats(&of_length(repeat.length)),
                None if length <= options.min_length.unwrap_or(1) => return Ok(longest),
                None => length /= 16,
            }
        }
    }

    /// `first`, and the `length` units at an even sample of `most` of `ranks`, in corpus order.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn sample_of_places(
        &self,
        first: Occurrence,
        ranks: Range<usize>,
        length: usize,
        most: usize,
    ) -> Vec<Occurrence> {
        let sample = ranks.clone().step_by(ranks.len().div_ceil(most).max(1));
        let mut places: Vec<Occurrence> =
            sample.filter_map(|rank| self.occurrence(rank, length)).chain([first]).collect();
        places.sort_unstable();
        // A DNA palindrome lies on both strands at one place.
        places.dedup_by_key(|place| (place.document, place.start));
        places
    }

    /// Every occurrence of the string of an interval.
    pub(crate) fn occurrences_of(&self, interval: Interval) -> Matches {
        let length = interval.length;
        let mut positions: Vec<usize> =
            interval.ranks().map(|rank| self.array().suffix(rank)).collect();
        positions.par_sort_unstable_by_key(|&position| (self.place(position, length), position));
        let occurrences = positions.into_iter().map(|position| self.locate(position, length));
        Matches::listing(self.corpus(), occurrences, None)
    }
}

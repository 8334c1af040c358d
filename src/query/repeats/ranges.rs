//! The union of all the text that repeats.

use std::ops::Range;

use super::RepeatOptions;
use super::selection::{Group, Purpose, Selection};
use crate::query::Matches;
use crate::storage::{self, WidePosition};
use crate::{Index, Result};

impl Index {
    /// The stretches of each document that occurrences of the chosen repeats cover.
    ///
    /// With `keep_first` the first occurrence of each repeat does not count, which leaves the text
    /// that was seen before: cutting it out removes the duplicates from a corpus. The time does
    /// not depend on how many occurrences there are.
    ///
    /// ```
    /// # use sufflex::{Corpus, Index, IndexOptions, RepeatOptions};
    /// let corpus = Corpus::from_texts(["one fish", "two fish"]);
    /// let index = Index::build(&corpus, &IndexOptions::default())?;
    /// let seen = index.repeated_ranges(&RepeatOptions::default().min_length(4), true)?;
    /// let places: Vec<_> = seen.iter().map(|range| (range.document, range.start, range.end)).collect();
    /// assert_eq!(places, [(1, 3, 8)]);
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn repeated_ranges(&self, options: &RepeatOptions, keep_first: bool) -> Result<Matches> {
        options.check_plain("ranges")?;
        let min_length = self.min_length_for(options)?;
        let selection = Selection { index: self, options, min_length, purpose: Purpose::Places };
        let (groups, _) =
            selection.gather(None, |group| (group.rank.get(), group.length.get(), 0))?;
        options.control.report("joining ranges", None)?;
        let lengths = self.longest_at_each_position(&groups.rows, keep_first);
        options.control.check()?;
        let stretches =
            lengths.iter().enumerate().map(|(start, length)| start..start + length.get());
        Ok(self.union(stretches, options.limit))
    }

    /// For each position, the length of the longest of `groups` that counts there. The groups are
    /// in order of rank, each before those inside it.
    fn longest_at_each_position(&self, groups: &[Group], keep_first: bool) -> Vec<WidePosition> {
        let mut lengths = storage::zeroed::<WidePosition>(self.forward_length());
        let mut waiting = groups.iter().peekable();
        let mut around: Vec<&Group> = Vec::new();
        while let Some(outermost) = waiting.peek() {
            for rank in outermost.interval().ranks() {
                while around.pop_if(|group| group.interval().end <= rank).is_some() {}
                around.extend(std::iter::from_fn(|| {
                    waiting.next_if(|group| group.rank.get() <= rank)
                }));
                storage::prefetch(&lengths, self.array().suffix(rank + 16));
                let position = self.array().suffix(rank);
                let counts = |group: &&&Group| !keep_first || group.first.get() != position;
                if let Some(slot) = lengths.get_mut(position)
                    && let Some(longest) = around.iter().rev().find(counts)
                {
                    *slot = longest.length;
                }
            }
        }
        lengths
    }

    /// Joins those of `stretches`, which are in order of their starts, that overlap or touch.
    pub(super) fn union(
        &self,
        stretches: impl Iterator<Item = Range<usize>>,
        limit: Option<usize>,
    ) -> Matches {
        let mut stretches = stretches.filter(|stretch| !stretch.is_empty()).peekable();
        let joined = std::iter::from_fn(|| {
            let mut joined = stretches.next()?;
            while let Some(next) = stretches.next_if(|next| next.start <= joined.end) {
                joined.end = joined.end.max(next.end);
            }
            Some(self.locate(joined.start, joined.len()))
        });
        Matches::listing(self.corpus(), joined, limit)
    }
}

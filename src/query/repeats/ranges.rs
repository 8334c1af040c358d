//! The union of all the text that repeats.

use std::ops::Range;

use super::RepeatOptions;
use super::selection::{Group, OpenGroup, Purpose, Selection};
use crate::memory::{self, Budget};
use crate::query::Matches;
use crate::query::matches::Hit;
use crate::storage::{self, WidePosition};
use crate::{Error, Index, Keep, Result};

const PHASE: &str = "joining ranges";

impl Index {
    /// [`repeated_ranges`](Self::repeated_ranges), but for the occurrence that `keep` names.
    pub fn repeated_ranges_keeping(&self, keep: Keep, options: &RepeatOptions) -> Result<Matches> {
        self.repeated_ranges(options, keep == Keep::First)
    }

    /// [`tandem_ranges`](Self::tandem_ranges), but for the copy that `keep` names.
    pub fn tandem_ranges_keeping(&self, keep: Keep, options: &RepeatOptions) -> Result<Matches> {
        self.tandem_ranges(options, keep == Keep::First)
    }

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
        let gathered = selection.gather(None, |group| (group.rank.get(), group.length.get(), 0));
        let lengths = (self.forward_length() * size_of::<WidePosition>()) as u64;
        let most_ranges = self.forward_length() / (min_length.saturating_add(1));
        let rows = (most_ranges.min(options.limit.unwrap_or(usize::MAX)) * size_of::<Hit>()) as u64;
        let (groups, _) = gathered.map_err(|error| match error {
            // Its figure is only for the groups.
            Error::TooLarge(_) => {
                let (stacks, groups) = self.walk_bytes::<OpenGroup, Group>(min_length, None);
                Budget::now().refusal(PHASE, groups + stacks.max(lengths + rows))
            }
            error => error,
        })?;
        memory::claim_first(PHASE, lengths, rows)?;
        options.control.report(PHASE, None)?;
        let lengths = self.longest_at_each_position(&groups.rows, keep_first);
        drop(groups);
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

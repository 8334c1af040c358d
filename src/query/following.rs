//! What follows a pattern, and how often.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::Occurrence;
use crate::corpus::first_where;
use crate::{Control, Index, Result, SearchMethod};

/// How much of [`Index::following`] to list.
#[derive(Clone, Debug, Default)]
pub struct FollowingOptions {
    limit: Option<usize>,
    control: Control,
}

setters!(FollowingOptions {});

/// A unit that comes right after a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Follower {
    /// How often it does.
    pub count: usize,
    /// The unit, at one of the places where it does.
    pub example: Occurrence,
}

impl Index {
    /// The units that come next after `pattern`, the commonest first and then by text.
    ///
    /// The pattern is read as by [`ranks`](Self::ranks), and an empty one gives every unit. The end
    /// of a document and a wildcard are no units. It takes O(log n) time for each different unit,
    /// however often the pattern occurs.
    ///
    /// ```
    /// # use sufflex::{Corpus, FollowingOptions, Index, IndexOptions, Unit};
    /// let corpus = Corpus::from_texts(["to be or not to be, that is to say"]);
    /// let index = Index::build(&corpus, &IndexOptions::default().unit(Unit::Word))?;
    /// let next = index.following("to", &FollowingOptions::default())?;
    /// assert_eq!((&*corpus.excerpt(next[0].example), next[0].count), (&b"be"[..], 2));
    /// # Ok::<(), sufflex::Error>(())
    /// ```
    pub fn following(
        &self,
        pattern: impl AsRef<[u8]>,
        options: &FollowingOptions,
    ) -> Result<Vec<Follower>> {
        self.encode(pattern.as_ref()).map_or(Ok(Vec::new()), |read| self.after(&read, options))
    }

    fn after(&self, pattern: &[u32], options: &FollowingOptions) -> Result<Vec<Follower>> {
        let array = self.array();
        let position = |rank| array.suffix(rank) + pattern.len();
        let symbol = |rank| array.symbols.raw(position(rank));
        let (mut ranks, mut found) = (array.search(pattern, SearchMethod::Auto), Vec::new());
        while let Some(first) = ranks.next() {
            options.control.check()?;
            let next = symbol(first);
            ranks.start = first_where(ranks.clone(), |rank| symbol(rank) != next);
            if array.symbols.at(position(first)).is_some() {
                found.push((Reverse(ranks.start - first), first));
            }
        }
        found.sort_unstable();
        found.truncate(options.limit.unwrap_or(usize::MAX));
        let follower =
            |(Reverse(count), rank)| Follower { count, example: self.locate(position(rank), 1) };
        Ok(found.into_iter().map(follower).collect())
    }
}

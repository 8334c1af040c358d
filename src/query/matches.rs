//! Lists of places in corpus order.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::HashMap;

use super::Occurrence;
use super::occurrence::Letters;
use crate::storage::{self, WidePosition};
use crate::{Corpus, DocumentKind, Strand};

/// An occurrence in eleven bytes, as offsets in the joined documents.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    start: WidePosition,
    end: WidePosition,
    strand: Strand,
}

impl Hit {
    #[inline]
    pub(super) fn new(offsets: Range<usize>, strand: Strand) -> Self {
        Self {
            start: WidePosition::new(offsets.start),
            end: WidePosition::new(offsets.end),
            strand,
        }
    }

    pub(super) fn of(corpus: &Corpus, occurrence: Occurrence) -> Self {
        let base = corpus.document_range(occurrence.document).start;
        Self::new(base + occurrence.start..base + occurrence.end, occurrence.strand)
    }

    pub(super) fn start(&self) -> usize {
        self.start.get()
    }
}

/// Takes occurrences in corpus order, counts them all, and keeps the first.
pub(super) struct Listing {
    hits: Vec<Hit>,
    limit: usize,
    total: usize,
    documents: usize,
    /// The documents of the first and the last occurrence.
    ends: Option<(usize, usize)>,
}

impl Listing {
    pub(super) fn new(limit: Option<usize>) -> Self {
        Self {
            hits: Vec::new(),
            limit: limit.unwrap_or(usize::MAX),
            total: 0,
            documents: 0,
            ends: None,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, document: usize, hit: Hit) {
        if self.total < self.limit {
            self.hits.push(hit);
        }
        self.add(1, 1, (document, document));
    }

    /// The occurrences of listings that follow each other.
    pub(super) fn join(corpus: &Corpus, parts: Vec<Self>, limit: Option<usize>) -> Matches {
        let mut all = Self::new(limit);
        let kept: usize = parts.iter().map(|part| part.hits.len()).sum();
        all.hits = storage::with_capacity(kept.min(all.limit));
        for part in parts {
            let Some(ends) = part.ends else { continue };
            all.add(part.total, part.documents, ends);
            all.hits
                .extend_from_slice(&part.hits[..part.hits.len().min(all.limit - all.hits.len())]);
        }
        all.finish(corpus)
    }

    #[inline]
    fn add(&mut self, total: usize, documents: usize, (first, last): (usize, usize)) {
        self.total += total;
        self.documents += documents - usize::from(self.ends.is_some_and(|ends| ends.1 == first));
        self.ends = Some((self.ends.map_or(first, |ends| ends.0), last));
    }

    fn finish(self, corpus: &Corpus) -> Matches {
        Matches {
            corpus: corpus.clone(),
            hits: self.hits,
            distances: Vec::new(),
            total: self.total,
            documents: self.documents,
        }
    }
}

/// Occurrences in corpus order.
#[derive(Clone, Debug)]
pub struct Matches {
    pub(super) corpus: Corpus,
    pub(super) hits: Vec<Hit>,
    /// One for each hit if edits were allowed, and else none.
    pub(super) distances: Vec<u32>,
    pub(super) total: usize,
    pub(super) documents: usize,
}

rows!(Matches of Occurrence);

/// Something that follows the occurrences of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Continuation {
    /// The following text, at its first place.
    pub(crate) example: Occurrence,
    pub(crate) count: usize,
}

impl Matches {
    /// The first `limit` of `occurrences`, which are in corpus order.
    pub(super) fn listing(
        corpus: &Corpus,
        occurrences: impl Iterator<Item = Occurrence>,
        limit: Option<usize>,
    ) -> Self {
        let mut listing = Listing::new(limit);
        occurrences
            .for_each(|occurrence| listing.push(occurrence.document, Hit::of(corpus, occurrence)));
        listing.finish(corpus)
    }

    /// The first `limit` occurrences of searches in different documents.
    pub(super) fn merged(corpus: &Corpus, mut parts: Vec<Self>, limit: Option<usize>) -> Self {
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        let (mut all, mut rows) = (Listing::new(None).finish(corpus), Vec::new());
        for Self { hits, distances, total, documents, .. } in parts {
            rows.extend(
                hits.into_iter().zip(0..).map(|(hit, row)| (hit, distances.get(row).copied())),
            );
            (all.total, all.documents) = (all.total + total, all.documents + documents);
        }
        rows.sort_by_key(|(hit, _): &(Hit, Option<u32>)| hit.start());
        rows.truncate(limit.unwrap_or(usize::MAX));
        all.distances = rows.iter().filter_map(|&(_, distance)| distance).collect();
        Self { hits: rows.into_iter().map(|(hit, _)| hit).collect(), ..all }
    }

    /// How many rows there are, within the limit.
    pub fn len(&self) -> usize {
        self.hits.len()
    }

    /// How many occurrences there are, whatever the limit.
    pub fn total(&self) -> usize {
        self.total
    }

    /// How many documents hold one, whatever the limit.
    pub fn documents(&self) -> usize {
        self.documents
    }

    /// The occurrence in a row, or `None` past the last.
    pub fn get(&self, row: usize) -> Option<Occurrence> {
        let hit = self.hits.get(row)?;
        let document = self.corpus.document_at(hit.start());
        let range = self.corpus.document_range(document);
        let within =
            |offset: WidePosition| offset.get().saturating_sub(range.start).min(range.len());
        Some(Occurrence {
            document,
            start: within(hit.start),
            end: within(hit.end),
            strand: hit.strand,
        })
    }

    /// How many edits the occurrence in a row has, if the search allowed
    /// [`edits`](crate::SearchOptions::edits).
    pub fn distance(&self, row: usize) -> Option<usize> {
        self.distances.get(row).map(|&distance| distance as usize)
    }

    /// Where a row starts in the joined documents.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn offset(&self, row: usize) -> usize {
        self.hits.get(row).map_or(0, Hit::start)
    }

    /// The `most` commonest things to follow: text to the end of the next word, or one residue.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn continuations(&self, most: usize) -> Vec<Continuation> {
        let mut seen = HashMap::new();
        for example in self.iter().map(|occurrence| self.following(occurrence)) {
            if example.start < example.end {
                let first = Continuation { example, count: 0 };
                seen.entry(self.corpus.excerpt(example)).or_insert(first).count += 1;
            }
        }
        let mut commonest: Vec<Continuation> = seen.into_values().collect();
        commonest.sort_unstable_by_key(|next| (Reverse(next.count), next.example));
        commonest.truncate(most);
        commonest
    }

    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn following(&self, occurrence: Occurrence) -> Occurrence {
        const LONGEST_WORD: usize = 24;
        if occurrence.strand == Strand::Reverse {
            let start = occurrence.start.saturating_sub(1);
            return Occurrence { start, end: occurrence.start, ..occurrence };
        }
        let rest = &self.corpus.document_text(occurrence.document)[occurrence.end..];
        let size = if self.corpus.document_kind(occurrence.document) == DocumentKind::Text {
            let letter_at = |offset: usize| Letters::Characters.first(&rest[offset..]);
            let is_in_word =
                |offset| letter_at(offset).0.is_some_and(regex_syntax::is_word_character);
            let blanks = rest.iter().take(LONGEST_WORD).take_while(|&&byte| byte == b' ').count();
            let mut size = blanks + letter_at(blanks).1;
            while is_in_word(blanks) && is_in_word(size) && size < blanks + LONGEST_WORD {
                size += letter_at(size).1;
            }
            size
        } else {
            rest.len().min(1)
        };
        Occurrence { start: occurrence.end, end: occurrence.end + size, ..occurrence }
    }
}

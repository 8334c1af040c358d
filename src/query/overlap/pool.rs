//! The stretches of the corpus that got through the sieve, and their exact matches.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::OverlapPlace;
use super::sieve::{Sieve, unite};
use super::test_set::{Tally, TestSet};
use super::units::BARRIER;
use crate::corpus::{Barriers, Symbols};
use crate::index::{BuildOptions, SuffixArray};
use crate::storage::WidePosition;
use crate::{Control, Result};

/// The symbols that the pool takes before it is settled, at least. Tests settle it often.
const CAPACITY: usize = if cfg!(test) { 8 } else { 1 << 20 };

/// Units that follow each other in the corpus.
pub(super) struct Stretch {
    /// Whether it goes on from the stretch before.
    pub(super) is_continued: bool,
    /// Whether offsets in the cleaned text fit the stored bytes up to its end.
    pub(super) is_as_stored: bool,
    pub(super) symbols: Vec<u32>,
    /// The start and the end of each unit, as they are reported.
    pub(super) bounds: Vec<[WidePosition; 2]>,
}

/// The document that a stretch is from.
struct Origin {
    document: usize,
    name: String,
    is_as_stored: bool,
}

pub(super) struct Pool<'a> {
    test: &'a TestSet,
    control: &'a Control,
    tally: Tally,
    /// No match is longer than the longest test document.
    reach: usize,
    /// The stretches, with a barrier after each but the last, which may yet go on.
    symbols: Vec<u32>,
    bounds: Vec<[WidePosition; 2]>,
    last_start: usize,
    /// Where the stretches of each document start.
    origins: Vec<(usize, Origin)>,
    /// The stretches before the last. Boilerplate adds nothing after its first time.
    distinct: HashTable<Range<usize>>,
    hasher: RandomState,
    /// How many symbols earlier pools held.
    settled: usize,
}

impl<'a> Pool<'a> {
    pub(super) fn new(test: &'a TestSet, control: &'a Control) -> Self {
        let reach = test.documents().map(|units| units.len()).max().unwrap_or(0);
        let (symbols, bounds, last_start, origins, distinct, hasher, settled) = Default::default();
        let tally = test.tally();
        Self {
            test,
            control,
            tally,
            reach,
            symbols,
            bounds,
            last_start,
            origins,
            distinct,
            hasher,
            settled,
        }
    }

    pub(super) fn add(&mut self, stretch: Stretch, document: usize, name: &str) -> Result<()> {
        if !stretch.is_continued {
            self.end_stretch();
        }
        // Each settling reads all the test documents, so it must not come too often.
        if self.symbols.len() >= CAPACITY.max(self.test.symbols.len() / 4).max(2 * self.reach) {
            self.settle()?;
        }
        let is_as_stored = stretch.is_as_stored;
        match self.origins.last_mut() {
            Some((_, last)) if last.document == document => last.is_as_stored &= is_as_stored,
            _ => self
                .origins
                .push((self.symbols.len(), Origin { document, name: name.into(), is_as_stored })),
        }
        self.symbols.extend(stretch.symbols);
        self.bounds.extend(stretch.bounds);
        Ok(())
    }

    fn end_stretch(&mut self) {
        let last = self.last_start..self.symbols.len();
        let content = |stretch: &Range<usize>| &self.symbols[stretch.clone()];
        let hash = |stretch: &Range<usize>| self.hasher.hash_one(content(stretch));
        if self.distinct.find(hash(&last), |earlier| content(earlier) == content(&last)).is_some() {
            self.symbols.truncate(last.start);
            self.bounds.truncate(last.start);
            while self.origins.pop_if(|(start, _)| *start >= last.start).is_some() {}
        } else if !last.is_empty() {
            self.distinct.insert_unique(hash(&last), last, hash);
            self.symbols.push(BARRIER);
            self.bounds.push([WidePosition::new(0); 2]);
            self.last_start = self.symbols.len();
        }
    }

    pub(super) fn finish(mut self) -> Result<Tally> {
        self.settle().map(|()| self.tally)
    }

    /// Tallies every match with the pool, and keeps only what a match may yet go on from.
    fn settle(&mut self) -> Result<()> {
        let candidates = self.candidates();
        let mut joined = Vec::new();
        for units in &candidates {
            joined.extend_from_slice(&self.test.symbols[units.clone()]);
            joined.push(BARRIER);
        }
        let matches =
            longest_matches(joined, &self.symbols, self.test.vocabulary.limit(), self.control)?;
        let mut rest = &matches[..];
        for units in candidates {
            let own;
            (own, rest) = rest.split_at(units.len() + 1);
            self.record(units.start, own);
        }

        let stale = self.last_start.max(self.symbols.len().saturating_sub(self.reach));
        self.symbols.drain(..stale);
        self.bounds.drain(..stale);
        let last = self.origins.pop().filter(|_| !self.symbols.is_empty());
        self.origins = Vec::from_iter(last.map(|(_, origin)| (0, origin)));
        self.distinct.clear();
        (self.last_start, self.settled) = (0, self.settled + stale);
        Ok(())
    }

    /// The stretches of the test documents that may match the pool. Each lies in one document.
    fn candidates(&self) -> Vec<Range<usize>> {
        const PIECE: usize = if cfg!(test) { 4 } else { 1 << 16 };
        if self.symbols.is_empty() {
            return Vec::new();
        }
        let (symbols, min_length) = (&self.test.symbols, self.test.min_length);
        let (sieve, step) = (Sieve::new(&self.symbols, min_length, &[]), PIECE.max(min_length));
        let sift = |prefixes: &mut Vec<u64>, start: usize| {
            let end = symbols.len().min(start.saturating_add(step).saturating_add(min_length));
            let mut found = Vec::new();
            sieve.sift(&symbols[start..end], prefixes, &mut found);
            found.into_iter().map(move |units| start + units.start..start + units.end)
        };
        let starts = (0..symbols.len()).into_par_iter().step_by(step);
        let mut found: Vec<_> = starts.map_init(Vec::new, sift).flatten_iter().collect();
        found.extend(self.test.short_documents());
        unite(&mut found);
        found
    }

    /// Tallies the longest match from each position of a test document, from `start` on.
    fn record(&mut self, start: usize, matches: &[Match]) {
        let (document, needed) = self.tally.document_at(start);
        let mut covered_to = start;
        for (position, found) in
            (start..).zip(matches).filter(|(_, found)| found.length.get() >= needed)
        {
            let end = position + found.length.get();
            if end > covered_to {
                self.tally.cover(covered_to.max(position)..end);
                covered_to = end;
            }
        }
        let best = matches.iter().max_by_key(|found| found.worth());
        let Some((length, Reverse(first))) = best.map(Match::worth).filter(|best| best.0 >= needed)
        else {
            return;
        };
        self.tally.offer(document, (length, self.settled + first), || {
            let (_, origin) =
                &self.origins[self.origins.partition_point(|(start, _)| *start <= first) - 1];
            OverlapPlace {
                document: origin.document,
                name: origin.name.clone(),
                start: self.bounds[first][0].get(),
                end: self.bounds[first + length - 1][1].get(),
                is_as_stored: origin.is_as_stored,
            }
        });
    }
}

/// The longest match from some position, and its first place in the pool.
#[derive(Clone, Copy)]
struct Match {
    length: WidePosition,
    first: WidePosition,
}

impl Match {
    fn new(length: usize, first: usize) -> Self {
        Self { length: WidePosition::new(length), first: WidePosition::new(first) }
    }

    fn worth(&self) -> (usize, Reverse<usize>) {
        (self.length.get(), Reverse(self.first.get()))
    }
}

/// The longest match with `pool` from each position of `symbols`, which end with a barrier.
///
/// In a suffix array of both, it is with the nearest suffix of the pool above or below. A sweep in
/// each direction keeps a stack of the pool's suffixes that it has passed: for each length that
/// some share with the suffix at hand, the first of them, with the longest on top.
fn longest_matches(
    mut symbols: Vec<u32>,
    pool: &[u32],
    limit: usize,
    control: &Control,
) -> Result<Vec<Match>> {
    let pool_start = symbols.len();
    let mut matches = vec![Match::new(0, 0); pool_start];
    if symbols.is_empty() {
        return Ok(matches);
    }
    control.check()?;
    symbols.extend_from_slice(pool);
    let barriers = symbols.iter().filter(|&&symbol| symbol == BARRIER).count();
    let symbols = Symbols::narrowed(symbols, limit, Barriers::Zero);
    let array = SuffixArray::build(symbols, barriers, &BuildOptions::default())?;

    let mut stack: Vec<(usize, usize)> = Vec::new();
    let mut pass = |rank: usize, shared: usize| {
        let passed = std::iter::from_fn(|| stack.pop_if(|(length, _)| *length >= shared));
        let first = passed.map(|(_, first)| first).min();
        stack.extend(first.filter(|_| shared > 0).map(|first| (shared, first)));
        let position = array.suffix(rank);
        match (matches.get_mut(position), stack.last()) {
            (None, _) => stack.push((usize::MAX, position - pool_start)),
            (Some(best), Some(&(length, first))) if (length, Reverse(first)) > best.worth() => {
                *best = Match::new(length, first);
            }
            _ => {}
        }
    };
    let shared_before =
        |rank: usize| if rank == 0 || rank == array.len() { 0 } else { array.lcp(rank) };
    (0..array.len()).for_each(|rank| pass(rank, shared_before(rank)));
    (0..array.len()).rev().for_each(|rank| pass(rank, shared_before(rank + 1)));
    Ok(matches)
}

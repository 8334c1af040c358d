//! From a pattern's first symbols straight to their ranks.
//!
//! A direct table narrows most patterns down to a few ranks. The common k-mers, for which it
//! cannot, are hashed, after Grabowski and Raniszewski, "Two Simple Full-Text Indexes Based on the
//! Suffix Array" (2014); but at several lengths.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::direct_table::DirectTable;
use super::finish::{self, Bracket};
use super::pattern::{Pattern, Sorted, key_length};
use super::prefix_tree::PrefixTree;
use crate::storage::{self, Symbol, prefetch};

const LENGTHS: [usize; 5] = [8, 12, 16, 32, 64];
/// A range of this many ranks is searched as it is.
const FEW: usize = 16;
const RANK_BITS: u32 = 40;
const SLOTS_PER_ENTRY: usize = 3;
/// While the table is built, each entry is in a list too.
const BYTES_PER_ENTRY: u64 =
    (SLOTS_PER_ENTRY * size_of::<Slot>() + size_of::<(u64, Slot)>()) as u64;

#[derive(Debug)]
pub(super) struct KmerTable {
    direct: DirectTable,
    slots: Vec<Slot>,
    hasher: RandomState,
}

/// A k-mer's ranks. It is empty while `count` is 0.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
struct Slot {
    /// The k-mer's length and some bits of its hash, above the first rank.
    tag_and_start: u64,
    count: u32,
    /// The low bits of the first suffix, so that its text can be loaded without waiting for it.
    hint: u32,
}

fn tag(length: usize, hash: u64) -> u64 {
    (hash << 7 | length as u64) & (u64::MAX >> RANK_BITS)
}

impl KmerTable {
    /// What building one takes, given the short LCP values and the limit of the symbols.
    pub(super) fn bytes(shared: &[u8], limit: usize) -> u64 {
        let entries: usize =
            LENGTHS.iter().map(|&length| large_groups(shared, length).count()).sum();
        DirectTable::bytes(shared.len(), limit) + entries as u64 * BYTES_PER_ENTRY
    }

    /// The same for any text.
    pub(super) fn most_bytes(ranks: usize, limit: usize) -> u64 {
        DirectTable::bytes(ranks, limit) + (ranks / FEW * LENGTHS.len()) as u64 * BYTES_PER_ENTRY
    }

    pub(super) fn new<S: Symbol>(sorted: Sorted<S>) -> Self {
        let hasher = RandomState::default();
        let common = || {
            LENGTHS
                .par_iter()
                .map(|&length| common_kmers(sorted, length, &hasher))
                .collect::<Vec<_>>()
        };
        let (direct, entries) = rayon::join(|| DirectTable::new(sorted), common);
        let slots =
            storage::zeroed(SLOTS_PER_ENTRY * entries.iter().map(Vec::len).sum::<usize>() + 1);
        let mut table = Self { direct, slots, hasher };
        for &(hash, slot) in entries.iter().flatten() {
            let index = table.probe(hash, slot.tag_and_start >> RANK_BITS);
            table.slots[index] = slot;
        }
        table
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The first slot for `hash` that has `tag` or is empty.
    #[inline(always)]
    fn probe(&self, hash: u64, tag: u64) -> usize {
        let mut index = self.home(hash);
        while self.slots[index].count != 0 && self.slots[index].tag_and_start >> RANK_BITS != tag {
            index = if index + 1 == self.slots.len() { 0 } else { index + 1 };
        }
        index
    }

    #[inline]
    pub(super) fn search<S: Symbol>(
        &self,
        sorted: Sorted<S>,
        tree: &PrefixTree,
        pattern: Pattern<S>,
    ) -> Range<usize> {
        let entries = self.direct.entries(pattern.symbols);
        self.direct.anticipate(sorted.suffixes, entries.start);
        let hashes = self.hashes(pattern);
        let guess = self.guess(sorted, pattern, self.direct.ranks(&entries), &hashes);
        let ranks = guess.to_search(pattern);
        let bracket = if guess.leaves_keys::<S>() {
            tree.narrow(sorted, pattern, ranks)
        } else {
            Bracket::within(ranks)
        };
        let found = finish::one(sorted, pattern, bracket);
        guess.confirm(sorted, pattern, found)
    }

    /// Does [`search`](Self::search) for each pattern, a step of each in turn.
    pub(super) fn search_many<S: Symbol>(
        &self,
        sorted: Sorted<S>,
        tree: &PrefixTree,
        patterns: &[Pattern<S>],
    ) -> Vec<Range<usize>> {
        let entries: Vec<_> =
            patterns.iter().map(|pattern| self.direct.entries(pattern.symbols)).collect();
        let mut guesses: Vec<_> = entries
            .iter()
            .map(|entries| Guess { ranks: self.direct.ranks(entries), length: 0 })
            .collect();
        let crowded: Vec<usize> =
            (0..patterns.len()).filter(|&index| guesses[index].ranks.len() > FEW).collect();
        let hashes: Vec<_> = crowded.iter().map(|&index| self.hashes(patterns[index])).collect();
        for (index, hashes) in crowded.into_iter().zip(&hashes) {
            guesses[index] =
                self.guess(sorted, patterns[index], guesses[index].ranks.clone(), hashes);
        }
        let mut brackets: Vec<_> = guesses
            .iter()
            .zip(patterns)
            .map(|(guess, &pattern)| Bracket::within(guess.to_search(pattern)))
            .collect();
        tree.narrow_many(
            patterns,
            &mut brackets,
            (0..patterns.len()).filter(|&index| guesses[index].leaves_keys::<S>()),
        );
        let found = finish::many(sorted, patterns, &brackets);
        guesses
            .into_iter()
            .zip(patterns)
            .zip(found)
            .map(|((guess, &pattern), found)| guess.confirm(sorted, pattern, found))
            .collect()
    }

    /// The hashes of the pattern's prefixes. It starts loading their slots too.
    #[inline(always)]
    fn hashes<S: Symbol>(&self, pattern: Pattern<S>) -> [u64; LENGTHS.len()] {
        let mut hashes = [0; LENGTHS.len()];
        for (slot, length) in hashes.iter_mut().zip(LENGTHS) {
            if let Some(kmer) = pattern.symbols.get(..length) {
                *slot = hash(&self.hasher, kmer);
                prefetch(&self.slots, self.home(*slot));
            }
        }
        hashes
    }

    /// Narrows `ranks` by the longest prefix of the pattern that is a common k-mer.
    #[inline(always)]
    fn guess<S: Symbol>(
        &self,
        sorted: Sorted<S>,
        pattern: Pattern<S>,
        ranks: Range<usize>,
        hashes: &[u64; LENGTHS.len()],
    ) -> Guess {
        let mut guess = Guess { ranks, length: 0 };
        for (length, &hash) in LENGTHS.into_iter().zip(hashes) {
            if guess.ranks.len() <= FEW || length > pattern.len() {
                break;
            }
            let slot = self.slots[self.probe(hash, tag(length, hash))];
            if slot.count == 0 {
                break;
            }
            if length == pattern.len() {
                prefetch(sorted.symbols, slot.hint as usize);
            }
            let start = (slot.tag_and_start & !(u64::MAX << RANK_BITS)) as usize;
            let clamp = |rank: usize| rank.max(guess.ranks.start).min(guess.ranks.end);
            guess = Guess { ranks: clamp(start)..clamp(start + slot.count as usize), length };
        }
        guess
    }
}

#[inline(always)]
fn hash<S: Symbol>(state: &RandomState, kmer: &[S]) -> u64 {
    let mut hasher = state.build_hasher();
    hasher.write(bytemuck::cast_slice(kmer));
    hasher.finish()
}

/// The hash and slot of each k-mer of one length that has more than a few ranks.
fn common_kmers<S: Symbol>(
    sorted: Sorted<S>,
    length: usize,
    hasher: &RandomState,
) -> Vec<(u64, Slot)> {
    let entry = |group: Range<usize>| {
        let hash = hash(hasher, sorted.suffix(group.start).get(..length)?);
        Some((
            hash,
            Slot {
                tag_and_start: tag(length, hash) << RANK_BITS | group.start as u64,
                count: group.len().try_into().ok()?,
                hint: sorted.suffixes.get(group.start) as u32,
            },
        ))
    };
    large_groups(&sorted.lcp.short, length).filter_map(entry).collect()
}

/// The runs of more than a few ranks that share `length` symbols.
fn large_groups(shared: &[u8], length: usize) -> impl Iterator<Item = Range<usize>> {
    let continues = move |&shared: &u8| usize::from(shared) >= length;
    let mut rank = 1;
    std::iter::from_fn(move || {
        // Such a run must span the window, so one break in it rules out all before.
        while let Some(last_break) =
            shared.get(rank..rank + FEW)?.iter().rposition(|shared| !continues(shared))
        {
            rank += last_break + 1;
        }
        let end = rank + shared[rank..].iter().take_while(|shared| continues(shared)).count();
        Some(std::mem::replace(&mut rank, end + 1) - 1..end)
    })
}

/// The ranks that most likely hold all of a pattern's.
struct Guess {
    ranks: Range<usize>,
    /// How many of the pattern's symbols were hashed to find them; 0 if none, and they are certain.
    length: usize,
}

impl Guess {
    /// Whether the prefix tree's keys can still tell these ranks apart.
    fn leaves_keys<S>(&self) -> bool {
        self.length < key_length::<S>()
    }

    fn is_whole<S: Symbol>(&self, pattern: Pattern<S>) -> bool {
        self.length > 0 && self.length == pattern.len()
    }

    /// If the whole pattern was hashed, one match proves all the others.
    #[inline(always)]
    fn to_search<S: Symbol>(&self, pattern: Pattern<S>) -> Range<usize> {
        let end = if self.is_whole(pattern) {
            self.ranks.end.min(self.ranks.start + 1)
        } else {
            self.ranks.end
        };
        self.ranks.start..end
    }

    /// The pattern's ranks, given what was `found` among those left to search.
    #[inline(always)]
    fn confirm<S: Symbol>(
        self,
        sorted: Sorted<S>,
        pattern: Pattern<S>,
        found: Range<usize>,
    ) -> Range<usize> {
        if !found.is_empty() {
            return if self.is_whole(pattern) { self.ranks } else { found };
        }
        // A slot holds only some bits of its k-mer's hash, so it may have been another k-mer's.
        let was_right =
            |first: usize| sorted.suffix(first).starts_with(&pattern.symbols[..self.length]);
        if self.length == 0 || self.ranks.clone().next().is_some_and(was_right) {
            return found;
        }
        finish::one(sorted, pattern, Bracket::within(0..sorted.len()))
    }
}

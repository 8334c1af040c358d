//! A table indexed by a pattern's first symbols, as an arithmetic code.
//!
//! Each symbol has a share of the numbers below 2^32 in proportion to its frequency, and the
//! symbols after it pick a number within that share. Codes sort as their strings do. Like Huffman
//! codes they spend few bits on common symbols, so a stray rare one makes the table no coarser.

use std::ops::Range;

use super::pattern::Sorted;
use crate::storage::{self, Position, Positions, Symbol};

/// The table has an entry for about this many suffixes.
const SUFFIXES_PER_ENTRY: usize = 2;
const OUTLINE_SPACING: usize = 128;

#[derive(Clone, Copy, Debug)]
struct Share {
    start: u32,
    width: u32,
}

impl Share {
    /// The code of this symbol followed by a string whose code is `rest`.
    #[inline(always)]
    fn before(self, rest: u32) -> u32 {
        self.start + ((u64::from(self.width) * u64::from(rest)) >> 32) as u32
    }
}

#[derive(Debug)]
pub(super) struct DirectTable {
    shares: Vec<Share>,
    /// How many of a pattern's symbols are coded. More would seldom change the entry.
    length: usize,
    entries: u64,
    /// For each entry, the first rank that belongs to it or a later one.
    starts: Positions,
    /// Every so many of `starts`: few enough to stay in cache.
    outline: Vec<usize>,
}

impl DirectTable {
    /// What building one takes. Wide positions are counted in eight bytes and kept in five.
    pub(super) fn bytes(ranks: usize, limit: usize) -> u64 {
        let width = if ranks < u32::MAX as usize { 4 } else { 13 };
        let entries = (ranks / SUFFIXES_PER_ENTRY) as u64;
        entries * width + entries / 16 + (limit * (size_of::<usize>() + size_of::<Share>())) as u64
    }

    pub(super) fn new<S: Symbol>(sorted: Sorted<S>) -> Self {
        let mut counts: Vec<usize> = Vec::new();
        // Dense alphabets are smaller than this; the bound is for a damaged file.
        let limit = sorted.symbols.len().max(1 << 16) + 1;
        for symbol in
            sorted.symbols.iter().map(|symbol| symbol.get()).filter(|&symbol| symbol < limit)
        {
            if symbol >= counts.len() {
                counts.resize(symbol + 1, 0);
            }
            counts[symbol] += 1;
        }
        let total = sorted.symbols.len().max(1);
        let (mut shares, mut start, mut entropy) = (Vec::new(), 0, 0.0);
        for (symbol, &count) in counts.iter().enumerate() {
            // What follows a separator has no say in the order.
            let width = if sorted.separated && symbol == 0 {
                0
            } else {
                (count as u128 * u128::from(u32::MAX) / total as u128) as u32
            };
            shares.push(Share { start, width });
            start += width;
            entropy += count as f64 / total as f64 * (total as f64 / count.max(1) as f64).log2();
        }
        let entries = (sorted.len() / SUFFIXES_PER_ENTRY).clamp(1, u32::MAX as usize) as u64;
        let length = ((entries as f64).log2() / entropy.max(1.0)) as usize + 3;
        let mut table =
            Self { shares, length, entries, starts: Vec::new().into(), outline: Vec::new() };
        table.starts = match sorted.suffixes {
            Positions::Narrow(_) => table.count_suffixes::<S, u32>(sorted),
            Positions::Wide(_) => table.count_suffixes::<S, u64>(sorted),
        };
        table.outline = (0..table.starts.len())
            .step_by(OUTLINE_SPACING)
            .map(|entry| table.starts.get(entry))
            .collect();
        table
    }

    /// Reads the text backwards, so that each suffix's code follows from the last in one step.
    fn count_suffixes<S: Symbol, P: Position>(&self, sorted: Sorted<S>) -> Positions {
        let mut starts: Vec<P> = storage::zeroed(self.entries as usize + 1);
        let (mut code, mut entries) = (0, Vec::new());
        for symbols in sorted.symbols.rchunks(1024) {
            entries.clear();
            for &symbol in symbols.iter().rev() {
                code = self.share(symbol).before(code);
                if !sorted.separated || symbol != S::ZERO {
                    entries.push(self.entry(code) + 1);
                }
            }
            entries.iter().for_each(|&entry| starts[entry] = P::new(starts[entry].get() + 1));
        }
        let mut total = 0;
        for start in &mut starts {
            total += start.get();
            *start = P::new(total.min(sorted.len()));
        }
        Positions::new(starts, 0)
    }

    #[inline(always)]
    fn share<S: Symbol>(&self, symbol: S) -> Share {
        self.shares.get(symbol.get()).copied().unwrap_or(Share { start: u32::MAX, width: 0 })
    }

    #[inline(always)]
    fn entry(&self, code: u32) -> usize {
        ((u64::from(code) * self.entries) >> 32) as usize
    }

    /// The entries of all strings that start with `pattern`. It starts loading them too.
    #[inline(always)]
    pub(super) fn entries<S: Symbol>(&self, pattern: &[S]) -> Range<usize> {
        let shares =
            pattern[..self.length.min(pattern.len())].iter().map(|&symbol| self.share(symbol));
        let (least, greatest) = shares.rfold((0, u32::MAX), |(least, greatest), share| {
            (share.before(least), share.before(greatest))
        });
        let entries = self.entry(least)..self.entry(greatest) + 1;
        self.starts.prefetch(entries.start);
        self.starts.prefetch(entries.end);
        entries
    }

    /// Starts loading the suffixes that `entry` probably leads to, without waiting for it.
    #[inline(always)]
    pub(super) fn anticipate(&self, suffixes: &Positions, entry: usize) {
        if let Some(&[before, after]) = self.outline[entry / OUTLINE_SPACING..].first_chunk() {
            let likely = before + (after - before) * (entry % OUTLINE_SPACING) / OUTLINE_SPACING;
            (0..5).for_each(|line| suffixes.prefetch((likely + 16 * line).saturating_sub(32)));
        }
    }

    #[inline(always)]
    pub(super) fn ranks(&self, entries: &Range<usize>) -> Range<usize> {
        self.starts.get(entries.start)..self.starts.get(entries.end)
    }
}

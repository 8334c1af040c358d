//! A set of positions or ranks, one bit each.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::crew::{Crew, split};
use crate::storage::{self, Position};

#[derive(Clone, Debug, Default)]
pub(crate) struct Bits {
    pub(crate) words: Vec<u64>,
    pub(crate) length: usize,
}

impl Bits {
    pub(crate) fn new(length: usize) -> Self {
        Self { words: storage::zeroed(length.div_ceil(64)), length }
    }

    /// Builds the set from a function that gives each of its words.
    pub(crate) fn from_words(
        length: usize,
        crew: Crew,
        word: impl Fn(usize) -> u64 + Sync,
    ) -> Self {
        let mut bits = Self::new(length);
        bits.fill(crew, |first, words| {
            words.iter_mut().enumerate().for_each(|(index, slot)| *slot = word(first + index));
        });
        bits
    }

    /// Runs `work` on one piece of the words a thread, with the index of the piece's first word.
    pub(crate) fn fill(&mut self, crew: Crew, work: impl Fn(usize, &mut [u64]) + Sync) {
        let ranges = crew.ranges(self.length);
        let pieces = split(&mut self.words, ranges.iter().map(|range| range.len().div_ceil(64)));
        crew.for_each(ranges.iter().zip(pieces), |(range, piece)| work(range.start / 64, piece));
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// A view through which many threads can insert.
    pub(crate) fn share(&mut self) -> SharedBits<'_> {
        SharedBits(u64::share(&mut self.words))
    }

    #[inline(always)]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `number`, and says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, number: usize) -> bool {
        let is_new = !self.contains(number);
        self.words[number / 64] |= 1 << (number % 64);
        is_new
    }

    #[inline]
    pub(crate) fn remove(&mut self, number: usize) {
        self.words[number / 64] &= !(1 << (number % 64));
    }

    pub(crate) fn insert_all(&mut self, mut numbers: Range<usize>) {
        while !numbers.is_empty() {
            let shift = numbers.start % 64;
            let width = numbers.len().min(64 - shift);
            self.words[numbers.start / 64] |= u64::MAX >> (64 - width) << shift;
            numbers.start += width;
        }
    }

    /// The word at `index`, or 0 outside the set.
    #[inline(always)]
    pub(crate) fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    pub(crate) fn count(&self) -> usize {
        self.count_in(&(0..self.length))
    }

    /// How many members lie in one of a crew's ranges.
    pub(crate) fn count_in(&self, range: &Range<usize>) -> usize {
        let words = &self.words[range.start / 64..range.end.div_ceil(64)];
        words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in `range`, in rising order.
    #[inline]
    pub(crate) fn members(&self, range: Range<usize>) -> Members<'_> {
        let words = &self.words[..range.end.min(self.length).div_ceil(64)];
        let index = range.start / 64;
        let word = words.get(index).map_or(0, |word| word & (u64::MAX << (range.start % 64)));
        Members { words, index, word, end: range.end }
    }

    /// A function that tells how many members are less than a number. Its table has a position
    /// for each word.
    pub(crate) fn counter<P: Position>(&self) -> impl Fn(usize) -> usize + Sync {
        let mut total = 0;
        let count_before = |word: &u64| {
            let before = P::new(total);
            total += word.count_ones() as usize;
            before
        };
        let before_word: Vec<P> = self.words.iter().map(count_before).collect();
        move |number| {
            let in_word = self.words[number / 64] & ((1 << (number % 64)) - 1);
            before_word[number / 64].get() + in_word.count_ones() as usize
        }
    }

    /// Writes all members to the front of `list`, in rising order.
    pub(crate) fn list<P: Position>(&self, list: &mut [P], crew: Crew) {
        let ranges = crew.ranges(self.length);
        let pieces = split(list, ranges.iter().map(|range| self.count_in(range)));
        crew.for_each(ranges.into_iter().zip(pieces), |(range, piece)| {
            self.members(range).zip(piece).for_each(|(member, slot)| *slot = P::new(member));
        });
    }

    /// Adds to `counts` how many members in `range` have each key.
    #[inline]
    pub(crate) fn tally_in<P: Position>(
        &self,
        range: Range<usize>,
        key: impl Fn(usize) -> usize,
        counts: &mut [P],
    ) {
        for member in self.members(range) {
            let count = &mut counts[key(member)];
            *count = P::new(count.get() + 1);
        }
    }

    /// For each key up to `limit`, how many members have a smaller one.
    pub(crate) fn tally<P: Position>(
        &self,
        limit: usize,
        crew: Crew,
        key: impl Fn(usize) -> usize + Sync,
    ) -> Vec<P> {
        // Each thread needs a table, and together they should stay smaller than the text.
        let counting = crew.at_most(self.length / limit.max(1)).each_taking(limit * size_of::<P>());
        let mut tables = counting.share(counting.ranges(self.length), |ranges| {
            let mut counts: Vec<P> = storage::zeroed(limit + 1);
            ranges.for_each(|range| self.tally_in(range, &key, &mut counts[1..]));
            counts
        });
        running_sums(tables.pop().unwrap_or_else(|| vec![P::ZERO; limit + 1]), &tables, crew)
    }
}

/// For each index, the total of `sums` and of all `tables` up to and including it.
pub(crate) fn running_sums<P: Position>(mut sums: Vec<P>, tables: &[Vec<P>], crew: Crew) -> Vec<P> {
    let ranges = crew.ranges(sums.len());
    let pieces = split(&mut sums, ranges.iter().map(Range::len));
    let totals = crew.map(ranges.iter().zip(pieces), |(range, piece)| {
        for table in tables {
            let pairs = piece.iter_mut().zip(&table[range.clone()]);
            pairs.for_each(|(sum, count)| *sum = P::new(sum.get() + count.get()));
        }
        piece.iter().map(|sum| sum.get()).sum::<usize>()
    });
    let before = totals.iter().scan(0, |sum, total| Some(std::mem::replace(sum, *sum + total)));
    crew.for_each(
        before.zip(split(&mut sums, ranges.iter().map(Range::len))),
        |(mut total, piece)| {
            for sum in piece {
                total += sum.get();
                *sum = P::new(total);
            }
        },
    );
    sums
}

pub(crate) struct Members<'a> {
    words: &'a [u64],
    index: usize,
    word: u64,
    end: usize,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.index += 1;
            self.word = *self.words.get(self.index)?;
        }
        let member = self.index * 64 + self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        (member < self.end).then_some(member)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SharedBits<'a>(&'a [AtomicU64]);

impl SharedBits<'_> {
    #[inline(always)]
    pub(crate) fn insert(self, index: usize) {
        self.0[index / 64].fetch_or(1 << (index % 64), Relaxed);
    }

    pub(crate) fn insert_range(self, range: Range<usize>) {
        let mut start = range.start;
        while start < range.end {
            let count = (range.end - start).min(64 - start % 64);
            self.0[start / 64].fetch_or(u64::MAX >> (64 - count) << (start % 64), Relaxed);
            start += count;
        }
    }
}

/// A set that can name its nth smallest member.
#[derive(Clone, Debug, Default)]
pub(crate) struct NumberedBits {
    bits: Bits,
    /// How many members come before each block of words.
    before: Vec<usize>,
}

impl NumberedBits {
    const BLOCK: usize = 8;

    pub(crate) fn new(bits: Bits) -> Self {
        let mut members = 0;
        let count_before = |block: &[u64]| {
            let before = members;
            members += block.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            before
        };
        Self { before: bits.words.chunks(Self::BLOCK).map(count_before).collect(), bits }
    }

    pub(crate) fn nth(&self, nth: usize) -> Option<usize> {
        let block = self.before.partition_point(|&before| before <= nth).checked_sub(1)?;
        let mut skip = nth - self.before[block];
        for (number, &word) in self.bits.words.iter().enumerate().skip(block * Self::BLOCK) {
            match skip.checked_sub(word.count_ones() as usize) {
                Some(rest) => skip = rest,
                None => {
                    let word = (0..skip).fold(word, |word, _| word & (word - 1));
                    return Some(number * 64 + word.trailing_zeros() as usize);
                }
            }
        }
        None
    }
}

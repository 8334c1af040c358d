//! Sets of small numbers, one bit each.

use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(super) struct Bits {
    pub(super) words: Vec<u64>,
}

impl Bits {
    /// An empty set with room for `0..length`.
    pub(super) fn new(length: usize) -> Self {
        Self { words: vec![0; length.div_ceil(64)] }
    }

    #[inline]
    pub(super) fn contains(&self, number: usize) -> bool {
        self.words.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// Adds `number`, and says whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, number: usize) -> bool {
        let is_new = !self.contains(number);
        self.words[number / 64] |= 1 << (number % 64);
        is_new
    }

    pub(super) fn insert_all(&mut self, mut numbers: Range<usize>) {
        while !numbers.is_empty() {
            let shift = numbers.start % 64;
            let width = numbers.len().min(64 - shift);
            self.words[numbers.start / 64] |= u64::MAX >> (64 - width) << shift;
            numbers.start += width;
        }
    }
}

/// A set that can name its nth smallest member.
#[derive(Clone, Debug, Default)]
pub(super) struct NumberedBits {
    bits: Bits,
    /// How many members come before each block of words.
    before: Vec<usize>,
}

impl NumberedBits {
    const BLOCK: usize = 8;

    pub(super) fn new(bits: Bits) -> Self {
        let mut members = 0;
        let count_before = |block: &[u64]| {
            let before = members;
            members += block.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            before
        };
        Self { before: bits.words.chunks(Self::BLOCK).map(count_before).collect(), bits }
    }

    pub(super) fn nth(&self, nth: usize) -> Option<usize> {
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

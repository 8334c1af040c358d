//! LCP values in one byte each, with the long ones aside.

use std::ops::Range;

use crate::storage::{Array, Positions};

/// `get(rank)` is the length of the common prefix of the suffixes at `rank - 1` and `rank`.
#[derive(Clone, Debug)]
pub(crate) struct LcpArray {
    /// Each value, capped at [`LONG`](Self::LONG).
    pub(crate) short: Array<u8>,
    /// The values of `LONG` or more, in rank order.
    pub(crate) long: Positions,
    /// For each [`BLOCK`](Self::BLOCK) of ranks, how many long values come before it.
    pub(crate) long_before: Positions,
}

impl LcpArray {
    pub(crate) const LONG: u8 = u8::MAX;
    pub(crate) const BLOCK: usize = 256;

    /// The value at `rank`; 0 past the end.
    #[inline]
    pub(crate) fn get(&self, rank: usize) -> usize {
        match self.short.get(rank) {
            None => 0,
            Some(&Self::LONG) => self.long.get(self.long_index(rank)),
            Some(&short) => usize::from(short),
        }
    }

    /// The values at `ranks`, faster than one `get` each.
    pub(crate) fn values(&self, ranks: Range<usize>) -> impl ExactSizeIterator<Item = usize> + '_ {
        let short = self.short.get(ranks.clone()).unwrap_or_default();
        let mut next_long = if short.is_empty() { 0 } else { self.long_index(ranks.start) };
        short.iter().map(move |&short| {
            if short < Self::LONG {
                return usize::from(short);
            }
            next_long += 1;
            self.long.get(next_long - 1)
        })
    }

    fn long_index(&self, rank: usize) -> usize {
        let earlier = &self.short[rank - rank % Self::BLOCK..rank];
        // Fewer than 256 are counted, and a sum of bytes is the form that vectorises well.
        let in_block: u8 =
            earlier.iter().fold(0, |sum, &short| sum.wrapping_add(u8::from(short == Self::LONG)));
        self.long_before.get(rank / Self::BLOCK) + usize::from(in_block)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.short.len() + self.long.as_bytes().len() + self.long_before.as_bytes().len()
    }
}

//! LCP values in one byte each, with the long ones aside.

use std::ops::Range;

use crate::crew::Crew;
use crate::storage::{Array, Position, Positions};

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

    pub(super) fn new<P: Position>(short: Vec<u8>, long: Vec<P>, crew: Crew) -> Self {
        let mut long_before = vec![P::ZERO; short.len().div_ceil(Self::BLOCK)];
        if !long.is_empty() {
            crew.for_pieces(&mut long_before, |first, counts| {
                let blocks = short[first * Self::BLOCK..].chunks(Self::BLOCK);
                for (count, block) in counts.iter_mut().zip(blocks) {
                    *count = P::new(count_long(&block[1..]) + usize::from(block[0] == Self::LONG));
                }
            });
            let mut total = 0;
            for count in &mut long_before {
                total += std::mem::replace(count, P::new(total)).get();
            }
        }
        Self {
            short: short.into(),
            long: Positions::new(long, 0),
            long_before: Positions::new(long_before, 0),
        }
    }

    #[inline(always)]
    pub(super) fn shortened<P: Position>(value: P) -> u8 {
        value.min(P::new(Self::LONG.into())).get() as u8
    }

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
        self.long_before.get(rank / Self::BLOCK) + count_long(earlier)
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.short.len() + self.long.as_bytes().len() + self.long_before.as_bytes().len()
    }
}

/// How many of fewer than 256 values are long. A sum of bytes is the form that vectorises well.
#[inline]
fn count_long(short: &[u8]) -> usize {
    usize::from(
        short.iter().fold(0u8, |sum, &short| sum.wrapping_add(u8::from(short == LcpArray::LONG))),
    )
}

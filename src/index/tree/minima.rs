//! Range minima and nearest smaller values over the LCP array.
//!
//! A shallow tree of block minima does the work of a child table in an eighth of a byte for each
//! suffix, and is built in one pass over the LCP bytes.

use std::ops::Range;

use rayon::prelude::*;

use crate::lcp::LcpArray;

/// Entries under each minimum. Tests take few, so that tiny texts have several levels.
const FAN: usize = if cfg!(test) { 4 } else { 64 };

/// `levels[0]` has the minimum of each block of LCP values, and each further level the minimum
/// of each block of the one before. Heights count from the LCP array itself, which is 0.
#[derive(Debug)]
pub(super) struct Minima {
    lcp: LcpArray,
    levels: Vec<Vec<usize>>,
}

impl Minima {
    pub(super) fn new(lcp: &LcpArray) -> Self {
        let lowest = lcp.short.par_chunks(FAN).enumerate().with_min_len(1 << 12);
        let lowest = lowest.map(|(number, block)| match block.iter().copied().min() {
            Some(short) if short < LcpArray::LONG => usize::from(short),
            _ => lcp.values(number * FAN..number * FAN + block.len()).min().unwrap_or(0),
        });
        let mut levels: Vec<Vec<usize>> = vec![lowest.collect()];
        while let Some(top) = levels.last().filter(|top| top.len() > FAN) {
            levels.push(top.chunks(FAN).filter_map(|block| block.iter().copied().min()).collect());
        }
        Self { lcp: lcp.clone(), levels }
    }

    /// The least LCP value at `ranks`; `usize::MAX` if there are none.
    pub(super) fn minimum(&self, mut ranks: Range<usize>) -> usize {
        let mut least = usize::MAX;
        for height in 0.. {
            let whole = ranks.start.div_ceil(FAN)..ranks.end / FAN;
            if whole.is_empty() || height == self.levels.len() {
                return least.min(self.least(height, ranks));
            }
            least = least.min(self.least(height, ranks.start..whole.start * FAN));
            least = least.min(self.least(height, whole.end * FAN..ranks.end));
            ranks = whole;
        }
        least
    }

    /// The first rank at or after `from` whose value is less than `bound`, or else the length.
    pub(super) fn next_below(&self, from: usize, bound: usize) -> usize {
        let mut index = from;
        for height in 0..=self.levels.len() {
            let rest = index..self.block(height, index / FAN).end;
            if let Some(found) = self.first_below(height, rest, bound) {
                let descend =
                    |index, height| self.first_below(height, self.block(height, index), bound);
                return (0..height).rev().try_fold(found, descend).unwrap_or(self.width(0));
            }
            index = index / FAN + 1;
        }
        self.width(0)
    }

    /// The last rank at or before `from` whose value is less than `bound`, or else 0.
    pub(super) fn previous_below(&self, from: usize, bound: usize) -> usize {
        let mut end = (from + 1).min(self.width(0));
        for height in 0..=self.levels.len() {
            let block = end.saturating_sub(1) / FAN;
            if let Some(found) = self.last_below(height, block * FAN..end, bound) {
                let descend =
                    |index, height| self.last_below(height, self.block(height, index), bound);
                return (0..height).rev().try_fold(found, descend).unwrap_or(0);
            }
            end = block;
        }
        0
    }

    fn width(&self, height: usize) -> usize {
        if height == 0 { self.lcp.short.len() } else { self.levels[height - 1].len() }
    }

    fn block(&self, height: usize, number: usize) -> Range<usize> {
        number * FAN..((number + 1) * FAN).min(self.width(height))
    }

    fn entries(&self, height: usize, range: Range<usize>) -> &[usize] {
        self.levels[height - 1].get(range).unwrap_or_default()
    }

    fn least(&self, height: usize, range: Range<usize>) -> usize {
        let least = match height {
            0 => self.lcp.values(range).min(),
            _ => self.entries(height, range).iter().copied().min(),
        };
        least.unwrap_or(usize::MAX)
    }

    fn first_below(&self, height: usize, range: Range<usize>, bound: usize) -> Option<usize> {
        let start = range.start;
        let offset = match height {
            0 => self.lcp.values(range).position(|value| value < bound),
            _ => self.entries(height, range).iter().position(|&value| value < bound),
        };
        offset.map(|offset| start + offset)
    }

    fn last_below(&self, height: usize, range: Range<usize>, bound: usize) -> Option<usize> {
        let start = range.start;
        let offset = match height {
            0 => {
                let below = self.lcp.values(range).enumerate().filter(|&(_, value)| value < bound);
                below.last().map(|(offset, _)| offset)
            }
            _ => self.entries(height, range).iter().rposition(|&value| value < bound),
        };
        offset.map(|offset| start + offset)
    }
}

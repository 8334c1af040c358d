//! Checks suffix order and LCP values in one pass, sharing no code with what built them.
//!
//! Suffixes that start with one symbol stand in the order of what follows it (Burkhardt and
//! Kärkkäinen, 2003). So a pass in rank order that steps one symbol back from each suffix must
//! meet every bucket's suffixes in turn. Two neighbours in a bucket share that symbol, and then as
//! much as the least LCP value between the suffixes that led to them. Only the true arrays pass
//! both tests, and they take memory only for each different symbol.

use crate::corpus::{Barriers, with_symbols};
use crate::index::SuffixArray;
use crate::lcp::LcpArray;
use crate::storage::{Symbol, prefetch};
use crate::{Control, Result};

const PREFETCH_DISTANCE: usize = 24;
const RANKS_PER_REPORT: usize = 1 << 20;

/// What is wrong, in words for a person.
type Fault = String;

/// The first thing that is wrong with `array`, whose symbols are known to be sound.
pub(super) fn first_fault(
    array: &SuffixArray,
    separated: bool,
    control: &Control,
) -> Result<Option<Fault>> {
    if !has_sound_long_values(&array.lcp) {
        return Ok(Some("its long LCP values do not match its short ones".into()));
    }
    with_symbols!(array.symbols, symbols => {
        let mut pass = Pass::new(array, symbols, separated);
        let mut outcome = pass.check_ends();
        for start in (0..array.len()).step_by(RANKS_PER_REPORT) {
            control.report("checking suffixes", Some(start as f64 / array.len() as f64))?;
            let ranks = start..array.len().min(start + RANKS_PER_REPORT);
            outcome = outcome.and_then(|()| pass.check_ranks(ranks));
        }
        Ok(outcome.and_then(|()| pass.check_all_met()).err())
    })
}

fn has_sound_long_values(lcp: &LcpArray) -> bool {
    let mut total = 0;
    let counts_agree = lcp.short.chunks(LcpArray::BLOCK).enumerate().all(|(block, short)| {
        let before = total;
        total += memchr::memchr_iter(LcpArray::LONG, short).count();
        lcp.long_before.get(block) == before
    });
    counts_agree
        && total == lcp.long.len()
        && (0..total).all(|long| lcp.long.get(long) >= usize::from(LcpArray::LONG))
}

/// The ranks of the suffixes that start with one symbol.
#[derive(Clone, Default)]
struct Bucket {
    /// The rank that is to be met next.
    next: usize,
    end: usize,
    /// The rank after the one that last led here; `None` if none has.
    since: Option<usize>,
}

struct Pass<'a, S> {
    array: &'a SuffixArray,
    symbols: &'a [S],
    barriers: Barriers,
    separated: bool,
    buckets: Vec<Bucket>,
    /// Ranks with their LCP values, each less than all that came later.
    minima: Vec<(usize, usize)>,
}

impl<'a, S: Symbol> Pass<'a, S> {
    fn new(array: &'a SuffixArray, symbols: &'a [S], separated: bool) -> Self {
        let mut buckets = vec![Bucket::default(); array.symbols.limit];
        symbols.iter().for_each(|symbol| buckets[symbol.get()].end += 1);
        let mut start = 0;
        for (symbol, bucket) in buckets.iter_mut().enumerate() {
            let size = if separated && symbol == 0 { 0 } else { bucket.end };
            (bucket.next, bucket.end) = (start, start + size);
            start += size;
        }
        Self {
            array,
            symbols,
            barriers: array.symbols.barriers,
            separated,
            buckets,
            minima: Vec::new(),
        }
    }

    /// The ends of documents have no rank, but sort before all else, in order of position.
    fn check_ends(&mut self) -> Result<(), Fault> {
        let symbols = self.symbols;
        let searched = if self.separated { symbols.len() } else { 0 };
        let separators = (0..searched).filter(|&position| symbols[position] == S::ZERO);
        separators.chain([symbols.len()]).try_for_each(|end| self.step_back(end, 0))
    }

    fn check_ranks(&mut self, ranks: std::ops::Range<usize>) -> Result<(), Fault> {
        let array = self.array;
        for (rank, value) in ranks.clone().zip(array.lcp.values(ranks)) {
            prefetch(self.symbols, array.suffix(rank + PREFETCH_DISTANCE).wrapping_sub(1));
            while self.minima.last().is_some_and(|&(_, least)| least >= value) {
                self.minima.pop();
            }
            self.minima.push((rank, value));
            if self.minima.len() > 2 * self.buckets.len() + 8 {
                self.drop_unwanted_minima();
            }
            let suffix = array.suffix(rank);
            if suffix >= self.symbols.len() {
                return Err(format!("the suffix at rank {rank} lies outside the text"));
            }
            self.step_back(suffix, rank + 1)?;
        }
        Ok(())
    }

    /// Meets the suffix that starts one symbol before `position`.
    #[inline]
    fn step_back(&mut self, position: usize, next_rank: usize) -> Result<(), Fault> {
        let symbol = match position.checked_sub(1).map(|before| self.symbols[before]) {
            Some(symbol) if !(self.separated && symbol == S::ZERO) => symbol.get(),
            _ => return Ok(()),
        };
        let Bucket { next: rank, end, since } = self.buckets[symbol];
        if rank == end || self.array.suffix(rank) != position - 1 {
            return Err(format!("its suffixes are out of order at rank {rank}"));
        }
        let expected = match since {
            Some(since) if !self.barriers.contains(symbol as u32) => {
                1 + self.minima.get(self.minimum_from(since)).map_or(0, |&(_, least)| least)
            }
            _ => 0,
        };
        if self.array.lcp(rank) != expected {
            return Err(format!("its LCP values disagree at rank {rank}"));
        }
        self.buckets[symbol] = Bucket { next: rank + 1, end, since: Some(next_rank) };
        Ok(())
    }

    /// Which of the minima is the least value from `rank` on.
    #[inline]
    fn minimum_from(&self, rank: usize) -> usize {
        self.minima.partition_point(|&(at, _)| at < rank)
    }

    /// In a run of one letter the values only rise, but each bucket will ask for just one of them.
    #[cold]
    fn drop_unwanted_minima(&mut self) {
        let mut wanted = vec![false; self.minima.len() + 1];
        for since in self.buckets.iter().filter_map(|bucket| bucket.since) {
            wanted[self.minimum_from(since)] = true;
        }
        let mut wanted = wanted.into_iter();
        self.minima.retain(|_| wanted.next() == Some(true));
    }

    fn check_all_met(&self) -> Result<(), Fault> {
        let unmet = self.buckets.iter().find(|bucket| bucket.next < bucket.end);
        unmet.map_or(Ok(()), |bucket| {
            Err(format!("its suffixes are out of order at rank {}", bucket.next))
        })
    }
}

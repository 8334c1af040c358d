//! Checks suffix order and LCP values in linear time, sharing no code with what built them.
//!
//! Suffixes that start with one symbol stand in the order of what follows it (Burkhardt and
//! Kärkkäinen, 2003). So a pass in rank order that steps one symbol back from each suffix must
//! meet every bucket's suffixes in turn. Two neighbours in a bucket share that symbol, and then as
//! much as the least LCP value between the suffixes that led to them. Only the true arrays pass
//! both tests, and they take memory only for each different symbol.
//!
//! Each thread checks a share of the ranks. A quick pass before that counts the steps back from
//! each share, and so tells where the next one finds the buckets.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::corpus::{Barriers, with_symbols};
use crate::crew::Crew;
use crate::index::SuffixArray;
use crate::lcp::LcpArray;
use crate::storage::{FAR_AHEAD, Symbol, prefetch_far};
use crate::{Control, Result};

/// The fewest ranks that a thread takes, and the most between two reports.
const PIECE: usize = if cfg!(test) { 5 } else { 1 << 16 };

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
    let crew = Crew::new("checking suffixes", rayon::current_num_threads(), control);
    with_symbols!(array.symbols, symbols => check_in_shares(array, symbols, separated, crew))
}

fn check_in_shares<S: Symbol>(
    array: &SuffixArray,
    symbols: &[S],
    separated: bool,
    crew: Crew,
) -> Result<Option<Fault>> {
    let mut first = Pass::new(array, symbols, separated, crew);
    if let Err(fault) = first.check_ends() {
        return Ok(Some(fault));
    }
    // Every share has its own buckets, and together they should stay small beside the index.
    let shares = crew.threads().min(array.len() / PIECE.max(PIECE / 512 * first.buckets.len()));
    let size = array.len().div_ceil(shares.max(1)).max(1);
    let share = |start: usize| start..array.len().min(start + size);
    let mut passes = vec![first];
    for start in (0..array.len().saturating_sub(size)).step_by(size) {
        passes.push(passes[passes.len() - 1].skipping(share(start), crew));
        crew.check()?;
    }
    let (done, first_faulty) = (AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
    let outcomes = crew.map(passes.into_iter().zip((0..).step_by(size)), |(mut pass, start)| {
        pass.recall_minima(start);
        for ranks in pieces(share(start)) {
            crew.reached(done.fetch_add(ranks.len(), Relaxed) as f64 / array.len() as f64)?;
            if first_faulty.load(Relaxed) < start {
                return Ok(None);
            }
            if let Err(fault) = pass.check_ranks(ranks) {
                first_faulty.fetch_min(start, Relaxed);
                return Ok(Some(fault));
            }
        }
        Ok((share(start).end == array.len()).then(|| pass.check_all_met().err()).flatten())
    });
    outcomes.into_iter().find_map(Result::transpose).transpose()
}

fn pieces(ranks: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> {
    ranks.clone().step_by(PIECE).map(move |start| start..ranks.end.min(start + PIECE))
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
    fn new(array: &'a SuffixArray, symbols: &'a [S], separated: bool, crew: Crew) -> Self {
        let mut buckets = vec![Bucket::default(); array.symbols.limit];
        let counting = crew.at_most(symbols.len() / 128 / buckets.len().max(1));
        let tables = counting.share(symbols.chunks(PIECE).collect(), |pieces| {
            let mut counts = vec![0; array.symbols.limit];
            pieces.for_each(|piece| piece.iter().for_each(|symbol| counts[symbol.get()] += 1));
            counts
        });
        for counts in tables {
            buckets.iter_mut().zip(counts).for_each(|(bucket, count)| bucket.end += count);
        }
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

    /// This pass as it would be after `ranks`, but for its minima.
    fn skipping(&self, ranks: Range<usize>, crew: Crew) -> Self {
        let (array, symbols) = (self.array, self.symbols);
        let tables = crew.share(pieces(ranks).collect(), |pieces| {
            let mut steps = vec![(0, None); self.buckets.len()];
            for rank in pieces.take_while(|_| crew.check().is_ok()).flatten() {
                prefetch_far(symbols, array.suffix(rank + FAR_AHEAD).wrapping_sub(1));
                if let Some(symbol) = self.symbol_before(array.suffix(rank)) {
                    steps[symbol] = (steps[symbol].0 + 1, Some(rank + 1));
                }
            }
            steps
        });
        let mut buckets = self.buckets.clone();
        for steps in tables {
            for (bucket, (count, since)) in buckets.iter_mut().zip(steps) {
                (bucket.next, bucket.since) = (bucket.next + count, bucket.since.max(since));
            }
        }
        Self { buckets, minima: Vec::new(), ..*self }
    }

    /// Finds those of the minima before rank `start` that a bucket will ask for.
    fn recall_minima(&mut self, start: usize) {
        let mut asked = Vec::from_iter(self.buckets.iter().filter_map(|bucket| bucket.since));
        asked.sort_unstable();
        let (mut least, mut end) = (usize::MAX, start);
        for since in asked.into_iter().rev().filter(|&since| since < start) {
            for ranks in pieces(since..end).rev() {
                if least == 0 {
                    break;
                }
                least = self.array.lcp.values(ranks).fold(least, usize::min);
            }
            self.minima.push((since, least));
            end = since;
        }
        self.minima.reverse();
    }

    /// The symbol before `position`, unless there is none or it is a separator.
    #[inline]
    fn symbol_before(&self, position: usize) -> Option<usize> {
        let symbol = *self.symbols.get(position.wrapping_sub(1))?;
        (!(self.separated && symbol == S::ZERO)).then(|| symbol.get())
    }

    /// The ends of documents have no rank, but sort before all else, in order of position.
    fn check_ends(&mut self) -> Result<(), Fault> {
        let symbols = self.symbols;
        let searched = if self.separated { symbols.len() } else { 0 };
        let separators = (0..searched).filter(|&position| symbols[position] == S::ZERO);
        separators.chain([symbols.len()]).try_for_each(|end| self.step_back(end, 0))
    }

    fn check_ranks(&mut self, ranks: Range<usize>) -> Result<(), Fault> {
        let array = self.array;
        for (rank, value) in ranks.clone().zip(array.lcp.values(ranks)) {
            prefetch_far(self.symbols, array.suffix(rank + FAR_AHEAD / 2).wrapping_sub(1));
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
    #[inline(always)]
    fn step_back(&mut self, position: usize, next_rank: usize) -> Result<(), Fault> {
        let Some(symbol) = self.symbol_before(position) else { return Ok(()) };
        let Bucket { next: rank, end, since } = self.buckets[symbol];
        if rank >= end || self.array.suffix(rank) != position - 1 {
            return Err(format!("its suffixes are out of order at rank {rank}"));
        }
        self.array.suffixes.prefetch(rank + 32);
        prefetch_far(&self.array.lcp.short, rank + 64);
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

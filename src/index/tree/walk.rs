//! Visiting LCP intervals bottom-up, with a stack on the heap.

use std::ops::Range;

use super::Interval;
use crate::index::SuffixArray;
use crate::lcp::LcpArray;
use crate::storage::RisingStack;

/// An interval whose last suffix has not been reached yet.
pub(crate) struct OpenInterval<S> {
    pub(crate) length: usize,
    pub(crate) start: usize,
    pub(crate) state: S,
}

/// Sums something up from the suffixes to the intervals that hold them.
///
/// An interval takes over the state of its first child, and the others are merged into it.
pub(crate) trait IntervalFold {
    type State;

    /// The state of one suffix. `open` has the intervals, outermost first, that hold both this
    /// suffix and the one before it.
    fn leaf(&mut self, rank: usize, open: &mut [OpenInterval<Self::State>]) -> Self::State;

    fn merge(&mut self, parent: &mut Self::State, child: Self::State);

    /// Sees an interval after all those inside it. What it leaves in `state` goes to the parent.
    fn close(&mut self, interval: Interval, state: &mut Self::State);

    /// Tells of a suffix that `leaf` will be given soon, so that its data can be prefetched.
    fn expect(&mut self, _rank: usize) {}
}

/// Ranks in one piece of parallel work. Tests take few, so that tiny texts are split too.
const PART_RANKS: usize = if cfg!(test) { 8 } else { 1 << 18 };

/// How many suffixes lie between `expect` and `leaf`.
const LOOKAHEAD: usize = 32;

impl SuffixArray {
    /// Splits the ranks into parts for threads, never inside an interval of `min_length` or more.
    /// The parts do not depend on the number of threads.
    pub(crate) fn parts(&self, min_length: usize) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        let mut start = 0;
        while start < self.len() {
            let earliest = (start + PART_RANKS).min(self.len());
            let end = self.first_below(earliest..self.len(), min_length.max(1));
            parts.push(start..end);
            start = end;
        }
        parts
    }

    /// The longest runs within `ranks` of two or more suffixes that share `min_length` symbols
    /// (1 at least). They are the outermost intervals of that length or more.
    pub(crate) fn clusters(
        &self,
        ranks: Range<usize>,
        min_length: usize,
    ) -> impl Iterator<Item = Range<usize>> + '_ {
        let min_length = min_length.max(1);
        let mut from = ranks.start;
        std::iter::from_fn(move || {
            let second = self.first_at_least((from + 1).min(ranks.end)..ranks.end, min_length);
            (second < ranks.end).then(|| {
                from = self.first_below(second + 1..ranks.end, min_length);
                second - 1..from
            })
        })
    }

    /// Gives `fold` every interval of `min_length` or more (1 at least) in one of the
    /// [`parts`](Self::parts), or in all ranks. Suffixes outside those intervals are skipped.
    pub(crate) fn walk<F: IntervalFold>(
        &self,
        part: Range<usize>,
        min_length: usize,
        fold: &mut F,
    ) {
        let mut clusters = self.clusters(part, min_length);
        let mut open = Vec::new();
        let mut batch = Vec::new();
        loop {
            batch.extend(clusters.by_ref().take(1024));
            if batch.is_empty() {
                return;
            }
            let mut ahead = batch.iter().cloned().flatten();
            ahead.by_ref().take(LOOKAHEAD).for_each(|rank| fold.expect(rank));
            for cluster in &batch {
                let following = self.lcp.values(cluster.start + 1..cluster.end).chain([0]);
                for (rank, next_lcp) in cluster.clone().zip(following) {
                    if let Some(later) = ahead.next() {
                        fold.expect(later);
                    }
                    step(fold, &mut open, rank, next_lcp);
                }
            }
            batch.clear();
        }
    }

    /// How many intervals a [`walk`](Self::walk) of `part` meets, and how many are open at most.
    pub(crate) fn measure_walk(&self, part: Range<usize>, min_length: usize) -> (usize, usize) {
        let (mut open, mut depth) = (RisingStack::default(), 0);
        let (mut intervals, mut deepest) = (0, 0);
        for value in self.lcp.values(part) {
            while open.pop_if(|length| length > value).is_some() {
                depth -= 1;
            }
            if value >= min_length.max(1) && open.last() != Some(value) {
                open.push(value);
                (intervals, depth) = (intervals + 1, depth + 1);
                deepest = deepest.max(depth);
            }
        }
        (intervals, deepest)
    }

    /// For each of `ranks`, the LCP values with the suffix before it and with the one after it.
    pub(crate) fn lcp_around(
        &self,
        ranks: Range<usize>,
    ) -> impl Iterator<Item = (usize, usize)> + '_ {
        let following = self.lcp.values(ranks.start + 1..ranks.end).chain([self.lcp(ranks.end)]);
        self.lcp.values(ranks).zip(following)
    }

    /// The first of `ranks` whose LCP value is `bound` or more, or else their end.
    fn first_at_least(&self, ranks: Range<usize>, bound: usize) -> usize {
        let capped = bound.min(usize::from(LcpArray::LONG)) as u8;
        let mut from = ranks.start;
        loop {
            from += first_where(&self.lcp.short[from..ranks.end], |short| short >= capped);
            if from == ranks.end || bound <= usize::from(LcpArray::LONG) {
                return from;
            }
            let limit = (from + LcpArray::BLOCK).min(ranks.end);
            match self.lcp.values(from..limit).position(|value| value >= bound) {
                Some(offset) => return from + offset,
                None => from = limit,
            }
        }
    }

    /// The first of `ranks` whose LCP value is less than `bound`, or else their end.
    pub(crate) fn first_below(&self, ranks: Range<usize>, bound: usize) -> usize {
        let offset = match u8::try_from(bound) {
            Ok(bound) => first_where(&self.lcp.short[ranks.clone()], |short| short < bound),
            Err(_) => self.lcp.values(ranks.clone()).take_while(|&value| value >= bound).count(),
        };
        ranks.start + offset
    }
}

/// Takes in the suffix at `rank`, and closes the intervals that end with it.
#[inline]
fn step<F: IntervalFold>(
    fold: &mut F,
    open: &mut Vec<OpenInterval<F::State>>,
    rank: usize,
    next_lcp: usize,
) {
    let mut child = fold.leaf(rank, open);
    let mut start = rank;
    while let Some(mut top) = open.pop_if(|top| top.length > next_lcp) {
        fold.merge(&mut top.state, child);
        fold.close(
            Interval { length: top.length, start: top.start, end: rank + 1 },
            &mut top.state,
        );
        (child, start) = (top.state, top.start);
    }
    match open.last_mut() {
        Some(top) if top.length == next_lcp => fold.merge(&mut top.state, child),
        _ if next_lcp > 0 => open.push(OpenInterval { length: next_lcp, start, state: child }),
        _ => {}
    }
}

/// The index of the first byte that passes `test`, or else the length.
#[inline]
fn first_where(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let (blocks, rest) = bytes.as_chunks::<16>();
    for (number, block) in blocks.iter().enumerate() {
        // Testing a whole block with no early exit compiles to one vector comparison.
        let passed = u128::from_le_bytes(block.map(|byte| if test(byte) { 0xff } else { 0 }));
        if passed != 0 {
            return number * 16 + passed.trailing_zeros() as usize / 8;
        }
    }
    blocks.len() * 16 + rest.iter().take_while(|&&byte| !test(byte)).count()
}

//! Finds a pattern's ranks within a range that is known to hold them all.
//!
//! A binary search finds the first. The LCP bytes after it tell how many follow, unless they are
//! very many; only then is there a second search.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::pattern::{Pattern, Sorted};
use crate::lcp::LcpArray;
use crate::storage::{Symbol, prefetch};

/// How many LCP bytes are read before a second search is the quicker.
const MOST_SCANNED: usize = if cfg!(test) { 64 } else { 4096 };
/// In a range this short, all the suffixes are fetched at once rather than one after another.
const FETCHED_TOGETHER: usize = 16;
const PREFETCH_DISTANCE: usize = 32;

/// What is known of a pattern's ranks. They start within `first` or at its end; likewise `end`.
#[derive(Clone)]
pub(super) struct Bracket {
    pub(super) first: Range<usize>,
    pub(super) end: Range<usize>,
}

impl Bracket {
    pub(super) fn within(ranks: Range<usize>) -> Self {
        Self { first: ranks.clone(), end: ranks }
    }

    pub(super) fn whole(&self) -> Range<usize> {
        self.first.start..self.end.end
    }
}

#[inline]
pub(super) fn one<S: Symbol>(
    sorted: Sorted<S>,
    pattern: Pattern<S>,
    bracket: Bracket,
) -> Range<usize> {
    prefetch(&sorted.lcp.short, bracket.end.start + 1);
    let start = partition_point(sorted, pattern, bracket.first, Ordering::is_lt);
    let rest = scan_for_end(sorted, pattern, start, bracket.end);
    start..if rest.is_empty() {
        rest.start
    } else {
        partition_point(sorted, pattern, rest, Ordering::is_le)
    }
}

/// Does [`one`] for each pattern, a step of each in turn.
pub(super) fn many<S: Symbol>(
    sorted: Sorted<S>,
    patterns: &[Pattern<S>],
    brackets: &[Bracket],
) -> Vec<Range<usize>> {
    let mut firsts: Vec<_> = brackets.iter().map(|bracket| bracket.first.clone()).collect();
    close_in(sorted, patterns, &mut firsts, Ordering::is_lt);
    let fetch = |index: usize| {
        if let Some(first) = firsts.get(index) {
            prefetch(&sorted.lcp.short, brackets[index].end.start.max(first.start + 1));
            sorted.prefetch_suffix(first.start, patterns[index].len());
        }
    };
    (0..PREFETCH_DISTANCE).for_each(fetch);
    let scan = |index: usize| {
        fetch(index + PREFETCH_DISTANCE);
        scan_for_end(sorted, patterns[index], firsts[index].start, brackets[index].end.clone())
    };
    let mut ends: Vec<_> = (0..patterns.len()).map(scan).collect();
    close_in(sorted, patterns, &mut ends, Ordering::is_le);
    firsts.into_iter().zip(ends).map(|(first, end)| first.start..end.start).collect()
}

/// All the pattern's ranks, given one of them.
#[inline]
pub(super) fn around<S: Symbol>(
    sorted: Sorted<S>,
    pattern: Pattern<S>,
    rank: usize,
) -> Range<usize> {
    let (before, after) = sorted.lcp.short.split_at_checked(rank + 1).unwrap_or_default();
    let wanted = pattern.len().min(LcpArray::LONG.into()) as u8;
    let earlier = count_reaching_back(before, wanted, MOST_SCANNED.min(rank));
    let later = count_reaching(after, wanted, MOST_SCANNED.min(sorted.len() - rank - 1));
    // For a longer pattern, an LCP byte can rule a suffix out, but not in.
    let is_short = pattern.len() <= LcpArray::LONG.into();
    let sure = if is_short { rank - earlier..rank + 1 + later } else { rank..rank + 1 };
    let least = if earlier < MOST_SCANNED { rank - earlier } else { 0 };
    let most = if later < MOST_SCANNED { rank + 1 + later } else { sorted.len() };
    if sure == (least..most) {
        return sure;
    }
    partition_point(sorted, pattern, least..sure.start, Ordering::is_lt)
        ..partition_point(sorted, pattern, sure.end..most, Ordering::is_le)
}

/// The first rank of `range` for whose place `is_left` does not hold.
#[inline(always)]
fn partition_point<S: Symbol>(
    sorted: Sorted<S>,
    pattern: Pattern<S>,
    mut range: Range<usize>,
    is_left: impl Fn(Ordering) -> bool,
) -> usize {
    while range.len() > FETCHED_TOGETHER {
        // Whichever half is next, its midpoint is then on its way already.
        let middle = range.start.midpoint(range.end);
        sorted.prefetch_suffix(middle, pattern.len());
        sorted.prefetch_suffix(range.start.midpoint(middle), pattern.len());
        sorted.prefetch_suffix((middle + 1).midpoint(range.end), pattern.len());
        halve(sorted, pattern, &mut range, &is_left);
        halve(sorted, pattern, &mut range, &is_left);
    }
    range.clone().for_each(|rank| sorted.prefetch_suffix(rank, pattern.len()));
    while !range.is_empty() {
        halve(sorted, pattern, &mut range, &is_left);
    }
    range.start
}

/// Shrinks each range to nothing, at its [`partition_point`].
#[inline(always)]
fn close_in<S: Symbol>(
    sorted: Sorted<S>,
    patterns: &[Pattern<S>],
    ranges: &mut [Range<usize>],
    is_left: impl Fn(Ordering) -> bool,
) {
    let middle = |range: &Range<usize>| range.start.midpoint(range.end);
    let mut open: Vec<usize> =
        (0..ranges.len()).filter(|&index| !ranges[index].is_empty()).collect();
    open.iter().for_each(|&index| sorted.suffixes.prefetch(middle(&ranges[index])));
    while !open.is_empty() {
        let fetch = |&index: &usize, ranges: &[Range<usize>]| {
            sorted.prefetch_suffix(middle(&ranges[index]), patterns[index].len())
        };
        open.iter().take(PREFETCH_DISTANCE).for_each(|early| fetch(early, ranges));
        let mut count = 0;
        for slot in 0..open.len() {
            if let Some(ahead) = open.get(slot + PREFETCH_DISTANCE) {
                fetch(ahead, ranges);
            }
            let (index, range) = (open[slot], &mut ranges[open[slot]]);
            halve(sorted, patterns[index], range, &is_left);
            sorted.suffixes.prefetch(middle(range));
            open[count] = index;
            count += usize::from(range.start < range.end);
        }
        open.truncate(count);
    }
}

#[inline(always)]
fn halve<S: Symbol>(
    sorted: Sorted<S>,
    pattern: Pattern<S>,
    range: &mut Range<usize>,
    is_left: impl Fn(Ordering) -> bool,
) {
    let middle = range.start.midpoint(range.end);
    let left = is_left(pattern.place(sorted.suffix(middle)));
    *range = select_unpredictable(left, middle + 1, range.start)
        ..select_unpredictable(left, range.end, middle);
}

/// Narrows down where the matches end, if there is one at `start`; mostly to an empty range.
#[inline(always)]
fn scan_for_end<S: Symbol>(
    sorted: Sorted<S>,
    pattern: Pattern<S>,
    start: usize,
    end: Range<usize>,
) -> Range<usize> {
    if start >= end.end || (start >= end.start && pattern.place(sorted.suffix(start)).is_ne()) {
        return start..start;
    }
    let later = end.start.max(start + 1)..end.end;
    let short = sorted.lcp.short.get(later.start..).unwrap_or_default();
    let most = later.len().min(MOST_SCANNED);
    let scanned =
        later.start + count_reaching(short, pattern.len().min(LcpArray::LONG.into()) as u8, most);
    let is_settled = scanned < later.start + most || scanned == later.end;
    // For a longer pattern, an LCP byte can rule a suffix out, but not in.
    let least = if pattern.len() <= LcpArray::LONG.into() { scanned } else { later.start };
    least..if is_settled { scanned } else { later.end }
}

/// How many of the first `values` are `wanted` or more, up to `most`.
#[inline(always)]
fn count_reaching(values: &[u8], wanted: u8, most: usize) -> usize {
    let mut count = 0;
    for block in values.as_chunks::<16>().0 {
        let too_low = u128::from_le_bytes(block.map(|value| u8::from(value < wanted)));
        count += too_low.trailing_zeros() as usize / 8;
        if too_low != 0 || count >= most {
            return count.min(most);
        }
    }
    most.min(count + values[count..].iter().take_while(|&&value| value >= wanted).count())
}

/// As [`count_reaching`], from the last of `values`.
#[inline(always)]
fn count_reaching_back(values: &[u8], wanted: u8, most: usize) -> usize {
    let mut count = 0;
    let (first, blocks) = values.as_rchunks::<16>();
    for block in blocks.iter().rev() {
        let too_low = u128::from_le_bytes(block.map(|value| u8::from(value < wanted)));
        count += too_low.leading_zeros() as usize / 8;
        if too_low != 0 || count >= most {
            return count.min(most);
        }
    }
    most.min(count + first.iter().rev().take_while(|&&value| value >= wanted).count())
}

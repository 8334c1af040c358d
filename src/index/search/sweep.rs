//! Many patterns at once, with no table.
//!
//! The patterns are sorted, and the middle one is found first. Each later one is looked for only
//! between two that are found already, so p patterns take about log(n / p) + 1 probes each.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::finish;
use super::pattern::{Pattern, Sorted, key_of};
use crate::storage::{self, Symbol, prefetch_far};

/// About how many patterns are searched in step, each waiting on memory while the others go on.
const AT_ONCE: usize = if cfg!(test) { 24 } else { 2047 };
const PREFETCH_DISTANCE: usize = 40;

/// The first 12 bytes of a pattern, above its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    fn new<S: Symbol>(pattern: &[S], number: u32) -> Self {
        Self(key_of(pattern) >> 32 << 32 | u128::from(number))
    }

    fn number(self) -> usize {
        self.0 as u32 as usize
    }

    fn is_tied_with(self, other: Self) -> bool {
        self.0 >> 32 == other.0 >> 32
    }
}

/// Calls `found` with the number and the ranks of each pattern that occurs, in no set order.
pub(super) fn search<S: Symbol>(
    sorted: Sorted<S>,
    patterns: &[impl AsRef<[S]>],
    can_match: impl Fn(&[S]) -> bool,
    mut found: impl FnMut(usize, Range<usize>),
) {
    let numbered = patterns.iter().map(AsRef::as_ref).zip(0..=u32::MAX);
    let possible = numbered.filter(|(pattern, _)| can_match(pattern));
    let mut entries = storage::with_capacity(patterns.len());
    entries.extend(possible.map(|(pattern, number)| Entry::new(pattern, number)));
    entries.sort_unstable();

    let mut rest = entries.as_slice();
    while let Some(&last) = rest[..AT_ONCE.min(rest.len())].last() {
        let length = rest.partition_point(|&entry| entry < last || entry.is_tied_with(last));
        let group;
        (group, rest) = rest.split_at(length);
        let (distinct, owners) = distinct_patterns(patterns, group);
        let size = distinct.len().div_ceil(distinct.len().div_ceil(2 * AT_ONCE));
        let ranks: Vec<_> =
            distinct.chunks(size).flat_map(|part| search_ascending(sorted, part)).collect();
        let occurring = owners.into_iter().filter(|&(_, slot)| !ranks[slot].is_empty());
        occurring.for_each(|(number, slot)| found(number, ranks[slot].clone()));
    }
}

/// The patterns of `group` in full order and without doubles; and for each entry, its number and
/// its place among those.
fn distinct_patterns<'a, S: Symbol>(
    patterns: &'a [impl AsRef<[S]>],
    group: &[Entry],
) -> (Vec<Pattern<'a, S>>, Vec<(usize, usize)>) {
    let load = |(index, entry): (usize, &Entry)| {
        if let Some(far) = group.get(index + 2 * PREFETCH_DISTANCE) {
            prefetch_far(patterns, far.number());
        }
        if let Some(near) = group.get(index + PREFETCH_DISTANCE) {
            let symbols = patterns[near.number()].as_ref();
            prefetch_far(symbols, 0);
            prefetch_far(symbols, symbols.len().saturating_sub(1));
        }
        (Pattern::new(patterns[entry.number()].as_ref()), entry.number())
    };
    let mut loaded: Vec<_> = group.iter().enumerate().map(load).collect();
    for tied in loaded.chunk_by_mut(|(a, _), (b, _)| a.key >> 32 == b.key >> 32) {
        tied.sort_unstable_by(|(a, _), (b, _)| a.order(b));
    }
    let mut distinct: Vec<Pattern<S>> = Vec::with_capacity(loaded.len());
    let owner = |(pattern, number): (Pattern<'a, S>, usize)| {
        if distinct.last().is_none_or(|last| last.order(&pattern).is_ne()) {
            distinct.push(pattern);
        }
        (number, distinct.len() - 1)
    };
    let owners = loaded.into_iter().map(owner).collect();
    (distinct, owners)
}

/// The ranks of patterns in strictly ascending order. Where there are none, the empty range lies
/// where they would be.
fn search_ascending<S: Symbol>(sorted: Sorted<S>, patterns: &[Pattern<S>]) -> Vec<Range<usize>> {
    let mut found = vec![0..0; patterns.len()];
    let mut probes = Vec::with_capacity(patterns.len() / 2 + 1);
    for level in (0..=patterns.len().max(1).ilog2()).rev() {
        let stride = 1 << level;
        let indexes = (stride - 1..patterns.len()).step_by(2 * stride);
        probes.clear();
        probes.extend(indexes.clone().map(|index| {
            // A shorter pattern may be a prefix of a later one, and so share its ranks.
            let start = index.checked_sub(stride).map_or(0, |earlier| {
                let is_shorter = patterns[earlier].len() < patterns[index].len();
                if is_shorter { found[earlier].start } else { found[earlier].end }
            });
            let end = found.get(index + stride).map_or(usize::MAX, |later| later.start + 1);
            let end = end.min(sorted.len());
            Probe { index, start: start.min(end), end }
        }));
        find_one_each(sorted, patterns, &mut probes, &mut found);
        for index in indexes {
            if !found[index].is_empty() {
                found[index] = finish::around(sorted, patterns[index], found[index].start);
            }
        }
    }
    found
}

/// The ranks in which a pattern is still looked for.
#[derive(Clone, Copy)]
struct Probe {
    index: usize,
    start: usize,
    end: usize,
}

impl Probe {
    fn middle(self) -> usize {
        (self.start + self.end) / 2
    }
}

/// Binary searches in step. Each leaves in `found` any one rank that matches, or an empty range.
fn find_one_each<S: Symbol>(
    sorted: Sorted<S>,
    patterns: &[Pattern<S>],
    probes: &mut Vec<Probe>,
    found: &mut [Range<usize>],
) {
    probes.retain(|probe| {
        found[probe.index] = probe.start..probe.start;
        sorted.suffixes.prefetch_far(probe.middle());
        probe.start < probe.end
    });
    while !probes.is_empty() {
        // A few probes wait for each line, and many for the number of lines.
        let are_few = probes.len() < PREFETCH_DISTANCE;
        let fetch = |probe: &Probe| {
            if are_few {
                return sorted.prefetch_suffix(probe.middle(), patterns[probe.index].len());
            }
            let ends = sorted.ends_of_prefix(probe.middle(), patterns[probe.index].len());
            ends.into_iter().for_each(|position| prefetch_far(sorted.symbols, position));
        };
        probes.iter().take(PREFETCH_DISTANCE).for_each(fetch);
        let mut open = 0;
        for slot in 0..probes.len() {
            if let Some(ahead) = probes.get(slot + PREFETCH_DISTANCE) {
                fetch(ahead);
            }
            let mut probe = probes[slot];
            let middle = probe.middle();
            let place = patterns[probe.index].place(sorted.suffix(middle));
            let (is_left, is_match) = (place == Ordering::Less, place == Ordering::Equal);
            probe.start = select_unpredictable(is_left, middle + 1, probe.start);
            probe.end = select_unpredictable(is_left, probe.end, middle);
            found[probe.index] = middle + usize::from(is_left)..middle + usize::from(place.is_le());
            match are_few {
                true => sorted.suffixes.prefetch(probe.middle()),
                false => sorted.suffixes.prefetch_far(probe.middle()),
            }
            prefetch_far(&sorted.lcp.short, select_unpredictable(is_match, middle, 0));
            probes[open] = probe;
            open += usize::from(!is_match & (probe.start < probe.end));
        }
        probes.truncate(open);
    }
}

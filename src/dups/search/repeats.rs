//! Maximal repeats of the windows, as copies that do not overlap.

use std::ops::Range;

use rayon::prelude::*;

use super::windows::Windows;
use crate::Result;
use crate::corpus::{Barriers, Symbols};
use crate::dups::CloneOptions;
use crate::index::{BuildOptions, Interval, IntervalFold, OpenInterval, SuffixArray};

/// A repeat lists all its occurrences if it has no more than this many,
const CROWD: usize = 32;
/// or if the longer repeats within it have listed each no more than this often. The code between
/// any two edits in many copies of a file is a repeat, and to list them all takes cubic time.
const LISTINGS: usize = 4;

/// `length` tokens that stand at each of `starts`, which are in order.
#[derive(Debug)]
pub(super) struct Repeat {
    pub(super) length: usize,
    pub(super) starts: Vec<usize>,
    /// If the occurrences overlap, the least distance between two: the period of a run.
    /// A run gives such a repeat once, however long it is.
    pub(super) period: Option<usize>,
    /// How many more occurrences there are, which longer repeats list.
    pub(super) unlisted: usize,
}

/// Gives each repeat that is long enough to `visit`, and gathers what that makes of them.
pub(super) fn find_repeats<T: Send>(
    windows: Windows,
    width: usize,
    wanted: &CloneOptions,
    options: &BuildOptions,
    visit: &(dyn Fn(Repeat, &mut Vec<T>) + Sync),
) -> Result<Vec<T>> {
    let Windows { names, starts, limit } = windows;
    let separators = names.iter().filter(|&&name| name == 0).count();
    let control = &options.control;
    let array =
        SuffixArray::build(Symbols::narrowed(names, limit, Barriers::Zero), separators, options)?;
    control.report("grouping copies", None)?;
    let min_windows = wanted.min_tokens - width + 1;
    let found = array.parts(min_windows).into_par_iter().flat_map_iter(|part| {
        let mut found = Vec::new();
        if !control.is_cancelled() {
            let emit = &mut |repeat| visit(repeat, &mut found);
            let mut finder =
                Finder { array: &array, starts: &starts, width, wanted, runs: Vec::new(), emit };
            array.walk(part, min_windows, &mut finder);
        }
        found
    });
    let found = found.collect();
    control.check()?;
    Ok(found)
}

/// An interval whose occurrences overlap.
struct Run {
    ranks: Range<usize>,
    period: usize,
    /// The position of the last occurrence of each overlapping chain.
    lasts: Vec<usize>,
}

struct Finder<'a> {
    array: &'a SuffixArray,
    starts: &'a [u32],
    width: usize,
    wanted: &'a CloneOptions,
    /// The outermost runs so far, in order of rank.
    runs: Vec<Run>,
    emit: &'a mut dyn FnMut(Repeat),
}

/// What is known of an interval's children.
struct Below {
    /// The window before every occurrence, if it is the same one.
    before: Option<u32>,
    /// The ranks of the largest.
    largest: Range<usize>,
    /// How many occurrences their whole repeats have listed.
    listed: usize,
}

impl IntervalFold for Finder<'_> {
    type State = Below;

    fn leaf(&mut self, rank: usize, _: &mut [OpenInterval<Below>]) -> Below {
        let before = self.array.symbols.before(self.array.suffix(rank));
        Below { before, largest: rank..rank + 1, listed: 0 }
    }

    fn merge(&mut self, parent: &mut Below, child: Below) {
        parent.before = parent.before.filter(|_| parent.before == child.before);
        parent.listed += child.listed;
        if child.largest.len() > parent.largest.len() {
            parent.largest = child.largest;
        }
    }

    fn close(&mut self, interval: Interval, below: &mut Below) {
        let (ranks, length) = (interval.start..interval.end, interval.length + self.width - 1);
        if below.before.is_none() {
            let is_crowded = below.largest.len() > CROWD.max(self.wanted.min_copies)
                && below.listed > LISTINGS * ranks.len()
                && !self.wanted.first_rules;
            if !(is_crowded && self.thinned_repeat(&ranks, &below.largest, length)) {
                self.maximal_repeat(ranks.clone(), length);
                below.listed += ranks.len();
            }
        }
        below.largest = ranks;
    }

    fn expect(&mut self, rank: usize) {
        self.array.symbols.prefetch(self.array.suffix(rank).wrapping_sub(1));
    }
}

impl Finder<'_> {
    /// Gives the occurrences that are not among `known`, with just enough of those. Runs are left
    /// to [`maximal_repeat`](Self::maximal_repeat).
    fn thinned_repeat(
        &mut self,
        ranks: &Range<usize>,
        known: &Range<usize>,
        length: usize,
    ) -> bool {
        if self.runs.last().is_some_and(|run| run.ranks.start >= ranks.start) {
            return false;
        }
        let skipped = known.start + self.wanted.min_copies - 1..known.end;
        let listed = (ranks.start..skipped.start).chain(skipped.end..ranks.end);
        let mut starts: Vec<usize> =
            listed.map(|rank| self.starts[self.array.suffix(rank)] as usize).collect();
        starts.sort_unstable();
        let are_apart = starts.windows(2).all(|pair| pair[1] - pair[0] >= length);
        if are_apart {
            (self.emit)(Repeat { length, starts, period: None, unlisted: skipped.len() });
        }
        are_apart
    }

    fn maximal_repeat(&mut self, ranks: Range<usize>, length: usize) {
        // A run of n like statements has n intervals of up to n occurrences. Only the shortest
        // needs them all; the others take over their child's chains, which keeps the work linear.
        let is_shortest = |period: usize| length < period + period.max(self.wanted.min_tokens);
        let inner =
            self.runs.drain(self.runs.partition_point(|run| run.ranks.start < ranks.start)..);
        let inherited =
            inner.filter(|run| !is_shortest(run.period)).max_by_key(|run| run.ranks.len());
        let (known, inherited_period, mut positions) = match inherited {
            Some(run) => (run.ranks, run.period, run.lasts),
            None => (ranks.end..ranks.end, usize::MAX, Vec::new()),
        };
        let others = (ranks.start..known.start).chain(known.end..ranks.end);
        positions.extend(others.map(|rank| self.array.suffix(rank)));
        positions.sort_unstable();

        let start_of = |&position: &usize| self.starts[position] as usize;
        let starts: Vec<usize> = positions.iter().map(start_of).collect();
        let period =
            starts.windows(2).map(|pair| pair[1] - pair[0]).fold(inherited_period, usize::min);
        if period >= length {
            return (self.emit)(Repeat { length, starts, period: None, unlisted: 0 });
        }

        let chains = positions.chunk_by(|a, b| start_of(b) - start_of(a) < length);
        let lasts: Vec<usize> = chains.map(|chain| chain[chain.len() - 1]).collect();
        // One copy from each chain is news only if this is the whole of some chain's run, and if
        // it is more than the copies that are cut down to the period.
        let before = |&position: &usize| self.array.symbols.before(position);
        let is_whole =
            lasts.iter().any(|last| before(last).is_none() || before(last) != before(&lasts[0]));
        let barely_overlaps = period >= self.wanted.min_tokens && (length - period) * 10 <= period;
        if lasts.len() > 1 && is_whole && !barely_overlaps {
            (self.emit)(Repeat {
                length,
                starts: lasts.iter().map(start_of).collect(),
                period: None,
                unlisted: 0,
            });
        }
        if is_shortest(period) && known.is_empty() {
            (self.emit)(Repeat { length, starts, period: Some(period), unlisted: 0 });
        }
        self.runs.push(Run { ranks, period, lasts });
    }
}

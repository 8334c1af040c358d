//! Maximal repeats of the windows, as copies that do not overlap.

use std::ops::Range;

use rayon::prelude::*;

use super::windows::Windows;
use crate::Result;
use crate::corpus::{Barriers, Symbols};
use crate::index::{BuildOptions, Interval, IntervalFold, OpenInterval, SuffixArray};

/// `length` tokens that stand at each of `starts`, which are in order.
#[derive(Debug)]
pub(super) struct Repeat {
    pub(super) length: usize,
    pub(super) starts: Vec<usize>,
    /// If the occurrences overlap, the least distance between two: the period of a run.
    /// A run gives such a repeat once, however long it is.
    pub(super) period: Option<usize>,
}

/// Gives each repeat of `min_tokens` or more to `visit`, and gathers what that makes of them.
pub(super) fn find_repeats<T: Send>(
    windows: Windows,
    width: usize,
    min_tokens: usize,
    options: &BuildOptions,
    visit: &(dyn Fn(Repeat, &mut Vec<T>) + Sync),
) -> Result<Vec<T>> {
    let Windows { names, starts, limit } = windows;
    let separators = names.iter().filter(|&&name| name == 0).count();
    let control = &options.control;
    let array =
        SuffixArray::build(Symbols::narrowed(names, limit, Barriers::Zero), separators, options)?;
    control.report("grouping copies", None)?;
    let min_windows = min_tokens - width + 1;
    let found = array.parts(min_windows).into_par_iter().flat_map_iter(|part| {
        let mut found = Vec::new();
        if !control.is_cancelled() {
            let emit = &mut |repeat| visit(repeat, &mut found);
            let mut finder = Finder {
                array: &array,
                starts: &starts,
                width,
                min_tokens,
                runs: Vec::new(),
                emit,
            };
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
    min_tokens: usize,
    /// The outermost runs so far, in order of rank.
    runs: Vec<Run>,
    emit: &'a mut dyn FnMut(Repeat),
}

impl IntervalFold for Finder<'_> {
    /// The window before every occurrence, if it is the same one.
    type State = Option<u32>;

    fn leaf(&mut self, rank: usize, _: &mut [OpenInterval<Self::State>]) -> Self::State {
        self.array.symbols.before(self.array.suffix(rank))
    }

    fn merge(&mut self, parent: &mut Self::State, child: Self::State) {
        *parent = parent.filter(|_| *parent == child);
    }

    fn close(&mut self, interval: Interval, before: &mut Self::State) {
        if before.is_none() {
            self.maximal_repeat(interval.start..interval.end, interval.length + self.width - 1);
        }
    }

    fn expect(&mut self, rank: usize) {
        self.array.symbols.prefetch(self.array.suffix(rank).wrapping_sub(1));
    }
}

impl Finder<'_> {
    fn maximal_repeat(&mut self, ranks: Range<usize>, length: usize) {
        // A run of n like statements has n intervals of up to n occurrences. Only the shortest
        // needs them all; the others take over their child's chains, which keeps the work linear.
        let is_shortest = |period: usize| length < period + period.max(self.min_tokens);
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
            return (self.emit)(Repeat { length, starts, period: None });
        }

        let chains = positions.chunk_by(|a, b| start_of(b) - start_of(a) < length);
        let lasts: Vec<usize> = chains.map(|chain| chain[chain.len() - 1]).collect();
        // One copy from each chain is news only if this is the whole of some chain's run, and if
        // it is more than the copies that are cut down to the period.
        let before = |&position: &usize| self.array.symbols.before(position);
        let is_whole =
            lasts.iter().any(|last| before(last).is_none() || before(last) != before(&lasts[0]));
        let barely_overlaps = period >= self.min_tokens && (length - period) * 10 <= period;
        if lasts.len() > 1 && is_whole && !barely_overlaps {
            (self.emit)(Repeat {
                length,
                starts: lasts.iter().map(start_of).collect(),
                period: None,
            });
        }
        if is_shortest(period) && known.is_empty() {
            (self.emit)(Repeat { length, starts, period: Some(period) });
        }
        self.runs.push(Run { ranks, period, lasts });
    }
}

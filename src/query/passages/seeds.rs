//! The exact matches that passages are grown from.
//!
//! A maximal match that has few places gives a seed for each pair of them. One with many would
//! give quadratically many, so its places are paired only with the earliest, and only if it is
//! long. A stock phrase then gives no seed, and a text that is copied n times gives n - 1.

use std::ops::Range;

use rayon::prelude::*;

use super::{Budget, Rules, Run, Sides};
use crate::index::SuffixArray;
use crate::query::best::{Tracker, pieces};
use crate::{Control, Result};

/// A match with more places than this is frequent.
const FEW_PLACES: usize = 12;

/// Stands for no suffix.
const NONE: usize = usize::MAX;

/// A suffix on one of the sides.
#[derive(Clone, Copy)]
struct Suffix {
    position: usize,
    /// How many units it shares with the one before it in the list.
    shared: usize,
    left: Option<u32>,
    side: u8,
}

/// Neighbouring suffixes that share `depth` units, while more may follow.
struct Open {
    depth: usize,
    first_suffix: usize,
    first_child: usize,
}

/// The number of the earliest suffix on each side, among those of an interval.
type Earliest = [usize; 2];

pub(super) fn seeds(
    array: &SuffixArray,
    sides: &Sides<'_>,
    rules: &Rules,
    budget: &Budget,
    control: &Control,
) -> Result<Vec<Run>> {
    let parts: Vec<_> = pieces(0..array.len()).collect();
    let progress = Tracker::start(control, "finding exact matches")?;
    let find = |ranks: &Range<usize>| {
        let (suffixes, open, children, seeds) = Default::default();
        let mut finder = Finder { array, sides, rules, budget, suffixes, open, children, seeds };
        finder.search(ranks.clone())?;
        progress.advance(parts.len()).map(|()| finder.seeds)
    };
    Ok(parts.par_iter().map(find).collect::<Result<Vec<_>>>()?.concat())
}

struct Finder<'a> {
    array: &'a SuffixArray,
    sides: &'a Sides<'a>,
    rules: &'a Rules,
    budget: &'a Budget,
    /// The suffixes that start with one string of a seed's length.
    suffixes: Vec<Suffix>,
    open: Vec<Open>,
    /// The finished children of all open intervals.
    children: Vec<Earliest>,
    seeds: Vec<Run>,
}

impl Finder<'_> {
    /// Finds the seeds of each bucket of suffixes that starts at one of `ranks`.
    fn search(&mut self, ranks: Range<usize>) -> Result<()> {
        const COUNTED_AT_ONCE: usize = 1 << 12;
        const SUFFIX_BYTES: usize = size_of::<(Suffix, Open, Earliest)>();
        let (array, seed) = (self.array, self.rules.seed);
        let is_joined = |rank: &usize| {
            array.lcp.short.get(*rank).is_some_and(|&shared| usize::from(shared) >= seed)
        };
        let (mut start, mut counted) = (ranks.start, 0);
        start += (start..ranks.end).take_while(is_joined).count();
        while start < ranks.end {
            let size = 1 + (start + 1..).take_while(is_joined).count();
            array.symbols.prefetch(array.suffix(start + 32).wrapping_sub(1));
            array.symbols.prefetch(array.suffix(start + 33).wrapping_sub(1));
            if size >= COUNTED_AT_ONCE {
                self.budget.take(size * SUFFIX_BYTES)?;
                self.search_bucket(start..start + size);
                (self.suffixes, self.open, self.children) = Default::default();
                self.budget.give_back(size * SUFFIX_BYTES);
            } else if size > 1 {
                self.search_bucket(start..start + size);
            }
            if self.seeds.len() >= counted + COUNTED_AT_ONCE {
                self.budget.take_runs(self.seeds.len() - counted)?;
                counted = self.seeds.len();
            }
            start += size;
        }
        self.budget.take_runs(self.seeds.len() - counted)
    }

    fn search_bucket(&mut self, ranks: Range<usize>) {
        let array = self.array;
        let left_at = |rank| array.symbols.before(array.suffix(rank));
        // Most buckets lie inside longer matches.
        let left = left_at(ranks.start);
        if left.is_some() && ranks.clone().skip(1).all(|rank| left_at(rank) == left) {
            return;
        }
        self.suffixes.clear();
        let mut shared = 0;
        for (rank, lcp) in ranks.clone().zip(array.lcp.values(ranks)) {
            shared = lcp.min(shared);
            let position = array.suffix(rank);
            if let Some(side) = self.sides.side_of(position) {
                self.suffixes.push(Suffix {
                    position,
                    shared,
                    left: left_at(rank),
                    side: side as u8,
                });
                shared = usize::MAX;
            }
        }
        self.walk_intervals();
    }

    /// Pairs the suffixes of each interval of the bucket, the inner intervals first.
    fn walk_intervals(&mut self) {
        self.children.clear();
        for number in 0..self.suffixes.len() {
            let mut earliest = [NONE; 2];
            earliest[usize::from(self.suffixes[number].side)] = number;
            let mut first_suffix = number;
            let depth = self.suffixes.get(number + 1).map_or(0, |next| next.shared);
            while let Some(closed) = self.open.pop_if(|open| open.depth > depth) {
                self.children.push(earliest);
                earliest = self.close(&closed, number + 1);
                first_suffix = closed.first_suffix;
            }
            if depth > self.open.last().map_or(0, |open| open.depth) {
                self.open.push(Open { depth, first_suffix, first_child: self.children.len() });
            }
            self.children.push(earliest);
        }
    }

    fn close(&mut self, interval: &Open, end: usize) -> Earliest {
        let children = interval.first_child..self.children.len();
        let earliest = [0, 1].map(|side| {
            let place = |&number: &usize| {
                let position = self.suffixes[number].position;
                self.sides.forward(position..position + 1).start
            };
            let numbers = self.children[children.clone()].iter().map(|child| child[side]);
            numbers.filter(|&number| number != NONE).min_by_key(place).unwrap_or(NONE)
        });
        if end - interval.first_suffix <= FEW_PLACES {
            let mut child_start = interval.first_suffix;
            for one in interval.first_suffix + 1..end {
                if self.suffixes[one].shared == interval.depth {
                    child_start = one;
                }
                for other in interval.first_suffix..child_start {
                    self.pair(one, other, interval.depth);
                }
            }
        } else if interval.depth >= self.rules.promising {
            for (child, side) in children.clone().flat_map(|child| [(child, 0), (child, 1)]) {
                let across = if self.sides.is_within { side } else { 1 - side };
                let child = self.children[child];
                // What lies in one child has been paired there, at a greater length.
                if child[side] != NONE && child[across] != earliest[across] {
                    self.pair(child[side], earliest[across], interval.depth);
                }
            }
        }
        self.children.truncate(children.start);
        earliest
    }

    /// Adds the match of two suffixes, if it is maximal and joins the sides.
    fn pair(&mut self, one: usize, other: usize, length: usize) {
        let (one, other) = (self.suffixes[one], self.suffixes[other]);
        if one.left.is_some() && one.left == other.left {
            return;
        }
        let run = |first: Suffix, second: Suffix| Run {
            first: first.position,
            second: second.position,
            length,
        };
        let run = match (one.side, other.side) {
            _ if self.sides.is_within => self.sides.ordered(run(one, other)),
            (0, 1) => run(one, other),
            (1, 0) => run(other, one),
            _ => return,
        };
        // A stretch of one short period matches itself at every shift. The longest will do.
        let [first, second] = run.sides();
        let is_border_of = |longer: &Run| {
            let [long_first, long_second] = longer.sides();
            longer.length > length
                && ((long_first.start, long_second.end) == (first.start, second.end)
                    || (long_first.end, long_second.start) == (first.end, second.start))
        };
        if !self.seeds.iter().rev().take(4).any(is_border_of) {
            self.seeds.push(run);
        }
    }
}

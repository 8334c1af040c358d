//! Moving about the interval tree: down, up, along suffix links, and between positions.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;
use serde::Serialize;

use super::minima::Minima;
use crate::corpus::{Barriers, with_symbols};
use crate::index::suffix_array::get_or_build;
use crate::index::{SearchMethod, SuffixArray};
use crate::storage::{self, FAR_AHEAD, Position, Positions, Symbol, WidePosition, prefetch_far};
use crate::{Result, memory};

/// An LCP interval: all the suffixes that share a prefix, and do not all share a longer one.
/// It is an inner node of the suffix tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Interval {
    pub(crate) length: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Interval {
    /// The length of the shared prefix, in units.
    pub fn length(self) -> usize {
        self.length
    }

    /// The ranks of the suffixes.
    pub fn ranks(self) -> Range<usize> {
        self.start..self.end
    }

    /// How often the shared prefix occurs.
    pub fn count(self) -> usize {
        self.ranks().len()
    }
}

/// Tables that are built on first use.
#[derive(Debug, Default)]
pub(in crate::index) struct TreeTables {
    minima: OnceLock<Minima>,
    inverse: OnceLock<Positions>,
}

/// Up to this many symbols, reading the text is cheaper than building the inverse suffix array.
const SHORT: usize = if cfg!(test) { 3 } else { 256 };

impl SuffixArray {
    fn minima(&self) -> &Minima {
        get_or_build(&self.tree_tables.minima, || Minima::new(&self.lcp))
    }

    /// Builds now the small table that moving up and down the tree needs.
    pub(crate) fn prepare_tree(&self) {
        self.minima();
    }

    /// Builds now what extensions and suffix links of up to `most` symbols need, lest several
    /// threads each do so; or refuses `work`, which takes up to `later` bytes after that.
    pub(crate) fn prepare_extensions(&self, most: usize, work: &str, later: u64) -> Result<()> {
        if most > SHORT && self.tree_tables.inverse.get().is_none() {
            memory::claim_first(work, self.position_table_bytes() + self.len() as u64 / 8, later)?;
            self.inverse();
            self.minima();
        }
        Ok(())
    }

    /// The size of a table from [`by_position`](Self::by_position).
    pub(crate) fn position_table_bytes(&self) -> u64 {
        self.symbols.len() as u64
            * if matches!(self.suffixes, Positions::Narrow(_)) { 4 } else { 5 }
    }

    /// The rank of the suffix at each position; 0 for a separator.
    pub(crate) fn inverse(&self) -> &Positions {
        get_or_build(&self.tree_tables.inverse, || self.by_position(|ranks| ranks))
    }

    /// Rearranges values by rank, which `values` gives a range at a time, into text order.
    pub(crate) fn by_position<I: Iterator<Item = usize>>(
        &self,
        values: impl Fn(Range<usize>) -> I + Sync,
    ) -> Positions {
        const CHUNK: usize = 1 << 16;
        let Positions::Narrow(suffixes) = &self.suffixes else {
            let mut table = storage::zeroed::<WidePosition>(self.symbols.len());
            for (rank, value) in values(0..self.len()).enumerate() {
                if let Some(slot) = table.get_mut(self.suffix(rank)) {
                    *slot = WidePosition::new(value);
                }
            }
            return Positions::Wide(table.into());
        };
        let mut table = storage::zeroed::<u32>(self.symbols.len());
        let slots = u32::share(&mut table);
        suffixes.par_chunks(CHUNK).enumerate().for_each(|(number, positions)| {
            let first = number * CHUNK;
            for (offset, value) in values(first..first + positions.len()).enumerate() {
                prefetch_far(
                    slots,
                    positions.get(offset + FAR_AHEAD).map_or(0, |&later| later as usize),
                );
                if let Some(slot) = slots.get(positions[offset] as usize) {
                    u32::store(slot, value);
                }
            }
        });
        table.into()
    }

    /// The rank of the suffix at `position`. One question does not repay the inverse suffix
    /// array, so this reads through the suffixes unless that has been built.
    pub(crate) fn rank_of(&self, position: usize) -> Option<usize> {
        let is_it = |&rank: &usize| rank < self.len() && self.suffix(rank) == position;
        match (self.tree_tables.inverse.get(), &self.suffixes) {
            (Some(inverse), _) => Some(inverse.get(position)).filter(is_it),
            (None, Positions::Wide(_)) => (0..self.len()).find(is_it),
            (None, Positions::Narrow(suffixes)) => {
                let wanted = u32::try_from(position).ok()?;
                let block = suffixes.chunks(1024).position(|block| block.contains(&wanted))?;
                (block * 1024..self.len()).find(is_it)
            }
        }
    }

    /// The interval of the empty string.
    pub(crate) fn root(&self) -> Interval {
        Interval { length: 0, start: 0, end: self.len() }
    }

    /// The ranks of the suffixes that share `length` symbols with the one at `rank`.
    pub(crate) fn sharing(&self, rank: usize, length: usize) -> Range<usize> {
        self.minima().previous_below(rank, length)..self.minima().next_below(rank + 1, length)
    }

    /// The interval of `ranks`, which must be two or more and all that start with some string.
    pub(crate) fn interval_of(&self, ranks: Range<usize>) -> Interval {
        let length = self.minima().minimum(ranks.start + 1..ranks.end).min(self.symbols.len());
        Interval { length, start: ranks.start, end: ranks.end }
    }

    /// The smallest interval around `ranks`, which are one suffix or an interval; else the root.
    pub(crate) fn enclosing(&self, ranks: Range<usize>) -> Interval {
        let length = self.lcp(ranks.start).max(self.lcp(ranks.end));
        let Range { start, end } = self.sharing(ranks.start, length);
        Interval { length, start, end }
    }

    /// Where the child of `interval` that starts at rank `start` ends.
    pub(crate) fn child_end(&self, interval: Interval, start: usize) -> usize {
        self.minima().next_below(start + 1, interval.length + 1).min(interval.end)
    }

    /// The ranks of each child of `interval`, in order. A single rank is a leaf.
    pub(crate) fn children(&self, interval: Interval) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut start = interval.start;
        std::iter::from_fn(move || {
            let child = (start < interval.end).then(|| start..self.child_end(interval, start))?;
            start = child.end.max(start + 1);
            Some(child)
        })
    }

    /// The interval of the same string without its first symbol; `None` for the root.
    pub(crate) fn suffix_link(&self, interval: Interval) -> Option<Interval> {
        let length = interval.length.checked_sub(1)?;
        let position = self.suffix(interval.start) + 1;
        let Range { start, end } = if length == 0 {
            0..self.len()
        } else if length <= SHORT && self.tree_tables.inverse.get().is_none() {
            with_symbols!(self.symbols, symbols => {
                self.search(symbols.get(position..position + length)?, SearchMethod::Simple)
            })
        } else {
            self.sharing(self.inverse().get(position), length)
        };
        Some(Interval { length, start, end })
    }

    /// How many symbols match from two different positions on, counted up to `most`.
    #[inline]
    pub(crate) fn common_extension(&self, first: usize, second: usize, most: usize) -> usize {
        let direct = with_symbols!(self.symbols, symbols => {
            let from = |position: usize| symbols.get(position..).unwrap_or_default();
            matching_length(from(first), from(second), most.min(SHORT), self.symbols.barriers)
        });
        if direct < SHORT || direct == most {
            return direct;
        }
        let (one, other) = (self.inverse().get(first), self.inverse().get(second));
        self.minima().minimum(one.min(other) + 1..one.max(other) + 1).min(most)
    }
}

/// How many symbols at the start of both are the same and no barrier, counted up to `most`.
#[inline]
fn matching_length<S: Symbol>(one: &[S], other: &[S], most: usize, barriers: Barriers) -> usize {
    let pairs = || one.iter().zip(other).take(most);
    let matches = |(&one, &other): (&S, &S)| one == other && !barriers.contains(one.get() as u32);
    let start = pairs().take(8).take_while(|&pair| matches(pair)).count();
    if start < 8 {
        return start;
    }
    // Whole blocks are tested with no early exit, which lets the compiler use vector code.
    let blocks = one.as_chunks::<16>().0.iter().zip(other.as_chunks::<16>().0).take(most / 16);
    let is_whole = |(one, other): &(&[S; 16], &[S; 16])| {
        one == other
            && !one.iter().fold(false, |any, symbol| any | barriers.contains(symbol.get() as u32))
    };
    let whole = blocks.take_while(is_whole).count() * 16;
    whole + pairs().skip(whole).take_while(|&pair| matches(pair)).count()
}

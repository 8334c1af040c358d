//! A B-tree of the first 16 bytes of every so many suffixes. It is quick to build, and takes the
//! place of most steps of a binary search with far fewer cache misses.

use std::ops::Range;

use rayon::prelude::*;

use super::finish::Bracket;
use super::pattern::{Pattern, Sorted, key_length, key_of};
use crate::storage::{self, Symbol, prefetch};

/// One rank in this many is sampled.
const SPACING: usize = 16;
/// A node fills two cache lines.
const FANOUT: usize = 8;

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Node([u128; FANOUT]);

impl Node {
    #[inline(always)]
    fn count_below(&self, bound: u128) -> usize {
        let is_below = |slot: usize| usize::from(self.0[slot] < bound);
        let quarter = 2 * (is_below(1) + is_below(3) + is_below(5));
        quarter + is_below(quarter) + is_below(FANOUT - 1)
    }
}

#[derive(Debug)]
pub(super) struct PrefixTree {
    /// From the leaves up. Each key above the leaves is the last key of a node below, and every
    /// level ends with keys of `u128::MAX`.
    levels: Vec<Vec<Node>>,
}

/// A walk down the tree, to count the samples below `bound`.
#[derive(Clone, Copy)]
struct Descent {
    bound: u128,
    /// How many levels are left. At 0, `node` is the count.
    height: usize,
    node: usize,
    /// Whether the walk starts at the next node too.
    straddles: bool,
}

impl PrefixTree {
    pub(super) fn bytes(ranks: usize) -> u64 {
        (ranks / SPACING * size_of::<Node>() / (FANOUT - 1)) as u64
    }

    pub(super) fn new<S: Symbol>(sorted: Sorted<S>) -> Self {
        let mut levels = vec![level_of(sorted.len().div_ceil(SPACING), |sample| {
            sorted.prefetch_suffix((sample + 16) * SPACING, 0);
            sorted.suffixes.prefetch((sample + 32) * SPACING);
            key_of(sorted.prefix(sample * SPACING, key_length::<S>()))
        })];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level_of(below.len() - 1, |node| below[node].0[FANOUT - 1]));
        }
        Self { levels }
    }

    /// Narrows down `ranks`, which hold all the pattern's.
    #[inline]
    pub(super) fn narrow<S: Symbol>(
        &self,
        sorted: Sorted<S>,
        pattern: Pattern<S>,
        ranks: Range<usize>,
    ) -> Bracket {
        if ranks.len() <= SPACING {
            return Bracket::within(ranks);
        }
        let count_below = |mut descent: Descent, lowest: usize| {
            while descent.height > lowest {
                self.step(&mut descent);
            }
            descent
        };
        // The suffixes under a leaf are loaded while the leaf is, rather than after it.
        let leaf = count_below(self.to_first(pattern, &ranks), 1);
        self.prefetch(&leaf);
        let first = ranks.start.max((leaf.node * FANOUT * SPACING).saturating_sub(SPACING));
        let end = ranks.end.min(first + (FANOUT + 1) * SPACING);
        (first..end + SPACING - 1).step_by(SPACING).for_each(|rank| sorted.suffixes.prefetch(rank));
        let smaller = count_below(leaf, 0).node;
        let not_greater = count_below(self.to_end(pattern, smaller, &ranks), 0).node;
        bracket(pattern, ranks, smaller, not_greater)
    }

    /// Does [`narrow`](Self::narrow) for each chosen pattern, a level of each in turn.
    pub(super) fn narrow_many<S: Symbol>(
        &self,
        patterns: &[Pattern<S>],
        brackets: &mut [Bracket],
        chosen: impl Iterator<Item = usize>,
    ) {
        let wide: Vec<usize> =
            chosen.filter(|&index| brackets[index].whole().len() > SPACING).collect();
        let mut firsts: Vec<_> = wide
            .iter()
            .map(|&index| self.to_first(patterns[index], &brackets[index].whole()))
            .collect();
        self.descend_together(&mut firsts);
        let to_end = |(&index, first): (&usize, &Descent)| {
            self.to_end(patterns[index], first.node, &brackets[index].whole())
        };
        let mut ends: Vec<_> = wide.iter().zip(&firsts).map(to_end).collect();
        self.descend_together(&mut ends);
        for ((index, first), end) in wide.into_iter().zip(firsts).zip(ends) {
            brackets[index] =
                bracket(patterns[index], brackets[index].whole(), first.node, end.node);
        }
    }

    fn descend_together(&self, descents: &mut [Descent]) {
        let mut open: Vec<&mut Descent> =
            descents.iter_mut().filter(|descent| descent.height > 0).collect();
        open.iter().for_each(|descent| self.prefetch(descent));
        while !open.is_empty() {
            open.retain_mut(|descent| {
                self.step(descent);
                self.prefetch(descent);
                descent.height > 0
            });
        }
    }

    #[inline(always)]
    fn to_first<S>(&self, pattern: Pattern<S>, ranks: &Range<usize>) -> Descent {
        self.descent(pattern.key, ranks.start / SPACING..ranks.end.div_ceil(SPACING))
    }

    /// There is nothing to walk in the usual case, in which no sample starts as the pattern does.
    #[inline(always)]
    fn to_end<S>(&self, pattern: Pattern<S>, smaller: usize, ranks: &Range<usize>) -> Descent {
        let (greatest, last) = (pattern.key | !pattern.mask, ranks.end.div_ceil(SPACING));
        let next =
            self.levels[0].get(smaller / FANOUT).map_or(u128::MAX, |node| node.0[smaller % FANOUT]);
        match greatest.checked_add(1) {
            Some(bound) if next < bound && smaller < last => self.descent(bound, smaller..last),
            Some(bound) => Descent { bound, height: 0, node: smaller, straddles: false },
            None => Descent { bound: greatest, height: 0, node: last, straddles: false },
        }
    }

    /// A walk from the lowest node, or pair of nodes, that is above all of `samples`.
    #[inline(always)]
    fn descent(&self, bound: u128, samples: Range<usize>) -> Descent {
        let height = (samples.len().saturating_sub(1).max(1).ilog2() / FANOUT.ilog2()) as usize + 1;
        let [node, last] = [samples.start, samples.end.saturating_sub(1)]
            .map(|sample| sample >> (height * FANOUT.ilog2() as usize));
        Descent { bound, height, node, straddles: node < last }
    }

    #[inline(always)]
    fn step(&self, descent: &mut Descent) {
        descent.height -= 1;
        let level = self.levels.get(descent.height).map_or(&[][..], Vec::as_slice);
        let count_below =
            |node: usize| level.get(node).map_or(0, |node: &Node| node.count_below(descent.bound));
        let next = if descent.straddles { count_below(descent.node + 1) } else { 0 };
        descent.node = descent.node * FANOUT + count_below(descent.node) + next;
        descent.straddles = false;
    }

    #[inline(always)]
    fn prefetch(&self, descent: &Descent) {
        if let Some(level) = self.levels.get(descent.height.wrapping_sub(1)) {
            let keys = bytemuck::cast_slice::<Node, u128>(level);
            let (first, last) =
                (descent.node * FANOUT, (descent.node + usize::from(descent.straddles)) * FANOUT);
            [first, first + FANOUT / 2, last, last + FANOUT / 2]
                .into_iter()
                .for_each(|key| prefetch(keys, key));
        }
    }
}

fn level_of(count: usize, key: impl Fn(usize) -> u128 + Sync) -> Vec<Node> {
    let key = |index: usize| if index < count { key(index) } else { u128::MAX };
    let node = |node: usize| Node(std::array::from_fn(|slot| key(node * FANOUT + slot)));
    let mut nodes = storage::with_capacity(count / FANOUT + 1);
    (0..count / FANOUT + 1)
        .into_par_iter()
        .with_min_len(1024)
        .map(node)
        .collect_into_vec(&mut nodes);
    nodes
}

/// Where the pattern's ranks start and end, given how many samples are smaller than it and how
/// many are not greater.
#[inline(always)]
fn bracket<S: Symbol>(
    pattern: Pattern<S>,
    ranks: Range<usize>,
    smaller: usize,
    not_greater: usize,
) -> Bracket {
    let clamp = |rank: usize| rank.max(ranks.start).min(ranks.end);
    let gap_before = |sample: usize| {
        clamp((sample * SPACING).saturating_sub(SPACING - 1))..clamp(sample * SPACING)
    };
    let (first, end) = (gap_before(smaller), gap_before(not_greater));
    // A sample with the pattern's key is a match only if the key holds the whole pattern, and
    // its last symbol cannot be mistaken for the end of the text.
    match pattern.len() <= key_length::<S>() && pattern.symbols.last() != Some(&S::ZERO) {
        true => Bracket { first, end },
        false => Bracket::within(first.start..end.end),
    }
}

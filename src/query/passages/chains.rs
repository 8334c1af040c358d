//! Joining exact matches that follow each other closely on both sides.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use crate::corpus::UnitText;
use crate::storage::Bits;
use crate::{Control, Result};

/// How many earlier runs of a band of diagonals are tried before each run.
const TRIED: usize = 16;

const NONE: usize = usize::MAX;

/// Units that are the same at two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub(super) first: usize,
    pub(super) second: usize,
    pub(super) length: usize,
}

impl Run {
    #[inline]
    pub(super) fn sides(self) -> [Range<usize>; 2] {
        [self.first..self.first + self.length, self.second..self.second + self.length]
    }

    /// The positions between this run and a later one, on each side.
    #[inline]
    pub(super) fn gaps(self, next: Self) -> [Range<usize>; 2] {
        [self.first + self.length..next.first, self.second + self.length..next.second]
    }

    /// The longer of those gaps.
    #[inline]
    pub(super) fn gap(self, next: Self) -> usize {
        let [first, second] = self.gaps(next);
        first.len().max(second.len())
    }

    /// It without its first `units`.
    #[inline]
    pub(super) fn without(self, units: usize) -> Self {
        Self { first: self.first + units, second: self.second + units, length: self.length - units }
    }

    /// The part of it that lies after `earlier` on both sides, if any does.
    #[inline]
    fn after(self, earlier: Self) -> Option<Self> {
        let [first, second] = earlier.sides();
        let overlap =
            first.end.saturating_sub(self.first).max(second.end.saturating_sub(self.second));
        (overlap < self.length).then(|| self.without(overlap))
    }
}

/// One run or more, each after the one before on both sides, within one document on each.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub(super) runs: Vec<Run>,
    pub(super) matched: usize,
}

impl Chain {
    /// Runs that touch on both sides become one.
    pub(super) fn new(mut runs: Vec<Run>) -> Self {
        runs.dedup_by(|next, run| {
            let touches = run.gap(*next) == 0;
            run.length += if touches { next.length } else { 0 };
            touches
        });
        Self { matched: runs.iter().map(|run| run.length).sum(), runs }
    }

    pub(super) fn sides(&self) -> [Range<usize>; 2] {
        let [first, second] = self.runs[self.runs.len() - 1].sides();
        [self.runs[0].first..first.end, self.runs[0].second..second.end]
    }

    /// The length of its alignment.
    pub(super) fn columns(&self) -> usize {
        self.matched + self.runs.windows(2).map(|pair| pair[0].gap(pair[1])).sum::<usize>()
    }

    /// Most matched units first, and then in corpus order.
    pub(super) fn key(&self) -> (Reverse<usize>, Run) {
        (Reverse(self.matched), self.runs[0])
    }
}

/// The best chain that ends with a run.
#[derive(Clone, Copy)]
struct Link {
    score: usize,
    previous: usize,
    /// The run before it in its band of diagonals.
    neighbour: usize,
}

/// The runs so far on some neighbouring diagonals.
#[derive(Clone, Copy)]
struct Band {
    last: usize,
    /// The best one that is still near. A long run is not forgotten for many short ones beside it.
    best: usize,
}

/// The chains of `runs` with at least `least` matched units, in the order of [`Chain::key`]. No
/// run is in two of them.
pub(super) fn chains(
    text: &UnitText,
    mut runs: Vec<Run>,
    max_gap: usize,
    least: usize,
    control: &Control,
) -> Result<Vec<Chain>> {
    runs.par_sort_unstable();
    runs.dedup();
    let links = links(text, &runs, max_gap, control)?;
    let mut ends: Vec<usize> = (0..runs.len()).collect();
    ends.retain(|&end| links[end].previous != NONE || runs[end].length >= least);
    ends.par_sort_unstable_by_key(|&end| (Reverse(links[end].score), end));
    let (mut used, mut path, mut chains) = (Bits::new(runs.len()), Vec::new(), Vec::new());
    for end in ends {
        path.clear();
        let mut number = end;
        while number != NONE && !used.contains(number) {
            path.push(number);
            number = links[number].previous;
        }
        // Without the runs that a better chain took, what led up to the rest may be a loss.
        let lead = |&step: &usize| {
            links[path[step]].score as i64 - (WORTH * runs[path[step]].length) as i64
        };
        let Some(first) = (0..path.len()).rev().min_by_key(lead) else { continue };
        let mut chain: Vec<Run> = Vec::with_capacity(first + 1);
        for &number in path[..=first].iter().rev() {
            used.insert(number);
            chain.extend(chain.last().map_or(Some(runs[number]), |&last| runs[number].after(last)));
        }
        chains.extend(Some(Chain::new(chain)).filter(|chain| chain.matched >= least));
    }
    chains.par_sort_unstable_by_key(Chain::key);
    Ok(chains)
}

/// What a matched unit adds to a chain's score. Each unit of a gap takes 1 from it.
const WORTH: usize = 2;

fn links(text: &UnitText, runs: &[Run], max_gap: usize, control: &Control) -> Result<Vec<Link>> {
    let width = max_gap.max(32);
    let band_of =
        |run: Run| 1 + (run.second + text.forward_len()).saturating_sub(run.first) / width;
    let count = runs.iter().map(|&run| band_of(run) + 2).max().unwrap_or(0);
    let mut bands = vec![Band { last: NONE, best: NONE }; count];
    let mut links: Vec<Link> = Vec::with_capacity(runs.len());
    for (number, &run) in runs.iter().enumerate() {
        if number % (1 << 16) == 0 {
            control.report("chaining matches", Some(number as f64 / runs.len() as f64))?;
        }
        let is_near = |earlier: usize| {
            runs.get(earlier).is_some_and(|past| past.first + past.length + max_gap >= run.first)
        };
        let own = band_of(run);
        let mut link =
            Link { score: WORTH * run.length, previous: NONE, neighbour: bands[own].last };
        for band in &bands[own - 1..=own + 1] {
            let recent = std::iter::successors(Some(band.last), |&later| {
                links.get(later).map(|link| link.neighbour)
            });
            let recent = recent.take(TRIED).take_while(|&earlier| is_near(earlier));
            for previous in recent.chain(Some(band.best).filter(|&best| is_near(best))) {
                let earlier = runs[previous];
                let Some(rest) = run.after(earlier) else { continue };
                let gap = earlier.gap(rest);
                let score = (links[previous].score + WORTH * rest.length).saturating_sub(gap);
                if gap <= max_gap && score > link.score && share_documents(text, earlier, run) {
                    link = Link { score, previous, ..link };
                }
            }
        }
        let band = &mut bands[own];
        band.last = number;
        if !is_near(band.best) || links[band.best].score < link.score {
            band.best = number;
        }
        links.push(link);
    }
    Ok(links)
}

fn share_documents(text: &UnitText, earlier: Run, later: Run) -> bool {
    earlier.first + text.remaining(earlier.first) > later.first
        && earlier.second + text.remaining(earlier.second) > later.second
}

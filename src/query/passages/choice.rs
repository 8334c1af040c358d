//! Choosing the chains to list, so that each passage comes once.

use std::ops::Range;

use super::{Chain, Rules, Run, Sides};
use crate::storage::Bits;

/// The units that better chains have accounted for.
pub(super) struct Claims<'a> {
    sides: &'a Sides<'a>,
    min_length: usize,
    /// The forward positions on either side of a chain.
    shown: Bits,
    /// Those on the second side of one, whose source is thus known.
    traced: Bits,
}

impl<'a> Claims<'a> {
    pub(super) fn new(sides: &'a Sides<'a>, rules: &Rules) -> Self {
        let bits = || Bits::new(sides.text.forward_len());
        Self { sides, min_length: rules.min_length, shown: bits(), traced: bits() }
    }

    pub(super) fn claim(&mut self, runs: &[Run]) {
        for (number, &run) in runs.iter().enumerate() {
            let gaps = runs.get(number + 1).map(|&next| run.gaps(next));
            for (side, mut positions) in run.sides().into_iter().enumerate() {
                // A long gap may hold a passage of its own, which has moved.
                let gap = gaps.as_ref().map_or(0, |gaps| gaps[side].len());
                positions.end += if 2 * gap < self.min_length { gap } else { 0 };
                let positions = self.sides.forward(positions);
                self.shown.insert_all(positions.clone());
                if side == 1 {
                    self.traced.insert_all(positions);
                }
            }
        }
    }

    /// Whether most of `runs`, or enough for a passage, is unclaimed on one side at least.
    pub(super) fn is_new(&self, runs: &[Run]) -> bool {
        let (mut matched, mut new) = (0, 0);
        for &run in runs {
            let [first, second] = self.claimed(run);
            matched += run.length;
            new += run.length - first.min(second);
        }
        2 * new > matched || new >= self.min_length
    }

    /// Whether either side of `runs` mostly has a better match.
    fn is_second_best(&self, runs: &[Run], matched: usize) -> bool {
        let claimed = |side: usize| runs.iter().map(|&run| self.claimed(run)[side]).sum::<usize>();
        2 * claimed(0).max(claimed(1)) > matched
    }

    fn claimed(&self, run: Run) -> [usize; 2] {
        let [first, second] = run.sides();
        [count(&self.shown, first), count(&self.traced, self.sides.forward(second))]
    }
}

fn count(bits: &Bits, mut numbers: Range<usize>) -> usize {
    let mut members = 0;
    while !numbers.is_empty() {
        let shift = numbers.start % 64;
        let width = numbers.len().min(64 - shift);
        members += (bits.word(numbers.start / 64) >> shift << (64 - width)).count_ones() as usize;
        numbers.start += width;
    }
    members
}

/// The chains that are worth a row, in the order of [`Chain::key`].
pub(super) fn choose(mut chains: Vec<Chain>, sides: &Sides<'_>, rules: &Rules) -> Vec<Chain> {
    if sides.is_within {
        chains = chains.iter().flat_map(|chain| apart(chain, sides, rules.min_length)).collect();
        chains.sort_unstable_by_key(Chain::key);
    }
    let mut claims = Claims::new(sides, rules);
    chains.retain(|chain| {
        let is_loose = 100 * chain.matched < 75 * chain.columns();
        let is_short = chain.matched < 2 * rules.min_length;
        // A formula that is filled in anew at each place is loosely like all its other places.
        let is_echo = is_loose && is_short && claims.is_second_best(&chain.runs, chain.matched);
        let is_kept = !is_echo && claims.is_new(&chain.runs);
        if is_kept {
            claims.claim(&chain.runs);
        }
        is_kept
    });
    chains
}

/// A chain within one text, as chains whose first side ends before their second starts.
///
/// Copies that stand side by side align with themselves a copy further on, and are cut into one
/// chain for each. An inverted repeat aligns past its middle with its own mirror image.
fn apart(chain: &Chain, sides: &Sides<'_>, min_length: usize) -> Vec<Chain> {
    let mut pieces = vec![Vec::<Run>::new()];
    for mut run in chain.runs.iter().copied() {
        let second = sides.forward(run.sides()[1].clone());
        if second.start != run.second {
            run.length = run.length.min(second.end.saturating_sub(run.first) / 2);
        } else if run.second < run.first + min_length {
            pieces.push(Vec::new());
            continue;
        }
        while run.length > 0 {
            let piece = pieces.last_mut().expect("there is always an open piece");
            let room = piece.first().unwrap_or(&run).second.saturating_sub(run.first);
            let length = run.length.min(room);
            piece.extend((length > 0).then_some(Run { length, ..run }));
            run = run.without(length);
            pieces.extend((run.length > 0).then(Vec::new));
        }
    }
    pieces.into_iter().map(Chain::new).filter(|piece| piece.matched >= min_length).collect()
}

//! Asking the index where a match with edits could be.
//!
//! A pattern is cut into pieces, and each is allowed some edits. If the allowances, each plus one,
//! add up to more than the match has edits, then some piece keeps within its own. Exact pieces are
//! quick to look up, but short ones occur all over. Longer pieces with an edit or two take more
//! steps to follow down the sorted suffixes, and leave far fewer places to check.

use std::ops::Range;

use crate::Index;
use crate::index::SuffixArray;
use crate::query::search::descent::Branch;
use crate::query::search::has_hidden_wildcards;
use crate::query::search::needle::Needle;

/// Costs count the reading of one unit in a scan.
const STEP_COST: usize = if cfg!(test) { 1 } else { 100 };
const PLACE_COST: usize = if cfg!(test) { 1 } else { 40 };

/// So few suffixes are checked in the text, and followed no further.
const FEW: usize = if cfg!(test) { 1 } else { 4 };

/// Only so much of a piece is followed, which lets its states fit in a word.
const LONGEST_PIECE: usize = 63;

const MOST_ALLOWED: usize = 3;

/// The suffixes that may start with a piece, and the unit of the pattern that starts the piece.
type Lead = (Range<usize>, usize);

/// Positions such that each match starts within `edits` of one, and ends within `edits` of where
/// the needle would end from there. `None` if reading all the text is quicker.
pub(super) fn likely_starts(index: &Index, needle: &Needle, edits: usize) -> Option<Vec<isize>> {
    let array = index.array();
    let place_cost = PLACE_COST + if cfg!(test) { 0 } else { needle.len() + 3 * edits };
    // An edit that falls on a hidden wildcard cannot be followed.
    let most_allowed = if has_hidden_wildcards(index.text()) { 0 } else { MOST_ALLOWED.min(edits) };
    let scan_cost = array.len() * if cfg!(test) { 16 } else { 1 };
    let (mut best, mut least_cost) = (None, scan_cost);
    for allowed in 0..=most_allowed {
        // Following a piece with edits takes this many steps at least.
        if allowed > 0 && least_cost < STEP_COST * (edits + 1) * 10usize.pow(allowed as u32) {
            break;
        }
        let mut steps = least_cost / 2 / STEP_COST;
        let Some(leads) = leads(array, needle, edits, allowed, &mut steps) else { break };
        let places: usize = leads.iter().map(|(ranks, _)| ranks.len()).sum();
        if places.saturating_mul(place_cost) < least_cost {
            (best, least_cost) = (Some(leads), places * place_cost);
        }
    }
    let starts = best?.into_iter().flat_map(|(ranks, unit)| {
        ranks.map(move |rank| array.suffix(rank) as isize - unit as isize)
    });
    Some(starts.collect())
}

/// The leads of pieces that are allowed up to `allowed` edits each, unless they take over `steps`.
fn leads(
    array: &SuffixArray,
    needle: &Needle,
    edits: usize,
    allowed: usize,
    steps: &mut usize,
) -> Option<Vec<Lead>> {
    let count = (edits + 1).div_ceil(allowed + 1);
    let allowances = (0..count).map(|piece| (edits + 1 + piece) / count - 1);
    // A piece with more edits needs more units to be as rare.
    let bound = |weight: usize| weight * needle.len() / (edits + 1 + count);
    let (mut leads, mut weight) = (Vec::new(), 0);
    for allowance in allowances {
        let start = bound(weight);
        weight += allowance + 2;
        let units = start..bound(weight).min(start + LONGEST_PIECE);
        if units.len() <= allowance {
            return None;
        }
        let piece = Piece { needle, units, allowance };
        piece.follow(array, steps, &mut |ranks| leads.push((ranks, start)))?;
    }
    Some(leads)
}

struct Piece<'a> {
    needle: &'a Needle,
    units: Range<usize>,
    allowance: usize,
}

/// For each number of edits, the lengths of the piece's prefixes that match the text so far with no
/// more, as bits (Wu and Manber, 1992).
type States = [u64; MOST_ALLOWED + 1];

impl Piece<'_> {
    /// Visits the suffixes that start with the first matched unit of the piece, and perhaps more.
    fn follow(
        &self,
        array: &SuffixArray,
        steps: &mut usize,
        visit: &mut dyn FnMut(Range<usize>),
    ) -> Option<()> {
        let whole = 1 << self.units.len();
        let skipped: States = std::array::from_fn(|edits| (2 << edits) - 1);
        let mut waiting = vec![(Branch::root(array), skipped)];
        let mut symbols = Vec::new();
        while let Some((branch, states)) = waiting.pop() {
            *steps = steps.checked_sub(1)?;
            let alive = states[self.allowance];
            if alive & whole != 0 || branch.ranks.len() <= FEW && !branch.is_root() {
                visit(branch.ranks);
                continue;
            }
            // The match starts with a unit that matches: an edit before it is as good as a skip.
            let may_edit =
                !branch.is_root() && self.allowance > 0 && states[self.allowance - 1] != 0;
            if may_edit {
                let next = |(symbol, fork)| (fork, self.after(states, symbol, true));
                waiting.extend(branch.forks(array).map(next));
                continue;
            }
            symbols.clear();
            symbols.extend(self.next_units(alive).flat_map(|(_, class)| class));
            symbols.sort_unstable();
            symbols.dedup();
            for &symbol in &symbols {
                let next = |fork| (fork, self.after(states, symbol, false));
                waiting.extend(branch.clone().following(array, &[symbol]).map(next));
            }
        }
        Some(())
    }

    /// The length of each prefix among `states`, and the symbols that can follow it.
    fn next_units(&self, mut states: u64) -> impl Iterator<Item = (usize, &[u32])> {
        std::iter::from_fn(move || {
            let length =
                Some(states.trailing_zeros() as usize).filter(|&at| at < self.units.len())?;
            states &= states - 1;
            Some((length, self.needle.class(self.units.start + length)))
        })
    }

    fn after(&self, states: States, symbol: u32, may_edit: bool) -> States {
        let next = self.next_units(states[self.allowance]);
        let matches = next
            .fold(0, |bits, (length, class)| bits | u64::from(class.contains(&symbol)) << length);
        let mut after = [0; MOST_ALLOWED + 1];
        for edits in 0..=self.allowance {
            after[edits] = (states[edits] & matches) << 1;
            if let Some(fewer) = edits.checked_sub(1) {
                let edited = if may_edit { states[fewer] | states[fewer] << 1 } else { 0 };
                after[edits] |= edited | after[fewer] | after[fewer] << 1;
            }
        }
        after
    }
}

//! The whole element that an exact repeat in a sequence is a piece of.
//!
//! Copies of a gene or a transposon differ here and there, and each difference ends a repeat.

use std::ops::Range;

use hashbrown::HashMap;

use crate::corpus::Symbols;

/// The longest stretch without a match that an element goes on over.
const WIDEST_GAP: usize = 600;
/// An element is followed no further than this to either side.
const FARTHEST: usize = 8000;

/// The two copies of `length` symbols at `starts`, grown for as long as they stay alike.
pub(super) fn element(symbols: &Symbols, starts: [usize; 2], length: usize) -> [Range<usize>; 2] {
    // A short repeat is likely chance, and is not worth a long search.
    let gap = length.min(WIDEST_GAP);
    let before = reach(gap, |copy, step| symbols.at(starts[copy].checked_sub(step + 1)?));
    let after = reach(gap, |copy, step| symbols.at(starts[copy] + length + step));
    [0, 1].map(|copy| starts[copy] - before[copy]..starts[copy] + length + after[copy])
}

/// How far each copy goes on in one direction, from one shared seed to the next within `gap`.
fn reach(gap: usize, symbol: impl Fn(usize, usize) -> Option<u32>) -> [usize; 2] {
    // Chance gives a seed of this length in far less than one gap in a hundred.
    let seed = if gap > 64 { 16 } else { 12 };
    let mask = u128::MAX >> (128 - 8 * seed);
    let mut reached = [0, 0];
    let mut seen: [HashMap<u128, usize>; 2] = Default::default();
    'growing: while reached[0] < FARTHEST {
        seen.iter_mut().for_each(HashMap::clear);
        let mut seeds = [0u128; 2];
        for step in 1..=gap {
            for copy in [0, 1] {
                let Some(next) = symbol(copy, reached[copy] + step - 1) else { break 'growing };
                seeds[copy] = (seeds[copy] << 8 | u128::from(next)) & mask;
                if step < seed {
                    continue;
                }
                if let Some(other_step) = seen[1 - copy].get(&seeds[copy]) {
                    reached[copy] += step;
                    reached[1 - copy] += other_step;
                    continue 'growing;
                }
                seen[copy].entry(seeds[copy]).or_insert(step);
            }
        }
        break;
    }
    reached
}

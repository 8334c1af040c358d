//! Multikey quicksort: Bentley and Sedgewick, "Fast Algorithms for Sorting and Searching Strings"
//! (1997). It reads every symbol that two suffixes share, so it is quadratic on repetitive text.

use std::cmp::Ordering;

use super::at;
use crate::crew::Crew;
use crate::storage::Position;
use crate::{Error, Result};

/// It gives up after reading this many symbols for each suffix, on top of a fixed allowance.
const READS_PER_SUFFIX: usize = 200;
const READS_ALLOWED_ANY_TEXT: usize = 100_000_000;

pub(in crate::sort) fn sort<P: Position>(text: &[P], crew: Crew) -> Result<Vec<P>> {
    let mut reads_left =
        text.len().saturating_mul(READS_PER_SUFFIX).saturating_add(READS_ALLOWED_ANY_TEXT);
    let mut suffixes: Vec<P> = (0..text.len()).map(P::new).collect();
    // Each range holds suffixes that agree on their first `depth` symbols.
    let mut unsorted = vec![(0..text.len(), 0)];
    while let Some((range, depth)) = unsorted.pop() {
        crew.check()?;
        reads_left = reads_left.checked_sub(range.len()).ok_or_else(too_repetitive)?;
        let symbol = |suffix: P| at(text, suffix.get() + depth);
        let mut candidates = [range.start, range.start.midpoint(range.end), range.end - 1]
            .map(|slot| symbol(suffixes[slot]));
        candidates.sort_unstable();
        let pivot = candidates[1];

        let (mut less_end, mut slot, mut greater_start) = (range.start, range.start, range.end);
        while slot < greater_start {
            match symbol(suffixes[slot]).cmp(&pivot) {
                Ordering::Less => {
                    suffixes.swap(less_end, slot);
                    less_end += 1;
                    slot += 1;
                }
                Ordering::Equal => slot += 1,
                Ordering::Greater => {
                    greater_start -= 1;
                    suffixes.swap(slot, greater_start);
                }
            }
        }
        let parts = [
            (range.start..less_end, depth),
            (less_end..greater_start, depth + 1),
            (greater_start..range.end, depth),
        ];
        unsorted.extend(parts.into_iter().filter(|(part, _)| part.len() > 1));
    }
    Ok(suffixes)
}

fn too_repetitive() -> Error {
    Error::invalid(
        "this text is too repetitive for multikey quicksort, which would take quadratic time; use --algorithm auto",
    )
}

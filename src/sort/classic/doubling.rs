//! Prefix doubling with radix sort: Manber and Myers, "Suffix Arrays: A New Method for On-Line
//! String Searches" (1993). O(n log n).

use super::{at, greatest, sort_by_counting};
use crate::Result;
use crate::crew::Crew;
use crate::storage::Position;

pub(in crate::sort) fn sort<P: Position>(text: &[P], crew: Crew) -> Result<Vec<P>> {
    // Each round starts with ranks that order the suffixes by their first `length` symbols.
    let mut ranks = text.to_vec();
    let mut suffixes: Vec<P> = (0..text.len()).map(P::new).collect();
    let mut length = 1;
    loop {
        crew.check()?;
        let greatest = greatest(&ranks);
        let halves = |suffix: usize| (at(&ranks, suffix), at(&ranks, suffix + length));
        suffixes = sort_by_counting(&suffixes, greatest, |suffix| halves(suffix).1);
        suffixes = sort_by_counting(&suffixes, greatest, |suffix| halves(suffix).0);

        let mut doubled = vec![P::ZERO; text.len()];
        let mut rank = 0;
        for equals in suffixes.chunk_by(|a, b| halves(a.get()) == halves(b.get())) {
            rank += 1;
            equals.iter().for_each(|suffix| doubled[suffix.get()] = P::new(rank));
        }
        if rank == text.len() {
            return Ok(suffixes);
        }
        ranks = doubled;
        length *= 2;
    }
}

//! Kasai, Lee, Arimura, Arikawa and Park, "Linear-Time Longest-Common-Prefix Computation in Suffix
//! Arrays and Its Applications" (2001).
//!
//! Taken in text order, a suffix's LCP value is at most one less than that of the suffix before.

use super::LcpArray;
use super::matcher::Matcher;
use crate::Result;
use crate::crew::Crew;
use crate::storage::{self, Position};

pub(super) fn build<P: Position>(
    matcher: impl Matcher,
    suffixes: &[P],
    crew: Crew,
) -> Result<LcpArray> {
    // Separators have no rank. They keep 0, and like the first suffix have nothing to match.
    let mut ranks: Vec<P> = storage::zeroed(matcher.len());
    for (rank, suffix) in suffixes.iter().enumerate() {
        ranks[suffix.get()] = P::new(rank);
    }
    let mut values: Vec<P> = storage::zeroed(suffixes.len());
    let mut length = 0usize;
    for (position, rank) in ranks.into_iter().map(P::get).enumerate() {
        if position % (1 << 20) == 0 {
            crew.reached(position as f64 / matcher.len() as f64)?;
        }
        if rank == 0 {
            length = 0;
            continue;
        }
        let (before, known) = (suffixes[rank - 1].get(), length.saturating_sub(1));
        length = matcher.enabled(
            #[inline(always)]
            || matcher.extend(position, before, known),
        );
        values[rank] = P::new(length);
    }
    let short = values.iter().map(|&value| LcpArray::shortened(value)).collect();
    values.retain(|value| value.get() >= usize::from(LcpArray::LONG));
    values.shrink_to_fit();
    Ok(LcpArray::new(short, values, crew))
}

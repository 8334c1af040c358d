//! Resolves ties with no memory beyond the suffix array's own, by rank doubling on one thread:
//! O(n log² n). After Larsson and Sadakane, "Faster Suffix Sorting" (2007).
//!
//! It runs only where the quicker ways have no room, so that sorting never has to be refused.

use super::ties::restore_positions;
use crate::Result;
use crate::crew::Crew;
use crate::storage::{Bits, Position};

/// As [`ties::resolve_ties`](super::ties::resolve_ties).
pub(super) fn resolve_ties<P: Position>(
    buffer: &mut [P],
    samples: &Bits,
    mut tied: Bits,
    crew: Crew,
) -> Result<()> {
    // Samples go by their numbers in text order. A sample's rank is where its group starts.
    let (sorted, ranks) = buffer.split_at_mut(tied.length);
    let samples_before = samples.counter::<P>();
    sorted.iter_mut().for_each(|sample| *sample = P::new(samples_before(sample.get())));
    write_ranks(sorted, 0, &tied, ranks);

    // Each round starts with groups that agree on `distance` names or more.
    let mut distance = 1usize;
    while tied.count() > 0 {
        crew.reached(1.0 - 1.0 / f64::from(distance.ilog2() + 1))?;
        let mut end = 0;
        while let Some(second) = tied.members(end..tied.length).next() {
            crew.check()?;
            let start = second - 1;
            end = (second..tied.length).find(|&rank| !tied.contains(rank)).unwrap_or(tied.length);
            // The last name is unique, so a tied sample has that many after it.
            let key = |sample: &P| ranks[sample.get() + distance];
            sorted[start..end].sort_unstable_by_key(key);
            for rank in second..end {
                if key(&sorted[rank - 1]) != key(&sorted[rank]) {
                    tied.remove(rank);
                }
            }
            write_ranks(&sorted[start..end], start, &tied, ranks);
        }
        distance *= 2;
    }
    restore_positions(sorted, samples, ranks, crew);
    Ok(())
}

/// Gives each of `samples`, which stand from rank `first` on, the rank where its group starts.
fn write_ranks<P: Position>(samples: &[P], first: usize, tied: &Bits, ranks: &mut [P]) {
    let mut group_start = first;
    for (rank, sample) in (first..).zip(samples) {
        if !tied.contains(rank) {
            group_start = rank;
        }
        ranks[sample.get()] = P::new(group_start);
    }
}

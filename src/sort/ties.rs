//! Turns the ties left in a sample of suffixes into a smaller suffix-sorting problem.
//!
//! Comparing two tied suffixes name by name stops at the first name that is unique. So the
//! smaller text needs only the tied samples, and the one sample after each stretch of them.

use crate::Result;
use crate::crew::{Crew, ledger, split};
use crate::storage::Bits;
use crate::storage::{self, FAR_AHEAD, Position};

/// A text of names, whose last name occurs nowhere else.
pub(super) struct Reduced<'a, P> {
    pub(super) names: &'a mut [P],
    /// For each name, how many smaller ones there are in the text; and then the text's length.
    pub(super) bucket_starts: &'a [P],
    /// Starts with the suffixes in order of their first name, and goes on with free room.
    pub(super) buffer: &'a mut [P],
}

/// Sorts the suffixes of a smaller text, or returns `false` if the crew has no room for that.
pub(super) type Solver<'a, P> = &'a dyn Fn(Reduced<P>, Crew) -> Result<bool>;

/// Completes the order of the samples at the front of `buffer`, where `tied` holds each rank
/// that is tied with the one before.
pub(super) fn resolve_ties<P: Position>(
    buffer: &mut [P],
    samples: &Bits,
    tied: Bits,
    crew: Crew,
    solve: Solver<P>,
) -> Result<()> {
    ledger::begin("reducing");
    let crew = crew.holding(tied.size_in_bytes());
    if tied.count() == 0 || resolve_by_reducing(buffer, samples, &tied, crew, solve)? {
        return Ok(());
    }
    super::in_place::resolve_ties(buffer, samples, tied, crew)
}

/// Returns `false`, with the samples as they were, if there is no room for the smaller text.
fn resolve_by_reducing<P: Position>(
    buffer: &mut [P],
    samples: &Bits,
    tied: &Bits,
    crew: Crew,
    solve: Solver<P>,
) -> Result<bool> {
    let (sorted, free) = buffer.split_at_mut(tied.length);
    let kept = kept_positions(sorted, samples, tied, crew);
    let kept_ranks = Bits::from_words(sorted.len(), crew, |word| {
        let suffixes = &sorted[word * 64..sorted.len().min(word * 64 + 64)];
        suffixes
            .iter()
            .rev()
            .fold(0, |bits, suffix| bits << 1 | u64::from(kept.contains(suffix.get())))
    });
    let length = kept_ranks.count();

    // At most every other suffix is sampled, so the smaller suffix array always fits. Its text
    // may not.
    let names_fit = free.len() >= 2 * length;
    let positions = length - tied.count() + if names_fit { 0 } else { length };
    let held = kept.size_in_bytes() + kept_ranks.size_in_bytes() + positions * size_of::<P>();
    if held > crew.room() {
        return Ok(false);
    }
    let mut overflow;
    let (buffer, names) = if names_fit {
        free.split_at_mut(free.len() - length)
    } else {
        overflow = storage::zeroed(length);
        (free, overflow.as_mut_slice())
    };
    number_kept(sorted, &kept, &kept_ranks, buffer, crew);
    let bucket_starts = write_names(&buffer[..length], &kept_ranks, tied, names, crew);
    crew.reached(0.1)?;
    let reduced = Reduced { names, bucket_starts: &bucket_starts, buffer };
    if !solve(reduced, crew.holding(held).during(0.1, 0.95))? {
        return Ok(false);
    }

    ledger::begin("placing");
    restore_positions(&mut buffer[..length], &kept, names, crew);
    let ranges = crew.ranges(sorted.len());
    let sources = split(buffer, ranges.iter().map(|range| kept_ranks.count_in(range)));
    let targets = split(sorted, ranges.iter().map(|range| range.len()));
    crew.for_each(ranges.into_iter().zip(sources).zip(targets), |((range, source), target)| {
        for (rank, suffix) in kept_ranks.members(range.clone()).zip(source) {
            target[rank - range.start] = *suffix;
        }
    });
    Ok(true)
}

/// Replaces each number in `suffixes` by that member of `samples`, with `scratch` as a table.
pub(super) fn restore_positions<P: Position>(
    suffixes: &mut [P],
    samples: &Bits,
    scratch: &mut [P],
    crew: Crew,
) {
    samples.list(scratch, crew);
    crew.for_pieces(suffixes, |_, piece| {
        for index in 0..piece.len() {
            if let Some(ahead) = piece.get(index + FAR_AHEAD) {
                storage::prefetch_far(scratch, ahead.get());
            }
            piece[index] = scratch[piece[index].get()];
        }
    });
}

/// The positions of the tied samples, and of the sample after each.
fn kept_positions<P: Position>(sorted: &[P], samples: &Bits, tied: &Bits, crew: Crew) -> Bits {
    let in_group = |word| tied.word(word) | tied.word(word) >> 1 | tied.word(word + 1) << 63;
    let grouped = Bits::from_words(tied.length, crew, in_group);
    let mut kept = Bits::new(samples.length);
    let shared = kept.share();
    crew.for_each(crew.ranges(sorted.len()), |range| {
        grouped.members(range).for_each(|rank| shared.insert(sorted[rank].get()));
    });
    // A bit added just above a kept sample carries through the gap, and stops at the next sample.
    let mut carry = 0;
    for (kept, &samples) in kept.words.iter_mut().zip(&samples.words) {
        let sum = u128::from(!samples) + (u128::from(*kept) << 1) + carry;
        *kept |= sum as u64 & samples;
        carry = sum >> 64;
    }
    kept
}

/// Writes, for each kept rank in order, how many kept samples come before it in the text.
fn number_kept<P: Position>(
    sorted: &[P],
    kept: &Bits,
    kept_ranks: &Bits,
    numbers: &mut [P],
    crew: Crew,
) {
    let kept_before = kept.counter::<P>();
    let ranges = crew.ranges(sorted.len());
    let pieces = split(numbers, ranges.iter().map(|range| kept_ranks.count_in(range)));
    crew.for_each(ranges.into_iter().zip(pieces), |(range, piece)| {
        for (rank, number) in kept_ranks.members(range).zip(piece) {
            *number = P::new(kept_before(sorted[rank].get()));
        }
    });
}

/// Gives each group of kept samples a name, in text order. Returns where each name's group starts.
fn write_names<P: Position>(
    numbers: &[P],
    kept_ranks: &Bits,
    tied: &Bits,
    names: &mut [P],
    crew: Crew,
) -> Vec<P> {
    let (mut index, mut groups) = (0, 0);
    let mut tasks = Vec::new();
    for range in crew.ranges(tied.length) {
        let kept = kept_ranks.count_in(&range);
        tasks.push((range.clone(), index, groups));
        index += kept;
        groups += kept - tied.count_in(&range);
    }
    let mut bucket_ends = storage::zeroed(groups + 1);
    let (names, ends) = (P::share(names), P::share(&mut bucket_ends));
    let ends_group = |rank: usize| rank + 1 == tied.length || !tied.contains(rank + 1);
    crew.for_each(tasks, |(range, first, mut groups)| {
        for (index, rank) in (first..).zip(kept_ranks.members(range)) {
            if let Some(ahead) = numbers.get(index + FAR_AHEAD) {
                storage::prefetch_far(names, ahead.get());
            }
            groups += usize::from(!tied.contains(rank));
            P::store(&names[numbers[index].get()], groups - 1);
            if ends_group(rank) {
                P::store(&ends[groups], index + 1);
            }
        }
    });
    bucket_ends
}

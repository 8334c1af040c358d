//! Rank doubling on the groups that are still tied, after Larsson and Sadakane, "Faster Suffix
//! Sorting" (2007).
//!
//! A suffix's rank is where its group starts. Once the groups agree on `distance` names, the
//! rank of the suffix that far ahead orders them on twice as many.

use crate::Result;
use crate::crew::Crew;
use crate::sort::packed::KEY_BITS;
use crate::sort::refine::{Batch, Refiner};
use crate::sort::ties::Reduced;
use crate::storage::{Position, prefetch_far};

pub(in crate::sort) fn sort<P: Position>(reduced: Reduced<P>, crew: Crew) -> Result<bool> {
    let Reduced { names: ranks, bucket_starts, buffer } = reduced;
    let length = ranks.len();
    // The groups of a round and of the one before are held at once, and have two members or more.
    let lists = length * size_of::<std::ops::Range<usize>>();
    let sizes = bucket_starts.windows(2).map(|pair| pair[1].get() - pair[0].get());
    let largest = sizes.max().unwrap_or(0).max(crew.grain() / 4).min(length);
    let refiner = largest * Refiner::BYTES_PER_SUFFIX;
    if lists + refiner > crew.room() {
        return Ok(false);
    }
    let crew = crew.holding(lists).each_taking(refiner);
    crew.for_pieces(ranks, |_, piece| {
        piece.iter_mut().for_each(|name| *name = bucket_starts[name.get()])
    });
    let mut batches = Batch::of_buckets(&mut buffer[..length], bucket_starts, crew.grain() / 4);
    let mut distance = 1;
    while !batches.is_empty() {
        crew.reached(1.0 - 1.0 / f64::from(usize::ilog2(distance) + 1))?;
        // Ranks change only once every thread has read them, or two could be read out of step.
        let before = crew.map(&mut batches, |batch| split_groups(batch, ranks, distance));
        let shared = P::share(ranks);
        crew.for_each(batches.iter().zip(before), |(batch, before)| {
            update_ranks(batch, &before, shared)
        });
        batches.retain(|batch| !batch.groups.is_empty());
        distance *= 3;
    }
    Ok(true)
}

/// Sorts each group by the next two ranks, which a key has room for. Returns the former groups.
fn split_groups<P: Position>(
    batch: &mut Batch<P>,
    ranks: &[P],
    distance: usize,
) -> Vec<std::ops::Range<usize>> {
    // A tied suffix reaches `distance` names ahead, since the last name is unique; but if it stops
    // short of the second rank, the first is unique and decides.
    let rank = |suffix: usize| ranks.get(suffix).map_or(0, |rank| rank.get() as u128);
    let before = std::mem::take(&mut batch.groups);
    Refiner::default().refine(
        batch.suffixes,
        &before,
        |suffix| {
            prefetch_far(ranks, suffix + distance);
            prefetch_far(ranks, suffix + 2 * distance);
        },
        |suffix| {
            rank(suffix + distance) << (128 - KEY_BITS / 2)
                | rank(suffix + 2 * distance) << (128 - KEY_BITS)
        },
        |group, _, _| batch.groups.push(group),
    );
    before
}

/// Gives each suffix of the groups `before` the start of its new group, or its own slot.
fn update_ranks<P: Position>(
    batch: &Batch<P>,
    before: &[std::ops::Range<usize>],
    ranks: &[P::Shared],
) {
    let mut groups = batch.groups.iter().peekable();
    for former in before {
        let mut slot = former.start;
        while slot < former.end {
            let end =
                groups.next_if(|group| group.start == slot).map_or(slot + 1, |group| group.end);
            if slot > former.start {
                for suffix in &batch.suffixes[slot..end] {
                    P::store(&ranks[suffix.get()], batch.start + slot);
                }
            }
            slot = end;
        }
    }
}

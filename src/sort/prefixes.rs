//! Sorts a sample of suffixes by their first symbols, bucket by bucket on all threads.
//!
//! The sample is the LMS suffixes or the B* suffixes. Either way, a suffix's symbols up to the
//! second sample after it decide where the first one lies. Suffixes that agree that far can
//! share a name, and the names in text order sort as the sampled suffixes do.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::distribute::distribute;
use super::packed::{Keys, PackedText};
use super::refine::{Batch, Refiner, partition};
use super::text::Text;
use crate::Result;
use crate::crew::{Crew, ledger};
use crate::storage::{Bits, SharedBits};
use crate::storage::{Position, Symbol, prefetch_far};

/// Enough for two bytes and their terminator code, and few enough to count in cache.
const MOST_BUCKET_BITS: usize = 18;
/// A further key from a line already in cache costs far less than a tie handed on.
const LEAST_ROUNDS: usize = 3;

/// Fills `sorted` with the members of `samples`, in suffix order but for ties. Returns the ranks
/// that are tied with the one before.
pub(super) fn sort_by_prefix<S: Symbol, P: Position>(
    text: Text<S, P>,
    samples: &Bits,
    sorted: &mut [P],
    crew: Crew,
) -> Result<Bits> {
    ledger::begin("dealing");
    let packed = PackedText::new(text, crew);
    crew.reached(0.1)?;
    sort_packed(packed.keys(), samples, sorted, crew.holding(packed.size_in_bytes()))
}

fn sort_packed<P: Position>(
    packed: Keys,
    samples: &Bits,
    sorted: &mut [P],
    crew: Crew,
) -> Result<Bits> {
    let bits = bucket_bits(packed, sorted.len());
    let bucket_of = move |position| ((packed.key(position) >> 64) as u64 >> (64 - bits)) as usize;
    let bucket_starts = distribute(samples, 1 << bits, bucket_of, sorted, crew);
    ledger::begin("refining");
    crew.reached(0.3)?;
    let mut tied = Bits::new(sorted.len());
    let (crew, least_capacity) = (crew.holding(tied.size_in_bytes()), crew.grain() / 4 + 1);
    let shared = tied.share();
    let threads =
        crew.each_taking(least_capacity * Refiner::BYTES_PER_SUFFIX).threads_for(sorted.len());
    let capacity = (crew.room() / threads / Refiner::BYTES_PER_SUFFIX).max(least_capacity);
    let total = sorted.len();
    let batches = Batch::of_buckets(sorted, &bucket_starts, crew.grain() / 8);
    let done = AtomicUsize::new(0);
    let outcomes = crew.at_most(threads).share(batches, |batches| {
        let mut sorter = BatchSorter { packed, samples, tied: shared, refiner: Refiner::default() };
        for batch in batches {
            let before = done.fetch_add(batch.suffixes.len(), Relaxed);
            crew.during(0.3, 1.0).reached(before as f64 / total as f64)?;
            match batch.suffixes.len() <= capacity {
                true => sorter.refine(batch, 0),
                false => sorter.divide(batch, capacity, crew)?,
            }
        }
        Ok(())
    });
    outcomes.into_iter().collect::<Result<()>>()?;
    Ok(tied)
}

/// How many of a suffix's first bits choose its bucket: enough for some hundreds to a bucket, but
/// at least two symbols where those are small.
fn bucket_bits(packed: Keys, samples: usize) -> usize {
    let two_symbols = Some(2 * packed.code_bits()).filter(|&bits| bits <= MOST_BUCKET_BITS);
    ((samples / 256).max(2).ilog2() as usize).clamp(two_symbols.unwrap_or(1), MOST_BUCKET_BITS)
}

/// One thread's share of the sorting. A *depth* is how many symbols a group agrees on.
struct BatchSorter<'a> {
    packed: Keys<'a>,
    samples: &'a Bits,
    tied: SharedBits<'a>,
    refiner: Refiner,
}

impl BatchSorter<'_> {
    /// Refines every group one key at a time, until it is sorted or may share a name.
    fn refine<P: Position>(&mut self, batch: Batch<P>, mut depth: usize) {
        let Batch { start, suffixes, mut groups } = batch;
        let packed = self.packed;
        let mut still_tied = Vec::new();
        while !groups.is_empty() {
            self.refiner.refine(
                suffixes,
                &groups,
                move |suffix| packed.prefetch(suffix + depth),
                move |suffix| packed.key(suffix + depth),
                |group, members, key| match packed.is_terminated(key) {
                    true => members.sort_unstable(),
                    false => still_tied.push(group),
                },
            );
            groups.clear();
            std::mem::swap(&mut groups, &mut still_tied);
            depth += packed.key_length();
            if self.is_time_to_check(depth) {
                for group in &groups {
                    prefetch_far(&self.samples.words, suffixes[group.start].get() / 64);
                }
                groups.retain(|group| !self.share_name(start, suffixes, group, depth));
            }
        }
    }

    /// Cuts a batch that is one large bucket into groups of up to `capacity`, and refines each.
    fn divide<P: Position>(&mut self, batch: Batch<P>, capacity: usize, crew: Crew) -> Result<()> {
        let (Batch { start, suffixes, .. }, packed) = (batch, self.packed);
        let mut waiting = vec![(0..suffixes.len(), 0)];
        while let Some((group, depth)) = waiting.pop() {
            crew.check()?;
            let members = &mut suffixes[group.clone()];
            if members.len() <= capacity {
                let groups = Vec::from_iter((members.len() > 1).then_some(0..members.len()));
                self.refine(Batch { start: start + group.start, suffixes: members, groups }, depth);
                continue;
            }
            let (key, equal) = partition(
                members,
                |suffix| packed.prefetch(suffix + depth),
                |suffix| packed.key(suffix + depth),
            );
            let equal = group.start + equal.start..group.start + equal.end;
            let deeper = depth + packed.key_length();
            if packed.is_terminated(key) {
                suffixes[equal.clone()].sort_unstable();
            } else if !(self.is_time_to_check(deeper)
                && self.share_name(start, suffixes, &equal, deeper))
            {
                waiting.push((equal.clone(), deeper));
            }
            waiting.extend([(group.start..equal.start, depth), (equal.end..group.end, depth)]);
        }
        Ok(())
    }

    /// A check costs time in proportion to the depth, so the checks grow ever rarer.
    fn is_time_to_check(&self, depth: usize) -> bool {
        let first = LEAST_ROUNDS * self.packed.key_length();
        depth.is_multiple_of(first) && (depth / first).is_power_of_two()
    }

    /// Marks a group as tied if it agrees as far as two more samples, and says whether it did.
    fn share_name<P: Position>(
        &self,
        start: usize,
        suffixes: &[P],
        group: &Range<usize>,
        depth: usize,
    ) -> bool {
        let suffix = suffixes[group.start].get();
        let may_share = self.samples.members(suffix + 1..suffix + depth).nth(1).is_some();
        if may_share {
            self.tied.insert_range(start + group.start + 1..start + group.end);
        }
        may_share
    }
}

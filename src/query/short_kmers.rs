//! The spectrum of DNA k-mers that fit in a word, with no index.
//!
//! The k-mers are dealt into buckets small enough to count in cache. That goes in a few rounds, so
//! that it takes four bytes a base, or less if there is no room for that.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;

use super::best::PIECE;
use super::{KmerOptions, SpectrumBin};
use crate::crew::Crew;
use crate::storage::{self, Position, prefetch_far};
use crate::{Result, memory};

/// The longest k-mer that is counted this way.
pub(crate) const LONGEST: usize = 32;

const PHASE: &str = "counting k-mers";
const LEAST_BUCKET: usize = if cfg!(test) { 8 } else { 1 << 10 };
const MOST_BUCKET_BITS: u32 = 12;
/// Each round reads the whole text again. So with less room than this needs, it is refused.
const MOST_ROUNDS: usize = 32;

/// As [`Index::kmer_spectrum`](crate::Index::kmer_spectrum), for `k` from 1 to [`LONGEST`]. Any
/// byte but `A`, `C`, `G` and `T` is in no k-mer.
pub(crate) fn spectrum(
    bases: &[u8],
    k: usize,
    canonical: bool,
    options: &KmerOptions,
) -> Result<Vec<SpectrumBin>> {
    let crew = Crew::new(PHASE, rayon::current_num_threads(), &options.control);
    let bucket_bits = (bases.len() / LEAST_BUCKET).max(2).ilog2().min(MOST_BUCKET_BITS);
    let reader = Reader { bases, k, canonical, bucket_bits };
    let size = PIECE.max(bases.len() / 64);
    let pieces = (0..bases.len()).step_by(size).map(|start| start..bases.len().min(start + size));
    let counts = crew.map(pieces.clone(), |ends| {
        let mut counts = vec![0; 1 << bucket_bits];
        crew.check()?;
        reader.read(ends, |kmers| kmers.iter().for_each(|&kmer| counts[reader.bucket(kmer)] += 1));
        Ok(counts)
    });
    let counts: Vec<Vec<usize>> = counts.into_iter().collect::<Result<_>>()?;
    let size_of_bucket = |bucket: usize| counts.iter().map(|counts| counts[bucket]).sum();
    let sizes: Vec<usize> = (0..1 << bucket_bits).map(size_of_bucket).collect();
    let (capacity, counters) = plan(&sizes, crew.threads())?;
    let mut held = storage::zeroed::<u64>(capacity);

    let (mut spectrum, mut first) = (BTreeMap::new(), 0);
    while first < sizes.len() {
        crew.reached(first as f64 / sizes.len() as f64)?;
        // Each piece's place in each bucket of this round.
        let (mut cursors, mut buckets) = (vec![Vec::new(); counts.len()], Vec::new());
        let mut end = 0;
        for (bucket, size) in sizes.iter().enumerate().skip(first) {
            if end + size > held.len() {
                break;
            }
            buckets.push(end..end + size);
            for (cursors, counts) in cursors.iter_mut().zip(&counts) {
                cursors.push(end);
                end += counts[bucket];
            }
        }
        let slots = u64::share(&mut held);
        crew.for_each(pieces.clone().zip(cursors), |(ends, mut cursors)| {
            if crew.check().is_ok() {
                reader.deal(ends, first, &mut cursors, slots);
            }
        });
        first += buckets.len();
        let tally = |buckets: &mut dyn Iterator<Item = Range<usize>>| {
            tally(buckets.take_while(|_| crew.check().is_ok()).map(|bucket| &held[bucket]))
        };
        for (count, kmers) in crew.at_most(counters).share(buckets, tally).into_iter().flatten() {
            *spectrum.entry(count).or_default() += kmers;
        }
    }
    crew.check()?;
    let bins = spectrum.into_iter().map(|(count, kmers)| SpectrumBin { count, kmers });
    Ok(bins.filter(|bin| bin.kmers > 0 && bin.count >= options.min_count).collect())
}

/// How many k-mers to hold at once, and on how many of the `threads` to count them: enough for two
/// rounds on all, if there is room.
fn plan(sizes: &[usize], threads: usize) -> Result<(usize, usize)> {
    let (total, largest) = (sizes.iter().sum::<usize>(), sizes.iter().copied().max().unwrap_or(0));
    let held = |rounds: usize| total.min(total / rounds + largest);
    // However large a bucket is, it has about its share of the different k-mers.
    let table = 64 * total.div_ceil(sizes.len());
    let bytes = |rounds, threads: usize| (held(rounds) * size_of::<u64>() + threads * table) as u64;
    let mut plans = (2..MOST_ROUNDS).map(|rounds| (rounds, (2 * threads).div_ceil(rounds)));
    match plans.find(|&(rounds, threads)| memory::has_room(bytes(rounds, threads))) {
        Some((rounds, threads)) => Ok((held(rounds), threads)),
        None => memory::claim(PHASE, bytes(MOST_ROUNDS, 1)).map(|()| (held(MOST_ROUNDS), 1)),
    }
}

/// For each number of occurrences, how many k-mers have it.
fn tally<'a>(buckets: impl Iterator<Item = &'a [u64]>) -> HashMap<usize, usize> {
    let (mut counts, mut bins) = (HashMap::<u64, usize>::new(), HashMap::new());
    for bucket in buckets {
        bucket.iter().for_each(|&kmer| *counts.entry(kmer).or_default() += 1);
        *bins.entry(1).or_default() += counts.values().filter(|&&count| count == 1).count();
        for &count in counts.values().filter(|&&count| count > 1) {
            *bins.entry(count).or_default() += 1;
        }
        counts.clear();
    }
    bins
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    bases: &'a [u8],
    k: usize,
    canonical: bool,
    bucket_bits: u32,
}

/// Two bits for each base, such that a complement has them flipped; and 4 for any other byte.
const CODES: [u8; 256] = {
    let mut codes = [4; 256];
    (codes[b'A' as usize], codes[b'C' as usize]) = (0, 1);
    (codes[b'G' as usize], codes[b'T' as usize]) = (2, 3);
    codes
};

impl Reader<'_> {
    const AT_ONCE: usize = 1024;

    #[inline(always)]
    fn bucket(self, kmer: u64) -> usize {
        (kmer.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - self.bucket_bits)) as usize
    }

    /// Visits the k-mers whose last base is among `ends`, some at a time.
    #[inline(always)]
    fn read(self, ends: Range<usize>, mut visit: impl FnMut(&mut [u64])) {
        let (mask, top) = (u64::MAX >> (64 - 2 * self.k), 2 * self.k - 2);
        let never_least = if self.canonical { 0 } else { u64::MAX };
        let (mut forward, mut reverse, mut length) = (0, 0, 0);
        let mut kmers = [0; Self::AT_ONCE];
        for chunk in self.bases[ends.start.saturating_sub(self.k - 1)..ends.end].chunks(kmers.len())
        {
            let mut count = 0;
            for &base in chunk {
                let code = u64::from(CODES[usize::from(base)]);
                length = if code < 4 { length + 1 } else { 0 };
                forward = (forward << 2 | code & 3) & mask;
                reverse = reverse >> 2 | (!code & 3) << top;
                kmers[count % Self::AT_ONCE] = forward.min(reverse | never_least);
                count += usize::from(length >= self.k);
            }
            visit(&mut kmers[..count]);
        }
    }

    /// Writes the k-mers of the buckets from `first` on, which have `cursors`, to their `slots`.
    fn deal(
        self,
        ends: Range<usize>,
        first: usize,
        cursors: &mut [usize],
        slots: &[<u64 as Position>::Shared],
    ) {
        self.read(ends, |kmers| {
            let mut count = 0;
            for index in 0..kmers.len() {
                kmers[count] = kmers[index];
                count += usize::from(self.bucket(kmers[index]).wrapping_sub(first) < cursors.len());
            }
            for &kmer in &kmers[..count] {
                let cursor = &mut cursors[self.bucket(kmer) - first];
                slots[*cursor].store(kmer, std::sync::atomic::Ordering::Relaxed);
                prefetch_far(slots, *cursor + 8);
                *cursor += 1;
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::reverse_complement;
    use crate::sort::tests::repetitive;

    #[test]
    fn the_spectrum_is_that_of_counting_every_window() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let (length, k) = (random.usize(..700), round % LONGEST + 1);
            let codes: Vec<u8> = repetitive(&mut random, length, 100);
            let spell =
                |&code: &u8| b"ACGTN\0"[usize::from(if code < 98 { code % 4 } else { code - 94 })];
            let mut bases: Vec<u8> = codes.iter().map(spell).collect();
            bases.extend(reverse_complement(&bases[length / 2..]));
            let (canonical, min_count) = (random.bool(), random.usize(..3));

            let mut counts = BTreeMap::<Vec<u8>, usize>::new();
            for kmer in
                bases.windows(k).filter(|kmer| kmer.iter().all(|base| b"ACGT".contains(base)))
            {
                let other = if canonical { reverse_complement(kmer) } else { kmer.to_vec() };
                *counts.entry(other.min(kmer.to_vec())).or_default() += 1;
            }
            let mut bins = BTreeMap::<usize, usize>::new();
            for count in counts.into_values().filter(|&count| count >= min_count) {
                *bins.entry(count).or_default() += 1;
            }
            let options = KmerOptions::default().min_count(min_count);
            let found = spectrum(&bases, k, canonical, &options).unwrap();
            assert!(found.iter().map(|bin| (bin.count, bin.kmers)).eq(bins), "{k} {bases:?}");
        }
    }
}

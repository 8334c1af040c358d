//! LCP values in suffix order, with a sample of them in text order to jump over long matches.
//!
//! In text order a value falls by at most one a step (Kärkkäinen, Manzini and Puglisi, "Permuted
//! Longest-Common-Prefix Array", 2009). So the samples on either side of a suffix bound its value
//! from below and above. Inside a long repeat the bounds meet, and the text is not read at all.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::batch::measure_ranks;
use super::matcher::Matcher;
use super::{Built, LcpArray, TooManyLong};
use crate::Result;
use crate::crew::{Crew, ledger, split};
use crate::storage::{self, FAR_AHEAD, Position, prefetch_far, select};

/// One position in this many is sampled.
pub(super) const SPACING: usize = 32;

/// The values of the sampled positions.
pub(super) struct Samples<P> {
    values: Vec<P>,
    /// No more LCP values than this are long.
    pub(super) most_long: usize,
}

impl<P: Position> Samples<P> {
    pub(super) fn new(matcher: impl Matcher, suffixes: &[P], crew: Crew) -> Result<Self> {
        let mut values = sample_predecessors(matcher.len(), suffixes, crew);
        crew.reached(0.05)?;
        let near_long = AtomicUsize::new(0);
        crew.for_pieces(&mut values, |first, piece| {
            matcher.enabled(
                #[inline(always)]
                || measure_samples(matcher, first, piece),
            );
            let is_near_long = |value: &&P| value.get() + SPACING >= usize::from(LcpArray::LONG);
            near_long.fetch_add(piece.iter().filter(is_near_long).count(), Relaxed);
        });
        Ok(Self { values, most_long: SPACING * near_long.into_inner() })
    }

    /// The values of all ranks.
    pub(super) fn complete(
        self,
        matcher: impl Matcher,
        suffixes: &[P],
        crew: Crew,
    ) -> Result<Built> {
        ledger::begin("comparing");
        let measure = |start, short: &mut [u8]| {
            matcher.enabled(
                #[inline(always)]
                || measure_ranks(matcher, suffixes, &self.values, start, short),
            )
        };
        collect_values(suffixes.len(), self.most_long, &measure, crew)
    }
}

/// Fills the short values from a rank on, and returns the long ones.
type Measure<'a, P> = &'a (dyn Fn(usize, &mut [u8]) -> Vec<P> + Sync);

fn collect_values<P: Position>(
    length: usize,
    most_long: usize,
    measure: Measure<P>,
    crew: Crew,
) -> Result<Built> {
    let fitting = crew.room() / size_of::<P>();
    let capacity = most_long.min(length).min(fitting);
    let (mut short, mut long) = (storage::zeroed::<u8>(length), storage::zeroed::<P>(capacity));
    // Long values are collected a wave at a time, so that few of them are ever held twice.
    let crew = crew.at_most(crew.threads_for(length));
    let twice = ((fitting - capacity) / 2).min(length / 32).max(16 * crew.grain());
    let wave = if most_long > twice { twice } else { 512 * crew.grain() };
    let mut count = 0;
    for (first, wave) in (0..).step_by(wave).zip(short.chunks_mut(wave)) {
        crew.reached(0.1 + 0.9 * first as f64 / length as f64)?;
        let ranges = crew.shrinking(wave.len(), crew.grain() / 8, 8 * crew.grain());
        let pieces = split(wave, ranges.iter().map(Range::len));
        let found = crew
            .map(ranges.iter().zip(pieces), |(range, piece)| measure(first + range.start, piece));
        // With no room for them they are still counted, so that the refusal can say how many.
        let start = count;
        count += found.iter().map(Vec::len).sum::<usize>();
        if let Some(room) = long.get_mut(start..count) {
            let targets = split(room, found.iter().map(Vec::len));
            let copying = crew.at_most(crew.threads_for(count - start));
            copying
                .for_each(found.iter().zip(targets), |(own, target)| target.copy_from_slice(own));
        }
    }
    if count > capacity {
        return Ok(Err(TooManyLong(count)));
    }
    long.truncate(count);
    long.shrink_to_fit();
    Ok(Ok(LcpArray::new(short, long, crew)))
}

/// For each sampled position, one more than the suffix that ranks just before it; or 0 if none
/// does. There is a last sample at or past the end of the text.
fn sample_predecessors<P: Position>(length: usize, suffixes: &[P], crew: Crew) -> Vec<P> {
    const CHUNK: usize = FAR_AHEAD * SPACING;
    let mut samples = storage::zeroed(length.div_ceil(SPACING) + 1);
    let shared = P::share(&mut samples);
    crew.for_each(crew.ranges(suffixes.len()), |range| {
        let mut sampled = Vec::new();
        for (start, chunk) in range.clone().step_by(CHUNK).zip(suffixes[range].chunks(CHUNK)) {
            select(chunk, |suffix| P::new(suffix.get() % SPACING) == P::ZERO, &mut sampled);
            let ranks = sampled.iter().map(|&offset| start + usize::from(offset));
            ranks.clone().for_each(|rank| prefetch_far(shared, suffixes[rank].get() / SPACING));
            for rank in ranks {
                let predecessor =
                    rank.checked_sub(1).map_or(0, |before| suffixes[before].get() + 1);
                P::store(&shared[suffixes[rank].get() / SPACING], predecessor);
            }
        }
    });
    samples
}

/// Replaces each sample's predecessor by its LCP value.
#[inline(always)]
fn measure_samples<P: Position, M: Matcher>(matcher: M, first: usize, samples: &mut [P]) {
    let mut length = 0usize;
    for index in 0..samples.len() {
        if let Some(ahead) = samples.get(index + FAR_AHEAD / 2) {
            matcher.prefetch(ahead.get(), M::STEP);
        }
        length = match samples[index].get().checked_sub(1) {
            Some(predecessor) => matcher.extend(
                (first + index) * SPACING,
                predecessor,
                length.saturating_sub(SPACING),
            ),
            None => 0,
        };
        samples[index] = P::new(length);
    }
}

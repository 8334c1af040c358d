//! LCP values in suffix order, with a sample of them in text order to jump over long matches.
//!
//! In text order a value falls by at most one a step (Kärkkäinen, Manzini and Puglisi, "Permuted
//! Longest-Common-Prefix Array", 2009). So the samples on either side of a suffix bound its value
//! from below and above. Inside a long repeat the bounds meet, and the text is not read at all.

use super::LcpArray;
use super::compare::{Kernel, Matcher};
use crate::Result;
use crate::crew::Crew;
use crate::storage::{self, Position, Symbol, prefetch};

/// One position in this many is sampled.
const SPACING: usize = 32;
/// Ranks are taken this many at a time through each stage, so that every stage can prefetch.
const BATCH: usize = 2048;
const PREFETCH_DISTANCE: usize = 16;

pub(super) fn build<S: Symbol, P: Position, K: Kernel>(
    matcher: Matcher<S, K>,
    suffixes: &[P],
    crew: Crew,
) -> Result<LcpArray> {
    let mut samples = sample_predecessors(matcher.symbols.len(), suffixes, crew);
    crew.reached(0.05)?;
    crew.for_pieces(&mut samples, |first, piece| {
        matcher.kernel.enabled(
            #[inline(always)]
            || measure_samples(matcher, first, piece),
        );
    });

    let mut short: Vec<u8> = storage::zeroed(suffixes.len());
    let mut long: Vec<P> = Vec::new();
    // Long values are collected a wave at a time, so that they are never all held twice.
    let task = 4 * crew.grain();
    let wave = 32 * task * crew.threads_for(suffixes.len());
    for (start, wave) in (0..).step_by(wave).zip(short.chunks_mut(wave)) {
        crew.reached(0.1 + 0.9 * start as f64 / suffixes.len() as f64)?;
        let found =
            crew.map((start..).step_by(task).zip(wave.chunks_mut(task)), |(start, short)| {
                let mut pass = Pass {
                    matcher,
                    suffixes,
                    samples: &samples,
                    open: Vec::new(),
                    long: Vec::new(),
                };
                matcher.kernel.enabled(
                    #[inline(always)]
                    || pass.run(start, short),
                );
                pass.long
            });
        found.iter().for_each(|values| long.extend_from_slice(values));
    }
    long.shrink_to_fit();
    Ok(LcpArray::new(short, long))
}

/// For each sampled position, one more than the suffix that ranks just before it; or 0 if none
/// does. There is a last sample at or past the end of the text.
fn sample_predecessors<P: Position>(length: usize, suffixes: &[P], crew: Crew) -> Vec<P> {
    let mut samples = storage::zeroed(length.div_ceil(SPACING) + 1);
    let shared = P::share(&mut samples);
    crew.map(crew.ranges(suffixes.len()), |range| {
        let mut sampled = [0u8; 256];
        for start in range.clone().step_by(255) {
            // Picking the ranks out first saves a mispredicted branch for each.
            let mut count = 0u8;
            for (offset, suffix) in suffixes[start..range.end.min(start + 255)].iter().enumerate() {
                sampled[usize::from(count)] = offset as u8;
                count += u8::from(suffix.get() % SPACING == 0);
            }
            for rank in
                sampled[..usize::from(count)].iter().map(|&offset| start + usize::from(offset))
            {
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
fn measure_samples<S: Symbol, P: Position, K: Kernel>(
    matcher: Matcher<S, K>,
    first: usize,
    samples: &mut [P],
) {
    let mut length = 0usize;
    for index in 0..samples.len() {
        if let Some(ahead) = samples.get(index + PREFETCH_DISTANCE) {
            matcher.prefetch(ahead.get());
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

/// A rank whose value is not yet known.
#[derive(Clone, Copy, Default)]
struct Open {
    rank: usize,
    at_least: usize,
}

struct Pass<'a, S, P, K> {
    matcher: Matcher<'a, S, K>,
    suffixes: &'a [P],
    samples: &'a [P],
    open: Vec<Open>,
    long: Vec<P>,
}

impl<S: Symbol, P: Position, K: Kernel> Pass<'_, S, P, K> {
    const STEP: usize = Matcher::<S, K>::STEP;

    /// Fills `short` with the values from rank `start` on, and adds the long ones to `self.long`.
    #[inline(always)]
    fn run(&mut self, start: usize, short: &mut [u8]) {
        let size = BATCH.min(short.len());
        self.open.resize(size + 1, Open::default());
        let mut values = vec![P::ZERO; size];
        let mut mostly_short = true;
        for (start, short) in (start..).step_by(BATCH).zip(short.chunks_mut(BATCH)) {
            let values = &mut values[..short.len()];
            // Neighbouring ranks are alike, so the last batch tells which look is the likelier to do.
            let open = if mostly_short {
                self.compare_first_steps(start, values)
            } else {
                self.open_all(start, values)
            };
            let open = self.apply_bounds(open, start, values);
            self.compare_rest(open, start, values);

            short
                .iter_mut()
                .zip(&*values)
                .for_each(|(short, value)| *short = LcpArray::shortened(value.get()));
            mostly_short = short.iter().filter(|&&value| usize::from(value) >= Self::STEP).count()
                < short.len() / 2;
            if short.contains(&LcpArray::LONG) {
                self.keep_long(values);
            }
        }
    }

    /// Compares one chunk of each suffix with the one before. Returns how many ranks stay open.
    #[inline(always)]
    fn compare_first_steps(&mut self, start: usize, values: &mut [P]) -> usize {
        let (matcher, suffixes) = (self.matcher, self.suffixes);
        let mut open = 0;
        // Rank 0 is compared with the empty suffix.
        let mut before =
            start.checked_sub(1).map_or(matcher.symbols.len(), |rank| suffixes[rank].get());
        for (rank, value) in (start..).zip(values) {
            if let Some(ahead) = suffixes.get(rank + 2 * PREFETCH_DISTANCE) {
                matcher.prefetch(ahead.get());
            }
            let suffix = suffixes[rank].get();
            let length = matcher.first_step(before, suffix);
            *value = P::new(length);
            self.open[open] = Open { rank, at_least: Self::STEP };
            open += usize::from(length == Self::STEP);
            before = suffix;
        }
        open
    }

    #[inline(always)]
    fn open_all(&mut self, start: usize, values: &[P]) -> usize {
        (start..)
            .zip(&mut self.open[..values.len()])
            .for_each(|(rank, open)| *open = Open { rank, at_least: 0 });
        values.len()
    }

    /// Raises what is known of each open rank to its lower bound, and settles it if that is its
    /// upper bound too. Returns how many stay open.
    #[inline(always)]
    fn apply_bounds(&mut self, count: usize, start: usize, values: &mut [P]) -> usize {
        let (suffixes, samples, list) = (self.suffixes, self.samples, &mut self.open[..count]);
        let mut open = 0;
        for index in 0..count {
            if let Some(ahead) = list.get(index + 2 * PREFETCH_DISTANCE) {
                prefetch(samples, suffixes[ahead.rank].get() / SPACING);
            }
            let Open { rank, at_least } = list[index];
            let (sample, offset) = (suffixes[rank].get() / SPACING, suffixes[rank].get() % SPACING);
            let at_least = at_least.max(samples[sample].get().saturating_sub(offset));
            let at_most = samples[sample + 1].get() + SPACING - offset;
            values[rank - start] = P::new(at_least);
            list[open] = Open { rank, at_least };
            open += usize::from(at_least < at_most);
        }
        open
    }

    #[inline(always)]
    fn compare_rest(&self, count: usize, start: usize, values: &mut [P]) {
        let (matcher, suffixes, list) = (self.matcher, self.suffixes, &self.open[..count]);
        let fetch = |open: &Open| {
            matcher.prefetch(suffixes[open.rank - 1].get() + open.at_least);
            matcher.prefetch(suffixes[open.rank].get() + open.at_least);
        };
        list.iter().take(PREFETCH_DISTANCE).for_each(fetch);
        for (index, &Open { rank, at_least }) in list.iter().enumerate() {
            list.get(index + PREFETCH_DISTANCE).map(fetch);
            values[rank - start] =
                P::new(matcher.extend(suffixes[rank - 1].get(), suffixes[rank].get(), at_least));
        }
    }

    #[inline(always)]
    fn keep_long(&mut self, values: &mut [P]) {
        let mut count = 0;
        for index in 0..values.len() {
            let value = values[index];
            values[count] = value;
            count += usize::from(value.get() >= usize::from(LcpArray::LONG));
        }
        self.long.extend_from_slice(&values[..count]);
    }
}

//! LCP values in suffix order, with a sample of them in text order to jump over long matches.
//!
//! In text order a value falls by at most one a step (Kärkkäinen, Manzini and Puglisi, "Permuted
//! Longest-Common-Prefix Array", 2009). So the samples on either side of a suffix bound its value
//! from below and above. Inside a long repeat the bounds meet, and the text is not read at all.

use super::matcher::Matcher;
use super::{Built, LcpArray, TooManyLong};
use crate::Result;
use crate::crew::{Crew, ledger};
use crate::storage::{self, Position, prefetch};

/// One position in this many is sampled.
pub(super) const SPACING: usize = 32;
/// Ranks are taken this many at a time through each stage, so that every stage can prefetch.
const BATCH: usize = 2048;
const PREFETCH_DISTANCE: usize = 32;
/// A match that outlasts this many steps is long enough for the processor to prefetch by itself.
const ROUNDS: usize = 8;

pub(super) fn build<P: Position, M: Matcher>(
    matcher: M,
    suffixes: &[P],
    crew: Crew,
) -> Result<Built> {
    ledger::begin("sampling");
    let mut samples = sample_predecessors(matcher.len(), suffixes, crew);
    crew.reached(0.05)?;ledger::begin("measure");
    crew.for_pieces(&mut samples, |first, piece| {
        matcher.enabled(
            #[inline(always)]
            || measure_samples(matcher, first, piece),
        );
    });

    ledger::begin("comparing");
    let mut short: Vec<u8> = storage::zeroed(suffixes.len());
    let is_near_long = |sample: &&P| sample.get() + SPACING >= usize::from(LcpArray::LONG);
    let most_long = SPACING * samples.iter().filter(is_near_long).count();
    let fitting = crew.room() / size_of::<P>();
    let capacity = most_long.min(suffixes.len()).min(fitting);
    let mut long: Vec<P> = storage::with_capacity(capacity);
    // Long values are collected a wave at a time, so that few of them are ever held twice.
    let threads = crew.threads_for(suffixes.len());
    let twice = ((fitting - capacity) / 2).min(suffixes.len() / 8).max(16 * crew.grain());
    let wave =
        (128 * crew.grain() * threads).min(if most_long > twice { twice } else { usize::MAX });
    let task = (wave / 32 / threads).max(crew.grain() / 8).max(1);
    let mut count = 0;
    for (start, wave) in (0..).step_by(wave).zip(short.chunks_mut(wave)) {
        crew.reached(0.1 + 0.9 * start as f64 / suffixes.len() as f64)?;
        let found =
            crew.map((start..).step_by(task).zip(wave.chunks_mut(task)), |(start, short)| {
                matcher.enabled(
                    #[inline(always)]
                    || measure_ranks(matcher, suffixes, &samples, start, short),
                )
            });
        // With no room for them they are still counted, so that the refusal can say how many.
        count += found.iter().map(Vec::len).sum::<usize>();
        if count <= fitting {
            found.iter().for_each(|values| long.extend_from_slice(values));
        }
    }
    if count > fitting {
        return Ok(Err(TooManyLong(count)));
    }
    long.shrink_to_fit();
    Ok(Ok(LcpArray::new(short, long)))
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
fn measure_samples<P: Position, M: Matcher>(matcher: M, first: usize, samples: &mut [P]) {
    let mut length = 0usize;
    for index in 0..samples.len() {
        if let Some(ahead) = samples.get(index + PREFETCH_DISTANCE) {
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

/// A rank whose value is not yet known, by its offset in the batch.
type Open = u16;

/// What is tried first for every rank of a batch.
#[derive(Clone, Copy)]
enum FirstLook {
    HalfStep,
    Step,
    Bounds,
}

impl FirstLook {
    /// Neighbouring ranks are alike, so one batch's values tell what should settle most of the next.
    #[inline(always)]
    fn after<M: Matcher>(values: &[u8]) -> Self {
        let percent_from = |length: usize| {
            let reaching =
                values.iter().fold(0, |sum: u16, &value| sum + u16::from(value >= length as u8));
            100 * usize::from(reaching) / values.len()
        };
        match (percent_from(M::HALF_STEP), percent_from(M::STEP)) {
            (_, reaching) if reaching > 60 => Self::Bounds,
            (half, whole) if half - whole > 20 => Self::Step,
            _ => Self::HalfStep,
        }
    }
}

/// Fills `short` with the values from rank `start` on, and returns the long ones.
#[inline(always)]
fn measure_ranks<P: Position, M: Matcher>(
    matcher: M,
    suffixes: &[P],
    samples: &[P],
    start: usize,
    short: &mut [u8],
) -> Vec<P> {
    let size = BATCH.min(short.len());
    let (mut open, mut values, mut long) = (vec![0; size], vec![P::ZERO; size], Vec::new());
    let mut first_look = FirstLook::HalfStep;
    for (start, short) in (start..).step_by(BATCH).zip(short.chunks_mut(BATCH)) {
        let batch = Batch { matcher, start, suffixes, samples };
        let values = &mut values[..short.len()];
        let count = match first_look {
            FirstLook::HalfStep => batch.compare_all::<true>(&mut open, values),
            FirstLook::Step => batch.compare_all::<false>(&mut open, values),
            FirstLook::Bounds => open_all(&mut open, values),
        };
        let count = batch.apply_bounds(&mut open[..count], values);
        batch.compare_rest(&mut open[..count], values);

        short
            .iter_mut()
            .zip(&*values)
            .for_each(|(short, value)| *short = LcpArray::shortened(value.get()));
        first_look = FirstLook::after::<M>(short);
        keep_long(short, values, &mut long);
    }
    long
}

#[inline(always)]
fn open_all<P: Position>(open: &mut [Open], values: &mut [P]) -> usize {
    (0..).zip(open).for_each(|(offset, open)| *open = offset);
    values.fill(P::ZERO);
    values.len()
}

#[inline(always)]
fn keep_long<P: Position>(short: &[u8], values: &[P], long: &mut Vec<P>) {
    for (short, values) in short.chunks(64).zip(values.chunks(64)) {
        let mut is_long = [0; 64];
        is_long
            .iter_mut()
            .zip(short)
            .for_each(|(is_long, &short)| *is_long = u8::from(short == LcpArray::LONG));
        let mut bits = storage::pack_bits(&is_long);
        while bits != 0 {
            long.push(values[bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
    }
}

/// The ranks from `start` on. Each stage raises their `values`, which are lower bounds until the
/// rank leaves the `open` list, and returns the new length of that list.
#[derive(Clone, Copy)]
struct Batch<'a, P, M> {
    matcher: M,
    start: usize,
    suffixes: &'a [P],
    samples: &'a [P],
}

impl<P: Position, M: Matcher> Batch<'_, P, M> {
    /// Takes one step, or half of one, along each suffix and the one before.
    #[inline(always)]
    fn compare_all<const HALF: bool>(self, open: &mut [Open], values: &mut [P]) -> usize {
        let Self { matcher, start, suffixes, .. } = self;
        let limit = if HALF { M::HALF_STEP } else { M::STEP };
        // Rank 0 is compared with the empty suffix.
        let mut before = start.checked_sub(1).map_or(matcher.len(), |rank| suffixes[rank].get());
        let own = &suffixes[start..];
        let mut count = 0;
        for (offset, (value, suffix)) in values.iter_mut().zip(own).enumerate() {
            if let Some(ahead) = own.get(offset + 2 * PREFETCH_DISTANCE) {
                matcher.prefetch(ahead.get(), limit);
            }
            let suffix = suffix.get();
            let length =
                if HALF { matcher.half_step(before, suffix) } else { matcher.step(before, suffix) };
            *value = P::new(length);
            open[count] = offset as Open;
            count += usize::from(length == limit);
            before = suffix;
        }
        count
    }

    /// Raises each open value to its lower bound, which settles it if that is its upper bound too.
    #[inline(always)]
    fn apply_bounds(self, open: &mut [Open], values: &mut [P]) -> usize {
        let (suffixes, samples) = (&self.suffixes[self.start..], self.samples);
        let fetch =
            |&offset: &Open| prefetch(samples, suffixes[usize::from(offset)].get() / SPACING);
        open.iter().take(2 * PREFETCH_DISTANCE).for_each(fetch);
        let mut count = 0;
        for index in 0..open.len() {
            open.get(index + 2 * PREFETCH_DISTANCE).map(fetch);
            let offset = usize::from(open[index]);
            let (sample, past) =
                (suffixes[offset].get() / SPACING, suffixes[offset].get() % SPACING);
            let at_least = (values[offset].get() + past).max(samples[sample].get()) - past;
            let at_most = samples[sample + 1].get() + SPACING - past;
            values[offset] = P::new(at_least);
            open[count] = offset as Open;
            count += usize::from(at_least < at_most);
        }
        count
    }

    /// Settles the open ranks. All go one step at a time, since only that can be prefetched.
    #[inline(always)]
    fn compare_rest(self, mut open: &mut [Open], values: &mut [P]) {
        let Self { matcher, start, suffixes, .. } = self;
        let pair =
            |offset: usize| (suffixes[start + offset - 1].get(), suffixes[start + offset].get());
        let fetch = |&offset: &Open, values: &[P]| {
            let ((a, b), known) = (pair(offset.into()), values[usize::from(offset)].get());
            matcher.prefetch(a + known, M::STEP);
            matcher.prefetch(b + known, M::STEP);
        };
        for _ in 0..ROUNDS {
            open.iter().take(PREFETCH_DISTANCE).for_each(|early| fetch(early, values));
            let mut count = 0;
            for index in 0..open.len() {
                if let Some(ahead) = open.get(index + PREFETCH_DISTANCE) {
                    fetch(ahead, values);
                }
                let offset = usize::from(open[index]);
                let ((a, b), known) = (pair(offset), values[offset].get());
                let step = matcher.step(a + known, b + known);
                values[offset] = P::new(known + step);
                open[count] = offset as Open;
                count += usize::from(step == M::STEP);
            }
            open = &mut open[..count];
        }
        for offset in open.iter().map(|&offset| usize::from(offset)) {
            let (a, b) = pair(offset);
            values[offset] = P::new(matcher.extend(a, b, values[offset].get()));
        }
    }
}

//! The LCP values of some neighbouring ranks.
//!
//! Reaching a new place in the text costs far more than reading on from one. So each stage goes
//! over all ranks that are still open, in a short loop that can prefetch.

use super::LcpArray;
use super::matcher::Matcher;
use super::sampled::SPACING;
use crate::storage::{FAR_AHEAD, Position, prefetch_far, select};

/// Few enough that the places of one stage are still in cache for the next.
const SIZE: usize = 1024;
/// A match that outlasts this many steps is long enough for the processor to prefetch by itself.
const ROUNDS: usize = 8;

/// Whether a first look is likely to settle enough ranks. Neighbouring ranks are alike, so this
/// goes by the `values` of the batch before.
#[inline(always)]
fn is_look_worthwhile<M: Matcher>(values: &[u8]) -> bool {
    let far = (M::LOOK + M::STEP) as u8;
    let reaching = values.iter().fold(0, |sum: u16, &value| sum + u16::from(value >= far));
    2 * usize::from(reaching) < values.len()
}

/// Fills `short` with the values from rank `start` on, and returns the long ones.
#[inline(always)]
pub(super) fn measure_ranks<P: Position, M: Matcher>(
    matcher: M,
    suffixes: &[P],
    samples: &[P],
    start: usize,
    short: &mut [u8],
) -> Vec<P> {
    let (mut open, mut long) = (Vec::new(), Vec::new());
    let mut batch = Batch {
        matcher,
        samples,
        suffixes: [P::ZERO; SIZE],
        befores: [P::ZERO; SIZE],
        values: [P::ZERO; SIZE],
    };
    let mut has_look = true;
    for (start, short) in (start..).step_by(SIZE).zip(short.chunks_mut(SIZE)) {
        let (own, count) = (&suffixes[start..], short.len());
        batch.suffixes[..count].copy_from_slice(&own[..count]);
        batch.befores[1..count].copy_from_slice(&own[..count - 1]);
        // Rank 0 is compared with the empty suffix.
        batch.befores[0] =
            start.checked_sub(1).map_or(P::new(matcher.len()), |rank| suffixes[rank]);
        let known = P::new(if has_look { M::LOOK } else { 0 });
        match has_look {
            true => batch.look_at_all(own, count),
            false => batch.values.fill(known),
        }
        select(&batch.values[..count], |value| value == known, &mut open);
        batch.apply_bounds(&mut open);
        for _ in 0..ROUNDS {
            batch.take_step(&mut open);
        }
        batch.finish(&open);

        let values = &batch.values[..count];
        for (short, value) in short.iter_mut().zip(values) {
            *short = LcpArray::shortened(*value);
        }
        has_look = is_look_worthwhile::<M>(short);
        select(short, |short| short == LcpArray::LONG, &mut open);
        long.extend(open.iter().map(|&offset| values[usize::from(offset)]));
    }
    long
}

/// Each stage raises `values`, which are lower bounds until the rank leaves the `open` offsets.
struct Batch<'a, P, M> {
    matcher: M,
    samples: &'a [P],
    suffixes: [P; SIZE],
    /// The suffix that ranks just before each.
    befores: [P; SIZE],
    values: [P; SIZE],
}

impl<P: Position, M: Matcher> Batch<'_, P, M> {
    /// Compares the first symbols of `count` suffixes. `own` goes on past them.
    #[inline(always)]
    fn look_at_all(&mut self, own: &[P], count: usize) {
        let matcher = self.matcher;
        let mut before = matcher.head(self.befores[0].get());
        let aheads = own.get(FAR_AHEAD..).filter(|aheads| aheads.len() >= count).unwrap_or(own);
        for ((value, suffix), ahead) in self.values[..count].iter_mut().zip(own).zip(aheads) {
            matcher.prefetch(ahead.get(), M::LOOK);
            let head = matcher.head(suffix.get());
            *value = P::new(matcher.look(before, head));
            before = head;
        }
    }

    /// Where the comparison of a rank goes on in both suffixes, and what is known so far.
    #[inline(always)]
    fn places(&self, offset: u16) -> (usize, usize, usize) {
        let index = usize::from(offset) % SIZE;
        let known = self.values[index].get();
        (self.befores[index].get() + known, self.suffixes[index].get() + known, known)
    }

    #[inline(always)]
    fn take_step(&mut self, open: &mut Vec<u16>) {
        let (matcher, mut count) = (self.matcher, 0);
        for &offset in &*open {
            let (a, b, _) = self.places(offset);
            matcher.prefetch(a, M::STEP);
            matcher.prefetch(b, M::STEP);
        }
        for index in 0..open.len() {
            let offset = open[index];
            let (a, b, known) = self.places(offset);
            let step = matcher.step(a, b);
            self.values[usize::from(offset) % SIZE] = P::new(known + step);
            open[count] = offset;
            count += usize::from(step == M::STEP);
        }
        open.truncate(count);
    }

    /// Raises each open value to its lower bound, which settles it if that is its upper bound too.
    #[inline(always)]
    fn apply_bounds(&mut self, open: &mut Vec<u16>) {
        let (samples, mut count) = (self.samples, 0);
        for &offset in &*open {
            let sample = self.suffixes[usize::from(offset) % SIZE].get() / SPACING;
            prefetch_far(samples, sample);
            prefetch_far(samples, sample + 1);
        }
        for index in 0..open.len() {
            let offset = open[index];
            let suffix = self.suffixes[usize::from(offset) % SIZE].get();
            let (around, past) =
                (&samples[suffix / SPACING..suffix / SPACING + 2], suffix % SPACING);
            let value = &mut self.values[usize::from(offset) % SIZE];
            let at_least = (value.get() + past).max(around[0].get()) - past;
            *value = P::new(at_least);
            open[count] = offset;
            count += usize::from(at_least < around[1].get() + SPACING - past);
        }
        open.truncate(count);
    }

    #[inline(always)]
    fn finish(&mut self, open: &[u16]) {
        for &offset in open {
            let (a, b, known) = self.places(offset);
            self.values[usize::from(offset)] = P::new(known + self.matcher.extend(a, b, 0));
        }
    }
}

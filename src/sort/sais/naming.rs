//! Names LMS substrings by hashing them in text order, and sorting only the distinct ones.
//!
//! An LMS substring runs from one LMS position to the next, both included. Real text has few
//! distinct ones, so this reads the text once, in order, and otherwise stays in cache.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::slice::ParallelSliceMut;

use super::dictionary::{Attempt, KEY_BYTES, Substring, number_substrings};
use crate::Result;
use crate::crew::{Crew, split};
use crate::sort::text::Text;
use crate::storage::Bits;
use crate::storage::{Position, Symbol};

/// The names of the LMS substrings, which each thread first knows by numbers of its own.
pub(super) struct Names<P> {
    /// How many substrings each thread numbered, and the name for each of its numbers.
    parts: Vec<(usize, Vec<P>)>,
    bucket_starts: Vec<P>,
}

impl<P: Position> Names<P> {
    /// Writes a number for each LMS substring to `numbers`, or gives up if too many differ for
    /// it to pay, or for the room.
    pub(super) fn by_hashing<S: Symbol>(
        text: Text<S, P>,
        lms: &Bits,
        numbers: &mut [P],
        crew: Crew,
    ) -> Result<Option<Self>> {
        if size_of::<S>() > 2 {
            return Ok(None);
        }
        let ranges = crew.shares(text.len());
        let lengths: Vec<usize> = ranges.iter().map(|range| lms.count_in(range)).collect();
        let attempt = Attempt { total: numbers.len(), ..Attempt::default() };
        let mut passed = 0;
        let starts = ranges.iter().zip(&lengths).map(|(range, length)| {
            passed += length;
            (range.start, passed - length)
        });
        let parts = crew
            .map(starts.zip(split(numbers, lengths.iter().copied())), |(start, own)| {
                number_substrings(text, lms, start, own, &attempt, crew)
            });
        let parts: Option<Vec<_>> = parts.into_iter().collect();
        // Each thread has its own copy of the common substrings, so fewer may find room.
        if parts.is_none() && !attempt.too_varied.into_inner() && ranges.len() > 1 {
            crew.check()?;
            return Self::by_hashing(text, lms, numbers, crew.at_most(ranges.len() / 4));
        }
        crew.reached(0.8)?;
        Ok(parts.map(|parts| Self::in_order(text, parts, &lengths, crew)))
    }

    fn in_order<S: Symbol>(
        text: Text<S, P>,
        parts: Vec<Vec<Substring<P>>>,
        lengths: &[usize],
        crew: Crew,
    ) -> Self {
        let sizes: Vec<usize> = parts.iter().map(Vec::len).collect();
        let mut substrings = crate::storage::with_capacity(sizes.iter().sum());
        for substring in parts.into_iter().flatten() {
            substrings.push(Sortable::new(text, substring, substrings.len()));
        }
        let order = |a: &Sortable<P>, b: &Sortable<P>| {
            a.key.cmp(&b.key).then_with(|| compare_in_full(text, a.span(), b.span()))
        };
        match crew.threads_for(substrings.len()) {
            1 => substrings.sort_unstable_by(order),
            _ => substrings.par_sort_unstable_by(order),
        }

        let mut names = vec![P::ZERO; substrings.len()];
        let mut bucket_starts = vec![P::ZERO];
        let mut total = 0;
        for equals in substrings.chunk_by(|a, b| order(a, b).is_eq()) {
            for substring in equals {
                names[substring.number.get()] = P::new(bucket_starts.len() - 1);
                total += substring.count.get();
            }
            bucket_starts.push(P::new(total));
        }
        let tables = split(&mut names, sizes).into_iter().map(|table| table.to_vec());
        Self { parts: lengths.iter().copied().zip(tables).collect(), bucket_starts }
    }

    pub(super) fn count(&self) -> usize {
        self.bucket_starts.len() - 1
    }

    /// Writes the name for each of `numbers`. Returns where each name's bucket starts.
    pub(super) fn write<N: Symbol>(self, mut numbers: &[P], names: &mut [N], crew: Crew) -> Vec<P> {
        let pieces = split(names, self.parts.iter().map(|(length, _)| *length));
        let tasks = self.parts.iter().zip(pieces).map(|((length, table), piece)| {
            let own;
            (own, numbers) = numbers.split_at(*length);
            (own, table, piece)
        });
        crew.map(tasks, |(numbers, table, piece)| {
            piece
                .iter_mut()
                .zip(numbers)
                .for_each(|(name, number)| *name = N::new(table[number.get()].get()));
        });
        self.bucket_starts
    }
}

/// A substring keyed by its first symbols, filled up with ones. Where one substring is a prefix of
/// another, it ends on an S-type suffix and the other has a smaller, L-type one: so it is greater.
struct Sortable<P> {
    key: u128,
    start: P,
    length: P,
    count: P,
    number: P,
}

impl<P: Position> Sortable<P> {
    fn new<S: Symbol>(text: Text<S, P>, substring: Substring<P>, number: usize) -> Self {
        let Substring { start, length, count, .. } = substring;
        let mut key = substring.padded();
        let symbols: &mut [S] = bytemuck::cast_slice_mut(&mut key);
        if text.separated && symbols[0] == S::ZERO {
            symbols.fill(S::ZERO);
        } else if let Some(from_end) = symbols.get_mut(text.len() - start.get()..)
            && start.get() + length.get() > text.len()
        {
            let zeros = if text.separated { from_end.len().min(1) } else { from_end.len() };
            from_end[..zeros].fill(S::ZERO);
        }
        let key = symbols
            .iter()
            .fold(0, |key, symbol| key << (8 * size_of::<S>()) | symbol.get() as u128);
        Self { key, start, length, count, number: P::new(number) }
    }

    fn span(&self) -> Range<usize> {
        self.start.get()..self.start.get() + self.length.get()
    }
}

/// Orders two substrings whose keys are equal.
fn compare_in_full<S: Symbol, P: Position>(
    text: Text<S, P>,
    a: Range<usize>,
    b: Range<usize>,
) -> Ordering {
    let end = text.len();
    if a.len() == b.len()
        && a.len() * size_of::<S>() <= KEY_BYTES
        && a.end.max(b.end) <= end
        && !text.separated
    {
        return Ordering::Equal;
    }
    if text.separated && text.symbols[a.start] == S::ZERO {
        return a.start.cmp(&b.start);
    }
    // Doubled, so that the end of the text can rank just below or just above symbol 0.
    let weight = |position: usize| match text.symbols.get(position) {
        Some(symbol) => 2 * symbol.get() + 1,
        None => 2 * usize::from(text.separated),
    };
    let shared = a.len().min(b.len());
    a.clone()
        .take(shared)
        .map(weight)
        .cmp(b.clone().take(shared).map(weight))
        .then(b.len().cmp(&a.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::sort::alphabet::bucket_starts;

    #[test]
    fn more_threads_never_give_up_where_one_goes_on() {
        let (control, mut random) = (Control::default(), fastrand::Rng::with_seed(2));
        let mut outcomes = Vec::new();
        for vocabulary in [50, 1000, 4000, 8000, 50_000] {
            let mut word = || [255, random.u8(..80), random.u8(80..160), random.u8(160..240)];
            let words: Vec<_> = (0..vocabulary).map(|_| word()).collect();
            // A word's substring reaches into the next, so most words are followed by one more.
            let symbols: Vec<u8> = (0..40_000)
                .flat_map(|_| [words[random.usize(..vocabulary)], words[0]])
                .flatten()
                .collect();
            let hashes = |threads, room| {
                let crew = Crew::new("testing", threads, &control).with_grain(2048).with_room(room);
                let starts = bucket_starts::<u8, u32>(&symbols, 256, crew);
                let text = Text { symbols: &symbols, bucket_starts: &starts, separated: false };
                let mut lms = Bits::new(symbols.len());
                (1..symbols.len()).step_by(4).for_each(|position| _ = lms.insert(position));
                let numbers = &mut vec![0; lms.count()];
                Names::by_hashing(text, &lms, numbers, crew).unwrap().is_some()
            };
            for room in [usize::MAX, 1 << 20] {
                let alone = hashes(1, room);
                assert!(!alone || hashes(7, room) && hashes(64, room), "{vocabulary} {room}");
                outcomes.push(alone);
            }
        }
        assert!(outcomes.contains(&true) && outcomes.contains(&false), "{outcomes:?}");
    }
}

//! Names LMS substrings by hashing them in text order, and sorting only the distinct ones.
//!
//! An LMS substring runs from one LMS position to the next, both included. Real text has few
//! distinct ones, so this reads the text once, in order, and otherwise stays in cache.

use std::ops::Range;

use super::dictionary::{Attempt, Stretch, number_substrings};
use super::vocabulary::Vocabulary;
use crate::Result;
use crate::crew::{Crew, ledger, split};
use crate::sort::text::Text;
use crate::storage::{Bits, Position, Symbol, prefetch};

/// The names of the LMS substrings, which each thread first knows by numbers of its own.
pub(super) struct Names<P> {
    /// Some LMS substrings in a row, and where the names of their thread's numbers start.
    stretches: Vec<(Range<usize>, usize)>,
    vocabulary: Vocabulary<P>,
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
        if const { size_of::<S>() > 2 } {
            return Ok(None);
        }
        ledger::begin("hashing");
        let (ranges, threads) = (crew.ranges(text.len()), crew.threads_for(text.len()));
        let lengths = crew.map(&ranges, |range| lms.count_in(range));
        let attempt = Attempt { total: numbers.len(), ..Attempt::default() };
        let mut passed = 0;
        let stretches = ranges.iter().zip(split(numbers, lengths)).map(|(range, numbers)| {
            passed += numbers.len();
            Stretch { start: range.start, earlier: passed - numbers.len(), numbers }
        });
        let parts = crew.at_most(threads).share(stretches.collect(), |stretches| {
            let mut taken = Vec::new();
            let stretches =
                stretches.inspect(|own| taken.push(own.earlier..own.earlier + own.numbers.len()));
            Some((number_substrings(text, lms, stretches, &attempt, crew)?, taken))
        });
        let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else {
            crew.check()?;
            // Each thread has its own copy of the common substrings, so fewer may find room.
            return match attempt.too_varied.into_inner() || threads == 1 {
                true => Ok(None),
                false => Self::by_hashing(text, lms, numbers, crew.at_most(threads / 4)),
            };
        };
        crew.reached(0.8)?;
        ledger::begin("naming");
        let (mut stretches, mut first) = (Vec::new(), 0);
        for (substrings, taken) in &parts {
            stretches.extend(taken.iter().map(|range| (range.clone(), first)));
            first += substrings.len();
        }
        stretches.sort_unstable_by_key(|(range, _)| (range.start, range.end));
        let substrings = parts.into_iter().map(|(substrings, _)| substrings).collect();
        Ok(Some(Self { stretches, vocabulary: Vocabulary::new(text, substrings, crew) }))
    }

    pub(super) fn count(&self) -> usize {
        self.vocabulary.bucket_starts.len() - 1
    }

    /// Writes the name for each of `numbers`. Returns where each name's bucket starts.
    pub(super) fn write<N: Symbol>(self, numbers: &[P], names: &mut [N], crew: Crew) -> Vec<P> {
        let pieces = split(names, self.stretches.iter().map(|(range, _)| range.len()));
        crew.for_each(self.stretches.iter().zip(pieces), |((range, first), piece)| {
            let (numbers, table) = (&numbers[range.clone()], &self.vocabulary.names[*first..]);
            for (index, (name, number)) in piece.iter_mut().zip(numbers).enumerate() {
                if let Some(ahead) = numbers.get(index + 32) {
                    prefetch(table, ahead.get());
                }
                *name = N::new(table[number.get()].get());
            }
        });
        self.vocabulary.bucket_starts
    }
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

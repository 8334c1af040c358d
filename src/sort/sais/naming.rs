//! Names LMS substrings by hashing them in text order, and sorting only the distinct ones.
//!
//! An LMS substring runs from one LMS position to the next, both included. Real text has few
//! distinct ones, so this reads the text once, in order, and otherwise stays in cache.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::slice::ParallelSliceMut;

use crate::Result;
use crate::crew::{Crew, split};
use crate::sort::bits::Bits;
use crate::sort::text::Text;
use crate::storage::{self, Position, Symbol, prefetch};

const KEY_BYTES: usize = 16;
const BATCH: usize = 128;
/// Sorting directly is quicker once more than about one substring in this many is new.
const LEAST_SHARING: f64 = 10.0;

/// The first bytes of a substring, filled up with ones. That orders substrings rightly: where one
/// is a prefix of another, it ends on an S-type suffix and the other has a smaller, L-type one.
type Key = [u8; KEY_BYTES];

/// The names of the LMS substrings, which each thread first knows by numbers of its own.
pub(super) struct Names<P> {
    /// How many substrings each thread numbered, and the name for each of its numbers.
    parts: Vec<(usize, Vec<P>)>,
    bucket_starts: Vec<P>,
}

impl<P: Position> Names<P> {
    /// Writes a number for each LMS substring to `numbers`, or gives up if too many differ.
    pub(super) fn by_hashing<S: Symbol>(
        text: Text<S, P>,
        lms: &Bits,
        numbers: &mut [P],
        crew: Crew,
    ) -> Result<Option<Self>> {
        if size_of::<S>() > 2 {
            return Ok(None);
        }
        let ranges = crew.ranges(text.len());
        let lengths: Vec<usize> = ranges.iter().map(|range| lms.count_in(range)).collect();
        let tasks = ranges.into_iter().zip(split(numbers, lengths.iter().copied()));
        let parts = crew.map(tasks, |(range, numbers)| {
            number_substrings(text, lms, range.start, numbers, crew)
        });
        let parts: Option<Vec<_>> = parts.into_iter().collect();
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
        let mut substrings = Vec::with_capacity(sizes.iter().sum());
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

/// A distinct substring. The last one of the text is counted as one symbol longer than the text.
#[derive(Clone, Copy)]
struct Substring<P> {
    key: Key,
    start: P,
    length: P,
    count: P,
}

struct Sortable<P> {
    key: u128,
    start: P,
    length: P,
    count: P,
    number: P,
}

impl<P: Position> Sortable<P> {
    fn new<S: Symbol>(text: Text<S, P>, substring: Substring<P>, number: usize) -> Self {
        let Substring { key, start, length, count } = substring;
        let mut key = u128::from_ne_bytes(key);
        let symbols: &mut [S] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut key));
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

/// Numbers the LMS substrings from position `from` on, as many as `numbers` holds, and returns the
/// distinct ones. Gives up when they are too many or the work is cancelled.
fn number_substrings<S: Symbol, P: Position>(
    text: Text<S, P>,
    lms: &Bits,
    from: usize,
    numbers: &mut [P],
    crew: Crew,
) -> Option<Vec<Substring<P>>> {
    let bytes: &[u8] = bytemuck::cast_slice(text.symbols);
    let total = numbers.len() as f64;
    let mut table = Table::new();
    let mut positions = lms.members(from..text.len());
    let mut start = positions.next().unwrap_or(0);
    let mut pending = [(0, 0, [0; KEY_BYTES], 0); BATCH];
    for (batch, numbers) in numbers.chunks_mut(BATCH).enumerate() {
        // Vocabularies grow with about the square root of a text's length (Heaps' law).
        let expected = (total * (batch * BATCH) as f64).sqrt() / LEAST_SHARING;
        if table.substrings.len() > expected as usize + crew.grain() / 8 || crew.check().is_err() {
            return None;
        }
        table.reserve(BATCH);
        for slot in &mut pending[..numbers.len()] {
            let next = positions.next().unwrap_or(text.len());
            let length = next + 1 - start;
            let key = padded_key(&bytes[start * size_of::<S>()..], length * size_of::<S>());
            let home = table.home(&key);
            prefetch(&table.slots, home);
            *slot = (start, length, key, home);
            start = next;
        }
        for (number, &(start, length, key, home)) in numbers.iter_mut().zip(&pending) {
            let substring =
                Substring { key, start: P::new(start), length: P::new(length), count: P::new(1) };
            let is_unique =
                start + length > text.len() || (text.separated && text.symbols[start] == S::ZERO);
            *number = if is_unique {
                table.push(substring)
            } else if length * size_of::<S>() <= KEY_BYTES {
                table.number_short(substring, home)
            } else {
                table.number_long(substring, text.symbols)
            };
        }
    }
    Some(table.finish())
}

#[inline(always)]
fn padded_key(bytes: &[u8], length: usize) -> Key {
    const PADDING: [Key; 2] = [[0; KEY_BYTES], [u8::MAX; KEY_BYTES]];
    let padding = &PADDING.as_flattened()[KEY_BYTES - length.min(KEY_BYTES)..][..KEY_BYTES];
    let key: Key = bytes.first_chunk().copied().unwrap_or_else(|| {
        std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(u8::MAX))
    });
    std::array::from_fn(|index| key[index] | padding[index])
}

/// A slot with a count of 0 is empty.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Slot<P> {
    key: Key,
    number: P,
    count: P,
}

/// The distinct substrings that one thread has seen. Those that fit a key are in a table of our
/// own, because the speed comes from prefetching its slots.
struct Table<P> {
    substrings: Vec<Substring<P>>,
    slots: Vec<Slot<P>>,
    long: HashTable<(u64, P)>,
    hasher: RandomState,
}

impl<P: Position> Table<P> {
    fn new() -> Self {
        Self {
            substrings: Vec::new(),
            slots: Vec::new(),
            long: HashTable::new(),
            hasher: RandomState::default(),
        }
    }

    #[inline(always)]
    fn home(&self, key: &Key) -> usize {
        self.hasher.hash_one(u128::from_ne_bytes(*key)) as usize & (self.slots.len() - 1)
    }

    /// Keeps the table at most half full after `more` are added.
    fn reserve(&mut self, more: usize) {
        let needed = 2 * (self.substrings.len() + more);
        if needed <= self.slots.len() {
            return;
        }
        let size = if needed < 1 << 18 {
            4 * needed.next_power_of_two()
        } else {
            needed.next_power_of_two()
        };
        let old = std::mem::replace(&mut self.slots, storage::zeroed(size));
        // The common substrings go in first, so that they are found at the first probe.
        for counts in [16..usize::MAX, 1..16] {
            for slot in old.iter().filter(|slot| counts.contains(&slot.count.get())) {
                let index = self.probe(&slot.key, self.home(&slot.key));
                self.slots[index] = *slot;
            }
        }
    }

    /// The slot that holds `key`, or the empty one where it belongs.
    #[inline(always)]
    fn probe(&self, key: &Key, mut index: usize) -> usize {
        while self.slots[index].key != *key && self.slots[index].count != P::ZERO {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    fn push(&mut self, substring: Substring<P>) -> P {
        self.substrings.push(substring);
        P::new(self.substrings.len() - 1)
    }

    #[inline(always)]
    fn number_short(&mut self, substring: Substring<P>, home: usize) -> P {
        let index = self.probe(&substring.key, home);
        if self.slots[index].count == P::ZERO {
            self.slots[index] =
                Slot { key: substring.key, number: self.push(substring), count: P::ZERO };
        }
        let slot = &mut self.slots[index];
        slot.count = P::new(slot.count.get() + 1);
        slot.number
    }

    fn number_long<S: Symbol>(&mut self, substring: Substring<P>, symbols: &[S]) -> P {
        let content = |of: &Substring<P>| {
            bytemuck::cast_slice::<S, u8>(&symbols[of.start.get()..][..of.length.get()])
        };
        let hash = self.hasher.hash_one(content(&substring));
        let same = |&(other, number): &(u64, P)| {
            other == hash && content(&self.substrings[number.get()]) == content(&substring)
        };
        if let Some(&(_, number)) = self.long.find(hash, same) {
            let count = &mut self.substrings[number.get()].count;
            *count = P::new(count.get() + 1);
            return number;
        }
        let number = self.push(substring);
        self.long.insert_unique(hash, (hash, number), |&(hash, _)| hash);
        number
    }

    fn finish(mut self) -> Vec<Substring<P>> {
        for slot in self.slots.iter().filter(|slot| slot.count != P::ZERO) {
            self.substrings[slot.number.get()].count = slot.count;
        }
        self.substrings
    }
}

//! Numbers LMS substrings in text order, giving equal ones the same number.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::crew::Crew;
use crate::sort::text::Text;
use crate::storage::Bits;
use crate::storage::{self, Position, Symbol, prefetch_far};

pub(super) const KEY_BYTES: usize = 16;
const BATCH: usize = 256;
/// Sorting directly is quicker once more than about one substring in this many is new.
const LEAST_SHARING: f64 = 10.0;

/// The first bytes of a substring, inverted, and then zeros. No two substrings shorter than a key
/// have the same one, nor does any longer one share theirs: a substring's last symbol is S-type,
/// and wherever it is not the last it is L-type, so the greatest symbol never follows it there.
type Key = [u64; 2];

/// A distinct substring. The last one of the text is counted as one symbol longer than the text.
#[derive(Clone, Copy)]
pub(super) struct Substring<P> {
    key: Key,
    pub(super) start: P,
    pub(super) length: P,
    pub(super) count: P,
}

impl<P> Substring<P> {
    /// Its first bytes, filled up with ones.
    pub(super) fn padded(&self) -> [u64; 2] {
        self.key.map(|half| !half)
    }
}

/// What the threads that number one text have in common.
#[derive(Default)]
pub(super) struct Attempt {
    /// How many LMS substrings the text has.
    pub(super) total: usize,
    /// The bytes that the dictionaries take together.
    pub(super) bytes: AtomicUsize,
    /// Whether so many substrings differ that sorting them is quicker.
    pub(super) too_varied: AtomicBool,
}

impl Attempt {
    /// Whether to go on, with `distinct` substrings among some of the first `passed` of the text.
    ///
    /// A thread has seen no more different ones than a single thread would have by that place,
    /// and is allowed as many. So more threads never give up where one would not.
    fn is_promising(&self, distinct: usize, passed: usize, crew: Crew) -> bool {
        // Vocabularies grow with about the square root of a text's length (Heaps' law).
        let expected = (self.total as f64 * passed as f64).sqrt() / LEAST_SHARING;
        if distinct > expected as usize + crew.grain() / 8 {
            self.too_varied.store(true, Relaxed);
        }
        !self.too_varied.load(Relaxed) && self.bytes.load(Relaxed) <= crew.room()
    }
}

/// As many LMS substrings as `numbers` holds, from position `start` on.
pub(super) struct Stretch<'a, P> {
    pub(super) start: usize,
    /// How many LMS substrings come before these.
    pub(super) earlier: usize,
    pub(super) numbers: &'a mut [P],
}

/// Numbers the substrings of `stretches`, which rise. Returns the distinct ones, unless the attempt
/// is given up or cancelled.
pub(super) fn number_substrings<'a, S: Symbol, P: Position>(
    text: Text<S, P>,
    lms: &Bits,
    stretches: impl Iterator<Item = Stretch<'a, P>>,
    attempt: &Attempt,
    crew: Crew,
) -> Option<Vec<Substring<P>>> {
    let (mut dictionary, mut counted) = (Dictionary::new(text), 0);
    for Stretch { start, earlier, numbers } in stretches {
        let mut positions = lms.members(start..text.len());
        let mut bounds = [positions.next().unwrap_or(0); BATCH + 1];
        // A single thread checks at multiples of a batch, and so `grace` substrings before these
        // checks. All of those may be new, and must not count against this thread.
        let grace = earlier % BATCH;
        for (passed, numbers) in (earlier..).step_by(BATCH).zip(numbers.chunks_mut(BATCH)) {
            let bytes = dictionary.most_bytes();
            if bytes > counted {
                attempt.bytes.fetch_add(bytes - std::mem::replace(&mut counted, bytes), Relaxed);
            }
            let distinct = dictionary.substrings.len().saturating_sub(grace);
            if !attempt.is_promising(distinct, passed, crew) || crew.check().is_err() {
                return None;
            }
            bounds[0] = bounds[BATCH];
            bounds[1..=numbers.len()].fill_with(|| positions.next().unwrap_or(text.len()));
            dictionary.number_batch(&bounds[..=numbers.len()], numbers);
        }
    }
    Some(dictionary.finish())
}

/// A slot is empty while its key is 0, which no substring's is.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Slot<P> {
    key: Key,
    number: P,
    count: P,
}

/// The distinct substrings that one thread has seen. Those shorter than a key are in a table of
/// our own, because the speed comes from prefetching its slots.
struct Dictionary<'a, S, P> {
    text: Text<'a, S, P>,
    substrings: Vec<Substring<P>>,
    slots: Vec<Slot<P>>,
    long: HashTable<(u64, P)>,
    hasher: RandomState,
}

impl<'a, S: Symbol, P: Position> Dictionary<'a, S, P> {
    fn new(text: Text<'a, S, P>) -> Self {
        Self {
            text,
            substrings: Vec::new(),
            slots: Vec::new(),
            long: HashTable::new(),
            hasher: RandomState::default(),
        }
    }

    /// Numbers the substrings between neighbouring `bounds`.
    fn number_batch(&mut self, bounds: &[usize], numbers: &mut [P]) {
        self.reserve(numbers.len());
        let bytes: &[u8] = bytemuck::cast_slice(self.text.symbols);
        let mut lookups = [([0; 2], 0); BATCH];
        for (lookup, pair) in lookups.iter_mut().zip(bounds.windows(2)) {
            let key =
                key_of(bytes, pair[0] * size_of::<S>(), (pair[1] + 1 - pair[0]) * size_of::<S>());
            *lookup = (key, self.home(key));
        }
        // A slot may lie across two cache lines.
        for &(_, home) in &lookups[..numbers.len()] {
            prefetch_far(&self.slots, home);
            prefetch_far(&self.slots, home + 1);
        }
        for ((number, &(key, home)), pair) in
            numbers.iter_mut().zip(&lookups).zip(bounds.windows(2))
        {
            let slot = &mut self.slots[home];
            if same(slot.key, key) && pair[1] < self.text.len() {
                slot.count = P::new(slot.count.get() + 1);
                *number = slot.number;
            } else {
                let length = P::new(pair[1] + 1 - pair[0]);
                *number = self.number(
                    Substring { key, start: P::new(pair[0]), length, count: P::new(1) },
                    home,
                );
            }
        }
    }

    #[inline(never)]
    fn number(&mut self, substring: Substring<P>, home: usize) -> P {
        let (text, start, length) = (self.text, substring.start.get(), substring.length.get());
        if start + length > text.len() || (text.separated && text.symbols[start] == S::ZERO) {
            return self.push(substring);
        }
        if length * size_of::<S>() >= KEY_BYTES {
            return self.number_long(substring);
        }
        let index = self.probe(substring.key, home);
        if self.slots[index].count == P::ZERO {
            self.slots[index] =
                Slot { key: substring.key, number: self.push(substring), count: P::ZERO };
        }
        let slot = &mut self.slots[index];
        slot.count = P::new(slot.count.get() + 1);
        slot.number
    }

    fn number_long(&mut self, substring: Substring<P>) -> P {
        let symbols = self.text.symbols;
        let content = |of: &Substring<P>| {
            bytemuck::cast_slice::<S, u8>(&symbols[of.start.get()..][..of.length.get()])
        };
        let hash = self.hasher.hash_one(content(&substring));
        let equal = |&(other, number): &(u64, P)| {
            other == hash && content(&self.substrings[number.get()]) == content(&substring)
        };
        if let Some(&(_, number)) = self.long.find(hash, equal) {
            let count = &mut self.substrings[number.get()].count;
            *count = P::new(count.get() + 1);
            return number;
        }
        let number = self.push(substring);
        self.long.insert_unique(hash, (hash, number), |&(hash, _)| hash);
        number
    }

    fn push(&mut self, substring: Substring<P>) -> P {
        self.substrings.push(substring);
        P::new(self.substrings.len() - 1)
    }

    #[inline(always)]
    fn home(&self, key: Key) -> usize {
        let hash = self.hasher.hash_one(u128::from(key[0]) << 64 | u128::from(key[1]));
        // Taking the top bits keeps the slots in order as the table grows.
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The slot that holds `key`, or the empty one where it belongs.
    #[inline(always)]
    fn probe(&self, key: Key, mut index: usize) -> usize {
        while !same(self.slots[index].key, key) && self.slots[index].count != P::ZERO {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    /// The table is at most half full after `more` are added, and sparser while it is small.
    fn slots_for(&self, more: usize) -> usize {
        match 2 * (self.substrings.len() + more) {
            needed if needed <= self.slots.len() => self.slots.len(),
            needed => needed.next_power_of_two() * if needed < 1 << 18 { 2 } else { 1 },
        }
    }

    /// What it takes at most during the next batch. A table that grows is held beside the old one.
    /// Sorting the substrings afterwards takes less.
    fn most_bytes(&self) -> usize {
        let (slots, long) = (self.slots_for(BATCH), 3 * self.long.allocation_size());
        slots * size_of::<Slot<P>>() * 3 / 2 + slots / 2 * size_of::<Substring<P>>() + long
    }

    fn reserve(&mut self, more: usize) {
        let size = self.slots_for(more);
        if size == self.slots.len() {
            return;
        }
        let old = std::mem::replace(&mut self.slots, storage::zeroed(size));
        // The common substrings go in first, so that they are found at the first probe.
        for counts in [8..usize::MAX, 1..8] {
            for slot in old.iter().filter(|slot| counts.contains(&slot.count.get())) {
                let index = self.probe(slot.key, self.home(slot.key));
                self.slots[index] = *slot;
            }
        }
    }

    fn finish(mut self) -> Vec<Substring<P>> {
        for slot in self.slots.iter().filter(|slot| slot.count != P::ZERO) {
            self.substrings[slot.number.get()].count = slot.count;
        }
        self.substrings
    }
}

#[inline(always)]
fn same(a: Key, b: Key) -> bool {
    (a[0] ^ b[0]) | (a[1] ^ b[1]) == 0
}

#[inline(always)]
fn key_of(bytes: &[u8], start: usize, length: usize) -> Key {
    const MASKS: [[u8; KEY_BYTES]; 2] = [[u8::MAX; KEY_BYTES], [0; KEY_BYTES]];
    let read = |bytes: &[u8]| bytemuck::pod_read_unaligned::<Key>(bytes);
    let mask = read(&MASKS.as_flattened()[KEY_BYTES - length.min(KEY_BYTES)..][..KEY_BYTES]);
    let content =
        bytes.get(start..start + KEY_BYTES).map_or_else(|| last_bytes(&bytes[start..]), read);
    [!content[0] & mask[0], !content[1] & mask[1]]
}

#[cold]
fn last_bytes(bytes: &[u8]) -> Key {
    let mut padded = [u8::MAX; KEY_BYTES];
    padded[..bytes.len()].copy_from_slice(bytes);
    bytemuck::cast(padded)
}

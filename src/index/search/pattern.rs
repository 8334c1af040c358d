//! Comparing a pattern with suffixes.

use std::cmp::Ordering;

use crate::lcp::LcpArray;
use crate::storage::{Positions, Symbol, prefetch};

const KEY_BYTES: usize = 16;

/// The tables that a search reads. They may come from a damaged file, so every read is clamped.
#[derive(Clone, Copy)]
pub(super) struct Sorted<'a, S> {
    pub(super) symbols: &'a [S],
    pub(super) suffixes: &'a Positions,
    pub(super) lcp: &'a LcpArray,
    /// Whether a suffix's place in the order is decided at its first 0.
    pub(super) separated: bool,
}

impl<'a, S: Symbol> Sorted<'a, S> {
    pub(super) fn len(self) -> usize {
        self.suffixes.len()
    }

    /// The symbols from `position` on.
    #[inline(always)]
    pub(super) fn text_from(self, position: usize) -> &'a [S] {
        self.symbols.get(position..).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn suffix(self, rank: usize) -> &'a [S] {
        self.text_from(self.suffixes.get(rank))
    }

    /// The first `length` symbols of a suffix, or as many as come before a separator.
    #[inline(always)]
    pub(super) fn prefix(self, rank: usize, length: usize) -> &'a [S] {
        let suffix = self.suffix(rank);
        let prefix = &suffix[..length.min(suffix.len())];
        let end = self.separated.then(|| prefix.iter().position(|&symbol| symbol == S::ZERO));
        &prefix[..end.flatten().unwrap_or(prefix.len())]
    }

    /// Starts loading the first `length` symbols of the suffix at `rank`, up to two cache lines.
    #[inline(always)]
    pub(super) fn prefetch_suffix(self, rank: usize, length: usize) {
        self.ends_of_prefix(rank, length).into_iter().for_each(|at| prefetch(self.symbols, at));
    }

    /// The first and the last position that a prefetch of a suffix asks for.
    #[inline(always)]
    pub(super) fn ends_of_prefix(self, rank: usize, length: usize) -> [usize; 2] {
        let position = self.suffixes.get(rank);
        [position, position + length.clamp(key_length::<S>(), 64 / size_of::<S>()) - 1]
    }
}

/// How many symbols a key holds.
pub(super) const fn key_length<S>() -> usize {
    KEY_BYTES / size_of::<S>()
}

/// The first symbols, and then zeros, as a number that sorts as they do.
#[inline(always)]
pub(super) fn key_of<S: Symbol>(symbols: &[S]) -> u128 {
    if size_of::<S>() == 1
        && let Some(bytes) = bytemuck::cast_slice(symbols).first_chunk()
    {
        return u128::from_be_bytes(*bytes);
    }
    let symbol = |index| symbols.get(index).map_or(0, |symbol: &S| symbol.get() as u128);
    (0..key_length::<S>()).fold(0, |key, index| key << (8 * size_of::<S>()) | symbol(index))
}

#[derive(Clone, Copy)]
pub(super) struct Pattern<'a, S> {
    pub(super) symbols: &'a [S],
    pub(super) key: u128,
    /// The bits of a key that the pattern fills.
    pub(super) mask: u128,
}

impl<'a, S: Symbol> Pattern<'a, S> {
    #[inline(always)]
    pub(super) fn new(symbols: &'a [S]) -> Self {
        let bits = 8 * size_of_val(symbols).min(KEY_BYTES) as u32;
        Self { symbols, key: key_of(symbols), mask: !u128::MAX.unbounded_shr(bits) }
    }

    pub(super) fn len(self) -> usize {
        self.symbols.len()
    }

    #[inline(always)]
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key).then_with(|| {
            let shared = self.len().min(other.len());
            let rest = match shared <= key_length::<S>() {
                true => Ordering::Equal,
                false => Self { symbols: &other.symbols[..shared], ..*other }
                    .place_long(&self.symbols[..shared]),
            };
            rest.then(self.len().cmp(&other.len()))
        })
    }

    /// Whether `suffix` sorts before those that start with the pattern, among them, or after.
    #[inline(always)]
    pub(super) fn place(self, suffix: &[S]) -> Ordering {
        // Kept apart so that the common case has no branch that depends on the text.
        if self.len() <= key_length::<S>() && self.len() <= suffix.len() {
            return (key_of(suffix) & self.mask).cmp(&self.key);
        }
        match suffix.get(..self.len()) {
            Some(prefix) => self.place_long(prefix),
            None => self.compare_from(suffix, 0).1,
        }
    }

    /// Finds the first key's worth of symbols in which two strings of one length differ.
    #[inline(always)]
    fn place_long(self, prefix: &[S]) -> Ordering {
        let (step, last) = (key_length::<S>(), self.len() - key_length::<S>());
        let mut start = 0;
        while start < last && prefix[start..start + step] == self.symbols[start..start + step] {
            start += step;
        }
        let differing = start.min(last)..start.min(last) + step;
        key_of(&prefix[differing.clone()]).cmp(&key_of(&self.symbols[differing]))
    }

    /// How many symbols `suffix` shares with the pattern, of which `known` are not looked at
    /// again, and its [`place`](Self::place).
    #[inline]
    pub(super) fn compare_from(self, suffix: &[S], known: usize) -> (usize, Ordering) {
        let length = self.len().min(suffix.len());
        let mut shared = known.min(length);
        let words = |symbols: &'_ [S]| -> u64 {
            u64::from_le_bytes(bytemuck::pod_read_unaligned(bytemuck::cast_slice(symbols)))
        };
        let step = 8 / size_of::<S>();
        for (a, b) in suffix[shared..length]
            .chunks_exact(step)
            .zip(self.symbols[shared..length].chunks_exact(step))
        {
            let differing = words(a) ^ words(b);
            if differing != 0 {
                shared += differing.trailing_zeros() as usize / 8 / size_of::<S>();
                return (shared, suffix[shared].cmp(&self.symbols[shared]));
            }
            shared += step;
        }
        shared += suffix[shared..length]
            .iter()
            .zip(&self.symbols[shared..])
            .take_while(|(a, b)| a == b)
            .count();
        match self.symbols.get(shared) {
            Some(wanted) => (shared, suffix.get(shared).cmp(&Some(wanted))),
            None => (shared, Ordering::Equal),
        }
    }
}

//! The distinct words or lines of a text, numbered as they first appear.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use crate::{Error, Result};

pub(super) struct Vocabulary<'a> {
    text: &'a [u8],
    /// The spellings that are not found in the text. Their offsets count on from its end.
    respelled: Vec<u8>,
    entries: Vec<Entry>,
    table: HashTable<Slot>,
    hasher: RandomState,
}

/// A spelling of under eight bytes in full, or the hash of a longer one. So most words are found
/// with no look at the text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u8; 8]);

impl Key {
    #[inline]
    fn get(self) -> u64 {
        u64::from_ne_bytes(self.0)
    }
}

struct Slot {
    key: Key,
    entry: u32,
}

struct Entry {
    spelling: Range<usize>,
    /// Where it first occurs.
    position: usize,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let (respelled, entries, table, hasher) = Default::default();
        Self { text, respelled, entries, table, hasher }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn spelling(&self, entry: u32) -> &[u8] {
        let Range { start, end } = self.entries[entry as usize].spelling;
        match start.checked_sub(self.text.len()) {
            None => &self.text[start..end],
            Some(own) => &self.respelled[own..own + end - start],
        }
    }

    /// Where an entry first occurs.
    pub(super) fn position(&self, entry: u32) -> usize {
        self.entries[entry as usize].position
    }

    /// The number of the token at `position`, whose bytes in the text start at `offset`.
    #[inline]
    pub(super) fn number(&mut self, spelling: &[u8], offset: usize, position: usize) -> u32 {
        let key = self.key_of(spelling);
        let is_it = |slot: &Slot| {
            slot.key == key && (spelling.len() < 8 || self.spelling(slot.entry) == spelling)
        };
        match self.table.find(self.hasher.hash_one(key.get()), is_it) {
            Some(slot) => slot.entry,
            None => self.add(key, spelling, offset, position),
        }
    }

    #[inline]
    fn key_of(&self, spelling: &[u8]) -> Key {
        let (length, byte) = (spelling.len(), |index: usize| u64::from(spelling[index]));
        let four = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
        let content = match (spelling.first_chunk(), spelling.last_chunk()) {
            _ if length >= 8 => self.hasher.hash_one(spelling) >> 8,
            (Some(first), Some(last)) => four(first) | four(last) << (8 * (length - 4)),
            _ if length > 0 => byte(0) | byte(length / 2) << 8 | byte(length - 1) << 16,
            _ => 0,
        };
        Key((content << 8 | length.min(8) as u64).to_ne_bytes())
    }

    fn add(&mut self, key: Key, spelling: &[u8], offset: usize, position: usize) -> u32 {
        let mut start = offset;
        if !self.text.get(offset..).is_some_and(|there| there.starts_with(spelling)) {
            start = self.text.len() + self.respelled.len();
            self.respelled.extend_from_slice(spelling);
        }
        let entry = self.entries.len() as u32;
        self.entries.push(Entry { spelling: start..start + spelling.len(), position });
        let hash = |slot: &Slot| self.hasher.hash_one(slot.key.get());
        self.table.insert_unique(hash(&Slot { key, entry }), Slot { key, entry }, hash);
        entry
    }

    /// Takes in the vocabulary of a piece whose first token is at `first`, and gives the number
    /// here of each of its entries. No number is `u32::MAX`.
    pub(super) fn absorb(&mut self, piece: &Self, first: usize) -> Result<Vec<u32>> {
        if self.len() + piece.len() >= u32::MAX as usize {
            let message = "there are over 4 billion different words or lines: index fewer files";
            return Err(Error::TooLarge(message.into()));
        }
        let number = |(entry, Entry { spelling, position }): (u32, &Entry)| {
            self.number(piece.spelling(entry), spelling.start, first + position)
        };
        Ok((0..).zip(&piece.entries).map(number).collect())
    }

    /// The entries in the byte order of their spellings.
    ///
    /// No token can be numbered after this.
    pub(super) fn sorted(&mut self) -> Vec<u32> {
        self.table = HashTable::new();
        let keyed = |entry: u32| {
            let mut first = [0; 8];
            first.iter_mut().zip(self.spelling(entry)).for_each(|(to, &byte)| *to = byte);
            Slot { key: Key(u64::from_be_bytes(first).to_ne_bytes()), entry }
        };
        let mut order: Vec<Slot> = (0..self.entries.len() as u32).map(keyed).collect();
        order.par_sort_unstable_by(|a, b| {
            let in_full = || self.spelling(a.entry).cmp(self.spelling(b.entry));
            a.key.get().cmp(&b.key.get()).then_with(in_full)
        });
        order.into_iter().map(|slot| slot.entry).collect()
    }
}

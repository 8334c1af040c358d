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
    table: HashTable<u32>,
    hasher: RandomState,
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
        let hash = self.hasher.hash_one(spelling);
        match self.table.find(hash, |&entry| self.spelling(entry) == spelling) {
            Some(&entry) => entry,
            None => self.add(hash, spelling, offset, position),
        }
    }

    fn add(&mut self, hash: u64, spelling: &[u8], offset: usize, position: usize) -> u32 {
        let mut start = offset;
        if !self.text.get(offset..).is_some_and(|there| there.starts_with(spelling)) {
            start = self.text.len() + self.respelled.len();
            self.respelled.extend_from_slice(spelling);
        }
        let entry = self.entries.len() as u32;
        self.entries.push(Entry { spelling: start..start + spelling.len(), position });
        let mut table = std::mem::take(&mut self.table);
        table.insert_unique(hash, entry, |&entry| self.hasher.hash_one(self.spelling(entry)));
        self.table = table;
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
    pub(super) fn sorted(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.entries.len() as u32).collect();
        order.par_sort_unstable_by_key(|&entry| self.spelling(entry));
        order
    }
}

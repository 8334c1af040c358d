//! Text to symbols, by a vocabulary that only the test documents add to.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::Unit;
use crate::corpus::{Reading, fold_into, words};

/// The symbol that matches nothing: between documents, for a wildcard, or for an unknown unit.
pub(super) const BARRIER: u32 = 0;

/// Calls `visit` with the bounds of each unit of `text`, and the spelling by which it matches.
#[inline]
pub(super) fn for_each(text: &[u8], reading: Reading, mut visit: impl FnMut(Range<usize>, &[u8])) {
    if reading.unit == Unit::Word {
        return words::for_each(text, reading.ignore_case, visit);
    }
    let (mut start, mut folded) = (0, Vec::new());
    while let rest @ [first, ..] = &text[start..] {
        let (length, gap) = match reading.unit {
            Unit::Line => (memchr::memchr(b'\n', rest).unwrap_or(rest.len()), 1),
            Unit::Char if !first.is_ascii() => {
                (bstr::decode_utf8(rest).0.map_or(1, char::len_utf8), 0)
            }
            _ => (1, 0),
        };
        let mut spelling = &rest[..length];
        if reading.ignore_case {
            fold_into(spelling, &mut folded);
            spelling = &folded;
        }
        visit(start..start + length, spelling);
        start = text.len().min(start + length + gap);
    }
}

/// The first place from `offset` on at which `text` can be split without splitting a unit.
pub(super) fn split_point(text: &[u8], offset: usize, unit: Unit) -> usize {
    let rest = text.get(offset..).unwrap_or_default();
    let distance = match unit {
        Unit::Word => rest.iter().position(u8::is_ascii_whitespace).map(|at| at + 1),
        Unit::Line | Unit::Template => memchr::memchr(b'\n', rest).map(|at| at + 1),
        Unit::Char => rest.iter().position(|byte| byte & 0xC0 != 0x80),
        Unit::Byte => rest.first().map(|_| 0),
    };
    distance.map_or(text.len(), |distance| offset + distance)
}

/// The two ends of a spelling, and its length. That is all of one of [`WHOLE`](Self::WHOLE) bytes
/// or fewer, so that looking up most words touches no text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u32; 4], u32);

impl Key {
    const WHOLE: usize = 16;

    #[inline]
    fn new(spelling: &[u8]) -> Self {
        let length = spelling.len();
        let four = |at: usize| spelling[at..].first_chunk().map_or(0, |&x| u32::from_le_bytes(x));
        let ends = match length {
            8.. => [four(0), four(4), four(length - 8), four(length - 4)],
            4.. => [four(0), four(length - 4), 0, 0],
            _ => [spelling.iter().fold(0, |all, &byte| all << 8 | u32::from(byte)), 0, 0, 0],
        };
        Self(ends, length as u32)
    }
}

/// The spellings that have a symbol, numbered from 1.
pub(super) struct Vocabulary {
    /// The symbol of each spelling of one byte.
    bytes: [u32; 256],
    table: HashTable<(Key, u32)>,
    hasher: RandomState,
    spellings: Vec<u8>,
    /// Where each symbol's spelling ends.
    ends: Vec<usize>,
}

impl Vocabulary {
    pub(super) fn new() -> Self {
        let (table, hasher, spellings) = Default::default();
        Self { bytes: [BARRIER; 256], table, hasher, spellings, ends: vec![0] }
    }

    /// Every symbol is less than this.
    pub(super) fn limit(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn spelling(&self, symbol: u32) -> &[u8] {
        &self.spellings[self.ends[symbol as usize - 1]..self.ends[symbol as usize]]
    }

    #[inline]
    pub(super) fn symbol(&self, spelling: &[u8]) -> u32 {
        if let [byte] = spelling {
            return self.bytes[usize::from(*byte)];
        }
        let key = Key::new(spelling);
        let is_it = |&(known, symbol): &(Key, u32)| {
            known == key && (spelling.len() <= Key::WHOLE || self.spelling(symbol) == spelling)
        };
        self.table.find(self.hasher.hash_one(spelling), is_it).map_or(BARRIER, |entry| entry.1)
    }

    /// The symbol of `spelling`, which gets one if it has none.
    pub(super) fn add(&mut self, spelling: &[u8]) -> u32 {
        if let known @ 1.. = self.symbol(spelling) {
            return known;
        }
        let symbol = self.ends.len() as u32;
        self.spellings.extend_from_slice(spelling);
        self.ends.push(self.spellings.len());
        if let [byte] = spelling {
            self.bytes[usize::from(*byte)] = symbol;
        } else {
            let mut table = std::mem::take(&mut self.table);
            let hash = |entry: &(Key, u32)| self.hasher.hash_one(self.spelling(entry.1));
            let entry = (Key::new(spelling), symbol);
            table.insert_unique(hash(&entry), entry, hash);
            self.table = table;
        }
        symbol
    }
}

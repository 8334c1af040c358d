//! What reading a corpus as symbols will take, before any of it is allocated.

use rayon::prelude::*;

use super::{Reading, Unit};
use crate::corpus::Corpus;

/// A close guess at the size of a [`UnitText`](super::UnitText).
pub(crate) struct Forecast {
    pub(crate) symbols: usize,
    /// Besides the corpus itself.
    pub(crate) bytes: u64,
}

impl Forecast {
    pub(crate) fn new(corpus: &Corpus, reading: Reading) -> Self {
        let text = &corpus.joined[..];
        let count = |in_piece: fn(&[u8]) -> usize| match text.len() {
            ..=PIECE => in_piece(text),
            _ => text.par_chunks(PIECE).map(in_piece).sum(),
        };
        // A word or a line takes its symbol, twice while that is narrowed, and its two bounds.
        // A line is often new, and then takes an entry in the vocabulary too.
        let (symbols, bytes_each) = match reading.unit {
            _ if reading.both_strands => (2 * text.len() + 1, 1),
            Unit::Byte => (text.len(), u64::from(reading.ignore_case)),
            Unit::Char => match count(characters) {
                all if all == text.len() => (all, u64::from(reading.ignore_case)),
                // With few multi-byte characters, there are seldom more than 256 different ones.
                all if all > text.len() - text.len() / 1000 => (all, 1),
                all => (all, 2),
            },
            Unit::Word => (count(words), 16),
            Unit::Line | Unit::Template => {
                (count(|piece| memchr::memchr_iter(b'\n', piece).count()), 48)
            }
        };
        Self { symbols, bytes: symbols as u64 * bytes_each }
    }
}

const PIECE: usize = 1 << 20;

fn characters(piece: &[u8]) -> usize {
    if piece.is_ascii() {
        piece.len()
    } else {
        piece.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
    }
}

/// Runs of letters, and the ideographs, each of which is a word.
fn words(piece: &[u8]) -> usize {
    let is_letter = |byte: u8| byte.is_ascii_alphanumeric() | (byte == b'_') | !byte.is_ascii();
    let starts = |(&before, &byte): (&u8, &u8)| {
        (is_letter(byte) & !is_letter(before)) | (0xE4..=0xE9).contains(&byte)
    };
    piece.iter().zip(&piece[piece.len().min(1)..]).map(|pair| usize::from(starts(pair))).sum()
}

//! What reading a corpus as symbols will take, before any of it is allocated.

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::{Reading, Rules, Unit, Within, tokens};
use crate::corpus::Corpus;
use crate::memory;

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
        let mut forecast = Self { symbols, bytes: symbols as u64 * bytes_each };
        let most = (2 * ENTRY * symbols + text.len()) as u64;
        if matches!(reading.unit, Unit::Word | Unit::Line) && !memory::has_room(most) {
            // The vocabulary is gone before the suffix array, which is counted apart, takes its room.
            let while_numbering = 8 * symbols + vocabulary_bytes(corpus, reading);
            forecast.bytes = forecast.bytes.max(while_numbering as u64);
        }
        if let Some(within) = reading.within {
            // Each part has a gap and an end, and letters are copied to make room for the barriers.
            let ends = if within == Within::Sentence { count(sentence_ends) } else { 0 };
            let parts = ends + count(|piece| memchr::memchr_iter(b'\n', piece).count());
            let copies = if reading.unit.is_token() {
                0
            } else {
                bytes_each.max(1) + u64::from(bytes_each == 0)
            };
            forecast.bytes += 26 * parts as u64 + copies * symbols as u64;
        }
        forecast
    }
}

/// The bytes that a distinct word or line takes while tokens are numbered, besides its spelling.
const ENTRY: usize = 64;

/// From the tokens whose hashes fall in a small share of all values.
fn vocabulary_bytes(corpus: &Corpus, reading: Reading) -> usize {
    const ONE_IN: usize = 64;
    let text = corpus.joined();
    let sample = |mut sample: HashMap<u64, usize>, piece: std::ops::Range<usize>| {
        let piece = &text[piece.start.min(text.len())..piece.end.min(text.len())];
        tokens::split(piece, reading, Rules::Current, |bounds, spelling| {
            let hash = xxh3_64(spelling);
            if hash.is_multiple_of(ONE_IN as u64) {
                let copied = if piece[bounds] == *spelling { 0 } else { spelling.len() };
                sample.insert(hash, ENTRY + copied);
            }
        });
        sample
    };
    let pieces = tokens::cut(corpus, reading.unit, Rules::Current).into_par_iter();
    let all = pieces.fold(HashMap::default, sample).reduce(HashMap::default, |mut all, later| {
        all.extend(later);
        all
    });
    all.values().sum::<usize>() * ONE_IN
}

fn sentence_ends(piece: &[u8]) -> usize {
    // The last is the first byte of `。`.
    piece.iter().filter(|byte| matches!(byte, b'.' | b'!' | b'?' | 0xE3)).count()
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
    // A sum of bytes is the form that vectorises well.
    let count = |(befores, bytes): (&[u8], &[u8])| {
        befores.iter().zip(bytes).fold(0u8, |sum, pair| sum.wrapping_add(u8::from(starts(pair))))
    };
    let chunks = piece.chunks(224).zip(piece[piece.len().min(1)..].chunks(224));
    chunks.map(|chunks| usize::from(count(chunks))).sum()
}

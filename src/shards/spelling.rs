//! Units as bytes that sort as their symbols do, in whichever shard they are numbered.

use crate::Unit;
use crate::corpus::{UnitText, fold_into};

/// Makes keys, and keeps its buffers between them.
#[derive(Default)]
pub(super) struct Speller {
    key: Vec<u8>,
    folded: Vec<u8>,
}

impl Speller {
    /// The key of `length` units from `position`. A string's key starts with those of its prefixes.
    pub(super) fn key(&mut self, text: &UnitText, position: usize, length: usize) -> &[u8] {
        let Self { key, folded } = self;
        let (reading, positions) = (text.reading(), position..position + length);
        key.clear();
        if text.symbols_are_bytes() && reading.unit == Unit::Byte {
            key.extend_from_slice(text.symbols().as_bytes().get(positions).unwrap_or_default());
            return key;
        }
        if reading.unit.is_token() {
            for spelling in positions.map(|position| text.spelling(position)) {
                // A 0 ends each, so the two lowest bytes take two that are higher.
                for &byte in fold(&spelling, reading.ignore_case, folded) {
                    if byte <= 1 { key.extend([1, byte + 1]) } else { key.push(byte) }
                }
                key.push(0);
            }
            return key;
        }
        let letters = text.corpus().span_text(text.span(position, length));
        if reading.unit == Unit::Byte {
            key.extend_from_slice(letters);
            if reading.ignore_case {
                key.make_ascii_lowercase();
            }
            return key;
        }
        for chunk in fold(letters, reading.ignore_case, folded).utf8_chunks() {
            key.extend_from_slice(chunk.valid().as_bytes());
            // A stray byte sorts before every character that starts with it.
            key.extend(chunk.invalid().iter().flat_map(|&byte| [byte, 0]));
        }
        key
    }
}

fn fold<'a>(bytes: &'a [u8], ignore_case: bool, folded: &'a mut Vec<u8>) -> &'a [u8] {
    if !ignore_case {
        return bytes;
    }
    fold_into(bytes, folded);
    folded
}

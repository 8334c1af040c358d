//! One encoding to UTF-8, a part at a time.

use encoding_rs::DecoderResult;

use super::{Encoding, Scheme};
use crate::corpus::characters::ascii_prefix;
use crate::corpus::clean::OddWidth;
use crate::corpus::offsets::Widths;

const REPLACEMENT: &[u8] = "\u{FFFD}".as_bytes();

/// UTF-8 that is not cleaned yet.
#[derive(Default)]
pub(in crate::corpus) struct Transcoded {
    pub(in crate::corpus) text: Vec<u8>,
    /// In order. Kept only if it is `Some`, as finding them takes time.
    pub(super) odd: Option<Vec<OddWidth>>,
}

impl Transcoded {
    fn add_odd(&mut self, at: usize, more: isize) {
        if let Some(odd) = self.odd.as_mut().filter(|_| more != 0) {
            odd.push(OddWidth { at, more });
        }
    }
}

pub(super) struct Transcoder {
    pub(super) encoding: Encoding,
    /// Whether any bytes were invalid, and became U+FFFD.
    pub(super) is_lossy: bool,
    /// `None` for UTF-8, whose stray bytes stay, and for UTF-32.
    decoder: Option<encoding_rs::Decoder>,
    /// The start of a character of UTF-32.
    unit: Vec<u8>,
    /// The bytes that were taken in, and that no character accounts for yet.
    pending: isize,
}

impl Transcoder {
    pub(super) fn new(encoding: Encoding) -> Self {
        let decoder = match encoding.0 {
            Scheme::Standard(standard) if encoding != Encoding::UTF8 => {
                Some(standard.new_decoder_without_bom_handling())
            }
            _ => None,
        };
        Self { encoding, is_lossy: false, decoder, unit: Vec::new(), pending: 0 }
    }

    /// Adds the characters that `bytes` complete to `to`.
    pub(super) fn feed(&mut self, bytes: &[u8], is_last: bool, to: &mut Transcoded) {
        let (widths, start) = (self.encoding.widths(), to.text.len());
        match (self.encoding.0, &mut self.decoder) {
            (Scheme::Utf32 { big_endian }, _) => self.feed_utf32(bytes, big_endian, is_last, to),
            (_, None) => return to.text.extend_from_slice(bytes),
            (Scheme::Standard(standard), _) if widths == Widths::Double && to.odd.is_some() => {
                return self.feed_singly(bytes, standard.is_ascii_compatible(), is_last, to);
            }
            (_, Some(decoder)) => {
                let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0);
                to.text.resize(start + room, 0);
                let (_, _, written, is_lossy) =
                    decoder.decode_to_utf8(bytes, &mut to.text[start..], is_last);
                to.text.truncate(start + written);
                self.is_lossy |= is_lossy;
            }
        }
        // Here only a last character that is cut short breaks the rule.
        if to.odd.is_some() && self.encoding.is_wide() {
            self.pending += bytes.len() as isize - widths.measure(&to.text[start..]).0 as isize;
            if is_last && to.text.ends_with(REPLACEMENT) {
                to.add_odd(to.text.len() - REPLACEMENT.len(), self.pending);
            }
        }
    }

    fn feed_utf32(&mut self, bytes: &[u8], big_endian: bool, is_last: bool, to: &mut Transcoded) {
        let number = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        self.unit.extend_from_slice(bytes);
        let whole = if is_last { self.unit.len() } else { self.unit.len() / 4 * 4 };
        for unit in self.unit[..whole].chunks(4) {
            let found = unit.try_into().ok().map(number).and_then(char::from_u32);
            self.is_lossy |= found.is_none();
            let character = found.unwrap_or(char::REPLACEMENT_CHARACTER);
            to.text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        self.unit.drain(..whole);
    }

    /// A decoder does not tell how long each character was, unless it is fed a byte at a time.
    fn feed_singly(
        &mut self,
        mut bytes: &[u8],
        has_ascii: bool,
        is_last: bool,
        to: &mut Transcoded,
    ) {
        while !bytes.is_empty() {
            let plain = if has_ascii && self.pending == 0 { ascii_prefix(bytes) } else { 0 };
            to.text.extend_from_slice(&bytes[..plain]);
            bytes = &bytes[if plain > 0 { plain } else { self.step(&bytes[..1], false, to) }..];
        }
        if is_last {
            self.step(&[], true, to);
        }
    }

    /// Returns how much of `byte` was taken. An escape sequence counts with the next character.
    fn step(&mut self, byte: &[u8], is_last: bool, to: &mut Transcoded) -> usize {
        let Some(decoder) = &mut self.decoder else { return byte.len() };
        let mut buffer = [0; 16];
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(byte, &mut buffer, is_last);
        self.pending += read as isize;
        if written > 0 {
            // With no input, what comes is ASCII that the decoder has put back after an error.
            let stored = if byte.is_empty() { written as isize } else { self.pending };
            self.emit(&buffer[..written], stored, to);
        }
        if let DecoderResult::Malformed(_, later) = result {
            self.is_lossy = true;
            self.emit(REPLACEMENT, self.pending - isize::from(later), to);
            self.step(&[], is_last, to);
        }
        read
    }

    #[inline]
    fn emit(&mut self, text: &[u8], stored: isize, to: &mut Transcoded) {
        let width = |&byte: &u8| if byte.is_ascii() { 1 } else { 2 * isize::from(byte >= 0xC0) };
        to.add_odd(to.text.len(), stored - text.iter().map(width).sum::<isize>());
        to.text.extend_from_slice(text);
        self.pending -= stored;
    }
}

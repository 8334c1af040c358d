//! A text as a row of JSON or CSV stores it, and how to cut it there.

use std::ops::Range;

use super::window::Fault;

/// How a text is written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// Between the quotes of a JSON string.
    Json,
    /// Between the quotes of a cell, with its own quotes doubled.
    Quoted,
    /// In a cell that has no quotes, though it could have.
    Bare,
    /// As it is, where quotes mean nothing.
    Verbatim,
}

/// An escape: how many bytes it takes, and those that it stands for.
struct Escape {
    stored: usize,
    bytes: [u8; 4],
    length: usize,
}

impl Notation {
    /// Where the first escape starts, or else the end.
    #[inline]
    fn plain_length(self, stored: &[u8]) -> usize {
        let first = match self {
            Self::Json => memchr::memchr(b'\\', stored),
            Self::Quoted => memchr::memchr(b'"', stored),
            Self::Bare | Self::Verbatim => None,
        };
        first.unwrap_or(stored.len())
    }

    /// The escape that `stored` starts with, if it is a valid one.
    #[inline]
    fn escape(stored: &[u8]) -> Option<Escape> {
        let byte = match *stored.get(1)? {
            b'n' => b'\n',
            b't' => b'\t',
            b'r' => b'\r',
            b'b' => 8,
            b'f' => 12,
            b'u' => return Self::code_point(stored),
            same @ (b'"' | b'\\' | b'/') => same,
            _ => return None,
        };
        Some(Escape { stored: 2, bytes: [byte, 0, 0, 0], length: 1 })
    }

    /// Half of a surrogate pair becomes three stray bytes, so that nothing is lost.
    fn code_point(stored: &[u8]) -> Option<Escape> {
        let unit = |at: usize| {
            let digits = stored.get(at..at + 6)?.strip_prefix(b"\\u")?;
            digits
                .iter()
                .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
        };
        let (code, stored) = match (unit(0)?, unit(6)) {
            (high @ 0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
                (0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00), 12)
            }
            (code, _) => (code, 6),
        };
        let mut bytes = [0xED, 0x80 | (code >> 6 & 0x3F) as u8, 0x80 | (code & 0x3F) as u8, 0];
        let length = char::from_u32(code).map_or(3, |whole| whole.encode_utf8(&mut bytes).len());
        Some(Escape { stored, bytes, length })
    }
}

/// Where a row holds a text.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    /// Its bytes in the row, without quotes.
    pub(crate) stored: Range<usize>,
    pub(super) notation: Notation,
    /// Its place in each array that it lies in, such as `[2]`.
    pub(super) elements: String,
    /// Its bytes among the row's decoded texts.
    pub(super) text: Range<usize>,
}

impl Value {
    pub(super) fn new(stored: Range<usize>, notation: Notation) -> Self {
        Self { stored, notation, elements: String::new(), text: 0..0 }
    }

    /// The bytes of its text.
    pub(crate) fn length(&self) -> usize {
        self.text.len()
    }

    /// Appends its text to `texts`, and remembers where.
    pub(super) fn decode(&mut self, row: &[u8], texts: &mut Vec<u8>) -> Result<(), Fault> {
        let (start, mut rest) = (texts.len(), &row[self.stored.clone()]);
        texts.reserve(rest.len());
        loop {
            let (plain, later) = rest.split_at(self.notation.plain_length(rest));
            texts.extend_from_slice(plain);
            if later.is_empty() {
                self.text = start..texts.len();
                return Ok(());
            }
            let escape = Notation::escape(later)
                .ok_or(Fault::At(self.stored.end - later.len(), "invalid escape"))?;
            match escape.length {
                1 => texts.push(escape.bytes[0]),
                length => texts.extend_from_slice(&escape.bytes[..length]),
            }
            rest = &later[escape.stored..];
        }
    }

    /// Appends it to `output` without `cuts`, which are bytes of its text, in order. What stays is
    /// spelled as it was, and an escape goes only if all of it is in a cut.
    pub(crate) fn write_without(&self, row: &[u8], cuts: &[Range<usize>], output: &mut Vec<u8>) {
        let (start, mut rest) = (output.len(), &row[self.stored.clone()]);
        let (mut cuts, mut offset) = (cuts.iter().peekable(), 0);
        let mut plain = self.notation.plain_length(rest);
        while let Some(cut) = cuts.peek().filter(|_| !rest.is_empty()) {
            let (stored, length) = match plain {
                0 => Notation::escape(rest).map_or((1, 1), |escape| (escape.stored, escape.length)),
                _ => {
                    let edge = if offset < cut.start { cut.start } else { cut.end };
                    let step = plain.min(edge.saturating_sub(offset));
                    (step, step)
                }
            };
            if offset < cut.start || offset + length > cut.end {
                output.extend_from_slice(&rest[..stored]);
            }
            (rest, offset) = (&rest[stored..], offset + length);
            plain = if plain == 0 { self.notation.plain_length(rest) } else { plain - stored };
            while cuts.next_if(|cut| cut.end <= offset).is_some() {}
        }
        output.extend_from_slice(rest);
        if self.notation == Notation::Bare {
            self.quote_if_misread(row, start, output);
        }
    }

    /// A cell must not now start with a quote, nor leave its row looking like a blank one.
    fn quote_if_misread(&self, row: &[u8], start: usize, output: &mut Vec<u8>) {
        let others = row[..self.stored.start].iter().chain(&row[self.stored.end..]);
        let is_misread = match output[start..].trim_ascii_start().first() {
            Some(&first) => first == b'"',
            None => others.into_iter().all(|byte| b",;|\t \r\n".contains(byte)),
        };
        if is_misread {
            let doubled = bstr::ByteSlice::replace(&output.split_off(start)[..], "\"", "\"\"");
            output.extend([b"\"", &doubled[..], b"\""].concat());
        }
    }
}

//! What a stretch of cleaned text takes where it is stored: the rule, and the exceptions to it.

use crate::corpus::characters::count_characters;

/// How many bytes an encoding takes for a character, as a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::corpus) enum Widths {
    #[default]
    Utf8,
    Utf16,
    Utf32,
    /// One.
    Single,
    /// One for ASCII, and two for all else.
    Double,
}

impl Widths {
    /// Each stands at its code, which saved indexes hold: add only at the end.
    pub(super) const ALL: [Self; 5] =
        [Self::Utf8, Self::Utf16, Self::Utf32, Self::Single, Self::Double];

    /// The stored bytes and the characters of `text`.
    pub(in crate::corpus) fn measure(self, text: &[u8]) -> (usize, usize) {
        let chars = count_characters(text);
        let count = |is_wanted: fn(&&u8) -> bool| match chars == text.len() {
            true => 0,
            false => text.iter().filter(is_wanted).count(),
        };
        let bytes = match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => 2 * (chars + count(|&&byte| byte >= 0xF0)),
            Self::Utf32 => 4 * chars,
            Self::Single => chars,
            Self::Double => chars + count(|&&byte| byte >= 0xC0),
        };
        (bytes, chars)
    }

    /// The bytes of an ASCII character.
    pub(super) fn unit(self) -> usize {
        match self {
            Self::Utf16 => 2,
            Self::Utf32 => 4,
            _ => 1,
        }
    }
}

/// A place in stored text, and the rule that holds there. A damaged index may make its sums wrap.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stored {
    pub(super) bytes: usize,
    pub(super) chars: usize,
    pub(super) widths: Widths,
    pub(super) is_crlf: bool,
}

impl Stored {
    /// Moves past cleaned text that follows the rule.
    pub(super) fn pass(&mut self, text: &[u8]) {
        let (bytes, chars) = self.widths.measure(text);
        let returns = if self.is_crlf { memchr::memchr_iter(b'\n', text).count() } else { 0 };
        self.add((bytes + returns * self.widths.unit()) as isize, (chars + returns) as isize);
    }

    pub(super) fn add(&mut self, bytes: isize, chars: isize) {
        self.bytes = self.bytes.wrapping_add_signed(bytes);
        self.chars = self.chars.wrapping_add_signed(chars);
    }
}

/// An exception to the rule, at a place in the cleaned text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    /// What newlines stand for from here on.
    LineEnd { is_crlf: bool },
    /// The next character takes so many more bytes.
    Width { bytes: isize },
    /// The next `length` bytes were composed from so many more bytes and characters.
    Composed { length: usize, bytes: isize, chars: isize },
}

impl Change {
    /// Writes it, `gap` bytes after the change or mark before it.
    pub(super) fn write(self, gap: usize, to: &mut Vec<u8>) {
        let mut put = |mut number: usize| {
            while number >= 0x80 {
                to.push(number as u8 | 0x80);
                number >>= 7;
            }
            to.push(number as u8);
        };
        let zigzag = |number: isize| (number << 1 ^ number >> (isize::BITS - 1)) as usize;
        match self {
            Self::LineEnd { is_crlf } => put(gap << 2 | usize::from(is_crlf)),
            Self::Width { bytes } => [gap << 2 | 2, zigzag(bytes)].into_iter().for_each(put),
            Self::Composed { length, bytes, chars } => {
                [gap << 2 | 3, length, zigzag(bytes), zigzag(chars)].into_iter().for_each(put)
            }
        }
    }

    /// Takes the first change, with its gap, off `from`.
    pub(super) fn read(from: &mut &[u8]) -> Option<(usize, Self)> {
        let mut take = || {
            let mut number = 0;
            for shift in (0..usize::BITS).step_by(7) {
                let &byte = from.split_off_first()?;
                number |= usize::from(byte & 0x7F) << shift;
                if byte < 0x80 {
                    return Some(number);
                }
            }
            None
        };
        let signed = |number: usize| (number >> 1) as isize ^ -((number & 1) as isize);
        let first = take()?;
        let change = match first & 3 {
            2 => Self::Width { bytes: signed(take()?) },
            3 => Self::Composed { length: take()?, bytes: signed(take()?), chars: signed(take()?) },
            code => Self::LineEnd { is_crlf: code == 1 },
        };
        Some((first >> 2, change))
    }
}

//! Counting the units of a text that has no index.

use std::ops::Range;

use crate::Unit;
use crate::corpus::words;

/// How many bytes at the start are ASCII.
#[inline]
pub(crate) fn ascii_prefix(text: &[u8]) -> usize {
    if text.first().is_some_and(u8::is_ascii) {
        encoding_rs::Encoding::ascii_valid_up_to(text)
    } else {
        0
    }
}

/// The bytes of the first character, which may be one stray byte.
#[inline]
pub(crate) fn width_of_first(text: &[u8]) -> usize {
    bstr::decode_utf8(text).0.map_or(text.len().min(1), char::len_utf8)
}

/// Visits each line, without its newline.
#[inline]
pub(crate) fn for_each_line(text: &[u8], mut visit: impl FnMut(Range<usize>)) {
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text) {
        visit(start..end);
        start = end + 1;
    }
    if start < text.len() {
        visit(start..text.len());
    }
}

fn for_each_token(text: &[u8], unit: Unit, visit: &mut dyn FnMut(Range<usize>)) {
    match unit {
        Unit::Word => words::for_each(text, false, |word, _| visit(word)),
        _ => for_each_line(text, visit),
    }
}

pub(crate) fn count_units(text: &[u8], unit: Unit) -> usize {
    let mut count = 0;
    match unit {
        Unit::Char if !text.is_ascii() => {
            let chunks = text.utf8_chunks();
            count = chunks.map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum();
        }
        Unit::Char | Unit::Byte => count = text.len(),
        _ => for_each_token(text, unit, &mut |_| count += 1),
    }
    count
}

/// Turns `ranges` of units, which are in order and apart, into the bytes of `text` that they span.
/// Says whether the text has that many.
pub(crate) fn to_bytes(text: &[u8], unit: Unit, ranges: &mut [Range<usize>]) -> bool {
    if unit.is_token() {
        let (mut next, mut number, mut start) = (0, 0, 0);
        for_each_token(text, unit, &mut |token| {
            let Some(range) = ranges.get_mut(next) else { return };
            if number == range.start {
                start = token.start;
            }
            number += 1;
            if number == range.end {
                (*range, next) = (start..token.end, next + 1);
            }
        });
        return next == ranges.len();
    }
    let (mut number, mut offset) = (0, 0);
    for bound in ranges.iter_mut().flat_map(|range| [&mut range.start, &mut range.end]) {
        while number < *bound {
            let rest = &text[offset..];
            let near = &rest[..rest.len().min(*bound - number)];
            (number, offset) =
                match if unit == Unit::Byte { near.len() } else { ascii_prefix(near) } {
                    0 if rest.is_empty() => return false,
                    0 => (number + 1, offset + width_of_first(rest)),
                    plain => (number + plain, offset + plain),
                };
        }
        *bound = offset;
    }
    true
}

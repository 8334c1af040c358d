//! Where a file passes into UTF-16 or out of it, as a log does that two programs append to.

use bstr::ByteSlice;

use super::Encoding;
use super::detect::{self, is_odd};

/// How many bytes after a place are looked at to tell whether the encoding changes there.
pub(super) const LOOKAHEAD: usize = 4096;

/// The first line after the first that is in UTF-16, and its byte order.
pub(super) fn into_wide(bytes: &[u8]) -> Option<(usize, Encoding)> {
    let mut from = 0;
    loop {
        let nul = from + memchr::memchr(0, &bytes[from..])?;
        let line = memchr::memrchr(b'\n', &bytes[..nul]).map(|end| end + 1);
        // The newline may be the first character in UTF-16, and a mark needs no new line.
        let blank_line = bytes[..nul].ends_with(b"\n\n").then(|| nul - 1);
        let marked = (nul.saturating_sub(3)..nul).find(|&at| mark(&bytes[at..]).is_some());
        let starts = [marked, blank_line, line].into_iter().flatten().filter(|&start| start > 0);
        let found = starts.filter_map(|start| Some((start, wide_start(&bytes[start..])?))).next();
        if found.is_some() {
            return found;
        }
        from = nul + memchr::memchr(b'\n', &bytes[nul..])?;
    }
}

fn mark(bytes: &[u8]) -> Option<Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] => Some(Encoding::UTF16_LE),
        [0xFE, 0xFF, ..] => Some(Encoding::UTF16_BE),
        _ => None,
    }
}

/// The byte order of the UTF-16 that `bytes` start with, if they do.
pub(super) fn wide_start(bytes: &[u8]) -> Option<Encoding> {
    let bytes = &bytes[..bytes.len().min(LOOKAHEAD)];
    if let Some(marked) = mark(bytes) {
        let next = bytes.get(2..4)?;
        let is_text = next != [0, 0] && detect::mark(&bytes[..bytes.len().min(32)]).is_some();
        return (is_text && !is_narrow(&bytes[2..bytes.len().min(8)])).then_some(marked);
    }
    [Encoding::UTF16_LE, Encoding::UTF16_BE].into_iter().find(|&order| {
        let latin = bytes.as_chunks().0.iter().map(|&unit| character(unit, order));
        let latin: Vec<u8> = latin.map_while(|unit| u8::try_from(unit).ok()).take(8).collect();
        let latin = &latin[..latin.iter().take_while(|&&byte| !is_odd(byte.into())).count()];
        match latin.len() {
            0 | 1 => false,
            8 => true,
            length if length > 2 && latin.contains(&b'\n') => true,
            _ => detect::unmarked_utf16(&bytes[..bytes.len() / 2 * 2]) == Some(order),
        }
    })
}

fn character(unit: [u8; 2], order: Encoding) -> u16 {
    if order == Encoding::UTF16_LE { u16::from_le_bytes(unit) } else { u16::from_be_bytes(unit) }
}

/// The first line that is not in `order`, with its own byte order if it is in UTF-16 too. The
/// first whole character starts at `first`, and `is_last` says whether the input ends with `bytes`.
pub(super) fn out_of_wide(
    bytes: &[u8],
    first: usize,
    order: Encoding,
    is_last: bool,
) -> Option<(usize, Option<Encoding>)> {
    let low_byte =
        [Encoding::UTF16_LE, Encoding::UTF16_BE].iter().position(|&known| known == order)?;
    memchr::memchr_iter(b'\n', bytes).find_map(|found| {
        let unit = found.checked_sub(low_byte).filter(|unit| unit % 2 == first)?;
        let (&newline, rest) = bytes[unit..].split_first_chunk()?;
        match mark(rest) {
            _ if character(newline, order) != u16::from(b'\n') => None,
            Some(marked) => (marked != order).then_some((unit + 2, Some(marked))),
            None => starts_narrow(rest, order, is_last).then_some((unit + 2, None)),
        }
    })
}

/// Chinese in UTF-16 may look like ASCII, as `你好` does like `` `O}Y ``, so a few bytes are not
/// enough unless they cannot be UTF-16.
fn starts_narrow(bytes: &[u8], order: Encoding, is_last: bool) -> bool {
    const ENOUGH: usize = 64;
    let sample = &bytes[..bytes.len().min(LOOKAHEAD)];
    let stretch = &sample[..memchr::memchr(0, sample).unwrap_or(sample.len())];
    if stretch.len() < 2 {
        return false;
    }
    let lines = &stretch[..stretch.rfind_byte(b'\n').map_or(0, |end| end + 1)];
    let is_uneven = |text: &[u8]| text.len() % 2 == 1;
    // In big-endian order, `上` ends in the byte of a newline.
    let is_telling = order == Encoding::UTF16_LE || is_uneven(lines) || lines.len() >= 12;
    if is_last && stretch.len() == bytes.len() {
        let has_words = stretch.len() >= 16 && stretch.contains(&b' ');
        let is_sure = is_uneven(stretch) || has_words || (lines == stretch && is_telling);
        return is_sure && is_narrow(stretch);
    }
    let rest = &bytes[lines.len()..];
    let ends_wide = order == Encoding::UTF16_LE && is_uneven(lines) && rest.first() == Some(&0);
    let has_word = lines.split(|&byte| byte == b'\n').any(|line| line.len() > 2);
    match stretch.len() == sample.len() {
        true => is_narrow(if lines.len() >= ENOUGH { lines } else { stretch }),
        false if ends_wide || !has_word || !is_narrow(lines) => false,
        false => lines.len() >= ENOUGH || (is_telling && wide_start(rest).is_some()),
    }
}

/// Whether `text` is UTF-8, or words in a code page.
fn is_narrow(text: &[u8]) -> bool {
    let spaces = || text.iter().filter(|&&byte| byte == b' ').count();
    !text.iter().any(|&byte| byte.is_ascii() && is_odd(byte.into()))
        && (text.is_utf8() || (text.len() >= 8 && 16 * spaces() >= text.len()))
}

//! Any bytes as text that stays text: on one line, in a terminal, or in a JSON string.

use std::io::Write;

/// Whether a character would move the cursor, break the line or reorder its neighbours.
pub(crate) fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
        )
}

/// How many bytes at the start of `text` plainly need no escape: printable ASCII other than `\`
/// and `quote`, and characters from the parts of Unicode that hold no controls.
#[inline]
fn plain_length(text: &[u8], quote: u8) -> usize {
    let is_plain = |&byte: &u8| (b' '..=b'~').contains(&byte) & (byte != b'\\') & (byte != quote);
    // A block is tested with no early exit, which lets the compiler use vector code.
    let is_clear = |block: &&[u8; 16]| block.iter().fold(true, |all, byte| all & is_plain(byte));
    let mut rest = &text[text.as_chunks::<16>().0.iter().take_while(is_clear).count() * 16..];
    loop {
        rest = match rest {
            [byte, later @ ..] if is_plain(byte) => later,
            [0xC3..=0xD7 | 0xD9..=0xDF, 0x80..=0xBF, later @ ..]
            | [0xD8, 0x80..=0x9B | 0x9D..=0xBF, later @ ..]
            | [0xE0, 0xA0..=0xBF, 0x80..=0xBF, later @ ..]
            | [0xED, 0x80..=0x9F, 0x80..=0xBF, later @ ..]
            | [0xE1 | 0xE3..=0xEC | 0xEE | 0xEF, 0x80..=0xBF, 0x80..=0xBF, later @ ..] => later,
            _ => return text.len() - rest.len(),
        };
    }
}

/// Appends `text` with `\\`, `\n`, `\t`, `\r`, and `\xNN` for each byte of any other control
/// character and each invalid byte. The result is UTF-8, and gives `text` back when unescaped.
#[inline]
pub(crate) fn write_line(text: &[u8], line: &mut Vec<u8>) {
    write_escaped(text, b'\\', line, |_, bytes, line| write_hexadecimal(bytes, line));
}

/// Appends `text` with a backslash before `\` and `quote`, and the three short escapes.
/// `write_other` gets each other control character with its bytes, and each invalid byte.
#[inline]
fn write_escaped(
    mut text: &[u8],
    quote: u8,
    line: &mut Vec<u8>,
    mut write_other: impl FnMut(Option<char>, &[u8], &mut Vec<u8>),
) {
    loop {
        let (plain, rest) = text.split_at(plain_length(text, quote));
        line.extend_from_slice(plain);
        let Some(&first) = rest.first() else { return };
        let character = bstr::decode_utf8(rest).0;
        let bytes;
        (bytes, text) = rest.split_at(character.map_or(1, char::len_utf8));
        match first {
            b'\n' => line.extend_from_slice(b"\\n"),
            b'\t' => line.extend_from_slice(b"\\t"),
            b'\r' => line.extend_from_slice(b"\\r"),
            _ if first == b'\\' || first == quote => line.extend_from_slice(&[b'\\', first]),
            _ if character.is_none_or(is_control) => write_other(character, bytes, line),
            _ => line.extend_from_slice(bytes),
        }
    }
}

pub(super) fn write_hexadecimal(bytes: &[u8], line: &mut Vec<u8>) {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value)];
    for &byte in bytes {
        line.extend_from_slice(&[b'\\', b'x', digit(byte >> 4), digit(byte & 15)]);
    }
}

/// `text` as [`write_line`] writes it.
pub(crate) fn line(text: impl AsRef<[u8]>) -> String {
    super::Cell::Text(text.as_ref()).escaped()
}

/// A message or file name made safe for a terminal. Unlike [`line`], it leaves backslashes alone.
pub(crate) fn message(text: &str) -> String {
    text.split('\\').map(line).collect::<Vec<_>>().join("\\")
}

/// Appends the inside of a JSON string. JSON has no way to hold an invalid byte, so each becomes
/// U+FFFD; the result is how many did.
pub(super) fn write_json(text: &[u8], line: &mut Vec<u8>) -> usize {
    let mut replaced = 0;
    write_escaped(text, b'"', line, |character, _, line| match character {
        // Writing to a vector cannot fail.
        Some(control) => _ = write!(line, "\\u{:04x}", u32::from(control)),
        None => {
            line.extend_from_slice("\u{fffd}".as_bytes());
            replaced += 1;
        }
    });
    replaced
}

/// The length of the character that `text` starts with. An invalid byte counts as one.
fn first_length(text: &[u8]) -> usize {
    bstr::decode_utf8(text).0.map_or(1, char::len_utf8)
}

/// The first `count` characters of `text`.
pub(crate) fn first_characters(text: &[u8], count: usize) -> &[u8] {
    let mut end = count.min(text.len());
    if !text[..end].is_ascii() {
        end = (0..end).fold(0, |end, _| text.len().min(end + first_length(&text[end..])));
    }
    &text[..end]
}

/// The last `count` characters of `text`.
pub(crate) fn last_characters(text: &[u8], count: usize) -> &[u8] {
    let step = |start: usize, _| {
        start.saturating_sub(bstr::decode_last_utf8(&text[..start]).0.map_or(1, char::len_utf8))
    };
    &text[(0..count.min(text.len())).fold(text.len(), step)..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_passes_for_plain_is_valid_and_no_control() {
        for code in 0x80_0000..1u32 << 24 {
            let bytes = &code.to_be_bytes()[1..];
            let plain = str::from_utf8(&bytes[..plain_length(bytes, b'"')]).unwrap();
            assert!(!plain.contains(is_control), "{bytes:x?}");
        }
    }
}

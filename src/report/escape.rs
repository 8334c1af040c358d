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

/// Whether `text` is all printable ASCII without `\` or `also`. With no early exit, it vectorises.
#[inline]
fn is_plain(text: &[u8], also: u8) -> bool {
    let plain = |byte: u8| (b' '..=b'~').contains(&byte) & (byte != b'\\') & (byte != also);
    text.iter().fold(true, |all, &byte| all & plain(byte))
}

/// Appends `text` with `\\`, `\n`, `\t`, `\r`, and `\xNN` for each byte of any other control
/// character and each invalid byte. The result is UTF-8, and gives `text` back when unescaped.
#[inline]
pub(crate) fn write_line(text: &[u8], line: &mut Vec<u8>) {
    if is_plain(text, b'\\') { line.extend_from_slice(text) } else { write_escapes(text, line) }
}

fn write_escapes(text: &[u8], line: &mut Vec<u8>) {
    for chunk in text.utf8_chunks() {
        write_valid(chunk.valid(), b'\\', line, |character, line| {
            write_hexadecimal(character.encode_utf8(&mut [0; 4]).as_bytes(), line);
        });
        write_hexadecimal(chunk.invalid(), line);
    }
}

/// Appends `text` with a backslash before `\` and `quote`, the three short escapes, and whatever
/// `write_control` makes of the other control characters.
fn write_valid(text: &str, quote: u8, line: &mut Vec<u8>, write_control: fn(char, &mut Vec<u8>)) {
    let mut copied = 0;
    for (offset, character) in text.char_indices() {
        let is_quoted = character == '\\' || character == char::from(quote);
        if !is_quoted && !is_control(character) {
            continue;
        }
        line.extend_from_slice(&text.as_bytes()[copied..offset]);
        copied = offset + character.len_utf8();
        match character {
            '\n' => line.extend_from_slice(b"\\n"),
            '\t' => line.extend_from_slice(b"\\t"),
            '\r' => line.extend_from_slice(b"\\r"),
            _ if is_quoted => line.extend_from_slice(&[b'\\', character as u8]),
            _ => write_control(character, line),
        }
    }
    line.extend_from_slice(&text.as_bytes()[copied..]);
}

fn write_hexadecimal(bytes: &[u8], line: &mut Vec<u8>) {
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
    if is_plain(text, b'"') {
        line.extend_from_slice(text);
        return 0;
    }
    let mut replaced = 0;
    for chunk in text.utf8_chunks() {
        write_valid(chunk.valid(), b'"', line, |character, line| {
            // Writing to a vector cannot fail.
            let _ = write!(line, "\\u{:04x}", u32::from(character));
        });
        for _ in chunk.invalid() {
            line.extend_from_slice("\u{fffd}".as_bytes());
            replaced += 1;
        }
    }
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

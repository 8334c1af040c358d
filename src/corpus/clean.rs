//! One spelling for text that reads the same: LF line ends, and composed characters (NFC).

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::characters::ascii_prefix;

pub(super) fn cleaned(text: &[u8]) -> Vec<u8> {
    let mut text = text.to_vec();
    clean_tail(&mut text, 0);
    text
}

/// Cleans `buffer[start..]`, without a copy if it needs no composing. Stray bytes stay.
pub(super) fn clean_tail(buffer: &mut Vec<u8>, start: usize) {
    unify_line_ends(buffer, start);
    compose(buffer, start);
}

fn unify_line_ends(buffer: &mut Vec<u8>, start: usize) {
    let Some(first) = memchr::memchr(b'\r', &buffer[start..]) else { return };
    let (mut read, mut written) = (start + first, start + first);
    // At the top of each round, `read` is at a CR.
    while read < buffer.len() {
        read += if buffer.get(read + 1) == Some(&b'\n') { 2 } else { 1 };
        buffer[written] = b'\n';
        let line = memchr::memchr(b'\r', &buffer[read..]).unwrap_or(buffer.len() - read);
        buffer.copy_within(read..read + line, written + 1);
        read += line;
        written += line + 1;
    }
    buffer.truncate(written);
}

/// Nothing composes with an ASCII character that follows it, so each run of other characters is
/// composed alone, together with the one character before it.
fn compose(buffer: &mut Vec<u8>, start: usize) {
    // The text from the first change up to `copied`, composed.
    let mut composed = Vec::new();
    let mut first_change = None;
    let (mut copied, mut next) = (start, start);
    loop {
        next += ascii_prefix(&buffer[next..]);
        if next == buffer.len() {
            break;
        }
        let run_start = next.saturating_sub(1).max(start);
        next += buffer[next..].iter().take_while(|byte| !byte.is_ascii()).count();
        let run = &buffer[run_start..next];
        if run.utf8_chunks().all(|chunk| is_nfc_quick(chunk.valid().chars()) == IsNormalized::Yes) {
            continue;
        }
        match first_change {
            None => first_change = Some(run_start),
            Some(_) => composed.extend_from_slice(&buffer[copied..run_start]),
        }
        for chunk in run.utf8_chunks() {
            for character in chunk.valid().nfc() {
                composed.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            composed.extend_from_slice(chunk.invalid());
        }
        copied = next;
    }
    if let Some(first_change) = first_change {
        buffer.splice(first_change..copied, composed);
    }
}

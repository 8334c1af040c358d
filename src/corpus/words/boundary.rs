//! Whether a match is made of whole words.

use std::ops::Range;

use super::visible::{self, ESCAPE, Escape, LONGEST_CONTROL, escape_at};

/// How many invisible things in a row are looked past, so that each test takes constant time.
const MOST_SKIPPED: usize = 32;

/// Whether a reader sees no letter, digit or underscore run into either end of `range`.
/// In a script that is written without spaces, a word may start and end anywhere.
pub(crate) fn is_whole(text: &[u8], range: Range<usize>) -> bool {
    may_start(text, range.start) && may_end(text, range.end)
}

/// The test of [`is_whole`] for the start of a match.
pub(crate) fn may_start(text: &[u8], offset: usize) -> bool {
    !is_in_escape(text, offset) && !runs_into(before(text, offset), || after(text, offset))
}

/// The test of [`is_whole`] for the end of a match.
pub(crate) fn may_end(text: &[u8], offset: usize) -> bool {
    let next = after(text, offset);
    // A vowel or a tone mark belongs to the letter before it, in any script.
    let is_mark = next.is_some_and(unicode_normalization::char::is_combining_mark);
    !is_mark && !is_in_escape(text, offset) && !runs_into(next, || before(text, offset))
}

/// Whether reading a pattern as words drops a sign that is part of a name, as in `C++` or `$5`.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn loses_signs(pattern: &[u8]) -> bool {
    let is_sign = |sign: char| "+#$%&*/<=>@\\^|~€£¥°§".contains(sign);
    pattern.utf8_chunks().any(|chunk| chunk.valid().contains(is_sign))
}

fn runs_into(outside: Option<char>, inside: impl FnOnce() -> Option<char>) -> bool {
    outside.is_some_and(|outside| {
        regex_syntax::is_word_character(outside)
            && !is_unspaced(outside)
            && !inside().is_some_and(|inside| is_unspaced(inside) || is_particle(outside, inside))
    })
}

/// Korean has spaces, but sets its particles right after a foreign word or a number.
fn is_particle(one: char, other: char) -> bool {
    let is_hangul = |letter| ('가'..='힣').contains(&letter);
    is_hangul(one) && other.is_ascii_alphanumeric()
}

/// Thai, Lao, Tibetan, Myanmar, Khmer, the Tai scripts, kana, Han and Yi.
fn is_unspaced(letter: char) -> bool {
    matches!(letter,
        '\u{E00}'..='\u{109F}'
        | '\u{1780}'..='\u{17FF}'
        | '\u{1950}'..='\u{19FF}'
        | '\u{1A20}'..='\u{1AAF}'
        | '\u{3005}'..='\u{3007}'
        | '\u{3021}'..='\u{312F}'
        | '\u{31A0}'..='\u{31FF}'
        | '\u{3400}'..='\u{A48F}'
        | '\u{F900}'..='\u{FAFF}'
        | '\u{FF66}'..='\u{FF9F}'
        | '\u{20000}'..='\u{3FFFF}')
}

/// The first character that shows from `offset` on.
fn after(text: &[u8], mut offset: usize) -> Option<char> {
    for _ in 0..MOST_SKIPPED {
        match visible::first(text.get(offset..)?)? {
            (None, width) => offset += width,
            (shown, _) => return shown,
        }
    }
    None
}

/// The last character that shows before `offset`.
fn before(text: &[u8], mut offset: usize) -> Option<char> {
    for _ in 0..MOST_SKIPPED {
        match last_escape(text, offset) {
            Some((start, escape)) if start + escape.length == offset => {
                offset = escape.is_style.then_some(start)?;
            }
            _ => {
                let (character, width) = bstr::decode_last_utf8(text.get(..offset)?);
                match visible::shown(character?) {
                    None => offset -= width,
                    shown => return shown,
                }
            }
        }
    }
    None
}

fn is_in_escape(text: &[u8], offset: usize) -> bool {
    last_escape(text, offset).is_some_and(|(start, escape)| offset < start + escape.length)
}

/// The escape sequence that starts last before `offset`, if that is near, and where it starts.
fn last_escape(text: &[u8], offset: usize) -> Option<(usize, Escape)> {
    let near = offset.saturating_sub(LONGEST_CONTROL);
    let start = near + memchr::memrchr(ESCAPE, text.get(near..offset)?)?;
    Some((start, escape_at(&text[start..])?))
}

//! Text to words. The commonest letters and signs are split here, and the rest by the segmenter.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::visible::{self, ESCAPE};
use crate::corpus::characters::fold_into;

/// What a character does in UAX #29, as bits that add up over a word. One with none parts words.
mod role {
    pub(super) const LETTER: u8 = 1;
    pub(super) const DIGIT: u8 = 1 << 1;
    pub(super) const UNDERSCORE: u8 = 1 << 2;
    pub(super) const IN_WORD: u8 = LETTER | DIGIT | UNDERSCORE;
    /// Folding may change it.
    pub(super) const HAS_CASE: u8 = 1 << 3;
    pub(super) const JOINS_LETTERS: u8 = 1 << 4;
    pub(super) const JOINS_DIGITS: u8 = 1 << 5;
    /// It is a word by itself.
    pub(super) const ALONE: u8 = 1 << 6;
    /// Only the segmenter knows.
    pub(super) const UNKNOWN: u8 = 1 << 7;
}
use role::*;

static ROLES: [u8; 256] = {
    let mut roles = [0; 256];
    let mut byte = 0;
    while byte < roles.len() {
        roles[byte] = match byte as u8 {
            b'a'..=b'z' => LETTER,
            b'A'..=b'Z' => LETTER | HAS_CASE,
            b'0'..=b'9' => DIGIT,
            b'_' => UNDERSCORE,
            b'.' | b'\'' => JOINS_LETTERS | JOINS_DIGITS,
            b':' => JOINS_LETTERS,
            b',' | b';' => JOINS_DIGITS,
            ESCAPE | 0x80.. => UNKNOWN,
            _ => 0,
        };
        byte += 1;
    }
    roles
};

/// The role and the width of the character at `offset`. The end of the text has no role.
#[inline]
fn role_at(text: &[u8], offset: usize) -> (u8, usize) {
    match text.get(offset) {
        None => (0, 1),
        Some(&byte) if byte.is_ascii() => (ROLES[usize::from(byte)], 1),
        Some(_) => wide_role(&text[offset..]),
    }
}

fn wide_role(text: &[u8]) -> (u8, usize) {
    let (character, width) = bstr::decode_utf8(text);
    let role = match character {
        Some('×' | '÷' | '\u{A0}' | '«' | '»' | '–' | '—' | '“' | '”' | '„' | '…') => {
            0
        }
        Some('、' | '。' | '《'..='】' | '！' | '（' | '）' | '？') => 0,
        Some('À'..='ɏ' | 'Α'..='Ρ' | 'Σ'..='ώ' | 'Ѐ'..='ҁ' | 'Ḁ'..='ỿ') => {
            LETTER | HAS_CASE
        }
        Some('가'..='힣') => LETTER,
        Some('ぁ'..='ゖ' | '一'..='\u{9FA5}') => ALONE,
        Some('，' | '；') => JOINS_DIGITS,
        Some('：') => JOINS_LETTERS,
        _ => UNKNOWN,
    };
    (role, width)
}

/// Calls `visit` with the bounds and the spelling of each word. Equal words have equal spellings.
///
/// A text that is cut at ASCII white space has the same words.
#[inline]
pub(crate) fn for_each(text: &[u8], ignore_case: bool, mut visit: impl FnMut(Range<usize>, &[u8])) {
    let (mut segmenter, mut folded) = (Segmenter::default(), Vec::new());
    let mut spell = |bounds: Range<usize>, word: &[u8], has_case: bool| {
        if ignore_case && has_case {
            fold_into(word, &mut folded);
            visit(bounds, &folded);
        } else {
            visit(bounds, word);
        }
    };
    let starts_something = |&byte: &u8| ROLES[usize::from(byte)] & (IN_WORD | UNKNOWN) != 0;
    let mut start = 0;
    while let Some(gap) = text[start..].iter().position(starts_something) {
        start += gap;
        start = match scan(text, start) {
            Some((end, roles)) => {
                if roles & (LETTER | DIGIT | ALONE) != 0 {
                    spell(start..end, &text[start..end], roles & HAS_CASE != 0);
                }
                end
            }
            None => segmenter.split(text, start, &mut |bounds, word| spell(bounds, word, true)),
        };
    }
}

/// The end and the roles of the word or the sign at `start`; `None` if only the segmenter knows.
#[inline]
fn scan(text: &[u8], start: usize) -> Option<(usize, u8)> {
    let (mut end, mut roles, mut last) = (start, 0, 0);
    loop {
        while let Some(role) = text.get(end).map(|&byte| ROLES[usize::from(byte)])
            && role & IN_WORD != 0
        {
            (end, roles, last) = (end + 1, roles | role, role);
        }
        let (role, width) = role_at(text, end);
        if role == 0 && end > start {
            return Some((end, roles));
        }
        if role & UNKNOWN != 0 {
            return None;
        }
        if role & IN_WORD != 0 {
            (end, roles, last) = (end + width, roles | role, role);
            continue;
        }
        let next = role_at(text, end + width).0;
        if next & UNKNOWN != 0 {
            return None;
        }
        if end == start {
            return Some((end + width, role));
        }
        let joins = |sides: u8, joiner: u8| last & next & sides != 0 && role & joiner != 0;
        if !joins(LETTER, JOINS_LETTERS) && !joins(DIGIT, JOINS_DIGITS) {
            return Some((end, roles));
        }
        end += width;
    }
}

/// The general path, with the buffers that it keeps between calls.
#[derive(Default)]
struct Segmenter {
    shown: String,
    /// Where `shown` has fewer bytes than the text: the offset in each just after such a place.
    shifts: Vec<(usize, usize)>,
}

impl Segmenter {
    /// Visits the words from `start` up to the next white space, and says where it stopped.
    fn split(
        &mut self,
        text: &[u8],
        start: usize,
        visit: &mut dyn FnMut(Range<usize>, &[u8]),
    ) -> usize {
        self.shown.clear();
        self.shifts.clear();
        let mut end = start;
        while let Some((shown, width)) = visible::first(&text[end..]) {
            let is_alone = || role_at(text, end).0 == ALONE;
            if end > start && (text[end].is_ascii_whitespace() || is_alone()) {
                break;
            }
            self.shown.extend(shown);
            end += width;
            if shown.map_or(0, char::len_utf8) != width {
                self.shifts.push((self.shown.len(), end));
            }
        }
        // The offset in the text of the character that holds a byte of `shown`.
        let source = |at: usize| {
            let passed = &self.shifts[..self.shifts.partition_point(|shift| shift.0 <= at)];
            passed.last().map_or(start + at, |(shown, offset)| offset + at - shown)
        };
        for (at, word) in self.shown.unicode_word_indices() {
            let last = source(at + word.char_indices().next_back().map_or(0, |(last, _)| last));
            let last_width = visible::first(&text[last..]).map_or(0, |(_, width)| width);
            visit(source(at)..last + last_width, word.as_bytes());
        }
        end
    }
}

/// The words of UAX #29 in the text as it is written, which older saved indexes hold.
pub(in crate::corpus) fn for_each_as_written(text: &[u8], visit: &mut dyn FnMut(Range<usize>)) {
    let mut start = 0;
    for line in text.split(|&byte| byte == b'\n') {
        for chunk in line.utf8_chunks() {
            for (at, word) in chunk.valid().unicode_word_indices() {
                visit(start + at..start + at + word.len());
            }
            start += chunk.valid().len() + chunk.invalid().len();
        }
        start += 1;
    }
}

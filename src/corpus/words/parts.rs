//! Where lines, sentences and paragraphs end.

use std::ops::Range;

use bstr::ByteSlice;

use super::visible;
use crate::corpus::Within;

/// Calls `visit` with what lies between two parts, or before the first or after the last, in order.
/// That is white space, or nothing, as after `。`.
pub(in crate::corpus) fn for_each_gap(
    text: &[u8],
    within: Within,
    visit: &mut dyn FnMut(Range<usize>),
) {
    match within {
        Within::Line => memchr::memchr_iter(b'\n', text).for_each(|at| visit(at..at + 1)),
        Within::Paragraph => between_paragraphs(text, visit),
        Within::Sentence => between_sentences(text, visit),
    }
}

fn between_paragraphs(text: &[u8], visit: &mut dyn FnMut(Range<usize>)) {
    let mut from = 0;
    while let Some(newline) = memchr::memchr(b'\n', &text[from..]).map(|at| from + at) {
        from = space_end(text, newline);
        // The next paragraph keeps its indentation.
        let end = newline + text[newline..from].rfind_byte(b'\n').unwrap_or(0) + 1;
        if end > newline + 1 || newline == 0 || from == text.len() {
            visit(newline..end);
        }
    }
}

fn between_sentences(text: &[u8], visit: &mut dyn FnMut(Range<usize>)) {
    // The last are the first bytes of the stops of other scripts.
    let may_end = |byte: &u8| {
        matches!(byte, b'.' | b'!' | b'?' | b'\n' | 0xD6 | 0xD8 | 0xDB | 0xE0..=0xE3 | 0xEF)
    };
    let mut start = space_end(text, 0);
    if start > 0 {
        visit(0..start);
    }
    let mut from = start;
    while let Some(at) = text[from..].iter().position(may_end).map(|at| from + at) {
        let (sentence, stop) = (&text[start..at], stop_at(&text[at..]));
        let end = match stop {
            Some(_) => skip(text, at, |sign| stop_of(sign).is_some() || CLOSERS.contains(sign)),
            None if text[at] == b'\n' => start + sentence.trim_ascii_end().len(),
            None => {
                from = at + 1;
                continue;
            }
        };
        from = space_end(text, end.max(at));
        let (space, rest) = (&text[end..from], &text[from..]);
        let is_on_new_line = space.contains(&b'\n');
        let is_end = rest.is_empty()
            || space.find_byte(b'\n') != space.rfind_byte(b'\n')
            || is_on_new_line && (starts_item(rest) || is_heading(sentence))
            || match stop {
                None => false,
                Some(Stop::Certain) => true,
                Some(Stop::Likely) => {
                    !space.is_empty() && ends_sentence(sentence, &text[at..end], rest)
                }
            };
        if is_end {
            visit(end..from);
            start = from;
        }
    }
}

/// A sign that ends sentences.
#[derive(Clone, Copy)]
enum Stop {
    /// It has other uses too.
    Likely,
    Certain,
}

const CLOSERS: &str = "\"')]}_*”»›」』）】》";
const OPENERS: &str = "\"'([{_*“„«‹¿¡";

fn stop_of(sign: char) -> Option<Stop> {
    match sign {
        '.' | '!' | '?' | '…' | '．' | '‼' | '⁇'..='⁉' => Some(Stop::Likely),
        '。' | '｡' | '！' | '？' | '।' | '॥' | '؟' | '۔' | '։' | '።' | '။' | '។' => {
            Some(Stop::Certain)
        }
        _ => None,
    }
}

fn stop_at(text: &[u8]) -> Option<Stop> {
    visible::first(text)?.0.and_then(stop_of)
}

/// The first offset from `at` on where something shows that does not pass `test`.
fn skip(text: &[u8], mut at: usize, test: impl Fn(char) -> bool) -> usize {
    while let Some((shown, width)) = visible::first(&text[at..])
        && shown.is_none_or(&test)
    {
        at += width;
    }
    at
}

fn space_end(text: &[u8], at: usize) -> usize {
    let is_space = |(_, _, character): &(usize, usize, char)| character.is_whitespace();
    text[at..].char_indices().take_while(is_space).last().map_or(at, |(_, end, _)| at + end)
}

/// Whether a line starts with a bullet or as a heading of Markdown.
fn starts_item(line: &[u8]) -> bool {
    ["- ", "* ", "• "].iter().any(|bullet| line.starts_with_str(bullet)) || is_heading(line)
}

fn is_heading(line: &[u8]) -> bool {
    let level = line.iter().take(6).take_while(|&&byte| byte == b'#').count();
    level > 0 && line.get(level) == Some(&b' ')
}

/// Shortened words that a name follows.
const TITLES: &[&str] = &[
    "Adm", "Capt", "Col", "Dr", "Dra", "Fr", "Gen", "Gov", "Hon", "Hr", "Lieut", "Lt", "Maj",
    "Messrs", "MM", "Mlle", "Mme", "Mr", "Mrs", "Ms", "Mt", "Prof", "Rep", "Rev", "Sen", "Sgt",
    "Sr", "Sra", "Srta", "St", "Ste", "bzw", "cf", "vgl", "viz", "vs",
];

/// Shortened words that end a sentence only if a capital follows.
const ABBREVIATIONS: &[&str] = &[
    "al", "approx", "apr", "art", "aug", "ca", "ch", "chap", "co", "corp", "dec", "dept", "ed",
    "eq", "etc", "feb", "fig", "figs", "inc", "jan", "jr", "jul", "jun", "ltd", "mar", "no", "nos",
    "nov", "nr", "oct", "pp", "sec", "sep", "sept", "usw", "vol",
];

/// Whether `stops`, with the closing quotes after them, end `sentence`. White space follows, and
/// then `rest`.
fn ends_sentence(sentence: &[u8], stops: &[u8], rest: &[u8]) -> bool {
    // Looking only this far keeps the time linear.
    const NEAR: usize = 24;
    let first_letter = |text: &[u8]| {
        let text = &text[..text.len().min(NEAR)];
        visible::first(&text[skip(text, 0, |sign| OPENERS.contains(sign))..])?.0
    };
    let (first, next) = (first_letter(sentence), first_letter(rest).unwrap_or(' '));
    let is_quoted = !stops.iter().all(|stop| b".!?".contains(stop));
    // Only a text without capitals starts a sentence with a small letter.
    if next.is_lowercase() && (is_quoted || !first.is_some_and(char::is_lowercase)) {
        return false;
    }
    if ".,;:".contains(next) {
        return false;
    }
    if stops != b"." {
        return true;
    }
    let near = String::from_utf8_lossy(&sentence[sentence.len().saturating_sub(NEAR)..]);
    let is_in_word = |sign: char| sign.is_alphanumeric() || ".'’".contains(sign);
    let word = near.rsplit(|sign| !is_in_word(sign)).next().unwrap_or_default();
    let word = word.trim_start_matches('\'');
    let is_letter = |part: &str| part.chars().count() == 1 && part.chars().all(char::is_alphabetic);
    let is_title = |title: &&str| {
        *title == word
            || title.eq_ignore_ascii_case(word)
                && (next.is_lowercase() || !word.contains(char::is_lowercase))
    };
    let is_initial = is_letter(word) && word != "I" && word.chars().all(char::is_uppercase);
    let is_dotted = word.contains('.') && word.split('.').all(is_letter);
    let numbers_an_item = word.len() == sentence.len() && word.parse::<u8>().is_ok();
    let is_shortened = is_letter(word) && next.is_numeric()
        || ABBREVIATIONS.iter().any(|short| short.eq_ignore_ascii_case(word));
    let may_be_a_name = is_initial || is_dotted;
    !(TITLES.iter().any(is_title)
        || numbers_an_item
        || is_shortened && !next.is_uppercase()
        || may_be_a_name && !starts_with_common_word(rest))
}

/// Whether the first word is one that starts many sentences and no name.
fn starts_with_common_word(text: &[u8]) -> bool {
    let starts = ["The ", "This ", "It ", "He ", "She ", "We ", "They ", "But ", "Then ", "In "];
    starts.iter().any(|word| text.starts_with_str(word))
}

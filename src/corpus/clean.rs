//! One spelling for text that reads the same: LF line ends, and composed characters (NFC).
//!
//! CRLF always becomes LF. A lone CR does so only in a document that has no LF, since elsewhere
//! it ends no line: a progress bar writes many. Stray bytes stay.

use std::iter::once;
use std::ops::Range;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::characters::{Character, ascii_prefix, character_start};
use super::offsets::MapBuilder;

/// A character that is stored in more or fewer bytes than is its encoding's rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct OddWidth {
    /// Where it starts in the decoded text.
    pub(super) at: usize,
    pub(super) more: isize,
}

/// Whether a glance shows that cleaning changes nothing.
pub(super) fn is_clean(text: &[u8]) -> bool {
    memchr::memchr(b'\r', text).is_none() && doubtful_runs(text).next().is_none()
}

/// Adds a whole document to the end of `joined`, cleaned.
pub(super) fn append_document(text: &[u8], joined: &mut Vec<u8>, map: &mut MapBuilder) {
    if is_clean(text) {
        return joined.extend_from_slice(text);
    }
    let start = joined.len();
    map.begin(start);
    append(text, &[], joined, map);
    end_lines_at_returns(&mut joined[start..]);
}

/// A pattern as it would stand in cleaned text.
pub(super) fn pattern(pattern: &[u8], keeps_returns: bool) -> Vec<u8> {
    if is_clean(pattern) {
        return pattern.to_vec();
    }
    let mut cleaned = Vec::with_capacity(pattern.len());
    append(pattern, &[], &mut cleaned, &mut MapBuilder::default());
    if !keeps_returns {
        returns_to_newlines(&mut cleaned);
    }
    cleaned
}

/// The last step for a document: if it has no LF, its lines end in CR.
pub(super) fn end_lines_at_returns(document: &mut [u8]) {
    if memchr::memchr(b'\n', document).is_none() {
        returns_to_newlines(document);
    }
}

fn returns_to_newlines(text: &mut [u8]) {
    text.iter_mut().for_each(|byte| *byte = if *byte == b'\r' { b'\n' } else { *byte });
}

/// Adds a part of a document to `cleaned`, and tells `map` of it. Lone CRs stay.
pub(super) fn append(text: &[u8], odd: &[OddWidth], cleaned: &mut Vec<u8>, map: &mut MapBuilder) {
    let (mut odd, mut done) = (odd.iter().peekable(), 0);
    let mut replace = |range: Range<usize>, composed: &[u8]| {
        while let Some(&OddWidth { at, more }) = odd.next_if(|odd| odd.at < range.start) {
            let at = at - usize::from(at > done && text[at - 1..].starts_with(b"\r\n"));
            append_lines(&text[done..at], cleaned, map);
            map.wider(more);
            done = at;
        }
        append_lines(&text[done..range.start], cleaned, map);
        done = range.end;
        if !range.is_empty() {
            let within = std::iter::from_fn(|| odd.next_if(|odd| odd.at < range.end));
            let more = within.map(|odd| odd.more).sum();
            map.composed(&text[range], composed, more);
            cleaned.extend_from_slice(composed);
        }
    };
    for_each_composition(text, &mut replace);
    replace(text.len()..text.len(), b"");
}

fn append_lines(text: &[u8], cleaned: &mut Vec<u8>, map: &mut MapBuilder) {
    let (mut copied, mut told) = (0, cleaned.len());
    for end in memchr::memchr_iter(b'\n', text) {
        let is_crlf = end > 0 && text[end - 1] == b'\r';
        if is_crlf || map.is_crlf() {
            cleaned.extend_from_slice(&text[copied..end - usize::from(is_crlf)]);
            copied = end;
        }
        if is_crlf != map.is_crlf() {
            map.plain(&cleaned[told..]);
            map.line_end(is_crlf);
            told = cleaned.len();
        }
    }
    cleaned.extend_from_slice(&text[copied..]);
    map.plain(&cleaned[told..]);
}

/// Where composing may change something. Nothing composes with an ASCII character that follows
/// it, so each run of other characters stands alone, together with the one character before it.
fn doubtful_runs(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    let runs = std::iter::from_fn(move || {
        let start = end + ascii_prefix(&text[end..]);
        end = start + text[start..].iter().take_while(|byte| !byte.is_ascii()).count();
        (start < end).then(|| start.saturating_sub(1)..end)
    });
    runs.filter(|run| !text[run.clone()].utf8_chunks().all(|chunk| is_composed(chunk.valid())))
}

fn is_composed(text: &str) -> bool {
    is_nfc_quick(text.chars()) == IsNormalized::Yes
}

/// Whether nothing before `character` composes with it or moves past it.
fn starts_cluster(character: char) -> bool {
    let mut first = None;
    decompose_canonical(character, |part| first = first.or(Some(part)));
    first.is_some_and(|first| {
        canonical_combining_class(first) == 0 && is_nfc_quick(once(first)) == IsNormalized::Yes
    })
}

/// Visits the least stretches that composing changes, each with what it becomes.
fn for_each_composition(text: &[u8], visit: &mut dyn FnMut(Range<usize>, &[u8])) {
    let mut composed = String::new();
    let mut compose = |cluster: &str, start: usize| {
        if is_composed(cluster) {
            return;
        }
        composed.clear();
        composed.extend(cluster.nfc());
        let front = shared_length(cluster.chars(), composed.chars());
        let (was, is) = (&cluster[front..], &composed[front..]);
        let back = shared_length(was.chars().rev(), is.chars().rev());
        if !was.is_empty() {
            visit(start + front..start + cluster.len() - back, &is.as_bytes()[..is.len() - back]);
        }
    };
    for run in doubtful_runs(text) {
        let mut start = run.start;
        for chunk in text[run].utf8_chunks() {
            let (valid, mut from) = (chunk.valid(), 0);
            let starts = valid.char_indices().filter(|&(_, character)| starts_cluster(character));
            for end in starts.map(|(at, _)| at).chain([valid.len()]) {
                compose(&valid[from..end], start + from);
                from = end;
            }
            start += valid.len() + chunk.invalid().len();
        }
    }
}

fn shared_length(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(same, _)| same.len_utf8()).sum()
}

/// How much of `text` can be cleaned without knowing what follows: up to its last line end, or
/// else its last space, or else a character near its end.
pub(super) fn settled_length(text: &[u8]) -> usize {
    /// How far back it is worth looking.
    const REACH: usize = 1 << 18;
    let near = text.len().saturating_sub(REACH);
    // A last CR may be half of a line end.
    let tail = text[near..].strip_suffix(b"\r").unwrap_or(&text[near..]);
    let found = memchr::memrchr(b'\n', tail)
        .or_else(|| memchr::memrchr(b'\r', tail))
        .or_else(|| memchr::memrchr2(b' ', b'\t', tail));
    let is_start = |&at: &usize| match Character::first(&text[at..]) {
        _ if character_start(text, at) != at => false,
        Some(Character::Valid(character)) => starts_cluster(character),
        _ => true,
    };
    // The last bytes may be a part of a character.
    let between = || (near..text.len().saturating_sub(3)).rev().find(is_start);
    found.map(|at| near + at + 1).or_else(between).unwrap_or(0)
}

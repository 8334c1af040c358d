//! The parts of a book that are not the book: its table of contents, and a publisher's wrapping.

use std::ops::Range;

use bstr::ByteSlice;
use hashbrown::HashMap;

use crate::numbers::grouped;
use crate::{Corpus, DocumentKind, Occurrence};

/// A table of contents and a publisher's mark lie this close to an end of the text.
const REACH: usize = 128 << 10;
const LONGEST_HEADING: usize = 120;
const FEWEST_ENTRIES: usize = 5;
/// So many lines between two entries may be something else, such as the rest of a wrapped one.
const STRAY_LINES: usize = 3;

/// Stretches whose repeats say nothing about the work.
#[derive(Debug, Default)]
pub(crate) struct Matter(Vec<Part>);

#[derive(Debug)]
struct Part {
    name: &'static str,
    document: usize,
    bytes: Range<usize>,
}

impl Matter {
    pub(crate) fn of(corpus: &Corpus) -> Self {
        let mut parts = Vec::new();
        let is_text = |&document: &usize| corpus.document_kind(document) == DocumentKind::Text;
        for document in (0..corpus.document_count().min(16)).filter(is_text) {
            let text = corpus.document_text(document);
            let body = body(text);
            let found = [
                ("the publisher's header", Some(0..body.start)),
                ("the table of contents", contents(text, body.clone())),
                ("the licence", Some(body.end..text.len())),
            ];
            parts.extend(found.into_iter().filter_map(|(name, bytes)| {
                Some(Part { name, document, bytes: bytes.filter(|bytes| !bytes.is_empty())? })
            }));
        }
        Self(parts)
    }

    pub(super) fn holds(&self, place: Occurrence) -> bool {
        let middle = place.start.midpoint(place.end);
        self.0.iter().any(|part| part.document == place.document && part.bytes.contains(&middle))
    }

    /// Tells what was left out, if anything was.
    pub(crate) fn note(&self, corpus: &Corpus) -> Option<String> {
        let describe = |Part { name, document, bytes }: &Part| {
            let [first, last] = [bytes.start, bytes.end - 1]
                .map(|byte| grouped(corpus.line_at(*document, byte) + 1));
            match corpus.document_count() {
                1 => format!("{name} (lines {first}-{last})"),
                _ => {
                    format!("{name} of {} (lines {first}-{last})", corpus.document_name(*document))
                }
            }
        };
        let parts: Vec<String> = self.0.iter().map(describe).collect();
        (!parts.is_empty()).then(|| format!("left out {}", parts.join(", ")))
    }
}

/// What lies between the lines with which Project Gutenberg marks a work's start and end.
fn body(text: &[u8]) -> Range<usize> {
    let mark = |within: Range<usize>, word: &str| {
        let stars = text[within.clone()].find_iter("***").map(|at| within.start + at);
        { stars }.find(|&at| text[at + 3..].trim_ascii_start().starts_with(word.as_bytes()))
    };
    let start = mark(0..text.len().min(REACH), "START OF")
        .map_or(0, |at| text[at..].find_byte(b'\n').map_or(text.len(), |line| at + line + 1));
    start
        ..mark(text.len().saturating_sub(REACH).max(start)..text.len(), "END OF")
            .unwrap_or(text.len())
}

/// The longest run of early lines that each stand again, as a heading, in order and far apart.
fn contents(text: &[u8], body: Range<usize>) -> Option<Range<usize>> {
    let lines = |bytes: Range<usize>| {
        let placed =
            text[bytes.clone()].lines_with_terminator().scan(bytes.start, |start, line| {
                let bytes = *start..*start + line.len();
                *start = bytes.end;
                Some((bytes, heading(line)))
            });
        placed.filter(|(bytes, _)| !text[bytes.clone()].trim_ascii().is_empty())
    };
    let front = body.start..body.start + (body.len() / 4).min(REACH);
    let mut last_places: HashMap<Vec<u8>, usize> =
        lines(front.clone()).filter_map(|(_, heading)| Some((heading?, 0))).collect();
    for (bytes, heading) in lines(body.clone()) {
        if let Some(place) = heading.and_then(|heading| last_places.get_mut(&heading)) {
            *place = bytes.start;
        }
    }
    // Each run has its entries, and the headings that they point to.
    let (mut runs, mut strays) = (Vec::<Vec<(Range<usize>, usize)>>::new(), usize::MAX);
    for (bytes, heading) in lines(front) {
        let target =
            heading.map(|heading| last_places[&heading]).filter(|&place| place > bytes.start);
        match (target, runs.last_mut()) {
            (None, _) => strays = strays.saturating_add(1),
            (Some(target), Some(run)) if strays <= STRAY_LINES => run.push((bytes, target)),
            (Some(target), _) => runs.push(vec![(bytes, target)]),
        }
        strays = if target.is_some() { 0 } else { strays };
    }
    // A copied passage also stands again line by line, but its lines stay together.
    let leaps = |run: &Vec<(Range<usize>, usize)>| {
        let is_leap = |pair: &&[(Range<usize>, usize)]| {
            pair[1].1 > pair[0].1 + 2 * (pair[1].0.start - pair[0].0.start)
        };
        run.windows(2).filter(is_leap).count()
    };
    let run = runs
        .into_iter()
        .filter(|run| leaps(run) + 1 >= FEWEST_ENTRIES.max(run.len() * 3 / 4))
        .max_by_key(Vec::len)?;
    Some(run.first()?.0.start..run.last()?.0.end)
}

/// A short line without its case, its signs and a page number.
fn heading(line: &[u8]) -> Option<Vec<u8>> {
    let line = Some(line.trim_ascii()).filter(|line| line.len() <= LONGEST_HEADING)?;
    let before_number = line.trim_end_with(|character| character.is_ascii_digit());
    let has_page =
        ["  ", "..", ". ", "\t"].iter().any(|leader| before_number.ends_with(leader.as_bytes()));
    let kept = if has_page { before_number } else { line }
        .iter()
        .filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    Some(kept.map(u8::to_ascii_lowercase).collect::<Vec<u8>>())
        .filter(|heading| !heading.is_empty())
}

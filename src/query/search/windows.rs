//! The stretches of text where a regex can match. No match crosses their bounds.

use std::ops::Range;

use rayon::prelude::*;
use regex_syntax::hir::Hir;

use super::anchors::{Anchor, Anchors};
use super::reach::{Reach, extent};
use crate::query::Occurrence;
use crate::query::best::PIECE;
use crate::{Corpus, Index, Strand, Unit};

/// How far a bound is looked for after an anchor, or after the place for a cut.
const NEAR: usize = if cfg!(test) { 4 } else { 1024 };

/// Bytes of a document to search.
pub(super) struct Window {
    pub(super) document: usize,
    pub(super) bytes: Range<usize>,
    /// Its matches start here or before.
    pub(super) last_start: usize,
    /// Whether they may go on to the end of the document.
    pub(super) is_open: bool,
}

/// All documents, the long ones cut at bytes that no match can hold.
pub(super) fn everywhere(corpus: &Corpus, syntax: &Hir) -> Vec<Window> {
    let reach = Reach::of(syntax);
    let mut windows = Vec::new();
    for document in 0..corpus.document_count() {
        let text = corpus.document_text(document);
        let cut_near =
            |from: usize| (from..text.len()).take(NEAR).find(|&at| !reach.allows(text[at]));
        let mut start = 0;
        for end in (PIECE..text.len()).step_by(PIECE).filter_map(cut_near).chain([text.len()]) {
            windows.push(Window { document, bytes: start..end, last_start: end, is_open: false });
            start = end + 1;
        }
    }
    windows
}

/// The lines, sentences or paragraphs that an index is cut into.
pub(super) fn parts(index: &Index) -> Vec<Window> {
    let (corpus, has_signs_between) = (index.corpus(), index.text().reading().unit == Unit::Word);
    let mut places = index.stretches().map(|part| index.locate(part.start, part.len())).peekable();
    let mut windows: Vec<Window> = Vec::new();
    while let Some(Occurrence { document, mut start, mut end, strand: Strand::Forward }) =
        places.next()
    {
        // The signs around the words of a part belong to it.
        if has_signs_between {
            let text = corpus.document_text(document);
            let next = places.peek().filter(|next| next.document == document);
            let after = &text[end..next.map_or(text.len(), |next| next.start.max(end))];
            end += after.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
            let last = windows.last().filter(|last| last.document == document);
            let before = &text[last.map_or(0, |last| last.bytes.end.min(start))..start];
            start -= before.iter().rev().take_while(|byte| !byte.is_ascii_whitespace()).count();
        }
        windows.push(Window { document, bytes: start..end, last_start: end, is_open: false });
    }
    windows
}

/// What a match can cover around each anchor, in order, joined where they overlap. `None` if
/// that is so much that a scan is better.
pub(super) fn around(index: &Index, anchors: &Anchors) -> Option<Vec<Window>> {
    const CHUNK: usize = 1024;
    let mut places: Vec<(usize, &Anchor)> = Vec::new();
    for anchor in &anchors.0 {
        let positions =
            anchor.ranks.iter().cloned().flatten().map(|rank| index.array().suffix(rank));
        places
            .extend(positions.filter(|&at| at < index.text().forward_len()).map(|at| (at, anchor)));
    }
    places.sort_unstable_by_key(|&(position, _)| position);
    let spare = index.corpus().joined().len() / 256 / places.len().div_ceil(CHUNK).max(1);
    let chunks = places.par_chunks(CHUNK).map(|places| {
        // A loop of its own lets the cache misses of many places overlap.
        let starts: Vec<_> =
            places.iter().map(|&(position, _)| index.locate(position, 0)).collect();
        let mut budget = spare;
        let windows = starts.into_iter().zip(places).map(|(start, (_, anchor))| {
            budget += if cfg!(test) { 24 } else { 256 };
            window(index.corpus(), start, anchor, &mut budget)
        });
        windows.collect::<Option<Vec<_>>>()
    });
    let mut windows: Vec<Window> =
        chunks.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
    windows.sort_by_key(|window| (window.document, window.bytes.start));
    windows.dedup_by(|next, joined| {
        let overlaps = next.document == joined.document && next.bytes.start <= joined.bytes.end;
        if overlaps {
            joined.bytes.end = joined.bytes.end.max(next.bytes.end);
            joined.last_start = joined.last_start.max(next.last_start);
            joined.is_open |= next.is_open;
        }
        overlaps
    });
    Some(windows)
}

/// The window around one place of an anchor, unless that takes reading over `budget` bytes.
fn window(
    corpus: &Corpus,
    place: Occurrence,
    anchor: &Anchor,
    budget: &mut usize,
) -> Option<Window> {
    let (before, after) = corpus.document_text(place.document).split_at(place.start);
    let is_endless = anchor.after.iter().any(|part| part.is_endless);
    let back = extent(&anchor.before, before.iter().rev().take(*budget + 1));
    let on = if is_endless { 0 } else { extent(&anchor.after, after.iter().take(NEAR)) };
    *budget = budget.checked_sub(back + on)?;
    Some(Window {
        document: place.document,
        bytes: place.start - back..place.start + on,
        last_start: place.start,
        is_open: is_endless || on == NEAR,
    })
}

/// Runs of windows for threads. What follows an open window in its document stays with it.
pub(super) fn tasks(windows: &[Window]) -> Vec<&[Window]> {
    let mut tasks = Vec::new();
    let (mut first, mut size, mut open_document) = (0, 0, None);
    for (number, window) in windows.iter().enumerate() {
        if size >= PIECE && open_document != Some(window.document) {
            tasks.push(&windows[first..number]);
            (first, size) = (number, 0);
        }
        size += window.bytes.len() + PIECE / 1024;
        if window.is_open {
            open_document = Some(window.document);
        }
    }
    tasks.push(&windows[first..]);
    tasks
}

//! Running a regex over just the stretches of text where it can match.
//!
//! The regex engine always sees a whole document, so that assertions hold as they would in a
//! scan. It is only told where to start and stop, and no match crosses those bounds.

use std::ops::Range;

use rayon::prelude::*;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

use super::anchors::{Anchors, Reach};
use super::expression::{compile, parse};
use super::{PHASE, SearchOptions};
use crate::corpus::reverse_complement;
use crate::query::best::{PIECE, Tracker};
use crate::query::matches::Listing;
use crate::query::{Matches, Occurrence};
use crate::{Corpus, DocumentKind, Index, Result, Strand};

/// How far from an anchor the bounds of a match are looked for.
const NEAR: usize = if cfg!(test) { 4 } else { 4096 };

/// Bytes of a document to search.
struct Window {
    document: usize,
    bytes: Range<usize>,
    /// Searching stops once a match ends after this.
    last_start: usize,
    /// Whether its matches may go on to the end of the document.
    is_open: bool,
}

pub(super) fn find(
    corpus: &Corpus,
    index: Option<&Index>,
    pattern: &[u8],
    options: &SearchOptions,
) -> Result<Matches> {
    let reading = options.reading(corpus, None)?;
    let syntax = parse(corpus, pattern, reading.ignore_case, options.word)?;
    if !reading.both_strands {
        return find_forward(corpus, index, pattern, &syntax, options);
    }
    let documents = 0..corpus.document_count();
    let reversed = documents.map(|document| reverse_complement(corpus.document_text(document)));
    let reversed = Corpus::of_kind(DocumentKind::Nucleotides, reversed);
    let unlimited = &SearchOptions { limit: None, ..options.clone() };
    let mut all: Vec<Occurrence> =
        find_forward(corpus, index, pattern, &syntax, unlimited)?.iter().collect();
    all.extend(find_forward(&reversed, None, pattern, &syntax, unlimited)?.iter().map(|found| {
        let length = corpus.document_text(found.document).len();
        Occurrence {
            start: length - found.end,
            end: length - found.start,
            strand: Strand::Reverse,
            ..found
        }
    }));
    all.par_sort_unstable_by_key(|found| (found.document, found.start, found.strand, found.end));
    Ok(Matches::listing(corpus, all.into_iter(), options.limit))
}

fn find_forward(
    corpus: &Corpus,
    index: Option<&Index>,
    pattern: &[u8],
    syntax: &Hir,
    options: &SearchOptions,
) -> Result<Matches> {
    // Trying a regex at one place costs as much as its fastest scan of this many bytes.
    let most_anchors = if cfg!(test) { usize::MAX } else { corpus.joined().len() / 1024 };
    let anchored = index.and_then(|index| {
        let anchors =
            Anchors::of(index, syntax).filter(|anchors| anchors.count() <= most_anchors)?;
        Some(around(index, &anchors))
    });
    let (windows, regex) = match anchored {
        Some(windows) => {
            let is_open = windows.iter().any(|window| window.is_open || window.bytes.len() > PIECE);
            let is_ascii = |window: &Window| {
                corpus.document_text(window.document)[window.bytes.clone()].is_ascii()
            };
            // A class such as \w takes longer to compile than a few windows take to search.
            let regex = if !is_open && is_small(syntax) && windows.iter().all(is_ascii) {
                compile(pattern, &for_ascii(syntax), false)?
            } else {
                compile(pattern, syntax, is_open)?
            };
            (windows, regex)
        }
        None => (everywhere(corpus, syntax), compile(pattern, syntax, true)?),
    };
    let progress = Tracker::start(&options.control, PHASE)?;
    let tasks = tasks(&windows);
    let search_task = |windows: &&[Window]| {
        let listing = search(corpus, &regex, windows, options)?;
        progress.advance(tasks.len()).map(|()| listing)
    };
    let empty = || Listing::new(options.limit);
    let all =
        tasks.par_iter().map(search_task).try_reduce(empty, |one, next| Ok(one.then(next)))?;
    Ok(all.finish(corpus))
}

/// Whether an expression is far below the size limit, whatever its classes. Any other is compiled
/// whole, so that whether it is refused does not depend on the text.
fn is_small(syntax: &Hir) -> bool {
    fn size(syntax: &Hir) -> usize {
        match syntax.kind() {
            HirKind::Class(Class::Unicode(class)) => class.ranges().len(),
            HirKind::Literal(literal) => literal.0.len(),
            HirKind::Repetition(Repetition { min, max, sub, .. }) => {
                size(sub).saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            kind => kind.subs().iter().map(size).fold(1, usize::saturating_add),
        }
    }
    size(syntax) < 20_000
}

/// An expression with the same matches in text that is all ASCII.
fn for_ascii(syntax: &Hir) -> Hir {
    match syntax.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let mut ascii = ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]);
            ascii.intersect(class);
            // An empty class would let the parts around it be simplified in other ways.
            if ascii.ranges().is_empty() {
                syntax.clone()
            } else {
                Hir::class(Class::Unicode(ascii))
            }
        }
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(for_ascii(&repetition.sub)))
        }
        HirKind::Capture(capture) => {
            let sub = Box::new(for_ascii(&capture.sub));
            Hir::capture(regex_syntax::hir::Capture { index: capture.index, name: None, sub })
        }
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(for_ascii).collect()),
        HirKind::Alternation(branches) => {
            Hir::alternation(branches.iter().map(for_ascii).collect())
        }
        _ => syntax.clone(),
    }
}

/// All documents, the long ones cut at bytes that no match can hold.
fn everywhere(corpus: &Corpus, syntax: &Hir) -> Vec<Window> {
    let reach = Reach::of([syntax]);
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

/// What a match can cover around each anchor, in order, joined where they overlap.
fn around(index: &Index, anchors: &Anchors) -> Vec<Window> {
    let positions = anchors.ranks.iter().cloned().flatten().map(|rank| index.array().suffix(rank));
    let mut positions: Vec<usize> =
        positions.filter(|&at| at < index.text().forward_len()).collect();
    positions.sort_unstable();
    let mut windows: Vec<Window> = Vec::new();
    for (number, &position) in positions.iter().enumerate() {
        crate::storage::prefetch(
            index.corpus().joined(),
            positions.get(number + 8).map_or(0, |&at| at),
        );
        let Occurrence { document, start: anchor, .. } = index.locate(position, 0);
        let text = index.corpus().document_text(document);
        let previous = windows.last_mut().filter(|previous| previous.document == document);
        // No byte is read twice: the previous window has looked as far as it goes.
        let known =
            previous.as_ref().map_or(0..0, |previous| previous.last_start..previous.bytes.end);

        let earliest = anchor.saturating_sub(anchors.before.length).max(known.start).min(anchor);
        let before = text[earliest..anchor].iter().rev().take(NEAR);
        let back = before.take_while(|&&byte| anchors.before.allows(byte)).count();
        let start = if back == NEAR { earliest } else { anchor - back };

        let latest = anchor.saturating_add(anchors.after.length).min(text.len());
        let from = anchor.max(known.end);
        let after = text.get(from..latest.min(anchor + NEAR)).unwrap_or_default();
        let end = from + after.iter().take_while(|&&byte| anchors.after.allows(byte)).count();
        let is_open = end >= anchor + NEAR && end < latest;

        match previous.filter(|previous| start <= previous.bytes.end) {
            Some(previous) => {
                (previous.bytes.end, previous.last_start) = (end, anchor);
                previous.is_open |= is_open;
            }
            None => {
                windows.push(Window { document, bytes: start..end, last_start: anchor, is_open })
            }
        }
    }
    windows
}

/// Runs of windows for threads. What follows an open window in its document stays with it.
fn tasks(windows: &[Window]) -> Vec<&[Window]> {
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

fn search(
    corpus: &Corpus,
    regex: &meta::Regex,
    windows: &[Window],
    options: &SearchOptions,
) -> Result<Listing> {
    let mut listing = Listing::new(options.limit);
    // The document and the byte up to which open windows have searched.
    let mut searched = (0, 0);
    for &Window { document, ref bytes, last_start, is_open } in windows {
        let start = searched.max((document, bytes.start)).1;
        if start > last_start {
            continue;
        }
        let text = corpus.document_text(document);
        let is_text = corpus.document_kind(document) == DocumentKind::Text;
        let end = if is_open { text.len() } else { bytes.end };
        searched = (document, end);
        for found in regex.find_iter(Input::new(text).range(start..end)) {
            options.control.check()?;
            if !(found.is_empty() && is_text && splits_character(text, found.start())) {
                let (start, end) = (found.start(), found.end());
                listing.push(corpus, Occurrence { document, start, end, strand: Strand::Forward });
            }
            if found.end() > last_start {
                searched = (document, found.end());
                break;
            }
        }
    }
    Ok(listing)
}

fn splits_character(text: &[u8], offset: usize) -> bool {
    (offset.saturating_sub(3)..offset).any(|start| {
        let (character, size) = bstr::decode_utf8(&text[start..]);
        character.is_some() && start + size > offset
    })
}

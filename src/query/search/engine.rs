//! Running a regex over its windows.
//!
//! The regex engine always sees a whole document, so that assertions hold as they would in a
//! scan. It is only told where to start and stop.

use rayon::prelude::*;
use regex_automata::{Input, meta};
use regex_syntax::hir::Hir;

use super::anchors::Anchors;
use super::expression::{bounded, compile, for_ascii, is_small, parse_for};
use super::kinds::{Kinds, by_kind};
use super::windows::{Window, around, everywhere, parts, tasks};
use super::{PHASE, SearchOptions, whole_words};
use crate::corpus::reverse_complement;
use crate::query::best::{PIECE, Tracker};
use crate::query::matches::{Hit, Listing};
use crate::query::{Matches, Occurrence};
use crate::{Corpus, DocumentKind, Index, Result, Strand};

/// Trying a regex at one place costs as much as scanning this many bytes for a literal of it.
const BYTES_IN_A_FAST_SCAN: usize = if cfg!(test) { 2 } else { 4096 };

/// The same, if the scan has to run the automaton on every byte.
const BYTES_IN_A_SLOW_SCAN: usize = if cfg!(test) { 1 } else { 256 };

pub(super) fn find(
    corpus: &Corpus,
    index: Option<&Index>,
    pattern: &[u8],
    options: &SearchOptions,
) -> Result<Matches> {
    let reading = options.reading(corpus, None)?;
    let syntaxes = by_kind(corpus, |kind| parse_for(corpus, kind, pattern, reading.ignore_case))?;
    if !reading.both_strands {
        let find = |(syntax, kinds): &(Hir, Kinds)| {
            find_forward(corpus, index, (pattern, syntax), kinds, options)
        };
        let found = syntaxes.iter().map(find).collect::<Result<_>>()?;
        return Ok(Matches::merged(corpus, found, options.limit));
    }
    // All is DNA, so there is one syntax.
    let (regex, kinds) = ((pattern, &syntaxes[0].0), &Kinds::default());
    let documents = 0..corpus.document_count();
    let reversed = documents.map(|document| reverse_complement(corpus.document_text(document)));
    let reversed = Corpus::of_kind(DocumentKind::Nucleotides, reversed);
    let unlimited = &SearchOptions { limit: None, ..options.clone() };
    let mut all: Vec<Occurrence> =
        find_forward(corpus, index, regex, kinds, unlimited)?.iter().collect();
    all.extend(find_forward(&reversed, None, regex, kinds, unlimited)?.iter().map(|found| {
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
    (pattern, syntax): (&[u8], &Hir),
    kinds: &Kinds,
    options: &SearchOptions,
) -> Result<Matches> {
    let as_word = options.word.then(|| bounded(syntax));
    let (mut windows, regex) = plan(corpus, index, pattern, as_word.as_ref().unwrap_or(syntax))?;
    windows.retain(|window| kinds.holds(corpus, window.document));
    let is_plain = |window: &Window| {
        let text = corpus.document_text(window.document);
        !window.is_open && whole_words::is_plain(text, window.bytes.clone())
    };
    let needs_bare = options.word && !windows.par_iter().all(is_plain);
    let bare = needs_bare.then(|| compile(pattern, syntax, true)).transpose()?;
    let progress = Tracker::start(&options.control, PHASE)?;
    let tasks = tasks(&windows);
    let search_task = |windows: &&[Window]| {
        let listing = search(corpus, (&regex, bare.as_ref()), windows, options)?;
        progress.advance(tasks.len()).map(|()| listing)
    };
    Ok(Listing::join(
        corpus,
        tasks.par_iter().map(search_task).collect::<Result<_>>()?,
        options.limit,
    ))
}

/// Where to search, and the regex compiled for that.
fn plan(
    corpus: &Corpus,
    index: Option<&Index>,
    pattern: &[u8],
    syntax: &Hir,
) -> Result<(Vec<Window>, meta::Regex)> {
    if let Some(index) = index.filter(|index| index.text().reading().within.is_some()) {
        return Ok((parts(index), compile(pattern, syntax, true)?));
    }
    let anchors = index.and_then(|index| Anchors::of(index, syntax));
    let windows_within = |bytes_for_each: usize| {
        let most = corpus.joined().len() / bytes_for_each;
        around(index?, anchors.as_ref().filter(|anchors| anchors.count() <= most)?)
    };
    let Some(windows) = windows_within(BYTES_IN_A_FAST_SCAN) else {
        let regex = compile(pattern, syntax, true)?;
        let windows = (!regex.is_accelerated()).then(|| windows_within(BYTES_IN_A_SLOW_SCAN));
        return Ok((windows.flatten().unwrap_or_else(|| everywhere(corpus, syntax)), regex));
    };
    let size: usize = windows.iter().map(|window| window.bytes.len()).sum();
    let is_long = size > PIECE / 4 || windows.iter().any(|window| window.is_open);
    let is_ascii =
        |window: &Window| corpus.document_text(window.document)[window.bytes.clone()].is_ascii();
    // A class such as \w takes longer to compile than a few windows take to search.
    let regex = if !is_long && is_small(syntax) && windows.iter().all(is_ascii) {
        compile(pattern, &for_ascii(syntax), false)?
    } else {
        compile(pattern, syntax, is_long)?
    };
    Ok((windows, regex))
}

/// `bare` is the regex without its word boundaries, if they may be wrong.
fn search(
    corpus: &Corpus,
    (regex, bare): (&meta::Regex, Option<&meta::Regex>),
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
        let base = corpus.document_range(document).start;
        let is_text = corpus.document_kind(document) == DocumentKind::Text;
        let end = if is_open { text.len() } else { bytes.end };
        searched = (document, end);
        let mut usual =
            regex.find_iter(Input::new(text).range(start..end)).map(|found| found.range());
        let mut whole = bare.map(|bare| whole_words::matches((regex, bare), text, start..end));
        while let Some(found) = whole.as_mut().map_or_else(|| usual.next(), Iterator::next) {
            options.control.check()?;
            if !(found.is_empty() && is_text && splits_character(text, found.start)) {
                listing.push(
                    document,
                    Hit::new(base + found.start..base + found.end, Strand::Forward),
                );
            }
            if found.end > last_start {
                searched = (document, found.end);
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

//! One row's places, each in the text around it.

use super::{map, page};
use crate::numbers::{counted, grouped};
use crate::query::Occurrence;
use crate::report::escape::{first_characters, last_characters};
use crate::{Corpus, Strand};

const PLACES_SHOWN: usize = 4;
/// Characters on either side of a place.
const MARGIN: usize = 60;
/// Characters at either end of a place that is too long to show whole.
const ENDS: usize = 200;

/// The card for row `number`, which occurs `count` times, at `places` among others.
pub(super) fn card(
    corpus: &Corpus,
    number: u64,
    facts: &str,
    places: &[Occurrence],
    count: u64,
) -> String {
    format!(
        "<article class=\"card\" id=\"row{number}\"><h3>Row {number}<span class=\"note\">{facts}</span></h3>{}\n{}</article>\n",
        map::strip(corpus, places),
        self::places(corpus, places, count),
    )
}

/// The first few of `places`, of which there are `count` in all.
pub(in crate::report) fn places(corpus: &Corpus, places: &[Occurrence], count: u64) -> String {
    let shown = &places[..places.len().min(PLACES_SHOWN)];
    let more = match count.saturating_sub(shown.len() as u64) {
        0 => String::new(),
        more => format!("<p class=\"note\">and {}</p>", counted(more, "more place")),
    };
    shown.iter().map(|&place| in_context(corpus, place)).chain([more]).collect()
}

fn in_context(corpus: &Corpus, place: Occurrence) -> String {
    let text = corpus.document_text(place.document);
    let (before, rest) = text.split_at(place.start.min(text.len()));
    let (inside, after) = rest.split_at(place.end.saturating_sub(place.start).min(rest.len()));
    let (head, tail) = (first_characters(inside, ENDS), last_characters(inside, ENDS));
    let marked = match inside.len().checked_sub(head.len() + tail.len()) {
        Some(left_out) if left_out > MARGIN => format!(
            "{}</mark> … {} … <mark>{}",
            page::text(head),
            counted(left_out as u64, &format!("more {}", map::byte_noun(corpus))),
            page::text(tail)
        ),
        _ => page::text(inside),
    };
    let class = if corpus.is_sequences() { " class=\"sequence\"" } else { "" };
    let position = match corpus.line_and_column(place.document, before.len()) {
        Some((line, column)) => format!(":{line}:{column}"),
        None => format!(" at {}", grouped(place.start as u64)),
    };
    format!(
        "<div class=\"place\"><p class=\"note\">{}{position}{}</p><pre{class}>{}<mark>{marked}</mark>{}</pre></div>\n",
        page::line(corpus.document_name(place.document)),
        if place.strand == Strand::Reverse { ", reverse strand" } else { "" },
        lead_in(before),
        lead_out(after),
    )
}

/// The end of `before`, from the start of its last line that is not blank.
fn lead_in(before: &[u8]) -> String {
    let margin = last_characters(before, MARGIN);
    match memchr::memrchr(b'\n', margin.trim_ascii_end()) {
        Some(line_break) => page::text(&margin[line_break + 1..]),
        None if margin.len() < before.len() => format!("…{}", page::text(margin)),
        None => page::text(margin.trim_ascii_start()),
    }
}

/// The start of `after`, to the end of its first line that is not blank.
fn lead_out(after: &[u8]) -> String {
    let margin = first_characters(after, MARGIN);
    let blanks = margin.len() - margin.trim_ascii_start().len();
    match memchr::memchr(b'\n', &margin[blanks..]) {
        Some(line_break) => page::text(&margin[..blanks + line_break]),
        None if margin.len() < after.len() => page::text(margin) + "…",
        None => page::text(margin.trim_ascii_end()),
    }
}

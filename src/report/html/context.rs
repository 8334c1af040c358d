//! One row's places, each in the text around it.

use super::{map, page};
use crate::query::Occurrence;
use crate::report::escape::{first_characters, last_characters};
use crate::report::numbers::{counted, grouped};
use crate::{Corpus, Strand};

const PLACES_SHOWN: usize = 4;
/// Characters on either side of a place.
const MARGIN: usize = 50;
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
    let shown = &places[..places.len().min(PLACES_SHOWN)];
    let more = match count.saturating_sub(shown.len() as u64) {
        0 => String::new(),
        more => format!("<p class=\"note\">and {}</p>", counted(more, "more place")),
    };
    format!(
        "<article class=\"card\" id=\"row{number}\"><h3>Row {number}<span class=\"note\">{facts}</span></h3>{}\n{}{more}</article>\n",
        map::strip(corpus, places),
        shown.iter().map(|&place| in_context(corpus, place)).collect::<String>(),
    )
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
            counted(left_out as u64, "more byte"),
            page::text(tail)
        ),
        _ => page::text(inside),
    };
    let position = match corpus.line_and_column(place.document, before.len()) {
        Some((line, column)) => format!(":{line}:{column}"),
        None => format!(" at {}", grouped(place.start as u64)),
    };
    format!(
        "<div class=\"place\"><p class=\"note\">{}{position}{}</p><pre>{}<mark>{marked}</mark>{}</pre></div>\n",
        page::line(corpus.document_name(place.document)),
        if place.strand == Strand::Reverse { ", reverse strand" } else { "" },
        page::text(last_characters(before, MARGIN).trim_ascii_start()),
        page::text(first_characters(after, MARGIN).trim_ascii_end()),
    )
}

//! `html`: the dot plot, and under it each passage with its sides aligned.

use super::plot::{percent, plot, side_name};
use super::side_by_side::side_by_side;
use crate::numbers::{counted, grouped};
use crate::query::passages::Passages;
use crate::report::Destination;
use crate::report::html::{self, Page};
use crate::{Corpus, Occurrence, Result, Strand};

// These keep the page small enough to open. The plot has every passage all the same.
const LISTED: usize = 5000;
const TEXT_IN_PASSAGE: usize = 1 << 20;
const RESIDUES_IN_PASSAGE: usize = 1000;
const MARKUP_IN_PAGE: usize = 8 << 20;

/// `unit` names what is matched, such as `word`.
pub(crate) fn write_page(
    passages: &Passages,
    (title, command): (&str, &str),
    unit: &str,
    destination: &mut Destination<'_>,
) -> Result<()> {
    destination.put(Page { title, command, style: include_str!("page.css") }.opening())?;
    destination.put(figures(passages, unit))?;
    let listed = passages.len().min(LISTED);
    let advice = match passages.total() {
        0 => format!(
            "No passage has {}.",
            counted(passages.min_length(), &format!("matched {unit}"))
        ),
        total if total > listed => {
            format!("The first {} of {} are listed below.", grouped(listed), grouped(total))
        }
        _ => "Each line is a passage. Click one to read it.".to_owned(),
    };
    destination.put(format!(
        "<section class=\"card overview\" id=\"plot\">{}<p class=\"note\">{advice}</p></section>\n",
        plot(passages, listed)
    ))?;
    destination.put("<section class=\"passages\">\n")?;
    let mut room = MARKUP_IN_PAGE;
    for row in 0..listed {
        let card = card(passages, row, unit, room > 0);
        room = room.saturating_sub(card.len());
        destination.put(card)?;
    }
    destination.put("</section>\n")?;
    destination.put(Page::closing())
}

fn figures(passages: &Passages, unit: &str) -> String {
    let (corpus, [first, second]) = (passages.corpus(), passages.documents());
    let mut figures = vec![(
        if passages.total() == 1 { "passage" } else { "passages" }.to_owned(),
        grouped(passages.total()),
    )];
    let (sides, verb) =
        if first == second { (vec![first], "repeated") } else { (vec![first, second], "shared") };
    for (documents, share) in sides.into_iter().zip(passages.covered()) {
        figures.push((format!("of {} is {verb}", side_name(corpus, documents)), percent(share)));
    }
    let longest = passages.get(0).map(|longest| grouped(longest.matched));
    figures.extend(longest.map(|matched| (format!("matched {unit}s in the longest"), matched)));
    let figures: Vec<_> = figures.iter().map(|(label, value)| (&**label, value.clone())).collect();
    html::figures(&figures)
}

fn card(passages: &Passages, row: usize, unit: &str, has_text: bool) -> String {
    let (corpus, Some(passage)) = (passages.corpus(), passages.get(row)) else {
        return String::new();
    };
    let mut markup = format!(
        "<article class=\"card\" id=\"passage-{number}\"><h3>Passage {number} <span class=\"note\">{} · {} identical</span>\
         <a class=\"note\" href=\"#plot\">↑ plot</a></h3>\n<div class=\"places\"><p>{}</p><p>{}</p></div>\n",
        counted(passage.matched, &format!("matched {unit}")),
        percent(passage.identity),
        html::line(&place(corpus, passage.first)),
        html::line(&place(corpus, passage.second)),
        number = row + 1,
    );
    if !has_text {
        return markup + "<p class=\"note\">The page has no room for more text.</p></article>\n";
    }
    let most = if corpus.is_sequences() { RESIDUES_IN_PASSAGE } else { TEXT_IN_PASSAGE };
    let (sides, is_whole) = side_by_side(corpus, &passages.alignment(row), most);
    markup += &sides;
    if !is_whole {
        markup += "<p class=\"note\">Only the start of this passage is shown.</p>";
    }
    markup + "</article>\n"
}

/// A place as people name it: by lines if it has any, or else by numbers from 1.
fn place(corpus: &Corpus, place: Occurrence) -> String {
    let name = corpus.document_name(place.document);
    let line = |offset| corpus.line_and_column(place.document, offset).map(|(line, _)| line);
    match line(place.start).zip(line(place.end.saturating_sub(1).max(place.start))) {
        Some((first, last)) if first == last => format!("{name}, line {}", grouped(first)),
        Some((first, last)) => format!("{name}, lines {}–{}", grouped(first), grouped(last)),
        None => {
            let strand = if place.strand == Strand::Reverse { ", reverse strand" } else { "" };
            format!("{name}, {}–{}{strand}", grouped(place.start + 1), grouped(place.end))
        }
    }
}

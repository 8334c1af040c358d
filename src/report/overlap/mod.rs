//! The page of `overlap`: a summary, the rows, and each document with its covered text marked.

use std::ops::Range;

use super::Destination;
use super::escape::{first_characters, last_characters};
use super::html::{Page, figures, line, text};
use crate::Result;
use crate::numbers::{counted, grouped};
use crate::query::overlap::{Overlap, Overlaps};

/// How many documents are shown with their text. Browsers are slow with more.
const CARDS: usize = 10_000;
/// The bytes of text on the page from which long stretches are shown by their ends alone.
const WHOLE_TEXTS: usize = 8 << 20;
/// The characters at either end of such a stretch.
const ENDS: usize = 200;

/// Writes the page for the first `limit` documents.
pub(crate) fn write_page(
    overlaps: &Overlaps,
    limit: usize,
    page: (&str, &str),
    destination: &mut Destination<'_>,
) -> Result<()> {
    let (title, command) = page;
    destination.put(Page { title, command, style: include_str!("page.css") }.opening())?;
    destination.put(summary(overlaps, limit))?;
    let rows: Vec<Overlap> = overlaps.iter().take(limit).collect();
    let mut shown: Vec<&Overlap> = rows.iter().collect();
    shown.sort_by(|one, other| other.share().total_cmp(&one.share()));
    shown.truncate(CARDS);
    let mut has_card = vec![false; rows.len()];
    shown.iter().for_each(|row| has_card[row.document] = true);

    destination.put(
        "<section><div class=\"rows\"><table>\n<thead><tr><th>document</th>\
         <th class=\"number\">length</th><th class=\"number\">covered</th>\
         <th class=\"number\">share</th><th class=\"number\">longest</th>\
         <th>other_document</th><th class=\"number\">other_start</th>\
         <th class=\"number\">other_end</th><td></td></tr></thead>\n<tbody>\n",
    )?;
    for row in &rows {
        destination.put(table_row(overlaps, row, has_card[row.document]))?;
    }
    destination.put("</tbody>\n</table></div></section>\n")?;

    destination.put("<section class=\"documents\"><h2>The documents, most covered first</h2>\n")?;
    let mut size = 0;
    for row in shown {
        size += overlaps.test().document_text(row.document).len();
        destination.put(card(overlaps, row, size <= WHOLE_TEXTS))?;
    }
    if rows.len() > CARDS {
        let shown = counted(CARDS, "document");
        destination
            .put(format!("<p class=\"note\">Only {shown} are shown with their text.</p>"))?;
    }
    destination.put(format!("</section>\n{}", Page::closing()))?;
    destination.deliver()
}

fn percent(share: f64) -> String {
    match 100.0 * share {
        percent if percent > 0.0 && percent < 0.1 => "under 0.1%".to_owned(),
        percent if percent > 99.9 && percent < 100.0 => "over 99.9%".to_owned(),
        percent => format!("{}%", (percent * 10.0).round() / 10.0),
    }
}

fn summary(overlaps: &Overlaps, limit: usize) -> String {
    let sum = |part: fn(&Overlap) -> usize| overlaps.iter().map(|row| part(&row)).sum::<usize>();
    let share = sum(|row| row.covered) as f64 / sum(|row| row.length).max(1) as f64;
    let all = figures(&[
        ("test documents", grouped(overlaps.len())),
        ("with any match", grouped(sum(|row| (row.covered > 0).into()))),
        ("half covered or more", grouped(sum(|row| row.is_half_covered().into()))),
        (&format!("of all their {}s covered", overlaps.noun()), percent(share)),
    ]);
    let note = (limit < overlaps.len())
        .then(|| format!("<p class=\"note\">This page lists the first {}.</p>", grouped(limit)));
    format!("<section>{all}{}</section>\n", note.unwrap_or_default())
}

fn table_row(overlaps: &Overlaps, row: &Overlap, has_card: bool) -> String {
    let number = |value: &dyn ToString| format!("<td class=\"number\">{}</td>", value.to_string());
    let mut name = line(overlaps.test().document_name(row.document));
    if has_card {
        name = format!("<a href=\"#document{}\">{name}</a>", row.document);
    }
    let other = match &row.other {
        Some(other) => {
            format!("<td>{}</td>{}{}", line(&other.name), number(&other.start), number(&other.end))
        }
        None => "<td></td>".repeat(3),
    };
    let share = format!("{:.3}", row.share());
    let numbers = [&row.length as &dyn ToString, &row.covered, &share, &row.longest].map(number);
    let bar = format!("<td><div class=\"bar\" style=\"--share:{share}\"></div></td>");
    format!("<tr><td>{name}</td>{}{other}{bar}</tr>\n", numbers.concat())
}

fn card(overlaps: &Overlaps, row: &Overlap, is_whole: bool) -> String {
    let (test, noun) = (overlaps.test(), overlaps.noun());
    let facts = match &row.other {
        Some(other) => format!(
            "{} of {} · longest match {}, in {} at {}",
            percent(row.share()),
            counted(row.length, noun),
            grouped(row.longest),
            line(&other.name),
            grouped(other.start)
        ),
        None => format!("no match in {}", counted(row.length, noun)),
    };
    let document = test.document_text(row.document);
    let part = |bytes: Range<usize>| {
        if is_whole { text(&document[bytes]) } else { ends(&document[bytes]) }
    };
    let (mut marked, mut shown_to) = (String::new(), 0);
    for covered in overlaps.covered(row.document) {
        marked +=
            &format!("{}<mark>{}</mark>", part(shown_to..covered.start), part(covered.clone()));
        shown_to = covered.end;
    }
    format!(
        "<article class=\"card\" id=\"document{}\"><h3>{}<span class=\"note\">{facts}</span></h3>\
         <pre>{marked}{}</pre></article>\n",
        row.document,
        line(test.document_name(row.document)),
        part(shown_to..document.len())
    )
}

fn ends(stretch: &[u8]) -> String {
    let (head, tail) = (first_characters(stretch, ENDS), last_characters(stretch, ENDS));
    match stretch.len().checked_sub(head.len() + tail.len()) {
        Some(left_out) if left_out > ENDS => format!(
            "{}<span class=\"note\"> … {} … </span>{}",
            text(head),
            counted(left_out, "more byte"),
            text(tail)
        ),
        _ => text(stretch),
    }
}

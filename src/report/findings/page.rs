//! Findings as a web page, in which each unfolds to its places.

use super::{Findings, Section, gist, place_name};
use crate::numbers::{counted, grouped};
use crate::query::findings::Finding;
use crate::report::Destination;
use crate::report::html::{self, Page, line, text};
use crate::{Corpus, Result};

const STYLE: &str = concat!(include_str!("../html/answer.css"), include_str!("page.css"));

pub(crate) fn write(
    findings: &Findings,
    corpus: &Corpus,
    command: &str,
    text_width: usize,
    destination: &mut Destination<'_>,
) -> Result<()> {
    destination.put(Page { title: &findings.headline(corpus), command, style: STYLE }.opening())?;
    let remarks = findings.remarks().collect::<Vec<_>>().join(" ");
    destination.put(format!("<p class=\"note\">{}</p>\n", line(&remarks)))?;
    for section in &findings.sections {
        destination
            .put(format!("<section id=\"{}\"><h2>{}</h2>\n", section.name, section.title))?;
        for row in &section.rows {
            destination.put(finding(section, row, corpus, text_width))?;
        }
        destination.put(match section.rows.is_empty() {
            true => "<p class=\"note\">None.</p></section>\n".to_owned(),
            false => format!(
                "<p class=\"note\">More: <code>{}</code></p></section>\n",
                text(&section.command)
            ),
        })?;
    }
    destination.put(Page::closing())?;
    destination.deliver()
}

fn finding(section: &Section, row: &Finding, corpus: &Corpus, text_width: usize) -> String {
    // A tandem run has one place, whatever its count.
    let places = if row.places.len() > 1 { row.count } else { 1 };
    format!(
        "<details class=\"card finding\"><summary><b>{}×</b><span class=\"text\">{}</span>\
         <span class=\"note\">{}{}</span>{}</summary>\n{}</details>\n",
        grouped(row.count),
        text(gist(corpus, row, text_width)),
        if row.length > 1 { counted(row.length, section.unit) + " · " } else { String::new() },
        line(&place_name(corpus, row.first)),
        html::strip(corpus, &row.places),
        html::places(corpus, &row.places, places as u64),
    )
}

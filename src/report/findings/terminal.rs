//! Findings as a small table for each section.

use super::{Findings, Section, gist, place_name};
use crate::report::table::{BOLD, FAINT, Table, painted};
use crate::report::{Cell, Destination, Heading, Row, RowSink, Total, escape};
use crate::{Corpus, Result};

pub(crate) fn write(
    findings: &Findings,
    corpus: &Corpus,
    text_width: usize,
    destination: &mut Destination<'_>,
) -> Result<()> {
    say(&findings.headline(corpus), BOLD, destination)?;
    findings.remarks().try_for_each(|remark| say(&remark, FAINT, destination))?;
    for section in &findings.sections {
        destination.put("\n")?;
        say(section.title, BOLD, destination)?;
        if section.rows.is_empty() {
            say("None.", FAINT, destination)?;
        } else {
            table(section, corpus, text_width, destination)?;
            say(&format!("More: {}", section.command), FAINT, destination)?;
        }
    }
    destination.deliver()
}

fn say(line: &str, style: &str, destination: &mut Destination<'_>) -> Result<()> {
    let line = painted(destination.screen, &escape::message(line), style);
    destination.put(line + "\n")
}

fn table(
    section: &Section,
    corpus: &Corpus,
    text_width: usize,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let columns: &[&str] = match section.unit {
        _ if section.rows.iter().all(|row| row.length == 1) => &["count", "first", "text"],
        "word" => &["count", "words", "first", "text"],
        "line" => &["count", "lines", "first", "text"],
        "base" => &["count", "bases", "first", "text"],
        _ => &["count", "length", "first", "text"],
    };
    let mut table = Table::new(destination);
    table.begin(&Heading::new("", columns))?;
    for row in &section.rows {
        let (place, text) = (place_name(corpus, row.first), gist(corpus, row, text_width));
        let length = (columns.len() == 4).then_some(row.length.into());
        let cells =
            [Some(row.count.into()), length, Some(place.as_str().into()), Some(Cell::Text(&text))];
        table.row(Row::new(&cells.into_iter().flatten().collect::<Vec<_>>()))?;
    }
    table.finish(Total::Exactly(section.rows.len() as u64))
}

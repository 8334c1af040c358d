//! Findings as a small table for each section.

use bstr::ByteSlice;

use super::{ARROW, Findings, LONGEST_STEP, Section, cut, gist, place_name, steps};
use crate::query::findings::Finding;
use crate::report::table::{BOLD, FAINT, Table, painted};
use crate::report::{Cell, Destination, Heading, Row, RowSink, Total, escape};
use crate::{Corpus, Result};

/// About what the columns before the text take.
const OTHER_COLUMNS: usize = 28;
const SEQUENCE_LINES: usize = 3;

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
        _ if section.rows.iter().all(|row| row.length == 1) => &["count", "where", "text"],
        "word" => &["count", "words", "where", "text"],
        "line" => &["count", "lines", "where", "text"],
        "base" => &["count", "bases", "where", "text"],
        _ => &["count", "length", "where", "text"],
    };
    let screen_width = destination.screen.map_or(usize::MAX, |screen| screen.width);
    let room = screen_width.saturating_sub(OTHER_COLUMNS).min(if text_width == 0 {
        usize::MAX
    } else {
        text_width
    });
    let mut table = Table::new(destination);
    table.begin(&Heading::new("", columns))?;
    for row in &section.rows {
        let place = place_name(corpus, row.first);
        let lines = if row.events.len() > 1 {
            wrapped_steps(row, room)
        } else {
            vec![gist(corpus, row, text_width)]
        };
        let length = (columns.len() == 4).then_some(row.length.into());
        let mut cells: Vec<Cell<'_>> =
            [Some(row.count.into()), length, Some(place.as_str().into())]
                .into_iter()
                .flatten()
                .collect();
        for line in &lines {
            cells.push(Cell::Text(line));
            table.row(Row::new(&cells))?;
            cells = vec![Cell::Empty; columns.len() - 1];
        }
    }
    table.finish(Total::Exactly(section.rows.len() as u64))
}

/// A sequence of events on a few lines of `room` characters, each of which starts with an event.
fn wrapped_steps(row: &Finding, room: usize) -> Vec<Vec<u8>> {
    let mut lines: Vec<Vec<u8>> = Vec::new();
    for step in steps(row, LONGEST_STEP) {
        let is_last = lines.len() == SEQUENCE_LINES;
        match lines.last_mut() {
            Some(line) if is_last || line.chars().count() + step.chars().count() + 3 <= room => {
                line.extend([ARROW.as_bytes(), &step].concat())
            }
            Some(_) => lines.push([ARROW.trim_start().as_bytes(), &step].concat()),
            None => lines.push(step),
        }
    }
    lines.iter().map(|line| cut(line, room)).collect()
}

//! Clone groups in each format.

mod cpd;
mod gitlab;
mod lines;
mod markdown;
mod page;
mod rows;
mod sarif;
mod terminal;
mod wording;

use super::{Destination, Format, Style, escape};
use crate::dups::{CloneCopy, CloneGroup, Findings, Summary};
use crate::numbers::{counted, grouped};
use crate::{Error, Result};

/// What a report is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contents {
    Groups,
    Summary,
}

impl Contents {
    /// Fails with advice unless `format` can hold this.
    pub(crate) fn check(self, format: Format) -> Result<()> {
        match (self, format) {
            (_, Format::Bed | Format::Dot | Format::Svg | Format::Paf) => Err(Error::invalid(
                "dups writes table, csv, tsv, json, jsonl, html, markdown, lines, sarif, cpd-xml or gitlab; choose one with --format",
            )),
            (Self::Summary, Format::Sarif | Format::CpdXml | Format::Gitlab | Format::Lines) => {
                Err(Error::invalid(
                    "this format has no place for --summary; use --format table, csv or json",
                ))
            }
            _ => Ok(()),
        }
    }
}

/// Writes the first `limit` groups, or rows of the summary.
pub(crate) fn write(
    findings: &Findings,
    contents: Contents,
    style: Style,
    limit: Option<usize>,
    destination: &mut Destination<'_>,
) -> Result<()> {
    contents.check(style.format)?;
    if contents == Contents::Summary {
        return match style.format {
            Format::Markdown => markdown::write_summary(findings, limit, destination),
            _ => rows::write_summary(findings, style, limit, destination),
        };
    }
    let groups = &findings.groups[..findings.groups.len().min(limit.unwrap_or(usize::MAX))];
    match style.format {
        Format::Table => terminal::write(findings, groups, limit.is_none(), destination),
        Format::Html => page::write(findings, groups, destination),
        Format::Markdown => markdown::write(findings, groups, limit.is_none(), destination),
        Format::Lines => lines::write(findings, groups, destination),
        Format::Sarif => sarif::write(findings, groups, destination),
        Format::CpdXml => cpd::write(findings, groups, destination),
        Format::Gitlab => gitlab::write(findings, groups, destination),
        _ => rows::write_copies(findings, groups, style, destination),
    }
}

/// The whole result in one sentence.
pub(crate) fn headline(summary: &Summary) -> String {
    let total = summary.total;
    let in_tests = match summary.test_groups {
        0 => String::new(),
        groups => format!("; {} in tests", counted(groups as u64, "clone")),
    };
    format!(
        "{} in {}: {} of {} duplicated ({:.2}%), {} removable ({:.2}%){in_tests}",
        counted(summary.groups as u64, "clone"),
        counted(total.files as u64, "file"),
        grouped(total.duplicated as u64),
        counted(total.lines as u64, "line"),
        total.duplicated_percent(),
        grouped(total.removable as u64),
        total.removable_percent(),
    )
}

/// Such as `3 exact copies of 120 tokens, 24 removable lines`.
fn description(group: &CloneGroup) -> String {
    let whole = group.whole_copies().len();
    let parts = match group.copies.len() - whole {
        0 => String::new(),
        parts => format!(" and {}", counted(parts as u64, "part")),
    };
    format!(
        "{} {} copies of {}{parts}, {}",
        grouped(whole as u64),
        group.kind.name(),
        counted(group.tokens as u64, "token"),
        counted(group.removable_lines() as u64, "removable line"),
    )
}

/// Such as `src/main.c:10-24`, or `plot.ipynb:cell 2:1-cell 3:8`.
fn place(findings: &Findings, copy: &CloneCopy) -> String {
    let file = findings.file(copy);
    let start = file.place(copy.start_line);
    match (file.cell_line(copy.start_line), file.cell_line(copy.end_line)) {
        (Some((first, _)), Some((last, line))) if last != first => {
            format!("{start}-cell {last}:{line}")
        }
        _ => format!("{start}-{}", file.shown_line(copy.end_line)),
    }
}

/// A name with `/` between folders, as the formats of code review services want it.
fn portable(name: &str) -> String {
    name.replace(std::path::MAIN_SEPARATOR, "/")
}

/// A copy's first and last line in its file as that is stored.
fn stored_lines(findings: &Findings, copy: &CloneCopy) -> [usize; 2] {
    [copy.start_line, copy.end_line].map(|line| findings.file(copy).stored_line(line))
}

/// Writes `items` as a JSON array, one on a line, without holding them all.
fn write_array(
    items: impl Iterator<Item = serde_json::Value>,
    destination: &mut Destination<'_>,
) -> Result<()> {
    destination.put("[")?;
    for (index, item) in items.enumerate() {
        let mut line = String::from(if index == 0 { "\n" } else { ",\n" });
        // JSON allows raw the controls that a terminal acts on. They stand only in its strings.
        for character in item.to_string().chars() {
            match escape::is_control(character) {
                true => line += &format!("\\u{:04x}", u32::from(character)),
                false => line.push(character),
            }
        }
        destination.put(line)?;
    }
    destination.put("\n]")
}

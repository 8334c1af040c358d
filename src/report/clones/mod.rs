//! Clone groups in each format.

mod cpd;
mod gitlab;
mod page;
mod rows;
mod sarif;
mod terminal;
mod wording;

use super::{Destination, Format, Style};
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
            (_, Format::Bed | Format::Dot) => Err(Error::invalid(
                "dups writes table, csv, tsv, json, jsonl, html, sarif, cpd-xml or gitlab; choose one with --format",
            )),
            (Self::Summary, Format::Sarif | Format::CpdXml | Format::Gitlab) => {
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
        return rows::write_summary(findings, style, limit, destination);
    }
    let groups = &findings.groups[..findings.groups.len().min(limit.unwrap_or(usize::MAX))];
    match style.format {
        Format::Table => terminal::write(findings, groups, limit.is_none(), destination),
        Format::Html => page::write(findings, groups, destination),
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

/// Such as `src/main.c:10-24`.
fn place(findings: &Findings, copy: &CloneCopy) -> String {
    format!("{}:{}-{}", findings.file(copy).name, copy.start_line, copy.end_line)
}

/// A file's name with `/` between folders, as the formats of code review services want it.
fn portable_name(findings: &Findings, copy: &CloneCopy) -> String {
    findings.file(copy).name.replace(std::path::MAIN_SEPARATOR, "/")
}

/// Writes `items` as a JSON array, one on a line, without holding them all.
fn write_array(
    items: impl Iterator<Item = serde_json::Value>,
    destination: &mut Destination<'_>,
) -> Result<()> {
    destination.put("[")?;
    for (index, item) in items.enumerate() {
        destination.put(format!("{}\n{item}", if index == 0 { "" } else { "," }))?;
    }
    destination.put("\n]")
}

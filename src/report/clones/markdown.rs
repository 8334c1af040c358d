//! `markdown`: a comment for a pull request.

use bstr::ByteSlice;

use super::wording::{folder_description, outside};
use super::{description, headline, place};
use crate::Result;
use crate::dups::{CloneCopy, CloneGroup, Entry, Findings};
use crate::numbers::{counted, grouped};
use crate::report::{Destination, escape};

/// How many groups are shown unless a limit is given.
const GROUPS: usize = 20;
const PLACES: usize = 10;
const SNIPPET_LINES: usize = 12;
const SNIPPET_WIDTH: usize = 160;
/// GitHub takes a comment of 65,536 characters.
const LONGEST_COMMENT: usize = 60_000;

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    fits_a_comment: bool,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let mut text = format!("## Duplicated code\n\n{}.\n", headline(&findings.summary));
    if findings.groups.len() != findings.summary.groups {
        let count = counted(findings.groups.len() as u64, "clone");
        text += &format!("\n**{count} to look at in this change.**\n");
    }
    let mut shown = 0;
    for (entry, number) in findings.entries().into_iter().take(groups.len()).zip(1..) {
        let part = match &entry {
            Entry::Clone(group) => clone(findings, group, number),
            Entry::Folder(folder, groups) => {
                let copies = groups.iter().flat_map(|group| &group.copies);
                let mut listed = outside(findings, folder, groups);
                listed.extend(
                    copies
                        .filter(|copy| copy.is_changed && folder.holds(&findings.file(copy).name)),
                );
                format!(
                    "\n**{number}.** {}\n\n{}",
                    code(&folder_description(folder, groups)),
                    places(findings, &listed, 0)
                )
            }
        };
        if fits_a_comment && (number > GROUPS || text.len() + part.len() > LONGEST_COMMENT) {
            break;
        }
        text += &part;
        shown += entry.groups().len();
    }
    if shown < findings.groups.len() {
        let total = counted(findings.groups.len() as u64, "clone");
        text += &format!("\n{} of {total} shown; `--limit N` shows more.\n", grouped(shown as u64));
    }
    destination.put(text)
}

/// A list of the first of `copies`, and a count of the rest and of `unlisted` others.
fn places(findings: &Findings, copies: &[&CloneCopy], unlisted: usize) -> String {
    let mut text = String::new();
    for copy in copies.iter().take(PLACES) {
        let part = if copy.original.is_some() { " (a part)" } else { "" };
        let changed = if copy.is_changed { " (changed)" } else { "" };
        text += &format!("- {}{part}{changed}\n", code(&place(findings, copy)));
    }
    match copies.len().saturating_sub(PLACES) + unlisted {
        0 => text,
        more => text + &format!("- and {} more\n", grouped(more as u64)),
    }
}

fn clone(findings: &Findings, group: &CloneGroup, number: usize) -> String {
    let mut copies = Vec::from_iter(&group.copies);
    copies.sort_by_key(|copy| !copy.is_changed);
    let text = format!(
        "\n**{number}. {}**\n\n{}",
        description(group),
        places(findings, &copies, group.unlisted)
    );
    let (first, file) = (copies[0], findings.file(copies[0]));
    let mut snippet = String::new();
    for line in first.lines().take(SNIPPET_LINES).map(|line| file.line(line)) {
        let kept = escape::first_characters(line, SNIPPET_WIDTH);
        snippet += &escape::message(&kept.replace("\t", "    ").to_str_lossy());
        snippet += if kept.len() < line.len() { "…\n" } else { "\n" };
    }
    let summary = match first.line_count() {
        lines if lines > SNIPPET_LINES => {
            format!("The first {SNIPPET_LINES} of {}", counted(lines as u64, "line"))
        }
        lines => counted(lines as u64, "line"),
    };
    let (fence, language) =
        (backticks_around(&snippet, 3), file.language_at(first.start_line).name);
    text + &format!(
        "\n<details><summary>{summary}</summary>\n\n{fence}{language}\n{snippet}{fence}\n\n</details>\n"
    )
}

/// The totals, by language and for the first `limit` files.
pub(super) fn write_summary(
    findings: &Findings,
    limit: Option<usize>,
    destination: &mut Destination<'_>,
) -> Result<()> {
    let summary = &findings.summary;
    destination.put(format!("## Duplicated code\n\n{}.\n\n", headline(summary)))?;
    destination.put("| | Lines | Duplicated | Removable |\n|---|--:|--:|--:|\n")?;
    let languages = summary.languages.iter().map(|&(name, counts)| (name.to_owned(), counts));
    let files = summary.worst_files.iter().take(limit.unwrap_or(GROUPS));
    let files = files.map(|&(file, counts)| (code(&findings.sources.files[file].name), counts));
    for (name, counts) in languages.chain(files) {
        destination.put(format!(
            "| {} | {} | {} ({:.1}%) | {} ({:.1}%) |\n",
            // A bar ends a cell even in code, and a backslash before its escape would undo that.
            name.replace("\\|", "\\x5c|").replace('|', "\\|"),
            grouped(counts.lines as u64),
            grouped(counts.duplicated as u64),
            counts.duplicated_percent(),
            grouped(counts.removable as u64),
            counts.removable_percent(),
        ))?;
    }
    Ok(())
}

/// `text` as inline code, in which nothing is markup, a link or a mention.
fn code(text: &str) -> String {
    let text = escape::message(text);
    let (ticks, margin) = (backticks_around(&text, 1), if text.contains('`') { " " } else { "" });
    format!("{ticks}{margin}{text}{margin}{ticks}")
}

/// More backticks than `text` has in a row.
fn backticks_around(text: &str, fewest: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(fewest.max(longest + 1))
}

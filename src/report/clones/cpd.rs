//! `cpd-xml`: the XML of PMD's CPD, which CI plug-ins read.

use std::time::UNIX_EPOCH;

use super::stored_lines;
use crate::Result;
use crate::dups::{CloneGroup, Findings};
use crate::report::{Destination, escape};

const NAMESPACE: &str = "https://pmd-code.org/schema/cpd-report";

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    destination.put(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <pmd-cpd xmlns=\"{NAMESPACE}\" version=\"1.0.0\" pmdVersion=\"sufflex {}\" timestamp=\"{}\">\n",
        env!("CARGO_PKG_VERSION"),
        timestamp(last_change(findings)),
    ))?;
    for group in groups {
        let first = &group.copies[0];
        destination.put(format!(
            "  <duplication lines=\"{}\" tokens=\"{}\">\n",
            first.line_count(),
            group.tokens
        ))?;
        for copy in &group.copies {
            let [line, end_line] = stored_lines(findings, copy);
            let (first_token, last_token) = findings.token_numbers(copy);
            destination.put(format!(
                "    <file path=\"{}\" line=\"{line}\" endline=\"{end_line}\" column=\"{}\" endcolumn=\"{}\" \
                 begintoken=\"{first_token}\" endtoken=\"{last_token}\"/>\n",
                xml(findings.file(copy).name.as_bytes()).replace('\n', "&#10;").replace('\t', "&#9;"),
                copy.start_column,
                copy.end_column.max(1),
            ))?;
        }
        destination.put(format!(
            "    <codefragment>{}</codefragment>\n  </duplication>\n",
            xml(findings.text(first))
        ))?;
    }
    destination.put("</pmd-cpd>\n")
}

/// When the newest file was written, in seconds since 1970. The time of the run would make two
/// reports of the same code differ.
fn last_change(findings: &Findings) -> u64 {
    let times = findings.sources.files.iter().filter_map(|file| {
        file.path()?.metadata().ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()
    });
    times.max().unwrap_or_default().as_secs()
}

/// Such as `2024-02-29T13:05:09Z`.
fn timestamp(seconds: u64) -> String {
    let (mut year, mut month, mut day) = (1970u64, 1, seconds / 86_400);
    while year < 10_000 {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        let Some(left) = day.checked_sub(days) else { break };
        (year, month, day) = (year + u64::from(month == 12), month % 12 + 1, left);
    }
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!("{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z", day + 1)
}

/// Any bytes as XML text. What XML 1.0 cannot hold at all is written as `\xNN`, or as U+FFFD.
fn xml(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '&' => text += "&amp;",
                '<' => text += "&lt;",
                '>' => text += "&gt;",
                '"' => text += "&quot;",
                '\n' | '\t' => text.push(character),
                '\u{fffe}' | '\u{ffff}' => text.push(char::REPLACEMENT_CHARACTER),
                _ if escape::is_control(character) => text += &escape::line(character.to_string()),
                _ => text.push(character),
            }
        }
        text += &escape::line(chunk.invalid());
    }
    text
}

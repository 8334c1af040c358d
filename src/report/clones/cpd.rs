//! `cpd-xml`: the XML of PMD's CPD, which CI plug-ins read.

use crate::Result;
use crate::dups::{CloneGroup, Findings};
use crate::report::{Destination, escape};

pub(super) fn write(
    findings: &Findings,
    groups: &[CloneGroup],
    destination: &mut Destination<'_>,
) -> Result<()> {
    destination.put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pmd-cpd>\n")?;
    for group in groups {
        let first = &group.copies[0];
        destination.put(format!(
            "  <duplication lines=\"{}\" tokens=\"{}\">\n",
            first.line_count(),
            group.tokens
        ))?;
        for copy in &group.copies {
            destination.put(format!(
                "    <file path=\"{}\" line=\"{}\" endline=\"{}\" column=\"{}\" endcolumn=\"{}\"/>\n",
                xml(findings.file(copy).name.as_bytes()).replace('\n', "&#10;").replace('\t', "&#9;"),
                copy.start_line,
                copy.end_line,
                copy.start_column,
                copy.end_column,
            ))?;
        }
        destination.put(format!(
            "    <codefragment>{}</codefragment>\n  </duplication>\n",
            xml(findings.text(first))
        ))?;
    }
    destination.put("</pmd-cpd>\n")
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

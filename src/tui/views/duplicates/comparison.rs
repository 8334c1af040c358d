//! Two copies of a clone, side by side.

use crate::Corpus;
use crate::dups::{AlignedLine, CloneCopy, Findings, Origin};
use crate::numbers::counted;
use crate::tui::screen::passage::{ROW_BYTES, short_name};
use crate::tui::screen::sides::{Line, Sides};

fn line(line: AlignedLine) -> Line {
    let text = line.text[..line.text.len().min(ROW_BYTES)].to_vec();
    let differences =
        line.differences.into_iter().take_while(|bytes| bytes.start < ROW_BYTES).collect();
    Line { number: Some(line.number), text, differences }
}

pub(super) fn compare(corpus: &Corpus, findings: &Findings, copies: [&CloneCopy; 2]) -> Sides {
    let rows = findings.align(copies[0], copies[1]).into_iter();
    Sides::new(
        copies.map(|copy| place(corpus, findings, copy)),
        rows.map(|row| [row.left, row.right].map(|side| side.map(line).unwrap_or_default()))
            .collect(),
        Sides::margin_for(copies[0].end_line.max(copies[1].end_line)),
    )
}

/// Such as `differences in 3 lines`.
pub(super) fn verdict(sides: &Sides) -> String {
    match sides.differing_rows().len() {
        0 => "the tokens are the same".into(),
        lines => format!("differences in {}", counted(lines, "line")),
    }
}

/// Such as `src/main.c:10-24`.
pub(super) fn place(corpus: &Corpus, findings: &Findings, copy: &CloneCopy) -> String {
    let file = findings.file(copy);
    let name = match file.origin {
        Origin::Document(document) => short_name(corpus, document),
        Origin::File(_) => &file.name,
    };
    format!("{name}:{}-{}", copy.start_line, copy.end_line)
}

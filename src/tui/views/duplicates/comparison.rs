//! Two copies of a clone, side by side.

use std::ops::Range;

use ratatui::layout::Rect;

use crate::Corpus;
use crate::dups::{AlignedLine, CloneCopy, Findings, Origin};
use crate::numbers::counted;
use crate::tui::screen::canvas::{Canvas, Pen, take_left};
use crate::tui::screen::glyphs::{self, Glyph};
use crate::tui::screen::passage::{ROW_BYTES, short_name};
use crate::tui::screen::theme::PLAIN;

struct Line {
    number: usize,
    text: Vec<u8>,
    differences: Vec<Range<usize>>,
}

impl Line {
    fn new(line: AlignedLine) -> Self {
        let text = line.text[..line.text.len().min(ROW_BYTES)].to_vec();
        let differences =
            line.differences.into_iter().take_while(|bytes| bytes.start < ROW_BYTES).collect();
        Self { number: line.number, text, differences }
    }

    fn draw(&self, pen: &mut Pen, margin: usize) {
        let theme = *pen.theme;
        let style = if self.differences.is_empty() { theme.muted } else { theme.shared };
        pen.right(self.number.to_string(), margin, style).gap(1);
        let room = pen.room();
        for (offset, glyph) in glyphs::glyphs(&self.text).take(room) {
            let glyph =
                if self.text[offset] == b'\t' { Glyph::tab(room - pen.room()) } else { glyph };
            let differs = self.differences.iter().any(|bytes| bytes.contains(&offset));
            pen.glyph(&glyph, if differs { theme.mark } else { PLAIN });
        }
    }
}

pub(super) struct Comparison {
    titles: [String; 2],
    rows: Vec<[Option<Line>; 2]>,
    /// The cells that line numbers take.
    margin: usize,
}

impl Comparison {
    pub(super) fn new(corpus: &Corpus, findings: &Findings, copies: [&CloneCopy; 2]) -> Self {
        let rows = findings.align(copies[0], copies[1]).into_iter();
        Self {
            titles: copies.map(|copy| place(corpus, findings, copy)),
            rows: rows.map(|row| [row.left, row.right].map(|line| line.map(Line::new))).collect(),
            margin: copies[0].end_line.max(copies[1].end_line).to_string().len() + 1,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Such as `differences in 3 lines`.
    pub(super) fn verdict(&self) -> String {
        let differs = |row: &&[Option<Line>; 2]| {
            row.iter().flatten().any(|line| !line.differences.is_empty())
        };
        match self.rows.iter().filter(differs).count() {
            0 => "the tokens are the same".into(),
            lines => format!("differences in {}", counted(lines, "line")),
        }
    }

    /// Draws the rows from `top`.
    pub(super) fn draw(&self, canvas: &mut Canvas, mut area: Rect, top: usize) {
        let columns = area.width / 2;
        let left = take_left(&mut area, columns);
        canvas.divider(take_left(&mut area, 1));
        for (side, area) in [left, area].into_iter().enumerate() {
            let area = canvas.titled(area, &self.titles[side], "");
            for (row, lines) in self.rows.iter().skip(top).take(area.height.into()).enumerate() {
                if let Some(line) = &lines[side] {
                    line.draw(&mut canvas.pen(area, row), self.margin);
                }
            }
        }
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

//! Two texts side by side, row for row, with their differences marked.

use std::ops::Range;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Pen, take_left};
use super::glyphs::{self, Glyph};
use super::theme::PLAIN;

/// One side of a row.
#[derive(Default)]
pub(crate) struct Line {
    /// A line number or a position.
    pub(crate) number: Option<usize>,
    pub(crate) text: Vec<u8>,
    pub(crate) differences: Vec<Range<usize>>,
}

impl Line {
    fn draw(&self, pen: &mut Pen, margin: usize) {
        let theme = *pen.theme;
        let style = if self.differences.is_empty() { theme.muted } else { theme.shared };
        let number = self.number.map(|number| number.to_string()).unwrap_or_default();
        pen.right(number, margin, style).gap(1);
        let room = pen.room();
        for (offset, glyph) in glyphs::glyphs(&self.text).take(room) {
            let glyph =
                if self.text[offset] == b'\t' { Glyph::tab(room - pen.room()) } else { glyph };
            let differs = self.differences.iter().any(|bytes| bytes.contains(&offset));
            pen.glyph(&glyph, if differs { theme.mark } else { PLAIN });
        }
    }
}

pub(crate) struct Sides {
    titles: [String; 2],
    rows: Vec<[Line; 2]>,
    /// The cells that the numbers take.
    margin: usize,
    /// The rows with a difference, in order.
    differing: Vec<usize>,
}

impl Sides {
    pub(crate) fn new(titles: [String; 2], rows: Vec<[Line; 2]>, margin: usize) -> Self {
        let differs = |&row: &usize| rows[row].iter().any(|line| !line.differences.is_empty());
        Self { differing: (0..rows.len()).filter(differs).collect(), titles, rows, margin }
    }

    /// The cells for numbers up to `highest`.
    pub(crate) fn margin_for(highest: usize) -> usize {
        highest.to_string().len() + 1
    }

    /// The cells that each side has for its text, in a pane `width` wide.
    pub(crate) fn text_width(width: u16, margin: usize) -> usize {
        (usize::from(width.saturating_sub(1)) / 2).saturating_sub(margin + 1).max(1)
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn differing_rows(&self) -> &[usize] {
        &self.differing
    }

    /// Draws the rows from `top`.
    pub(crate) fn draw(&self, canvas: &mut Canvas, mut area: Rect, top: usize) {
        let columns = area.width / 2;
        let left = take_left(&mut area, columns);
        canvas.divider(take_left(&mut area, 1));
        for (side, area) in [left, area].into_iter().enumerate() {
            let area = canvas.titled(area, &self.titles[side], "");
            for (row, lines) in self.rows.iter().skip(top).take(area.height.into()).enumerate() {
                lines[side].draw(&mut canvas.pen(area, row), self.margin);
            }
        }
    }
}

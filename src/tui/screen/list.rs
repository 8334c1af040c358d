//! A selection in a list of any length, of which only the visible rows are ever made.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, Pen};
use super::words::figure;
use crate::tui::keys::Motion;

#[derive(Clone, Debug, Default)]
pub(crate) struct List {
    selected: usize,
    /// The first visible row; `None` centres the selection in the next frame.
    top: Option<usize>,
    length: usize,
    /// Where it was last drawn.
    area: Rect,
}

impl List {
    /// A list whose selection is shown in the middle.
    pub(crate) fn at(selected: usize, length: usize) -> Self {
        Self { selected: selected.min(length.saturating_sub(1)), length, ..Self::default() }
    }

    pub(crate) fn selected(&self) -> Option<usize> {
        (self.selected < self.length).then_some(self.selected)
    }

    pub(crate) fn resize(&mut self, length: usize) {
        self.length = length;
        self.select(self.selected);
    }

    /// Selects a row, scrolling no more than is needed.
    pub(crate) fn select(&mut self, row: usize) {
        self.selected = row.min(self.length.saturating_sub(1));
    }

    pub(crate) fn go(&mut self, motion: Motion) {
        let rows = motion.rows(self.area.height.into());
        if motion.scrolls() {
            self.top = self.top.map(|top| top.saturating_add_signed(rows));
        }
        self.select(self.selected.saturating_add_signed(rows));
    }

    /// Steps to the next or the previous row, and round the ends.
    pub(crate) fn cycle(&mut self, step: isize) {
        if self.length > 0 {
            self.selected = (self.selected + self.length).saturating_add_signed(step) % self.length;
        }
    }

    /// Selects the row at `point`. Says whether it was selected already, which opens it.
    pub(crate) fn click(&mut self, point: Position) -> bool {
        let row = self.top.unwrap_or(0) + usize::from(point.y.saturating_sub(self.area.y));
        self.area.contains(point)
            && row < self.length
            && std::mem::replace(&mut self.selected, row) == row
    }

    /// Such as `3 of 1,200`.
    pub(crate) fn place(&self) -> String {
        let place = |row| format!("{} of {}", figure(row + 1), figure(self.length));
        self.selected().map(place).unwrap_or_default()
    }

    /// Scrolls so that the selection shows in `area`, and returns the rows that do.
    pub(crate) fn fit(&mut self, area: Rect) -> Range<usize> {
        let height = usize::from(area.height);
        let margin = (height / 4).min(2);
        let lowest = (self.selected + margin + 1).saturating_sub(height.max(1));
        let top = self.top.unwrap_or(self.selected.saturating_sub(height / 2));
        let top = top.max(lowest).min(self.selected.saturating_sub(margin));
        let top = top.min(self.length.saturating_sub(height));
        (self.top, self.area) = (Some(top), area);
        top..self.length.min(top + height)
    }

    /// Draws the visible rows with `draw_row`, between a pointer and a scroll bar.
    pub(crate) fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        draw_row: &mut dyn FnMut(&mut Pen, usize),
    ) {
        let rows = self.fit(area);
        let (theme, height) = (canvas.theme, rows.len());
        let thumb_length = (height * height / self.length.max(1)).max(1);
        let travel = height.saturating_sub(thumb_length) as f64;
        let thumb = (travel * super::charts::share(rows.start, self.length - height)) as usize;
        for (line, row) in rows.enumerate() {
            let mut pen = canvas.pen(area, line);
            let is_selected = row == self.selected;
            pen.put(if is_selected { "▸" } else { " " }, theme.accent);
            let cells = pen.room().saturating_sub(1);
            draw_row(&mut pen.column(cells), row);
            if height < self.length && (thumb..thumb + thumb_length).contains(&line) {
                pen.put("▐", theme.muted);
            }
            if is_selected {
                canvas.pen(area, line).column(cells + 1).select();
            }
        }
    }
}

//! A selection in a list of any length, of which only the visible rows are ever made.

mod filter;

use std::ops::Range;

use ratatui::layout::{Position, Rect};

pub(crate) use self::filter::{Filter, RowTexts};
use super::canvas::{Canvas, Pen};
use super::glyphs;
use super::words::figure;
use crate::tui::keys::Motion;

/// Rows are numbered as in the whole answer, so a view need not know which the filter leaves out.
#[derive(Clone, Default)]
pub(crate) struct List {
    /// The row that was chosen. If it is not on show, the next that is stands in for it.
    chosen: usize,
    /// The position of the first visible row; `None` centres the selection in the next frame.
    top: Option<usize>,
    length: usize,
    /// Where it was last drawn.
    area: Rect,
    pub(crate) filter: Filter,
}

impl List {
    /// A list whose selection is shown in the middle.
    pub(crate) fn at(chosen: usize, length: usize) -> Self {
        Self { chosen, length, ..Self::default() }
    }

    /// A list that will have this one's place and filter once it has rows.
    pub(crate) fn carried_over(&self) -> Self {
        Self { length: 0, filter: self.filter.carried_over(), ..*self }
    }

    /// How many rows are on show.
    fn shown(&self) -> usize {
        self.filter.position(self.length)
    }

    fn position(&self) -> Option<usize> {
        Some(self.filter.position(self.chosen).min(self.shown().checked_sub(1)?))
    }

    pub(crate) fn selected(&self) -> Option<usize> {
        self.filter.row(self.position()?)
    }

    pub(crate) fn resize(&mut self, length: usize) {
        self.length = length;
    }

    /// Selects a row, scrolling no more than is needed.
    pub(crate) fn select(&mut self, row: usize) {
        self.chosen = row;
    }

    fn select_position(&mut self, position: usize) {
        self.chosen = self.filter.row(position.min(self.shown().saturating_sub(1))).unwrap_or(0);
    }

    pub(crate) fn go(&mut self, motion: Motion) {
        let rows = motion.rows(self.area.height.into());
        if motion.scrolls() {
            self.top = self.top.map(|top| top.saturating_add_signed(rows));
        }
        self.select_position(self.position().unwrap_or(0).saturating_add_signed(rows));
    }

    /// Steps to the next or the previous row, and round the ends.
    pub(crate) fn cycle(&mut self, step: isize) {
        if let Some(position) = self.position() {
            self.select_position(
                (position + self.shown()).saturating_add_signed(step) % self.shown(),
            );
        }
    }

    /// Selects the row at `point`. Says whether it was selected already, which opens it.
    pub(crate) fn click(&mut self, point: Position) -> bool {
        let position = self.top.unwrap_or(0) + usize::from(point.y.saturating_sub(self.area.y));
        let was_selected = self.position() == Some(position);
        let is_on_a_row = self.area.contains(point) && position < self.shown();
        if is_on_a_row {
            self.select_position(position);
        }
        is_on_a_row && was_selected
    }

    /// What keeps rows from the screen, such as `filter “fail” · 2 hidden`.
    pub(crate) fn restrictions(&self) -> Vec<String> {
        let (typed, hidden) = (self.filter.typed(), self.filter.hidden_count());
        let typed =
            (!typed.is_empty()).then(|| format!("filter {}", glyphs::quoted(typed.as_bytes(), 12)));
        typed
            .into_iter()
            .chain((hidden > 0).then(|| format!("{} hidden", figure(hidden))))
            .collect()
    }

    /// Such as `3 of 1,200`.
    pub(crate) fn place(&self) -> String {
        let place = |position| format!("{} of {}", figure(position + 1), figure(self.shown()));
        self.position().map(place).unwrap_or_default()
    }

    fn rows(&self, positions: Range<usize>) -> Vec<usize> {
        positions.map_while(|position| self.filter.row(position)).collect()
    }

    /// The rows that pass the filter, for a list that is short.
    pub(crate) fn rows_on_show(&self) -> Vec<usize> {
        self.rows(0..self.shown())
    }

    /// The rows on show in the selection's page of `size`, and in the page on each side.
    pub(crate) fn pages_around(&self, size: usize) -> Vec<usize> {
        let first = (self.position().unwrap_or(0) / size).saturating_sub(1) * size;
        self.rows(first..first + 3 * size)
    }

    /// Scrolls so that the selection shows in `area`, and returns the rows that do.
    pub(crate) fn fit(&mut self, area: Rect) -> Vec<usize> {
        let (height, selected) = (usize::from(area.height), self.position().unwrap_or(0));
        let margin = (height / 4).min(2);
        let lowest = (selected + margin + 1).saturating_sub(height.max(1));
        let top = self.top.unwrap_or(selected.saturating_sub(height / 2));
        let top = top.max(lowest).min(selected.saturating_sub(margin));
        let top = top.min(self.shown().saturating_sub(height));
        (self.top, self.area) = (Some(top), area);
        self.rows(top..self.shown().min(top + height))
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
        let (shown, selected) = (self.shown(), self.selected());
        if shown == 0 && self.length > 0 {
            let text = match self.filter.typed() {
                "" => "Every row is hidden. X brings them back.",
                _ => "No row passes the filter. Esc clears it.",
            };
            return canvas.notice(area, text, theme.muted);
        }
        let thumb_length = (height * height / shown.max(1)).max(1);
        let travel = height.saturating_sub(thumb_length) as f64;
        let thumb = (travel * super::charts::share(self.top.unwrap_or(0), shown - height)) as usize;
        for (line, row) in rows.into_iter().enumerate() {
            let mut pen = canvas.pen(area, line);
            let is_selected = Some(row) == selected;
            pen.put(if is_selected { "▸" } else { " " }, theme.accent);
            let cells = pen.room().saturating_sub(1);
            draw_row(&mut pen.column(cells), row);
            if height < shown && (thumb..thumb + thumb_length).contains(&line) {
                pen.put("▐", theme.muted);
            }
            if is_selected {
                canvas.pen(area, line).column(cells + 1).select();
            }
        }
    }
}

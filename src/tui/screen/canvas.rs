//! Writing into a frame. Everything is clipped and goes through [`glyphs`], so no size is too
//! small and no text can reach the terminal as a command.

use std::num::NonZeroU16;

use ratatui::buffer::{Buffer, Cell, CellDiffOption, CellWidth};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::glyphs::{self, Glyph, glyphs};
use super::theme::{PLAIN, Theme};
use crate::tui::keys::Action;

/// Narrower windows stack their panes.
pub(crate) const SIDE_BY_SIDE: u16 = 132;

pub(crate) struct Canvas<'a> {
    pub(super) buffer: &'a mut Buffer,
    pub(crate) theme: Theme,
    /// Where the terminal's own cursor is to be shown.
    pub(crate) cursor: Option<Position>,
    /// What a click on each part of the frame does.
    pub(crate) buttons: Vec<(Rect, Action)>,
}

impl<'a> Canvas<'a> {
    pub(crate) fn new(buffer: &'a mut Buffer, theme: Theme) -> Self {
        Self { buffer, theme, cursor: None, buttons: Vec::new() }
    }

    /// A pen at the start of a row of `area`. It writes nothing if there is no such row.
    pub(crate) fn pen(&mut self, area: Rect, row: usize) -> Pen<'_> {
        let area = area.intersection(self.buffer.area);
        let has_row = row < area.height.into();
        Pen {
            buffer: self.buffer,
            theme: &self.theme,
            x: area.x.into(),
            y: if has_row { area.y + row as u16 } else { 0 },
            end: if has_row { area.right() } else { area.x }.into(),
        }
    }

    /// Draws a rule with a title across the top of `area`, and returns what is below it.
    pub(crate) fn titled(&mut self, mut area: Rect, title: &str, note: &str) -> Rect {
        let theme = self.theme;
        let mut pen = self.pen(take_top(&mut area, 1), 0);
        pen.put("─ ", theme.muted);
        let title_room = pen.room().saturating_sub(2);
        pen.ending(title, title_room.min(glyphs::width(title)), theme.accent).gap(1);
        let note = if note.is_empty() { String::new() } else { format!(" {note} ─") };
        let rule = pen.room().checked_sub(glyphs::width(&note) + 1);
        pen.repeat("─", rule.map_or(usize::MAX, |rule| rule + 1), theme.muted);
        pen.put(note, theme.muted);
        area
    }

    /// Divides `area` into a list and the pane that goes with it.
    pub(crate) fn split(&mut self, area: Rect) -> (Rect, Rect) {
        self.split_after(area, usize::MAX)
    }

    /// As [`split`](Self::split), for a list that needs no more than `list_rows`.
    pub(crate) fn split_after(&mut self, mut area: Rect, list_rows: usize) -> (Rect, Rect) {
        if area.width < SIDE_BY_SIDE {
            let rows = if area.height < 9 { 0 } else { area.height / 3 + 1 };
            let spare = usize::from(area.height).saturating_sub(list_rows) as u16;
            let pane = take_bottom(&mut area, rows.max(spare));
            return (area, pane);
        }
        let columns = area.width / 5 * 3;
        let list = take_left(&mut area, columns);
        self.divider(take_left(&mut area, 1));
        (list, area)
    }

    /// A vertical rule that hangs from a row of titles.
    pub(crate) fn divider(&mut self, area: Rect) {
        let style = self.theme.muted;
        for row in 0..area.height.into() {
            self.pen(area, row).put(if row == 0 { "┬" } else { "│" }, style);
        }
    }

    /// Clears a framed box in the middle of `area`, and returns its inside.
    pub(crate) fn dialog(&mut self, area: Rect, width: usize, height: usize, title: &str) -> Rect {
        let fit = |wanted: usize, room: u16| wanted.min(room.into()) as u16;
        let (width, height) = (fit(width + 4, area.width), fit(height + 2, area.height));
        let (x, y) = (area.x + (area.width - width) / 2, area.y + (area.height - height) / 2);
        let (frame, theme) = (Rect::new(x, y, width, height), self.theme);
        for row in 0..usize::from(height) {
            // A wide character would reach into the frame.
            if let Some(cell) = self.buffer.cell_mut((x.wrapping_sub(1), y + row as u16)) {
                cell.reset();
            }
            let [left, middle, right] = match row {
                0 => ["╭", "─", "╮"],
                _ if row + 1 == usize::from(height) => ["╰", "─", "╯"],
                _ => ["│", " ", "│"],
            };
            let mut pen = self.pen(frame, row);
            pen.put(left, theme.muted).repeat(middle, width.saturating_sub(2).into(), theme.muted);
            pen.put(right, theme.muted);
        }
        self.pen(frame, 0).skip(2).put(format!(" {title} "), theme.accent);
        Rect::new(x + 2, y + 1, width.saturating_sub(4), height.saturating_sub(2))
    }

    /// Writes `text` broken between words, and returns how many rows it wants.
    pub(crate) fn paragraph(&mut self, area: Rect, text: &str, style: Style) -> usize {
        let lines = fold(text, area.width.into());
        for (row, line) in lines.iter().enumerate() {
            self.pen(area, row).put(line, style);
        }
        lines.len()
    }

    /// Writes `pieces` at the left of the row `area`, which shrinks, as one thing to click.
    pub(crate) fn button(
        &mut self,
        area: &mut Rect,
        pieces: &[(&str, Style)],
        action: Option<Action>,
    ) {
        let width: usize = pieces.iter().map(|(text, _)| glyphs::width(text)).sum();
        let place = take_left(area, width.try_into().unwrap_or(u16::MAX));
        let mut pen = self.pen(place, 0);
        for &(text, style) in pieces {
            pen.put(text, style);
        }
        self.buttons.extend(action.map(|action| (place, action)));
    }

    /// Says why a pane has nothing to show.
    pub(crate) fn notice(&mut self, mut area: Rect, text: &str, style: Style) {
        let margin = u16::from(area.height > 3);
        take_top(&mut area, margin);
        take_left(&mut area, 2);
        area.width = area.width.saturating_sub(2);
        self.paragraph(area, text, style);
    }
}

/// `text` in lines of `cells` at most, broken at its newlines and between words where it can be.
pub(crate) fn fold(text: &str, cells: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    for mut rest in text.lines() {
        loop {
            let fitting = glyphs::head(rest.as_bytes(), cells).len();
            if fitting == rest.len() || fitting == 0 {
                lines.push(rest);
                break;
            }
            let space = rest.as_bytes()[..=fitting].iter().rposition(|&byte| byte == b' ');
            let (line, later) = rest.split_at(space.filter(|&at| at > 0).unwrap_or(fitting));
            lines.push(line);
            rest = later.strip_prefix(' ').unwrap_or(later);
        }
    }
    lines
}

/// Cuts up to `rows` off the top of `area`.
pub(crate) fn take_top(area: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(area.height), ..*area };
    (area.y, area.height) = (taken.bottom(), area.height - taken.height);
    taken
}

pub(crate) fn take_bottom(area: &mut Rect, rows: u16) -> Rect {
    let kept = take_top(area, area.height.saturating_sub(rows));
    std::mem::replace(area, kept)
}

pub(crate) fn take_left(area: &mut Rect, columns: u16) -> Rect {
    let taken = Rect { width: columns.min(area.width), ..*area };
    (area.x, area.width) = (taken.right(), area.width - taken.width);
    taken
}

/// Writes along one row, from left to right.
pub(crate) struct Pen<'a> {
    buffer: &'a mut Buffer,
    pub(crate) theme: &'a Theme,
    x: usize,
    y: u16,
    end: usize,
}

impl Pen<'_> {
    /// How many cells are left.
    pub(crate) fn room(&self) -> usize {
        self.end - self.x
    }

    pub(crate) fn position(&self) -> Position {
        Position::new(self.x as u16, self.y)
    }

    /// A pen for the next `cells`, which this one moves past.
    pub(crate) fn column(&mut self, cells: usize) -> Pen<'_> {
        let start = self.x;
        self.skip(cells);
        Pen { buffer: self.buffer, theme: self.theme, x: start, y: self.y, end: self.x }
    }

    /// Moves on, leaving what is there.
    pub(crate) fn skip(&mut self, cells: usize) -> &mut Self {
        self.x += cells.min(self.room());
        self
    }

    pub(crate) fn gap(&mut self, cells: usize) -> &mut Self {
        self.repeat(" ", cells, PLAIN)
    }

    /// Writes a symbol of one cell `times` over.
    pub(crate) fn repeat(&mut self, symbol: &str, times: usize, style: Style) -> &mut Self {
        for _ in 0..times.min(self.room()) {
            self.cell(symbol, style);
        }
        self
    }

    fn cell(&mut self, symbol: &str, style: Style) -> &mut Cell {
        let cell = &mut self.buffer[(self.x as u16, self.y)];
        cell.reset();
        self.x += 1;
        cell.set_symbol(symbol).set_style(style)
    }

    /// Writes one glyph. If it does not fit, the row is full.
    pub(crate) fn glyph(&mut self, glyph: &Glyph, style: Style) {
        if glyph.is_stand_in {
            let style = if style == PLAIN { self.theme.muted } else { style };
            for character in glyph.symbol.chars().take(self.room()) {
                self.cell(character.encode_utf8(&mut [0; 4]), style);
            }
        } else if glyph.width <= self.room() {
            let cell = self.cell(&glyph.symbol, style);
            // ratatui counts a few marks, such as those of half-width katakana, otherwise.
            if let Some(width) = NonZeroU16::new(glyph.width as u16)
                && cell.cell_width() != width.get()
            {
                cell.set_diff_option(CellDiffOption::ForcedWidth(width));
            }
            self.repeat(" ", glyph.width - 1, style);
        } else {
            self.x = self.end;
        }
    }

    /// Writes as much of `text` as fits, each glyph in the style for its offset.
    pub(crate) fn styled(&mut self, text: &[u8], style: &dyn Fn(usize) -> Style) -> &mut Self {
        for (offset, glyph) in glyphs(text) {
            if self.room() == 0 {
                break;
            }
            self.glyph(&glyph, style(offset));
        }
        self
    }

    pub(crate) fn put(&mut self, text: impl AsRef<[u8]>, style: Style) -> &mut Self {
        self.styled(text.as_ref(), &|_| style)
    }

    /// Writes `text`, ending in `…` if it does not all fit.
    pub(crate) fn cut(&mut self, text: impl AsRef<[u8]>, style: Style) -> &mut Self {
        let text = text.as_ref();
        if glyphs::head(text, self.room()).len() == text.len() {
            return self.put(text, style);
        }
        let muted = self.theme.muted;
        self.put(glyphs::head(text, self.room().saturating_sub(1)), style).put("…", muted)
    }

    /// As [`cut`](Self::cut), with `␣` for the spaces at either end, which may be all there is.
    pub(crate) fn exactly(&mut self, text: &[u8], style: Style) -> &mut Self {
        let start = text.iter().take_while(|&&byte| byte == b' ').count();
        let end = text.iter().rposition(|&byte| byte != b' ').map_or(start, |last| last + 1);
        let spaces = if style == PLAIN { self.theme.muted } else { style };
        self.repeat("␣", start, spaces).cut(&text[start..end], style);
        self.repeat("␣", text.len() - end, spaces)
    }

    /// Writes a short text at the right of the next `cells`.
    pub(crate) fn right(
        &mut self,
        text: impl AsRef<[u8]>,
        cells: usize,
        style: Style,
    ) -> &mut Self {
        self.column(cells).skip(cells.saturating_sub(glyphs::width(&text))).put(text, style);
        self
    }

    /// Fills the next `cells` with `text`, or with `…` and its end, which says most of a path.
    pub(crate) fn ending(&mut self, text: &str, cells: usize, style: Style) -> &mut Self {
        let mut pen = self.column(cells);
        if glyphs::head(text.as_bytes(), cells).len() == text.len() {
            pen.put(text, style);
        } else {
            pen.put("…", style).put(glyphs::tail(text.as_bytes(), cells.saturating_sub(1)), style);
        }
        self
    }

    /// Restyles the rest of the row as the selected one.
    pub(crate) fn select(&mut self) {
        for x in self.x..self.end {
            self.theme.select(&mut self.buffer[(x as u16, self.y)]);
        }
    }
}

//! The answer to a script line, as a table.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{Context, Effect, View};
use crate::numbers::counted;
use crate::query::Occurrence;
use crate::report::{CollectedRows, Total};
use crate::request::{Request, Session};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, Pen, take_top};
use crate::tui::screen::glyphs;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::theme::PLAIN;
use crate::{Control, Result};

/// How many rows are kept to be shown. An export has them all.
const KEPT: usize = 10_000;

/// The cells that a column takes at most, unless it is of the text that ends a row.
const WIDEST: usize = 32;

/// More cells than a column is ever given.
const WIDER_THAN_A_SCREEN: usize = 400;

const GAP: usize = 2;

#[derive(Clone, Copy)]
struct Column {
    number: usize,
    width: usize,
    is_numeric: bool,
    /// As a path is, or what leads up to a hit.
    is_told_by_its_end: bool,
}

impl Column {
    /// A number is never cut.
    fn least_width(&self) -> usize {
        if self.is_numeric { self.width } else { 0 }
    }
}

struct Table {
    request: Request,
    collected: CollectedRows,
    /// Those that are not empty throughout.
    columns: Vec<Column>,
    notes: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Rows {
    table: Arc<Table>,
    list: List,
    first_column: usize,
}

impl Rows {
    pub(crate) fn answering(
        request: Request,
        session: &Session,
        control: &Control,
    ) -> Result<Self> {
        let mut collected = CollectedRows::new(KEPT);
        let notes = session.answer(&request, &mut collected, control)?.notes;
        let column = |(number, name): (usize, &&str)| {
            let cells = || collected.rows.iter().map(|row| row.cells[number].as_bytes());
            let width =
                cells().map(|cell| glyphs::width(glyphs::head(cell, WIDER_THAN_A_SCREEN))).max()?;
            let is_numeric = cells().flatten().all(|&byte| byte.is_ascii_digit() || byte == b'.');
            let is_told_by_its_end = name.ends_with("document") || *name == "before";
            (width > 0).then(|| Column {
                number,
                width: width.max(name.len()),
                is_numeric,
                is_told_by_its_end,
            })
        };
        let columns = collected.heading.columns.iter().enumerate().filter_map(column).collect();
        let list = List::at(0, collected.rows.len());
        Ok(Self {
            table: Arc::new(Table { request, collected, columns, notes }),
            list,
            first_column: 0,
        })
    }
}

impl Table {
    /// How many columns come before the text that ends each row. Only they scroll.
    fn leading(&self) -> usize {
        match self.columns.iter().rposition(|column| column.is_numeric) {
            Some(last) if last + 1 < self.columns.len() => last + 1,
            _ => self.columns.len(),
        }
    }

    /// The columns that show in `room` cells, from `first` on and then the text, which is sure of
    /// half the room. Also says whether any after `first` is left out.
    fn layout(&self, first: usize, room: usize) -> (Vec<Column>, bool) {
        let (leading, texts) = self.columns.split_at(self.leading());
        let needed: usize = texts.iter().map(|column| column.width + GAP).sum();
        let (reserved, mut left, mut shown) = (needed.min(room / 2), room, Vec::new());
        for column in &leading[first..] {
            let width = column.width.min(WIDEST).min(room / 3).max(column.least_width());
            if width + GAP + reserved > left && !shown.is_empty() {
                break;
            }
            left = left.saturating_sub(width + GAP);
            shown.push(Column { width, ..*column });
        }
        let is_cut = first + shown.len() < leading.len();
        // The narrow ones take what they need, and the others share the rest.
        let mut texts = texts.to_vec();
        texts.sort_by_key(|column| column.width);
        for (sharing, column) in (1..=texts.len()).rev().zip(&mut texts) {
            column.width = column.width.min(((left + GAP) / sharing).saturating_sub(GAP));
            left = left.saturating_sub(column.width + GAP);
        }
        shown.extend(texts);
        shown.sort_by_key(|column| column.number);
        (shown, is_cut)
    }
}

fn draw_cells<'a>(
    pen: &mut Pen,
    columns: &[Column],
    style: ratatui::style::Style,
    cell: impl Fn(usize) -> &'a str,
) {
    for column in columns {
        let text = cell(column.number);
        if column.is_numeric {
            pen.right(text, column.width, style);
        } else if column.is_told_by_its_end {
            pen.ending(text, column.width, style);
        } else {
            pen.column(column.width).cut(text, style);
        }
        pen.gap(GAP);
    }
}

impl View for Rows {
    fn scope(&self) -> Scope {
        Scope::Rows
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let (collected, muted) = (&self.table.collected, canvas.theme.muted);
        let (heading, room) = (&collected.heading, usize::from(area.width).saturating_sub(2));
        let (columns, is_cut) = self.table.layout(self.first_column, room);
        let more = match (self.first_column > 0, is_cut) {
            (true, true) => "← more columns → · ",
            (true, false) => "← more columns · ",
            (false, true) => "more columns → · ",
            (false, false) => "",
        };
        let (columns, note) = (&columns[..], more.to_owned() + &self.list.place());
        canvas.pen(take_top(&mut area, 1), 0).cut(format!(" $ {}", heading.command), muted);
        // A table wants the whole width.
        let has_places =
            collected.rows.first().is_some_and(|row| row.place.is_some()) && area.height > 8;
        let rows = if has_places { area.height * 2 / 3 } else { area.height };
        let mut list = canvas.titled(take_top(&mut area, rows), &heading.title, &note);
        if collected.rows.is_empty() {
            return canvas.notice(list, "There are no rows.", PLAIN);
        }
        draw_cells(canvas.pen(take_top(&mut list, 1), 0).gap(1), columns, muted, |number| {
            heading.columns[number]
        });
        self.list.draw(canvas, list, &mut |pen, row| {
            draw_cells(pen, columns, PLAIN, |number| &collected.rows[row].cells[number]);
        });
        canvas.context(area, context.corpus(), self.selection(context));
    }

    fn caption(&self, _: &Context) -> String {
        let Table { collected, request, notes, .. } = &*self.table;
        let shown = collected.rows.len();
        let count = match collected.total.and_then(|total| total.shortfall(shown as u64)) {
            Some(shortfall) if request.rows.limit.is_none() => {
                format!("{shortfall}; e exports them all")
            }
            Some(shortfall) => shortfall,
            None => counted(shown, "row"),
        };
        [&[count], &notes[..]].concat().join(" · ")
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.table.collected.rows.get(self.list.selected()?)?.place
    }

    fn copy(&self, _: &Context) -> Option<Vec<u8>> {
        Some(self.table.collected.rows.get(self.list.selected()?)?.cells.join("\t").into())
    }

    fn export(&self, _: &Context) -> Option<Export> {
        let Table { collected, request, .. } = &*self.table;
        let rows = match collected.total {
            Some(Total::Exactly(total)) => {
                Some(request.rows.limit.unwrap_or(usize::MAX).min(total as usize))
            }
            _ => None,
        };
        Some(Export::rows(request.clone(), rows))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        Some(RowTexts::new(&self.table, self.table.collected.rows.len(), |table, row| {
            Some(table.collected.rows[row].cells.join("\0").into())
        }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        if let Action::Sideways(direction) = action {
            let last = self.table.leading().saturating_sub(1);
            self.first_column = self.first_column.saturating_add_signed(direction).min(last);
        }
        Effect::show_text(self.selection(context).filter(|_| action == Action::Open))
    }
}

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
use crate::tui::screen::list::List;
use crate::tui::screen::theme::PLAIN;
use crate::{Control, Result};

/// How many rows are kept to be shown. An export has them all.
const KEPT: usize = 10_000;

/// The cells that a column takes at most, unless it is the last.
const WIDEST: usize = 32;

struct Column {
    number: usize,
    width: usize,
    is_numeric: bool,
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
            let width = cells().map(|cell| glyphs::width(glyphs::head(cell, WIDEST))).max()?;
            let is_numeric = cells().flatten().all(u8::is_ascii_digit);
            (width > 0).then(|| Column { number, width: width.max(name.len()), is_numeric })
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

fn draw_cells<'a>(
    pen: &mut Pen,
    columns: &[Column],
    style: ratatui::style::Style,
    cell: impl Fn(usize) -> &'a str,
) {
    for (place, column) in columns.iter().enumerate() {
        let text = cell(column.number);
        if column.is_numeric && column.width <= pen.room() {
            pen.right(text, column.width, style);
        } else {
            let width = if place + 1 == columns.len() { pen.room() } else { column.width };
            pen.column(width).cut(text, style);
        }
        pen.gap(2);
    }
}

impl View for Rows {
    fn scope(&self) -> Scope {
        Scope::Rows
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let Table { collected, columns, .. } = &*self.table;
        let (heading, muted, columns) =
            (&collected.heading, canvas.theme.muted, &columns[self.first_column..]);
        canvas.pen(take_top(&mut area, 1), 0).cut(format!(" $ {}", heading.command), muted);
        // A table wants the whole width.
        let has_places =
            collected.rows.first().is_some_and(|row| row.place.is_some()) && area.height > 8;
        let rows = if has_places { area.height * 2 / 3 } else { area.height };
        let mut list = canvas.titled(take_top(&mut area, rows), &heading.title, &self.list.place());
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

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        if let Action::Sideways(direction) = action {
            let last = self.table.columns.len().saturating_sub(1);
            self.first_column = self.first_column.saturating_add_signed(direction).min(last);
        }
        Effect::show_text(self.selection(context).filter(|_| action == Action::Open))
    }
}

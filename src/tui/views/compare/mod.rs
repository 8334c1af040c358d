//! The passages that two documents share: a list, a dot plot, and one passage side by side.

mod alignment;
mod found;
mod plot;

use std::sync::Arc;

use ratatui::layout::{Position, Rect, Size};

use self::alignment::side_by_side;
use self::found::{Found, Query};
use self::plot::Plot;
use super::documents::Documents;
use super::steps::round_step;
use super::{Context, Destination, Effect, Entry, Tab, View};
use crate::query::Occurrence;
use crate::query::passages::Passage;
use crate::request::{PassageFlags, Question, Request, units};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, take_left, take_top};
use crate::tui::screen::glyphs;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{ROW_BYTES, named, short_name, text_of};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::sides::Sides;
use crate::tui::screen::words::{figure, percent};
use crate::tui::system::task::{Answer, State};
use crate::{Control, Corpus, Result, Strand};

/// A narrower window has no room for the plot beside the list.
const PLOT_BESIDE: u16 = 60;

#[derive(Clone, Default)]
pub(super) struct Compare {
    query: Query,
    found: Answer<Query, Found>,
    plot: Answer<(Query, Size), Plot>,
    /// For a query, a row and a width.
    sides: Answer<(Query, usize, u16), Option<Sides>>,
    list: List,
    /// The places of the passage to select once the passages are found.
    sought: Option<[Occurrence; 2]>,
    /// The row that `top` is about.
    row: usize,
    top: usize,
    /// Where the plot and the two sides were last drawn.
    plot_area: Rect,
    sides_area: Rect,
}

impl Compare {
    pub(super) fn new(context: &Context) -> Self {
        let documents = (context.corpus().document_count() == 2).then_some([0, 1]);
        Self { query: Query { documents, min_length: None }, ..Self::default() }
    }

    fn selected(&self) -> Option<Passage> {
        self.found.shown()?.passages.get(self.list.selected()?)
    }

    fn min_length(&self) -> Option<usize> {
        self.query.min_length.or(self.found.shown().map(|found| found.passages.min_length()))
    }

    /// The chosen documents, or else those of the selected passage.
    fn pair(&self) -> [usize; 2] {
        let selected =
            self.selected().map(|passage| [passage.first.document, passage.second.document]);
        self.query.documents.or(selected).unwrap_or_default()
    }

    fn ask(&mut self, query: Query) {
        (self.query, self.sought) = (query, None);
        self.list.select(0);
    }

    fn settings(&self, corpus: &Corpus, width: u16) -> Vec<Setting> {
        let name = |side: usize| match self.query.documents {
            Some(documents) => {
                let name = short_name(corpus, documents[side]);
                let shown = glyphs::tail(name.as_bytes(), usize::from(width) / 5);
                let mark = if shown.len() < name.len() { "…" } else { "" };
                mark.to_owned() + &String::from_utf8_lossy(shown)
            }
            None => "any".into(),
        };
        let least = self.min_length().map_or("…".into(), figure);
        let mut settings = Vec::new();
        if corpus.document_count() > 1 {
            settings.push(Setting::value(Action::Side(0), name(0)));
            settings.push(Setting::value(Action::Side(1), name(1)));
            settings.push(Setting::switch(
                Action::Documents,
                "all",
                self.query.documents.is_none(),
            ));
        }
        settings.push(Setting::value(Action::Length(1), format!("matched ≥ {least}")));
        settings
    }

    /// Scrolls to the next or the previous row that differs and is not on show.
    fn scroll_to_difference(&mut self, direction: isize) -> Option<()> {
        let rows = self.sides.current()?.as_ref().as_ref()?.differing_rows();
        let height = usize::from(self.sides_area.height.saturating_sub(1));
        self.top = if direction > 0 {
            rows.get(rows.partition_point(|&row| row < self.top + height))?
                .saturating_sub(height / 4)
        } else {
            let row = rows[..rows.partition_point(|&row| row < self.top)].last()?;
            row.saturating_sub(height * 3 / 4)
        };
        Some(())
    }
}

impl View for Compare {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Compare)
    }

    fn refresh(&mut self, context: &mut Context) {
        let (session, workers) = (context.session.clone(), &context.workers);
        let work = move |&query: &Query, control: &Control| Found::new(query, &session, control);
        if self.found.want(workers, &self.query, work) {
            (self.plot, self.sides, self.top) = Default::default();
        }
        let Some(found) = self.found.shown().cloned() else { return };
        self.list.resize(found.passages.len());
        if let Some(places) = self.sought.take_if(|_| self.found.current().is_some()) {
            self.list = List::at(found.row_at(places), found.passages.len());
        }
        let (query, plotted) = (found.query, found.clone());
        self.plot.want(workers, &(query, self.plot_area.as_size()), move |&(_, size), control| {
            Plot::new(&plotted.passages, size, control)
        });
        let Some(row) = self.list.selected().filter(|_| !self.sides_area.is_empty()) else {
            return;
        };
        if std::mem::replace(&mut self.row, row) != row {
            self.top = 0;
        }
        let keeps_lines = context.is_in_lines();
        self.sides.want(
            workers,
            &(query, row, self.sides_area.width),
            move |&(_, row, width), control| {
                control.report("aligning the passage", None)?;
                side_by_side(&found.passages, row, width, keeps_lines, control)
            },
        );
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.found.state().then(self.plot.state()).then(self.sides.state())
    }

    fn retry(&mut self) {
        self.found.retry();
        self.plot.retry();
        self.sides.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let settings = self.settings(context.corpus(), area.width);
        canvas.settings(&mut area, self.scope(), &settings);
        let (Rect { width, height, .. }, found) = (area, self.found.shown().cloned());
        let Some(found) = found else {
            let area = canvas.titled(area, "Passages", "");
            return canvas.awaiting(area, self.found.state());
        };
        let is_bare = found.passages.is_empty() || height < 9;
        let mut top =
            take_top(&mut area, if is_bare { height } else { height.div_ceil(2).min(24) });
        // A cell is about twice as high as it is wide, so this is a square if there is room.
        let plot_width = if is_bare || width < PLOT_BESIDE {
            0
        } else {
            (2 * top.height + 4).min(width * 2 / 5)
        };
        found.draw(canvas, take_left(&mut top, width - plot_width), &mut self.list);
        canvas.divider(take_left(&mut top, 1));
        let axes = if self.query.documents.is_some() { "a → b ↓" } else { "" };
        (self.plot_area, self.sides_area) = (canvas.titled(top, "Dot plot", axes), area);
        if let Some(plot) = self.plot.shown() {
            plot.draw(canvas, self.plot_area, &found.passages, self.list.selected());
        }
        if let Some(Some(sides)) = self.list.selected().and(self.sides.shown()).map(Arc::as_ref) {
            self.top =
                self.top.min(sides.len().saturating_sub(area.height.saturating_sub(1).into()));
            sides.draw(canvas, area, self.top);
        }
    }

    fn caption(&self, _: &Context) -> String {
        let Some((found, passage)) = self.found.shown().zip(self.selected()) else {
            return String::new();
        };
        let [one, other] = found.passages.covered().map(percent);
        let covered = match found.query.documents {
            Some([a, b]) if a != b => format!("{one} of a, {other} of b"),
            _ => one,
        };
        format!(
            "{} matched, {} alike{} · passages cover {covered}",
            units(&found.index, passage.matched),
            percent(passage.identity),
            if passage.second.strand == Strand::Reverse { ", inverted" } else { "" },
        )
    }

    /// The right-hand side.
    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.selected().map(|passage| passage.second)
    }

    fn export(&self, context: &Context) -> Option<Export> {
        let Query { documents, min_length } = self.query;
        // The command itself compares two inputs with each other, and any other number as a whole.
        let has_two_inputs = context.session.source().inputs().len() == 2;
        let is_usual =
            has_two_inputs && context.corpus().document_count() == 2 && documents == Some([0, 1]);
        let documents = documents.filter(|_| !is_usual);
        let flags = PassageFlags { min_length, documents, ..PassageFlags::default() };
        let rows = self.found.current().map(|found| found.passages.total());
        Some(Export::rows(Request::new(Question::Passages(flags)), rows))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let found = self.found.shown()?;
        Some(RowTexts::new(found, found.passages.len(), |found, row| {
            let (corpus, Passage { first, second, .. }) =
                (found.index.corpus(), found.passages.get(row)?);
            let text =
                |span: Occurrence| named(corpus, span.document, &text_of(corpus, span, ROW_BYTES));
            Some([text(first), text(second)].join(&0))
        }))
    }

    fn click(&mut self, point: Position, _: &Context) -> bool {
        if let Some(row) = self.plot.shown().and_then(|plot| plot.nearest(self.plot_area, point)) {
            self.list.select(row);
        }
        self.list.click(point)
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let (corpus, query) = (context.corpus(), self.query);
        match action {
            Action::Open => return Effect::show_text(self.selection(context)),
            Action::Edit => {
                return self.selection(context).map_or(Effect::Nothing, |span| context.edit(span));
            }
            Action::Side(_) | Action::Documents if corpus.document_count() < 2 => {
                return Effect::remark(
                    "There is one document, which is compared with itself; O opens others",
                );
            }
            Action::Side(side) => {
                return Effect::cover(Documents::for_side(corpus, self.pair(), side));
            }
            Action::Documents => {
                self.ask(Query {
                    documents: query.documents.is_none().then(|| self.pair()),
                    ..query
                });
            }
            Action::AskLength => return Effect::Ask(action, "Minimum of matched units".into()),
            Action::Length(direction) => {
                let min_length = self.min_length().map(|least| round_step(least, direction));
                self.ask(Query { min_length, ..query });
            }
            Action::Peak(direction) => {
                let rows = (self.sides_area.height as isize / 2).max(1);
                self.top = self.top.saturating_add_signed(direction * rows);
            }
            Action::Sideways(direction) if self.scroll_to_difference(direction).is_none() => {
                return Effect::remark("The passage has no further difference that way");
            }
            _ => {}
        }
        Effect::Nothing
    }

    fn accept(&mut self, entry: Entry, _: &Context) -> Result<Effect, String> {
        self.ask(Query { min_length: Some(entry.positive()?), ..self.query });
        Ok(Effect::Nothing)
    }

    fn arrive(&mut self, destination: Destination, context: &Context) {
        match destination {
            Destination::Pair(documents) => {
                self.ask(Query { documents: Some(documents), ..self.query })
            }
            Destination::Passage(places) => {
                let has_several = context.corpus().document_count() > 1;
                let documents = has_several.then(|| places.map(|place| place.document));
                self.ask(Query { documents, min_length: None });
                (self.list, self.sought) = (List::default(), Some(places));
            }
            _ => {}
        }
    }

    fn reloaded(&self, before: &Context, now: &Context) -> Option<Box<dyn View>> {
        let documents = match self.query.documents {
            Some([one, other]) => {
                Some([now.document_of(before, one)?, now.document_of(before, other)?])
            }
            None => None,
        };
        let query = Query { documents, ..self.query };
        Some(Box::new(Self { query, list: self.list.carried_over(), ..Self::default() }))
    }
}

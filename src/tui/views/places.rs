//! Every place where one string occurs.

use std::ffi::OsString;
use std::sync::Arc;

use bstr::ByteVec;
use ratatui::layout::Rect;

use super::{Context, Effect, View};
use crate::Index;
use crate::numbers::counted;
use crate::query::{Matches, Occurrence};
use crate::request::{FindFlags, PatternFlags, Question};
use crate::tui::export::Export;
use crate::tui::hits;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::Canvas;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{quotation, text_of};
use crate::tui::screen::words::times;

#[derive(Clone)]
pub(super) struct Places {
    index: Arc<Index>,
    matches: Arc<Matches>,
    list: List,
}

impl Places {
    /// Selects the first place from `chosen` on, going round the end.
    pub(super) fn new(index: Arc<Index>, matches: Matches, chosen: Option<Occurrence>) -> Self {
        let row =
            chosen.map_or(0, |chosen| hits::rows_before(&matches, chosen.document, chosen.start));
        let list = List::at(row % matches.len().max(1), matches.len());
        Self { index, matches: Arc::new(matches), list }
    }
}

impl View for Places {
    fn scope(&self) -> Scope {
        Scope::Places
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let corpus = context.corpus();
        canvas.strip(&mut area, corpus, &self.matches, self.list.selected());
        let (list, pane) = canvas.split_after(area, self.matches.len() + 1);
        let text = self.matches.get(0).map(|first| quotation(corpus, first)).unwrap_or_default();
        let list = canvas.titled(list, &format!("Places of {text}"), &self.list.place());
        canvas.concordance(list, corpus, &self.matches, &mut self.list);
        canvas.context(pane, corpus, self.selection(context));
    }

    fn caption(&self, context: &Context) -> String {
        let count = format!("It occurs {}", times(self.matches.len()));
        match context.corpus().document_count() {
            1 => count,
            _ => format!("{count}, in {}", counted(self.matches.documents(), "document")),
        }
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.matches.get(self.list.selected()?)
    }

    fn export(&self, context: &Context) -> Option<Export> {
        let first = self.matches.get(0)?;
        let text = text_of(context.corpus(), first, first.end).into_owned();
        let pattern: OsString = text.into_os_string().ok()?;
        let patterns = PatternFlags { pattern: Some(pattern), ..PatternFlags::default() };
        let request =
            context.request(&self.index, Question::Find(FindFlags { patterns, context: None }));
        Some(Export::rows(request, Some(self.matches.len())))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, context: &Context) -> Option<RowTexts> {
        Some(hits::lines_of(context.corpus(), &self.matches))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        match action {
            Action::Open => Effect::show_text(self.selection(context)),
            _ => Effect::Nothing,
        }
    }

    fn hits(&self) -> Option<Arc<Matches>> {
        Some(self.matches.clone())
    }
}

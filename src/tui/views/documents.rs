//! The list of a corpus's documents.

use ratatui::layout::Rect;

use super::{Context, Destination, Effect, View};
use crate::Corpus;
use crate::numbers::counted;
use crate::query::Occurrence;
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{has_lines, point};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::figure;

#[derive(Clone)]
pub(super) struct Documents {
    list: List,
    /// The two documents that are being compared, and which of them is to be chosen.
    choice: Option<([usize; 2], usize)>,
}

impl Documents {
    pub(super) fn new(corpus: &Corpus, selected: usize) -> Self {
        Self { list: List::at(selected, corpus.document_count()), choice: None }
    }

    pub(super) fn for_side(corpus: &Corpus, pair: [usize; 2], side: usize) -> Self {
        Self { choice: Some((pair, side)), ..Self::new(corpus, pair[side]) }
    }

    fn start(&self) -> Option<Occurrence> {
        self.list.selected().map(|document| point(document, 0))
    }
}

impl View for Documents {
    fn scope(&self) -> Scope {
        Scope::Documents
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, context: &Context) {
        let (corpus, muted) = (context.corpus(), canvas.theme.muted);
        let (list, pane) = canvas.split(area);
        let titles = ["Choose the left-hand document", "Choose the right-hand document"];
        let title = self.choice.map_or("Documents", |(_, side)| titles[side]);
        let mut list = canvas.titled(list, title, &self.list.place());
        let width = figure(corpus.joined().len()).len().max(5);
        canvas.pen(take_top(&mut list, 1), 0).right("bytes", width + 1, muted).put("  name", muted);
        self.list.draw(canvas, list, &mut |pen, document| {
            pen.right(figure(corpus.document_text(document).len()), width, muted).gap(2);
            pen.ending(corpus.document_name(document), pen.room(), PLAIN);
        });
        canvas.context(pane, corpus, self.start());
    }

    fn caption(&self, context: &Context) -> String {
        let document =
            self.list.selected().filter(|&document| has_lines(context.corpus(), document));
        document
            .map(|document| counted(context.corpus().line_count(document), "line"))
            .unwrap_or_default()
    }

    fn selection(&self, context: &Context) -> Option<Occurrence> {
        self.start().map(|start| Occurrence {
            end: context.corpus().document_text(start.document).len(),
            ..start
        })
    }

    fn export(&self, _: &Context) -> Option<Export> {
        None
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, context: &Context) -> Option<RowTexts> {
        Some(RowTexts::new(&context.session, context.corpus().document_count(), |session, row| {
            Some(session.corpus().document_name(row).into())
        }))
    }

    fn act(&mut self, action: Action, _: &Context) -> Effect {
        match (self.start().filter(|_| action == Action::Open), self.choice) {
            (Some(start), Some((mut pair, side))) => {
                pair[side] = start.document;
                Effect::jump(Destination::Pair(pair))
            }
            (start, _) => Effect::show_text(start),
        }
    }
}

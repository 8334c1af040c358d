//! The suffix tree as an outline.

mod outline;

use std::sync::Arc;

use ratatui::layout::Rect;

use self::outline::{Outline, Row, Shape};
use super::{Context, Destination, Effect, Tab, View};
use crate::query::Occurrence;
use crate::request::{Question, TreeFlags};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, Pen, take_top};
use crate::tui::screen::charts::logarithmic;
use crate::tui::screen::glyphs;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{ROW_BYTES, quotation, text_of};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, times};
use crate::tui::system::task::{Answer, State};
use crate::{Index, Interval};

/// The node that an outline is made for.
#[derive(Clone, Copy, Default, PartialEq)]
enum Goal {
    #[default]
    Root,
    Node(Interval),
    LinkOf(Interval),
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Query {
    goal: Goal,
    by_count: bool,
    /// Counts the goals, so that one can be gone to twice.
    serial: usize,
}

#[derive(Clone, Default)]
pub(super) struct Tree {
    query: Query,
    made: Answer<Query, (Arc<Outline>, usize)>,
    /// What was made, as it has been opened and closed since.
    outline: Arc<Outline>,
    list: List,
}

impl Tree {
    fn selected(&self) -> Option<&Row> {
        self.outline.rows.get(self.list.selected()?)
    }

    fn reveal(&mut self, goal: Goal) {
        self.query = Query { goal, serial: self.query.serial + 1, ..self.query };
    }

    /// Opens the selected node, or closes it; if it is so already, moves down or up.
    fn unfold(&mut self, number: usize, direction: isize, index: &Index) {
        let row = self.outline.rows[number].clone();
        match (row.shape, direction > 0) {
            (Shape::Closed, true) => Arc::make_mut(&mut self.outline).open(index, number),
            (Shape::Open, false) => Arc::make_mut(&mut self.outline).close(number),
            (Shape::Open, true) => self.list.select(number + 1),
            (Shape::Leaves, true) => {}
            (_, false) => match self.outline.parent(number) {
                Some(parent) => self.list.select(parent),
                None => {
                    let parent = row.node(index).and_then(|node| index.tree().parent(node));
                    parent.into_iter().for_each(|parent| self.reveal(Goal::Node(parent)));
                }
            },
        }
        self.list.resize(self.outline.rows.len());
    }
}

/// The text of `row` from `start` units into its suffixes, to its node or to their end.
fn text_from(index: &Index, row: &Row, start: usize) -> Occurrence {
    let position = index.array().suffix(row.ranks.start);
    let length =
        row.node(index).map_or(usize::MAX, Interval::length).min(index.text().remaining(position));
    let start = start.min(length);
    index.text().span(position + start, length - start).into()
}

/// Writes the end of the parent's label, faintly, and then the edge's.
fn draw_label(pen: &mut Pen, index: &Index, row: &Row) {
    const PATH: usize = 16;
    let (theme, corpus) = (*pen.theme, index.corpus());
    let Some(above) = row.above else {
        pen.put("root", theme.muted);
        return;
    };
    let position = index.array().suffix(row.ranks.start) + above.saturating_sub(PATH);
    let path = text_of(corpus, index.text().span(position, above.min(PATH)).into(), ROW_BYTES);
    let shown = glyphs::tail(&path, PATH);
    pen.put(if above > PATH || shown.len() < path.len() { "…" } else { "" }, theme.muted)
        .put(shown, theme.muted);
    pen.gap(usize::from(above > 0 && index.text().reading().unit.is_token()));
    let edge = text_of(corpus, text_from(index, row, above), ROW_BYTES);
    match row.shape {
        Shape::Leaves if row.ranks.len() > 1 => {
            let stop = if edge.is_empty() { "$" } else { "a wildcard, which matches nothing" };
            pen.put(stop, theme.muted)
        }
        Shape::Leaves => pen.put(edge, PLAIN).put("$", theme.muted),
        _ => pen.exactly(&edge, theme.shared),
    };
}

impl View for Tree {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Tree)
    }

    fn refresh(&mut self, context: &mut Context) {
        let index = context.index.clone();
        let is_new = self.made.want(&context.workers, &self.query, move |query, control| {
            control.report("walking the tree", None)?;
            index.check_integrity()?;
            let node = match query.goal {
                Goal::Root => None,
                Goal::Node(node) => Some(node),
                Goal::LinkOf(node) => index.tree().suffix_link(node),
            };
            let (outline, row) =
                Outline::revealing(&index, node.unwrap_or(index.tree().root()), query.by_count);
            // The root has no text to show beside it.
            Ok((Arc::new(outline), if node.is_none() { 1 } else { row }))
        });
        if is_new && let Some(made) = self.made.shown() {
            (self.outline, self.list) = (made.0.clone(), List::at(made.1, made.0.rows.len()));
        }
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.made.state()
    }

    fn retry(&mut self) {
        self.made.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let (index, theme) = (&*context.index, canvas.theme);
        let order =
            Setting::value(Action::Order, if self.query.by_count { "by count" } else { "by text" });
        canvas.settings(&mut area, self.scope(), &[order]);
        let (list, pane) = canvas.split(area);
        let mut list = canvas.titled(list, "Suffix tree", &self.list.place());
        let Some(level) = self.selected().map(|row| row.level) else {
            return canvas.awaiting(list, self.made.state());
        };
        let (count_width, bar_width) =
            (figure(index.suffix_count()).len().max(5), usize::from(list.width) / 12);
        let mut heading = canvas.pen(take_top(&mut list, 1), 0);
        heading
            .right("count", count_width + 1, theme.muted)
            .gap(bar_width + 2)
            .put("path and edge", theme.muted);
        // Deep levels slide to the left, so that the selected one always has room.
        let hidden = level.saturating_sub(usize::from(list.width) / 8);
        self.list.draw(canvas, list, &mut |pen, row| {
            let row = &self.outline.rows[row];
            pen.right(figure(row.ranks.len()), count_width, PLAIN).gap(1);
            pen.bar(logarithmic(row.ranks.len(), index.suffix_count()), bar_width).gap(1);
            pen.gap(2 * row.level.saturating_sub(hidden));
            match row.shape {
                Shape::Closed => pen.put("+ ", theme.accent),
                Shape::Open => pen.put("− ", theme.accent),
                Shape::Leaves => pen.put("· ", theme.muted),
            };
            draw_label(pen, index, row);
        });
        canvas.context(pane, context.corpus(), self.selection(context));
    }

    fn caption(&self, context: &Context) -> String {
        let (Some(row), index) = (self.selected(), &*context.index) else { return String::new() };
        let label = |start| quotation(context.corpus(), text_from(index, row, start));
        match (row.node(index), row.ranks.len()) {
            (None, 1) => format!("A leaf: the suffix of rank {}", figure(row.ranks.start)),
            (None, count) => {
                format!("{} leaves, whose suffixes share no more than the path", figure(count))
            }
            (Some(node), count) => match node.length {
                0 => "The root: every suffix lies below it".into(),
                1 => format!("{} occurs {} · suffix link to the root", label(0), times(count)),
                _ => format!("{} occurs {} · suffix link to {}", label(0), times(count), label(1)),
            },
        }
    }

    fn selection(&self, context: &Context) -> Option<Occurrence> {
        let row = self.selected()?;
        let length = row.node(&context.index).map_or(row.above? + 1, Interval::length);
        context.index.occurrence(row.ranks.start, length)
    }

    fn export(&self, context: &Context) -> Option<Export> {
        Some(Export::rows(
            context.request(&context.index, Question::Tree(TreeFlags::default())),
            None,
        ))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, context: &Context) -> Option<RowTexts> {
        // A leaf runs to the end of its document, far past what its row shows.
        const SHOWN: usize = 160;
        let index = context.index.clone();
        Some(RowTexts::new(&self.outline, self.outline.rows.len(), move |outline, row| {
            let row = &outline.rows[row];
            let most = row.above? + SHOWN;
            Some(text_of(index.corpus(), text_from(&index, row, 0), most.min(ROW_BYTES)).into())
        }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let Some((number, row)) = self.list.selected().zip(self.selected()) else {
            return Effect::Nothing;
        };
        let (index, rank) = (&context.index, row.ranks.start);
        match (action, row.node(index)) {
            (Action::Open, None) if row.ranks.len() == 1 => {
                return Effect::show_text(self.selection(context));
            }
            (Action::InSuffixes, marked) | (Action::Open, marked @ None) => {
                return Effect::jump(Destination::Suffix { index: index.clone(), rank, marked });
            }
            (Action::Open, _) => {
                self.unfold(number, if row.shape == Shape::Open { -1 } else { 1 }, index)
            }
            (Action::Sideways(direction), _) => self.unfold(number, direction, index),
            (Action::SuffixLink, Some(node)) if node.length > 0 => {
                return Effect::jump(Destination::LinkOf(node));
            }
            (Action::SuffixLink, _) => {
                return Effect::remark("The root and the leaves have no suffix link");
            }
            (Action::Occurrences, Some(node)) => return context.list_places(index, node, None),
            (Action::Occurrences, None) => return Effect::remark("A leaf has no other copy"),
            (Action::Order, node) => {
                self.query.by_count ^= true;
                self.reveal(Goal::Node(node.unwrap_or_else(|| index.tree().enclosing(rank))));
            }
            _ => {}
        }
        Effect::Nothing
    }

    fn arrive(&mut self, destination: Destination, _: &Context) {
        if let Destination::LinkOf(node) = destination {
            self.reveal(Goal::LinkOf(node));
        }
    }
}

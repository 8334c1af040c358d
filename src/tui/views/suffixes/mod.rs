//! The sorted suffixes, with the arrays that go with them.

mod table;

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

use self::table::Table;
pub(super) use self::table::bracket;
use super::{Context, Destination, Effect, Entry, Tab, View, steps};
use crate::numbers::counted;
use crate::query::Occurrence;
use crate::query::survey::Survey;
use crate::request::{Question, ReadingFlags, SuffixFlags, units};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{ROW_BYTES, quotation, text_of};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, times};
use crate::tui::system::task::{Answer, State};
use crate::{Index, Interval};

#[derive(Clone)]
pub(super) struct Suffixes {
    /// The index on show. It lags behind `flags` while another is built.
    index: Arc<Index>,
    flags: ReadingFlags,
    survey: Answer<ReadingFlags, Survey>,
    list: List,
    /// An interval to mark for as long as the selection stays in it.
    marked: Option<Interval>,
    /// Whether no row has been chosen yet, so that the longest repeat may be.
    is_untouched: bool,
}

impl Suffixes {
    pub(super) fn new(context: &Context) -> Self {
        Self {
            index: context.index.clone(),
            flags: context.flags_of(&context.index),
            survey: Answer::default(),
            list: List::at(0, context.index.suffix_count()),
            marked: None,
            is_untouched: true,
        }
    }

    fn survey(&self) -> Option<&Arc<Survey>> {
        self.survey.shown().filter(|survey| Arc::ptr_eq(&survey.index, &self.index))
    }

    fn interval(&self) -> Option<Interval> {
        let rank = self.list.selected()?;
        let marked = self.marked.filter(|marked| marked.ranks().contains(&rank));
        self.survey().map(|_| marked.unwrap_or_else(|| self.index.tree().enclosing(rank)))
    }

    fn destination(&self, rank: usize) -> Destination {
        Destination::Suffix { index: self.index.clone(), rank, marked: None }
    }

    /// The interval around the marked one, or the one inside it that holds the selection.
    fn resized(&self, direction: isize) -> Option<Interval> {
        let (interval, array) = (self.interval()?, self.index.array());
        if direction < 0 {
            return self.index.tree().parent(interval);
        }
        let length =
            if interval.count() > 1 { array.interval_of(interval.ranks()).length } else { 0 };
        let ranks = array.sharing(self.list.selected()?, length.max(interval.length) + 1);
        (ranks.len() > 1).then(|| array.interval_of(ranks))
    }

    fn next_peak(&self, direction: isize, context: &Context) -> Option<Effect> {
        let (survey, rank) = (self.survey()?.clone(), self.list.selected()?);
        Some(context.later(move |_| {
            let index = survey.index.clone();
            Ok(match survey.next_peak(rank, direction) {
                Some(rank) => Effect::Move(Destination::Suffix { index, rank, marked: None }),
                None => {
                    Effect::remark(format!("No further LCP peak reaches {}", survey.peak_height))
                }
            })
        }))
    }

    fn draw_header(&self, canvas: &mut Canvas, area: Rect) {
        let (index, theme) = (&self.index, canvas.theme);
        let (facts, documents) = (&index.array().facts, index.corpus().document_count());
        let mut pen = canvas.pen(area, 0);
        pen.gap(1).put(units(index, index.text().unit_count()), theme.strong);
        if documents > 1 {
            pen.put(format!(" in {}", counted(documents, "document")), PLAIN);
        }
        if let Some(survey) = self.survey() {
            pen.put(" · ", theme.muted).put("longest repeat ", PLAIN);
            pen.put(figure(survey.longest), theme.strong);
        }
        pen.put(" · ", theme.muted).put("sorted by ", PLAIN).put(facts.algorithm.name(), PLAIN);
        if pen.room() >= facts.algorithm_reason.len() + 2 {
            pen.put(format!(": {}", facts.algorithm_reason), theme.muted);
        }
    }
}

impl View for Suffixes {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Suffixes)
    }

    fn refresh(&mut self, context: &mut Context) {
        let work = context.on_index(self.flags, |_, index, control| Survey::of(index, control));
        if self.survey.want(&context.workers, &self.flags, work)
            && let Some(survey) = self.survey.shown()
            && (self.is_untouched || !Arc::ptr_eq(&survey.index, &self.index))
        {
            (self.index, self.marked) = (survey.index.clone(), None);
            self.list = List::at(survey.longest_rank, self.index.suffix_count());
        }
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.survey.state()
    }

    fn retry(&mut self) {
        self.survey.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        self.draw_header(canvas, take_top(&mut area, 1));
        let (list, pane) = canvas.split(area);
        let mut list = canvas.titled(list, "Sorted suffixes", &self.list.place());
        // The selection is about to go to the longest repeat, and the first rows would only flash.
        let is_awaited = self.survey.state().running().is_some() && self.survey().is_none();
        if is_awaited && self.is_untouched && context.session.saved().is_none() {
            return canvas.awaiting(list, self.survey.state());
        }
        if self.index.suffix_count() == 0 {
            return canvas.notice(list, "The input has no text.", PLAIN);
        }
        let survey = self.survey().cloned();
        let table = Table::new(&self.index, survey.as_deref(), self.interval(), list);
        table.heading(&mut canvas.pen(take_top(&mut list, 1), 0));
        self.list.draw(canvas, list, &mut |pen, rank| table.row(pen, rank));
        canvas.context(pane, context.corpus(), self.selection(context));
    }

    fn caption(&self, context: &Context) -> String {
        match self.interval().zip(self.selection(context)) {
            None => String::new(),
            Some((interval, _)) if interval.length == 0 => {
                "The marked suffixes share no text".into()
            }
            Some((interval, span)) => format!(
                "{} ({}) occurs {}",
                quotation(context.corpus(), span),
                units(&self.index, interval.length),
                times(interval.count()),
            ),
        }
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        let length = self.interval().map_or(1, |interval| interval.length.max(1));
        self.index.occurrence(self.list.selected()?, length)
    }

    fn export(&self, context: &Context) -> Option<Export> {
        let request = context.request(&self.index, Question::Suffixes(SuffixFlags::default()));
        Some(Export::rows(request, Some(self.index.suffix_count())))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn go(&mut self, motion: Motion, _: &Context) {
        self.is_untouched = false;
        self.list.go(motion);
    }

    fn click(&mut self, point: Position, _: &Context) -> bool {
        self.is_untouched = false;
        self.list.click(point)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let index = self.index.clone();
        let texts = RowTexts::new(&self.index, index.suffix_count(), |index, rank| {
            Some(text_of(index.corpus(), index.suffix(rank)?.occurrence, ROW_BYTES).into())
        });
        Some(texts.narrowed_by(move |prefix| index.ranks(prefix)))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let effect = match action {
            Action::Open => (self.interval()).map(|interval| {
                context.list_places(&self.index, interval, self.selection(context))
            }),
            Action::Peak(direction) => self.next_peak(direction, context),
            Action::Longest => {
                self.survey().map(|survey| Effect::jump(self.destination(survey.longest_rank)))
            }
            Action::Sideways(direction) => {
                self.marked = self.resized(direction).or(self.interval());
                None
            }
            Action::AskRank => Some(Effect::Ask(action, "Rank".into())),
            Action::AskPlace if context.corpus().document_count() > 1 => {
                Some(Effect::Ask(action, "Position, or document@position".into()))
            }
            Action::AskPlace => Some(Effect::Ask(action, "Position".into())),
            Action::Unit if !context.next_unit(&mut self.flags) => Some(steps::only_one_unit()),
            _ => None,
        };
        effect.unwrap_or(Effect::Nothing)
    }

    fn accept(&mut self, entry: Entry, context: &Context) -> Result<Effect, String> {
        let selected = self.selection(context).ok_or("The input has no text")?;
        let document = entry.document.unwrap_or(selected.document);
        let (name, limit) = match entry.action {
            Action::AskRank => ("rank", self.index.suffix_count()),
            _ => ("position", context.corpus().document_text(document).len()),
        };
        match entry.action {
            _ if entry.number >= limit => Err(format!("Give a {name} below {}", figure(limit))),
            Action::AskRank => Ok(Effect::jump(self.destination(entry.number))),
            _ => Ok(context.show_suffix(&self.index, document, entry.number)),
        }
    }

    fn arrive(&mut self, destination: Destination, context: &Context) {
        if let Destination::Suffix { index, rank, marked } = destination {
            self.flags = context.flags_of(&index);
            self.list = List::at(rank, index.suffix_count());
            (self.index, self.marked, self.is_untouched) = (index, marked, false);
        }
    }
}

//! A pattern's count and concordance, as it is typed.

mod query;

use std::sync::Arc;

use ratatui::layout::Rect;

pub(super) use self::query::SearchQuery;
use super::{Context, Destination, Effect, Tab, View, steps};
use crate::numbers::counted;
use crate::query::{Continuation, Matches, Occurrence};
use crate::request::{FindFlags, PatternFlags, Question, ReadingFlags, Request};
use crate::tui::export::Export;
use crate::tui::hits;
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::charts::share;
use crate::tui::screen::field::Field;
use crate::tui::screen::glyphs;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{ROW_BYTES, text_of};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::percent;
use crate::tui::system::task::{Answer, State};

/// The key that steps through the edits goes back to none after this many.
const USUAL_EDITS: usize = 3;

const CONTINUATIONS: usize = 12;

/// How many characters on each side of a hit an export has.
const EXPORTED_CONTEXT: usize = 30;

#[derive(Clone, Default)]
pub(super) struct Search {
    field: Field,
    is_typing: bool,
    query: SearchQuery,
    matches: Answer<SearchQuery, Matches>,
    /// Asked apart, as it takes longer than the search.
    following: Answer<SearchQuery, Vec<Continuation>>,
    pub(super) list: List,
}

impl Search {
    pub(super) fn new(context: &Context) -> Self {
        let ReadingFlags { ignore_case, both_strands, .. } = context.flags_of(&context.index);
        Self {
            query: SearchQuery { ignore_case, both_strands, ..SearchQuery::default() },
            ..Self::default()
        }
    }

    /// Takes in what has been typed, and gives the query if it has a pattern.
    pub(super) fn typed_query(&mut self, context: &mut Context) -> Option<&SearchQuery> {
        self.field.text().clone_into(&mut self.query.pattern);
        let query = Some(&self.query).filter(|query| !query.pattern.is_empty())?;
        if !self.is_typing {
            context.searches.remember(query);
        }
        Some(query)
    }

    fn following(&self) -> &[Continuation] {
        let following = self.matches.current().and(self.following.current());
        following.map_or(&[], |following| following)
    }

    fn extend(&mut self, context: &Context) {
        let Some(next) = self.following().first() else { return };
        let next = text_of(context.corpus(), next.example, ROW_BYTES);
        if let Ok(next) = str::from_utf8(&next) {
            let next = if self.query.regex { regex::escape(next) } else { next.to_owned() };
            self.field = Field::new(self.field.text().to_owned() + &next);
        }
    }

    pub(super) fn draw_field(&self, canvas: &mut Canvas, area: Rect) {
        let theme = canvas.theme;
        let mut pen = canvas.pen(area, 0);
        pen.put(" / ", theme.accent);
        match self.field.text() {
            _ if self.is_typing => canvas.cursor = self.field.draw(&mut pen),
            "" => _ = pen.put("press / and type", theme.muted),
            pattern => _ = pen.cut(pattern, theme.strong),
        }
    }

    pub(super) fn settings(&self, context: &Context) -> Vec<Setting> {
        let mut settings = vec![Setting::switch(Action::Regex, "regex", self.query.regex)];
        if !context.corpus().is_sequences() {
            settings.push(Setting::switch(Action::Case, "ignore case", self.query.ignore_case));
            settings.push(Setting::switch(Action::WholeWord, "whole words", self.query.word));
        }
        if context.corpus().is_nucleotides() {
            settings.push(Setting::switch(
                Action::Strands,
                "both strands",
                self.query.both_strands,
            ));
            settings.push(Setting::switch(Action::Iupac, "IUPAC codes", self.query.iupac));
        }
        let edits = format!("edits ≤ {}", self.query.edits);
        let action = if self.is_typing { Action::Edits } else { Action::Length(1) };
        settings.push(Setting::switch(action, &edits, self.query.edits > 0));
        settings
    }

    fn draw_following(&self, canvas: &mut Canvas, area: Rect, total: usize, context: &Context) {
        let theme = canvas.theme;
        let mut pen = canvas.pen(area, 0);
        pen.put(" then  ", theme.muted);
        for next in self.following() {
            let text = glyphs::quoted(&text_of(context.corpus(), next.example, ROW_BYTES), 16);
            let share = format!(" {}  ", percent(share(next.count, total)));
            if glyphs::width(&text) + share.len() > pen.room() + 2 {
                break;
            }
            pen.put(text, PLAIN).put(share, theme.muted);
        }
    }
}

fn draw_earlier(canvas: &mut Canvas, area: Rect, context: &Context) {
    let area = canvas.titled(area, "Earlier searches", "↑ recalls them");
    for (row, query) in context.searches.latest_first().take(area.height.into()).enumerate() {
        canvas.pen(area, row).gap(3).cut(&query.pattern, PLAIN);
    }
}

impl View for Search {
    fn scope(&self) -> Scope {
        if self.is_typing { Scope::Pattern } else { Scope::View(Tab::Search) }
    }

    fn refresh(&mut self, context: &mut Context) {
        if self.typed_query(context).is_none() {
            (self.matches, self.following, self.list) = Default::default();
            return;
        }
        let (session, had_rows) = (context.session.clone(), self.matches.shown().is_some());
        let is_new = self.matches.want(&context.workers, &self.query, move |query, control| {
            query.find(&session, control)
        });
        if let Some(matches) = self.matches.current().cloned() {
            // The first answer after a reload keeps the place.
            if is_new && had_rows {
                self.list = List::default();
            }
            self.list.resize(matches.len());
            self.following.want(&context.workers, &self.query, move |_, control| {
                control.report("counting what follows", None)?;
                Ok(matches.continuations(CONTINUATIONS))
            });
        }
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.matches.state().then(self.following.state())
    }

    fn is_usable_meanwhile(&self) -> bool {
        self.matches.current().is_some()
    }

    fn retry(&mut self) {
        self.matches.retry();
        self.following.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let corpus = context.corpus();
        self.draw_field(canvas, take_top(&mut area, 1));
        canvas.settings(&mut area, self.scope(), &self.settings(context));
        let matches =
            self.matches.shown().filter(|_| !matches!(self.matches.state(), State::Cancelled));
        let Some(matches) = matches.cloned() else {
            if self.query.pattern.is_empty() && context.searches.latest_first().next().is_some() {
                return draw_earlier(canvas, area, context);
            }
            let area = canvas.titled(area, "Hits", "");
            return canvas.awaiting(area, self.matches.state());
        };
        if area.height > 8 {
            self.draw_following(canvas, take_top(&mut area, 1), matches.total(), context);
            canvas.strip(&mut area, corpus, &matches, self.list.selected());
        }
        let mut title = counted(matches.total(), "hit");
        if corpus.document_count() > 1 {
            title += &format!(" in {}", counted(matches.documents(), "document"));
        }
        if matches!(self.matches.state(), State::Failed(_)) {
            title += " of the last pattern that worked";
        }
        let (list, pane) = canvas.split(area);
        let list = canvas.titled(list, &title, &self.list.place());
        if matches.is_empty() {
            let has_codes = self.query.pattern.contains(|letter| !"ACGTUacgtu".contains(letter));
            let text = match corpus.is_nucleotides()
                && has_codes
                && !self.query.iupac
                && !self.query.regex
            {
                true => {
                    "The pattern does not occur. Only A, C, G, T and U match, unless IUPAC codes are on."
                }
                false => "The pattern does not occur.",
            };
            canvas.notice(list, text, canvas.theme.muted);
        }
        canvas.concordance(list, corpus, &matches, &mut self.list);
        canvas.context(pane, corpus, self.selection(context));
    }

    fn caption(&self, _: &Context) -> String {
        match self
            .matches
            .shown()
            .zip(self.list.selected())
            .and_then(|(hits, row)| hits.distance(row))
        {
            Some(0) => "This hit is exact".into(),
            Some(edits) => format!("This hit is {} from the pattern", counted(edits, "edit")),
            None => String::new(),
        }
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.matches.shown()?.get(self.list.selected()?)
    }

    fn export(&self, _: &Context) -> Option<Export> {
        let SearchQuery { pattern, regex, ignore_case, word, both_strands, iupac, .. } =
            self.query.clone();
        let edits = self.query.edits();
        if pattern.is_empty() {
            return None;
        }
        let rows = self.matches.current().map(|matches| matches.total());
        let patterns = PatternFlags {
            pattern: Some(pattern.into()),
            regex,
            word,
            edits,
            iupac,
            ..Default::default()
        };
        let question = Question::Find(FindFlags { patterns, context: Some(EXPORTED_CONTEXT) });
        let reading = ReadingFlags { ignore_case, both_strands, ..ReadingFlags::default() };
        Some(Export::rows(Request { reading, ..Request::new(question) }, rows))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn go(&mut self, motion: Motion, context: &Context) {
        let may_recall =
            self.is_typing && (self.field.is_untouched() || self.field.text().is_empty());
        let recalled = match motion {
            Motion::Rows(direction) if may_recall => {
                context.searches.beside(&self.query, direction)
            }
            _ => None,
        };
        match recalled {
            Some(query) => {
                self.query = query.clone().fitted(context.corpus());
                self.field = Field::offering(&query.pattern);
            }
            None => self.list.go(motion),
        }
    }

    fn row_texts(&self, context: &Context) -> Option<RowTexts> {
        Some(hits::lines_of(context.corpus(), self.matches.shown()?))
    }

    fn reloaded(&self, _: &Context, _: &Context) -> Option<Box<dyn View>> {
        let (field, query, list) =
            (Field::new(self.field.text()), self.query.clone(), self.list.carried_over());
        Some(Box::new(Self { field, query, list, ..Self::default() }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let (query, corpus) = (&mut self.query, context.corpus());
        match action {
            Action::Open | Action::Back if self.is_typing => self.is_typing = false,
            Action::Open if query.pattern.is_empty() => self.is_typing = true,
            Action::Open => return Effect::show_text(self.selection(context)),
            Action::Case | Action::WholeWord if corpus.is_sequences() => {
                return Effect::remark("A sequence has neither case nor words");
            }
            Action::Strands if !corpus.is_nucleotides() => return steps::only_one_strand(),
            Action::Iupac if !corpus.is_nucleotides() => {
                return Effect::remark("Only DNA and RNA have ambiguity codes");
            }
            // A regex has its own ways to allow for differences.
            Action::Regex => (query.regex, query.edits, query.iupac) = (!query.regex, 0, false),
            Action::Iupac => (query.iupac, query.regex) = (!query.iupac, false),
            Action::Edits => {
                (query.edits, query.regex) = ((query.edits + 1) % (USUAL_EDITS + 1), false)
            }
            Action::Length(direction) => {
                query.edits = query.edits.saturating_add_signed(direction);
                query.regex &= query.edits == 0;
            }
            Action::Case => query.ignore_case ^= true,
            Action::WholeWord => query.word ^= true,
            Action::Strands => query.both_strands ^= true,
            Action::Extend => self.extend(context),
            _ => {}
        }
        Effect::Nothing
    }

    fn arrive(&mut self, _: Destination, _: &Context) {
        (self.field, self.is_typing) = (Field::offering(self.field.text()), true);
    }

    fn field(&mut self) -> Option<&mut Field> {
        self.is_typing.then_some(&mut self.field)
    }

    fn hits(&self) -> Option<Arc<Matches>> {
        self.matches.shown().cloned()
    }
}

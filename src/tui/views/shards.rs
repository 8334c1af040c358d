//! An index in shards: a search of all of them, and what stands in for the views of one index.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::search::{Search, SearchQuery};
use super::{Context, Destination, Effect, MOST_COPIED, Tab, View};
use crate::numbers::{counted, grouped};
use crate::query::{Count, Occurrence};
use crate::shards::Shards;
use crate::tui::export::Export;
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::field::Field;
use crate::tui::screen::glyphs;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{PlaceColumn, named, text_of};
use crate::tui::screen::theme::PLAIN;
use crate::tui::system::task::{Answer, State};
use crate::{Control, Corpus, Result};

/// So many hits are listed at most, from so many shards, which stay mapped. An export has all.
const MOST_HITS: usize = 100_000;
const MOST_SHARDS: usize = 256;
/// The bytes on each side of a hit that a filter sees.
const REACH: usize = 128;

pub(super) fn of_tab(tab: Tab, context: &Context, shards: &Arc<Shards>) -> Box<dyn View> {
    if tab != Tab::Search {
        return Box::new(Unavailable(tab));
    }
    let (search, shards) = (Search::new(context), shards.clone());
    Box::new(ShardSearch { search, shards, hits: Answer::default(), shows_text: false })
}

/// The first hits, each with its shard's place in `corpora`, and the count of all.
#[derive(Default)]
struct Hits {
    corpora: Vec<Corpus>,
    places: Vec<(usize, Occurrence)>,
    all: Count,
}

impl Hits {
    fn find(shards: &Shards, query: &SearchQuery, control: &Control) -> Result<Self> {
        let (mut hits, options) = (Self::default(), query.options(control)?);
        shards.each("searching shards", control, &mut |_, index| {
            if options.iupac && index.corpus().is_blank() {
                return Ok(());
            }
            let has_room = hits.corpora.len() < MOST_SHARDS;
            let room = if has_room { MOST_HITS - hits.places.len() } else { 0 };
            let matches = index.find(&query.pattern, &options.clone().limit(room))?;
            hits.all.count += matches.total();
            hits.all.documents += matches.documents();
            hits.places.extend(matches.iter().map(|place| (hits.corpora.len(), place)));
            hits.corpora.extend((!matches.is_empty()).then(|| index.corpus().clone()));
            Ok(())
        })?;
        Ok(hits)
    }

    fn get(&self, row: usize) -> Option<(&Corpus, Occurrence)> {
        self.places.get(row).map(|&(corpus, place)| (&self.corpora[corpus], place))
    }

    fn title(&self) -> String {
        let all = format!(
            "{} in {}",
            counted(self.all.count, "hit"),
            counted(self.all.documents, "document")
        );
        match self.places.len() {
            listed if listed < self.all.count => format!("The first {} of {all}", grouped(listed)),
            _ => all,
        }
    }
}

#[derive(Clone)]
struct ShardSearch {
    /// It has the pattern, the settings and the list, but never searches.
    search: Search,
    shards: Arc<Shards>,
    hits: Answer<SearchQuery, Hits>,
    /// Whether the text around the hit takes the place of the list.
    shows_text: bool,
}

impl ShardSearch {
    fn selected(&self) -> Option<(&Corpus, Occurrence)> {
        self.hits.shown()?.get(self.search.list.selected()?)
    }
}

impl View for ShardSearch {
    fn scope(&self) -> Scope {
        self.search.scope()
    }

    fn refresh(&mut self, context: &mut Context) {
        let Some(query) = self.search.typed_query(context) else {
            (self.hits, self.search.list) = Default::default();
            return;
        };
        let shards = self.shards.clone();
        let find =
            move |query: &SearchQuery, control: &Control| Hits::find(&shards, query, control);
        if self.hits.want(&context.workers, query, find) {
            self.search.list = List::at(0, self.hits.shown().map_or(0, |hits| hits.places.len()));
        }
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.hits.state()
    }

    fn retry(&mut self) {
        self.hits.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        self.search.draw_field(canvas, take_top(&mut area, 1));
        canvas.settings(&mut area, self.scope(), &self.search.settings(context));
        let is_void = matches!(self.hits.state(), State::Cancelled | State::Failed(_));
        let Some(hits) = self.hits.shown().filter(|_| !is_void).cloned() else {
            let area = canvas.titled(area, "Hits", "");
            return canvas.awaiting(area, self.hits.state());
        };
        if let Some((corpus, place)) = self.selected().filter(|_| self.shows_text) {
            return canvas.context(area, corpus, Some(place));
        }
        let (list, pane) = canvas.split(area);
        let list = canvas.titled(list, &hits.title(), &self.search.list.place());
        if hits.places.is_empty() {
            canvas.notice(list, "The pattern does not occur.", canvas.theme.muted);
        }
        let name = |row| hits.get(row).map(|(corpus, place)| PlaceColumn::naming(corpus, place));
        let sample = (0..hits.places.len()).step_by(hits.places.len().div_ceil(32).max(1));
        let widest = sample.filter_map(name).map(glyphs::width).max().unwrap_or(0);
        let width = (widest + 1).min(usize::from(list.width) / 4);
        self.search.list.draw(canvas, list, &mut |pen, row| {
            if let Some(((corpus, place), name)) = hits.get(row).zip(name(row)) {
                let muted = pen.theme.muted;
                pen.ending(&name, width, muted).gap(1);
                pen.concordance(corpus, place, pen.room() / 3);
            }
        });
        let (corpus, place) = self.selected().unzip();
        canvas.context(pane, corpus.unwrap_or(context.corpus()), place);
    }

    fn caption(&self, _: &Context) -> String {
        if self.shows_text {
            return "Enter goes back to the list".into();
        }
        let documents = counted(self.shards.document_count(), "document");
        format!("An index of {documents} in {}", counted(self.shards.count(), "shard"))
    }

    /// A hit is no place in the session's corpus.
    fn selection(&self, _: &Context) -> Option<Occurrence> {
        None
    }

    fn copy(&self, _: &Context) -> Option<Vec<u8>> {
        self.selected().map(|(corpus, place)| text_of(corpus, place, MOST_COPIED + 4).into_owned())
    }

    fn export(&self, context: &Context) -> Option<Export> {
        let Export::Rows(request, _) = self.search.export(context)? else { return None };
        Some(Export::Rows(request, self.hits.current().map(|hits| hits.all.count)))
    }

    fn list(&mut self) -> Option<&mut List> {
        self.search.list()
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let hits = self.hits.shown()?;
        Some(RowTexts::new(hits, hits.places.len(), |hits, row| {
            let (corpus, place) = hits.get(row)?;
            let end = corpus.document_text(place.document).len().min(place.end + REACH);
            let around = Occurrence { start: place.start.saturating_sub(REACH), end, ..place };
            Some(named(corpus, place.document, &text_of(corpus, around, 4 * REACH)))
        }))
    }

    fn go(&mut self, motion: Motion, context: &Context) {
        self.search.go(motion, context);
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        match action {
            Action::Open if self.search.field().is_none() && self.selected().is_some() => {
                self.shows_text ^= true;
                Effect::Nothing
            }
            Action::Extend => Effect::remark("What follows a pattern is counted only in one index"),
            _ => self.search.act(action, context),
        }
    }

    fn arrive(&mut self, destination: Destination, context: &Context) {
        self.shows_text = false;
        self.search.arrive(destination, context);
    }

    fn field(&mut self) -> Option<&mut Field> {
        self.search.field()
    }
}

/// Stands in for a view that would show one shard as if it were the whole.
#[derive(Clone)]
struct Unavailable(Tab);

impl View for Unavailable {
    fn scope(&self) -> Scope {
        Scope::Browsing
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, context: &Context) {
        let line = match self.0 {
            Tab::Repeats | Tab::Findings => "repeats --min-length 100",
            Tab::Kmers => "kmers -k 3",
            Tab::Overview => "stats",
            _ => "longest",
        };
        let folder = context.opening.name();
        let text = format!(
            "This view needs one index of the whole, and {folder} is an index in shards.\n\n\
             / searches all the shards.\n\
             : takes a command for all of them, such as {line}\n\
             Each .sfx file in the folder opens with every view, for its own documents."
        );
        let area = canvas.titled(area, self.0.name(), "");
        canvas.notice(area, &text, PLAIN);
    }

    fn caption(&self, _: &Context) -> String {
        String::new()
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        None
    }

    fn export(&self, _: &Context) -> Option<Export> {
        None
    }

    fn act(&mut self, _: Action, _: &Context) -> Effect {
        Effect::Nothing
    }
}

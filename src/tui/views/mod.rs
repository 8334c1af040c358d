//! What the explorer can show. A view asks its questions, draws the answers and acts on keys; it
//! knows nothing of the other views or of the terminal.

mod compare;
mod context;
mod documents;
mod duplicates;
mod effect;
mod findings;
mod kmers;
mod overview;
mod places;
mod repeats;
mod rows;
mod search;
mod shards;
mod sorted;
mod steps;
mod suffixes;
mod text;
mod tree;

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

pub(crate) use self::context::{Context, Start};
pub(crate) use self::effect::{Destination, Effect, Entry, Jump, Message, Tone};
pub(crate) use self::rows::Rows;
use super::export::Export;
use super::keys::{Action, Motion, Scope};
use super::screen::canvas::Canvas;
use super::screen::field::Field;
use super::screen::list::{List, RowTexts};
use super::screen::passage::text_of;
use super::system::task::State;
use super::tab::Tab;
use crate::query::{Matches, Occurrence};

/// Terminals drop a longer clipboard request without a word.
pub(crate) const MOST_COPIED: usize = 70_000;

/// The view of a tab, as it starts.
pub(crate) fn of_tab(tab: Tab, context: &Context) -> Box<dyn View> {
    if let Some(shards) = context.session.shards() {
        return shards::of_tab(tab, context, shards);
    }
    match tab {
        Tab::Findings => Box::new(findings::Findings::new(context)),
        Tab::Suffixes => Box::new(suffixes::Suffixes::new(context)),
        Tab::Search => Box::new(search::Search::new(context)),
        Tab::Repeats => Box::new(repeats::Repeats::new(context)),
        Tab::Kmers => Box::new(kmers::Kmers::new(context)),
        Tab::Tree => Box::<tree::Tree>::default(),
        Tab::Text => Box::<text::Text>::default(),
        Tab::Duplicates => Box::new(duplicates::Duplicates::new(context)),
        Tab::Overview => Box::<overview::Overview>::default(),
        Tab::Compare => Box::new(compare::Compare::new(context)),
    }
}

pub(crate) trait View: Snapshot {
    fn scope(&self) -> Scope;

    /// Asks for what the next frame needs, and takes in the answers that have come.
    fn refresh(&mut self, _context: &mut Context) {}

    /// Where the work that it asked for stands.
    fn state<'a>(&'a self, _context: &'a Context) -> State<'a> {
        State::Done
    }

    /// Whether it is of use before that work is done.
    fn is_usable_meanwhile(&self) -> bool {
        false
    }

    /// Lets the next [`refresh`](Self::refresh) start cancelled work again.
    fn retry(&mut self) {}

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, context: &Context);

    /// What is selected, in a sentence for the status line.
    fn caption(&self, context: &Context) -> String;

    /// The text that is selected.
    fn selection(&self, context: &Context) -> Option<Occurrence>;

    /// What `y` copies. It may stop a little past [`MOST_COPIED`] bytes.
    fn copy(&self, context: &Context) -> Option<Vec<u8>> {
        Some(text_of(context.corpus(), self.selection(context)?, MOST_COPIED + 4).into_owned())
    }

    /// The whole of what it lists.
    fn export(&self, context: &Context) -> Option<Export>;

    /// The list that the keys and the mouse move in.
    fn list(&mut self) -> Option<&mut List> {
        None
    }

    /// The text of each row of that list, for filtering and hiding.
    fn row_texts(&self, _context: &Context) -> Option<RowTexts> {
        None
    }

    fn go(&mut self, motion: Motion, _context: &Context) {
        if let Some(list) = self.list() {
            list.go(motion);
        }
    }

    /// Selects what is at `point`, and says whether it was selected already.
    fn click(&mut self, point: Position, _context: &Context) -> bool {
        self.list().is_some_and(|list| list.click(point))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect;

    /// Takes what was typed for an [`Effect::Ask`]. The error says what to type instead.
    fn accept(&mut self, _entry: Entry, _context: &Context) -> Result<Effect, String> {
        Ok(Effect::Nothing)
    }

    fn arrive(&mut self, _destination: Destination, _context: &Context) {}

    /// The text that is being typed into it.
    fn field(&mut self) -> Option<&mut Field> {
        None
    }

    /// The places that it lists, for `n` and `N` to step through.
    fn hits(&self) -> Option<Arc<Matches>> {
        None
    }

    /// The view with the same settings, for inputs that have been read again. `None` starts afresh.
    fn reloaded(&self, _before: &Context, _now: &Context) -> Option<Box<dyn View>> {
        None
    }
}

/// A copy of a view to come back to. Copies share their answers.
pub(crate) trait Snapshot {
    fn snapshot(&self) -> Box<dyn View>;
}

impl<T: View + Clone + 'static> Snapshot for T {
    fn snapshot(&self) -> Box<dyn View> {
        Box::new(self.clone())
    }
}

impl Canvas<'_> {
    /// Fills a pane whose first answer has not come. The status line has the details.
    fn awaiting(&mut self, area: Rect, state: State) {
        let text = match state {
            State::Running(watch) if watch.is_slow() => "Working…".into(),
            State::Failed(error) => error.to_string(),
            _ => String::new(),
        };
        self.notice(area, &text, self.theme.muted);
    }
}

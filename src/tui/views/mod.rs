//! What the explorer can show. A view asks its questions, draws the answers and acts on keys; it
//! knows nothing of the other views or of the terminal.

mod context;
mod documents;
mod duplicates;
mod effect;
mod kmers;
mod overview;
mod places;
mod repeats;
mod rows;
mod search;
mod sorted;
mod steps;
mod suffixes;
mod text;
mod tree;

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

pub(crate) use self::context::Context;
pub(crate) use self::effect::{Destination, Effect, Entry, Jump, Message, Tone};
pub(crate) use self::rows::Rows;
use super::export::Export;
use super::keys::{Action, Motion, Scope};
use super::screen::canvas::Canvas;
use super::screen::field::Field;
use super::screen::list::List;
use super::screen::passage::text_of;
use super::system::task::State;
use crate::query::{Matches, Occurrence};

/// Terminals drop a longer clipboard request without a word.
pub(crate) const MOST_COPIED: usize = 70_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tab {
    Suffixes,
    Search,
    Repeats,
    Kmers,
    Tree,
    Text,
    Duplicates,
    Overview,
}

impl Tab {
    pub(crate) const ALL: [Self; 8] = [
        Self::Suffixes,
        Self::Search,
        Self::Repeats,
        Self::Kmers,
        Self::Tree,
        Self::Text,
        Self::Duplicates,
        Self::Overview,
    ];

    pub(crate) fn name(self) -> &'static str {
        ["Suffixes", "Search", "Repeats", "K-mers", "Tree", "Text", "Duplicates", "Overview"]
            [self as usize]
    }

    /// What the view shows, for someone who has never met a suffix array.
    pub(crate) fn about(self) -> &'static str {
        match self {
            Self::Suffixes => {
                "A suffix is the text from some place to its end. Sorted, those that start alike \
                 are neighbours. LCP is how much a row shares with the one above, so a long bar is \
                 a long repeat. BWT is the symbol before the suffix. Its type is S if it sorts \
                 before the suffix one place on, else L; LMS is an S after an L."
            }
            Self::Search => {
                "Every place where a pattern occurs, with what most often follows it and a strip \
                 that shows where in the corpus the hits lie."
            }
            Self::Repeats => {
                "Text that occurs twice or more. A maximal repeat loses an occurrence if it is \
                 extended; a supermaximal one also lies inside no other; tandem copies stand side \
                 by side."
            }
            Self::Kmers => {
                "Every string of k units, with its count. The spectrum says how many of them occur \
                 once, twice, and so on."
            }
            Self::Tree => {
                "The suffix tree: each level shows the ways in which the text above it goes on. A \
                 suffix link leads to the same text without its first unit."
            }
            Self::Text => {
                "The text itself, shaded by the length of the longest repeat over each place."
            }
            Self::Duplicates => {
                "Code that has been copied, whatever its layout and comments. Two copies stand \
                 side by side, with their differences marked."
            }
            Self::Overview => {
                "The corpus and its index in figures, and where in it the repeats lie."
            }
        }
    }

    pub(crate) fn view(self, context: &Context) -> Box<dyn View> {
        match self {
            Self::Suffixes => Box::new(suffixes::Suffixes::new(context)),
            Self::Search => Box::new(search::Search::new(context)),
            Self::Repeats => Box::new(repeats::Repeats::new(context)),
            Self::Kmers => Box::new(kmers::Kmers::new(context)),
            Self::Tree => Box::<tree::Tree>::default(),
            Self::Text => Box::<text::Text>::default(),
            Self::Duplicates => Box::new(duplicates::Duplicates::new(context)),
            Self::Overview => Box::<overview::Overview>::default(),
        }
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

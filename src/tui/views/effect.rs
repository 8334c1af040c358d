//! What a view asks of the explorer around it.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Tab, View};
use crate::query::Occurrence;
use crate::tui::keys::Action;
use crate::tui::system::task::Task;
use crate::{Index, Interval};

#[derive(Clone)]
pub(crate) enum Effect {
    Nothing,
    Say(Message),
    /// Goes somewhere, in a way that `Esc` undoes.
    Jump(Jump),
    /// Moves within the view.
    Move(Destination),
    /// Prompts for a number, which comes back as an [`Entry`].
    Ask(Action, String),
    /// Opens a file in the user's editor, at a line.
    Edit(PathBuf, usize),
    /// Whatever a worker comes up with, unless the user has moved on by then.
    Later(Task<Effect>),
}

impl Effect {
    pub(crate) fn remark(text: impl Into<String>) -> Self {
        Self::Say(Message { tone: Tone::Remark, text: text.into() })
    }

    pub(crate) fn jump(destination: Destination) -> Self {
        Self::Jump(Jump::To(destination))
    }

    pub(crate) fn show_text(span: Option<Occurrence>) -> Self {
        span.map_or(Self::Nothing, |span| Self::jump(Destination::Text(span)))
    }

    pub(crate) fn cover(view: impl View + Send + Sync + 'static) -> Self {
        Self::Jump(Jump::Cover(Arc::new(view)))
    }
}

#[derive(Clone)]
pub(crate) enum Jump {
    To(Destination),
    /// A view with no tab of its own, which covers the current one.
    Cover(Arc<dyn View + Send + Sync>),
}

/// A place in one of the tabs.
#[derive(Clone)]
pub(crate) enum Destination {
    /// A suffix, and the interval to mark if not the one that encloses it.
    Suffix {
        index: Arc<Index>,
        rank: usize,
        marked: Option<Interval>,
    },
    /// The search field.
    Pattern,
    /// Where the suffix link of a node leads.
    LinkOf(Interval),
    Text(Occurrence),
    /// A group of the clones that the project's settings find, by its row.
    Clone(usize),
    /// Two documents to compare.
    Pair([usize; 2]),
    /// The passage at these two places.
    Passage([Occurrence; 2]),
}

impl Destination {
    pub(crate) fn tab(&self) -> Tab {
        match self {
            Self::Suffix { .. } => Tab::Suffixes,
            Self::Pattern => Tab::Search,
            Self::LinkOf(_) => Tab::Tree,
            Self::Text(_) => Tab::Text,
            Self::Clone(_) => Tab::Duplicates,
            Self::Pair(_) | Self::Passage(_) => Tab::Compare,
        }
    }

    pub(crate) fn interval(index: &Arc<Index>, interval: Interval) -> Self {
        Self::Suffix { index: index.clone(), rank: interval.start, marked: Some(interval) }
    }
}

/// A number that was typed at a prompt, perhaps after the name of a document.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// What asked for it.
    pub(crate) action: Action,
    pub(crate) document: Option<usize>,
    pub(crate) number: usize,
}

impl Entry {
    pub(crate) fn positive(self) -> Result<usize, String> {
        if self.number == 0 { Err("Give a number of 1 or more".into()) } else { Ok(self.number) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Remark,
    Success,
    Failure,
}

/// Words for the status line, which stay until the next key.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) tone: Tone,
    pub(crate) text: String,
}

impl Message {
    pub(crate) fn failure(cause: impl ToString) -> Self {
        Self { tone: Tone::Failure, text: cause.to_string() }
    }
}

//! A list of a sorted answer, whose first rows come much sooner than all of them would.

use super::Effect;
use crate::tui::screen::list::List;

const FIRST_ROWS: usize = if cfg!(test) { 40 } else { 20_000 };

#[derive(Clone, Default)]
pub(super) struct Sorted<Query> {
    pub(super) query: Query,
    pub(super) list: List,
    /// Whether the user has come near the end of the first rows.
    wants_all: bool,
}

impl<Query: Copy> Sorted<Query> {
    pub(super) fn new(query: Query) -> Self {
        Self { query, list: List::default(), wants_all: false }
    }

    pub(super) fn carried_over(&self) -> Self {
        Self { list: self.list.carried_over(), ..*self }
    }

    /// Starts at the top of the answer to another query.
    pub(super) fn ask(&mut self, query: Query) -> Effect {
        (self.query, self.wants_all) = (query, false);
        self.list.select(0);
        Effect::Nothing
    }

    /// The query, and how many of its rows are wanted if not all.
    pub(super) fn question(&mut self) -> (Query, Option<usize>) {
        self.wants_all |=
            self.list.selected() > Some(FIRST_ROWS / 2) || !self.list.filter.typed().is_empty();
        (self.query, (!self.wants_all).then_some(FIRST_ROWS))
    }
}

//! A list of a sorted answer, whose first rows come much sooner than all of them would.

use super::Effect;
use crate::tui::screen::list::List;

const FIRST_ROWS: usize = if cfg!(test) { 40 } else { 20_000 };

/// The first rows of an answer whose every further row takes time, and how that number grows.
const FIRST_COSTLY_ROWS: usize = if cfg!(test) { 20 } else { 200 };
const GROWTH: usize = 10;

#[derive(Clone, Default)]
pub(super) struct Sorted<Query> {
    pub(super) query: Query,
    pub(super) list: List,
    /// The furthest row that the user has been at. A filter has been at them all.
    furthest: usize,
}

impl<Query: Copy> Sorted<Query> {
    pub(super) fn new(query: Query) -> Self {
        Self { query, list: List::default(), furthest: 0 }
    }

    pub(super) fn carried_over(&self) -> Self {
        Self { list: self.list.carried_over(), ..*self }
    }

    /// Starts at the top of the answer to another query.
    pub(super) fn ask(&mut self, query: Query) -> Effect {
        (self.query, self.furthest) = (query, 0);
        self.list.select(0);
        Effect::Nothing
    }

    /// The query, and how many of its rows are wanted if not all.
    pub(super) fn question(&mut self) -> (Query, Option<usize>) {
        self.reaching([FIRST_ROWS].into_iter())
    }

    /// As [`question`](Self::question), for rows that are best asked for a few at a time.
    pub(super) fn growing_question(&mut self) -> (Query, Option<usize>) {
        self.reaching(std::iter::successors(Some(FIRST_COSTLY_ROWS), |rows| {
            rows.checked_mul(GROWTH)
        }))
    }

    /// The query with the first of `limits` whose end the user has not come near.
    fn reaching(&mut self, mut limits: impl Iterator<Item = usize>) -> (Query, Option<usize>) {
        let is_filtered = !self.list.filter.typed().is_empty();
        let here = if is_filtered { usize::MAX } else { self.list.selected().unwrap_or(0) };
        self.furthest = self.furthest.max(here);
        (self.query, limits.find(|limit| self.furthest <= limit / 2))
    }
}

//! A cursor in the corpus, and the rows around it.

use ratatui::layout::{Position, Rect};

use crate::Corpus;
use crate::tui::keys::Motion;
use crate::tui::screen::passage::Passage;
use crate::tui::screen::wrap::Wrapped;

#[derive(Clone, Default)]
pub(super) struct Pager {
    pub(super) document: usize,
    /// The offset of the glyph under the cursor.
    pub(super) cursor: usize,
    /// An offset in the first row; `None` places the cursor a third of the way down.
    top: Option<usize>,
    /// The column that moving up and down keeps to.
    column: Option<usize>,
    /// Where it was last drawn.
    area: Rect,
}

impl Pager {
    pub(super) fn show(&mut self, corpus: &Corpus, document: usize, offset: usize) {
        let cursor = offset.min(corpus.document_text(document).len().saturating_sub(1));
        *self = Self { document, cursor, top: None, column: None, area: self.area };
    }

    fn passage<'a>(&self, corpus: &'a Corpus) -> Passage<'a> {
        Passage::new(corpus, self.document, self.area)
    }

    /// Moves up or down. A step past either end goes on into the next document.
    pub(super) fn go(&mut self, motion: Motion, corpus: &Corpus) {
        let wrapped = self.passage(corpus).wrapped;
        let rows = match motion {
            Motion::First => return self.show(corpus, self.document, 0),
            Motion::Last => return self.show(corpus, self.document, usize::MAX),
            _ => motion.rows(self.area.height.into()),
        };
        let moved = |offset| match usize::try_from(rows) {
            Ok(rows) => wrapped.below(wrapped.row_start(offset), rows),
            Err(_) => wrapped.above(offset, rows.unsigned_abs()),
        };
        let (from, to) = (wrapped.row_start(self.cursor), moved(self.cursor));
        let neighbour = self.document.checked_add_signed(rows.signum());
        if from == to
            && let Some(document) = neighbour.filter(|&next| next < corpus.document_count())
        {
            return self.show(corpus, document, if rows > 0 { 0 } else { usize::MAX });
        }
        let before = wrapped.glyphs(from).take_while(|&(offset, _)| offset < self.cursor);
        let column = self.column.unwrap_or_else(|| before.map(|(_, glyph)| glyph.width).sum());
        (self.cursor, self.column) = (offset_at(wrapped, to, column), Some(column));
        if motion.scrolls() {
            self.top = self.top.map(moved);
        }
    }

    /// Moves by one glyph.
    pub(super) fn step(&mut self, direction: isize, corpus: &Corpus) {
        let wrapped = self.passage(corpus).wrapped;
        let glyph_at = |at: usize| {
            let mut row = wrapped.glyphs(wrapped.row_start(at));
            row.find(|(offset, glyph)| offset + glyph.length > at)
        };
        let next = match glyph_at(self.cursor) {
            Some((offset, glyph)) if direction > 0 => glyph_at(offset + glyph.length),
            Some((offset, _)) => glyph_at(offset.saturating_sub(1)),
            None => None,
        };
        (self.cursor, self.column) = (next.map_or(self.cursor, |(offset, _)| offset), None);
    }

    /// Puts the cursor at `point`, and says whether it was there already.
    pub(super) fn click(&mut self, point: Position, corpus: &Corpus) -> bool {
        let Some(top) = self.top.filter(|_| self.area.contains(point)) else { return false };
        let Passage { wrapped, margin, .. } = self.passage(corpus);
        let row = wrapped.below(top, (point.y - self.area.y).into());
        let offset =
            offset_at(wrapped, row, usize::from(point.x - self.area.x).saturating_sub(margin));
        self.column = None;
        std::mem::replace(&mut self.cursor, offset) == offset
    }

    /// Scrolls so that the cursor shows in `area`, and returns the offset of the first row.
    pub(super) fn fit<'a>(&mut self, area: Rect, corpus: &'a Corpus) -> (Passage<'a>, usize) {
        self.area = area;
        let (passage, last_row) =
            (self.passage(corpus), usize::from(area.height.saturating_sub(1)));
        let wrapped = passage.wrapped;
        let top = self
            .top
            .map_or_else(|| wrapped.above(self.cursor, last_row / 3), |top| wrapped.row_start(top));
        let top = top.max(wrapped.above(self.cursor, last_row)).min(wrapped.row_start(self.cursor));
        let top = top.min(wrapped.above(usize::MAX, last_row));
        self.top = Some(top);
        (passage, top)
    }
}

/// The glyph at a column of the row that starts at `start`, or its last.
fn offset_at(wrapped: Wrapped, start: usize, column: usize) -> usize {
    let mut used = 0;
    let reached = wrapped.glyphs(start).take_while(|(_, glyph)| {
        used += glyph.width;
        used - glyph.width <= column
    });
    reached.last().map_or(start, |(offset, _)| offset)
}

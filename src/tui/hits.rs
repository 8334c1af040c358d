//! Finding one's way in a list of places, in time that does not grow with its length.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::screen::canvas::{Canvas, take_left, take_top};
use super::screen::charts::share;
use super::screen::list::RowTexts;
use super::screen::passage::{ROW_BYTES, named, text_of};
use crate::Corpus;
use crate::query::{Matches, Occurrence};

/// The first of `0..count` that is not `is_before`, which holds for some first ones only.
pub(super) fn first_not(count: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        if is_before(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

/// How many of `matches` start before a byte of a document.
pub(super) fn rows_before(matches: &Matches, document: usize, start: usize) -> usize {
    let is_before =
        |row| matches.get(row).is_some_and(|hit| (hit.document, hit.start) < (document, start));
    first_not(matches.len(), is_before)
}

/// Each of `matches` as the line that it stands in, or as much of a long one as is near it.
pub(super) fn lines_of(corpus: &Corpus, matches: &Arc<Matches>) -> RowTexts {
    const REACH: usize = 256;
    let corpus = corpus.clone();
    RowTexts::new(matches, matches.len(), move |matches, row| {
        let hit = matches.get(row)?;
        let text = corpus.document_text(hit.document);
        let last = hit.end.clamp(hit.start, hit.start + ROW_BYTES);
        let (start, end) = (hit.start.saturating_sub(REACH), text.len().min(last + REACH));
        let start =
            memchr::memrchr(b'\n', &text[start..hit.start]).map_or(start, |at| start + at + 1);
        let end = memchr::memchr(b'\n', &text[last..end]).map_or(end, |at| last + at);
        Some(named(&corpus, hit.document, &text_of(&corpus, Occurrence { start, end, ..hit }, end)))
    })
}

impl Canvas<'_> {
    /// Takes the top row of `area` to show where in the corpus `matches` lie.
    pub(super) fn strip(
        &mut self,
        area: &mut Rect,
        corpus: &Corpus,
        matches: &Matches,
        selected: Option<usize>,
    ) {
        let (mut row, muted) = (take_top(area, 1), self.theme.muted);
        self.pen(take_left(&mut row, 7), 0).put(" where", muted);
        let (size, columns) =
            (corpus.joined().len().max(1), usize::from(row.width.saturating_sub(1)));
        let column_of = |row| matches.offset(row) * columns / size;
        let bounds: Vec<usize> = (0..=columns)
            .map(|column| first_not(matches.len(), |row| column_of(row) < column))
            .collect();
        let counts = || bounds.windows(2).map(|pair| pair[1].saturating_sub(pair[0]));
        let most = counts().max().unwrap_or(0);
        let shares: Vec<f64> = counts().map(|count| share(count, most)).collect();
        self.skyline(row, &shares, selected.map(column_of));
    }
}

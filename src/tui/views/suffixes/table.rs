//! The columns of the Suffixes view. A narrow window drops the less telling ones.

use ratatui::layout::Rect;

use crate::query::survey::Survey;
use crate::tui::screen::canvas::Pen;
use crate::tui::screen::charts::logarithmic;
use crate::tui::screen::passage::{PlaceColumn, ROW_BYTES, text_of};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::figure;
use crate::{Index, Interval};

pub(super) struct Table<'a> {
    index: &'a Index,
    survey: Option<&'a Survey>,
    interval: Option<Interval>,
    places: PlaceColumn<'a>,
    rank_width: usize,
    lcp_width: usize,
    bar_width: usize,
    bwt_width: usize,
    type_width: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        index: &'a Index,
        survey: Option<&'a Survey>,
        interval: Option<Interval>,
        area: Rect,
    ) -> Self {
        let from = |least: u16, width: usize| if area.width >= least { width } else { 0 };
        let is_token = index.text().reading().unit.is_token();
        Self {
            index,
            survey,
            interval,
            places: PlaceColumn::of_offsets(index.corpus(), area),
            rank_width: from(40, figure(index.suffix_count()).len().max(4) + 1),
            lcp_width: survey.map_or(6, |survey| figure(survey.longest).len().max(3)),
            bar_width: from(50, 6 + from(90, 4)),
            bwt_width: from(60, if is_token { 9 } else { 5 }),
            type_width: from(60, 4),
        }
    }

    pub(super) fn heading(&self, pen: &mut Pen) {
        let muted = pen.theme.muted;
        pen.gap(1).right("rank ", self.rank_width, muted);
        self.places.heading(pen);
        pen.right("LCP", self.lcp_width, muted).gap(1 + self.bar_width);
        pen.right("BWT ", self.bwt_width, muted).column(self.type_width).put("type", muted);
        pen.put("  suffix", muted);
    }

    pub(super) fn row(&self, pen: &mut Pen, rank: usize) {
        let Some(suffix) = self.index.suffix(rank) else { return };
        let (theme, corpus, text) = (*pen.theme, self.index.corpus(), self.index.text());
        let position = self.index.array().suffix(rank);
        pen.right(figure(rank) + " ", self.rank_width, theme.muted);
        self.places.draw(pen, suffix.occurrence);
        pen.right(figure(suffix.lcp), self.lcp_width, PLAIN).gap(1);
        let share = self.survey.map_or(0.0, |survey| logarithmic(suffix.lcp, survey.longest));
        pen.bar(share, self.bar_width);

        let mut bwt = pen.column(self.bwt_width);
        match position.checked_sub(1).filter(|&before| text.remaining(before) > 0) {
            Some(before) => {
                let unit = text_of(corpus, text.span(before, 1).into(), 64);
                let unit: &[u8] = if *unit == *b" " { "␣".as_bytes() } else { &unit };
                bwt.right(unit, self.bwt_width.saturating_sub(1), PLAIN)
            }
            None => bwt.right("$ ", self.bwt_width, theme.muted),
        };
        let kind = self.survey.map_or("", |survey| survey.suffix_type(position));
        pen.column(self.type_width).put(kind, theme.muted);

        let interval = self.interval.filter(|interval| interval.ranks().contains(&rank));
        pen.put(bracket(interval, rank), theme.accent).gap(1);

        let bytes =
            |length| self.index.occurrence(rank, length).map_or(0, |span| span.end - span.start);
        let (shared, marked) = (bytes(suffix.lcp), bytes(interval.map_or(0, Interval::length)));
        let style = |offset| match offset {
            _ if offset < shared => theme.shared,
            _ if offset < marked => theme.strong,
            _ => PLAIN,
        };
        pen.styled(&text_of(corpus, suffix.occurrence, ROW_BYTES), &style).put("$", theme.muted);
    }
}

/// The piece of the bracket around `interval` that stands at `rank`, which it holds.
pub(crate) fn bracket(interval: Option<Interval>, rank: usize) -> &'static str {
    interval.map_or(" ", |interval| match (rank == interval.start, rank + 1 == interval.end) {
        (true, true) => "[",
        (true, false) => "┌",
        (false, true) => "└",
        (false, false) => "│",
    })
}

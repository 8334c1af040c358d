//! The sorted suffixes around one place of a finding: what the index has to show for it.

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::query::Occurrence;
use crate::request::units;
use crate::tui::screen::canvas::{Canvas, Pen};
use crate::tui::screen::charts::share;
use crate::tui::screen::glyphs;
use crate::tui::screen::passage::{PlaceColumn, ROW_BYTES, as_indexed};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::figure;
use crate::tui::views::Destination;
use crate::tui::views::suffixes::bracket;
use crate::{Index, Interval, Strand, Unit};

const BAR_WIDTH: usize = 4;

pub(super) struct Evidence {
    index: Arc<Index>,
    rank: usize,
    interval: Interval,
}

/// `span` without its first `bytes`, read on its strand.
fn after(span: Occurrence, bytes: usize) -> Occurrence {
    match span.strand {
        Strand::Forward => Occurrence { start: span.end.min(span.start + bytes), ..span },
        Strand::Reverse => {
            Occurrence { end: span.start.max(span.end.saturating_sub(bytes)), ..span }
        }
    }
}

impl Evidence {
    pub(super) fn new(
        index: Arc<Index>,
        place: Occurrence,
        known: Option<Interval>,
    ) -> Option<Self> {
        let (rank, interval) = index.suffix_at(place, known)?;
        Some(Self { index, rank, interval })
    }

    pub(super) fn destination(&self) -> Destination {
        Destination::Suffix {
            index: self.index.clone(),
            rank: self.rank,
            marked: Some(self.interval),
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let Self { index, rank, interval } = self;
        let note = match interval.length {
            0 => "none starts as this one does".into(),
            length => format!("{} share {}", figure(interval.count()), units(index, length)),
        };
        let area = canvas.titled(area, "Sorted suffixes, with LCP", &note);
        let (height, theme) = (usize::from(area.height), canvas.theme);
        // All of the interval in the middle if it fits, and else the part around the rank.
        let first = match height.checked_sub(interval.count()) {
            Some(spare) => interval.start.saturating_sub(spare / 2),
            None => rank
                .saturating_sub(height / 2)
                .max(interval.start.saturating_sub(1))
                .min((interval.end + 1).saturating_sub(height)),
        };
        let first = first.min(index.suffix_count().saturating_sub(height));
        let suffixes: Vec<_> =
            (first..first + height).map_while(|rank| index.suffix(rank)).collect();
        let highest = suffixes.iter().map(|suffix| suffix.lcp).max().unwrap_or(0);
        let places = PlaceColumn::new(index.corpus(), area);
        for (row, suffix) in suffixes.into_iter().enumerate() {
            let mut pen = canvas.pen(area, row);
            pen.put(if suffix.rank == *rank { "›" } else { " " }, theme.accent);
            pen.right(figure(suffix.lcp), figure(highest).len().max(5), PLAIN).gap(1);
            pen.bar(share(suffix.lcp, highest), BAR_WIDTH).gap(1);
            let is_inside = interval.length > 0 && interval.ranks().contains(&suffix.rank);
            let start = |length| index.occurrence(suffix.rank, length).unwrap_or(suffix.occurrence);
            places.draw(&mut pen, start(interval.length.max(1)));
            pen.put(bracket(Some(*interval).filter(|_| is_inside), suffix.rank), theme.accent)
                .gap(1);
            if is_inside {
                self.draw_text(&mut pen, suffix.occurrence, start(interval.length));
            } else {
                pen.put(as_indexed(index, suffix.occurrence), theme.muted).put("$", theme.muted);
            }
        }
    }

    /// Leaves out the middle of a long shared text, since the news is where the copies part.
    fn draw_text(&self, pen: &mut Pen, suffix: Occurrence, shared: Occurrence) {
        let (index, theme, third) = (&*self.index, *pen.theme, pen.room() / 3);
        let (start, length) = (as_indexed(index, shared), shared.end.saturating_sub(shared.start));
        if glyphs::head(&start, 2 * third).len() == start.len() {
            pen.put(start, theme.shared);
        } else {
            let end = as_indexed(index, after(shared, length.saturating_sub(ROW_BYTES)));
            pen.put(glyphs::head(&start, third), theme.shared).put(" … ", theme.muted);
            pen.put(glyphs::tail(&end, third.saturating_sub(3)), theme.shared);
        }
        let is_template = index.text().reading().unit == Unit::Template;
        pen.put(if is_template { "\n" } else { "" }, PLAIN);
        pen.put(as_indexed(index, after(suffix, length)), PLAIN).put("$", theme.muted);
    }
}

//! One answer of the Compare view, and its rows.

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::numbers::counted;
use crate::query::Occurrence;
use crate::query::passages::{Passage, PassageOptions, Passages};
use crate::request::{ReadingFlags, Session, units};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::list::List;
use crate::tui::screen::passage::{PlaceColumn, ROW_BYTES, text_of};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, percent};
use crate::{Control, Index, Result};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Query {
    /// `None` compares every document with every other, and with itself.
    pub(super) documents: Option<[usize; 2]>,
    pub(super) min_length: Option<usize>,
}

pub(super) struct Found {
    pub(super) query: Query,
    pub(super) index: Arc<Index>,
    pub(super) passages: Passages,
}

impl Found {
    pub(super) fn new(query: Query, session: &Session, control: &Control) -> Result<Self> {
        let index = session.passage_index(ReadingFlags::default(), control)?;
        let options = PassageOptions {
            min_length: query.min_length,
            control: control.clone(),
            ..Default::default()
        };
        let passages = match query.documents {
            Some([one, other]) => index.passages_of(one, other, &options)?,
            None => index.passages(&options)?,
        };
        Ok(Self { query, index, passages })
    }

    /// The best passage of those that reach into the most of `places`.
    pub(super) fn row_at(&self, places: [Occurrence; 2]) -> usize {
        let misses = |&(passage, _): &(Passage, usize)| {
            let is_missed = |place: &&Occurrence| {
                let reaches = |side: Occurrence| {
                    side.document == place.document
                        && side.start < place.end
                        && place.start < side.end
                };
                !reaches(passage.first) && !reaches(passage.second)
            };
            places.iter().filter(is_missed).count()
        };
        self.passages.iter().zip(0..).min_by_key(misses).map_or(0, |(_, row)| row)
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, area: Rect, list: &mut List) {
        let (corpus, muted, passages) = (self.index.corpus(), canvas.theme.muted, &self.passages);
        let mut area = canvas.titled(area, &counted(passages.total(), "passage"), &list.place());
        if passages.is_empty() {
            let least = units(&self.index, passages.min_length());
            let text =
                format!("No passage has {least} or more in common. Press - for shorter ones.");
            return canvas.notice(area, &text, PLAIN);
        }
        // The settings name a chosen pair, so its rows need not.
        let places = match self.query.documents {
            Some(documents) => {
                documents.map(|document| PlaceColumn::within(corpus, document, area))
            }
            None => {
                [PlaceColumn::new(corpus, Rect { width: area.width.saturating_mul(4) / 3, ..area });
                    2]
            }
        };
        let width = passages.get(0).map_or(0, |first| figure(first.matched).len()).max(7);
        let mut pen = canvas.pen(take_top(&mut area, 1), 0);
        pen.right("matched", width + 1, muted).put(" alike ", muted);
        places.iter().for_each(|places| places.heading(&mut pen));
        pen.put(" text", muted);
        list.draw(canvas, area, &mut |pen, row| {
            let Some(passage) = passages.get(row) else { return };
            pen.right(figure(passage.matched), width, PLAIN)
                .right(percent(passage.identity), 6, PLAIN)
                .gap(1);
            places[0].draw(pen, passage.first);
            places[1].draw(pen, passage.second);
            pen.gap(1).cut(text_of(corpus, passage.first, ROW_BYTES), PLAIN);
        });
    }
}

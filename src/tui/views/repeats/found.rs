//! One answer of the Repeats view, and its rows.

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::numbers::counted;
use crate::query::{self, Occurrence, Repeat, RepeatOptions, RepeatOrder, TandemRepeats};
use crate::request::{KindFlag, ReadingFlags, units};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::list::List;
use crate::tui::screen::passage::{PlaceColumn, as_indexed, quotation};
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::figure;
use crate::{Control, Index, Result};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Query {
    pub(super) flags: ReadingFlags,
    pub(super) kind: KindFlag,
    pub(super) min_length: Option<usize>,
    pub(super) order: RepeatOrder,
    pub(super) distinct: bool,
    /// Lists only the variants of this repeat.
    pub(super) variants_of: Option<Repeat>,
}

enum Listing {
    Groups(query::Repeats),
    Runs(TandemRepeats),
}

pub(super) struct Found {
    pub(super) query: Query,
    pub(super) index: Arc<Index>,
    pub(super) min_length: usize,
    listing: Listing,
}

/// A repeat or a tandem run.
pub(super) struct Row {
    pub(super) length: usize,
    /// Occurrences, or whole copies of a run.
    pub(super) count: usize,
    /// Documents, or the period of a run.
    pub(super) detail: usize,
    pub(super) span: Occurrence,
    /// `None` for a run.
    pub(super) repeat: Option<Repeat>,
}

impl Found {
    pub(super) fn new(
        &(query, limit): &(Query, Option<usize>),
        index: Arc<Index>,
        control: &Control,
    ) -> Result<Self> {
        let kind = match query.kind {
            KindFlag::Maximal | KindFlag::Tandem => query::RepeatKind::Maximal,
            KindFlag::Supermaximal => query::RepeatKind::Supermaximal,
            KindFlag::All => query::RepeatKind::All,
        };
        let options = RepeatOptions {
            kind,
            min_length: query.min_length,
            order: query.order,
            distinct: query.distinct,
            limit,
            control: control.clone(),
            ..RepeatOptions::default()
        };
        let listing = match (query.kind, &query.variants_of) {
            (KindFlag::Tandem, _) => Listing::Runs(index.tandem_repeats(&options)?),
            (_, Some(repeat)) => Listing::Groups(index.variants_of(repeat, &options)?),
            _ => Listing::Groups(index.repeats(&options)?),
        };
        Ok(Self { query, min_length: index.min_length_for(&options)?, index, listing })
    }

    pub(super) fn total(&self) -> usize {
        match &self.listing {
            Listing::Groups(groups) => groups.total(),
            Listing::Runs(runs) => runs.total(),
        }
    }

    /// The total, unless the search for distinct rows stopped before the last.
    pub(super) fn exact_total(&self) -> Option<usize> {
        Some(self.total()).filter(|&total| !self.query.distinct || total == self.len())
    }

    /// How many of them have been listed so far.
    pub(super) fn len(&self) -> usize {
        match &self.listing {
            Listing::Groups(groups) => groups.len(),
            Listing::Runs(runs) => runs.len(),
        }
    }

    pub(super) fn row(&self, row: usize) -> Option<Row> {
        match &self.listing {
            Listing::Groups(groups) => groups.get(row).map(|repeat| Row {
                length: repeat.length,
                count: repeat.count,
                detail: repeat.documents,
                span: repeat.first,
                repeat: Some(repeat),
            }),
            Listing::Runs(runs) => runs.get(row).map(|run| Row {
                length: run.length,
                count: run.copies,
                detail: run.period,
                span: run.run,
                repeat: None,
            }),
        }
    }

    pub(super) fn title(&self) -> String {
        let noun = match self.query.kind {
            KindFlag::Maximal => "maximal repeat",
            KindFlag::Supermaximal => "supermaximal repeat",
            KindFlag::Tandem => "tandem run",
            KindFlag::All => "LCP interval",
        };
        match (self.query.variants_of, self.exact_total()) {
            (Some(repeat), _) => {
                let text = quotation(self.index.corpus(), repeat.first);
                format!("{text} and {}", counted(self.total().saturating_sub(1), "variant"))
            }
            _ if !self.query.distinct => counted(self.total(), noun),
            (_, Some(total)) => counted(total, &format!("distinct {noun}")),
            (_, None) => format!("Over {}", counted(self.len(), &format!("distinct {noun}"))),
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, mut area: Rect, list: &mut List) {
        let (theme, corpus) = (canvas.theme, self.index.corpus());
        if self.total() == 0 {
            let length = units(&self.index, self.min_length);
            let advice =
                if self.min_length > 1 { " Press - to look for shorter ones." } else { "" };
            return canvas.notice(
                area,
                &format!("There are none of {length} or more.{advice}"),
                PLAIN,
            );
        }
        let names = match self.listing {
            Listing::Runs(_) => ["length", "copies", "period"],
            _ => ["length", "count", if corpus.document_count() > 1 { "docs" } else { "" }],
        };
        let (heading, places) = (take_top(&mut area, 1), PlaceColumn::new(corpus, area));
        let figures = |row: &Row| [row.length, row.count, row.detail].map(figure);
        let mut widths = names.map(str::len);
        for row in list.fit(area).into_iter().filter_map(|row| self.row(row)) {
            for (width, figure) in
                widths.iter_mut().zip(figures(&row)).filter(|(width, _)| **width > 0)
            {
                *width = figure.len().max(*width);
            }
        }
        let mut pen = canvas.pen(heading, 0);
        pen.gap(1);
        for (name, width) in names.into_iter().zip(widths) {
            pen.right(name, width, theme.muted).gap(1);
        }
        places.heading(&mut pen);
        pen.put(" text", theme.muted);
        list.draw(canvas, area, &mut |pen, row| {
            let Some(row) = self.row(row) else {
                pen.put("…", theme.muted);
                return;
            };
            for (figure, width) in figures(&row).into_iter().zip(widths) {
                pen.right(figure, width, PLAIN).gap(1);
            }
            places.draw(pen, row.span);
            pen.gap(1).exactly(&as_indexed(&self.index, row.span), PLAIN);
        });
    }
}

//! What repeats, with settings that change in place.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::sorted::Sorted;
use super::steps::{self, next_of, round_step};
use super::{Context, Effect, Entry, Tab, View};
use crate::numbers::counted;
use crate::query::{self, Occurrence, RepeatOptions, RepeatOrder, TandemRepeats};
use crate::request::{Choice, KindFlag, Question, ReadingFlags, RepeatFlags, Request, units};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, take_top};
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{PlaceColumn, ROW_BYTES, named, text_of};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, times};
use crate::tui::system::task::{Answer, State};
use crate::{Control, Index, Interval, Result};

const KINDS: [KindFlag; 4] =
    [KindFlag::Maximal, KindFlag::Supermaximal, KindFlag::Tandem, KindFlag::All];
const ORDERS: [RepeatOrder; 4] =
    [RepeatOrder::Length, RepeatOrder::Count, RepeatOrder::Coverage, RepeatOrder::Position];

#[derive(Clone, Copy, Default, PartialEq)]
struct Query {
    flags: ReadingFlags,
    kind: KindFlag,
    min_length: Option<usize>,
    order: RepeatOrder,
}

enum Listing {
    Groups(query::Repeats),
    Runs(TandemRepeats),
}

struct Found {
    query: Query,
    index: Arc<Index>,
    min_length: usize,
    listing: Listing,
}

/// A repeat or a tandem run.
struct Row {
    length: usize,
    /// Occurrences, or whole copies of a run.
    count: usize,
    /// Documents, or the period of a run.
    detail: usize,
    span: Occurrence,
    interval: Option<Interval>,
}

impl Found {
    fn new(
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
            limit,
            control: control.clone(),
            ..RepeatOptions::default()
        };
        let listing = match query.kind {
            KindFlag::Tandem => Listing::Runs(index.tandem_repeats(&options)?),
            _ => Listing::Groups(index.repeats(&options)?),
        };
        Ok(Self { query, min_length: index.min_length_for(&options)?, index, listing })
    }

    fn total(&self) -> usize {
        match &self.listing {
            Listing::Groups(groups) => groups.total(),
            Listing::Runs(runs) => runs.total(),
        }
    }

    /// How many of them have been listed so far.
    fn len(&self) -> usize {
        match &self.listing {
            Listing::Groups(groups) => groups.len(),
            Listing::Runs(runs) => runs.len(),
        }
    }

    fn row(&self, row: usize) -> Option<Row> {
        match &self.listing {
            Listing::Groups(groups) => groups.get(row).map(|repeat| Row {
                length: repeat.length,
                count: repeat.count,
                detail: repeat.documents,
                span: repeat.first,
                interval: Some(repeat.interval),
            }),
            Listing::Runs(runs) => runs.get(row).map(|run| Row {
                length: run.length,
                count: run.copies,
                detail: run.period,
                span: run.run,
                interval: None,
            }),
        }
    }

    fn title(&self) -> String {
        let noun = match self.query.kind {
            KindFlag::Maximal => "maximal repeat",
            KindFlag::Supermaximal => "supermaximal repeat",
            KindFlag::Tandem => "tandem run",
            KindFlag::All => "LCP interval",
        };
        counted(self.total(), noun)
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, list: &mut List) {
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
            pen.gap(1).exactly(&text_of(corpus, row.span, ROW_BYTES), PLAIN);
        });
    }
}

#[derive(Clone, Default)]
pub(super) struct Repeats {
    rows: Sorted<Query>,
    found: Answer<(Query, Option<usize>), Found>,
}

impl Repeats {
    pub(super) fn new(context: &Context) -> Self {
        Self {
            rows: Sorted::new(Query {
                flags: context.flags_of(&context.index),
                ..Query::default()
            }),
            ..Self::default()
        }
    }

    fn selected(&self) -> Option<(&Found, Row)> {
        let found = self.found.shown()?;
        Some((found, found.row(self.rows.list.selected()?)?))
    }

    fn min_length(&self) -> Option<usize> {
        let found =
            self.found.shown().filter(|found| found.query.flags.unit == self.rows.query.flags.unit);
        self.rows.query.min_length.or(found.map(|found| found.min_length))
    }

    fn settings(&self, context: &Context) -> Vec<Setting> {
        let Query { flags, kind, order, .. } = self.rows.query;
        let length = self.min_length().map_or("…".into(), figure);
        let mut settings = vec![
            Setting::value(Action::Kind, kind.flag_value()),
            Setting::value(Action::Length(1), format!("length ≥ {length}")),
            Setting::value(Action::Order, format!("by {}", order.flag_value())),
        ];
        if !context.corpus().is_sequences() {
            settings.push(context.unit_setting(flags));
            settings.extend(context.within_setting(flags));
            settings.push(Setting::switch(Action::Case, "ignore case", flags.ignore_case));
        } else if context.corpus().is_nucleotides() {
            settings.push(Setting::switch(Action::Strands, "both strands", flags.both_strands));
        }
        settings
    }
}

impl View for Repeats {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Repeats)
    }

    fn refresh(&mut self, context: &mut Context) {
        let work = context.on_index(self.rows.query.flags, Found::new);
        self.found.want(&context.workers, &self.rows.question(), work);
        self.rows.list.resize(self.found.shown().map_or(0, |found| found.total()));
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.found.state()
    }

    fn retry(&mut self) {
        self.found.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        canvas.settings(take_top(&mut area, 1), self.scope(), &self.settings(context));
        let Some(found) = self.found.shown() else {
            let area = canvas.titled(area, "Repeats", "");
            return canvas.awaiting(area, self.found.state());
        };
        let (list, pane) = canvas.split(area);
        let list = canvas.titled(list, &found.title(), &self.rows.list.place());
        found.draw(canvas, list, &mut self.rows.list);
        canvas.context(pane, context.corpus(), self.selection(context));
    }

    fn caption(&self, context: &Context) -> String {
        let Some((found, row)) = self.selected() else { return String::new() };
        let size = |length| units(&found.index, length);
        match row.interval {
            None => format!("{}, {} in a row", size(row.detail), times(row.count)),
            Some(_) if context.corpus().document_count() == 1 => {
                format!("{}, {}", size(row.length), times(row.count))
            }
            Some(_) => format!(
                "{}, {} in {}",
                size(row.length),
                times(row.count),
                counted(row.detail, "document")
            ),
        }
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.selected().map(|(_, row)| row.span)
    }

    fn export(&self, _: &Context) -> Option<Export> {
        let (Query { flags: reading, kind, min_length, order }, found) =
            (self.rows.query, self.found.current());
        let sort = Some(order).filter(|&order| order != RepeatOrder::default());
        let min_length = found.map(|found| found.min_length).or(min_length);
        let flags = RepeatFlags { kind, min_length, sort, ..Default::default() };
        let request = Request { reading, ..Request::new(Question::Repeats(flags)) };
        Some(Export::rows(request, found.map(|found| found.total())))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.rows.list)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let found = self.found.shown()?;
        Some(RowTexts::new(found, found.len(), |found, row| {
            let (corpus, span) = (found.index.corpus(), found.row(row)?.span);
            Some(named(corpus, span.document, &text_of(corpus, span, ROW_BYTES)))
        }))
    }

    fn reloaded(&self, _: &Context, _: &Context) -> Option<Box<dyn View>> {
        Some(Box::new(Self { rows: self.rows.carried_over(), ..Self::default() }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let mut query = self.rows.query;
        match action {
            Action::Open => {
                return match self.selected() {
                    Some((found, Row { interval: Some(interval), .. })) => {
                        context.list_places(&found.index, interval, None)
                    }
                    _ => Effect::show_text(self.selection(context)),
                };
            }
            Action::AskLength => return Effect::Ask(action, "Minimum length".into()),
            Action::Length(direction) => {
                query.min_length = self.min_length().map(|length| round_step(length, direction));
            }
            Action::Kind => query.kind = next_of(&KINDS, query.kind),
            Action::Order => query.order = next_of(&ORDERS, query.order),
            Action::Unit if context.next_unit(&mut query.flags) => query.min_length = None,
            Action::Unit => return steps::only_one_unit(),
            Action::Within if context.next_within(&mut query.flags) => {}
            Action::Within => return steps::no_parts(),
            Action::Case if !context.corpus().is_sequences() => query.flags.ignore_case ^= true,
            Action::Strands if context.corpus().is_nucleotides() => {
                query.flags.both_strands ^= true
            }
            Action::Strands => return steps::only_one_strand(),
            _ => return Effect::Nothing,
        }
        self.rows.ask(query)
    }

    fn accept(&mut self, entry: Entry, _: &Context) -> Result<Effect, String> {
        Ok(self.rows.ask(Query { min_length: Some(entry.positive()?), ..self.rows.query }))
    }
}

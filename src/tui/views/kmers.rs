//! The k-mers with their counts, and their spectrum.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::sorted::Sorted;
use super::steps::{self, next_of};
use super::{Context, Destination, Effect, Entry, Tab, View};
use crate::numbers::counted;
use crate::query::{self, Kmer, KmerOptions, KmerOrder, Occurrence};
use crate::request::{Choice, KmerFlags, Question, ReadingFlags, Request, units};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, SIDE_BY_SIDE, take_left, take_top};
use crate::tui::screen::charts::{fitting_bins, share};
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{as_indexed, quotation};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, percent, times};
use crate::tui::system::task::{Answer, State};
use crate::{Control, Index, Interval, Result, Unit};

/// Making a row takes time in proportion to its count, so a worker makes this many rows on each
/// side of the selection's own.
const PAGE: usize = 256;

#[derive(Clone, Copy, Default, PartialEq)]
struct Query {
    flags: ReadingFlags,
    k: usize,
    order: KmerOrder,
}

struct Table {
    query: Query,
    index: Arc<Index>,
    kmers: query::Kmers,
    /// Each count, and how many k-mers have it.
    spectrum: Vec<(usize, usize)>,
    /// The sum of all counts.
    occurrences: usize,
}

impl Table {
    fn new(
        &(query, limit): &(Query, Option<usize>),
        index: Arc<Index>,
        control: &Control,
    ) -> Result<Self> {
        let options = KmerOptions {
            order: query.order,
            limit,
            control: control.clone(),
            ..Default::default()
        };
        let bins = index.kmer_spectrum(query.k, &options)?;
        Ok(Self {
            query,
            kmers: index.kmers(query.k, &options)?,
            spectrum: bins.iter().map(|bin| (bin.count, bin.kmers)).collect(),
            occurrences: bins.iter().map(|bin| bin.count * bin.kmers).sum(),
            index,
        })
    }
}

/// The rows around the selection.
struct Window {
    table: Arc<Table>,
    /// Each with its number, in order.
    rows: Vec<(usize, Kmer)>,
}

impl Window {
    fn row(&self, row: usize) -> Option<&Kmer> {
        let found = self.rows.binary_search_by_key(&row, |&(number, _)| number);
        found.ok().map(|place| &self.rows[place].1)
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, list: &mut List) {
        let Table { query, index, kmers, spectrum, .. } = &*self.table;
        let kind = if query.flags.both_strands { "canonical" } else { "different" };
        let title = counted(kmers.total(), &format!("{kind} {}-mer", query.k));
        let (area, theme) = (canvas.titled(area, &title, &list.place()), canvas.theme);
        if kmers.total() == 0 {
            canvas.notice(area, "No document is that long. Press - to lower k.", PLAIN);
        }
        let most = spectrum.last().map_or(0, |&(count, _)| count);
        list.draw(canvas, area, &mut |pen, row| {
            let Some(kmer) = self.row(row) else {
                pen.put("…", theme.muted);
                return;
            };
            pen.right(figure(kmer.count), figure(most).len(), PLAIN).gap(1);
            pen.bar(share(kmer.count, most), pen.room() / 4).put(" “", theme.muted);
            pen.cut(as_indexed(index, kmer.first), PLAIN).put("”", theme.muted);
        });
    }
}

#[derive(Clone, Default)]
pub(super) struct Kmers {
    rows: Sorted<Query>,
    table: Answer<(Query, Option<usize>), Table>,
    /// For a table, known by its query and its number of rows, and some of its rows.
    window: Answer<(Query, usize, Vec<usize>), Window>,
}

/// A length at which the commonest k-mers tend to mean something.
fn usual_k(context: &Context, flags: ReadingFlags) -> usize {
    match context.unit(flags) {
        Unit::Word => 2,
        Unit::Line | Unit::Template => 1,
        _ if context.corpus().joined().len() < 200 => 2,
        _ if context.corpus().is_nucleotides() => 8,
        _ => 4,
    }
}

impl Kmers {
    pub(super) fn new(context: &Context) -> Self {
        let flags = context.flags_of(&context.index);
        Self {
            rows: Sorted::new(Query { flags, k: usual_k(context, flags), ..Query::default() }),
            ..Self::default()
        }
    }

    fn selected(&self) -> Option<(&Table, &Kmer)> {
        let window = self.window.shown()?;
        Some((&window.table, window.row(self.rows.list.selected()?)?))
    }

    /// Acts on the suffixes that start with the selected k-mer.
    fn with_interval(&self, act: impl Fn(&Arc<Index>, Interval) -> Effect) -> Effect {
        let Some((table, kmer)) = self.selected() else { return Effect::Nothing };
        let index = &table.index;
        let ranks = match kmer.rank {
            Some(rank) => rank..rank + kmer.count,
            None => index.ranks(index.corpus().excerpt(kmer.first)),
        };
        act(index, Interval { length: table.query.k, start: ranks.start, end: ranks.end })
    }
}

impl View for Kmers {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Kmers)
    }

    fn refresh(&mut self, context: &mut Context) {
        let work = context.on_index(self.rows.query.flags, Table::new);
        self.table.want(&context.workers, &self.rows.question(), work);
        let Some(table) = self.table.shown().cloned() else { return };
        let wanted = self.rows.list.pages_around(PAGE);
        self.window.want(
            &context.workers,
            &(table.query, table.kmers.len(), wanted),
            move |(.., wanted), control| {
                let rows = wanted.iter().map_while(|&row| Some((row, table.kmers.get(row)?)));
                let rows =
                    rows.map(|kmer| control.check().map(|()| kmer)).collect::<Result<_>>()?;
                Ok(Window { table, rows })
            },
        );
        self.rows.list.resize(self.window.shown().map_or(0, |window| window.table.kmers.total()));
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.table.state().then(self.window.state())
    }

    fn retry(&mut self) {
        self.table.retry();
        self.window.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let Query { flags, k, order, .. } = self.rows.query;
        let mut settings = vec![
            Setting::value(Action::Length(1), format!("k = {}", figure(k))),
            Setting::value(Action::Order, format!("by {}", order.flag_value())),
        ];
        if !context.corpus().is_sequences() {
            settings.push(context.unit_setting(flags));
            settings.extend(context.within_setting(flags));
        }
        canvas.settings(&mut area, self.scope(), &settings);
        let Some(window) = self.window.shown() else {
            let area = canvas.titled(area, "K-mers", "");
            return canvas.awaiting(area, self.state(context));
        };
        let (mut list, mut pane) = canvas.split(area);
        let spectrum = if area.width >= SIDE_BY_SIDE {
            take_top(&mut pane, area.height / 2)
        } else {
            let left = take_left(
                &mut list,
                if area.width < 70 { area.width } else { area.width * 11 / 20 },
            );
            canvas.divider(take_left(&mut list, 1));
            std::mem::replace(&mut list, left)
        };
        window.draw(canvas, list, &mut self.rows.list);
        let spectrum = canvas.titled(spectrum, "Spectrum", "count, k-mers");
        canvas.histogram(spectrum, &fitting_bins(&window.table.spectrum, spectrum.height.into()));
        canvas.context(pane, context.corpus(), self.selection(context));
    }

    fn caption(&self, context: &Context) -> String {
        let Some((table, kmer)) = self.selected() else { return String::new() };
        format!(
            "{} occurs {}: {} of all strings of {}",
            quotation(context.corpus(), kmer.first),
            times(kmer.count),
            percent(share(kmer.count, table.occurrences)),
            units(&table.index, table.query.k),
        )
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.selected().map(|(_, kmer)| kmer.first)
    }

    fn export(&self, _: &Context) -> Option<Export> {
        let Query { flags: reading, k, order, .. } = self.rows.query;
        let sort = Some(order).filter(|&order| order != KmerOrder::default());
        let flags = KmerFlags { k, sort, canonical: reading.both_strands, ..KmerFlags::default() };
        let reading = ReadingFlags { both_strands: false, ..reading };
        let request = Request { reading, ..Request::new(Question::Kmers(flags)) };
        Some(Export::rows(request, self.table.current().map(|table| table.kmers.total())))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.rows.list)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let table = &self.window.shown()?.table;
        Some(RowTexts::new(table, table.kmers.len(), |table, row| {
            Some(as_indexed(&table.index, table.kmers.get(row)?.first).into())
        }))
    }

    fn reloaded(&self, _: &Context, _: &Context) -> Option<Box<dyn View>> {
        Some(Box::new(Self { rows: self.rows.carried_over(), ..Self::default() }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let mut query = self.rows.query;
        match action {
            Action::Open => {
                return self.with_interval(|index, ranks| {
                    Effect::jump(Destination::interval(index, ranks))
                });
            }
            Action::Occurrences => {
                return self.with_interval(|index, ranks| context.list_places(index, ranks, None));
            }
            Action::AskLength => return Effect::Ask(action, "k".into()),
            Action::Length(direction) => query.k = query.k.saturating_add_signed(direction).max(1),
            Action::Order => {
                query.order = next_of(&[KmerOrder::Count, KmerOrder::Text], query.order)
            }
            Action::Unit if context.next_unit(&mut query.flags) => {
                query.k = usual_k(context, query.flags)
            }
            Action::Unit => return steps::only_one_unit(),
            Action::Within if context.next_within(&mut query.flags) => {}
            Action::Within => return steps::no_parts(),
            _ => return Effect::Nothing,
        }
        self.rows.ask(query)
    }

    fn accept(&mut self, entry: Entry, _: &Context) -> Result<Effect, String> {
        Ok(self.rows.ask(Query { k: entry.positive()?, ..self.rows.query }))
    }
}

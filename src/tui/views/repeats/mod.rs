//! What repeats, with settings that change in place.

mod found;

use ratatui::layout::Rect;

use self::found::{Found, Query, Row};
use super::sorted::Sorted;
use super::steps::{self, next_of, round_step};
use super::{Context, Effect, Entry, Tab, View};
use crate::Result;
use crate::numbers::counted;
use crate::query::{Occurrence, RepeatOrder};
use crate::request::{Choice, KindFlag, Question, ReadingFlags, RepeatFlags, Request, units};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::Canvas;
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{as_indexed, named};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::words::{figure, times};
use crate::tui::system::task::{Answer, State};

const KINDS: [KindFlag; 4] =
    [KindFlag::Maximal, KindFlag::Supermaximal, KindFlag::Tandem, KindFlag::All];
const ORDERS: [RepeatOrder; 5] = [
    RepeatOrder::Length,
    RepeatOrder::Count,
    RepeatOrder::Coverage,
    RepeatOrder::Surprise,
    RepeatOrder::Position,
];

#[derive(Clone, Default)]
pub(super) struct Repeats {
    rows: Sorted<Query>,
    /// The symbols that it was given for the kind of input.
    suited: Option<ReadingFlags>,
    found: Answer<(Query, Option<usize>), Found>,
}

impl Repeats {
    pub(super) fn new(context: &Context) -> Self {
        Self {
            rows: Sorted::new(Query {
                flags: context.suited_flags(),
                distinct: true,
                ..Query::default()
            }),
            suited: Some(context.suited_flags()),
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

    fn variants(&self) -> Effect {
        match self.selected() {
            Some((found, Row { repeat: variants_of @ Some(_), .. })) => {
                let min_length = Some(found.min_length);
                let query = Query { distinct: false, variants_of, min_length, ..found.query };
                Effect::cover(Self { rows: Sorted::new(query), ..Self::default() })
            }
            Some(_) => Effect::remark("Runs have no list of variants; d lists every run"),
            None => Effect::Nothing,
        }
    }

    fn settings(&self, context: &Context) -> Vec<Setting> {
        let Query { flags, kind, order, distinct, .. } = self.rows.query;
        let length = self.min_length().map_or("…".into(), figure);
        let mut settings = vec![
            Setting::switch(Action::Distinct, "distinct", distinct),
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
        if self.rows.query.variants_of.is_some() {
            Scope::Variants
        } else {
            Scope::View(Tab::Repeats)
        }
    }

    fn refresh(&mut self, context: &mut Context) {
        // The unit follows the kind that the input is taken as, until the user has chosen one.
        if let Some(flags) = self.suited.as_mut().filter(|flags| **flags == self.rows.query.flags)
            && *flags != context.suited_flags()
        {
            *flags = context.suited_flags();
            self.rows.ask(Query { flags: *flags, min_length: None, ..self.rows.query });
        }
        let work = context.on_index(self.rows.query.flags, Found::new);
        let question = if self.rows.query.distinct {
            self.rows.growing_question()
        } else {
            self.rows.question()
        };
        self.found.want(&context.workers, &question, work);
        self.rows.list.resize(self.found.shown().map_or(0, |found| found.total()));
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.found.state()
    }

    fn retry(&mut self) {
        self.found.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        if self.rows.query.variants_of.is_none() {
            canvas.settings(&mut area, self.scope(), &self.settings(context));
        }
        let Some(found) = self.found.shown() else {
            let area = canvas.titled(area, "Repeats", "");
            return canvas.awaiting(area, self.found.state());
        };
        let (list, pane) = canvas.split(area);
        let mut place = self.rows.list.place();
        place.extend((found.exact_total().is_none() && !place.is_empty()).then_some('+'));
        let list = canvas.titled(list, &found.title(), &place);
        found.draw(canvas, list, &mut self.rows.list);
        canvas.context(pane, context.corpus(), self.selection(context));
    }

    fn caption(&self, context: &Context) -> String {
        let Some((found, row)) = self.selected() else { return String::new() };
        let size = |length| units(&found.index, length);
        match row.repeat {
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
        // No command lists the variants of one row.
        let Query { flags: reading, kind, min_length, order, distinct, variants_of: None } =
            self.rows.query
        else {
            return None;
        };
        let found = self.found.current();
        let sort = Some(order).filter(|&order| order != RepeatOrder::default());
        let min_length = found.map(|found| found.min_length).or(min_length);
        let flags = RepeatFlags { kind, min_length, sort, distinct, ..Default::default() };
        let request = Request { reading, ..Request::new(Question::Repeats(flags)) };
        Some(Export::rows(request, found.and_then(|found| found.exact_total())))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.rows.list)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let found = self.found.shown()?;
        Some(RowTexts::new(found, found.len(), |found, row| {
            let (corpus, span) = (found.index.corpus(), found.row(row)?.span);
            Some(named(corpus, span.document, &as_indexed(&found.index, span)))
        }))
    }

    fn reloaded(&self, _: &Context, _: &Context) -> Option<Box<dyn View>> {
        Some(Box::new(Self {
            rows: self.rows.carried_over(),
            suited: self.suited,
            ..Self::default()
        }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let mut query = self.rows.query;
        match action {
            Action::Open => {
                return match self.selected() {
                    Some((found, Row { repeat: Some(repeat), .. })) => {
                        context.list_places(&found.index, repeat.interval, None)
                    }
                    _ => Effect::show_text(self.selection(context)),
                };
            }
            Action::Variants => return self.variants(),
            Action::Distinct => query.distinct ^= true,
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
        if query.kind == KindFlag::Tandem && query.order == RepeatOrder::Surprise {
            query.order = next_of(&ORDERS, query.order);
        }
        self.rows.ask(query)
    }

    fn accept(&mut self, entry: Entry, _: &Context) -> Result<Effect, String> {
        Ok(self.rows.ask(Query { min_length: Some(entry.positive()?), ..self.rows.query }))
    }
}

//! The text itself, shaded where it repeats.

mod pager;

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use self::pager::Pager;
use super::documents::Documents;
use super::places::Places;
use super::steps::round_step;
use super::{Context, Destination, Effect, Entry, Tab, View};
use crate::query::{Matches, Occurrence};
use crate::request::{Question, RepeatFlags, RepeatRows, units};
use crate::tui::export::Export;
use crate::tui::hits::rows_before;
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, SIDE_BY_SIDE, take_left, take_top};
use crate::tui::screen::charts::share;
use crate::tui::screen::list::List;
use crate::tui::screen::passage::{has_lines, heading, point, short_name};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::theme::{PLAIN, SHADES};
use crate::tui::screen::words::{figure, percent};
use crate::tui::system::task::State;
use crate::{Corpus, Result};

/// Where each shade starts, in multiples of the least length that is shaded.
const SHADE_FACTORS: [usize; SHADES] = [1, 3, 10, 50];

/// The greatest length that [`Coverage`](crate::query::Coverage) tells apart.
const LONGEST_SHADED: usize = u16::MAX as usize;

#[derive(Clone, Default)]
pub(super) struct Text {
    pager: Pager,
    /// What the last jump came to see.
    mark: Option<Occurrence>,
    min_length: Option<usize>,
    /// Beside the text, in a wide window.
    documents: List,
}

impl Text {
    fn min_length(&self, context: &Context) -> Option<usize> {
        self.min_length.or(context.shading.shown().map(|shading| shading.min_length))
    }

    fn here(&self) -> Occurrence {
        point(self.pager.document, self.pager.cursor)
    }

    /// Lists the copies of the longest repeat under the cursor, with the next one selected.
    fn list_copies(&self, context: &Context) -> Option<Effect> {
        let (shading, index, here) =
            (context.shading.shown()?.clone(), context.index.clone(), self.here());
        Some(context.later(move |control| {
            control.report("listing the copies", None)?;
            Ok(match shading.coverage.repeat_at(here.document, here.start) {
                Some(copies) => Effect::cover(Places::new(
                    index,
                    copies,
                    Some(point(here.document, here.start + 1)),
                )),
                None => Effect::remark("Nothing that repeats covers this place"),
            })
        }))
    }

    fn next_stretch(&self, direction: isize, context: &Context) -> Option<Effect> {
        let shading = context.shading.shown()?.clone();
        let (least, here) = (self.min_length(context)?, self.here());
        Some(context.later(move |control| {
            let found = shading.coverage.next_stretch(least, here, direction, control)?;
            Ok(found.map_or(Effect::remark("No further stretch is shaded"), |start| {
                Effect::Move(Destination::Text(start))
            }))
        }))
    }

    fn draw_legend(&self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let Some(least) = self.min_length(context) else { return };
        let setting = Setting::value(Action::Length(1), "shade repeats of");
        canvas.settings(&mut take_left(&mut area, 21), self.scope(), &[setting]);
        let shades = canvas.theme.shades;
        let mut pen = canvas.pen(area, 0);
        for (factor, shade) in SHADE_FACTORS.into_iter().zip(shades) {
            if least * factor <= LONGEST_SHADED {
                pen.put(format!(" {}+ ", figure(least * factor)), shade).gap(1);
            }
        }
    }

    fn draw_documents(&mut self, canvas: &mut Canvas, area: &mut Rect, corpus: &Corpus) {
        if corpus.document_count() < 2 || area.width < SIDE_BY_SIDE {
            self.documents = List::default();
            return;
        }
        self.documents.resize(corpus.document_count());
        self.documents.select(self.pager.document);
        let list = canvas.titled(take_left(area, area.width / 4), "Documents", "");
        canvas.divider(take_left(area, 1));
        self.documents.draw(canvas, list, &mut |pen, document| {
            pen.ending(short_name(corpus, document), pen.room(), PLAIN);
        });
    }
}

/// Whether the last of `hits` to start by the end of `bytes` reaches them.
fn is_hit(hits: &Matches, document: usize, bytes: &Range<usize>) -> bool {
    let hit = rows_before(hits, document, bytes.end).checked_sub(1).and_then(|row| hits.get(row));
    hit.is_some_and(|hit| hit.document == document && bytes.start < hit.end)
}

impl View for Text {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Text)
    }

    fn refresh(&mut self, context: &mut Context) {
        context.want_shading();
    }

    fn state<'a>(&'a self, context: &'a Context) -> State<'a> {
        context.shading.state()
    }

    fn is_usable_meanwhile(&self) -> bool {
        true
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let (corpus, theme, Pager { document, cursor, .. }) =
            (context.corpus(), canvas.theme, &self.pager);
        let (document, cursor) = (*document, *cursor);
        self.draw_legend(canvas, take_top(&mut area, 1), context);
        self.draw_documents(canvas, &mut area, corpus);
        let (name, place) = heading(corpus, self.here());
        let read = percent(share(cursor + 1, corpus.document_text(document).len()));
        let area = canvas.titled(area, name, &format!("{place} · {read}"));
        if corpus.document_text(document).is_empty() {
            return canvas.notice(area, "This document is empty.", theme.muted);
        }
        let mark = self
            .mark
            .filter(|mark| mark.document == document)
            .map_or(0..0, |mark| mark.start..mark.end);
        let shading = context.shading.shown().zip(self.min_length(context));
        let (passage, top) = self.pager.fit(area, corpus);
        passage.draw(canvas, top, &mut |bytes| {
            if bytes.contains(&cursor) {
                return theme.cursor;
            } else if bytes.start < mark.end && mark.start < bytes.end {
                return theme.mark;
            }
            let shade = shading.and_then(|(shading, least)| {
                let length = shading.coverage.length_at(document, bytes.start);
                SHADE_FACTORS.iter().rposition(|factor| length >= least * factor)
            });
            let style = shade.map_or(PLAIN, |shade| theme.shades[shade]);
            match context.hits.as_deref() {
                Some(hits) if is_hit(hits, document, &bytes) => style.bold().underlined(),
                _ => style,
            }
        });
    }

    fn caption(&self, context: &Context) -> String {
        let Some(shading) = context.shading.shown() else { return String::new() };
        match shading.coverage.length_at(self.pager.document, self.pager.cursor) {
            0 => "Nothing that repeats covers this place".into(),
            length => {
                let more = if length == LONGEST_SHADED { " or more" } else { "" };
                format!(
                    "The longest repeat over this place has {}{more}",
                    units(&context.index, length)
                )
            }
        }
    }

    /// The mark, while the cursor is in it; else the rest of the cursor's line.
    fn selection(&self, context: &Context) -> Option<Occurrence> {
        let (corpus, here) = (context.corpus(), self.here());
        let is_around = |mark: &Occurrence| {
            mark.document == here.document && (mark.start..mark.end).contains(&here.start)
        };
        let line = corpus.line_range(here.document, corpus.line_at(here.document, here.start));
        Some(
            self.mark
                .filter(is_around)
                .unwrap_or(Occurrence { end: line.end.max(here.start), ..here }),
        )
    }

    fn export(&self, context: &Context) -> Option<Export> {
        let flags = RepeatFlags {
            rows: RepeatRows::Ranges,
            min_length: self.min_length(context),
            ..Default::default()
        };
        Some(Export::rows(context.request(&context.index, Question::Repeats(flags)), None))
    }

    fn go(&mut self, motion: Motion, context: &Context) {
        self.pager.go(motion, context.corpus());
    }

    fn click(&mut self, point: Position, context: &Context) -> bool {
        self.documents.click(point);
        if let Some(document) =
            self.documents.selected().filter(|&chosen| chosen != self.pager.document)
        {
            self.pager.show(context.corpus(), document, 0);
        }
        self.pager.click(point, context.corpus())
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        let (corpus, here) = (context.corpus(), self.here());
        let effect = match action {
            Action::Open => self.list_copies(context),
            Action::Peak(direction) => self.next_stretch(direction, context),
            Action::Sideways(direction) => {
                self.pager.step(direction, corpus);
                None
            }
            Action::Length(direction) => {
                self.min_length = self
                    .min_length(context)
                    .map(|least| round_step(least, direction).min(LONGEST_SHADED));
                None
            }
            Action::AskPlace if has_lines(corpus, here.document) => {
                Some(Effect::Ask(action, "Line".into()))
            }
            Action::AskPlace => Some(Effect::Ask(action, "Position".into())),
            Action::Documents => Some(Effect::cover(Documents::new(corpus, here.document))),
            Action::InSuffixes => {
                Some(context.show_suffix(&context.index, here.document, here.start))
            }
            Action::Edit => Some(context.edit(here)),
            _ => None,
        };
        effect.unwrap_or(Effect::Nothing)
    }

    fn accept(&mut self, entry: Entry, context: &Context) -> Result<Effect, String> {
        let (corpus, document) = (context.corpus(), entry.document.unwrap_or(self.pager.document));
        let (lines, size) = (corpus.line_count(document), corpus.document_text(document).len());
        let offset = match has_lines(corpus, document) {
            true if (1..=lines).contains(&entry.number) => {
                corpus.line_range(document, entry.number - 1).start
            }
            true => return Err(format!("Give a line from 1 to {}", figure(lines))),
            false if entry.number < size => entry.number,
            false => return Err(format!("Give a position below {}", figure(size))),
        };
        Ok(Effect::show_text(Some(point(document, offset))))
    }

    /// Stays on the same line of the same document.
    fn reloaded(&self, before: &Context, now: &Context) -> Option<Box<dyn View>> {
        let (here, document) = (self.here(), now.document_of(before, self.pager.document)?);
        let (before, corpus) = (before.corpus(), now.corpus());
        let line = before.line_at(here.document, here.start);
        let column = here.start.saturating_sub(before.line_range(here.document, line).start);
        let line = corpus.line_range(document, line);
        let mut text = Self { min_length: self.min_length, ..Self::default() };
        text.pager.show(corpus, document, line.end.min(line.start + column));
        Some(Box::new(text))
    }

    fn arrive(&mut self, destination: Destination, context: &Context) {
        if let Destination::Text(span) = destination {
            self.pager.show(context.corpus(), span.document, span.start);
            self.mark = Some(span);
        }
    }
}

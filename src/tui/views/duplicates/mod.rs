//! Clone groups in source code.

mod comparison;

use std::collections::BTreeMap;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::comparison::{compare, place, verdict};
use super::steps::{next_of, round_step};
use super::{Context, Destination, Effect, Entry, Tab, View};
use crate::dups::{CloneGroup, Findings, Likeness, Origin, SkipReason, Sources};
use crate::numbers::counted;
use crate::query::Occurrence;
use crate::tui::clones::CloneQuery;
use crate::tui::export::Export;
use crate::tui::keys::{Action, Scope};
use crate::tui::screen::canvas::{Canvas, take_left, take_top};
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::point;
use crate::tui::screen::settings::Setting;
use crate::tui::screen::sides::Sides;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, percent};
use crate::tui::system::task::{Answer, State};
use crate::{Corpus, Result};

/// Two copies need this much width before the list can stand beside them.
const LIST_BESIDE: u16 = 200;

/// Such as `left out: 3 generated, 1 minified`.
fn left_out(sources: &Sources) -> String {
    let mut counts = BTreeMap::new();
    sources.skipped.iter().for_each(|file| *counts.entry(file.reason).or_default() += 1);
    let reasons = counts.into_iter().rev().map(|(reason, count)| match reason {
        SkipReason::OtherLanguage => format!("{} not code", figure(count)),
        _ => format!("{} {}", figure(count), reason.description()),
    });
    let reasons = reasons.reduce(|earlier, next| format!("{earlier}, {next}"));
    reasons.map(|reasons| format!("left out: {reasons}")).unwrap_or_default()
}

#[derive(Clone)]
pub(super) struct Duplicates {
    query: CloneQuery,
    findings: Answer<CloneQuery, Findings>,
    /// For a query, a group and a copy.
    comparison: Answer<(CloneQuery, usize, usize), Sides>,
    list: List,
    /// The group that `other` and `top` are about.
    group: usize,
    /// Which of the copies after the first stands on the right.
    other: usize,
    top: usize,
    /// How many rows of the copies were last on show.
    height: usize,
}

impl Duplicates {
    pub(super) fn new(context: &Context) -> Self {
        let (findings, comparison, list, group, other, top, height) = Default::default();
        Self { query: context.clones, findings, comparison, list, group, other, top, height }
    }

    fn selected(&self) -> Option<(&Arc<Findings>, &CloneGroup)> {
        let findings = self.findings.shown()?;
        Some((findings, findings.groups.get(self.list.selected()?)?))
    }

    fn draw_groups(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        corpus: &Corpus,
        findings: &Findings,
    ) {
        let (total, muted) = (findings.summary.total, canvas.theme.muted);
        let title = format!(
            "{} · {} of {} in {}",
            counted(findings.groups.len(), "clone"),
            percent(total.duplicated_percent() / 100.0),
            counted(total.lines, "line"),
            counted(total.files, "file"),
        );
        let mut area = canvas.titled(
            area,
            if total.files == 0 { "Clones" } else { &title },
            &self.list.place(),
        );
        if findings.groups.is_empty() {
            let text = match total.files {
                0 => {
                    "This view compares source code and plain text, and the input has neither. \
                      Repeats (3) works on anything."
                }
                _ => {
                    "Nothing of this size is duplicated. Press - for smaller clones, or t for less exact ones."
                }
            };
            return canvas.notice(area, text, PLAIN);
        }
        canvas
            .pen(take_top(&mut area, 1), 0)
            .put("  lines copies  tokens kind    first copy", muted);
        self.list.draw(canvas, area, &mut |pen, row| {
            let group = &findings.groups[row];
            pen.right(figure(group.copies[0].line_count()), 6, PLAIN).right(
                figure(group.copies.len()),
                7,
                PLAIN,
            );
            pen.right(figure(group.tokens), 8, PLAIN)
                .gap(1)
                .column(8)
                .put(group.kind.name(), muted);
            pen.ending(&place(corpus, findings, &group.copies[0]), pen.room(), PLAIN);
        });
    }
}

impl View for Duplicates {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Duplicates)
    }

    fn refresh(&mut self, context: &mut Context) {
        let (session, had_rows) = (context.session.clone(), self.findings.shown().is_some());
        let is_new = self.findings.want(&context.workers, &self.query, move |query, control| {
            query.find(&session, control)
        });
        let Some(findings) = self.findings.shown().cloned() else { return };
        if is_new {
            self.comparison = Answer::default();
            self.list.resize(findings.groups.len());
            // The first answer after a reload keeps the place.
            if had_rows {
                self.list.select(0);
            }
        }
        let corpus = context.corpus().clone();
        let Some(group) = self.list.selected() else { return };
        if std::mem::replace(&mut self.group, group) != group || is_new {
            (self.other, self.top) = (0, 0);
        }
        self.comparison.want(
            &context.workers,
            &(self.query, group, self.other),
            move |&(_, _, other), control| {
                control.report("comparing the copies", None)?;
                let copies = &findings.groups[group].copies;
                Ok(compare(&corpus, &findings, [&copies[0], &copies[other + 1]]))
            },
        );
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.findings.state().then(self.comparison.state())
    }

    fn retry(&mut self) {
        self.findings.retry();
        self.comparison.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        let settings = [
            Setting::value(Action::Kind, self.query.likeness.name()),
            Setting::value(
                Action::Length(1),
                format!("tokens ≥ {}", figure(self.query.min_tokens)),
            ),
        ];
        let mut header = take_top(&mut area, 1);
        canvas.settings(&mut take_left(&mut header, 32), self.scope(), &settings);
        let Some(findings) = self.findings.shown().cloned() else {
            let area = canvas.titled(area, "Clones", "");
            return canvas.awaiting(area, self.findings.state());
        };
        let muted = canvas.theme.muted;
        canvas.pen(header, 0).cut(left_out(&findings.sources), muted);
        let Rect { width, height, .. } = area;
        let list = if findings.groups.is_empty() || height < 9 {
            take_top(&mut area, height)
        } else if width >= LIST_BESIDE {
            let list = take_left(&mut area, width / 3);
            canvas.divider(take_left(&mut area, 1));
            list
        } else {
            take_top(&mut area, (height * 2 / 5).min(14))
        };
        self.draw_groups(canvas, list, context.corpus(), &findings);
        self.height = area.height.saturating_sub(1).into();
        if let Some(comparison) = self.list.selected().and(self.comparison.shown()) {
            self.top = self.top.min(comparison.len().saturating_sub(self.height));
            comparison.draw(canvas, area, self.top);
        }
    }

    fn caption(&self, _: &Context) -> String {
        let Some(((_, group), comparison)) = self.selected().zip(self.comparison.current()) else {
            return String::new();
        };
        let (copies, removable) =
            (figure(group.copies.len()), counted(group.removable_lines(), "removable line"));
        format!(
            "Copies 1 and {} of {copies}: {} · {removable}",
            figure(self.other + 2),
            verdict(comparison)
        )
    }

    /// The lines of the right-hand copy.
    fn selection(&self, _: &Context) -> Option<Occurrence> {
        let (findings, group) = self.selected()?;
        let copy = group.copies.get(self.other + 1)?;
        let file = findings.file(copy);
        let Origin::Document(document) = file.origin else { return None };
        let start = point(document, file.line_range(copy.start_line).start);
        Some(Occurrence { end: file.line_range(copy.end_line).end, ..start })
    }

    fn export(&self, _: &Context) -> Option<Export> {
        Some(Export::Clones(self.query, self.findings.current().cloned()))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, _: &Context) -> Option<RowTexts> {
        let findings = self.findings.shown()?;
        Some(RowTexts::new(findings, findings.groups.len(), |findings, row| {
            let copies = &findings.groups[row].copies;
            let names = copies.iter().map(|copy| findings.file(copy).name.as_bytes());
            Some(bstr::join("\0", names.chain([findings.text(&copies[0])])))
        }))
    }

    fn reloaded(&self, _: &Context, now: &Context) -> Option<Box<dyn View>> {
        let query = CloneQuery {
            likeness: self.query.likeness,
            min_tokens: self.query.min_tokens,
            ..now.clones
        };
        Some(Box::new(Self { query, list: self.list.carried_over(), ..Self::new(now) }))
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        match action {
            Action::Open => return Effect::show_text(self.selection(context)),
            Action::Edit => {
                return self.selection(context).map_or(Effect::Nothing, |span| context.edit(span));
            }
            Action::AskLength => return Effect::Ask(action, "Minimum of tokens".into()),
            Action::Sideways(direction) => {
                let others = self.selected().map_or(1, |(_, group)| group.copies.len() - 1);
                self.other = (self.other + others).saturating_add_signed(direction) % others;
            }
            Action::Peak(direction) => {
                self.top =
                    self.top.saturating_add_signed(direction * (self.height as isize / 2).max(1));
            }
            Action::Kind => {
                let kinds = [Likeness::Exact, Likeness::Renamed, Likeness::Near];
                self.query.likeness = next_of(&kinds, self.query.likeness);
            }
            Action::Length(direction) => {
                self.query.min_tokens = round_step(self.query.min_tokens, direction)
            }
            _ => {}
        }
        Effect::Nothing
    }

    fn arrive(&mut self, destination: Destination, context: &Context) {
        if let Destination::Clone(row) = destination {
            if self.query != context.clones || self.findings.current().is_none() {
                *self = Self::new(context);
            }
            self.list = List::at(row, self.findings.shown().map_or(0, |found| found.groups.len()));
        }
    }

    fn accept(&mut self, entry: Entry, _: &Context) -> Result<Effect, String> {
        self.query.min_tokens = entry.positive()?;
        Ok(Effect::Nothing)
    }
}

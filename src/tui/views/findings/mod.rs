//! What `report` finds, with the sorted suffixes and the text of the selected finding.

mod evidence;
mod page;

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

use self::evidence::Evidence;
use self::page::{Line, Page, start_of};
use super::steps::{next_of, round_step};
use super::{Context, Destination, Effect, MOST_COPIED, Tab, View};
use crate::numbers::counted;
use crate::query::Occurrence;
use crate::query::findings::{Finding, InputKind};
use crate::report::findings::{self, Section};
use crate::request::{Choice, Question, ReportFlags, Request};
use crate::tui::export::Export;
use crate::tui::keys::{Action, Motion, Scope};
use crate::tui::screen::canvas::{Canvas, SIDE_BY_SIDE, take_left, take_top};
use crate::tui::screen::list::{List, RowTexts};
use crate::tui::screen::passage::{named, text_of};
use crate::tui::screen::settings::Setting;
use crate::tui::screen::theme::PLAIN;
use crate::tui::screen::words::{figure, times};
use crate::tui::system::task::{Answer, State};

/// The rows of a section, as in `report`; and the most that keys can ask for.
const USUAL_LIMIT: usize = 10;
const HIGHEST_LIMIT: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
struct Query {
    kind: InputKind,
    limit: usize,
}

#[derive(Clone)]
pub(super) struct Findings {
    query: Query,
    found: Answer<Query, findings::Findings>,
    page: Option<Arc<Page>>,
    /// The sections that the user has gone past the last row of.
    unfolded: Vec<usize>,
    list: List,
    /// The rows that the list could take in the last frame.
    height: usize,
    /// The line that the user last moved to.
    visited: Option<Line>,
    /// A line, and how many places on from its first the user has stepped.
    step: Option<(Line, isize)>,
    evidence: Answer<(Line, Occurrence), Option<Evidence>>,
}

impl Findings {
    pub(super) fn new(context: &Context) -> Self {
        let (found, page, unfolded, list, height, visited, step, evidence) = Default::default();
        let query = Query { kind: context.kind, limit: USUAL_LIMIT };
        Self { query, found, page, unfolded, list, height, visited, step, evidence }
    }

    fn line(&self) -> Option<Line> {
        self.page.as_ref()?.lines.get(self.list.selected()?).copied()
    }

    fn selected(&self) -> Option<(&Section, Option<&Finding>)> {
        Some(self.page.as_ref()?.get(self.line()?))
    }

    /// The finding that the panes show. For a heading it is the first below it.
    fn shown(&self) -> Option<(&Section, &Finding)> {
        let (page, section) = (self.page.as_ref()?, self.line()?.section);
        let rows = self.findings_on_show();
        let line = page.lines[rows.into_iter().find(|&row| Some(row) >= self.list.selected())?];
        let (own, finding) = page.get(line);
        Some((own, finding.filter(|_| line.section == section)?))
    }

    /// The rows of the list that pass its filter and are no headings.
    fn findings_on_show(&self) -> Vec<usize> {
        let lines = self.page.as_ref().map_or(&[][..], |page| &page.lines);
        let mut rows = self.list.rows_on_show();
        rows.retain(|&row| lines[row].row.is_some());
        rows
    }

    /// Moves off a heading that the user did not go to, as when a filter has put the selection there.
    fn leave_heading(&mut self) {
        if self.line().is_some_and(|line| line.row.is_none() && Some(line) != self.visited) {
            let rows = self.findings_on_show();
            let next = rows.iter().find(|&&row| Some(row) > self.list.selected()).or(rows.last());
            next.into_iter().for_each(|&row| self.list.select(row));
        }
    }

    fn steps(&self) -> isize {
        self.step.filter(|&(line, _)| Some(line) == self.line()).map_or(0, |(_, steps)| steps)
    }

    /// The place that the panes show, and its number among the finding's.
    fn place(&self) -> Option<(usize, Occurrence)> {
        let Finding { first, places, .. } = self.shown()?.1;
        let start = places.iter().position(|place| place == first).unwrap_or(0);
        let number =
            (start as isize + self.steps()).checked_rem_euclid(places.len() as isize)? as usize;
        Some((number, places[number]))
    }

    /// Lays the lines out afresh if they have changed, and keeps the selection on its own.
    fn turn_page(&mut self) {
        let Some(found) = self.found.shown().cloned() else { return };
        if !self.list.filter.is_idle() {
            self.unfolded = (0..found.sections.len()).collect();
        }
        let page = Page::new(found, self.height, &self.unfolded);
        let earlier = self.page.as_ref();
        if earlier.is_some_and(|old| {
            Arc::ptr_eq(&old.findings, &page.findings) && old.lines == page.lines
        }) {
            return;
        }
        let is_same_kind = earlier.is_some_and(|old| old.findings.kind == page.findings.kind);
        let selected = self.line().filter(|_| is_same_kind);
        let kept = page.lines.iter().position(|&line| Some(line) == selected);
        self.list.resize(page.lines.len());
        self.list.select(kept.unwrap_or(0));
        self.page = Some(Arc::new(page));
    }

    fn unfold(&mut self, section: usize) {
        if !self.unfolded.contains(&section) {
            self.unfolded.push(section);
            self.turn_page();
        }
    }

    /// Goes to the first row of the next or the previous section, and round the ends.
    fn turn_section(&mut self, direction: isize) -> Option<()> {
        let page = self.page.as_ref()?;
        let count = page.findings.sections.len();
        let section = (self.line()?.section + count).checked_add_signed(direction)? % count;
        let heading = page.lines.iter().position(|line| line.section == section)?;
        self.list.select(heading + page.rows_of(section).min(1));
        self.visited = self.line();
        Some(())
    }

    fn open(&mut self, context: &Context) -> Option<Effect> {
        let (line, (section, finding)) = (self.line()?, self.selected()?);
        Some(match (finding, &section.index) {
            (Some(Finding { interval: Some(interval), .. }), Some(index)) => {
                context.list_places(index, *interval, self.selection(context))
            }
            (Some(_), _) if section.name == "clones" => Effect::jump(Destination::Clone(line.row?)),
            (Some(Finding { places, .. }), _) if section.name == "passages" && places.len() > 1 => {
                Effect::jump(Destination::Passage([places[0], places[self.place()?.0.max(1)]]))
            }
            (Some(_), _) => Effect::show_text(self.selection(context)),
            (None, _) => {
                self.unfold(line.section);
                Effect::Nothing
            }
        })
    }

    fn draw_header(&self, canvas: &mut Canvas, mut row: Rect, context: &Context) {
        let Query { kind, limit } = self.query;
        let settings = [
            Setting::value(Action::Kind, format!("as {}", kind.flag_value())),
            Setting::value(Action::Length(1), format!("top {}", figure(limit))),
        ];
        canvas.settings(&mut take_left(&mut row, 28), self.scope(), &settings);
        let (guess, reason) = &context.guess;
        let why = match kind == *guess {
            true => format!("guessed: {reason}"),
            false => format!("the guess was {}", guess.flag_value()),
        };
        let size = self.found.current().map(|found| format!(" · {}", found.size));
        let muted = canvas.theme.muted;
        let mut pen = canvas.pen(row, 0);
        pen.cut(why, muted);
        if let Some(size) = size.filter(|size| size.len() <= pen.room()) {
            pen.put(size, muted);
        }
    }
}

impl View for Findings {
    fn scope(&self) -> Scope {
        Scope::View(Tab::Findings)
    }

    fn refresh(&mut self, context: &mut Context) {
        let session = context.session.clone();
        context.kind = self.query.kind;
        if self.found.want(&context.workers, &self.query, move |query, control| {
            session.findings(Some(query.kind), query.limit, control)
        }) {
            (self.evidence, self.step) = Default::default();
            context.remarks.extend(self.found.shown().iter().flat_map(|found| found.notes.clone()));
        }
        self.turn_page();
        self.leave_heading();
        let Some(((section, finding), (_, place))) = self.shown().zip(self.place()) else { return };
        let (index, known) =
            (section.index.as_ref().unwrap_or(&context.index).clone(), finding.interval);
        let Some(line) = self.line() else { return };
        self.evidence.want(&context.workers, &(line, place), move |_, control| {
            control.report("finding the suffixes", None)?;
            Ok(Evidence::new(index, place, known))
        });
    }

    fn state<'a>(&'a self, _: &'a Context) -> State<'a> {
        self.found.state().then(self.evidence.state())
    }

    fn retry(&mut self) {
        self.found.retry();
        self.evidence.retry();
    }

    fn draw(&mut self, canvas: &mut Canvas, mut area: Rect, context: &Context) {
        self.draw_header(canvas, take_top(&mut area, 1), context);
        let Rect { width, height, .. } = area;
        self.height = usize::from(if height < 12 { height } else { height * 3 / 5 });
        self.turn_page();
        self.leave_heading();
        let page = self.page.clone().filter(|_| self.found.state().failure().is_none());
        let Some(page) = page else {
            let area = canvas.titled(area, "Findings", "");
            return match self.found.state() {
                State::Running(work) if work.is_slow() => {
                    let text = "Looking for what stands out. The other views are ready: / searches, and 1-9 turn to them.";
                    canvas.notice(area, text, canvas.theme.muted);
                }
                state => canvas.awaiting(area, state),
            };
        };
        let list = take_top(&mut area, self.height.min(page.lines.len()) as u16);
        page.draw(canvas, list, context.corpus(), &mut self.list);
        let Some((_, place)) = self.place() else {
            let is_barren = page.lines.iter().all(|line| line.row.is_none());
            let text = "Nothing stands out. t takes the input as another kind, and Repeats (3) lists shorter repeats.";
            return canvas.notice(area, if is_barren { text } else { "" }, PLAIN);
        };
        let rows = (area.height / 2).min(9);
        let suffixes = if width < SIDE_BY_SIDE {
            take_top(&mut area, rows)
        } else {
            let left = take_left(&mut area, width / 2);
            canvas.divider(take_left(&mut area, 1));
            left
        };
        match self.evidence.shown().map(Arc::as_ref) {
            Some(Some(evidence)) => evidence.draw(canvas, suffixes),
            _ => _ = canvas.titled(suffixes, "Sorted suffixes, with LCP", ""),
        }
        canvas.context(area, context.corpus(), Some(place));
    }

    fn caption(&self, context: &Context) -> String {
        let (section, finding) = match self.selected() {
            Some((section, Some(finding))) => (section, finding),
            Some((section, None)) => return format!("More (y copies it): {}", section.command),
            None => return String::new(),
        };
        let mut text = match finding.places.len() {
            1 if finding.count > 1 => format!(
                "{} in a row, {} in all",
                times(finding.count),
                counted(finding.length, section.unit)
            ),
            _ => format!("{}, {}", counted(finding.length, section.unit), times(finding.count)),
        };
        if context.corpus().document_count() > 1 {
            text += &format!(" in {}", counted(finding.documents, "document"));
        }
        if let Some((number, _)) = self.place().filter(|_| finding.places.len() > 1) {
            let sample = if finding.places.len() < finding.count { "a sample of " } else { "" };
            text += &format!(" · place {} of {sample}{}", number + 1, finding.places.len());
        }
        text
    }

    fn selection(&self, _: &Context) -> Option<Occurrence> {
        self.place().map(|(_, place)| place)
    }

    fn copy(&self, context: &Context) -> Option<Vec<u8>> {
        Some(match self.selected()? {
            (section, None) => section.command.clone().into(),
            (_, Some(Finding { label: Some(label), .. })) => label.clone(),
            _ => text_of(context.corpus(), self.selection(context)?, MOST_COPIED + 4).into(),
        })
    }

    fn export(&self, context: &Context) -> Option<Export> {
        let (kind, limit) = (context.chosen_kind(), self.query.limit);
        let mut request = Request::new(Question::Report(ReportFlags { kind }));
        request.rows.limit = Some(limit).filter(|&limit| limit != USUAL_LIMIT);
        let rows = |found: &Arc<findings::Findings>| {
            found.sections.iter().map(|section| section.rows.len()).sum()
        };
        Some(Export::rows(request, self.found.current().map(rows)))
    }

    fn list(&mut self) -> Option<&mut List> {
        Some(&mut self.list)
    }

    fn row_texts(&self, context: &Context) -> Option<RowTexts> {
        let (page, corpus) = (self.page.as_ref()?, context.corpus().clone());
        Some(RowTexts::new(page, page.lines.len(), move |page, line| {
            let finding = page.get(page.lines[line]).1?;
            Some(named(&corpus, finding.first.document, &start_of(&corpus, finding)))
        }))
    }

    /// A step down from the last row on show of a section brings the rest of it.
    fn go(&mut self, motion: Motion, _: &Context) {
        if let Some((page, line)) = self.page.clone().zip(self.line()) {
            let is_last = line.row.is_some_and(|row| row + 1 == page.rows_of(line.section));
            match motion {
                Motion::Rows(1) if is_last => self.unfold(line.section),
                Motion::Last | Motion::HalfPages(1..) | Motion::Wheel(1..) => {
                    (0..page.findings.sections.len()).for_each(|section| self.unfold(section));
                }
                _ => {}
            }
        }
        self.list.go(motion);
        self.visited = self.line();
    }

    fn click(&mut self, point: Position, _: &Context) -> bool {
        let was_selected = self.list.click(point);
        self.visited = self.line();
        was_selected
    }

    fn act(&mut self, action: Action, context: &Context) -> Effect {
        use InputKind::{Code, Corpus, Log, Prose, Sequence};
        let mut effect = None;
        match action {
            Action::Open => effect = self.open(context),
            Action::Edit => effect = self.selection(context).map(|span| context.edit(span)),
            Action::InSuffixes => {
                let evidence = self
                    .place()
                    .and(self.evidence.current())
                    .and_then(|found| found.as_ref().as_ref());
                effect = evidence.map(|evidence| Effect::jump(evidence.destination()));
            }
            Action::Sideways(direction) => {
                self.step = self.line().map(|line| (line, self.steps() + direction))
            }
            Action::Peak(direction) => _ = self.turn_section(direction),
            Action::Kind => {
                let kinds: &[_] = if context.corpus().is_sequences() {
                    &[Sequence, Corpus]
                } else {
                    &[Prose, Log, Code, Corpus]
                };
                self.query.kind = next_of(kinds, self.query.kind);
                self.unfolded.clear();
            }
            Action::Length(direction) => {
                self.query.limit = round_step(self.query.limit, direction).min(HIGHEST_LIMIT);
                self.unfolded =
                    (0..self.found.shown().map_or(0, |found| found.sections.len())).collect();
            }
            _ => {}
        }
        effect.unwrap_or(Effect::Nothing)
    }

    fn reloaded(&self, _: &Context, now: &Context) -> Option<Box<dyn View>> {
        let (query, list) = (Query { kind: now.kind, ..self.query }, self.list.carried_over());
        Some(Box::new(Self { query, list, ..Self::new(now) }))
    }
}

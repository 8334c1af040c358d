//! What surrounds every view: the tabs above it, and the status line and the hints below.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Explorer;
use crate::tui::keys::Action;
use crate::tui::screen::canvas::{Canvas, fold, take_bottom, take_left, take_top};
use crate::tui::screen::glyphs;
use crate::tui::screen::theme::{PLAIN, Theme};
use crate::tui::system::task::State;
use crate::tui::tab::Tab;
use crate::tui::views::{Message, Tone};

/// The rows that a message may take. It covers the foot of the view, so that nothing moves.
const MESSAGE_ROWS: usize = 5;

/// The padding of a tab, what follows its digit, and its name.
type TabForm = (&'static str, &'static str, fn(Tab) -> &'static str);

impl Explorer {
    pub(crate) fn draw(&mut self, canvas: &mut Canvas, mut area: Rect) {
        let height = area.height;
        let is_needed = self.prompt.is_some() || self.message.is_some();
        let hints = take_bottom(&mut area, u16::from(height >= 8));
        let status = take_bottom(&mut area, u16::from(height >= 5 || is_needed));
        self.draw_tabs(canvas, take_top(&mut area, u16::from(height >= 6)));
        self.stage.view_mut().draw(canvas, area, &self.context);
        if self.prompt.is_some() || self.sheet.is_some() {
            canvas.cursor = None;
            canvas.buttons.clear();
        }
        let reminder = self.reminder();
        match &mut self.sheet {
            Some(sheet) => sheet.draw(canvas, area.union(status)),
            None => self.draw_status(canvas, area, status, &reminder),
        }
        let is_list = self.stage.view_mut().list().is_some();
        canvas.hints(hints, self.scope(), &|action| {
            is_list || !matches!(action, Action::Filter | Action::Hide)
        });
    }

    /// Why the screen may not show all that is in the files.
    fn reminder(&mut self) -> String {
        let mut parts =
            self.stage.view_mut().list().map(|list| list.restrictions()).unwrap_or_default();
        parts.extend(self.is_stale.then(|| "changed: Ctrl-R reloads".into()));
        if parts.is_empty() { String::new() } else { format!(" {} ", parts.join(" · ")) }
    }

    fn draw_tabs(&self, canvas: &mut Canvas, mut area: Rect) {
        let (theme, name) = (canvas.theme, &self.context.opening.name());
        // With less room the tabs lose their padding, the longest names, the space after the
        // digit, and then all but the current their names.
        let forms: [TabForm; 4] = [
            (" ", " ", Tab::name),
            ("", " ", Tab::name),
            ("", " ", Tab::short_name),
            ("", "", Tab::short_name),
        ];
        let fits = |(padding, space, name): &TabForm| {
            let width = |tab| name(tab).len() + space.len() + padding.len() + 2;
            Tab::ALL.into_iter().map(width).sum::<usize>() <= area.width.into()
        };
        let form = forms.into_iter().find(fits);
        let (padding, space, tab_name) = form.unwrap_or(forms[2]);
        for (tab, digit) in Tab::ALL.into_iter().zip('0'..) {
            let is_current = tab == self.stage.tab;
            let (key, text) =
                if is_current { (theme.active, theme.active) } else { (theme.accent, PLAIN) };
            take_left(&mut area, padding.is_empty().into());
            let is_named = is_current || form.is_some();
            let label =
                if is_named { format!("{space}{}{padding}", tab_name(tab)) } else { String::new() };
            let pieces = [(&*format!("{padding}{digit}"), key), (&label, text)];
            canvas.button(&mut area, &pieces, Some(Action::Show(tab)));
        }
        take_left(&mut area, 2);
        let room = usize::from(area.width.saturating_sub(1));
        let width = glyphs::width(name).min(room);
        if room >= 8 {
            canvas.pen(area, 0).skip(room - width).ending(name, width, theme.muted);
        }
    }

    /// Draws the prompt, the news or the caption in `status`, and what overflows it in `body`.
    fn draw_status(&self, canvas: &mut Canvas, body: Rect, status: Rect, reminder: &str) {
        let (theme, view) = (canvas.theme, self.stage.view());
        let work = self.work().filter(|work| work.is_slow());
        let message = self.message.clone().or_else(|| match view.state(&self.context) {
            _ if self.prompt.is_some() || work.is_some() => None,
            State::Failed(error) => Some(Message::failure(error)),
            State::Cancelled => {
                Some(Message { tone: Tone::Remark, text: "Cancelled; R starts it again".into() })
            }
            _ => None,
        });
        let Some(prompt) = &self.prompt else {
            let mut pen = canvas.pen(status, 0);
            match (message, work) {
                (Some(message), _) => draw_message(
                    canvas,
                    body.union(status),
                    1,
                    &message.text,
                    style(message.tone, theme),
                ),
                (None, Some(work)) => {
                    let job = self.job.as_ref().filter(|_| self.pending.is_none());
                    pen.gap(1).put(job.map_or("", |job| job.name()), theme.strong).progress(work);
                    pen.put(
                        if self.is_work_in_background() { "" } else { " · Esc cancels" },
                        theme.muted,
                    );
                }
                (None, None) => {
                    let room = pen.room().saturating_sub(glyphs::width(reminder));
                    pen.column(room).gap(1).cut(view.caption(&self.context), PLAIN);
                    pen.put(reminder, theme.mark);
                }
            }
            return;
        };
        let is_filtering = self.filtering.as_ref().is_some_and(|work| work.is_slow());
        let advice =
            is_filtering.then(|| "Filtering…".into()).or_else(|| prompt.advice(&self.context));
        match (message, advice) {
            (Some(message), _) => {
                draw_message(canvas, body, 0, &message.text, style(message.tone, theme))
            }
            (None, Some(advice)) => draw_message(canvas, body, 0, &advice, theme.muted),
            (None, None) => {}
        }
        let mut pen = canvas.pen(status, 0);
        pen.gap(1);
        match &prompt.at_risk {
            Some(file) => {
                const QUESTION: &str = " exists. Replace it? (y/n)";
                let width = glyphs::width(file).min(pen.room().saturating_sub(QUESTION.len()));
                pen.ending(file, width, theme.error).put(QUESTION, theme.error);
            }
            None => {
                let label = glyphs::tail(prompt.label.as_bytes(), pen.room() * 2 / 3);
                canvas.cursor = prompt.field.draw(pen.put(label, theme.accent));
            }
        }
    }
}

fn style(tone: Tone, theme: Theme) -> Style {
    match tone {
        Tone::Remark => theme.strong,
        Tone::Success => theme.success,
        Tone::Failure => theme.error,
    }
}

/// Writes `text` over the foot of `area`, under a rule if it takes more than `free_rows`.
fn draw_message(canvas: &mut Canvas, mut area: Rect, free_rows: usize, text: &str, style: Style) {
    let mut lines = fold(text, usize::from(area.width).saturating_sub(2));
    let is_cut = lines.len() > MESSAGE_ROWS;
    lines.truncate(MESSAGE_ROWS);
    let (rows, muted) = (take_bottom(&mut area, lines.len() as u16), canvas.theme.muted);
    if lines.len() > free_rows {
        canvas.pen(take_bottom(&mut area, 1), 0).repeat("─", usize::MAX, muted);
    }
    for (row, line) in lines.iter().enumerate() {
        let ending = if is_cut && row + 1 == lines.len() { "…" } else { "" };
        canvas.pen(rows, row).gap(1).put(line, style).put(ending, style).gap(usize::MAX);
    }
}

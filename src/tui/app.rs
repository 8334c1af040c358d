//! Everything but the terminal: events go in, and frames come out.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::explorer::Explorer;
use super::keys::{self, Action, Motion, Scope};
use super::loading::Loading;
use super::opening::Opening;
use super::screen::canvas::Canvas;
use super::screen::theme::Theme;
use super::system::task::{State, Watch, Workers};
use super::terminal_action::TerminalAction;
use super::typed_ahead::TypedAhead;
use super::views::Message;
use crate::Error;
use crate::request::Session;

/// A frame waits this long for work that has just begun, as most is done by then.
const PATIENCE: Duration = Duration::from_millis(3);

const WHEEL_ROWS: isize = 3;

pub(super) struct App {
    /// The first inputs until their index is built, and later any that are to take their place.
    loading: Option<Loading>,
    explorer: Option<Explorer>,
    typed_ahead: TypedAhead,
    workers: Workers,
    theme: Theme,
    /// Those of the last frame.
    buttons: Vec<(Rect, Action)>,
}

impl App {
    pub(super) fn new(opening: Opening, workers: Workers, theme: Theme) -> Self {
        Self {
            loading: Some(Loading::new(opening, workers.clone())),
            explorer: None,
            typed_ahead: TypedAhead::default(),
            workers,
            theme,
            buttons: Vec::new(),
        }
    }

    /// Starts the work that the next frame needs, and takes in what has been done.
    pub(super) fn refresh(&mut self) {
        if let Some(opening) = self.explorer.as_mut().and_then(Explorer::take_opening) {
            self.loading = Some(Loading::new(opening, self.workers.clone()));
        }
        if let Some(context) = self.loading.as_mut().and_then(Loading::refresh) {
            self.loading = None;
            self.explorer = Some(match self.explorer.take() {
                Some(earlier) => earlier.followed_by(context),
                None => Explorer::new(context),
            });
        }
        let Some(explorer) = &mut self.explorer else { return };
        if let Some(failed) = self.loading.take_if(|loading| loading.state().failure().is_some()) {
            explorer.stay(failed.state().failure());
            self.typed_ahead.forget();
        }
        explorer.refresh();
    }

    /// [`refresh`](Self::refresh), and again for as long as quick work may be about to end.
    pub(super) fn settle(&mut self) {
        let started = Instant::now();
        self.refresh();
        while started.elapsed() < PATIENCE
            && self.work().is_some_and(|work| work.elapsed() < PATIENCE)
        {
            std::thread::sleep(PATIENCE / 30);
            self.refresh();
        }
    }

    /// The work that the screen is waiting for.
    fn work(&self) -> Option<&Watch> {
        match &self.loading {
            Some(loading) => loading.state().running(),
            None => self.explorer.as_ref()?.work(),
        }
    }

    /// Whether the next frame will come without a key.
    pub(super) fn is_busy(&self) -> bool {
        let is_behind = !self.typed_ahead.is_empty()
            || self.explorer.as_ref().is_some_and(Explorer::has_finished);
        self.work().is_some() || is_behind && self.loading.is_none()
    }

    /// Why there will be nothing to explore.
    pub(super) fn failure(&self) -> Option<Error> {
        let loading = self.loading.as_ref().filter(|_| self.explorer.is_none())?;
        loading.state().failure().map(|error| Error::invalid(error.to_string()))
    }

    pub(super) fn session(&self) -> Option<Arc<Session>> {
        self.explorer.as_ref().map(Explorer::session).or_else(|| self.loading.as_ref()?.session())
    }

    pub(super) fn last_words(&self) -> Option<String> {
        self.explorer.as_ref()?.last_words()
    }

    pub(super) fn complain(&mut self, cause: String) {
        if let Some(explorer) = &mut self.explorer {
            explorer.say(Message::failure(cause));
        }
    }

    pub(super) fn scope(&self) -> Scope {
        let explorer = self.explorer.as_ref().filter(|_| self.loading.is_none());
        explorer.map_or(Scope::Loading, Explorer::scope)
    }

    /// Acts on the keys that have been waiting, up to the first that asks for the terminal.
    pub(super) fn catch_up(&mut self) -> Option<TerminalAction> {
        while self.loading.is_none() {
            if self.explorer.as_ref()?.has_finished() {
                return Some(TerminalAction::Quit);
            }
            if self.typed_ahead.is_empty() {
                break;
            }
            // Work that has ended must be taken in, and may lead to more.
            let (was_at_work, started) = (self.work().is_some(), self.workers.started());
            self.refresh();
            let is_at_work = was_at_work || self.workers.started() > started;
            let event = self.typed_ahead.next(self.scope(), is_at_work)?;
            let action = self.act_on(event);
            self.settle();
            if action.is_some() {
                return action;
            }
        }
        None
    }

    pub(super) fn handle(&mut self, event: Event) -> Option<TerminalAction> {
        let is_early = self.loading.is_some() || !self.typed_ahead.is_empty();
        let is_stopped = self.is_cancelled();
        let key = event.as_key_event().filter(|key| key.kind != KeyEventKind::Release);
        if !is_early || is_stopped || key.is_none() && !event.is_paste() {
            return self.act_on(event);
        }
        let action = |scope| keys::action(scope, key?);
        match (action(Scope::Always), action(Scope::Loading)) {
            (Some(_), _) => {}
            (_, Some(Action::Back)) => {
                self.typed_ahead.forget();
                // While the index loads, the key also stops that.
                return self.loading.is_some().then(|| self.act_on(event))?;
            }
            (_, Some(Action::Quit)) if !self.typed_ahead.has_text() => {}
            _ => {
                self.typed_ahead.keep(event);
                return None;
            }
        }
        self.act_on(event)
    }

    fn is_cancelled(&self) -> bool {
        self.loading.as_ref().is_some_and(|loading| matches!(loading.state(), State::Cancelled))
    }

    fn act_on(&mut self, event: Event) -> Option<TerminalAction> {
        let scope = self.scope();
        let action = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                match keys::action(scope, key) {
                    Some(action) => action,
                    None => {
                        self.explorer.as_mut()?.type_key(key);
                        return None;
                    }
                }
            }
            Event::Paste(ref text) => {
                self.explorer.as_mut()?.paste(text);
                return None;
            }
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollDown => Action::Move(Motion::Wheel(WHEEL_ROWS)),
                MouseEventKind::ScrollUp => Action::Move(Motion::Wheel(-WHEEL_ROWS)),
                MouseEventKind::Down(MouseButton::Left) => {
                    let point = Position::new(mouse.column, mouse.row);
                    match self.buttons.iter().rfind(|(area, _)| area.contains(point)) {
                        Some(&(_, action)) => action,
                        None if self.loading.is_some() => return None,
                        None => self.explorer.as_mut()?.click(point)?,
                    }
                }
                _ => return None,
            },
            _ => return None,
        };
        match (action, &mut self.loading, &mut self.explorer) {
            (Action::Suspend, ..) => return Some(TerminalAction::Suspend),
            (Action::Redraw, ..) => return Some(TerminalAction::Redraw),
            (Action::Quit, _, Some(explorer)) => {
                let is_forced =
                    event.as_key_event().and_then(|key| keys::action(Scope::Always, key));
                return explorer.quit(is_forced.is_some());
            }
            (Action::Quit, ..) => return Some(TerminalAction::Quit),
            (Action::Back, loading @ Some(_), Some(explorer)) => {
                *loading = None;
                explorer.stay(None);
            }
            (_, Some(loading), _) => loading.act(action),
            (_, None, explorer) => return explorer.as_mut()?.act(action),
        }
        None
    }

    /// Draws a frame, and returns where the terminal's cursor belongs.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let area = buffer.area;
        let mut canvas = Canvas::new(buffer, self.theme);
        match (&self.loading, &mut self.explorer) {
            // A small file is read again before a box could be read.
            (Some(loading), explorer) if explorer.is_none() || loading.is_slow() => {
                loading.draw(&mut canvas, area, &self.typed_ahead.text());
            }
            (_, explorer) => explorer.iter_mut().for_each(|shown| shown.draw(&mut canvas, area)),
        }
        let is_held_up = self.loading.is_none() && self.work().is_some_and(Watch::is_slow);
        if is_held_up && !self.typed_ahead.is_empty() {
            let mut pen = canvas.pen(area, area.height.saturating_sub(1).into());
            pen.put(" Keys that wait (Esc forgets them): ", self.theme.muted);
            pen.cut(self.typed_ahead.text(), self.theme.strong).gap(usize::MAX);
        }
        self.buttons = canvas.buttons;
        canvas.cursor
    }
}

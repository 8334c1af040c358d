//! Everything but the terminal: events go in, and frames come out.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEventKind, MouseButton, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::explorer::Explorer;
use super::keys::{self, Action, Motion, Scope};
use super::loading::Loading;
use super::screen::canvas::Canvas;
use super::screen::theme::Theme;
use super::system::task::Watch;
use super::views::Message;
use crate::Error;
use crate::request::Session;

/// A frame waits this long for work that has just begun, as most is done by then.
const PATIENCE: Duration = Duration::from_millis(3);

const WHEEL_ROWS: isize = 3;

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum TerminalAction {
    Quit,
    Suspend,
    Redraw,
    Copy(Vec<u8>),
    Edit(PathBuf, usize),
}

pub(super) struct App {
    loading: Loading,
    /// There once the index is.
    explorer: Option<Explorer>,
    theme: Theme,
    /// Those of the last frame.
    buttons: Vec<(Rect, Action)>,
}

impl App {
    pub(super) fn new(loading: Loading, theme: Theme) -> Self {
        Self { loading, explorer: None, theme, buttons: Vec::new() }
    }

    /// Starts the work that the next frame needs, and takes in what has been done.
    pub(super) fn refresh(&mut self) {
        if self.explorer.is_none() {
            self.explorer = self.loading.refresh().map(Explorer::new);
        }
        self.explorer.iter_mut().for_each(Explorer::refresh);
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
    pub(super) fn work(&self) -> Option<&Watch> {
        self.explorer.as_ref().map_or_else(|| self.loading.state().running(), Explorer::work)
    }

    /// Why there will be nothing to explore.
    pub(super) fn failure(&self) -> Option<Error> {
        self.loading.state().failure().map(|error| Error::invalid(error.to_string()))
    }

    pub(super) fn session(&self) -> Option<Arc<Session>> {
        self.loading.session()
    }

    pub(super) fn complain(&mut self, cause: String) {
        if let Some(explorer) = &mut self.explorer {
            explorer.say(Message::failure(cause));
        }
    }

    pub(super) fn scope(&self) -> Scope {
        self.explorer.as_ref().map_or(Scope::Loading, Explorer::scope)
    }

    pub(super) fn handle(&mut self, event: Event) -> Option<TerminalAction> {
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
            Event::Paste(text) => {
                self.explorer.as_mut()?.paste(&text);
                return None;
            }
            Event::Mouse(mouse) => match mouse.kind {
                MouseEventKind::ScrollDown => Action::Move(Motion::Wheel(WHEEL_ROWS)),
                MouseEventKind::ScrollUp => Action::Move(Motion::Wheel(-WHEEL_ROWS)),
                MouseEventKind::Down(MouseButton::Left) => {
                    let point = Position::new(mouse.column, mouse.row);
                    match self.buttons.iter().rfind(|(area, _)| area.contains(point)) {
                        Some(&(_, action)) => action,
                        None => self.explorer.as_mut()?.click(point)?,
                    }
                }
                _ => return None,
            },
            _ => return None,
        };
        match (action, &mut self.explorer) {
            (Action::Quit, _) => Some(TerminalAction::Quit),
            (Action::Suspend, _) => Some(TerminalAction::Suspend),
            (Action::Redraw, _) => Some(TerminalAction::Redraw),
            (_, Some(explorer)) => explorer.act(action),
            (_, None) => {
                self.loading.act(action);
                None
            }
        }
    }

    /// Draws a frame, and returns where the terminal's cursor belongs.
    pub(super) fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let area = buffer.area;
        let mut canvas = Canvas::new(buffer, self.theme);
        match &mut self.explorer {
            Some(explorer) => explorer.draw(&mut canvas, area, &self.loading.name()),
            None => self.loading.draw(&mut canvas, area),
        }
        self.buttons = canvas.buttons;
        canvas.cursor
    }
}

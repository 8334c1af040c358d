//! Reading the inputs and building the first index, with progress on the screen.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::keys::{Action, Scope};
use super::opening::Opening;
use super::screen::canvas::{Canvas, take_bottom};
use super::screen::theme::PLAIN;
use super::system::task::{Answer, State, Watch, Workers};
use super::views::{Context, Start};
use crate::request::Session;

pub(super) struct Loading {
    opening: Opening,
    workers: Workers,
    session: Answer<(), Session>,
    start: Answer<(), Start>,
}

impl Loading {
    pub(super) fn new(opening: Opening, workers: Workers) -> Self {
        Self { opening, workers, session: Answer::default(), start: Answer::default() }
    }

    /// Takes the work on, and gives what the views need once it is all done.
    pub(super) fn refresh(&mut self) -> Option<Context> {
        let (unread, opening) = (self.opening.clone(), self.opening.clone());
        self.session.want(&self.workers, &(), move |(), control| unread.read(control));
        let session = self.session()?;
        self.start
            .want(&self.workers, &(), move |(), control| Start::new(session, opening, control));
        Some(Context::new(Start::clone(self.start.shown()?), self.workers.clone()))
    }

    pub(super) fn session(&self) -> Option<Arc<Session>> {
        self.session.shown().cloned()
    }

    pub(super) fn state(&self) -> State<'_> {
        self.session.state().then(self.start.state())
    }

    fn can_start_again(&self) -> bool {
        self.session.shown().is_some() || self.opening.unstored_path().is_none()
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Back => self.state().running().into_iter().for_each(|work| work.cancel()),
            Action::Retry if self.can_start_again() => {
                self.session.retry();
                self.start.retry();
            }
            _ => {}
        }
    }

    pub(super) fn is_slow(&self) -> bool {
        self.state().running().is_some_and(Watch::is_slow)
    }

    /// `typed` is the keys that are waiting.
    pub(super) fn draw(&self, canvas: &mut Canvas, mut area: Rect, typed: &str) {
        let (state, theme) = (self.state(), canvas.theme);
        let is_cancelled = matches!(state, State::Cancelled);
        // A small file is ready before a box could be read.
        if !is_cancelled && self.session.shown().is_none() && !self.is_slow() {
            return;
        }
        let can_start_again = is_cancelled && self.can_start_again();
        canvas.hints(take_bottom(&mut area, 1), Scope::Loading, &|action| match action {
            Action::Back => !is_cancelled,
            Action::Retry => can_start_again,
            _ => true,
        });
        let inside = canvas.dialog(area, 60, 5, "sufflex");
        let mut pen = canvas.pen(inside, 1);
        let size = self.session.shown().map(|session| session.corpus().joined().len() as u64);
        let size =
            size.map(|size| format!(" · {}", crate::memory::format_size(size))).unwrap_or_default();
        let name = self.opening.name();
        let room = pen.room().saturating_sub(size.len()).min(super::screen::glyphs::width(&name));
        pen.ending(&name, room, theme.strong).put(size, theme.muted);
        if !typed.is_empty() {
            let mut pen = canvas.pen(inside, 4);
            pen.put("Typed ahead: ", theme.muted);
            pen.ending(typed, pen.room(), PLAIN);
        }
        let mut pen = canvas.pen(inside, 3);
        match state.running() {
            Some(work) => pen.progress(work),
            None if can_start_again => _ = pen.put("Stopped.", PLAIN),
            None if is_cancelled => {
                pen.put("Stopped. A pipe cannot be read a second time.", PLAIN);
            }
            None => {}
        }
    }
}

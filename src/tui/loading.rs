//! Reading the inputs and building the first index, with progress on the screen.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::keys::{Action, Scope};
use super::screen::canvas::{Canvas, take_bottom};
use super::screen::theme::PLAIN;
use super::system::task::{Answer, State, Workers};
use super::views::Context;
use crate::Index;
use crate::numbers::counted;
use crate::request::{InputFlags, ReadingFlags, Session};

pub(super) struct Loading {
    source: InputFlags,
    flags: ReadingFlags,
    workers: Workers,
    session: Answer<(), Session>,
    index: Answer<(), Arc<Index>>,
}

impl Loading {
    pub(super) fn new(source: InputFlags, flags: ReadingFlags, workers: Workers) -> Self {
        Self { source, flags, workers, session: Answer::default(), index: Answer::default() }
    }

    /// Takes the work on, and gives what the views need once it is all done.
    pub(super) fn refresh(&mut self) -> Option<Context> {
        let (source, flags) = (self.source.clone(), self.flags);
        self.session.want(&self.workers, &(), move |(), control| Session::open(&source, control));
        let session = self.session()?;
        self.index.want(&self.workers, &(), move |(), control| {
            let index = session.serving(flags, control)?;
            // The first question about lines counts them all, which no frame should wait for.
            (0..session.corpus().document_count())
                .next_back()
                .map(|last| session.corpus().line_range(last, 0));
            Ok(index)
        });
        Some(Context::new(self.session()?, Arc::clone(self.index.shown()?), self.workers.clone()))
    }

    pub(super) fn session(&self) -> Option<Arc<Session>> {
        self.session.shown().cloned()
    }

    pub(super) fn state(&self) -> State<'_> {
        self.session.state().then(self.index.state())
    }

    /// A pipe gives its bytes only once, so a second reading would miss the first part.
    fn can_start_again(&self) -> bool {
        let is_stored = |path: &std::path::PathBuf| path.is_file() || path.is_dir();
        self.session.shown().is_some()
            || !self.source.reads_standard_input() && self.source.paths.iter().all(is_stored)
    }

    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Back => self.state().running().into_iter().for_each(|work| work.cancel()),
            Action::Retry if self.can_start_again() => {
                self.session.retry();
                self.index.retry();
            }
            _ => {}
        }
    }

    /// What the inputs are called, in a few words.
    pub(super) fn name(&self) -> String {
        match (&self.source.paths[..], self.source.texts.len()) {
            ([_], 0) if self.source.reads_standard_input() => "standard input".into(),
            ([path], 0) => path.display().to_string(),
            ([], 1) => "text".into(),
            (paths, texts) => counted(paths.len() + texts, "input"),
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, mut area: Rect) {
        let (state, theme) = (self.state(), canvas.theme);
        let is_cancelled = matches!(state, State::Cancelled);
        // A small file is ready before a box could be read.
        if !is_cancelled
            && self.session.shown().is_none()
            && !state.running().is_some_and(|work| work.is_slow())
        {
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
        let name = self.name();
        let room = pen.room().saturating_sub(size.len()).min(super::screen::glyphs::width(&name));
        pen.ending(&name, room, theme.strong).put(size, theme.muted);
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

//! The explorer: keys to requests, and answers to the screen.
//!
//! One thread sleeps until something happens, tells the [`App`], and draws a frame. Whatever
//! takes time in proportion to the corpus, or reads a file, runs on a worker.
//!
//! The parts nest, and each knows only those inside it:
//!
//! ```text
//! run            the terminal and the signals
//! └ App          events to actions; keys that came early
//!   ├ Loading    reads an `Opening` and builds its first index
//!   └ Explorer   one corpus: the frame, prompts, messages and exports
//!     ├ Context  what the views share: the session, its indexes and the workers
//!     └ Stage    which view is on show, and the way back along the jumps
//!       └ View   one question: asks it, draws the answer, and acts on keys
//! ```
//!
//! A key goes inward as an `Action`, by the table in `keys`. What a view cannot do by itself comes
//! outward as an `Effect`, and what the explorer cannot do as a [`TerminalAction`].

mod app;
mod clones;
mod explorer;
mod export;
mod hits;
mod keys;
mod loading;
mod opening;
mod screen;
mod system;
mod tab;
mod terminal_action;
mod typed_ahead;
mod views;

#[cfg(test)]
mod tests;

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use self::app::App;
pub(crate) use self::opening::Opening;
use self::screen::theme::Theme;
use self::system::events::{Events, HANGUP, Wake};
use self::system::task::Workers;
use self::system::terminal::Terminal;
pub(crate) use self::system::terminal::restore_at_once as restore_terminal_at_once;
use self::terminal_action::TerminalAction;
use crate::request::Session;
use crate::{Error, Result};

/// How often progress is drawn while there is any.
const TICK: Duration = Duration::from_millis(80);

/// What is left for the shell's screen.
#[derive(Default)]
pub(crate) struct Parting {
    /// The last session, if one was opened.
    pub(crate) session: Option<Arc<Session>>,
    /// What became of an export that was under way when the user quit.
    pub(crate) note: Option<String>,
}

/// Explores until the user quits. A signal that asks for the end has its usual effect once the
/// terminal is restored.
pub(crate) fn run(opening: Opening, mouse: bool) -> Result<Parting> {
    let failed = |error| Error::io("the terminal", error);
    let events = Events::listen().map_err(failed)?;
    let mut app = App::new(opening, Workers::new(events.sender()), Theme::from_environment());
    let ending =
        Terminal::take(mouse).and_then(|mut terminal| serve(&mut app, &mut terminal, &events));
    crate::storage::atomic_file::remove_unfinished();
    match ending.or_else(|error| {
        if is_hangup(&error) { Ok(Ending::Signal(HANGUP)) } else { Err(failed(error)) }
    })? {
        Ending::Quit => Ok(Parting { session: app.session(), note: app.last_words() }),
        Ending::Failed(error) => Err(error),
        // The hook has reported it, from the worker's thread.
        Ending::Panicked => std::panic::resume_unwind(Box::new(())),
        Ending::Signal(signal) => {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            Ok(Parting::default())
        }
    }
}

enum Ending {
    Quit,
    Failed(Error),
    Panicked,
    Signal(i32),
}

fn is_hangup(error: &io::Error) -> bool {
    cfg!(unix) && error.raw_os_error() == Some(libc::EIO)
}

fn serve(app: &mut App, terminal: &mut Terminal, events: &Events) -> io::Result<Ending> {
    events.read_on();
    loop {
        app.settle();
        if let Some(error) = app.failure() {
            return Ok(Ending::Failed(error));
        }
        while let Some(action) = app.catch_up() {
            if perform(action, app, terminal, events)?.is_break() {
                return Ok(Ending::Quit);
            }
        }
        terminal.draw(|frame| {
            if let Some(cursor) = app.draw(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        // What a view asks for may depend on the size at which it was drawn.
        app.refresh();
        match events.wait(app.is_busy().then_some(TICK)) {
            None | Some(Wake::Answered) => {}
            Some(Wake::Panicked) => return Ok(Ending::Panicked),
            Some(Wake::Interrupted(signal) | Wake::Terminated(signal)) => {
                return Ok(Ending::Signal(signal));
            }
            Some(Wake::Suspend) => terminal.suspend()?,
            Some(Wake::Continued) => terminal.enter()?,
            Some(Wake::Input(burst)) => {
                for (number, event) in burst.into_iter().enumerate() {
                    if number > 0 {
                        app.settle();
                    }
                    if let Some(action) = app.handle(event)
                        && perform(action, app, terminal, events)?.is_break()
                    {
                        return Ok(Ending::Quit);
                    }
                }
                events.read_on();
            }
        }
    }
}

fn perform(
    action: TerminalAction,
    app: &mut App,
    terminal: &mut Terminal,
    events: &Events,
) -> io::Result<ControlFlow<()>> {
    match action {
        TerminalAction::Quit => return Ok(ControlFlow::Break(())),
        TerminalAction::Suspend => terminal.suspend()?,
        TerminalAction::Redraw => terminal.enter()?,
        TerminalAction::Copy(text) => terminal.copy(&text)?,
        TerminalAction::Edit(path, line) => {
            let edited = terminal.edit(&path, line)?;
            events.forget_interrupts();
            edited.unwrap_or_else(|cause| app.complain(cause));
            app.refresh();
        }
    }
    Ok(ControlFlow::Continue(()))
}

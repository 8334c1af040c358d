//! The explorer: keys to requests, and answers to the screen.
//!
//! One thread sleeps until something happens, tells the [`App`], and draws a frame. Whatever
//! takes time in proportion to the corpus runs on a worker.

mod app;
mod clones;
mod explorer;
mod export;
mod hits;
mod keys;
mod loading;
mod screen;
mod system;
mod views;

#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use self::app::{App, TerminalAction};
use self::loading::Loading;
use self::screen::theme::Theme;
use self::system::events::{Events, HANGUP, Wake};
use self::system::task::Workers;
use self::system::terminal::Terminal;
use crate::request::{InputFlags, ReadingFlags, Session};
use crate::{Error, Result};

/// How often progress is drawn while there is any.
const TICK: Duration = Duration::from_millis(80);

/// Explores `source` until the user quits, and returns the session if it was opened by then.
/// A signal that asks for the end has its usual effect once the terminal is restored.
pub(crate) fn run(
    source: InputFlags,
    flags: ReadingFlags,
    mouse: bool,
) -> Result<Option<Arc<Session>>> {
    let failed = |error| Error::io("the terminal", error);
    let events = Events::listen().map_err(failed)?;
    let loading = Loading::new(source, flags, Workers::new(events.sender()));
    let mut app = App::new(loading, Theme::from_environment());
    let ending =
        Terminal::take(mouse).and_then(|mut terminal| serve(&mut app, &mut terminal, &events));
    crate::storage::atomic_file::remove_unfinished();
    match ending.or_else(|error| {
        if is_hangup(&error) { Ok(Ending::Signal(HANGUP)) } else { Err(failed(error)) }
    })? {
        Ending::Quit => Ok(app.session()),
        Ending::Failed(error) => Err(error),
        // The hook has reported it, from the worker's thread.
        Ending::Panicked => std::panic::resume_unwind(Box::new(())),
        Ending::Signal(signal) => {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            Ok(None)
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
        terminal.draw(|frame| {
            if let Some(cursor) = app.draw(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        // What a view asks for may depend on the size at which it was drawn.
        app.refresh();
        match events.wait(app.work().map(|_| TICK)) {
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
                    match app.handle(event) {
                        None => {}
                        Some(TerminalAction::Quit) => return Ok(Ending::Quit),
                        Some(TerminalAction::Suspend) => terminal.suspend()?,
                        Some(TerminalAction::Redraw) => terminal.enter()?,
                        Some(TerminalAction::Copy(text)) => terminal.copy(&text)?,
                        Some(TerminalAction::Edit(path, line)) => {
                            let edited = terminal.edit(&path, line)?;
                            events.forget_interrupts();
                            edited.unwrap_or_else(|cause| app.complain(cause));
                        }
                    }
                }
                events.read_on();
            }
        }
    }
}

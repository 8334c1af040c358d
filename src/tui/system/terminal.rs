//! Taking the terminal over, and giving it back however the explorer ends.

use std::ffi::OsString;
use std::io::{self, BufWriter, Stdout, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::clipboard::CopyToClipboard;
use crossterm::cursor::Show;
use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{execute, queue};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

/// Whether the terminal is in the explorer's modes. The panic hook needs it too.
static TAKEN: AtomicBool = AtomicBool::new(false);

/// The terminal's modes before it was first taken.
#[cfg(unix)]
static FIRST_MODES: std::sync::OnceLock<libc::termios> = std::sync::OnceLock::new();

/// Holds a whole frame, so that it reaches the terminal in one piece.
const FRAME_BYTES: usize = 256 << 10;

/// The terminal in raw mode, on its alternate screen, until this is dropped.
pub(crate) struct Terminal {
    /// Never dropped: ratatui would report a closed terminal with `eprintln!`, which then panics.
    screen: ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    mouse: bool,
}

impl Terminal {
    pub(crate) fn take(mouse: bool) -> io::Result<Self> {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report_panic(panic);
        }));
        #[cfg(unix)]
        remember_modes();
        let backend = CrosstermBackend::new(BufWriter::with_capacity(FRAME_BYTES, io::stdout()));
        let screen = ManuallyDrop::new(ratatui::Terminal::new(backend)?);
        let mut terminal = Self { screen, mouse };
        terminal.enter()?;
        Ok(terminal)
    }

    /// Sets the explorer's modes, and makes the next frame a whole one.
    pub(crate) fn enter(&mut self) -> io::Result<()> {
        // After a stop that could not be caught the shell has changed the modes, and crossterm
        // would still believe in raw mode.
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        TAKEN.store(true, Ordering::SeqCst);
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        if self.mouse {
            capture_mouse()?;
        }
        let size = self.screen.size()?;
        self.screen.resize(size.into())
    }

    pub(crate) fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        // A panic on another thread has given the terminal back, and its message must stay.
        if !TAKEN.load(Ordering::SeqCst) {
            return Ok(());
        }
        queue!(self.screen.backend_mut(), terminal::BeginSynchronizedUpdate)?;
        self.screen.draw(render)?;
        execute!(self.screen.backend_mut(), terminal::EndSynchronizedUpdate)
    }

    /// Asks the terminal to put `text` on the clipboard (OSC 52).
    pub(crate) fn copy(&mut self, text: &[u8]) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }

    /// Stops, as Ctrl-Z does outside raw mode, and returns when the shell says to go on.
    pub(crate) fn suspend(&mut self) -> io::Result<()> {
        restore();
        #[cfg(unix)]
        stop_job();
        self.enter()
    }

    /// Lends the terminal to the user's editor. The inner error says why that did not work.
    pub(crate) fn edit(&mut self, path: &Path, line: usize) -> io::Result<Result<(), String>> {
        let setting = ["EDITOR", "VISUAL"]
            .iter()
            .find_map(|name| std::env::var(name).ok().filter(|value| !value.trim().is_empty()));
        let words = setting.as_deref().and_then(crate::request::shell_words).unwrap_or_default();
        let Some((program, options)) = words.split_first() else {
            return Ok(Err("Set $EDITOR to the command that starts your editor".into()));
        };
        let mut editor = Command::new(runnable(program));
        editor.args(options).args(editor_arguments(program, path, line));
        // Standard input may be the pipe that the text came from.
        if let Ok(keyboard) = std::fs::File::options().read(true).write(true).open("/dev/tty")
            && !io::IsTerminal::is_terminal(&io::stdin())
        {
            editor.stdin(keyboard);
        }
        restore();
        let status = editor.status();
        self.enter()?;
        Ok(match status {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(format!("{program} ended with {status}")),
            Err(error) => Err(format!("{program}: {error}; check $EDITOR")),
        })
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

/// Stops the whole process group, as the shell waits for every part of a pipeline. With no shell
/// to continue it the system ignores this signal, where `SIGSTOP` would hang for ever.
#[cfg(unix)]
#[allow(unsafe_code, reason = "signal-hook cannot set its own handler aside")]
fn stop_job() {
    // SAFETY: all zeros is a valid `sigaction`, for the default action. The handler that it
    // replaces is put back unchanged.
    unsafe {
        let mut handler: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGTSTP, &std::mem::zeroed(), &mut handler);
        libc::kill(0, libc::SIGTSTP);
        libc::sigaction(libc::SIGTSTP, &handler, std::ptr::null_mut());
    }
}

/// Asks for clicks and the wheel only. crossterm's command also asks for every movement, each of
/// which would wake an idle explorer.
fn capture_mouse() -> io::Result<()> {
    if cfg!(windows) {
        return execute!(io::stdout(), crossterm::event::EnableMouseCapture);
    }
    io::stdout().write_all(b"\x1b[?1000h\x1b[?1006h")?;
    io::stdout().flush()
}

fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        // These fail only when the terminal is gone, and then nothing is left to restore.
        let _ = execute!(io::stdout(), DisableMouseCapture);
        let _ = execute!(io::stdout(), DisableBracketedPaste, LeaveAlternateScreen, Show);
        let _ = terminal::disable_raw_mode();
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "crossterm keeps the modes that it found behind a lock")]
fn remember_modes() {
    // SAFETY: all zeros is a valid `termios`, which the call fills.
    unsafe {
        let mut modes: libc::termios = std::mem::zeroed();
        if libc::tcgetattr(libc::STDOUT_FILENO, &mut modes) == 0 {
            FIRST_MODES.get_or_init(|| modes);
        }
    }
}

/// As [`restore`], for a signal handler: it takes no lock and allocates nothing.
#[cfg(unix)]
#[allow(unsafe_code, reason = "another thread may hold the lock of standard output")]
pub(crate) fn restore_at_once() {
    // Ends the frame, the mouse, bracketed paste and the alternate screen, and shows the cursor.
    const CODES: &[u8] = b"\x1b[?2026l\x1b[?1006l\x1b[?1000l\x1b[?2004l\x1b[?1049l\x1b[0m\x1b[?25h";
    if TAKEN.swap(false, Ordering::SeqCst) {
        // SAFETY: `CODES` is that many readable bytes, and the modes came from `tcgetattr`.
        unsafe {
            libc::write(libc::STDOUT_FILENO, CODES.as_ptr().cast(), CODES.len());
            if let Some(modes) = FIRST_MODES.get() {
                libc::tcsetattr(libc::STDOUT_FILENO, libc::TCSANOW, modes);
            }
        }
    }
}

#[cfg(not(unix))]
pub(crate) fn restore_at_once() {
    restore();
}

/// Windows looks only for an `.exe` by a bare name, and many editors start from a `.cmd`.
fn runnable(program: &str) -> OsString {
    let folders = std::env::var_os("PATH").filter(|_| cfg!(windows)).unwrap_or_default();
    let folders = std::env::split_paths(&folders).filter(|folder| folder.is_absolute());
    let mut scripts = folders.map(|folder| folder.join(format!("{program}.cmd")));
    scripts.find(|script| script.is_file()).map_or(program.into(), Into::into)
}

/// How `program` is told to open `path` at `line`.
fn editor_arguments(program: &str, path: &Path, line: usize) -> Vec<OsString> {
    // A name that starts with `-` or `+` must not be taken for an option.
    let path = Path::new(".").join(path).into_os_string();
    let mut with_line = path.clone();
    with_line.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|name| name.to_str()) {
        Some("code" | "codium" | "cursor") => vec!["--goto".into(), with_line],
        Some("subl" | "zed" | "hx") => vec![with_line],
        _ => vec![format!("+{line}").into(), path],
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// Runs itself again in a pseudo-terminal, where it panics on another thread.
    #[test]
    fn a_panic_gives_the_terminal_back_before_it_is_reported() {
        const IS_CHILD: &str = "SUFFLEX_TEST_PANIC";
        if std::env::var_os(IS_CHILD).is_some() {
            let terminal = Terminal::take(true).unwrap();
            std::thread::spawn(|| panic!("on purpose")).join().unwrap_err();
            return std::mem::forget(terminal);
        }
        let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
        let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
        command.env(IS_CHILD, "1");
        let (modes, mut child) =
            (pair.master.get_termios(), pair.slave.spawn_command(command).unwrap());
        drop(pair.slave);
        let mut written = Vec::new();
        let _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut written);
        assert!(child.wait().unwrap().success());
        let written = String::from_utf8_lossy(&written);
        let places = ["\x1b[?1049h", "\x1b[?1000l", "\x1b[?1049l", "on purpose"]
            .map(|text| written.find(text).unwrap());
        assert!(places.is_sorted(), "{written:?}");
        assert_eq!(pair.master.get_termios(), modes);
    }

    #[test]
    fn editors_get_the_line_in_their_own_way() {
        assert_eq!(editor_arguments("vim", Path::new("-a.c"), 7), ["+7", "./-a.c"]);
        assert_eq!(editor_arguments("/bin/code", Path::new("/a.c"), 7), ["--goto", "/a.c:7"]);
    }
}

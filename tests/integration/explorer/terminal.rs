//! The real binary in a pseudo-terminal, and the screen that a user would see.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const SUFFLEX: &str = env!("CARGO_BIN_EXE_sufflex");

/// Generous, as only a failure waits for it.
const DEADLINE: Duration = Duration::from_secs(180);

/// The explorer ends each frame by ending a synchronised update.
const END_OF_FRAME: &[u8] = b"\x1b[?2026l";

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    /// Every byte that the program has written so far.
    pub received: Vec<u8>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

/// A command that runs in `folder`, on a terminal with colours.
pub fn command(folder: impl AsRef<Path>, words: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
    command.cwd(folder.as_ref());
    command.env("TERM", "xterm-256color");
    command.env_remove("NO_COLOR");
    command
}

impl Terminal {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Self {
        let pair =
            native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..length].to_vec());
            }
        });
        let size = |cells| NonZeroU16::new(cells).unwrap();
        Self {
            child,
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            received: Vec::new(),
            output,
            parser: vt100::Parser::new(size(rows), size(cols), 0),
        }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.keyboard.flush().unwrap();
    }

    /// Takes in what the program writes within `patience`. Says whether it wrote anything.
    pub fn receive(&mut self, patience: Duration) -> bool {
        let Ok(bytes) = self.output.recv_timeout(patience) else { return false };
        self.parser.process(&bytes);
        self.received.extend(bytes);
        true
    }

    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !holds(self) {
            let is_alive = self.receive(DEADLINE) && started.elapsed() < DEADLINE;
            assert!(is_alive, "waited for {what}, and saw:\n{}", self.screen().contents());
        }
    }

    /// Whether the screen is not in the middle of a frame.
    pub fn is_between_frames(&self) -> bool {
        self.received.ends_with(END_OF_FRAME) || !self.screen().alternate_screen()
    }

    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |terminal| {
            terminal.is_between_frames() && terminal.screen().contents().contains(text)
        });
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
        }
    }
}

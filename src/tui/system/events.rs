//! Everything that can wake the explorer, in one queue. Idling is free: nothing here polls, but
//! for a look at the terminal twice a second on macOS.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, Event};

/// Why the explorer woke.
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix sends signals"))]
pub(crate) enum Wake {
    /// Keys, clicks, pastes and resizes. No more are read until [`Events::read_on`].
    Input(Vec<Event>),
    /// A task has ended.
    Answered,
    /// A task has panicked.
    Panicked,
    Suspend,
    Continued,
    /// Ctrl-C or Ctrl-\ outside raw mode, or the same signals sent by another program.
    Interrupted(i32),
    /// A signal asked for the end, or the terminal closed.
    Terminated(i32),
}

/// The number of `SIGHUP`, which also stands for a terminal that closed without sending it.
pub(crate) const HANGUP: i32 = 1;

pub(crate) struct Events {
    sender: Sender<Wake>,
    receiver: Receiver<Wake>,
    read_on: Sender<()>,
}

impl Events {
    /// Starts listening for signals. Input is read from the first [`read_on`](Self::read_on).
    pub(crate) fn listen() -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let (read_on, turns) = mpsc::channel();
        let input = sender.clone();
        // Reading in turns keeps this thread off the keyboard while an editor has it.
        thread::Builder::new().spawn(move || {
            for () in turns {
                let _ = input.send(read_burst().map_or(Wake::Terminated(HANGUP), Wake::Input));
            }
        })?;
        #[cfg(unix)]
        {
            watch_signals(sender.clone())?;
            watch_hangup(sender.clone())?;
        }
        Ok(Self { sender, receiver, read_on })
    }

    pub(crate) fn sender(&self) -> Sender<Wake> {
        self.sender.clone()
    }

    pub(crate) fn read_on(&self) {
        let _ = self.read_on.send(());
    }

    /// Sleeps until something happens, or for `patience` at most.
    pub(crate) fn wait(&self, patience: Option<Duration>) -> Option<Wake> {
        match patience {
            Some(patience) => self.receiver.recv_timeout(patience).ok(),
            None => self.receiver.recv().ok(),
        }
    }

    /// Forgets the interrupts that were meant for a program that had the terminal.
    pub(crate) fn forget_interrupts(&self) {
        let waiting: Vec<Wake> = self.receiver.try_iter().collect();
        for wake in waiting {
            if !matches!(wake, Wake::Interrupted(_) | Wake::Suspend) {
                let _ = self.sender.send(wake);
            }
        }
    }
}

/// Waits for an event, and takes those that came with it, so that a flood costs few frames.
fn read_burst() -> io::Result<Vec<Event>> {
    const MOST: usize = 64;
    let mut burst = vec![event::read()?];
    // With no timeout at all, crossterm does not look at what it has already parsed.
    while burst.len() < MOST && event::poll(Duration::from_micros(20))? {
        burst.push(event::read()?);
    }
    Ok(burst)
}

#[cfg(unix)]
fn watch_signals(sender: Sender<Wake>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let mut signals =
        signal_hook::iterator::Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGTSTP, SIGCONT])?;
    thread::Builder::new().spawn(move || {
        for signal in &mut signals {
            let _ = sender.send(match signal {
                SIGTSTP => Wake::Suspend,
                SIGCONT => Wake::Continued,
                SIGINT | SIGQUIT => Wake::Interrupted(signal),
                _ => Wake::Terminated(signal),
            });
        }
    })?;
    Ok(())
}

/// Not every process is sent `SIGHUP` when its terminal closes, and crossterm then spins.
#[cfg(unix)]
fn watch_hangup(sender: Sender<Wake>) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    thread::Builder::new().spawn(move || {
        // A hang-up is reported whatever events are asked for.
        let fd = io::stdout().as_raw_fd();
        let mut watched = [filedescriptor::pollfd { fd, events: 0, revents: 0 }];
        loop {
            // On macOS `poll` is made of `select`, which has no word for a hang-up.
            if cfg!(target_os = "macos") {
                thread::sleep(Duration::from_millis(500));
                match io::IsTerminal::is_terminal(&io::stdout()) {
                    true => continue,
                    false => break,
                }
            }
            match filedescriptor::poll(&mut watched, None) {
                Err(filedescriptor::Error::Poll(error))
                    if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(_) if watched[0].revents != 0 => break,
                _ => return,
            }
        }
        let _ = sender.send(Wake::Terminated(HANGUP));
    })?;
    Ok(())
}

//! Where a report's bytes go.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::{Error, Result};

/// The terminal that a report is shown on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Screen {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Whether colour and bold type may be used.
    pub(crate) styled: bool,
}

/// A buffered writer whose errors name it.
pub(crate) struct Destination<'a> {
    name: PathBuf,
    writer: &'a mut dyn Write,
    /// Formats append to this, then call [`drain_if_full`](Self::drain_if_full).
    pub(super) buffer: Vec<u8>,
    has_delivered: bool,
    /// `Some` if the writer is a terminal.
    pub(crate) screen: Option<Screen>,
    /// What the user should be told about what was written.
    pub(crate) notes: Vec<String>,
}

impl<'a> Destination<'a> {
    const FULL: usize = 64 << 10;

    pub(crate) fn new(name: impl Into<PathBuf>, writer: &'a mut dyn Write) -> Self {
        let (buffer, notes) = Default::default();
        Self { name: name.into(), writer, buffer, has_delivered: false, screen: None, notes }
    }

    /// Whether nothing has been written yet.
    pub(super) fn is_at_start(&self) -> bool {
        !self.has_delivered && self.buffer.is_empty()
    }

    pub(crate) fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.buffer.extend_from_slice(bytes.as_ref());
        self.drain_if_full()
    }

    #[inline]
    pub(super) fn drain_if_full(&mut self) -> Result<()> {
        if self.buffer.len() < Self::FULL { Ok(()) } else { self.deliver() }
    }

    /// Hands everything written so far to the writer, and flushes that.
    pub(crate) fn deliver(&mut self) -> Result<()> {
        self.flush().map_err(|error| self.failed(error))
    }

    /// Names this destination in an error that came from its [`Write`] methods.
    pub(crate) fn failed(&self, error: io::Error) -> Error {
        Error::io(&self.name, error)
    }
}

impl Write for Destination<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() >= Self::FULL {
            self.flush()?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let written = self.writer.write_all(&self.buffer);
        self.has_delivered |= !self.buffer.is_empty();
        self.buffer.clear();
        written.and_then(|()| self.writer.flush())
    }
}

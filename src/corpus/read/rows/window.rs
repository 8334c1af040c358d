//! As much of a stream as the next row needs.

use std::io::{BufRead, Read};

use super::Visitor;
use crate::corpus::read::stream::error_of;
use crate::{Error, Result};

/// The bytes that are read at once, at least. The first of them show the layout.
const STEP: usize = 1 << 17;

pub(super) const MARK: &[u8] = "\u{feff}".as_bytes();

/// Why a row could not be parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// The bytes end before the row does.
    Unfinished,
    At(usize, &'static str),
}

/// The bytes of a stream that have been read and not yet taken.
pub(super) struct Window<'a> {
    pub(super) name: &'a str,
    reader: &'a mut dyn BufRead,
    buffer: Vec<u8>,
    start: usize,
    pub(super) has_ended: bool,
    /// The line that [`rest`](Self::rest) starts on, from 1.
    pub(super) line: u64,
    /// Whether a CR with no LF ends a line, as the first line shows.
    pub(super) has_bare_returns: bool,
    follows_return: bool,
}

impl<'a> Window<'a> {
    pub(super) fn new(name: &'a str, reader: &'a mut dyn BufRead) -> Result<Self> {
        let mut window = Self {
            name,
            reader,
            buffer: Vec::new(),
            start: 0,
            has_ended: false,
            line: 1,
            has_bare_returns: false,
            follows_return: false,
        };
        window.read(STEP)?;
        let first_end = memchr::memchr2(b'\n', b'\r', &window.buffer);
        window.has_bare_returns = first_end.is_some_and(|at| {
            window.buffer[at] == b'\r' && window.buffer.get(at + 1) != Some(&b'\n')
        });
        Ok(window)
    }

    pub(super) fn rest(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Reads on. It at least doubles what is at hand, so that a long row is parsed few times.
    pub(super) fn widen(&mut self, visitor: &mut dyn Visitor) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        if self.buffer.len() > STEP {
            visitor.check_room(self.buffer.len())?;
        }
        self.read(self.buffer.len().max(STEP))
    }

    fn read(&mut self, wanted: usize) -> Result<()> {
        self.buffer.reserve_exact(wanted);
        let read = (&mut self.reader).take(wanted as u64).read_to_end(&mut self.buffer);
        self.has_ended = read.map_err(|error| error_of(error, self.name))? < wanted;
        Ok(())
    }

    pub(super) fn take(&mut self, count: usize) {
        self.line += self.line_ends(count);
        self.start += count;
        if count > 0 {
            self.follows_return = self.buffer[self.start - 1] == b'\r';
        }
    }

    fn line_ends(&self, count: usize) -> u64 {
        let bytes = &self.rest()[..count];
        if !self.has_bare_returns {
            return memchr::memchr_iter(b'\n', bytes).count() as u64;
        }
        let follows_return =
            |at: usize| at.checked_sub(1).map_or(self.follows_return, |at| bytes[at] == b'\r');
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
        ends.filter(|&at| bytes[at] == b'\r' || !follows_return(at)).count() as u64
    }

    /// An error about the row that [`rest`](Self::rest) starts with.
    pub(super) fn malformed(&self, cause: &str) -> Error {
        Error::malformed(self.name, format!("line {}: {cause}", self.line))
    }

    /// The error for a fault in that row.
    pub(super) fn failure(&self, fault: Fault, advice: &str) -> Error {
        let Fault::At(at, cause) = fault else {
            return self.malformed(&format!("the file ends inside this row; {advice}"));
        };
        let place = match self.line_ends(at) {
            0 => format!("line {}, byte {} of the row", self.line, at + 1),
            later => format!("line {}, in the row from line {}", self.line + later, self.line),
        };
        Error::malformed(self.name, format!("{place}: {cause}; {advice}"))
    }
}

//! A corpus that grows only as far as memory allows.

use super::stream::{Meter, Stream};
use crate::corpus::documents::CorpusBuilder;
use crate::corpus::{DocumentKind, clean};
use crate::memory::{ALWAYS_AVAILABLE, Limit, format_size};
use crate::{Error, Result};

/// Growing a buffer or decoding it holds it twice for a moment.
const COPIES: u64 = 2;

/// A corpus in the making. Every byte that a reader keeps passes through it.
pub(super) struct Intake {
    pub(super) builder: CorpusBuilder,
    /// The input that is being read, for messages.
    name: String,
    /// `None` until the corpus is large enough for the system to be asked.
    limit: Option<Limit>,
}

impl Intake {
    pub(super) fn new(max_memory: Option<u64>) -> Self {
        let limit = max_memory.map(Limit::Given);
        Self { builder: CorpusBuilder::default(), name: String::new(), limit }
    }

    /// Sets aside room for an input, so that its text need not be moved as it grows.
    pub(super) fn begin(&mut self, name: &str, likely_size: u64) {
        name.clone_into(&mut self.name);
        self.reserve(likely_size.saturating_add(1));
    }

    /// How many more bytes may be taken in, given that `wanted` are asked for.
    #[inline]
    fn room(&mut self, wanted: u64) -> u64 {
        let held = self.held();
        if self.limit.is_none() && held.saturating_add(wanted) > ALWAYS_AVAILABLE / COPIES {
            self.limit = Some(Limit::new(None, held));
        }
        (self.limit.map_or(ALWAYS_AVAILABLE, Limit::bytes) / COPIES).saturating_sub(held)
    }

    fn held(&self) -> u64 {
        (self.builder.joined.len() + self.builder.table_size()) as u64
    }

    /// Room that is never filled costs nothing, so it grows in large steps.
    #[inline]
    fn reserve(&mut self, wanted: u64) {
        if (self.builder.spare_room() as u64) < wanted {
            let step = wanted.max(3 * self.builder.joined.len() as u64);
            let step = step.min(self.room(step)).min(isize::MAX as u64 / 4);
            self.builder.reserve(step as usize);
        }
    }

    /// Fails unless `more` bytes can be held besides the corpus so far.
    #[inline]
    pub(super) fn check_room(&mut self, more: u64) -> Result<()> {
        if more <= self.room(more) { Ok(()) } else { Err(self.refusal(more)) }
    }

    #[cold]
    fn refusal(&self, more: u64) -> Error {
        let needs = format_size(self.held().saturating_add(more).saturating_mul(COPIES));
        let limit = self.limit.unwrap_or(Limit::Available(ALWAYS_AVAILABLE));
        limit.refusal(&format!("{}: reading it", self.name), &format!("over {needs}"))
    }

    /// Adds to the open document, and returns the bytes where they now are.
    #[inline]
    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<&mut [u8]> {
        self.check_room(bytes.len() as u64)?;
        self.reserve(bytes.len() as u64 + 1);
        if self.builder.spare_room() < bytes.len() {
            // The system has less to give than it had when it was asked.
            self.limit = Some(Limit::Available(self.held() * COPIES));
            return Err(self.refusal(bytes.len() as u64));
        }
        let start = self.builder.joined.len();
        self.builder.joined.extend_from_slice(bytes);
        Ok(&mut self.builder.joined[start..])
    }

    /// Adds all of a stream to the open document, and returns where in the corpus it starts.
    pub(super) fn append_all(&mut self, stream: &mut Stream, meter: Meter) -> Result<usize> {
        self.check_room(stream.size().unwrap_or(0))?;
        let start = self.builder.joined.len();
        stream.for_each_chunk(meter, |chunk| self.append(chunk).map(drop))?;
        Ok(start)
    }

    /// Adds a piece to a line that is kept aside until it is whole.
    pub(super) fn gather(&mut self, line: &mut Vec<u8>, piece: &[u8]) -> Result<()> {
        self.check_room((line.len() + piece.len()) as u64)?;
        line.extend_from_slice(piece);
        Ok(())
    }

    /// Adds a whole document of UTF-8, such as the value of a row's field, and cleans it.
    pub(super) fn add_text(&mut self, name: &str, text: &[u8]) -> Result<()> {
        let start = self.builder.joined.len();
        self.append(text)?;
        clean::clean_tail(&mut self.builder.joined, start);
        self.end_document(name, DocumentKind::Text)
    }

    /// How many documents have been ended.
    pub(super) fn document_count(&self) -> usize {
        self.builder.document_count()
    }

    pub(super) fn end_document(&mut self, name: &str, kind: DocumentKind) -> Result<()> {
        self.check_room(name.len() as u64 + 1)?;
        self.builder.end_document(name, kind);
        Ok(())
    }
}

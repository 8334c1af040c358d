//! A corpus that grows only as far as memory allows.

use super::batches::Batching;
use super::stream::{CHUNK, Meter, Stream};
use crate::corpus::builder::CorpusBuilder;
use crate::corpus::{Corpus, DocumentKind};
use crate::memory::{ALWAYS_AVAILABLE, Limit, format_need};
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
    /// Set if the corpus is handed over in batches, of which `builder` holds the next.
    pub(super) batching: Option<Batching>,
}

impl Intake {
    pub(super) fn new(max_memory: Option<u64>) -> Self {
        let limit = max_memory.map(Limit::Given);
        Self { builder: CorpusBuilder::default(), name: String::new(), limit, batching: None }
    }

    /// Sets aside room for an input, so that its text need not be moved as it grows.
    pub(super) fn begin(&mut self, name: &str, likely_size: u64) {
        name.clone_into(&mut self.name);
        let most = self.batch_size().map_or(u64::MAX, |size| (size + CHUNK) as u64);
        self.reserve(likely_size.min(most).saturating_add(1));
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
        let needs = format_need(self.held().saturating_add(more).saturating_mul(COPIES));
        self.limit().refusal(&format!("{}: reading it", self.name), &format!("over {needs}"))
    }

    pub(super) fn limit(&self) -> Limit {
        self.limit.unwrap_or(Limit::Available(ALWAYS_AVAILABLE))
    }

    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        self.check_room(more as u64)?;
        self.reserve(more as u64 + 1);
        if self.builder.spare_room() < more {
            // The system has less to give than it had when it was asked.
            self.limit = Some(Limit::Available(self.held() * COPIES));
            return Err(self.refusal(more as u64));
        }
        Ok(())
    }

    /// Adds to the open document, and returns the bytes where they now are.
    #[inline]
    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<&mut [u8]> {
        self.make_room(bytes.len())?;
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
        self.make_room(text.len())?;
        self.builder.append_cleaned(text);
        self.end_document(name, DocumentKind::Text)?;
        if self.is_full() { self.hand_over(None) } else { Ok(()) }
    }

    /// Adds the documents of the saved index `name`.
    pub(super) fn add_saved(&mut self, name: &str, saved: Corpus) -> Result<()> {
        self.hand_over(None)?;
        if let Some(batching) = &mut self.batching {
            return batching.send(saved, false);
        }
        self.begin(name, saved.joined.len() as u64);
        self.check_room(saved.size_in_bytes() as u64)?;
        self.builder.map.append(&saved.offset_map, self.builder.joined.len());
        for document in 0..saved.document_count() {
            self.append(saved.document_text(document))?;
            self.end_document(saved.document_name(document), saved.document_kind(document))?;
        }
        self.builder.origins.extend_from_slice(&saved.origins);
        Ok(())
    }

    /// How many documents have been ended, in all batches.
    pub(super) fn document_count(&self) -> usize {
        self.handed_over() + self.builder.document_count()
    }

    fn handed_over(&self) -> usize {
        self.batching.as_ref().map_or(0, |batching| batching.first_document)
    }

    /// Drops all but the first `count` documents, as far as they have not been handed over.
    pub(super) fn truncate(&mut self, count: usize) {
        let kept = count.saturating_sub(self.handed_over());
        self.builder.truncate(kept);
        if let Some(batching) =
            self.batching.as_mut().filter(|batching| kept == 0 && batching.start > 0)
        {
            (batching.first_document, batching.start) = (batching.first_document + 1, 0);
        }
    }

    pub(super) fn batch_size(&self) -> Option<usize> {
        self.batching.as_ref().map(|batching| batching.size)
    }

    /// Whether a batch is due.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.batching.as_ref().is_some_and(|batching| self.held() >= batching.size as u64)
    }

    /// Sends what has been read as a batch, if there are batches. A document that is `open`, with
    /// this name and kind, goes on in the next.
    pub(super) fn hand_over(&mut self, open: Option<(&str, DocumentKind)>) -> Result<()> {
        let Some(batching) = &mut self.batching else { return Ok(()) };
        let part = open.filter(|_| !self.builder.open_text().is_empty());
        if part.is_none() && self.builder.document_count() == 0 {
            return Ok(());
        }
        let mut next = CorpusBuilder::default();
        if open.is_some() {
            next.map = self.builder.map.continued();
        }
        if let Some((name, kind)) = part {
            self.builder.end_document(name, kind);
        }
        batching.send(std::mem::replace(&mut self.builder, next).finish(), part.is_some())?;
        self.reserve(self.batch_size().unwrap_or(0) as u64 + CHUNK as u64);
        Ok(())
    }

    pub(super) fn end_document(&mut self, name: &str, kind: DocumentKind) -> Result<()> {
        self.check_room(name.len() as u64 + 1)?;
        self.builder.end_document(name, kind);
        Ok(())
    }
}

//! Reading more than fits in memory, a small corpus at a time.

use std::ops::Range;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use super::{ReadOptions, ReadReport, Reader, Source};
use crate::corpus::{Corpus, Offsets};
use crate::{Error, Result};

/// Some documents, of which the first and the last may be only parts.
///
/// Text is cut after a line end, or else after a space, or else between characters. A row is never
/// cut, and a saved index is one batch.
pub(crate) struct Batch {
    pub(crate) corpus: Corpus,
    /// The number of its document 0 among all.
    pub(crate) first_document: usize,
    /// How much of the cleaned text of its document 0 was in earlier batches.
    pub(crate) start: usize,
    /// Whether its last document goes on in the next batch, unless its input then fails.
    pub(crate) is_unfinished: bool,
}

impl Batch {
    /// All of a corpus.
    pub(crate) fn whole(corpus: &Corpus) -> Self {
        Self { corpus: corpus.clone(), first_document: 0, start: 0, is_unfinished: false }
    }

    /// As [`Corpus::offsets`], but from the start of the whole document.
    pub(crate) fn offsets(
        &self,
        document: usize,
        clean: Range<usize>,
        kind: Offsets,
    ) -> Range<usize> {
        if kind != Offsets::Clean && !self.corpus.document_kind(document).is_sequence() {
            return self.corpus.offsets(document, clean, kind);
        }
        let start = if document == 0 { self.start } else { 0 };
        start + clean.start..start + clean.end
    }
}

/// Where batches go, and how far they have got.
pub(super) struct Batching {
    pub(super) size: usize,
    sender: SyncSender<Batch>,
    /// The next batch's fields of the same names.
    pub(super) first_document: usize,
    pub(super) start: usize,
}

impl Batching {
    pub(super) fn send(&mut self, corpus: Corpus, is_unfinished: bool) -> Result<()> {
        let (first_document, start, count) =
            (self.first_document, self.start, corpus.document_count());
        self.first_document += count - usize::from(is_unfinished);
        self.start = match is_unfinished {
            true => corpus.document_text(count - 1).len() + if count == 1 { start } else { 0 },
            false => 0,
        };
        let batch = Batch { corpus, first_document, start, is_unfinished };
        self.sender.send(batch).map_err(|_| Error::Cancelled)
    }
}

impl Corpus {
    /// Reads as [`read`](Self::read) does, but hands `visit` about `batch_bytes` at a time, while
    /// another thread reads the next batch.
    ///
    /// An encoding, and whether a file is binary, DNA or protein, is told from its start. The
    /// earlier batches of an input that the report calls unreadable may have been visited.
    pub(crate) fn read_in_batches(
        sources: &[Source],
        options: &ReadOptions,
        batch_bytes: usize,
        visit: &mut dyn FnMut(Batch) -> Result<()>,
    ) -> Result<ReadReport> {
        let (sender, receiver) = sync_channel(0);
        let read = move || {
            let mut reader = Reader::new(options);
            let size = batch_bytes.max(1);
            reader.intake.batching = Some(Batching { size, sender, first_document: 0, start: 0 });
            reader.read_all(sources)?;
            reader.intake.hand_over(None)?;
            reader.finish().map(|(_, report)| report)
        };
        thread::scope(|scope| {
            let reading = thread::Builder::new().spawn_scoped(scope, read).map_err(|error| {
                Error::TooLarge(format!("no thread could be started for reading: {error}"))
            })?;
            let visited = receiver.into_iter().try_for_each(visit);
            let report = reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            visited.and(report)
        })
    }
}

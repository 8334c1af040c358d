//! The cuts of all documents, between their finding and the writing. They hold no text.

use std::ops::Range;
use std::path::Path;

use crate::Result;
use crate::query::dedup::Event;
use crate::spill::{Tape, TapeReader};

/// For each document, the stored bytes to cut: in order, and none touching another.
pub(crate) struct Cuts {
    ranges: Tape,
    /// For each, where its cuts end among all, its length, and whether it has nothing left.
    documents: Tape,
    /// The sum of their lengths.
    pub(super) bytes: usize,
}

/// What is known of one document.
pub(super) struct DocumentCuts {
    /// The numbers of its cuts among all.
    pub(super) cuts: Range<usize>,
    /// Its stored bytes, or the residues of a sequence.
    pub(super) length: usize,
    /// Whether no unit of it stays.
    pub(super) leaves_nothing: bool,
}

impl Cuts {
    /// They are kept in `folder` if there is one, and else in memory.
    pub(crate) fn new(folder: Option<&Path>) -> Self {
        Self { ranges: Tape::new(folder), documents: Tape::new(folder), bytes: 0 }
    }

    pub(crate) fn add(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Cut(stored) => self.ranges.push([stored.start, stored.end, 0]),
            Event::End { length, leaves_nothing } => {
                self.bytes += length;
                self.documents.push([self.ranges.len(), length, leaves_nothing.into()])
            }
        }
    }

    pub(super) fn reader(&self) -> CutReader<'_> {
        CutReader { ranges: self.ranges.reader(), documents: self.documents.reader() }
    }
}

pub(super) struct CutReader<'a> {
    ranges: TapeReader<'a>,
    documents: TapeReader<'a>,
}

impl CutReader<'_> {
    pub(super) fn document(&mut self, number: usize) -> Result<Option<DocumentCuts>> {
        let [start, ..] = self.documents.get(number.wrapping_sub(1))?.unwrap_or_default();
        Ok(self.documents.get(number)?.map(|[end, length, leaves_nothing]| DocumentCuts {
            cuts: start..end,
            length,
            leaves_nothing: leaves_nothing != 0,
        }))
    }

    pub(super) fn cut(&mut self, number: usize) -> Result<Range<usize>> {
        let [start, end, _] = self.ranges.get(number)?.unwrap_or_default();
        Ok(start..end)
    }
}

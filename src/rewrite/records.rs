//! The cuts of one input, handed out as its writer meets each document again.

use std::ops::Range;

use super::cuts::{CutReader, Cuts};
use super::{Summary, Treatment};
use crate::corpus::read::ReadInput;
use crate::{Error, Result};

/// Is told how many more bytes of documents have been passed, and may stop the writing.
pub(super) type Progress<'a> = dyn Fn(usize) -> Result<()> + Sync + 'a;

/// The documents of an input that are still to be written, and a count of the others.
pub(super) struct Records<'a> {
    name: &'a str,
    rest: Range<usize>,
    cuts: CutReader<'a>,
    /// The numbers of the cuts that the open document has left.
    open: Range<usize>,
    pub(super) treatment: Treatment,
    pub(super) progress: &'a Progress<'a>,
    pub(super) summary: Summary,
}

impl<'a> Records<'a> {
    pub(super) fn new(
        input: &'a ReadInput,
        cuts: &'a Cuts,
        treatment: Treatment,
        progress: &'a Progress<'a>,
    ) -> Self {
        let (rest, summary) = (input.documents.clone(), Summary::default());
        Self {
            name: &input.name,
            rest,
            cuts: cuts.reader(),
            open: 0..0,
            treatment,
            progress,
            summary,
        }
    }

    /// The length that the next document had when it was read.
    pub(super) fn next_length(&mut self) -> Result<Option<usize>> {
        let document = self.cuts.document(self.rest.start)?.filter(|_| !self.rest.is_empty());
        Ok(document.map(|document| document.length))
    }

    /// Goes on to the next document. Returns the length that it had, and whether it has cuts.
    pub(super) fn open(&mut self) -> Result<(usize, bool)> {
        let document = self.rest.next().map(|number| self.cuts.document(number)).transpose()?;
        let document = document.flatten().ok_or_else(|| self.mismatch(1))?;
        self.summary.documents += 1;
        self.summary.changed += usize::from(!document.cuts.is_empty());
        self.summary.bytes += document.length;
        self.open = document.cuts;
        Ok((document.length, !self.open.is_empty()))
    }

    /// The next cut of the open document.
    pub(super) fn next_cut(&mut self) -> Result<Option<Range<usize>>> {
        let cut = self.open.next().map(|number| self.cuts.cut(number)).transpose()?;
        self.summary.removed_bytes += cut.as_ref().map_or(0, Range::len);
        Ok(cut)
    }

    /// All cuts of the next document, which now has `length` bytes.
    pub(super) fn next(&mut self, length: usize) -> Result<Vec<Range<usize>>> {
        if self.open()?.0 != length {
            return Err(self.mismatch(0));
        }
        (self.progress)(length)?;
        std::iter::from_fn(|| self.next_cut().transpose()).collect()
    }

    /// Takes the next `count` documents if they are a row to leave out, and says whether it did.
    pub(super) fn drop_row(&mut self, count: usize) -> Result<bool> {
        if !self.treatment.drops_empty || count == 0 {
            return Ok(false);
        }
        for number in self.rest.clone().take(count) {
            if !self.cuts.document(number)?.is_some_and(|document| document.leaves_nothing) {
                return Ok(false);
            }
        }
        for _ in 0..count {
            let (length, _) = self.open()?;
            self.summary.removed_bytes += length;
            (self.progress)(length)?;
        }
        self.summary.dropped += count;
        Ok(true)
    }

    /// Fails unless every document has been met.
    pub(super) fn finish(&self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.mismatch(1)) }
    }

    /// The error for the document that is this far `ahead` of the open one.
    pub(super) fn mismatch(&self, ahead: usize) -> Error {
        let number = self.summary.documents + ahead;
        let cause = format!(
            "document {number} is not stored as it was read, so it cannot be cut; \
             the file has changed since, or holds colour codes or other stray text"
        );
        Error::malformed(self.name, cause)
    }
}

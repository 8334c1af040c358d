//! The cuts of one input, handed out as its writer meets each document again.

use std::ops::Range;

use super::{Summary, Treatment};
use crate::corpus::read::ReadInput;
use crate::query::dedup::Cuts;
use crate::{Control, Error, Result};

/// The documents of an input that are still to be written, and a count of the others.
pub(super) struct Records<'a> {
    name: &'a str,
    rest: Range<usize>,
    cuts: &'a Cuts,
    pub(super) treatment: Treatment,
    control: &'a Control,
    pub(super) summary: Summary,
}

impl<'a> Records<'a> {
    pub(super) fn new(
        input: &'a ReadInput,
        cuts: &'a Cuts,
        treatment: Treatment,
        control: &'a Control,
    ) -> Self {
        let (rest, summary) = (input.documents.clone(), Summary::default());
        Self { name: &input.name, rest, cuts, treatment, control, summary }
    }

    /// The length that the next document had when it was read.
    pub(super) fn next_length(&self) -> Option<usize> {
        self.rest.clone().next().map(|document| self.cuts.length(document))
    }

    /// The cuts of the next document, which now has `length` bytes if that is known.
    pub(super) fn next(&mut self, length: Option<usize>) -> Result<&'a [Range<usize>]> {
        self.control.check()?;
        let is_same =
            |&document: &usize| length.is_none_or(|now| now == self.cuts.length(document));
        let document = self.rest.next().filter(is_same).ok_or_else(|| self.mismatch())?;
        let cuts = self.cuts.of(document);
        self.summary.documents += 1;
        self.summary.changed += usize::from(!cuts.is_empty());
        self.summary.bytes += self.cuts.length(document);
        self.summary.removed_bytes += cuts.iter().map(Range::len).sum::<usize>();
        Ok(cuts)
    }

    /// Takes the next `count` documents if they are a row to leave out, and says whether it did.
    pub(super) fn drop_row(&mut self, count: usize) -> Result<bool> {
        let row = self.rest.clone().take(count);
        let is_empty = count > 0 && row.clone().all(|document| self.cuts.leave_nothing(document));
        if !self.treatment.drops_empty || !is_empty {
            return Ok(false);
        }
        let removed_before = self.summary.removed_bytes;
        (0..count).try_for_each(|_| self.next(None).map(drop))?;
        let length: usize = row.map(|document| self.cuts.length(document)).sum();
        self.summary.removed_bytes = removed_before + length;
        self.summary.dropped += count;
        Ok(true)
    }

    /// Fails unless every document has been met.
    pub(super) fn finish(&self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.mismatch()) }
    }

    fn mismatch(&self) -> Error {
        let number = self.summary.documents + 1;
        let cause = format!(
            "document {number} is not stored as it was read, so it cannot be cut; \
             the file has changed since, or holds colour codes or other stray text"
        );
        Error::malformed(self.name, cause)
    }
}

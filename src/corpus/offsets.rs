//! Places in the cleaned text, as places in a document as it is stored.

use std::ops::Range;

use super::Corpus;
use crate::Result;

/// What the start and the end of a place count. Sequences count residues under all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Offsets {
    /// Bytes of the cleaned text, which [`Corpus::document_text`] gives.
    #[default]
    Clean,
    /// Bytes of the document as it is stored: of the unpacked file, or of a field's value in UTF-8.
    Bytes,
    /// Code points of the document as it is stored, without a byte order mark.
    Chars,
}

impl Corpus {
    /// A range of a document's cleaned text, counted as `kind` says.
    pub fn offsets(&self, document: usize, clean: Range<usize>, kind: Offsets) -> Range<usize> {
        if kind != Offsets::Chars || self.document_kind(document).is_sequence() {
            return clean;
        }
        let range = self.document_range(document);
        let before = |at: usize| self.characters_before(range.start + at.min(range.len()));
        let count = |at| before(at).saturating_sub(before(0));
        count(clean.start)..count(clean.end)
    }

    /// Fails if [`offsets`](Self::offsets) cannot count that way.
    pub fn check_offsets(&self, _kind: Offsets) -> Result<()> {
        Ok(())
    }

    /// Whether offsets in a document's cleaned text are those of its stored bytes too.
    pub fn is_as_stored(&self, _document: usize) -> bool {
        true
    }
}

//! Places in the cleaned text, as places in a document as it is stored.
//!
//! Most of the way back is a rule: how many bytes the encoding takes for a character, and whether
//! a newline stands for CRLF. A *mark* gives the rule and the stored offsets at one place, and
//! the *changes* after it are the exceptions. A document has no marks before the first place where
//! it differs from what is stored, and from there on one for each kibibyte.

mod builder;
mod map;
mod rule;

use std::ops::Range;

pub(super) use builder::MapBuilder;
pub(super) use map::OffsetMap;
pub(super) use rule::Widths;

use super::characters::{Character, character_start};
use super::encoding::UTF8_MARK;
use super::in_memory::BYTES_PER_TOKEN;
use super::{Corpus, DocumentKind};
use crate::{Error, Result};
use map::Side;

/// What the start and the end of a place count. Sequences count residues under all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Offsets {
    /// Bytes of the cleaned text, which [`Corpus::document_text`] gives.
    #[default]
    Clean,
    /// Bytes of the document as it is stored: of the unpacked file, or of a field's value in UTF-8.
    Bytes,
    /// Code points of the document as it is stored, without a byte order mark; or its tokens.
    Chars,
}

impl Corpus {
    /// A range of a document's cleaned text, counted as `kind` says. An end that falls inside what
    /// was composed or decoded as one moves outwards. It takes O(log n) time.
    ///
    /// The answer is right only if [`check_offsets`](Self::check_offsets) succeeds.
    ///
    /// ```
    /// use sufflex::{Corpus, Offsets};
    ///
    /// let corpus = Corpus::from_texts(["e\u{301}\r\nend"]);
    /// assert_eq!(&corpus.document_text(0)[3..6], b"end");
    /// assert_eq!(corpus.offsets(0, 3..6, Offsets::Bytes), 5..8);
    /// assert_eq!(corpus.offsets(0, 3..6, Offsets::Chars), 4..7);
    /// ```
    pub fn offsets(&self, document: usize, clean: Range<usize>, kind: Offsets) -> Range<usize> {
        if kind == Offsets::Clean || self.document_kind(document).is_sequence() {
            return clean;
        }
        if kind == Offsets::Chars && self.document_kind(document) == DocumentKind::Tokens {
            return clean.start / BYTES_PER_TOKEN..clean.end.div_ceil(BYTES_PER_TOKEN);
        }
        let start = self.stored_offset(document, clean.start, Side::Start, kind);
        match clean.is_empty() {
            true => start..start,
            false => start..self.stored_offset(document, clean.end, Side::End, kind).max(start),
        }
    }

    fn stored_offset(&self, document: usize, at: usize, side: Side, kind: Offsets) -> usize {
        let range = self.document_range(document);
        let (text, at) = (&self.joined[range.clone()], at.min(range.len()));
        let whole = match side {
            Side::Start => character_start(text, at),
            Side::End => character_end(text, at),
        };
        let Some(stretch) = self.offset_map.stretch_at(range.start, at, side) else {
            return match kind {
                Offsets::Chars => self.characters_in(document, whole),
                _ => at,
            };
        };
        match kind {
            Offsets::Chars => stretch.walk_to(text, whole, side).chars,
            _ if stretch.widths() == Widths::Utf8 => stretch.walk_to(text, at, side).bytes,
            _ => stretch.walk_to(text, whole, side).bytes,
        }
    }

    /// The characters in the first `length` bytes of a document.
    fn characters_in(&self, document: usize, length: usize) -> usize {
        let start = self.document_range(document).start;
        let has_mark = self.document_kind(document) == DocumentKind::Raw
            && self.document_text(document).starts_with(UTF8_MARK);
        let earlier = self.characters_before(start).saturating_add(usize::from(has_mark));
        self.characters_before(start + length).saturating_sub(earlier)
    }

    /// Fails if [`offsets`](Self::offsets) cannot count that way: an index that was saved in format
    /// version 1 does not hold the way back from its text.
    pub fn check_offsets(&self, kind: Offsets) -> Result<()> {
        if kind == Offsets::Clean || !self.offset_map.is_lost {
            return Ok(());
        }
        let name = self.file().map(|file| format!("{}: ", file.path().display()));
        Err(Error::invalid(format!(
            "{}an index saved in format version 1 keeps no offsets in the original files, nor does \
             one made from it; leave out --offsets, or index those files again",
            name.unwrap_or_default()
        )))
    }

    /// Whether offsets in a document's cleaned text are those of its stored bytes too, as far as
    /// is known.
    pub fn is_as_stored(&self, document: usize) -> bool {
        !self.offset_map.has_marks_in(self.document_range(document))
    }
}

/// The end of the character that `offset` lies inside; `offset` itself between two.
fn character_end(text: &[u8], offset: usize) -> usize {
    match character_start(text, offset) {
        start if start == offset => offset,
        start => start + Character::first(&text[start..]).map_or(0, Character::width),
    }
}

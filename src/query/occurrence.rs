//! Places in documents, and the way to them from positions in an index.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::corpus::{Barriers, Span, reverse_complement, with_symbols};
use crate::{Corpus, DocumentKind, Index, Strand};

/// A stretch of one document. Occurrences compare in corpus order.
///
/// [`Corpus::excerpt`] gives its text, and [`Corpus::line_and_column`] where an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The document's number, from 0.
    pub document: usize,
    /// The offset of the first byte in the document, on the forward strand.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
    /// The strand that it is read on.
    pub strand: Strand,
}

impl From<Span> for Occurrence {
    fn from(Span { document, start, end, strand }: Span) -> Self {
        Self { document, start, end, strand }
    }
}

impl Corpus {
    /// The text of an occurrence: on the reverse strand, the reverse complement of its bytes.
    ///
    /// # Panics
    /// If the occurrence lies outside this corpus.
    pub fn excerpt(&self, occurrence: Occurrence) -> Cow<'_, [u8]> {
        let bytes = &self.document_text(occurrence.document)[occurrence.start..occurrence.end];
        match occurrence.strand {
            Strand::Forward => Cow::Borrowed(bytes),
            Strand::Reverse => Cow::Owned(reverse_complement(bytes)),
        }
    }

    /// Up to `width` characters (bytes, if it is not text) before and after an occurrence, read
    /// on its strand.
    ///
    /// # Panics
    /// If the occurrence lies outside this corpus.
    pub fn context(&self, occurrence: Occurrence, width: usize) -> (Cow<'_, [u8]>, Cow<'_, [u8]>) {
        let text = self.document_text(occurrence.document);
        let letters = match self.document_kind(occurrence.document) {
            DocumentKind::Text => Letters::Characters,
            _ => Letters::Bytes,
        };
        let start = letters.retreat(text, occurrence.start, width);
        let end = letters.advance(text, occurrence.end, width);
        let left = self.excerpt(Occurrence { start, end: occurrence.start, ..occurrence });
        let right = self.excerpt(Occurrence { start: occurrence.end, end, ..occurrence });
        match occurrence.strand {
            Strand::Forward => (left, right),
            Strand::Reverse => (right, left),
        }
    }
}

/// How bytes are grouped into the letters that a person counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Letters {
    Bytes,
    /// UTF-8 characters, and stray bytes one by one.
    Characters,
}

impl Letters {
    /// The character at the start of `text`, if there is one, and how many bytes the letter has.
    #[inline]
    pub(super) fn first(self, text: &[u8]) -> (Option<char>, usize) {
        match text.first() {
            None => (None, 0),
            Some(&byte) if byte.is_ascii() => (Some(char::from(byte)), 1),
            Some(_) if self == Self::Bytes => (None, 1),
            Some(_) => Self::or_stray(bstr::decode_utf8(text)),
        }
    }

    /// As [`first`](Self::first), at the end of `text`.
    #[inline]
    pub(super) fn last(self, text: &[u8]) -> (Option<char>, usize) {
        match self {
            Self::Characters if !text.is_empty() => Self::or_stray(bstr::decode_last_utf8(text)),
            _ => self.first(&text[text.len().saturating_sub(1)..]),
        }
    }

    fn or_stray((character, size): (Option<char>, usize)) -> (Option<char>, usize) {
        (character, if character.is_some() { size } else { 1 })
    }

    /// The offset `count` letters after `offset`, or the end of `text`.
    pub(super) fn advance(self, text: &[u8], offset: usize, count: usize) -> usize {
        let steps = 0..count.min(text.len() - offset);
        steps.fold(offset, |offset, _| offset + self.first(&text[offset..]).1)
    }

    /// The offset `count` letters before `offset`, or 0.
    pub(super) fn retreat(self, text: &[u8], offset: usize, count: usize) -> usize {
        (0..count.min(offset)).fold(offset, |offset, _| offset - self.last(&text[..offset]).1)
    }
}

impl Index {
    /// Where the `length` symbols from `position` are.
    pub(super) fn locate(&self, position: usize, length: usize) -> Occurrence {
        self.text().span(position, length).into()
    }

    /// How many positions the forward strand has, separators included.
    pub(super) fn forward_length(&self) -> usize {
        self.text().forward_len()
    }

    /// Where the `length` symbols from `position` start on the other strand.
    pub(super) fn mirror(&self, position: usize, length: usize) -> usize {
        self.array().symbols.len().saturating_sub(position + length)
    }

    /// Where the `length` symbols from `position`, on either strand, start on the forward one.
    #[inline]
    pub(super) fn place(&self, position: usize, length: usize) -> usize {
        if position < self.forward_length() { position } else { self.mirror(position, length) }
    }

    /// The longest stretches of positions with no barrier in them, in order.
    pub(super) fn stretches(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let symbols = &self.array().symbols;
        let mut from = 0;
        std::iter::from_fn(move || {
            let start = (from..symbols.len()).find(|&position| symbols.at(position).is_some())?;
            from = match symbols.barriers {
                Barriers::None => symbols.len(),
                barriers => {
                    with_symbols!(symbols, all => start + until_barrier(&all[start..], barriers))
                }
            };
            Some(start..from)
        })
    }
}

fn until_barrier<S: Copy + Into<u32>>(symbols: &[S], barriers: Barriers) -> usize {
    let is_barrier = |symbol: &S| barriers.contains((*symbol).into());
    // Whole blocks are tested with no early exit, which lets the compiler use vector code.
    let is_clear =
        |block: &&[S; 32]| !block.iter().fold(false, |any, symbol| any | is_barrier(symbol));
    let clear = symbols.as_chunks::<32>().0.iter().take_while(is_clear).count() * 32;
    clear + symbols[clear..].iter().take_while(|symbol| !is_barrier(symbol)).count()
}

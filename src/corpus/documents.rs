//! An ordered list of named documents, held as one run of bytes.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::builder::CorpusBuilder;
use super::lines::LineSample;
use super::offsets::OffsetMap;
use super::{Span, clean, nucleotides};
use crate::storage::Array;
use crate::storage::section_file::SectionFile;

/// What a document holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DocumentKind {
    /// UTF-8, perhaps with stray invalid bytes.
    Text,
    /// Exact bytes.
    Raw,
    /// DNA or RNA. Any letter but `A`, `C`, `G` and `T` matches nothing.
    Nucleotides,
    /// Amino acids.
    Proteins,
    /// Token ids, from [`Corpus::from_tokens`].
    Tokens,
}

impl DocumentKind {
    /// Each kind stands at its code, which saved indexes hold: add only at the end.
    pub(super) const ALL: [Self; 5] =
        [Self::Text, Self::Raw, Self::Nucleotides, Self::Proteins, Self::Tokens];

    pub(super) fn is_sequence(self) -> bool {
        matches!(self, Self::Nucleotides | Self::Proteins)
    }
}

/// Two bounds and a kind.
pub(super) const BYTES_PER_DOCUMENT: usize = 2 * size_of::<u64>() + 1;

/// A set of kinds, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct KindSet(pub(super) u8);

impl KindSet {
    /// The kinds of the documents that have any text, or of all if none has.
    pub(super) fn of(kinds: &[u8], starts: &[u64]) -> Self {
        let is_blank = starts.last().is_none_or(|&end| end <= kinds.len() as u64);
        let counted = (kinds.iter().zip(starts.windows(2)))
            .filter(|(_, bounds)| is_blank || bounds[1] - bounds[0] > 1);
        Self(counted.fold(0, |set, (&kind, _)| set | 1 << kind))
    }

    pub(super) fn contains(self, kind: DocumentKind) -> bool {
        self.0 & 1 << kind as u8 != 0
    }
}

/// An ordered list of documents. Cloning it copies no text.
///
/// Its tables may come from a damaged saved index, so every lookup clamps rather than panics.
///
/// ```
/// let corpus = sufflex::Corpus::from_texts(["one\r\ntwo", "three"]);
/// assert_eq!(corpus.document_count(), 2);
/// assert_eq!(corpus.document_text(0), b"one\ntwo");
/// assert_eq!(corpus.line_and_column(0, 5), Some((2, 2)));
/// ```
#[derive(Clone, Debug)]
pub struct Corpus {
    /// The documents, with one 0 byte between neighbours. An *offset* is an index into this.
    pub(super) joined: Array<u8>,
    /// Where each document starts, and then one past the end of `joined`.
    pub(super) starts: Array<u64>,
    pub(super) names: Array<u8>,
    /// Where each name starts in `names`, and then the end of the last.
    pub(super) name_starts: Array<u64>,
    pub(super) kinds: Array<u8>,
    /// The kinds that decide how the corpus is read: empty documents have no say beside others.
    pub(super) kind_set: KindSet,
    /// Whether any text document holds a CR, which then ends no line.
    pub(super) has_returns: bool,
    pub(super) offset_map: OffsetMap,
    pub(super) line_samples: Arc<OnceLock<Array<LineSample>>>,
    /// The files that were read, as [`origins`](super::origins) encodes them.
    pub(super) origins: Array<u8>,
    /// The flags that they were read with.
    pub(super) read_flags: Arc<str>,
    /// The saved index that the tables are mapped from.
    pub(super) file: Option<Arc<SectionFile>>,
}

impl Corpus {
    /// One text document for each string, named `text`, or `text1`, `text2`, … if there are several.
    /// As in a text file, line ends become LF and the text is composed to NFC.
    pub fn from_texts<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        let texts: Vec<T> = texts.into_iter().collect();
        let texts: Vec<&[u8]> = texts.iter().map(|text| text.as_ref().as_bytes()).collect();
        CorpusBuilder::of_literals(&texts, DocumentKind::Text, CorpusBuilder::append_cleaned)
    }

    /// One raw document for each byte string, named as by [`from_texts`](Self::from_texts).
    pub fn from_bytes<T: AsRef<[u8]>>(documents: impl IntoIterator<Item = T>) -> Self {
        Self::of_kind(DocumentKind::Raw, documents)
    }

    /// Documents of one kind, taken exactly as they are.
    pub(crate) fn of_kind<T: AsRef<[u8]>>(
        kind: DocumentKind,
        documents: impl IntoIterator<Item = T>,
    ) -> Self {
        let documents: Vec<T> = documents.into_iter().collect();
        let documents: Vec<&[u8]> = documents.iter().map(T::as_ref).collect();
        CorpusBuilder::of_literals(&documents, kind, |builder, bytes| {
            builder.joined.extend_from_slice(bytes);
        })
    }

    /// How many documents there are.
    pub fn document_count(&self) -> usize {
        self.kinds.len()
    }

    /// The name of a document; empty if there is no such document. Bytes of a path that are not
    /// UTF-8 are spelled `\xNN`.
    pub fn document_name(&self, document: usize) -> &str {
        let name = self.name_starts.get(document..).and_then(|starts| {
            let &[start, end] = starts.first_chunk()?;
            str::from_utf8(self.names.get(start as usize..end as usize)?).ok()
        });
        name.unwrap_or_default()
    }

    /// What a document holds; `Raw` if there is no such document.
    pub fn document_kind(&self, document: usize) -> DocumentKind {
        let kind = self.kinds.get(document).and_then(|&code| DocumentKind::ALL.get(code as usize));
        kind.copied().unwrap_or(DocumentKind::Raw)
    }

    /// The text of a document, as it was read; empty if there is no such document.
    pub fn document_text(&self, document: usize) -> &[u8] {
        &self.joined[self.document_range(document)]
    }

    /// The text of a span, on the forward strand.
    pub(crate) fn span_text(&self, span: Span) -> &[u8] {
        let text = self.document_text(span.document);
        text.get(span.start..span.end.min(text.len())).unwrap_or_default()
    }

    /// All documents, with one 0 byte between neighbours.
    pub(crate) fn joined(&self) -> &Array<u8> {
        &self.joined
    }

    /// The offsets of a document in [`joined`](Self::joined).
    #[inline]
    pub(crate) fn document_range(&self, document: usize) -> Range<usize> {
        part_range(&self.starts, document, self.joined.len())
    }

    /// The document that holds `offset`, or that ends there.
    #[inline]
    pub(crate) fn document_at(&self, offset: usize) -> usize {
        part_at(&self.starts, offset)
    }

    /// Whether there are documents, and all are DNA or RNA.
    pub(crate) fn is_nucleotides(&self) -> bool {
        self.kind_set == KindSet(1 << DocumentKind::Nucleotides as u8)
    }

    /// Whether there are documents, and all are nucleotides or proteins.
    pub(crate) fn is_sequences(&self) -> bool {
        let has = |kind| self.kind_set.contains(kind);
        self.kind_set != KindSet(0)
            && !has(DocumentKind::Text)
            && !has(DocumentKind::Raw)
            && !has(DocumentKind::Tokens)
    }

    /// Whether there are sequences, whose case was changed, beside documents that keep theirs.
    pub(crate) fn is_mixed(&self) -> bool {
        let has = |kind| self.kind_set.contains(kind);
        (has(DocumentKind::Nucleotides) || has(DocumentKind::Proteins)) && !self.is_sequences()
    }

    /// Whether there are documents, and all are exact bytes.
    pub(super) fn is_raw(&self) -> bool {
        self.kind_set == KindSet(1 << DocumentKind::Raw as u8)
    }

    /// The memory that the text and its tables take.
    pub(crate) fn size_in_bytes(&self) -> usize {
        let tables = self.names.len() + self.document_count() * BYTES_PER_DOCUMENT;
        self.joined.len() + tables + self.offset_map.size_in_bytes()
    }

    /// Whether no document has any text.
    pub(crate) fn is_blank(&self) -> bool {
        self.joined.len() < self.document_count().max(1)
    }

    /// The kinds of its documents. Empty ones have no say beside others.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = DocumentKind> {
        DocumentKind::ALL.into_iter().filter(|&kind| self.kind_set.contains(kind))
    }

    /// A pattern treated as the documents of one kind were when they were read.
    pub(crate) fn pattern_for(&self, kind: DocumentKind, pattern: &[u8]) -> Vec<u8> {
        match kind {
            DocumentKind::Text => clean::pattern(pattern, self.has_returns),
            DocumentKind::Raw | DocumentKind::Tokens => pattern.to_vec(),
            DocumentKind::Proteins => pattern.to_ascii_uppercase(),
            DocumentKind::Nucleotides => {
                let mut bases = pattern.to_ascii_uppercase();
                nucleotides::uracil_to_thymine(&mut bases);
                bases
            }
        }
    }

    /// A pattern treated as the documents were; as the kind that changes least, if they differ.
    pub(crate) fn normalize_pattern(&self, pattern: &[u8]) -> Vec<u8> {
        use DocumentKind::*;
        let kind = [Text, Raw, Proteins, Nucleotides]
            .into_iter()
            .find(|&kind| self.kind_set.contains(kind));
        self.pattern_for(kind.unwrap_or(Raw), pattern)
    }

    /// Whether a glance shows that [`normalize_pattern`](Self::normalize_pattern) changes nothing.
    #[inline]
    pub(crate) fn is_plainly_normal(&self, pattern: &[u8]) -> bool {
        match self.kind_set.contains(DocumentKind::Text) {
            true => pattern.is_ascii() && !pattern.contains(&b'\r'),
            false => {
                !self.is_sequences() || pattern.iter().all(|&byte| byte < b'a' && byte != b'U')
            }
        }
    }
}

/// The name of one of `count` documents that were given as strings.
pub(super) fn literal_name(number: usize, count: usize) -> String {
    if count == 1 { "text".to_owned() } else { format!("text{}", number + 1) }
}

/// One of the parts that begin at `starts` and have one separator between them, kept within `total`.
#[inline]
pub(super) fn part_range(starts: &[u64], part: usize, total: usize) -> Range<usize> {
    match starts.get(part..).and_then(<[u64]>::first_chunk) {
        Some(&[start, next]) => {
            let end = (next as usize).saturating_sub(1).min(total);
            (start as usize).min(end)..end
        }
        None => total..total,
    }
}

/// The part that holds `index`, or that ends there.
#[inline]
pub(super) fn part_at(starts: &[u64], index: usize) -> usize {
    let later = starts.get(1..starts.len().saturating_sub(1)).unwrap_or_default();
    later.partition_point(|&start| start as usize <= index)
}

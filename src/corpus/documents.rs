//! An ordered list of named documents, held as one run of bytes.

use std::ops::Range;
use std::sync::Arc;

use crate::storage::Array;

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
}

/// An ordered list of documents. Cloning it copies no text.
#[derive(Clone, Debug)]
pub struct Corpus {
    /// The documents, with one 0 byte between neighbours. An *offset* is an index into this.
    joined: Array<u8>,
    /// Where each document starts, and then one past the end of `joined`.
    starts: Array<u64>,
    names: Arc<[String]>,
    kinds: Arc<[DocumentKind]>,
}

impl Corpus {
    /// One text document for each string, named `text`, or `text1`, `text2`, … if there are several.
    pub fn from_texts<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        let texts: Vec<T> = texts.into_iter().collect();
        Self::of_kind(DocumentKind::Text, texts.iter().map(|text| text.as_ref().as_bytes()))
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
        let size = documents.iter().map(|document| document.as_ref().len() + 1).sum();
        let mut joined = crate::storage::with_capacity(size);
        let mut starts = vec![0];
        for document in &documents {
            joined.extend_from_slice(document.as_ref());
            joined.push(0);
            starts.push(joined.len() as u64);
        }
        joined.pop();
        let names = match documents.len() {
            1 => vec!["text".to_owned()],
            count => (1..=count).map(|number| format!("text{number}")).collect(),
        };
        let kinds = vec![kind; documents.len()].into();
        Self { joined: joined.into(), starts: starts.into(), names: names.into(), kinds }
    }

    /// How many documents there are.
    pub fn document_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The name of a document.
    pub fn document_name(&self, document: usize) -> &str {
        &self.names[document]
    }

    /// What a document holds.
    pub fn document_kind(&self, document: usize) -> DocumentKind {
        self.kinds[document]
    }

    /// The text of a document, as it was read.
    pub fn document_text(&self, document: usize) -> &[u8] {
        &self.joined[self.document_range(document)]
    }

    /// All documents, with one 0 byte between neighbours.
    pub(crate) fn joined(&self) -> &Array<u8> {
        &self.joined
    }

    /// The offsets of a document in [`joined`](Self::joined).
    pub(crate) fn document_range(&self, document: usize) -> Range<usize> {
        self.starts[document] as usize..self.starts[document + 1] as usize - 1
    }

    /// The document that holds `offset`, or that ends there.
    pub(crate) fn document_at(&self, offset: usize) -> usize {
        let later = &self.starts[1..self.document_count().max(1)];
        later.partition_point(|&start| start as usize <= offset)
    }

    /// Whether there are documents, and all are DNA or RNA.
    pub(crate) fn is_nucleotides(&self) -> bool {
        !self.kinds.is_empty() && self.kinds.iter().all(|&kind| kind == DocumentKind::Nucleotides)
    }

    /// The 1-based line and column, in characters, of a byte of a document; `None` in a sequence.
    pub fn line_and_column(&self, document: usize, start: usize) -> Option<(usize, usize)> {
        use bstr::ByteSlice;
        if matches!(self.kinds[document], DocumentKind::Nucleotides | DocumentKind::Proteins) {
            return None;
        }
        let before = &self.document_text(document)[..start];
        let line_start = before.rfind_byte(b'\n').map_or(0, |newline| newline + 1);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        Some((line, before[line_start..].chars().count() + 1))
    }

    /// A pattern treated as the documents were when they were read.
    pub(crate) fn normalize_pattern(&self, pattern: &[u8]) -> Vec<u8> {
        pattern.to_vec()
    }
}

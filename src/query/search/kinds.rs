//! Searching each document as it would be searched alone.
//!
//! A pattern is read as a document was: in capitals for a sequence, composed for text, and as it
//! is for exact bytes. A corpus of several kinds may thus need several searches.

use crate::{Corpus, DocumentKind, Result};

/// The documents that one reading of a pattern is for.
#[derive(Clone, Debug, Default)]
pub(super) struct Kinds {
    left_out: Vec<DocumentKind>,
}

impl Kinds {
    pub(super) fn is_all(&self) -> bool {
        self.left_out.is_empty()
    }

    #[inline]
    pub(super) fn holds(&self, corpus: &Corpus, document: usize) -> bool {
        self.is_all() || !self.left_out.contains(&corpus.document_kind(document))
    }
}

/// Each different result of `read` for the kinds of a corpus, and the documents that it is for.
pub(super) fn by_kind<T: PartialEq>(
    corpus: &Corpus,
    read: impl Fn(DocumentKind) -> Result<T>,
) -> Result<Vec<(T, Kinds)>> {
    let mut all: Vec<DocumentKind> = corpus.kinds().collect();
    if all.is_empty() {
        all.push(DocumentKind::Raw);
    }
    let mut readings: Vec<(T, Kinds)> = Vec::new();
    for &kind in &all {
        let reading = read(kind)?;
        let known = readings.iter().position(|(known, _)| *known == reading);
        let number = known.unwrap_or(readings.len());
        readings.extend(known.is_none().then(|| (reading, Kinds { left_out: all.clone() })));
        readings[number].1.left_out.retain(|&other| other != kind);
    }
    Ok(readings)
}

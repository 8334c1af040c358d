//! The documents that one task sees.

use super::packets::{Place, damaged};
use crate::{Corpus, DocumentKind, Error, Result};

/// Added to the positions of a reverse strand.
pub(super) const REVERSE: u32 = 1 << 31;

/// So many bytes have fewer than [`REVERSE`] units, and a spelling whose length fits in 32 bits.
pub(super) const LONGEST_DOCUMENT: usize = REVERSE as usize - 2;

/// A document, or a part of one that stands for a whole.
pub(super) struct Document<'a> {
    /// Its place among all.
    pub(super) order: u64,
    /// Its number in the corpus that it came from.
    pub(super) number: usize,
    pub(super) text: &'a [u8],
    pub(super) kind: DocumentKind,
    /// How many units at its start are not its own.
    pub(super) skipped: usize,
}

/// Some whole documents.
pub struct Shard<'a> {
    pub(super) number: u32,
    pub(super) corpus: &'a Corpus,
    /// In their order among all.
    pub(super) documents: Vec<Document<'a>>,
}

impl<'a> Shard<'a> {
    /// `order` has each document's place among those of all shards, which no other may share.
    pub fn new(number: u32, corpus: &'a Corpus, order: &[u64]) -> Result<Self> {
        if order.len() != corpus.document_count() {
            return Err(Error::invalid("each document of a shard needs one place in the order"));
        }
        let document = |(number, &order)| {
            let (text, kind) = (corpus.document_text(number), corpus.document_kind(number));
            Document { order, number, text, kind, skipped: 0 }
        };
        let mut documents: Vec<_> = order.iter().enumerate().map(document).collect();
        documents.sort_unstable_by_key(|document| document.order);
        if documents.windows(2).any(|pair| pair[0].order == pair[1].order) {
            return Err(Error::invalid("two documents have the same place in the order"));
        }
        if documents.iter().any(|document| document.text.len() > LONGEST_DOCUMENT) {
            return Err(Error::TooLarge("a document of a shard has 2 GiB or more".into()));
        }
        Ok(Self { number, corpus, documents })
    }

    pub(super) fn place(&self, document: &Document, start: u32) -> Place {
        Place { order: document.order, start, shard: self.number }
    }

    pub(super) fn document_at(&self, place: Place) -> Result<&Document<'a>> {
        let found = self.documents.binary_search_by_key(&place.order, |document| document.order);
        let found = found.ok().filter(|_| place.shard == self.number);
        found.map(|at| &self.documents[at]).ok_or_else(damaged)
    }
}

//! A corpus in the making.

use std::sync::Arc;

use super::clean;
use super::documents::{BYTES_PER_DOCUMENT, Corpus, DocumentKind, KindSet, literal_name};
use super::offsets::MapBuilder;

/// Readers append text straight to `joined`, then end the document.
#[derive(Default)]
pub(super) struct CorpusBuilder {
    /// The ended documents, each followed by a 0, and then the open one.
    pub(super) joined: Vec<u8>,
    /// For each ended document, where the next one starts.
    next_starts: Vec<u64>,
    names: Vec<u8>,
    name_ends: Vec<u64>,
    kinds: Vec<DocumentKind>,
    pub(super) map: MapBuilder,
    pub(super) origins: Vec<u8>,
}

impl CorpusBuilder {
    /// A corpus of documents that were given as strings, each of which `append` adds.
    pub(super) fn of_literals(
        documents: &[&[u8]],
        kind: DocumentKind,
        append: fn(&mut Self, &[u8]),
    ) -> Corpus {
        let mut builder = Self::default();
        builder.reserve(documents.iter().map(|document| document.len() + 1).sum());
        for (number, document) in documents.iter().enumerate() {
            append(&mut builder, document);
            builder.end_document(&literal_name(number, documents.len()), kind);
        }
        builder.finish()
    }

    /// Adds all the text of the open document.
    pub(super) fn append_cleaned(&mut self, text: &[u8]) {
        clean::append_document(text, &mut self.joined, &mut self.map);
    }

    /// The text of the open document so far.
    pub(super) fn open_text(&mut self) -> &mut [u8] {
        self.text_from(self.document_count())
    }

    /// Makes room on huge pages for this many more bytes.
    pub(super) fn reserve(&mut self, additional: usize) {
        if self.spare_room() < additional
            && let Some(mut larger) =
                crate::storage::try_with_capacity(self.joined.len() + additional)
        {
            larger.extend_from_slice(&self.joined);
            self.joined = larger;
        }
    }

    #[inline]
    pub(super) fn spare_room(&self) -> usize {
        self.joined.capacity() - self.joined.len()
    }

    pub(super) fn document_count(&self) -> usize {
        self.kinds.len()
    }

    /// The bytes that all but the text take.
    pub(super) fn table_size(&self) -> usize {
        let bounds = self.document_count() * BYTES_PER_DOCUMENT;
        self.names.len() + bounds + self.origins.len() + self.map.size_in_bytes()
    }

    pub(super) fn end_document(&mut self, name: &str, kind: DocumentKind) {
        self.joined.push(0);
        self.next_starts.push(self.joined.len() as u64);
        self.names.extend_from_slice(name.as_bytes());
        self.name_ends.push(self.names.len() as u64);
        self.kinds.push(kind);
    }

    /// The names of the documents from `first` on.
    pub(super) fn names_from(&self, first: usize) -> impl Iterator<Item = &[u8]> {
        (first..self.document_count()).map(|document| {
            &self.names[start_of(&self.name_ends, document)..self.name_ends[document] as usize]
        })
    }

    /// The text and the kind of each document from `first` on.
    pub(super) fn documents_from(
        &self,
        first: usize,
    ) -> impl Iterator<Item = (&[u8], DocumentKind)> {
        (first..self.document_count()).map(|document| {
            let end = self.next_starts[document] as usize - 1;
            (&self.joined[start_of(&self.next_starts, document)..end], self.kinds[document])
        })
    }

    /// The text of the documents from `first` on, with their separators.
    pub(super) fn text_from(&mut self, first: usize) -> &mut [u8] {
        &mut self.joined[start_of(&self.next_starts, first)..]
    }

    pub(super) fn set_kind_from(&mut self, first: usize, kind: DocumentKind) {
        self.kinds[first..].fill(kind);
    }

    /// Keeps only the first `count` documents.
    pub(super) fn truncate(&mut self, count: usize) {
        self.joined.truncate(start_of(&self.next_starts, count));
        self.map.truncate(self.joined.len());
        self.names.truncate(start_of(&self.name_ends, count));
        self.next_starts.truncate(count);
        self.name_ends.truncate(count);
        self.kinds.truncate(count);
    }

    pub(super) fn finish(mut self) -> Corpus {
        self.joined.pop();
        self.joined.shrink_to_fit();
        self.next_starts.insert(0, 0);
        self.name_ends.insert(0, 0);
        let kinds: Vec<u8> = self.kinds.into_iter().map(|kind| kind as u8).collect();
        let kind_set = KindSet::of(&kinds, &self.next_starts);
        let mut corpus = Corpus {
            joined: self.joined.into(),
            starts: self.next_starts.into(),
            names: self.names.into(),
            name_starts: self.name_ends.into(),
            kinds: kinds.into(),
            kind_set,
            has_returns: false,
            offset_map: self.map.finish(),
            line_samples: Arc::default(),
            origins: self.origins.into(),
            read_flags: Arc::default(),
            file: None,
        };
        corpus.has_returns = corpus.finds_returns();
        corpus
    }
}

fn start_of(ends: &[u64], part: usize) -> usize {
    part.checked_sub(1).map_or(0, |previous| ends[previous] as usize)
}

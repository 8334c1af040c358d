//! Documents packed anew, into corpora of a given size.

use super::builder::CorpusBuilder;
use super::read::Batch;
use super::{Corpus, DocumentKind};
use crate::Result;

/// Takes batches, and gives corpora of whole documents, in order.
pub(crate) struct Packer {
    /// The most text in a corpus, unless that is one document. A separator counts as a byte.
    size: usize,
    builder: CorpusBuilder,
    /// The parts so far of a document that runs over batches: each a corpus, and its number there.
    parts: Vec<(Corpus, usize)>,
}

type Take<'a> = dyn FnMut(Corpus) -> Result<()> + 'a;

impl Packer {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, builder: CorpusBuilder::default(), parts: Vec::new() }
    }

    pub(crate) fn add(&mut self, batch: &Batch, take: &mut Take) -> Result<()> {
        let (corpus, count) = (&batch.corpus, batch.corpus.document_count());
        if batch.start == 0 {
            self.end_parts(take)?;
        }
        for document in 0..count {
            let goes_on = batch.is_unfinished && document + 1 == count;
            if self.parts.is_empty() && !goes_on {
                self.add_document(&[(corpus, document)], take)?;
                continue;
            }
            self.parts.push((corpus.clone(), document));
            if !goes_on {
                self.end_parts(take)?;
            }
        }
        self.builder.origins.extend_from_slice(&corpus.origins);
        Ok(())
    }

    /// Gives the last corpus, which has no documents only if there were none at all.
    pub(crate) fn finish(mut self, take: &mut Take) -> Result<()> {
        self.end_parts(take)?;
        take(self.builder.finish())
    }

    fn end_parts(&mut self, take: &mut Take) -> Result<()> {
        let parts = std::mem::take(&mut self.parts);
        let parts: Vec<_> = parts.iter().map(|(corpus, document)| (corpus, *document)).collect();
        self.add_document(&parts, take)
    }

    fn add_document(&mut self, parts: &[(&Corpus, usize)], take: &mut Take) -> Result<()> {
        let Some(&(last, document)) = parts.last() else { return Ok(()) };
        let size: usize =
            parts.iter().map(|&(corpus, part)| corpus.document_text(part).len()).sum();
        let held = self.builder.joined.len();
        if held > 0 && held + size > self.size {
            take(std::mem::take(&mut self.builder).finish())?;
        }
        let start = self.builder.joined.len();
        for &(corpus, part) in parts {
            let (range, here) = (corpus.document_range(part), self.builder.joined.len());
            self.builder.map.append_document(&corpus.offset_map, range, here);
            self.builder.joined.extend_from_slice(corpus.document_text(part));
        }
        if parts.len() > 1 {
            self.builder.map.forget_if_as_stored(start);
        }
        self.builder.end_document(last.document_name(document), last.document_kind(document));
        Ok(())
    }
}

/// A corpus in the making, of documents that come with their names.
#[derive(Default)]
pub(crate) struct NamedDocuments(CorpusBuilder);

impl NamedDocuments {
    /// Adds a text, which is cleaned as that of a file is.
    pub(crate) fn add_text(&mut self, name: &str, text: &str) {
        self.0.append_cleaned(text.as_bytes());
        self.0.end_document(name, DocumentKind::Text);
    }

    /// Adds a document that is exactly `parts`, joined.
    pub(crate) fn add_exact(&mut self, name: &str, kind: DocumentKind, parts: &[&[u8]]) {
        parts.iter().for_each(|part| self.0.joined.extend_from_slice(part));
        self.0.end_document(name, kind);
    }

    pub(crate) fn finish(self) -> Corpus {
        self.0.finish()
    }
}

impl Corpus {
    /// Whether any text document holds a CR, which then ends no line in a pattern either.
    pub(crate) fn has_returns(&self) -> bool {
        self.has_returns
    }

    /// This corpus as a part of one that `has_returns`, and reading patterns as that would.
    pub(crate) fn into_part(self, has_returns: bool) -> Self {
        Self { has_returns: self.has_returns || has_returns, ..self }
    }
}

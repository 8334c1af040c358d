//! Batches of any size to shards of a bounded one.
//!
//! A long document is taken in parts. Each stands for a document of its own, and starts with the
//! last `min_length - 1` units of the one before, so that every window is in just one.

use std::ops::Range;
use std::sync::Arc;

use crate::corpus::character_start;
use crate::corpus::read::Batch;
use crate::query::dedup::count::count_units;
use crate::spill::shard::{Document, LONGEST_DOCUMENT};
use crate::spill::{Settings, Shard};
use crate::{DocumentKind, Error, Result, Unit};

/// What a shard holds for a document besides its text.
const PER_DOCUMENT: usize = 8;

/// Where a shard lies in the corpus.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) number: u32,
    pub(super) first_order: u64,
    /// The number of its first document among all.
    pub(super) first_document: usize,
    /// If that began in the shard before, how many of its units are in both.
    pub(super) overlap: Option<usize>,
}

/// The text of one shard.
pub(super) struct Slice {
    pub(super) label: Label,
    batch: Arc<Batch>,
    documents: Range<usize>,
    /// The text of the first document, if that is not just what the batch has.
    first_text: Option<Vec<u8>>,
    skipped: usize,
}

impl Slice {
    fn text(&self, document: usize) -> &[u8] {
        let own = self.first_text.as_deref().filter(|_| document == self.documents.start);
        own.unwrap_or_else(|| self.batch.corpus.document_text(document))
    }

    pub(super) fn shard(&self) -> Shard<'_> {
        let corpus = &self.batch.corpus;
        let document = |(order, number)| Document {
            order,
            number,
            text: self.text(number),
            kind: corpus.document_kind(number),
            skipped: if number == self.documents.start { self.skipped } else { 0 },
        };
        let documents = (self.label.first_order..).zip(self.documents.clone()).map(document);
        Shard { number: self.label.number, corpus, documents: documents.collect() }
    }

    /// About how much of the corpus it is.
    pub(super) fn bytes(&self) -> usize {
        self.documents.clone().map(|document| self.text(document).len() + 1).sum()
    }
}

pub(super) struct Slicer {
    settings: Settings,
    size: usize,
    next_number: u32,
    next_order: u64,
    /// The end of a document that goes on.
    carried: Option<Vec<u8>>,
}

impl Slicer {
    pub(super) fn new(settings: Settings, size: usize) -> Self {
        Self { settings, size: size.max(4), next_number: 0, next_order: 0, carried: None }
    }

    pub(super) fn cut(
        &mut self,
        batch: Batch,
        visit: &mut dyn FnMut(Slice) -> Result<()>,
    ) -> Result<()> {
        self.check_end(&batch)?;
        let batch = Arc::new(batch);
        let (corpus, count) = (&batch.corpus, batch.corpus.document_count());
        if batch.start == 0 {
            self.carried = None;
        }
        let (mut first, mut from) = (0, 0);
        while first < count {
            let rest = &corpus.document_text(first)[from..];
            let part = &rest[..self.first_boundary(rest, self.size)];
            if part.len() > LONGEST_DOCUMENT / 2 {
                return Err(self.too_long(corpus.document_name(first)));
            }
            let (is_cut, mut bytes) = (part.len() < rest.len(), part.len());
            let fits = |&document: &usize| {
                bytes += corpus.document_text(document).len() + PER_DOCUMENT;
                !is_cut && bytes <= self.size
            };
            let end = first + 1 + (first + 1..count).take_while(fits).count();

            let carried = self.carried.take();
            let units = carried.as_ref().map(|text| count_units(text, self.settings.unit));
            let overlap = units.map(|units| units.min(self.settings.min_length - 1));
            let label = Label {
                number: self.next_number,
                first_order: self.next_order,
                first_document: batch.first_document + first,
                overlap,
            };
            let first_text = (is_cut || carried.is_some())
                .then(|| [&carried.unwrap_or_default()[..], part].concat());
            let skipped = units.unwrap_or(0) - overlap.unwrap_or(0);
            let slice =
                Slice { label, batch: batch.clone(), documents: first..end, first_text, skipped };
            if is_cut || (end == count && batch.is_unfinished) {
                self.carried = Some(self.tail(slice.text(end - 1)).to_vec());
            }
            self.next_number += 1;
            self.next_order += (end - first) as u64;
            (first, from) = if is_cut { (first, from + part.len()) } else { (end, 0) };
            visit(slice)?;
        }
        Ok(())
    }

    /// A place between two units near `at`, or the end of `text`.
    fn first_boundary(&self, text: &[u8], at: usize) -> usize {
        let Some(rest) = text.get(at..) else { return text.len() };
        let gap = match self.settings.unit {
            Unit::Byte => return at,
            Unit::Char => return character_start(text, at),
            Unit::Word => rest.iter().position(u8::is_ascii_whitespace),
            Unit::Line | Unit::Template => memchr::memchr(b'\n', rest),
        };
        gap.map_or(text.len(), |gap| at + gap + 1)
    }

    /// An end of `text` that has all but one unit of a window: just those, if they are letters.
    fn tail<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let (unit, wanted) = (self.settings.unit, self.settings.min_length - 1);
        if !unit.is_token() {
            let back = |at: usize, _| self.first_boundary(text, at.saturating_sub(1));
            return &text[(0..wanted.min(text.len())).fold(text.len(), back)..];
        }
        let starts = (0..usize::BITS).map_while(|step| text.len().checked_sub(1 << step));
        let mut tails = starts.map(|start| &text[self.first_boundary(text, start)..]);
        tails.find(|tail| count_units(tail, unit) >= wanted).unwrap_or(text)
    }

    /// Fails if `batch` may end inside a unit.
    fn check_end(&self, batch: &Batch) -> Result<()> {
        let (corpus, last) = (&batch.corpus, batch.corpus.document_count().saturating_sub(1));
        let Some(byte) = corpus.document_text(last).last().filter(|_| batch.is_unfinished) else {
            return Ok(());
        };
        let is_boundary = match self.settings.unit {
            Unit::Byte => true,
            Unit::Char => byte.is_ascii() || corpus.document_kind(last) != DocumentKind::Raw,
            Unit::Word => byte.is_ascii_whitespace(),
            Unit::Line | Unit::Template => *byte == b'\n',
        };
        if is_boundary { Ok(()) } else { Err(self.too_long(corpus.document_name(last))) }
    }

    fn too_long(&self, name: &str) -> Error {
        let unit = self.settings.unit.name();
        let cause = format!(
            "it is too long to hold, and could not be parted between two {unit}s; \
             --unit byte works, and so may a higher --max-memory"
        );
        Error::malformed(name, cause)
    }
}

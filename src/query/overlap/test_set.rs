//! The test documents as symbols, and what has been found of each.

use std::cmp::Reverse;
use std::ops::Range;

use super::units::{self, BARRIER, Vocabulary};
use super::{Overlap, OverlapOptions, OverlapPlace, Overlaps};
use crate::corpus::{Barriers, Reading, complement};
use crate::storage::Bits;
use crate::{Corpus, DocumentKind, Error, Result, Unit};

const PHASE: &str = "numbering the test documents";

pub(super) struct TestSet {
    corpus: Corpus,
    pub(super) reading: Reading,
    pub(super) min_length: usize,
    pub(super) vocabulary: Vocabulary,
    /// Each document and a barrier. For both strands, the reverse complement of all that follows.
    pub(super) symbols: Vec<u32>,
    /// Where each document starts, and then where the forward strand ends.
    starts: Vec<usize>,
}

impl TestSet {
    pub(super) fn new(corpus: &Corpus, options: &OverlapOptions) -> Result<Self> {
        let reading = options.reading(corpus)?;
        let size = corpus.joined().len() as u64;
        if size >= u64::from(u32::MAX) {
            let advice =
                "the test documents hold over 4 GB; name the smaller side first, or split it";
            return Err(Error::TooLarge(advice.into()));
        }
        // A symbol, its bits in the sieve, and its share of the pool.
        let per_byte =
            if reading.unit.is_token() { 3 } else { 12 << u8::from(reading.both_strands) };
        crate::memory::claim(PHASE, size * per_byte)?;
        let (mut vocabulary, mut symbols, mut starts) = (Vocabulary::new(), Vec::new(), vec![0]);
        for document in 0..corpus.document_count() {
            if document % 256 == 0 {
                options
                    .control
                    .report(PHASE, Some(document as f64 / corpus.document_count() as f64))?;
            }
            let is_dna = corpus.document_kind(document) == DocumentKind::Nucleotides;
            units::for_each(corpus.document_text(document), reading, |_, spelling| {
                symbols.push(if is_dna && is_wildcard(spelling) {
                    BARRIER
                } else {
                    vocabulary.add(spelling)
                });
            });
            symbols.push(BARRIER);
            starts.push(symbols.len());
        }
        if reading.both_strands {
            for position in (0..symbols.len()).rev() {
                symbols.push(match symbols[position] {
                    BARRIER => BARRIER,
                    base => vocabulary.add(&[complement(vocabulary.spelling(base)[0])]),
                });
            }
        }
        let min_length = options.min_length_in(reading.unit);
        Ok(Self { corpus: corpus.clone(), reading, min_length, vocabulary, symbols, starts })
    }

    /// The positions of each document on the forward strand.
    pub(super) fn documents(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|bounds| bounds[0]..bounds[1] - 1)
    }

    /// The positions, on either strand, of the documents that count only if they occur whole.
    pub(super) fn short_documents(&self) -> impl Iterator<Item = Range<usize>> {
        let short = self.documents().filter(|units| (1..self.min_length).contains(&units.len()));
        let end = self.symbols.len();
        short.flat_map(move |units| {
            let reverse = self.reading.both_strands.then(|| end - units.end..end - units.start);
            [units].into_iter().chain(reverse)
        })
    }

    /// Fails with advice if the documents of `corpus` have no such units.
    pub(super) fn check_comparable(&self, corpus: &Corpus) -> Result<()> {
        if self.reading.unit.is_token() && corpus.is_sequences() && !self.corpus.is_sequences() {
            return Err(Error::invalid(format!(
                "the corpus holds sequences, which have no {}s, and the test documents are text; \
                 give them as FASTA, or add --unit {}",
                self.reading.unit.name(),
                Unit::Char.name()
            )));
        }
        Ok(())
    }

    pub(super) fn tally(&self) -> Tally {
        Tally {
            covered: Bits::new(self.starts[self.starts.len() - 1]),
            starts: self.starts.clone(),
            min_length: self.min_length,
            longest: (1..self.starts.len()).map(|_| None).collect(),
        }
    }

    pub(super) fn with(self, tally: Tally) -> Overlaps {
        Overlaps { test: self.corpus, reading: self.reading, min_length: self.min_length, tally }
    }
}

/// A letter of DNA that matches nothing. The corpus needs no such check, for it has no symbol.
fn is_wildcard(spelling: &[u8]) -> bool {
    spelling
        .iter()
        .any(|letter| Barriers::NonNucleotides.contains(letter.to_ascii_uppercase().into()))
}

/// A document's longest match so far.
#[derive(Debug)]
struct Longest {
    length: usize,
    /// Grows along the corpus.
    order: usize,
    place: OverlapPlace,
}

/// What has been found of the test documents.
#[derive(Debug)]
pub(super) struct Tally {
    starts: Vec<usize>,
    min_length: usize,
    /// One bit for each position of the forward strand.
    covered: Bits,
    longest: Vec<Option<Longest>>,
}

impl Tally {
    fn positions(&self, document: usize) -> Range<usize> {
        self.starts[document]..self.starts[document + 1] - 1
    }

    /// The positions on the forward strand of `units`, which are on either.
    fn forward(&self, units: Range<usize>) -> Range<usize> {
        let end = 2 * self.covered.length;
        if units.start < self.covered.length { units } else { end - units.end..end - units.start }
    }

    /// The document at a position, and the length that a match with it needs.
    pub(super) fn document_at(&self, position: usize) -> (usize, usize) {
        let position = self.forward(position..position + 1).start;
        let document = self.starts.partition_point(|&start| start <= position) - 1;
        (document, self.positions(document).len().clamp(1, self.min_length))
    }

    pub(super) fn cover(&mut self, units: Range<usize>) {
        self.covered.insert_all(self.forward(units));
    }

    /// Keeps a match of a document if it is the longest so far, or as long and earlier.
    pub(super) fn offer(
        &mut self,
        document: usize,
        (length, order): (usize, usize),
        place: impl FnOnce() -> OverlapPlace,
    ) {
        let best = &mut self.longest[document];
        if best
            .as_ref()
            .is_none_or(|best| (length, Reverse(order)) > (best.length, Reverse(best.order)))
        {
            *best = Some(Longest { length, order, place: place() });
        }
    }

    /// Whether each unit of a document is covered.
    pub(super) fn coverage(&self, document: usize) -> impl Iterator<Item = bool> {
        let positions = (document < self.longest.len()).then(|| self.positions(document));
        positions.into_iter().flatten().map(|position| self.covered.contains(position))
    }

    pub(super) fn row(&self, document: usize) -> Overlap {
        let (positions, longest) = (self.positions(document), self.longest[document].as_ref());
        Overlap {
            document,
            length: positions.len(),
            covered: self.coverage(document).filter(|&is_covered| is_covered).count(),
            longest: longest.map_or(0, |longest| longest.length),
            other: longest.map(|longest| longest.place.clone()),
        }
    }
}

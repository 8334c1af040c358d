//! The corpus through the sieve, a few pieces at a time.

use std::ops::Range;

use rayon::prelude::*;

use super::OverlapOptions;
use super::pool::{Pool, Stretch};
use super::sieve::{Sieve, unite};
use super::test_set::{Tally, TestSet};
use super::units;
use crate::storage::WidePosition;
use crate::{Corpus, Offsets, Result};

/// The bytes that one task sifts, at least. Tests get many pieces out of tiny texts.
const PIECE: usize = if cfg!(test) { 8 } else { 1 << 16 };

/// The bytes that are sifted before what got through is pooled.
pub(super) fn batch_size() -> usize {
    16 * PIECE * rayon::current_num_threads().clamp(2, 32)
}

/// The next documents of the corpus. The first and the last may be parts of larger ones.
pub(super) struct Part<'a> {
    pub(super) corpus: &'a Corpus,
    pub(super) first_document: usize,
    pub(super) is_continued: bool,
    pub(super) is_unfinished: bool,
    /// From bytes of one of its documents to a place in the whole document.
    pub(super) offsets: &'a (dyn Fn(usize, Range<usize>, Offsets) -> Range<usize> + Sync),
}

/// Whole units of one document.
struct Piece {
    document: usize,
    bytes: Range<usize>,
    is_continued: bool,
    is_unfinished: bool,
}

/// What a thread uses again for each piece.
#[derive(Default)]
struct Scratch {
    symbols: Vec<u32>,
    bounds: Vec<Range<usize>>,
    prefixes: Vec<u64>,
}

pub(super) struct Scan<'a> {
    test: &'a TestSet,
    sieve: Sieve,
    pool: Pool<'a>,
    options: &'a OverlapOptions,
}

impl<'a> Scan<'a> {
    pub(super) fn new(test: &'a TestSet, options: &'a OverlapOptions) -> Self {
        let short: Vec<_> = test.short_documents().map(|units| &test.symbols[units]).collect();
        let sieve = Sieve::new(&test.symbols, test.min_length, &short);
        Self { test, sieve, pool: Pool::new(test, &options.control), options }
    }

    pub(super) fn take(&mut self, part: &Part) -> Result<()> {
        self.test.check_comparable(part.corpus)?;
        // The edges of a piece always get through, and must be little of it.
        let least = PIECE.max(self.test.min_length.saturating_mul(PIECE / 512)).min(usize::MAX / 2);
        let (mut pieces, mut size, count) = (Vec::new(), 0, part.corpus.document_count());
        for document in 0..count {
            let (text, mut start) = (part.corpus.document_text(document), 0);
            loop {
                let end = units::split_point(text, start + least, self.test.reading.unit);
                pieces.push(Piece {
                    document,
                    bytes: start..end,
                    is_continued: start > 0 || (document == 0 && part.is_continued),
                    is_unfinished: end < text.len()
                        || (document + 1 == count && part.is_unfinished),
                });
                size += end - start + size_of::<Piece>();
                if size > 2 * batch_size() {
                    self.take_pieces(part, &std::mem::take(&mut pieces))?;
                    size = 0;
                }
                if end == text.len() {
                    break;
                }
                start = end;
            }
        }
        self.take_pieces(part, &pieces)
    }

    fn take_pieces(&mut self, part: &Part, pieces: &[Piece]) -> Result<()> {
        self.options.control.check()?;
        let sift = |scratch: &mut Scratch, piece| self.sift(part, piece, scratch);
        let sifted: Vec<_> = pieces.par_iter().map_init(Scratch::default, sift).collect();
        for (piece, stretches) in pieces.iter().zip(sifted) {
            let name = part.corpus.document_name(piece.document);
            for stretch in stretches {
                self.pool.add(stretch, part.first_document + piece.document, name)?;
            }
        }
        Ok(())
    }

    fn sift(&self, part: &Part, piece: &Piece, scratch: &mut Scratch) -> Vec<Stretch> {
        let Scratch { symbols, bounds, prefixes } = scratch;
        symbols.clear();
        bounds.clear();
        let text = &part.corpus.document_text(piece.document)[piece.bytes.clone()];
        units::for_each(text, self.test.reading, |unit, spelling| {
            symbols.push(self.test.vocabulary.symbol(spelling));
            bounds.push(unit);
        });
        // What is too short to get through may be the end of a match that runs over the edge.
        let (count, edge) = (symbols.len(), self.test.min_length.min(symbols.len()));
        let mut found = Vec::new();
        found.extend(piece.is_continued.then_some(0..edge));
        found.extend(piece.is_unfinished.then_some(count - edge..count));
        self.sieve.sift(symbols, prefixes, &mut found);
        unite(&mut found);
        let place = |unit: &Range<usize>, kind| {
            let bytes = piece.bytes.start + unit.start..piece.bytes.start + unit.end;
            (part.offsets)(piece.document, bytes, kind)
        };
        let reported = |unit| {
            let Range { start, end } = place(unit, self.options.offsets);
            [start, end].map(WidePosition::new)
        };
        let is_as_stored = |unit| place(unit, Offsets::Clean) == place(unit, Offsets::Bytes);
        let stretch = |units: Range<usize>| Stretch {
            is_as_stored: bounds[units.clone()].last().is_none_or(is_as_stored),
            is_continued: piece.is_continued && units.start == 0,
            symbols: symbols[units.clone()].to_vec(),
            bounds: bounds[units].iter().map(reported).collect(),
        };
        found.into_iter().map(stretch).collect()
    }

    pub(super) fn finish(self) -> Result<Tally> {
        drop(self.sieve);
        self.pool.finish()
    }
}

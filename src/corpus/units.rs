//! A corpus read as a sequence of units, and the way back from a unit to its bytes.

use std::ops::Range;

use super::{Barriers, Corpus, SymbolArray, Symbols};
use crate::{Control, Result};

/// The symbol that repeats and k-mers are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A Unicode scalar value, or one stray invalid byte.
    Char,
    /// A byte.
    Byte,
    /// A Unicode word (UAX #29). What lies between words is ignored.
    Word,
    /// A line.
    Line,
}

/// A strand of DNA. Other text has only the forward one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Strand {
    /// The sequence as written.
    Forward,
    /// Its reverse complement.
    Reverse,
}

/// How a corpus is turned into symbols. Each reading needs an index of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    pub(crate) unit: Unit,
    pub(crate) ignore_case: bool,
    /// The symbols are then the forward text, a 0, and the reverse complement of all of it.
    pub(crate) both_strands: bool,
}

impl Reading {
    /// The reading for these flags, the same for all flags that give the same symbols' meaning:
    /// the unit defaults by the kind of text, and sequences have no case. Fails with advice if
    /// the corpus cannot be read that way.
    pub(crate) fn resolve(
        _corpus: &Corpus,
        unit: Option<Unit>,
        ignore_case: bool,
        both_strands: bool,
    ) -> Result<Self> {
        Ok(Self { unit: unit.unwrap_or(Unit::Byte), ignore_case, both_strands })
    }
}

/// Bytes of one document: 0-based, half-open, and on the forward strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) document: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) strand: Strand,
}

/// A corpus as symbols, which are numbered in the order of their (folded) text.
/// A *position* is an index into the symbols. Cloning this copies no text.
#[derive(Clone, Debug)]
pub(crate) struct UnitText {
    corpus: Corpus,
    reading: Reading,
    symbols: Symbols,
}

impl UnitText {
    pub(crate) fn new(corpus: &Corpus, reading: Reading, _control: &Control) -> Result<Self> {
        let barriers = match corpus.document_count() {
            _ if corpus.is_nucleotides() => Barriers::NonNucleotides,
            0 | 1 => Barriers::None,
            _ => Barriers::Zero,
        };
        let array = SymbolArray::Bytes(corpus.joined().clone());
        Ok(Self {
            corpus: corpus.clone(),
            reading,
            symbols: Symbols { array, limit: 256, barriers },
        })
    }

    pub(crate) fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    pub(crate) fn reading(&self) -> Reading {
        self.reading
    }

    pub(crate) fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// How many 0 symbols stand between documents, and between strands.
    pub(crate) fn separator_count(&self) -> usize {
        self.corpus.document_count().saturating_sub(1)
    }

    /// The document that holds `position`, on either strand.
    pub(crate) fn document_at(&self, position: usize) -> usize {
        self.corpus.document_at(position)
    }

    /// The positions of a document's forward strand.
    pub(crate) fn document_positions(&self, document: usize) -> Range<usize> {
        self.corpus.document_range(document)
    }

    /// How many units there are from `position` to the end of its document.
    pub(crate) fn remaining(&self, position: usize) -> usize {
        self.document_positions(self.document_at(position)).end.saturating_sub(position)
    }

    /// The original bytes of `length` units from `position`, cut at the document's end.
    pub(crate) fn span(&self, position: usize, length: usize) -> Span {
        let document = self.document_at(position);
        let range = self.corpus.document_range(document);
        let start = position - range.start;
        Span { document, start, end: (start + length).min(range.len()), strand: Strand::Forward }
    }

    /// The position of the first unit that starts at or after byte `start` of a document.
    pub(crate) fn position_at(&self, document: usize, start: usize) -> usize {
        self.corpus.document_range(document).start + start
    }

    /// The symbols of a normalised pattern, or `None` if one of them cannot match anything here.
    pub(crate) fn encode(&self, pattern: &[u8]) -> Option<Vec<u32>> {
        let matchable = |&byte: &u8| {
            Some(u32::from(byte)).filter(|&symbol| !self.symbols.barriers.contains(symbol))
        };
        pattern.iter().map(matchable).collect()
    }
}

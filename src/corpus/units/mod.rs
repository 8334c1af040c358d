//! A corpus read as a sequence of units, and the way back from a unit to its bytes.

mod finder;
mod forecast;
mod letters;
mod patterns;
mod reading;
mod stored;
mod templates;
#[cfg(test)]
pub(super) mod tests;
mod tokens;
mod vocabulary;
mod within;

use std::ops::Range;

pub(crate) use finder::DocumentFinder;
pub(crate) use forecast::Forecast;
pub(crate) use reading::Reading;
pub use reading::{Strand, Unit, Within};

use super::characters::{Character, character_start, characters, count_characters};
use super::documents::{part_at, part_range};
use super::{Corpus, Symbols};
use crate::storage::{Array, Positions};
use crate::{Control, Result};

const PHASE: &str = "numbering symbols";

/// Bytes of one document: 0-based, half-open, and on the forward strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) document: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) strand: Strand,
}

/// The rules by which words and templates are told. A saved index keeps those that it was built with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rules {
    /// UAX #29 on the text as it is written.
    WordsAsWritten = 1,
    /// Those of [`words`](super::words) and [`templates`](super::templates).
    Current = 2,
}

/// Where each unit lies in the corpus's joined bytes.
#[derive(Clone, Debug)]
enum Offsets {
    /// Every unit is one byte.
    Same,
    /// The offset of every [`letters::SAMPLE_DISTANCE`]th character.
    Sampled(Array<u64>),
    /// The bounds of every word or line. A separator starts and ends where its document ends.
    Listed { starts: Positions, ends: Positions },
}

/// What each symbol stands for.
#[derive(Clone, Debug)]
enum Alphabet {
    /// The (folded) byte of the same value.
    Bytes,
    /// The character with this [`Character::key`]. The separator has no entry.
    Keys(Array<u32>),
    /// The word or line with this number. The separator has no entry.
    Examples(Positions),
    Templates(templates::TemplateTable),
}

/// A corpus as symbols, which are numbered in the order of their (folded) text.
/// A *position* is an index into the symbols. Cloning this copies no text.
///
/// Lookups clamp, so that positions from a damaged saved index give wrong answers but no panic.
#[derive(Clone, Debug)]
pub(crate) struct UnitText {
    corpus: Corpus,
    reading: Reading,
    rules: Rules,
    symbols: Symbols,
    separator_count: usize,
    /// The position at which each document starts, and then one past the end of the forward strand.
    starts: Array<u64>,
    /// The position of each barrier that was inserted [`within`] a document.
    part_ends: Array<u64>,
    offsets: Offsets,
    alphabet: Alphabet,
}

impl UnitText {
    pub(crate) fn new(corpus: &Corpus, reading: Reading, control: &Control) -> Result<Self> {
        Self::by_rules(corpus, reading, Rules::Current, control)
    }

    fn by_rules(
        corpus: &Corpus,
        reading: Reading,
        rules: Rules,
        control: &Control,
    ) -> Result<Self> {
        control.report(PHASE, None)?;
        corpus.check_integrity()?;
        let text = match reading.unit {
            Unit::Char | Unit::Byte => letters::number(corpus, reading, control)?,
            Unit::Word | Unit::Line => tokens::number(corpus, reading, rules, control)?,
            Unit::Template => templates::number(corpus, reading, control)?,
        };
        match reading.within {
            Some(within) => text.cut_into_parts(within, control),
            None => Ok(text),
        }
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

    /// Whether a forward position is an offset in the joined bytes, and its symbol that byte
    /// (in lower case, if case is ignored).
    pub(crate) fn symbols_are_bytes(&self) -> bool {
        matches!(self.alphabet, Alphabet::Bytes)
    }

    /// How many 0 symbols stand between documents, strands and parts. Where nucleotides are
    /// mixed with other documents, their wildcards are such zeros too.
    pub(crate) fn separator_count(&self) -> usize {
        self.separator_count
    }

    /// How many positions the forward strand has, with the separators between its documents.
    #[inline]
    pub(crate) fn forward_len(&self) -> usize {
        self.symbols.len() >> usize::from(self.reading.both_strands)
    }

    /// How many units the documents hold, on one strand.
    pub(crate) fn unit_count(&self) -> usize {
        let separators = self.corpus.document_count().saturating_sub(1);
        self.forward_len().saturating_sub(separators + self.part_ends.len())
    }

    /// The forward position that pairs with `position`, if that is on the reverse strand.
    #[inline]
    fn mirrored(&self, position: usize) -> Option<usize> {
        let forward = self.forward_len();
        (self.reading.both_strands && position > forward)
            .then(|| (2 * forward).saturating_sub(position))
    }

    /// The document that holds `position`, on either strand.
    #[inline]
    pub(crate) fn document_at(&self, position: usize) -> usize {
        part_at(&self.starts, self.mirrored(position).unwrap_or(position))
    }

    /// The positions of a document's forward strand.
    #[inline]
    pub(crate) fn document_positions(&self, document: usize) -> Range<usize> {
        part_range(&self.starts, document, self.forward_len())
    }

    /// How many units there are from `position` to the end of its document, or of its part.
    pub(crate) fn remaining(&self, position: usize) -> usize {
        let positions = self.document_positions(self.document_at(position));
        match self.mirrored(position) {
            Some(mirror) if positions.contains(&mirror) && position < self.symbols.len() => {
                mirror + 1 - positions.start
            }
            Some(_) => 0,
            None => positions.end.min(self.part_end(position)).saturating_sub(position),
        }
    }

    /// The original bytes of `length` units from `position`, cut at the document's end.
    /// Words and lines end with the last one, before any space or newline.
    pub(crate) fn span(&self, position: usize, length: usize) -> Span {
        let document = self.document_at(position);
        let positions = self.document_positions(document);
        let within = |position: usize| position.clamp(positions.start, positions.end);
        let (first, past, strand) = match self.mirrored(position) {
            Some(mirror) => ((mirror + 1).saturating_sub(length), mirror + 1, Strand::Reverse),
            None => (position, position.saturating_add(length), Strand::Forward),
        };
        let (first, past) = (self.number_at(within(first)), self.number_at(within(past)));
        let start = self.offset_of(first);
        let end = match &self.offsets {
            _ if past == first => start,
            Offsets::Listed { ends, .. } => ends.get(past.wrapping_sub(1)),
            _ => self.offset_of(past),
        };
        let bytes = self.corpus.document_range(document);
        let start = start.clamp(bytes.start, bytes.end);
        let end = end.clamp(start, bytes.end);
        Span { document, start: start - bytes.start, end: end - bytes.start, strand }
    }

    /// Where the unit with this number starts in the joined bytes.
    fn offset_of(&self, number: usize) -> usize {
        let text = self.corpus.joined();
        match &self.offsets {
            Offsets::Same => number,
            Offsets::Listed { starts, .. } if number < starts.len() => starts.get(number),
            Offsets::Listed { .. } => text.len(),
            Offsets::Sampled(samples) => {
                let sample = samples.get(number / letters::SAMPLE_DISTANCE);
                let from = sample.map_or(text.len(), |&offset| text.len().min(offset as usize));
                let (rest, skipped) = (&text[from..], number % letters::SAMPLE_DISTANCE);
                if rest.get(..skipped).is_some_and(<[u8]>::is_ascii) {
                    return from + skipped;
                }
                from + characters(rest).take(skipped).map(Character::width).sum::<usize>()
            }
        }
    }

    /// The position of the first unit that starts at or after byte `start` of a document.
    pub(crate) fn position_at(&self, document: usize, start: usize) -> usize {
        let (text, bytes) = (self.corpus.joined(), self.corpus.document_range(document));
        let positions = self.document_positions(document);
        let offset = bytes.start + start.min(bytes.len());
        let number = match &self.offsets {
            Offsets::Same => offset,
            Offsets::Listed { starts, .. } => {
                let numbers = self.number_at(positions.start)..self.number_at(positions.end);
                first_where(numbers, |number| starts.get(number) >= offset)
            }
            Offsets::Sampled(samples) => {
                let sample = samples.partition_point(|&at| at as usize <= offset).saturating_sub(1);
                let whole = character_start(text, offset);
                let from = samples.get(sample).map_or(0, |&at| whole.min(at as usize));
                let before = count_characters(&text[from..whole]) + usize::from(whole < offset);
                sample * letters::SAMPLE_DISTANCE + before
            }
        };
        self.position_of(number).clamp(positions.start, positions.end)
    }
}

/// The first index in `range` that passes a test which all later ones pass too; else its end.
pub(crate) fn first_where(mut range: Range<usize>, passes: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if passes(middle) { range.end = middle } else { range.start = middle + 1 }
    }
    range.start
}
